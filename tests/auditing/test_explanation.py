import pickle
import re
from statistics import NormalDist

import numpy as np
import openpyxl
import pytest

import rumodel
from rumodel import InputError
from rumodel.appraisal.citations import cite_figure
from rumodel.core.language import Text
from tests.support.consultant import consultant_figures
from tests.support.plants import PLANT_TODAY

LOAN = {"debt.share": 0.7, "debt.rate": 0.1, "debt.tenor_years": 10}


@pytest.fixture(scope="module")
def wind():
    return rumodel.run(rumodel.load("wind"))


def without_cells(result, line, year=None, depth=None):
    explained = rumodel.explain(result, line, year=year, depth=depth)
    vars(explained)["locate"] = lambda line, year: Text("", "")  # spares building the workbook
    return explained


def test_the_first_price_is_explained_with_the_published_numbers(wind):
    explained = rumodel.explain(wind, "capacity_price", year=2017).to_dict()
    assert explained["value"] == pytest.approx(975.92, abs=0.005)
    assert "own_needs_coefficient × (price_component[t] + expense_share[t] ×" in explained["formula"]
    assert re.fullmatch(
        r"1\.005 × \(880\.\d+ \+ 0\.780[89]\d* × 1392\.29\d* / 12\)", explained["with_numbers"]
    )
    assert (
        explained["source"]["text"]
        == "Decree 449; Kozlova's thesis, eq. 14; as published; clause unverified."
    )


def test_every_figure_in_the_tree_equals_a_separate_calculation(wind):
    tree, theirs = rumodel.explain(wind, "capacity.support", year=2024).tree, consultant_figures()
    shared = [row for row in tree.dropna(subset="year").itertuples() if (row.line, row.year) in theirs]
    assert len(shared) > 20
    assert [row.value for row in shared] == pytest.approx([theirs[row.line, row.year] for row in shared])


@pytest.mark.parametrize("year", [2017, 2024, 2031])
def test_the_tree_reaches_the_inputs_and_rule_values(wind, year):
    reached = set(without_cells(wind, "capacity_price", year).tree["line"])
    assert reached >= {
        *("capex_rub_per_kw", "average_bid_capex_rub_per_kw", "localization_met", "capex_limit_rub_per_kw"),
        *("given_base_rate", "given_inflation", "given_electricity_price", "base_return"),
        *("after_payback_coefficient", "normative_capacity_factor", "production_cost_rub_per_mwh"),
    }
    assert not reached & {"missed_localization_coefficient", "discount_rate"}


def test_depth_cuts_the_tree(wind):
    for depth in (0, 1, 3):
        assert without_cells(wind, "capacity_price", 2020, depth).tree["level"].max() == depth


def test_the_numbers_give_the_result_on_a_calculator():
    result = rumodel.run(rumodel.load("wind", LOAN))
    functions = {
        "if_": lambda condition, then, otherwise: then if condition else otherwise,
        "given": lambda value: value == value,
        "all": lambda *values: all(values),
        "any": lambda *values: any(values),
        "mean": lambda *values: sum(values) / len(values),
        "sumproduct": lambda first, second: sum(a * b for a, b in zip(first, second, strict=True)),
        "none": float("nan"),
        "normal_quantile": NormalDist().inv_cdf,
        "int": np.floor,
        "max": lambda *values: 0 if values == ([],) else max(*values),  # of a blank row, as in a spreadsheet
        "min": lambda *values: 0 if values == ([],) else min(*values),
        "sum": np.nansum,
        "count": lambda values: np.isfinite(values).sum(),
        **dict.fromkeys(("year_of", "month_of"), lambda blank: blank),
    }
    spelling = {
        "×": "*",
        "−": "-",
        "^": "**",
        " = ": " == ",
        "≤": "<=",
        "≥": ">=",
        "if(": "if_(",
        "n/a": "none",
    }
    checked = 0
    for line in result.model:
        explained = without_cells(result, line.name, 2020, 0)
        written = explained.to_dict()["with_numbers"]
        if not written or "since" in written or re.search(r"irr|check|alert|gap", line.name):
            continue
        for sign, python in spelling.items():
            written = written.replace(sign, python)
        if not re.search(
            r"/ (0(?!\.)|sumproduct\(\[\])", written
        ):  # a calculator works out the branch not taken, too
            assert eval(written, functions) == pytest.approx(explained.value, rel=1e-5, nan_ok=True), line
            checked += 1
    assert checked > 140


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_each_cell_named_holds_its_figure(tmp_path, lang):
    result = rumodel.run(rumodel.load("wind", LOAN))
    book = openpyxl.load_workbook(result.to_excel(tmp_path / "w.xlsx", lang=lang), data_only=True)
    waiting, checked = [], 0
    for line in ("capacity.equity_cash_flow", "lcoe"):
        waiting.append(rumodel.explain(result, line, year=2020).to_dict(lang))
    while waiting:
        figure = waiting.pop()
        waiting += figure["rests_on"]
        if figure["value"] is not None:
            sheet, cell = figure["cell"].split("!")
            assert book[sheet.strip("'")][cell].value == pytest.approx(figure["value"]), figure["line"]
            checked += 1
    assert checked > 100


