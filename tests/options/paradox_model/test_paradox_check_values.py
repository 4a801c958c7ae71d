"""Figures worked out from the equations apart from this code, to one unit of their last digit."""

import pytest

from rumodel.core.errors import InputError
from rumodel.options import paradox

# case, settings, trigger ratio, size at the trigger, value in millions, expected capacity
ROWS = [
    ("as_given", {}, 2107.68, 9.6873, 1.5923, 0.4936),
    ("lower_tariff", {"tariff": 120}, 2107.68, 9.6873, 1.2502, 0.1169),
    ("no_support", {"scheme": "none"}, 3398.42, 14.4645, 0.7341, 0),
    ("premium_and_subsidy", {"scheme": "premium", "subsidy_share": 0.3}, 3398.42, 14.4645, 3.9276, 2.0132),
    ("falling_support", {"support_drift": -0.02}, 1597.85, 6.9180, 1.0725, 4.9542),
    ("fast_falling_support", {"support_drift": -0.04}, 1426.85, 5.7861, 1.0372, 6.3795),
    ("calm_cost", {"cost_volatility": 0.04}, 1886.13, 8.5767, 1.3540, 0.1598),
    ("faster_progress", {"cost_drift": -0.04}, 2738.85, 12.3068, 2.2253, 0.0085),
    (None, {"output_form": "power", "output_exponent": 0.6}, 3460.51, 10.8518, 0.3937, 0),
]


def test_base_case():
    data = paradox().to_dict()
    assert data["beta"] == pytest.approx(3.02218, abs=1e-5)
    assert data["ratio"] == pytest.approx(1514.08, abs=0.01)
    assert data["static"]["size_mw"] == pytest.approx(6.3795, abs=1e-4)
    assert data["static"]["value"] == pytest.approx(1.0372e6, abs=100)
    assert (data["static"]["decision"], data["option"]["decision"]) == ("build_now", "wait")


@pytest.mark.parametrize(("case", "keys", "trigger", "size", "value", "capacity"), ROWS)
def test_changes_from_the_base(case, keys, trigger, size, value, capacity):
    rows = [paradox(**keys).cases.loc["as_given"]] + ([paradox().cases.loc[case]] if case else [])
    for row in rows:
        assert row["trigger_ratio"] == pytest.approx(trigger, abs=0.01)
        assert row["trigger_size"] == pytest.approx(size, abs=1e-4)
        assert row["option_value"] == pytest.approx(value * 1e6, abs=100)
        assert row["expected_capacity"] == pytest.approx(capacity, abs=1e-4)


def test_all_four_paradoxes_appear_and_three_reverse():
    result = paradox()
    assert result.to_dict()["paradoxes_shown"] == [1, 2, 3, 4]
    assert result.paradoxes["holds"].all()
    reversals = result.paradoxes.query("reversal")[["before", "after"]].to_numpy().ravel()
    assert reversals == pytest.approx([9.444, 6.549, 6.380, 4.954, 9.444, 12.293], abs=1e-3)


def test_a_paradox_that_does_not_appear_is_not_claimed():
    result = paradox(horizon_years=50)
    assert not result.paradoxes.loc[["falling_support", "faster_progress"], "holds"].any()
    assert not {2, 4} & set(result.to_dict()["paradoxes_shown"])


def test_capacity_against_the_horizon():
    curves = paradox().against_horizon
    assert curves.loc[3].tolist() == pytest.approx([0.4936, 4.9542, 0.0085], abs=1e-4)
    assert curves.loc[50].tolist() == pytest.approx([9.444, 6.549, 12.293], abs=1e-3)


def test_a_subsidy_alone_keeps_the_size_of_no_support():
    subsidised = paradox(scheme="subsidy", subsidy_share=0.3)
    assert subsidised.decisions.loc["option", "size_mw"] == pytest.approx(14.4645, abs=1e-4)
    assert subsidised.decisions.loc["option", "value"] > 0.7342e6
    assert paradox(scheme="subsidy").to_dict()["warning_codes"] == ["no_support"]


def test_no_finite_optimum_is_told_in_words():
    result = paradox(output_form="power", output_exponent=0.9)
    option = result.to_dict()["option"]
    assert (option["decision"], option["value"], option["size_mw"]) == ("unbounded", None, None)
    assert "no finite optimum" in result.answer[1]


def test_a_key_that_the_scheme_ignores_is_pointed_out():
    assert [(each.code, each.key) for each in paradox(price=90).warnings] == [("no_effect", "price")]
    assert not paradox(price=90, scheme="premium").warnings


def test_any_input_can_be_swept():
    result = paradox()
    swept = result.sweep("support_drift", [-0.04, "-2%", 0, 0.07])
    assert swept["expected_capacity"].iloc[:3].tolist() == pytest.approx([6.3795, 4.9542, 0.4936], abs=1e-4)
    assert swept["decision"].iloc[:3].tolist() == ["build_now", "wait", "wait"]
    assert swept.loc[0.07, ["option_value", "decision"]].isna().all()  # support outgrows the discount rate
    for key, value in result.settings.values.items():
        if isinstance(value, int | float):
            assert result.sweep(key, [value])["option_value"].item() == pytest.approx(1.5923e6, abs=100)
            assert result.sweep(key).index.is_unique


def test_the_settings_choose_the_sweep():
    swept = paradox(sweep="cost_volatility", sweep_from="4%", sweep_to=0.16).sweep()
    assert swept.loc[[0.04, 0.08], "expected_capacity"].tolist() == pytest.approx([0.1598, 0.4936], abs=1e-4)


@pytest.mark.parametrize(
    ("key", "points", "words"),
    [
        ("tarif", [1], "Did you mean 'tariff'"),
        ("tariff", [-1], "tariff: must be"),
        ("tariff", [], "1 to 100,000"),
    ],
)
def test_a_bad_sweep_is_refused(key, points, words):
    with pytest.raises(InputError, match=words):
        paradox().sweep(key, points)
