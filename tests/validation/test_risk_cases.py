"""Tables 13 and 14. The pinned figures were derived from the thesis's equations by a separate program."""

import pytest

import rumodel
from rumodel.validation.risk_cases import comparisons

DERIVED_FROM_DRAWS = 400_000
# Mean, sd and eq. 20's option value in million rubles, and the chance of success in percent.
SIMULATED = {
    ("wind", 1): {"capacity": (-299, 236, 6.5, 10.8), "premium": (-232, 231, 19.8, 17.5)},
    ("wind", 4): {"capacity": (71, 36, 71.1, 99.6), "premium": (80, 123, 98.5, 71.9)},
    ("solar", 1): {"capacity": (-538, 441, 17.3, 13.8), "premium": (-327, 383, 42.8, 21.8)},
    ("solar", 4): {"capacity": (159, 18, 158.8, 100), "premium": (202, 177, 211.3, 85.0)},
    ("hydro", 1): {"capacity": (-675, 507, 12.6, 10.4), "premium": (-466, 484, 44.3, 18.4)},
    ("hydro", 4): {"capacity": (145, 50, 144.9, 100), "premium": (209, 233, 231.4, 79.1)},
}
# Option value, mean, sd and success, by Datar-Mathews case: 1 and 4 pair with fuzzy cases 1 and 3.
FUZZY = {
    ("wind", 1): {"capacity": (1.50, -197.33, 228.30, 11.27), "premium": (8.66, -214.57, 265.55, 24.42)},
    ("wind", 4): {"capacity": (77.93, 77.93, 36.87, 100), "premium": (65.31, 61.60, 149.80, 69.22)},
    ("solar", 1): {"capacity": (1.59, -275.48, 358.12, 8.64), "premium": (12.36, -324.35, 405.55, 23.54)},
    ("solar", 4): {"capacity": (171.98, 171.98, 12.28, 100), "premium": (147.76, 161.39, 195.57, 81.79)},
    ("hydro", 1): {"capacity": (1.81, -402.42, 461.38, 8.83), "premium": (15.77, -433.88, 530.63, 23.37)},
    ("hydro", 4): {"capacity": (156.13, 156.13, 50.63, 100), "premium": (151.94, 158.77, 271.06, 75.42)},
}


@pytest.mark.parametrize(
    ("technology", "premium", "npv"),
    [("wind", 3.9425, 64.37), ("solar", 17.8289, 171.14), ("hydro", 6.8491, 135.88)],
)
def test_the_premium_is_matched_at_the_fixed_values(technology, premium, npv):
    base = rumodel.risk(rumodel.load(technology), draws=2).base
    assert base.feed_in_premium == pytest.approx(premium, abs=5e-5)
    assert list(base.indicators.loc["npv"] / 1e6) == pytest.approx([npv, npv], abs=0.005)


@pytest.mark.parametrize(("technology", "case"), SIMULATED)
def test_the_simulation_is_within_sampling_error_and_rounding(technology, case):
    result = rumodel.risk(rumodel.load(technology), case=case)
    both_errors = (1 + result.plan.draws / DERIVED_FROM_DRAWS) ** 0.5
    measures = {
        "mean": (1e-6, 0.5),
        "sd": (1e-6, 0.5),
        "option_value": (1e-6, 0.05),
        "success_ratio": (100, 0.05),
    }
    for scheme, derived in SIMULATED[technology, case].items():
        for (name, (scale, rounding)), expected in zip(measures.items(), derived, strict=True):
            allowed = rounding + 3 * both_errors * scale * result.standard_errors[scheme][name]
            assert scale * result.monte_carlo[scheme][name] == pytest.approx(expected, abs=allowed), (
                scheme,
                name,
            )


@pytest.mark.parametrize(("technology", "case"), FUZZY)
def test_the_fuzzy_pay_off_is_as_derived(technology, case):
    fuzzy = rumodel.risk(rumodel.load(technology), case=case, draws=2).fuzzy
    for scheme, derived in FUZZY[technology, case].items():
        computed = fuzzy[scheme][["option_value", "mean", "sd", "success_ratio"]] * [1e-6, 1e-6, 1e-6, 100]
        assert list(computed) == pytest.approx(derived, abs=0.005)


def test_only_the_misprinted_success_ratios_differ_from_the_tables():
    simulated, fuzzy, _ = comparisons()
    assert [row.verdict for row in simulated.comparisons] == ["agrees"] * 48
    assert "0.4% to 1.4% of CAPEX" in simulated.notes[0]
    assert len(fuzzy.comparisons) == 48
    apart = [(row.published, row.verdict) for row in fuzzy.comparisons if row.verdict != "agrees"]
    assert apart == [(0, "disclosed")] * 6
