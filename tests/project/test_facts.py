"""A running plant is valued on its own facts, or its result is headed Indicative."""

import re
import tomllib

import pandas as pd
import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml
from tests.support.plants import CASES, OLD_SOLAR, run, warned

OPERATING = TEMPLATES / "operating.toml"
NO_BID = {"project.bid_capex_rub_per_kw": None}
INDICATIVE = {"valuation.indicative": True}
BARE = {
    "format": 3,
    "project": {
        "technology": "wind",
        "capacity_mw": 50,
        "auction_year": 2017,
        "commissioning_year": 2020,
        "capex_rub_per_kw": 100_000,
    },
    "finance": {"discount_rate": 0.16},
    "valuation": {"date": "2029-12-31"},
}
ACCOUNTS = {"valuation.net_debt_rub": None, "accounts": {"year": 2026, "cash_rub": 0}}


def refusal(source, changes=None):
    with pytest.raises(rumodel.InputError) as raised:
        rumodel.load(source, changes)
    (message,) = raised.value.messages
    return message


def lines_to_paste(message):
    """By dotted key, as TOML reads them."""
    found = re.findall(r"^  (.+?) +# (\S+)$", message, re.MULTILINE)
    return {key: tomllib.loads(line)[key.partition(".")[2]] for line, key in found}


def test_one_message_has_a_line_for_every_missing_fact_and_they_are_enough():
    message = refusal(BARE)
    lines = lines_to_paste(message)
    assert message.code == "facts_missing"
    assert list(lines) == [
        "project.opex_rub_per_kw_month",
        "project.opex_price_year",
        "finance.property_tax_share",
        "finance.tax_depreciation_years",
        "project.capacity_factor",
        "actuals.capacity_price",
        "valuation.net_debt_rub",
        "market.electricity_price",
        "market.inflation",
        "market.base_rate",
    ]
    assert not warned(run(BARE, lines), "indicative")


@pytest.mark.parametrize(
    ("changes", "key", "cure"),
    [
        ({"project.opex_rub_per_kw_month": None}, "project.opex_rub_per_kw_month", INDICATIVE),
        (
            {"finance.property_tax_share": None},
            "finance.property_tax_share",
            {"finance.property_tax_share": 1},
        ),
        ({"finance.tax_depreciation_years": None}, "finance.tax_depreciation_years", INDICATIVE),
        ({"project.capacity_factor": None}, "project.capacity_factor", {"valuation.date": "2016-12-31"}),
        (NO_BID, "actuals.capacity_price", {"actuals.capacity_price": {2026: 2000}}),
        (NO_BID, "actuals.capacity_price", {"actuals.price_factor": 1.1}),
        ({"project.auction_year": 2014}, "actuals.capacity_price", {"actuals.capacity_price": {2026: 2000}}),
        ({"valuation.net_debt_rub": None}, "valuation.net_debt_rub", ACCOUNTS),
        (
            ACCOUNTS | {"valuation.date": "2027-05-31"},
            "valuation.net_debt_rub",
            {"valuation.net_debt_rub": 0},
        ),
        (
            {"valuation.net_debt_rub": None, "valuation.date": "2027-06-30", "valuation.cash_rub": 0}
            | {"accounts.year": 2026, "debt": {"balance_rub": {2026: 5e8}, "rate": 0.1}},
            "valuation.debt_rub",
            {"valuation.debt_rub": 4e8},
        ),
        (
            {"market.electricity_price": None, "valuation.date": "2030-06-30"},
            "market.electricity_price",
            {"market.electricity_price": dict.fromkeys(range(2025, 2030), 2.0)},
        ),
        (
            {
                "debt": {"amount_rub": 1e9, "margin": 0.02, "index": "key_rate"},
                "valuation.date": "2029-12-31",
            },
            "market.key_rate",
            {"debt.index": "base_rate"},
        ),
    ],
)
def test_a_fact_is_asked_for_until_something_states_it(changes, key, cure):
    assert list(lines_to_paste(refusal(OLD_SOLAR, changes))) == [key]
    rumodel.load(OLD_SOLAR, changes | cure)


def test_only_a_complete_metered_year_stands_for_the_capacity_factor():
    output = pd.Series(2000.0, pd.period_range("2026-01", "2026-12", freq="M"), name="Output, MWh")
    rumodel.load(OLD_SOLAR, {"project.capacity_factor": None}, generation=output)
    with pytest.raises(rumodel.InputError, match="capacity_factor = "):
        rumodel.load(OLD_SOLAR, {"project.capacity_factor": None}, generation=output[1:])


