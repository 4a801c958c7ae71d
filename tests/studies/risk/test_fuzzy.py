from itertools import permutations

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import quad

import rumodel
from rumodel.studies.risk.fuzzy import pay_off

NPV = st.integers(-1000, 1000).map(float)


@given(st.tuples(NPV, NPV, NPV).map(sorted))
@example([-5, -5, 7])
@example([-5, 7, 7])
@example([-5, 0, 7])
@example([0, 0, 7])
@example([-5, 0, 0])
def test_the_closed_forms_equal_the_integrals(npvs):
    low, peak, high = npvs

    def edges(height):
        return low + (peak - low) * height, high - (high - peak) * height

    def integral(function):
        crossings = [end / (end - peak) for end in (low, high) if end * peak < 0]
        return quad(lambda height: function(height, *edges(height)), 0, 1, points=crossings or None)[0]

    positive_mean = integral(lambda height, left, right: height * (max(left, 0) + max(right, 0)))
    area = integral(lambda _, left, right: right - left)
    success = (
        integral(lambda _, left, right: max(right, 0) - max(left, 0)) / area if area else float(peak > 0)
    )
    expected = {
        "mean": integral(lambda height, left, right: height * (left + right)),
        "sd": (integral(lambda height, left, right: height * (right - left) ** 2) / 2) ** 0.5,
        "positive_mean": positive_mean,
        "success_ratio": success,
        "option_value": positive_mean * success,
    }
    found = pay_off(*npvs)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(("npv", "option_value", "success"), [(4, 4, 1), (0, 0, 0), (-4, 0, 0)])
def test_a_triangle_of_no_width(npv, option_value, success):
    found = pay_off(npv, npv, npv)
    assert (found["mean"], found["sd"]) == (npv, 0)
    assert (found["option_value"], found["success_ratio"]) == (option_value, success)


@pytest.mark.parametrize("npvs", list(permutations([-3, 1, 9])))
def test_in_any_order_the_realistic_scenario_is_the_peak(npvs):
    found = pay_off(*npvs)
    assert (found["left_width"], found["right_width"]) == (npvs[1] + 3, 9 - npvs[1])


def test_own_scenarios_run_through_the_model_and_a_wrong_order_is_reported():
    fixed = ["electricity_price", "inflation", "capacity_factor", "localization"]
    project = rumodel.load("wind", {"risk.scenarios.capex": [0.5, 1, 1.5]})
    result = rumodel.risk(project, setup="own", fix=fixed, draws=2)
    # The reference project's NPV, and its changes at half and one and a half times CAPEX.
    npvs = result.fuzzy["capacity"][["pessimistic", "realistic", "optimistic"]] / 1e6
    assert list(npvs) == pytest.approx([34.5457 + 77.7, 34.5457, 34.5457 - 290.6], abs=0.05)
    assert any("not in rising order" in warning for warning in result.warnings)


@pytest.mark.parametrize("capacity_factor", [0.27, 0.35])
def test_each_of_the_three_triangles_lies_on_its_own_load_step(capacity_factor):
    result = rumodel.risk(rumodel.load("wind", {"project.capacity_factor": capacity_factor}), draws=2)
    load = result.base.model["load_coefficient"]
    found = [
        [each.values.number(load, 2020) for each in step.scenarios] for step in result.pay_off.load_steps
    ]
    assert found == [[0] * 3, [0.8] * 3, [1] * 3]


def test_the_managed_case_has_one_triangle_and_gives_table_15():
    managed = rumodel.risk(rumodel.load("wind"), draws=20_000).managed
    assert list(managed.fuzzy) == ["capacity", "premium"]
    assert managed.methods["fuzzy", "capacity"]["option_value"] == pytest.approx(77.93e6, abs=5e3)
    assert managed.methods["monte_carlo", "capacity"]["option_value"] == pytest.approx(71.1e6, abs=1e6)
