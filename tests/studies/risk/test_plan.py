import numpy as np
import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.studies.risk.plan import make_plan

OWN = TEMPLATES / "wind.toml"  # by its path it is a project like any other


def ranges(plan):
    return {each.factor.name: each.distribution.three_points()[::2] for each in plan.random}


def scenarios(plan):
    return {name: each.scenarios for name, each in plan.uncertainties.items() if each.scenarios}


def test_each_datar_mathews_case_builds_on_the_one_before():
    found = [ranges(make_plan(rumodel.load("wind"), case=case)) for case in range(1, 6)]
    second = {
        "electricity_price": (1, 3),
        "price_index": (1, 1.7),
        "capex": (0.8, 1.5),
        "capacity_factor": (0.3, 1.2),
    }
    third = second | {"capex": (0.8, 1)}
    fourth = third | {"capacity_factor": (0.751, 1.2)}
    assert found == [
        second | {"localization": (0, 1)},
        second,
        third,
        fourth,
        fourth | {"base_rate": (0.085, 0.2)},
    ]


def test_the_fuzzy_cases_are_those_of_table_9():
    found = [scenarios(make_plan(rumodel.load("wind"), case=case)) for case in range(1, 6)]
    always = {"electricity_price": (1, 2, 3), "price_index": (1.7, 1.35, 1)}
    second = always | {"capex": (1, 1, 0.8), "capacity_factor": (0.3, 0.625, 1.2)}
    third = second | {"capacity_factor": (0.751, 1, 1.2)}
    first = second | {"capex": (1.5, 1, 0.8), "localization": (0, 1, 1)}
    assert found == [first, second, second, third, third | {"base_rate": (0.085, 0.15, 0.2)}]


def test_any_factor_can_be_switched():
    by_option = make_plan(rumodel.load("wind"), fix=["capex", "Localization"], vary="base_rate")
    by_file = make_plan(
        rumodel.load("wind", {"risk": {"capex": "fixed", "localization": "fixed", "base_rate": "random"}})
    )
    for plan in (by_option, by_file):
        assert ranges(plan).keys() == scenarios(plan).keys()
        assert ranges(plan).keys() == {"electricity_price", "price_index", "base_rate", "capacity_factor"}


def test_one_end_of_a_default_range_can_be_moved():
    assert ranges(make_plan(rumodel.load("wind", {"risk.electricity_price.high": 4})))[
        "electricity_price"
    ] == (1, 4)


def test_an_own_project_is_varied_around_its_own_inputs():
    project = rumodel.load(OWN, {"project.capacity_factor": 0.31, "multipliers.capex": 0.9})
    result, npv = rumodel.risk(project, draws=100), rumodel.run(project).indicators.loc["npv"]
    assert result.to_dict()["setup"] == "own"
    assert list(result.fuzzy.loc["realistic", ["capacity", "premium"]]) == pytest.approx(list(npv))
    assert any("illustrative" in note for note in result.notes)
    still = rumodel.risk(project, draws=100, fix=result.plan.uncertainties)
    assert list(still.monte_carlo.loc["mean"]) == pytest.approx(list(npv))
    assert list(still.monte_carlo.loc["sd"]) == [0, 0]


@pytest.mark.parametrize(
    "change",
    [
        {"market.electricity_price": 1.5},
        {"market.base_rate": 0.07},
        {"multipliers.inflation": 1.2},
        {"project.localization_met": False},
    ],
)
def test_table_8_never_replaces_a_change_to_a_reference_project(change):
    project = rumodel.load("wind", change)
    plan = make_plan(project)
    assert plan.base.project is project
    assert next(iter(change)) in plan.setup_note


def test_other_changes_hold_within_the_published_set_up():
    plan = make_plan(rumodel.load("wind", {"project.capacity_mw": 20}))
    assert plan.case.is_published
    assert plan.base.indicators["capacity"]["npv"] == pytest.approx(2 * 64.37e6, rel=1e-4)