@pytest.mark.parametrize(
    "key", ["accounts.fixed_assets_rub", "accounts.tax_assets_rub", "debt.balance_rub.2026"]
)
def test_an_amount_in_thousands_or_beyond_all_proportion_is_refused(key):
    capex = 9e9
    for amount in (4.2e6, 0.00199 * capex, 3.01 * capex):
        message = refusal(OPERATING, {key: amount})
        assert (message.code, message.key) == ("implausible_amount", key.removesuffix(".2026"))
    for amount in (0, 0.002 * capex, 3 * capex):
        rumodel.load(OPERATING, {key: amount})
    assert warned(run(OPERATING, {key: 4.2e6} | INDICATIVE), "implausible_amount")


def test_scenarios_and_solving_are_not_held_to_this():
    changes = {
        "scenarios": {"repaid": {"debt.balance_rub.2026": 4.2e6, "finance.property_tax_share": "default"}}
    }
    assert run(OPERATING, changes, scenario="repaid").indicators["capacity"]["min_dscr"] > 100
    assert rumodel.solve(OPERATING, "debt.balance_rub:2026", "min_dscr=1000").value < 0.002 * 9e9


def test_a_changed_project_is_held_to_it_when_it_is_run():
    with pytest.raises(rumodel.InputError, match="property_tax_share"):
        rumodel.run(rumodel.load(OLD_SOLAR).changed({"finance.property_tax_share": None}))


def test_a_row_that_lacks_its_facts_is_left_out():
    rows = pd.DataFrame(
        {"name": ["Known", "Other"], "capacity_mw": [20, 5], "valuation.net_debt_rub": [0, None]}
    )
    result = rumodel.portfolio(rows, OLD_SOLAR)
    assert [(row.name, "net_debt_rub = " in row.problem) for row in result.bad_rows] == [("Other", True)]


STUDIES = {
    "run": rumodel.run,
    "scenario": lambda project: run(project, scenario="inflation"),
    "risk": lambda project: rumodel.risk(project, draws=20),
    "solve": lambda project: rumodel.solve(project, "opex", "value=1.3e9"),
    "compare": lambda project: rumodel.compare(project, project.changed({"multipliers.opex": 1.1})),
    "portfolio": lambda project: rumodel.portfolio([project]),
}


@pytest.mark.parametrize("study", STUDIES)
def test_every_report_and_first_sheet_is_headed_indicative_and_lists_what_was_assumed(study):
    lacking = {"finance.property_tax_share": None} | NO_BID | INDICATIVE
    result = STUDIES[study](rumodel.load(OLD_SOLAR, lacking))
    assert repr(result).startswith("Indicative: ")
    assert repr(result).count("Indicative: ") == 1
    sheets = result.to_book().sheets
    assert str(sheets[0].cells[0, 0].value).startswith("Indicative: ")
    printed = " ".join(str(cell.value) for sheet in sheets for cell in sheet.cells.values())
    for text in (" ".join(repr(result).split()), printed):
        assert "property tax on all assets" in text
        assert "a bid equal to the plant's cost" in text


def test_a_plant_that_states_its_facts_is_not_headed_so():
    result = run(OLD_SOLAR)
    assert "Indicative" not in repr(result) + result.to_book().sheets[0].cells[0, 0].value


def test_the_operating_template_states_all_and_runs_with_no_warning():
    assert "indicative" not in read_toml(OPERATING)["valuation"]
    assert run(OPERATING).warnings == []


def test_the_terminal_offers_the_lines_and_the_way_round(cli):
    finished = cli(
        "run", CASES / "defaults" / "old-solar.toml", "--set", "finance.property_tax_share=default"
    )
    assert finished.code == 2
    assert list(lines_to_paste(finished.err)) == ["finance.property_tax_share"]
    assert "--set valuation.indicative=true" in finished.err


def test_a_file_that_ends_early_is_to_be_completed_and_not_replaced_by_a_typed_line():
    prices = pd.Series(2000.0, pd.period_range("2025-01", "2026-12", freq="M"), name="Price, rub/MWh")
    rumodel.load(OPERATING, prices=prices)
    message = refusal(
        OPERATING, {"market.electricity_price": prices[:-1], "finance.property_tax_share": None}
    )
    assert message.code == "facts_missing"
    assert list(lines_to_paste(message)) == ["finance.property_tax_share"]
    assert "market.electricity_price" in message.remedy
