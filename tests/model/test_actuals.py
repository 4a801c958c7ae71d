"""A running plant from its last accounts. The check values were derived apart from this code."""

import math

import pytest
from hypothesis import given, settings

import rumodel
from tests.support.plants import FARM, NEW_BID, PLANT_TODAY, run, running_plants, shocks

YEARS = [2025, 2026, 2027, 2028, 2029, 2034, 2036, 2037, 2046]
IN_MILLIONS = {
    "support": [1572.48, 1611.48, 1495.92, 1359.96, 1168.27, 955.77, 814.09, 0, 0],
    "ebitda": [1628.63, 1710.15, 1631.89, 1522.89, 1344.27, 1225.98, 1128.62, 337.57, 527.26],
    "depreciation": [352, 352, 331.38, 331.38, 331.38, 331.38, 331.38, 331.38, 303.77],
    "profit_tax": [260.49, 280.87, 152.31, 204.67, 232.71, 203.13, 187.41, 84.39, 131.81],
    "cash_flow": [1347.53, 1391.19, 1516.89, 1326.44, 1125.43, 1020.63, 944.06, 316.71, 505.97],
    "debt_service": [0, 0, 1069.10, 966.63, 971.66, 723.37, 0, 0, 0],
    "debt_balance": [0, 4400, 3980, 3460, 2820, 0, 0, 0, 0],
    "cfads": [1347.53, 1391.19, 1598.03, 1448.25, 1279.33, 1031.57, 944.06, 316.71, 505.97],
    "equity_cash_flow": [1347.53, 5151.19, 685.61, 479.11, 427.56, 669.88, 944.06, 316.71, 505.97],
    "net_profit": [1016.14, 1077.28, 580.24, 662.03, 602.42, 658.66, 609.83, -78.20, 91.68],
    "total_assets": [7534.58, 7450, 6924.62, 6587.55, 6122.41, 4095.05, 3426.97, 3032.06, 0],
}
# Each indicator's divisor, and half of its last printed digit.
PRINTED = {
    "value": (1e6, 0.005),
    "equity_value": (1e6, 0.005),
    "equity_dcf": (1e6, 0.005),
    "ev_ebitda": (1, 0.0005),
    "min_dscr": (1, 0.00005),
    "llcr": (1, 0.00005),
    "debt_capacity": (1e6, 0.005),
}
CALM_YEAR = [6496.01, 2736.01, 2372.48, 3.981, 1.1110, 1.4095, 4770.70]
HIGHER_RATES = [6741.17, 2981.17, 2504.01, 4.048, 1.3285, 1.4505, 4909.35]


@pytest.fixture(scope="module")
def plant():
    return run(PLANT_TODAY)


def assert_printed(indicators, expected):
    for (name, (divisor, half_digit)), figure in zip(PRINTED.items(), expected, strict=True):
        assert indicators[name] / divisor == pytest.approx(figure, abs=half_digit), name


def scenario(source, changes, base_changes=None):
    """The indicators of one scenario, beside the base case's."""
    result = run(source, {**(base_changes or {}), "scenarios": {"one": changes}})
    return result.scenarios["one"]["capacity"], result.indicators["capacity"]


def test_the_price_factor_carries_the_stated_prices_forward(plant):
    assert plant.to_dict()["values"]["actuals_price_factor"] == pytest.approx(0.933467, abs=5e-7)
    assert list(plant.lines["paid_price"][YEARS]) == pytest.approx(
        [1310.40, 1342.90, 1246.60, 1133.30, 973.56, 796.48, 740.08, 0, 0], abs=0.005
    )


@pytest.mark.parametrize("name", IN_MILLIONS)
def test_the_lines_are_the_check_values(plant, name):
    assert list(plant.lines[f"capacity.{name}"][YEARS] / 1e6) == pytest.approx(IN_MILLIONS[name], abs=0.005)


@pytest.mark.parametrize(
    ("changes", "name", "expected"),
    [
        ({}, None, [6749.71, 2989.71, 2616.43, 4.136, 1.3166, 1.4695, 4973.85]),
        ({}, "calm_year", CALM_YEAR),
        ({}, "higher_rates", HIGHER_RATES),
        ({"valuation.spread": None}, None, [6443.10, 2683.10, 2616.43, 3.948, 1.3166, 1.4695, 4973.85]),
        ({"valuation.date": "2027-06-30"}, None, [6498.46, 2870.11, 2508.07, 4.267, 1.3166, 1.4689, 4734.46]),
    ],
)
def test_the_indicators_are_the_check_values(changes, name, expected):
    assert_printed(run(PLANT_TODAY, changes, scenario=name).indicators["capacity"], expected)


