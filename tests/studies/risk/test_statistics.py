import numpy as np
import pytest

from rumodel.studies.risk.statistics import MEASURES, summarise


def test_the_figures_of_ten_draws_worked_by_hand():
    found = summarise(np.array([-40.0, -20, -10, -10, 0, 0, 10, 10, 20, 80]))
    assert {name: estimate.value for name, estimate in found.items()} == pytest.approx(
        {
            "option_value": 12,
            "mean": 4,
            "sd": ((9200 - 10 * 4**2) / 9) ** 0.5,
            "success_ratio": 0.4,
            "weighted_option_value": 0.6 * 30,
            "weighted_success_ratio": 120 / 200,
            "p10": -22,
            "p50": 0,
            "p90": 26,
            "expected_shortfall": -40,
        }
    )


def test_each_standard_error_is_the_spread_between_repeated_runs():
    generator = np.random.default_rng(5)
    runs = [summarise(generator.gamma(3, 50, 2000) - 170) for _ in range(600)]
    for name in MEASURES:
        values, errors = zip(*(run[name] for run in runs), strict=True)
        assert np.mean(errors) == pytest.approx(np.std(values), rel=0.1), name


@pytest.mark.parametrize(("npv", "option_value", "success"), [(0.1, 0.1, 1), (0, 0, 0), (-3, 0, 0)])
def test_equal_draws_have_no_spread_and_no_error(npv, option_value, success):
    found = summarise(np.full(30, float(npv)))
    assert found["sd"].value == 0
    assert found["option_value"].value == found["weighted_option_value"].value == pytest.approx(option_value)
    assert found["success_ratio"].value == found["weighted_success_ratio"].value == success
    assert [estimate.error for estimate in found.values()] == [0] * len(MEASURES)
