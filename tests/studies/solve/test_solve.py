import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rumodel
from rumodel.core.resources import TEMPLATES


@pytest.fixture(scope="module")
def wind():
    return rumodel.load("wind")


def rerun(project, solution):
    return rumodel.run(project.changed(solution.changes)).indicators[solution.found.target.scheme]


@pytest.mark.parametrize("technology", ["wind", "solar", "hydro"])
@pytest.mark.parametrize(
    ("unknown", "scheme"),
    [("bid", None), ("capex", None), ("capex", "premium"), ("capacity_factor", "premium"), ("premium", None)],
)
@pytest.mark.parametrize(("indicator", "value", "error"), [("npv", 0, 0.01), ("irr", 0.13, 1e-10)])
def test_a_solved_value_meets_its_target_when_run(technology, unknown, scheme, indicator, value, error):
    project = rumodel.load(technology)
    solution = rumodel.solve(project, unknown, {indicator: value}, scheme=scheme)
    assert solution.status == "solved"
    assert rerun(project, solution)[indicator] == pytest.approx(value, abs=error)


@pytest.mark.parametrize(
    ("unknown", "indicator", "value"),
    [
        ("bid", "equity_irr", 0.18),
        ("capex", "equity_irr", 0.18),
        ("capex", "lcoe", 4.0),
        ("debt.share", "min_dscr", 1.5),
        ("debt_rate", "equity_npv", 0),
        ("target_dscr", "equity_irr", 0.2),
        ("price", "average_dscr", 1.8),
        ("opex", "pi", 1),
    ],
)
@pytest.mark.parametrize(
    "changes", [{}, {"finance.carry_losses_forward": True, "project.degradation": 0.005}]
)
def test_lenders_and_analysts_targets(unknown, indicator, value, changes):
    project = rumodel.load(TEMPLATES / "solve.toml", changes)
    solution = rumodel.solve(project, unknown, {indicator: value})
    assert solution.status == "solved"
    error = 0.01 if indicator == "equity_npv" else 1e-9
    assert rerun(project, solution)[indicator] == pytest.approx(value, abs=error)


def test_the_break_even_discount_rate_is_the_published_irr(wind):
    assert rumodel.solve(wind, "discount_rate").value == pytest.approx(0.13479, abs=5e-6)


def test_the_premium_that_gives_the_capacity_npv_is_the_matching_one(wind):
    solution = rumodel.solve(wind, "premium", "npv=34545700")
    assert solution.found.target.scheme == "premium"
    assert solution.value == pytest.approx(4.1614, abs=5e-5)
    assert list(solution.held) == ["project.average_bid_capex_rub_per_kw"]


def test_capex_is_solved_beyond_the_limit(wind):
    """At 1.5 times CAPEX the check value for NPV is 290.6 million lower."""
    solution = rumodel.solve(wind, "capex", {"npv": 34_545_700 - 290_600_000})
    assert solution.value == pytest.approx(1.5 * 64_909, abs=10)
    assert any("above the limit" in warning for warning in solution.warnings)


def test_left_out_inputs_are_settled_once_and_held(wind):
    project = wind.changed({"project.average_bid_capex_rub_per_kw": None})
    solution = rumodel.solve(project, "capex")
    assert solution.held["project.average_bid_capex_rub_per_kw"] == 64_909
    assert solution.held["finance.feed_in_premium"] == pytest.approx(4.1614, abs=5e-5)
    assert rerun(project, solution)["npv"] == pytest.approx(0, abs=0.01)
    unheld = rumodel.run(project.changed({solution.key: solution.value}))
    assert abs(unheld.indicators["capacity"]["npv"]) > 100_000


def test_of_two_roots_the_highest_capex_is_given_and_the_other_named(wind):
    """At a low discount rate NPV rises with CAPEX up to the limit, and falls after it."""
    project = wind.changed({"finance.discount_rate": 0.06})
    peak = rumodel.run(project.changed({"project.capex_rub_per_kw": 65_500})).indicators["capacity"]["npv"]
    solution = rumodel.solve(project, "capex", {"npv": peak - 1000})
    (other,) = solution.found.other_borders
    assert other < 65_500 < solution.value < 65_501
    assert "not the only one" in solution.warnings[0]


