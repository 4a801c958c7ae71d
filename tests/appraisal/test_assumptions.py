"""An assumption that moves the answer is a warning that names its key, unless stated prices make it moot."""

import pytest

import rumodel
from tests.support.plants import FARM, PLANT_TODAY, run, warned

PAID = {"actuals.capacity_price": {2026: 1800}}
ALONE = {"scenarios": None}
ABOVE_THE_LIMIT = {"project.capex_rub_per_kw": 110_000}


def test_the_plant_as_its_buyer_knows_it_is_warned_only_of_its_scenarios_breach():
    (warning,) = run(PLANT_TODAY).warnings
    assert (warning.code, warning.place) == ("covenant_breach", ("Scenario “Calm year”",))
    assert "2029" in warning.finding


@pytest.mark.parametrize(
    ("source", "changes", "expected", "cure"),
    [
        ("wind", {"project.auction_year": 2014}, ("currency_correction", "actuals.capacity_price"), PAID),
        ("wind", ABOVE_THE_LIMIT, ("bid_above_limit", "rules.capex_limit_rub_per_kw"), PAID),
        ("wind", ABOVE_THE_LIMIT, ("bid_above_limit",), {"rules.capex_limit_rub_per_kw": 110_000}),
        (
            FARM,
            {"debt.covenant": 1.5},
            ("covenant_breach", "Capacity mechanism", "2030 Q4", "2032 Q4"),
            {"debt.covenant": 1.2},
        ),
        (FARM, {"shocks.opex": {2020: 0.1, 2025: 0}}, ("no_effect", "shocks.opex"), {"shocks.opex": 0.1}),
        (
            PLANT_TODAY,
            {"debt.last_year": 2029},
            ("schedule_short", "debt.repayment_rub", "2029", "3,460.0"),
            {"debt.balance_rub.2026": 1580e6},
        ),
        (FARM, {"market.key_rate": 0.1}, ("no_effect", "market.key_rate"), {"debt.index": "key_rate"}),
        (
            PLANT_TODAY,
            {"valuation.net_debt_rub": 4e9},
            ("net_debt_differs", "valuation.net_debt_rub", "3,760.0", "240.0"),
            {"valuation.net_debt_rub": 3.76e9},
        ),
        (
            PLANT_TODAY,
            {"finance.tax_depreciation_years": 5},
            ("tax_life_over", "finance.tax_depreciation_years", "2027"),
            {"accounts.tax_assets_rub": 0},
        ),
        (
            PLANT_TODAY,
            {"actuals.capacity_price.2025": 1100},
            ("price_out_of_step", "actuals.capacity_price", "2025"),
            {"actuals.capacity_price.2025": 1300},
        ),
        (
            PLANT_TODAY,
            {"actuals.capacity_price": {2026: 2000}},
            ("price_far_from_formula",),
            {"actuals.price_factor": 1.2},
        ),
        (
            PLANT_TODAY,
            {"actuals.capacity_price": {2026: 1160}},
            ("price_holds_load_coefficient", "actuals.capacity_price", "0.8"),
            {"actuals.capacity_price": {2026: 1250}},
        ),
    ],
)
def test_a_warning_comes_with_its_cause_and_goes_with_its_cure(source, changes, expected, cure):
    code_and_key, figures = expected[:2], expected[2:]
    (warning,) = warned(run(source, ALONE | changes), *code_and_key)
    assert all(figure in warning.finding for figure in figures)
    assert not warned(run(source, ALONE | changes | cure), *code_and_key)


def test_years_that_are_over_are_not_told_as_events():
    result = run(FARM)
    assert result.lines["capacity.dscr"][2021] < 1
    assert result.lines["load_coefficient"][2025] < 1
    assert not {"cover_short", "covenant_breach", "load_cut"} & {each.code for each in result.warnings}
    values = result.to_dict()["values"]
    assert not [name for name in values if name.startswith("alert.") and values[name]]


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
    assert "debt.balance_rub" in warned(result, "no_effect", "Scenario “Bigger”", "debt.amount_rub")[0].remedy
    assert warned(result, "no_effect", "Scenario “Same”", "debt.margin")
    assert warned(result, "key_rate_not_moved", "Scenario “Typed”")
    assert (
        "valuation.spread" in warned(result, "no_effect", "Two-way table", "finance.discount_rate")[0].remedy
    )
    assert not warned(result, "no_effect", "multipliers.opex")


def test_a_check_that_fails_is_a_warning():
    result = run("wind")
    tampered = rumodel.Result(result.project, result.values.overridden({("capacity.ebitda", 2020): 0}))
    assert not warned(result, "check_fails")
    assert any("check.capacity_cash" in each.remedy for each in warned(tampered, "check_fails"))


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