def test_either_set_up_can_be_asked_for():
    assert make_plan(rumodel.load(OWN), setup="published").base.feed_in_premium == pytest.approx(
        3.9425, abs=5e-5
    )
    assert make_plan(rumodel.load("wind"), setup="own").base.feed_in_premium == pytest.approx(
        4.1614, abs=5e-5
    )


def test_missed_local_content_stays_the_realistic_scenario():
    project = rumodel.load(OWN, {"project.localization_met": False})
    assert scenarios(make_plan(project))["localization"] == (0, 0, 1)
    assert "localization" not in scenarios(make_plan(project, case=2))


def test_a_distribution_gives_scenarios_unless_they_are_given():
    risk = {"opex": {"low": 0.9, "mode": 1, "high": 1.4}, "electricity_price": {"mean": 1, "sd": 0.1}}
    found = scenarios(make_plan(rumodel.load(OWN, {"risk": risk | {"scenarios": {"capex": [1.1, 1, 1]}}})))
    assert found["opex"] == (1.4, 1, 0.9)
    assert found["electricity_price"] == pytest.approx(1 + 0.1 * np.array([-1.644854, 0, 1.644854]))
    assert found["capex"] == (1.1, 1, 1)


def test_scenarios_may_be_levels_without_a_distribution():
    changes = {"risk.base_rate.basis": "level", "risk.scenarios.base_rate": ["7%", "9%", "12%"]}
    plan = make_plan(rumodel.load(OWN, changes))
    assert plan.uncertainties["base_rate"].risk_input.is_level
    assert (scenarios(plan)["base_rate"], "base_rate" in ranges(plan)) == ((0.07, 0.09, 0.12), False)


def test_no_default_takes_the_capacity_factor_past_one():
    plan = make_plan(rumodel.load("hydro", {"project.capacity_factor": 0.9}))
    assert ranges(plan)["capacity_factor"] == pytest.approx((0.3, 1 / 0.9))


@pytest.mark.parametrize(
    ("source", "changes", "options", "said"),
    [
        ("wind", {}, {"draws": 10**12}, "draws: .* at most 5,000,000"),
        ("wind", {}, {"case": 0}, "case: .* at least 1"),
        ("wind", {}, {"fix": ["price"]}, "Did you mean .*electricity_price"),
        ("wind", {}, {"fix": ["capex"], "vary": ["capex"]}, "both fixed and random"),
        ("wind", {}, {"vary": ["opex"]}, "wind: risk.opex: has no default range"),
        ("wind", {"risk.capex.low": 2}, {}, r"risk.capex: impossible range: low \(2\) is above high \(1.5\)"),
        ("wind", {"risk.capex.low": 0}, {}, "risk.capex: low: must be above 0"),
        ("wind", {"risk.capex": {"mean": 1, "sd": 2}}, {}, "31% of this distribution"),
        ("wind", {"risk.capex": {"mean": 1, "sd": 0.01, "low": 2, "high": 3}}, {}, "leave nothing"),
        ("wind", {"risk.base_rate": {"low": 8, "high": 12}}, {}, "did you mean 8%"),
        ("wind", {"risk.capacity_factor.high": 4}, {}, "capacity factor to 108%"),
        ("wind", {"risk.opex.low": 1}, {}, "needs low and high"),
        ("wind", {"risk.inflation.yearly_sd": 0.01}, {}, "Vary price_index, or use setup='own'"),
        ("wind", {"risk.price_index.basis": "multiplier"}, {}, "can only be level"),
        (
            "wind",
            {"risk.scenarios.localization": [0, 0.5, 1]},
            {},
            "wind: risk.scenarios.localization: must be",
        ),
        (OWN, {"risk.price_index": {"low": 1, "high": 2}, "risk.inflation.high": 2}, {}, "not both"),
    ],
)
def test_what_cannot_be_drawn_is_refused_before_the_first_draw(source, changes, options, said):
    with pytest.raises(rumodel.InputError, match=said):
        make_plan(rumodel.load(source, changes), **options)
