"""An assumption that moves the answer is a warning that names its key, unless stated prices make it moot."""

import pytest

import rumodel
from tests.support.plants import FARM, NEW_BID, PLANT_TODAY, run, said

PAID = {"actuals.capacity_price": {2026: 1800}}
ALONE = {"scenarios": None}
NO_BID = {"project.bid_capex_rub_per_kw": None}
ABOVE_THE_LIMIT = {"project.capex_rub_per_kw": 110_000}


def test_the_plant_as_its_buyer_knows_it_is_warned_only_of_its_scenarios_breach():
    (warning,) = run(PLANT_TODAY).warnings
    assert warning.startswith(
        "Scenario calm_year: DSCR is below the covenant of 1.20 (debt.covenant) in 2029."
    )


@pytest.mark.parametrize(
    ("source", "changes", "words", "cure"),
    [
        (FARM, NO_BID, ["bid is not given", "project.bid_capex_rub_per_kw"], PAID),
        (FARM, {"project.auction_year": 2014}, ["Decree 1210", "actuals.capacity_price"], PAID),
        ("wind", ABOVE_THE_LIMIT, ["twice as high", "rules.capex_limit_rub_per_kw"], PAID),
        ("wind", ABOVE_THE_LIMIT, ["twice as high"], {"rules.capex_limit_rub_per_kw": 100_000}),
        (
            FARM,
            {"market.base_rate": None, "debt": None},
            ["not known", "market.base_rate (2026)"],
            {"actuals.capacity_price": {2027: 1800}},
        ),
        (
            FARM,
            {"market.inflation": None},
            ["not known", "market.inflation (2026)"],
            {"valuation.date": "2025-12-31"},
        ),
        (
            NEW_BID,
            {"project.capacity_factor": 0.3},
            ["promises more", "contract.planned_capacity_factor"],
            {"contract.planned_capacity_factor": 0.3},
        ),
        (
            FARM,
            {"debt.covenant": 1.5},
            ["below the covenant of 1.50 (debt.covenant) in 2030-2032"],
            {"debt.covenant": 1.2},
        ),
        (FARM, {"shocks.base_rate": 0.02}, ["stands still", "valuation.spread"], {"valuation.spread": 0.04}),
        (FARM, {"shocks.opex": {2020: 0.1, 2025: 0}}, ["shocks.opex has no effect"], {"shocks.opex": 0.1}),
        (
            PLANT_TODAY,
            {"debt.last_year": 2029},
            ["does not add up", "2029 repays 3,460.0", "debt.repayment_rub"],
            {"debt.balance_rub.2026": 1580e6},
        ),
        (
            PLANT_TODAY,
            {"project.opex_rub_per_kw_month": 900},
            ["EBITDA stays negative"],
            {"project.opex_rub_per_kw_month": 260, "project.other_costs_rub.2046": 2e9},
        ),
        (FARM, {"market.key_rate": 0.1}, ["market.key_rate has no effect"], {"debt.index": "key_rate"}),
        (
            FARM,
            {"debt.balance_rub": None},
            ["Net debt", "the debt", "valuation.net_debt_rub"],
            {"valuation.net_debt_rub": 4e9},
        ),
        (
            PLANT_TODAY,
            {"accounts.cash_rub": None},
            ["Net debt", "the cash is not known"],
            {"accounts.cash_rub": 0},
        ),
        (
            PLANT_TODAY,
            {"valuation.date": "2027-06-30"},
            ["Net debt", "2027-06-30"],
            {"valuation.net_debt_rub": 3e9},
        ),
        (
            PLANT_TODAY,
            {"valuation.net_debt_rub": 4e9},
            ["3,760.0", "a gap of 240.0"],
            {"valuation.net_debt_rub": 3.76e9},
        ),
        (
            PLANT_TODAY,
            {"finance.working_capital_days": 0},
            ["finance.working_capital_days"],
            {"accounts.working_capital_rub": None},
        ),
        (
            PLANT_TODAY,
            {"finance.tax_depreciation_years": 5},
            ["tax life is over", "2027"],
            {"accounts.tax_assets_rub": 0},
        ),
        (
            PLANT_TODAY,
            {"actuals.capacity_price.2025": 1100},
            ["does not keep step", "2025", "--for bid"],
            {"actuals.capacity_price.2025": 1300},
        ),
        (
            PLANT_TODAY,
            {"actuals.capacity_price": {2026: 2000}},
            ["far from the formula's", "--for bid"],
            {"actuals.price_factor": 1.2},
        ),
        (
            PLANT_TODAY,
            {"actuals.capacity_price": {2026: 1160}},
            ["load coefficient of 0.8"],
            {"actuals.capacity_price": {2026: 1250}},
        ),
    ],
)
def test_a_warning_comes_with_its_cause_and_goes_with_its_cure(source, changes, words, cure):
    assert len(said(run(source, ALONE | changes), *words)) == 1
    assert not said(run(source, ALONE | changes | cure), *words)