def test_scenarios_side_by_side_have_their_dscr_by_year(plant):
    assert_printed(plant.scenarios["calm_year"]["capacity"], CALM_YEAR)
    assert_printed(plant.scenarios["higher_rates"]["capacity"], HIGHER_RATES)
    by_year = plant.scenario_dscr["calm_year"]["capacity"]
    assert list(by_year.index) == list(range(2027, 2035))
    assert list(by_year.index[by_year < 1.2]) == [2029]
    assert plant.to_dict()["scenarios"]["calm_year"]["dscr"]["capacity"]["2029"] == pytest.approx(
        1.1110, abs=5e-5
    )


def test_a_loan_with_no_size_has_no_return_on_equity_and_accounts_hide_the_premium(plant):
    assert plant.indicators["capacity"][["equity_irr", "equity_npv"]].isna().all()
    assert [scheme.name for scheme in run(PLANT_TODAY, {"finance.compare_premium": None}).schemes] == [
        "capacity"
    ]


def test_no_stress_moves_a_stated_price_or_the_factor(plant):
    undated = {"valuation": None, "accounts": None}
    stressed = run(PLANT_TODAY, undated | {"multipliers.base_rate": 1.5, "shocks.inflation": 0.03})
    assert list(stressed.lines["paid_price"].loc[2025:2026]) == [1310.4, 1342.9]
    assert stressed.lines["capacity_price"][2026] > 1.1 * plant.lines["capacity_price"][2026]
    assert stressed.to_dict()["values"]["actuals_price_factor"] == pytest.approx(0.933467, abs=5e-7)


def test_a_price_for_a_year_that_has_not_begun_is_paid_but_sets_no_factor(plant):
    later = run(PLANT_TODAY, {"actuals.capacity_price.2027": 1500}).lines["paid_price"]
    assert list(later.loc[2027:2028]) == pytest.approx([1500, 1133.30], abs=0.005)


def test_with_a_contract_a_stated_price_holds_for_its_year_only():
    lines = run(NEW_BID, {"actuals.capacity_price": {2027: 1000}}).lines
    assert list(lines["paid_price"][[2027, 2030]]) == pytest.approx([1000, 1454.45], abs=0.005)


def test_a_dearer_loan_leaves_the_equity_value_and_lowers_the_owners_flows():
    dearer, base = scenario(FARM, {"shocks.loan_rate": 0.05})
    assert dearer["equity_value"] / 1e6 == pytest.approx(3470.36, abs=0.005)
    assert dearer["equity_dcf"] < base["equity_dcf"]


def test_a_scenario_that_restates_the_debt_gets_its_own_net_debt_and_repayments():
    changes = {"debt.balance_rub": {2026: 5.5e9}}
    restated, _ = scenario(FARM, changes)
    assert restated.equals(run(FARM, changes).indicators["capacity"])


def test_degradation_follows_the_plants_age(plant):
    assert list(plant.lines["capacity_factor"].loc[2021:2023]) == pytest.approx(
        [0.3, 0.3 * 0.996 ** (1 / 12), 0.3 * 0.996 ** (13 / 12)]
    )


def test_a_year_that_is_metered_in_part_counts_and_no_stress_touches_that_part(tmp_path):
    (tmp_path / "output.csv").write_text(
        "month,output kWh\n" + "".join(f"2027-{month:02},20000000\n" for month in (1, 2, 3))
    )
    changes = {"valuation.date": "2027-03-31", "shocks.output": -0.5}
    lines = run(PLANT_TODAY, changes, generation=tmp_path / "output.csv").lines
    expected = 876e6 * 0.3 * 0.996 ** (61 / 12)
    assert lines["metered_share"][2027] == pytest.approx(0.31)  # the usual first quarter of wind
    assert lines["generation"][2027] == pytest.approx(
        60e6 + (1 - lines["metered_share"][2027]) * expected / 2
    )


