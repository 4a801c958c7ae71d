"""Every formula, recalculated by another program, gives the engine's value."""

import io
import math
import re
import zipfile

import formualizer
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.model import inputs as inputs
from rumodel.model.operations import total_capex
from rumodel.sheets.chart_data import GAP
from rumodel.sheets.references import taken_apart
from tests.support.plants import PLANT_TODAY, any_plants, rates
from tests.support.spreadsheet import disagreements, edit, every_cell, read_values, resave

# Each case: the project's changes, and a line that shows that the case is what its name says.
AS_WRITTEN = {
    "wind": ({}, "capacity.dpp", 16),
    "no expense share": ({"market.electricity_price": 9}, "expense_share", 0),
    "lower threshold": ({"project.capacity_factor": 0.135}, "load_coefficient", 0),
    "upper threshold": ({"project.capacity_factor": 0.2025}, "load_coefficient", 0.8),
    "above the limit": ({"project.capex_rub_per_kw": 90_000}, "bid", 65_500),
    "no IRR": ({"project.opex_rub_per_kw_month": 5000}, "capacity.irr", math.nan),
    "never pays back": ({"project.localization_met": False}, "capacity.dpp", math.nan),
    "two roots": ({"market.electricity_price": 0.3}, "electricity_price", 0.3),
    "short tables": (
        {
            "market": {
                "electricity_price": {2017: 1.2},
                "price_index": {2017: 1.4},
                "base_rate": {2016: 0.089},
            }
        },
        "price_index",
        1.4,
    ),
    "analyst's options": (
        {
            "project.degradation": 0.01,
            "project.capacity_factor": {2017: 0.05, 2019: 0.3},
            "finance": {"cost_of_equity": 0.157, "cost_of_debt": 0.095, "wacc_debt_share": 0.405},
            "finance.carry_losses_forward": True,
            "finance.loss_offset_cap": 0.5,
            "finance.property_tax_share": 0.3,
            "debt": {"share": 0.7, "rate": 0.1, "tenor_years": 12},
        },
        "interest_rate",
        0.1,
    ),
    "sized floating loan, late": (
        {
            "project.commissioning_year": 2020,
            "project.capex_schedule": [0.2, 0.3, 0.5],
            "project.life_years": 25,
        }
        | {"debt": {"target_dscr": 1.5, "margin": 0.02, "cover_after_tax": False}},
        "capacity.dscr",
        1.5,
    ),
}

TABLE_7_PRICES = {year: 0.5953 + 0.0073 * (12 * (year - 2009) + 6.5) for year in range(2012, 2046)}

# Each case: what is typed into the wind workbook, and the same change in the project file.
EDITED = {
    "capex": ({"in_capex_rub_per_kw": 90_000}, {"project.capex_rub_per_kw": 90_000}),
    "lower threshold": ({"in_capacity_factor": 0.135}, {"project.capacity_factor": 0.135}),
    "upper threshold": ({"in_capacity_factor": 0.2025}, {"project.capacity_factor": 0.2025}),
    "no IRR": ({"in_opex_rub_per_kw_month": 5000}, {"project.opex_rub_per_kw_month": 5000}),
    "deeply negative IRR": (
        {"in_capex_rub_per_kw": 2e6, "in_profit_tax": 0, "in_property_tax": 0},
        {"project.capex_rub_per_kw": 2e6, "finance.profit_tax": 0, "finance.property_tax": 0},
    ),
    "no expense share": ({"in_electricity_price_multiplier": 8}, {"multipliers.electricity_price": 8}),
    "rules": (
        {"in_base_return": 0.14, "in_contract_years": 12, "in_capex_limit_rub_per_kw": 60_000},
        {"rules.base_return": 0.14, "rules.contract_years": 12, "rules.capex_limit_rub_per_kw": 60_000},
    ),
    "one year's price": (
        {(inputs.electricity_price, 2020): 3.5},
        {"market.electricity_price": TABLE_7_PRICES | {2020: 3.5}},
    ),
    "switches": (
        {"in_localization_met": 0, "in_carry_losses_forward": 1, "in_bid_capex_rub_per_kw": 60_000},
        {"project.localization_met": False, "finance.carry_losses_forward": True}
        | {"project.bid_capex_rub_per_kw": 60_000},
    ),
}