def test_a_factor_that_is_turned_off_makes_the_bid_matter_again():
    assert said(run(FARM, NO_BID | PAID | {"actuals.price_factor": 1}), "bid is not given")


def test_years_that_are_over_are_not_told_as_events():
    result = run(FARM)
    assert result.lines["capacity.dscr"][2021] < 1
    assert result.lines["load_coefficient"][2025] < 1
    assert said(result, "DSCR") + said(result, "load coefficient") == []
    values = result.to_dict()["values"]
    assert result.lines["capacity.ebitda"].loc[2043:2046].max() < 0  # the one event that is still ahead
    assert [name for name in values if name.startswith("alert.") and values[name]] == [
        "alert.negative_ebitda"
    ]


def test_a_scenario_key_or_an_axis_that_moves_nothing_is_named_with_what_overrides_it():
    changes = {
        "scenarios": {
            "bigger": {"debt.amount_rub": 6e9, "multipliers.opex": 1.1},
            "same": {"debt.margin": 0.023},
            "typed": {"market.base_rate": 0.12},
        },
        "grid.rows": {"key": "finance.discount_rate", "values": [0.1, 0.2]},
        "grid.columns": {"key": "multipliers.opex", "values": [1, 1.1]},
        "accounts.tax_losses_rub": 0,
    }
    result = run(PLANT_TODAY, changes)
    assert said(result, "Scenario bigger: debt.amount_rub moves neither", "debt.balance_rub overrides it")
    assert said(result, "Scenario same: debt.margin", "the base case has the same")
    assert said(result, "Scenario typed", "key rate", "shocks.base_rate")
    assert said(result, "Two-way table: finance.discount_rate", "valuation.spread overrides it")
    assert not said(result, "multipliers.opex")


def test_a_flat_discount_rate_is_mentioned_once_however_many_scenarios_move_rates():
    scenarios = {"up": {"shocks.base_rate": 0.02}, "down": {"multipliers.base_rate": 0.8}}
    assert len(said(run(FARM, {"scenarios": scenarios, "shocks.base_rate": 0.01}), "stands still")) == 1


def test_a_check_that_fails_is_a_warning():
    result = run("wind")
    tampered = rumodel.Result(result.project, result.values.overridden({("capacity.ebitda", 2020): 0}))
    assert not said(result, "A check")
    assert said(tampered, "A check of the model fails", "check.capacity_cash")


def test_a_project_with_no_format_is_told_the_line_to_add():
    document = run("wind").project.settings.document()
    assert not said(run(document), "No format")
    del document["format"]
    assert len(said(run(document), "No format is stated", "`format = 2`")) == 1


def test_a_folder_named_like_a_reference_project_is_not_passed_over_in_silence(cli):
    cli("init", "wind")
    finished = cli("run", "wind", "--json")
    assert finished.json["name"] == "Wind, 10 MW"
    assert [
        text for text in finished.json["warnings"] if "reference project" in text and "project.toml" in text
    ]


def test_prices_that_are_set_on_a_workbook_give_the_factor_anew(tmp_path):
    prices = {"actuals.capacity_price": {2025: 1200, 2026: 1230}}
    workbook = run(PLANT_TODAY, ALONE).to_excel(tmp_path / "plant.xlsx")
    restated = run(workbook, prices)
    assert restated.indicators["capacity"].equals(run(PLANT_TODAY, prices).indicators["capacity"])
    assert restated.warnings == []


def test_a_gain_to_the_owners_from_higher_rates_is_explained():
    (note,) = [note for note in run(PLANT_TODAY).notes if "shocks.loan_rate" in note]
    assert "(higher_rates)" in note
