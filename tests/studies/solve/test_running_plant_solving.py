"""Solving a running plant: one year of a table, the bid behind its prices, and unknowns that move nothing."""

import pytest

import rumodel
from rumodel.core.settings import parse_assignments
from tests.support.plants import CASES, FARM, NEW_BID, warned

BID = "project.bid_capex_rub_per_kw"


@pytest.fixture(scope="module")
def today():
    return rumodel.load(CASES / "plant-today.toml", {"scenarios": None})


@pytest.fixture(scope="module")
def farm():
    return rumodel.load(FARM, {"scenarios": None, "finance.compare_premium": False})


def repeated(project, solution):
    """The run that the printed --set options give."""
    return rumodel.run(project.changed(parse_assignments(solution.to_dict()["set"])))


@pytest.mark.parametrize(
    ("unknown", "indicator", "value"),
    [
        ("debt.balance_rub:2026", "min_dscr", 1.2),
        ("debt.repayment_rub:2029", "min_dscr", 1.25),
        ("spread", "ev_ebitda", 4),
        ("accounts.cash_rub", "equity_dcf", 3e9),
        ("shocks.capacity_payment", "debt_capacity", 4.4e9),
        ("price_factor", "value", 7e9),
        ("actuals.capacity_price:2027", "equity_value", 3.1e9),
    ],
)
def test_the_keys_and_indicators_of_a_running_plant(today, unknown, indicator, value):
    solution = rumodel.solve(today, unknown, {indicator: value})
    assert solution.status == "solved"
    assert repeated(today, solution).indicators["capacity"][indicator] == pytest.approx(value, rel=1e-9)


def test_the_most_that_could_be_owed_is_more_than_is_owed(today):
    solution = rumodel.solve(today, "debt.balance_rub:2026", "min_dscr=1.2")
    assert (solution.to_dict()["start"], solution.found.is_floor, solution.found.other_borders) == (
        4.4e9,
        False,
        [],
    )
    assert solution.changes["debt.balance_rub"] == {2026: solution.value}
    assert f'--set "debt.balance_rub={{2026={solution.value!r}}}"' in repr(solution)


@pytest.mark.parametrize(
    ("unknown", "line"),
    [
        ("shocks.opex:2030", "opex_shock"),
        ("opex:2030", "opex"),
        ("price:2033", "electricity_price"),
        ("market.base_rate:2040", "base_rate"),
    ],
)
def test_one_year_of_a_schedule_leaves_the_other_years_alone(today, unknown, line):
    solution = rumodel.solve(today, unknown, "value=6.745e9")
    before, after = solution.before.lines[line], repeated(today, solution).lines[line]
    assert before.index[(before - after).abs() > 1e-9].tolist() == [int(unknown[-4:])]
    assert solution.found.achieved == pytest.approx(6.745e9)


@pytest.mark.parametrize("average", [None, 68_000])
def test_the_bid_is_found_from_the_prices_that_it_gave(today, average):
    plant = today.changed({"actuals": None, "project.average_bid_capex_rub_per_kw": average})
    prices = rumodel.run(plant.changed({BID: 61_234})).lines["capacity_price"].loc[2024:2026]
    unknown_bid = plant.changed({BID: None, "actuals.capacity_price": prices.to_dict()})
    solution = rumodel.solve(unknown_bid, "bid")
    assert solution.value == pytest.approx(61_234)
    assert solution.result.to_dict()["values"]["actuals_price_factor"] == pytest.approx(1)


def test_the_bid_is_found_from_one_price_of_a_statement(today):
    solution = rumodel.solve(today, "bid", "capacity_price:2026=1342.9")
    result = repeated(today, solution)
    assert result.lines["capacity_price"][2026] == pytest.approx(1342.9)
    assert "actuals.price_factor" not in solution.held


def test_a_contracts_price_is_found_from_a_stated_price():
    bid = rumodel.load(NEW_BID, {"scenarios": None, "grid": None})
    year = bid.settings.project.commissioning_year + 1
    price = rumodel.run(bid.changed({"contract.price_rub_per_mwh": 6543})).lines["capacity_price"][year]
    assert rumodel.solve(
        bid.changed({"actuals.capacity_price": {year: price}}), "bid"
    ).value == pytest.approx(6543)


@pytest.mark.parametrize(
    ("changes", "unknown", "target", "cause"),
    [
        ({}, "debt.amount_rub", "min_dscr=1.2", "debt.balance_rub"),
        ({}, "debt.share", "min_dscr=1.2", "debt.balance_rub"),
        ({"valuation.spread": 0.04}, "discount_rate", "value=7e9", "valuation.spread"),
        ({}, "shocks.output:2024", "value=7e9", "years before"),
        ({}, "capex", "value=7e9", "years before"),
        ({}, "debt.margin", "equity_value=3e9", "does not move"),
    ],
)
def test_an_unknown_that_moves_nothing_says_why(farm, changes, unknown, target, cause):
    solution = rumodel.solve(farm.changed(changes), unknown, target)
    assert (solution.status, solution.value) == ("unreachable", None)
    assert solution.warnings[0].code == "no_effect"
    assert cause in solution.warnings[0]


def test_an_answer_that_changes_the_past_says_so(farm):
    assert warned(rumodel.solve(farm, "degradation", "value=7.3e9"), "past_output_changed")
    assert not warned(rumodel.solve(farm, "capacity_factor", "value=7.3e9"), "past_output_changed")


def test_a_premium_that_is_not_compared_is_not_mentioned(today):
    solution = rumodel.solve(today, "opex", "value=6e9")
    assert "premium" not in repr(solution).lower()
    assert list(solution.to_dict()["indicators"]) == ["capacity"]


@pytest.mark.parametrize(
    ("unknown", "message"),
    [
        ("debt.balance_rub", "name one year, as in debt.balance_rub:2026"),
        ("debt.balance_rub:2090", "give a year from 2021 to 2046"),
        ("debt.margin:2027", "give no year"),
        ("debt.rate:2027", "gives no debt.rate for the other years"),
        ("accounts.year", "any number"),
    ],
)
def test_a_bad_unknown_is_refused(today, unknown, message):
    with pytest.raises(rumodel.InputError, match=message):
        rumodel.solve(today, unknown, "min_dscr=1.2")