def built(changes, lang="en", source="wind"):
    result = rumodel.run(rumodel.load(source, changes))
    return result, build_workbook(result, lang)


def assert_agrees(result, layout, values):
    assert disagreements(layout.book, values, result.values.number(total_capex))[:5] == []


def with_wrong_cached_values(content):
    """Every cached number becomes -1, so only a real recalculation can agree with the engine."""
    poisoned = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(poisoned, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, re.sub(rb"</f><v>[^<#]*</v>", b"</f><v>-1</v>", source.read(name)))
    return poisoned.getvalue()


@pytest.mark.parametrize("case", AS_WRITTEN)
@pytest.mark.sweep
def test_libreoffice_agrees_as_written(case, soffice, tmp_path):
    changes, line, expected = AS_WRITTEN[case]
    result, layout = built(changes, "ru" if "loan" in case else "en")
    assert result.values.number(result.model[line], 2020) == pytest.approx(expected, nan_ok=True)
    path = tmp_path / "poisoned.xlsx"
    path.write_bytes(with_wrong_cached_values(layout.book.to_bytes()))
    values = read_values(*resave(soffice, [path], tmp_path / "out"))
    assert_agrees(result, layout, values)
    sheet, _, cell = layout.book.names["out_failed_checks"].partition("!$E$")
    assert values[sheet.strip("'"), int(cell) - 1, 4] == 0


@pytest.fixture(scope="module")
def wind(tmp_path_factory):
    result, layout = built({})
    return result, layout, layout.book.save(tmp_path_factory.mktemp("wind") / "wind.xlsx")


def test_the_cached_values_are_the_engines_and_the_comparison_can_fail(wind, tmp_path):
    result, layout, path = wind
    assert_agrees(result, layout, read_values(path))
    (tmp_path / "poisoned.xlsx").write_bytes(with_wrong_cached_values(path.read_bytes()))
    assert len(disagreements(layout.book, read_values(tmp_path / "poisoned.xlsx"))) > 10_000


@pytest.mark.parametrize("case", EDITED)
@pytest.mark.sweep(keep=1)
def test_libreoffice_agrees_after_edits(case, wind, soffice, tmp_path):
    original, layout, path = wind
    typed, changes = EDITED[case]
    cells = {where if isinstance(where, str) else layout.ref(*where): value for where, value in typed.items()}
    edited = edit(path, tmp_path / "edited.xlsx", cells)
    result, expected = built(changes | {"finance.feed_in_premium": original.feed_in_premium})
    assert result.indicators["capacity"]["npv"] != pytest.approx(original.indicators["capacity"]["npv"])
    for sheet in expected.book.sheets:
        if sheet.name in (
            "Summary",
            "Summary workings",
            "Chart data",
            "Inputs as written",
        ):  # what they list, and in which order, is as of writing
            sheet.cells, sheet.rows = {}, {}
    assert_agrees(result, expected, read_values(*resave(soffice, [edited], tmp_path / "out")))


@pytest.mark.sweep
def test_the_checks_can_fail(wind, soffice, tmp_path):
    result, layout, path = wind
    typed = {
        layout.ref(result.model["repayment"], 2031): 0,
        layout.ref(result.model["depreciation"], 2020): 0,
        layout.ref(result.model["capacity.irr"]): 0.2,
        layout.ref(result.model["premium.net_income"], 2020): 0,
        "in_degradation": None,
    }
    values = read_values(*resave(soffice, [edit(path, tmp_path / "broken.xlsx", typed)], tmp_path / "out"))
    failed = {values[sheet, row, 3] for (sheet, row, _), value in values.items() if value == "FAILS"}
    assert failed == {
        f"check.{name}" for name in ("principal", "depreciation", "capacity_irr", "premium_cash", "inputs")
    }


