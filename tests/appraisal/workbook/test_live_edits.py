"""A workbook on its own: after edits, LibreOffice gives the engine's figures, and the edits are read back."""

import datetime

import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.core.resources import TEMPLATES
from rumodel.model.operations import total_capex
from tests.support.plants import FARM, NEW_BID, run
from tests.support.spreadsheet import disagreements, edit, read_values, resave

OPERATING, STARTER = TEMPLATES / "operating.toml", TEMPLATES / "project.toml"
# The project; what is typed, by defined name or as (line, year); and the same in the project file.
CASES = {
    "dates": (
        FARM,
        {"in_commissioning_month": 7, "in_delay_months": 19, "in_valuation_date": datetime.date(2027, 6, 30)},
        {"project.commissioning_month": 7, "project.delay_months": 19, "valuation.date": "2027-06-30"},
    ),
    "loan": (
        FARM,
        {
            "in_debt_share": None,
            "in_debt_amount_rub": 5e9,
            "in_debt_tenor_years": 14,
            ("debt_repayment_rub", 2028): 9e8,
        },
        {"debt.amount_rub": 5e9, "debt.tenor_years": 14, "debt.repayment_rub": {2028: 9e8}},
    ),
    "a loan and a date typed in": (
        STARTER,
        {"in_debt_share": 0.6, "in_debt_margin": 0.02, "in_valuation_date": datetime.date(2024, 12, 31)},
        {"debt": {"share": 0.6, "margin": 0.02}, "valuation.date": "2024-12-31"},
    ),
    "outlook": (
        STARTER,
        {"in_long_run_inflation": 0.07, ("given_electricity_price", 2025): 2.4},
        {"market.long_run_inflation": 0.07, "market.electricity_price": {2025: 2.4}},
    ),
    "scenario and axis": (
        OPERATING,
        {"in_scenario_1_opex_multiplier": 1.9, "in_row_1_discount_rate": 0.1, "in_life_years": 24},
        {
            "scenarios.downside": {
                "project.exceedance": 0.9,
                "multipliers.opex": 1.9,
                "multipliers.electricity_price": 0.85,
            },
            "grid.rows.values": [0.1, 0.16, 0.18],
            "project.life_years": 24,
        },
    ),
    "farm as written": (FARM, {}, {}),
    "bid as written": (NEW_BID, {}, {}),
    "bid": (
        NEW_BID,
        {"in_contract_price_rub_per_mwh": 5200, "in_delay_months": 3, "in_contract_price_year": 2023},
        {"contract.price_rub_per_mwh": 5200, "project.delay_months": 3, "contract.price_year": 2023},
    ),
}


def edited(source, typed, soffice, folder):
    result = run(source)
    layout = build_workbook(result)
    cells = {
        where if isinstance(where, str) else layout.ref(result.model[where[0]], where[1]): value
        for where, value in typed.items()
    }
    path = edit(layout.book.save(folder / "written.xlsx"), folder / "edited.xlsx", cells)
    return result, *resave(soffice, [path], folder / "out")


@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize("case", CASES)
def test_libreoffice_follows_and_the_edits_are_read_back(case, soffice, tmp_path):
    source, typed, changes = CASES[case]
    original, path = edited(source, typed, soffice, tmp_path)
    settled = {"finance.feed_in_premium": original.feed_in_premium}
    if source == STARTER:
        settled["project.average_bid_capex_rub_per_kw"] = 64_909
    expected = run(source, settled | changes)
    read_back = rumodel.run(rumodel.load(path))
    for table in ("indicators", "scenarios", "grid"):
        if (figures := getattr(expected, table)) is not None:
            found = getattr(read_back, table)[figures.columns]
            found, figures = (
                each.loc[:, ["premium" not in name for name in each]] for each in (found, figures)
            )
            assert found.to_numpy() == pytest.approx(figures.to_numpy(), rel=1e-9, nan_ok=True)
    audit = rumodel.audit(path)  # it sets every saved result beside the engine's
    assert audit.ok, audit
    if not changes:
        assert (
            disagreements(
                build_workbook(expected).book, read_values(path), expected.values.number(total_capex)
            )[:5]
            == []
        )
    workbook = read_values(path)
    names = build_workbook(original, with_spider=False).book.names
    for name in ("npv", "value", "min_dscr", "equity_npv"):
        if name in expected.indicators.index:
            sheet, _, row = names[f"out_capacity_{name}"].partition("!$E$")
            assert workbook[sheet.strip("'"), int(row) - 1, 4] == pytest.approx(
                expected.indicators["capacity"][name], rel=1e-9
            )


def test_alerts_notice_edits_that_cannot_hold(soffice, tmp_path):
    result = run(FARM)
    layout = build_workbook(result, with_spider=False)
    typed = {
        "in_life_years": 29,
        "in_valuation_date": datetime.date(2026, 12, 15),
        layout.ref(result.model["given_electricity_price"], 2027): 2600,
    }
    path = edit(layout.book.save(tmp_path / "farm.xlsx"), tmp_path / "edited.xlsx", typed)
    values = read_values(*resave(soffice, [path], tmp_path / "out"))
    for name in ("past_timeline", "bad_date", "out_of_range"):
        sheet, row, column = layout.places[line := result.model[f"alert.{name}"]]
        assert (result.values.number(line), values[sheet.name, row, column]) == (0, 1)