@pytest.mark.parametrize(("npv", "threshold"), [(-50e6, 0.2025), (-300e6, 0.135)])
def test_a_target_inside_a_load_step(wind, npv, threshold):
    solution = rumodel.solve(wind, "capacity_factor", {"npv": npv})
    assert (solution.status, solution.value) == ("jump", None)
    assert solution.found.jump.at == threshold
    on_it = rumodel.run(wind.changed(solution.held | {solution.key: threshold})).indicators["capacity"]["npv"]
    assert on_it == pytest.approx(solution.found.jump.missed)
    assert on_it < npv < rerun(wind, solution)["npv"]
    assert "inside a jump" in solution.to_dict()["message"]


def test_no_bid_up_to_the_limit_is_enough(wind):
    solution = rumodel.solve(wind, "bid", "irr=20%")
    assert (solution.status, solution.value) == ("unreachable", None)
    assert solution.found.reach.closest_at == 65_500
    assert not solution.found.reach.always_met
    assert "CAPEX limit" in solution.to_dict()["message"]


def test_no_price_is_low_enough_to_lose_money_under_the_capacity_mechanism(wind):
    """The check values put NPV 16.5 million lower at half the price, so it is still positive at none."""
    solution = rumodel.solve(wind, "price")
    assert solution.found.reach.always_met
    assert solution.found.reach.closest == pytest.approx(34.5e6 - 2 * 16.5e6, abs=0.15e6)


def test_an_input_that_does_not_matter(wind):
    assert "does not depend" in rumodel.solve(wind, "premium", scheme="capacity").to_dict()["message"]


@pytest.mark.parametrize(
    ("changes", "unknown", "key", "says"),
    [
        ({}, "price", "multipliers.electricity_price", "multiplies"),
        ({}, "market.electricity_price", "market.electricity_price", "flat value"),
        ({"market.electricity_price": 2.0}, "price", "market.electricity_price", None),
        (
            {"project.capacity_factor": {2017: 0.3, 2025: 0.26}},
            "КИУМ",
            "multipliers.capacity_factor",
            "multiplies",
        ),
        ({"finance.profit_tax": None}, "profit_tax", "finance.profit_tax", "flat value"),
        ({}, "normative_capacity_factor", "rules.normative_capacity_factor", None),
    ],
)
def test_by_year_inputs_and_defaults(wind, changes, unknown, key, says):
    project = wind.changed(changes)
    solution = rumodel.solve(project, unknown, scheme="premium")
    assert solution.key == key
    assert says in solution.notes[0] if says else solution.found.unknown.note is None
    assert rerun(project, solution)["npv"] == pytest.approx(0, abs=0.01)


def test_a_payback_target_gives_the_edge_of_its_step(wind):
    solution = rumodel.solve(wind, "capex", "dpp=15")
    assert rerun(wind, solution)["dpp"] == 15
    dearer = wind.changed(solution.held | {solution.key: solution.value + 0.01})
    assert rumodel.run(dearer).indicators["capacity"]["dpp"] == 16


@settings(max_examples=15)
@given(st.floats(0.05, 0.6), st.floats(0, 0.02))
def test_the_npv_of_any_capacity_factor_is_reached_at_or_below_it(wind, factor, degradation):
    project = wind.changed({"project.degradation": degradation})
    npv = rumodel.run(project.changed({"project.capacity_factor": factor})).indicators["capacity"]["npv"]
    solution = rumodel.solve(project, "capacity_factor", {"npv": npv})
    assert solution.changes[solution.key] == pytest.approx(factor, rel=1e-6)


@pytest.mark.parametrize(
    ("unknown", "target", "message"),
    [
        ("capx", "npv=0", "Did you mean 'capex'"),
        ("life_years", "npv=0", "any number"),
        ("bid", "irr=15", "did you mean 15%"),
        ("bid", "npv", "one indicator and its value"),
        ("bid", "npv=nan", "must be a number"),
        ("bid", "profit=1", "must be one of .*npv"),
        ("bid", "equity_irr=0.18", "needs a loan"),
        ("debt.share", "npv=0", "needs a loan"),
    ],
)
def test_bad_questions_are_refused(wind, unknown, target, message):
    with pytest.raises(rumodel.InputError, match=message):
        rumodel.solve(wind, unknown, target)