@pytest.mark.parametrize(
    ("typed", "line"),
    [
        ("npv", "capacity.npv"),
        ("premium.EBITDA", "premium.ebitda"),
        ("ЧДД, надбавка", "premium.npv"),
        ("out_premium_irr", "premium.irr"),
        ("Цена на мощность", "capacity_price"),
        ("expense share", "expense_share"),
        ("finance.profit_tax", "usual_profit_tax"),
        ("market.base_rate", "given_base_rate"),
        ("opex", "opex"),
    ],
)
def test_names_that_users_type(wind, typed, line):
    explained = without_cells(wind, typed, depth=0)
    assert explained.to_dict()["line"] == line
    assert any("premium.npv" in note for note in explained.notes) is (typed == "npv")


def test_a_year_after_the_contract_says_why_it_is_zero(wind):
    assert (
        without_cells(wind, "capacity_price", 2035).to_dict()["with_numbers"] == "0, since in_term[2035] is 0"
    )


def test_bad_requests(wind):
    with pytest.raises(InputError, match="Did you mean 'capacity_price'"):
        without_cells(wind, "capacity_prise")
    with pytest.raises(InputError, match="2050 is outside the project's timeline, 2012 to 2036"):
        without_cells(wind, "capacity_price", 2050)


def test_users_text_is_escaped_in_a_notebook(tmp_path):
    (tmp_path / "r.toml").write_text('[clauses.bid]\nclause = "<b>x</b>"')
    explained = rumodel.explain(rumodel.load("wind", rules=tmp_path / "r.toml"), "bid")
    assert "&lt;b&gt;x" in explained._repr_html_()
    assert "<b>" not in explained._repr_html_()


@pytest.fixture(scope="module")
def running():
    return rumodel.run(PLANT_TODAY)


@pytest.mark.parametrize(
    ("line", "year", "reference", "status"),
    [
        ("capacity_price", 2035, "Kozlova's thesis, eq. 14", "published"),
        ("capacity_price", 2036, "rumodel", "assumed"),
        ("load_coefficient", 2022, "rumodel", "assumed"),
        ("load_coefficient", 2027, "Kozlova's thesis, Table 6", "published"),
        ("own_needs_coefficient", None, "Kozlova's thesis, eq. 8, 14", "published"),
        ("electricity_price", 2030, "market.electricity_price", "input"),
        ("electricity_price", 2031, "outlook", "assumed"),
        ("regulator_price", 2031, "outlook", "assumed"),
        ("key_rate", 2024, "market.key_rate", "input"),
        ("paid_price", 2025, "actuals.capacity_price", "input"),
        ("paid_price", 2028, "rumodel", "assumed"),
        ("capacity.reserve", 2026, "accounts.cash_rub", "input"),
        ("capacity.depreciation", 2026, "Kozlova's thesis, eq. 16", "published"),
        ("capacity.depreciation", 2027, "rumodel", "assumed"),
        ("profit_tax_rate", 2023, "Kozlova's thesis, eq. 17", "published"),
        ("profit_tax_rate", 2027, "secondary sources", "secondary"),
    ],
)
def test_a_figures_source_is_that_of_the_branch_that_it_took(running, line, year, reference, status):
    source = cite_figure(running.model[line], year, running.project, running.values)
    assert (source.reference, source.status) == (reference, status)


def test_a_shocked_figure_says_what_it_was_before(running):
    shocked = running.project.changed({"market.base_rate": 0.1, "shocks.base_rate": 0.02, "scenarios": None})
    source = rumodel.explain(shocked, "base_rate", year=2028, depth=0).to_dict()["source"]
    assert source["reference"] == "market.base_rate"
    assert "a shock has changed it from 10.00%" in source["text"]


def test_an_explanation_pickles(wind):
    explained = rumodel.explain(wind, "capacity_price", year=2017, depth=1)
    assert explained.to_dict() == pickle.loads(pickle.dumps(explained)).to_dict()