@st.composite
def projects(draw):
    start = draw(st.integers(2014, 2024))
    loan = st.fixed_dictionaries({"share": rates(0, 0.9), "margin": rates(0, 0.05)})
    sized = st.fixed_dictionaries({"target_dscr": rates(1.1, 2), "rate": rates(0, 0.2)})
    return {
        "project": {
            "technology": draw(st.sampled_from(["wind", "solar", "hydro"])),
            "capacity_mw": draw(st.integers(1, 24)),
            "auction_year": draw(st.integers(2013, min(start, 2020))),
            "commissioning_year": start,
            "capex_rub_per_kw": draw(st.integers(30_000, 200_000)),
            "capacity_factor": {start: draw(rates(0.05, 0.5)), start + 3: draw(rates(0.05, 0.5))},
            "localization_met": draw(st.booleans()),
            "life_years": draw(st.integers(15, 24)),
            "capex_schedule": draw(st.sampled_from([[1], [0.05, 0.95], [0.2, 0.3, 0.5]])),
        },
        "finance": {"discount_rate": draw(rates(0.02, 0.25)), "carry_losses_forward": draw(st.booleans())},
        "market": {
            "electricity_price": draw(rates(0.3, 8)),
            "inflation": draw(rates(-0.02, 0.12)),
            "base_rate": {year: draw(rates(0.03, 0.2)) for year in range(start - 3, start + 4)},
        },
        "debt": draw(st.none() | loan | sized),
    }


@settings(max_examples=10)
@given(projects() | any_plants())
@pytest.mark.sweep
def test_a_fast_evaluator_agrees_on_random_projects(document):
    assert_a_fast_evaluator_agrees(*built({}, source=document))


# Scenarios and tables whose keys take something away, or act through other inputs than their own.
INDIRECT = {
    "actuals": {
        "scenarios": {
            "fewer prices": {"accounts.cash_rub": 1e8, "actuals.capacity_price": {2026: 1300}},
            "new loan": {"debt.balance_rub": {2026: 4e9}, "debt.tenor_years": 11, "debt.index": "base_rate"},
            "flat rate": {"market.base_rate": 0.15, "valuation.spread": "default"},
        },
        "grid": {
            "rows": {"key": "rules.statutory_profit_tax", "values": [0.2, 0.3]},
            "columns": {"key": "valuation.spread", "values": ["default", 0.05]},
        },
    },
    "market": {
        "market": {"zone": 1},
        "scenarios": {
            "index": {"market.price_index": {year: 1.05 ** (year - 2012) for year in range(2012, 2050)}},
            "regulator": {"market.base_rate": {2027: 0.2}, "market.regulator_price": {2028: 3.0}},
        },
        "grid": {
            "rows": {"key": "market.electricity_price", "values": [2, 3]},
            "columns": {"key": "market.zone", "values": [1, 2]},
        },
    },
    "a profit in the first year of investment": {
        "project.capex_schedule": {2021: 1},
        "project.commissioning_month": 7,
    },
}


@pytest.mark.parametrize("case", INDIRECT)
@pytest.mark.sweep
def test_a_fast_evaluator_agrees_on_scenarios_and_tables(case):
    result, layout = built(INDIRECT[case], source=PLANT_TODAY)
    assert_a_fast_evaluator_agrees(result, layout)
    for number, scenario in enumerate(result.cases.scenarios, 1):
        sheet, *cell = taken_apart(layout.book.names[f"out_scenario_{number}_capacity_value"], "")[1][0][:3]
        shown = next(each for each in layout.book.sheets if each.name == sheet).cells[tuple(cell)].value
        assert shown == pytest.approx(result.scenarios[scenario.name]["capacity"]["value"], rel=1e-9)


def assert_a_fast_evaluator_agrees(result, layout):
    workbook = formualizer.load_workbook_bytes(with_wrong_cached_values(layout.book.to_bytes()))
    workbook.evaluate_all()
    for sheet in layout.book.sheets:  # formualizer's ISNUMBER takes no range; LibreOffice checks these cells
        sheet.cells = {
            at: cell for at, cell in sheet.cells.items() if "*ISNUMBER(" not in (cell.formula or "")
        }
    values = {
        (sheet.name, row, column): workbook.get_value(sheet.name, row + 1, column + 1)
        for sheet in layout.book.sheets
        for (row, column), cell in every_cell(sheet).items()
        if cell.formula
    }
    values |= {at: GAP for at, value in values.items() if isinstance(value, dict) and value["kind"] == "Na"}
    assert_agrees(result, layout, values)