@pytest.mark.parametrize(
    ("shock", "line", "expected"),
    [
        ("electricity_price", "electricity_price", lambda figure: figure * 1.1),
        ("opex", "opex", lambda figure: figure * 1.1),
        ("capacity_payment", "capacity.support", lambda figure: figure * 1.1),
        ("inflation", "inflation", lambda figure: figure + 0.1),
        ("base_rate", "key_rate", lambda figure: figure + 0.1),
        ("loan_rate", "interest_rate", lambda figure: figure + 0.1),
    ],
)
def test_a_shock_holds_from_its_year_until_the_next_and_never_in_the_past(plant, shock, line, expected):
    shocked = run(PLANT_TODAY, {f"shocks.{shock}": {2025: 0.2, 2027: 0, 2028: 0.1, 2030: 0}}).lines[line]
    base = plant.lines[line]
    assert list(shocked.loc[2026:2030]) == pytest.approx(
        [*base.loc[2026:2027], *expected(base.loc[2028:2029]), base[2030]]
    )


def test_a_shock_to_inflation_compounds_on_a_stated_price_index():
    index = {year: 1.05 ** (year - 2012) for year in range(2012, 2040)}
    lines = run("wind", {"market.price_index": index, "shocks.inflation": {2020: 0.02, 2022: 0}}).lines
    assert lines["price_index"][2025] == pytest.approx(1.05**11 * 1.07**2)


def test_debt_may_be_stated_for_the_year_before_repayment_starts():
    lines = run(FARM, {"debt.balance_rub": {2020: 6e9}}).lines
    assert lines["capacity.debt_restated"][2020] / 1e6 == pytest.approx(6000 - 6499.50, abs=0.005)
    assert lines["capacity.interest"][2021] == pytest.approx(6e9 * 0.095)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"accounts.year": 2027}, "accounts.year.*later than valuation.date"),
        ({"accounts.year": 2020}, "accounts.year.*2021 to 2045"),
        ({"accounts.year": 2025}, "debt.balance_rub.*accounts of 2025"),
        ({"valuation": None}, "accounts.*needs a valuation date"),
        ({"finance.carry_losses_forward": False}, "accounts.tax_losses_rub.*carry_losses_forward"),
        ({"actuals.capacity_price": {2037: 900}}, "actuals.capacity_price.*2037.*2021 to 2036"),
        ({"actuals.capacity_price": {2025: 1_310_400}}, "actuals.capacity_price.*write 1310.4"),
        ({"debt.tenor_years": 10, "debt.last_year": 2034}, "tenor_years and last_year exclude"),
        ({"debt.last_year": 2046}, "debt.last_year.*2022 to 2045"),
        ({"debt.payments_per_year": 3}, "debt.payments_per_year.*1, 2, 4 or 12"),
        ({"debt": {"target_dscr": 1.3, "rate": 0.1}}, "debt.target_dscr.*balance_rub"),
        ({"shocks.output": -35}, 'shocks.output.*"-35%"'),
    ],
)
def test_bad_input_gets_one_message_that_names_its_key(changes, message):
    with pytest.raises(rumodel.InputError, match=message):
        run(PLANT_TODAY, changes)


@settings(max_examples=12)
@given(running_plants())
def test_accounts_equal_to_the_modelled_figures_leave_the_value_unchanged(document):
    year = document["accounts"]["year"]
    modelled = run(document | {"accounts": None, "debt": None})
    lines = modelled.lines
    accounts = {
        "year": year,
        "fixed_assets_rub": lines["fixed_assets"][year],
        "tax_assets_rub": lines["tax_depreciation"].loc[year + 1 :].sum(),
        "working_capital_rub": lines["capacity.working_capital"][year],
        "cash_rub": 0,
    }
    if document["finance"]["carry_losses_forward"]:
        accounts["tax_losses_rub"] = max(lines["capacity.losses_carried"][year], 0)
    stated = run(document | {"accounts": accounts, "debt": None})
    for name in ("value", "equity_value"):
        assert stated.indicators["capacity"][name] == pytest.approx(
            modelled.indicators["capacity"][name], rel=1e-9
        )


@settings(max_examples=12)
@given(running_plants(), shocks(2020))
def test_no_shock_moves_net_debt_in_a_scenario(document, shocked):
    document["accounts"].pop("cash_rub", None)  # so that the modelled reserve counts
    own, base = scenario(
        document, {"shocks.loan_rate": 0.05} | {f"shocks.{name}": size for name, size in shocked.items()}
    )
    assert math.isclose(
        own["value"] - own["equity_value"], base["value"] - base["equity_value"], abs_tol=1e-3
    )


def test_there_is_no_llcr_where_nothing_is_owed_on_the_first_day_ahead():
    found = run(FARM, {"debt.balance_rub": {2026: 0, 2027: 3e9}}).indicators["capacity"]
    assert found["min_dscr"] > 1
    assert found[["llcr", "debt_capacity"]].isna().all()
