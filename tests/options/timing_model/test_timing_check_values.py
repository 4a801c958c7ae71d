"""Figures worked out from the paper's equations apart from this code, to one unit of their last digit."""

import math

import pytest

from rumodel.options import timing


@pytest.fixture(scope="module")
def base():
    return timing()


def quick(**keys):
    """For closed forms, where the lattice does not matter."""
    return timing(steps=2, **keys)


def million(value):
    return pytest.approx(value * 1e6, abs=1e3)


def test_npv_of_each_scheme(base):
    npv = base.schemes["npv"]
    assert (npv["tariff"], npv["premium"], npv["rate_of_return"]) == (
        million(16.393),
        million(16.519),
        million(16.320),
    )


def test_beta_the_published_point_and_the_matching_premium(base):
    assert base.to_dict()["beta"] == pytest.approx(1.66667, abs=1e-5)
    assert base.published_point["trigger_price"] == pytest.approx(9.090, abs=1e-3)
    assert base.published_point["size_mw"] == pytest.approx(205.59, abs=0.01)
    assert base.published_point["label"] == "as published, not an optimum"
    assert base.matching.loc["premium", "matching"] == pytest.approx(50.167, abs=1e-3)


def test_best_sizes(base):
    assert base.schemes.loc["tariff", "best_size_mw"] == pytest.approx(5071.5, abs=0.1)
    assert base.schemes.loc["rate_of_return", "best_size_mw"] == pytest.approx(4956.0, abs=0.1)
    assert quick(allowed_return=0.063).schemes.loc["rate_of_return", "best_size_mw"] == pytest.approx(
        10, abs=1e-3
    )


@pytest.mark.parametrize(
    ("factor", "change", "scheme", "expected"),
    [
        ("output", 0.5, "tariff", 32.239),
        ("output", 0.5, "rate_of_return", 16.320),
        ("cost", -0.5, "rate_of_return", 8.160),
        ("cost", 0.5, "rate_of_return", 8.670),
        ("discount_rate", -0.5, "rate_of_return", 47.940),
        ("discount_rate", -0.5, "rate_of_return_indexed", 32.640),
        ("price", -0.5, "rate_of_return", 16.320),
        ("price", 0.5, "tariff", 16.393),
    ],
)
def test_sensitivity(base, factor, change, scheme, expected):
    assert base.sensitivity.loc[(factor, change), scheme] == million(expected)


def test_premium_trigger_at_a_fixed_size():
    premium = quick(capacity_mw=200, price=5).schemes.loc["premium"]
    assert premium["trigger_price"] == pytest.approx(8.752, abs=1e-3)
    assert premium["option_value"] == million(12.912)
    assert premium["decision"] == "wait"


def test_the_published_trigger_is_worse_than_building_now_or_waiting_longer():
    result = quick(price=5)
    assert result.published_point["value"] == pytest.approx(12.91e6, abs=1e4)
    assert result.schemes.loc["premium", "best_size_npv"] == pytest.approx(16.03e6, abs=1e4)
    # Waiting from 5 for 30 is waiting from 5 for 10, and then from 10 for 30.
    from_ten = quick(price=10).against_price.loc[30, "premium_waiting_value"]
    assert from_ten * (5 / 10) ** (5 / 3) == pytest.approx(45.29e6, abs=1e4)


def test_capped_premium_on_the_lattice():
    premium = timing(price=9, site_cap_mw=1000).schemes.loc["premium"]
    assert premium["free_size_option_value"] == million(62.854)
    assert premium["free_size_decision"] == "wait"


def test_certificates_on_the_lattice(base):
    assert base.schemes.loc["certificates", "option_value"] == million(6.125)
    assert base.against_price.loc[30, "certificates_value"] == million(6.125)


def test_an_unbounded_value_and_a_missing_trigger_are_told_in_words(base):
    premium = base.to_dict()["schemes"]["premium"]
    assert (premium["trigger_price"], premium["decision"]) == (None, "build_now")
    assert (premium["free_size_option_value"], premium["free_size_decision"]) == (None, "unbounded")
    assert "unbounded" in base.answer[-1]
    assert base.tables[0].shown()[2][2] == "any price"


def test_a_return_not_above_the_discount_rate_means_not_building():
    regulated = quick(allowed_return=0.06).schemes.loc["rate_of_return"]
    assert (regulated["best_size_mw"], regulated["option_value"]) == (0, 0)
    assert regulated["decision"] == regulated["free_size_decision"] == "do_not_build"


def test_a_size_beyond_floating_point_asks_for_a_cap():
    result = quick(output_exponent=0.9999)
    assert math.isnan(result.schemes.loc["tariff", "best_size_mw"])
    assert any(warning.code == "size_not_shown" for warning in result.warnings)
    assert quick(output_exponent=0.9999, site_cap_mw=50).schemes.loc["tariff", "best_size_mw"] == 50


def test_sensitivity_leaves_out_only_the_schemes_that_lose_their_value():
    halved = quick(price_drift=0.04).sensitivity.loc["discount_rate", -0.5]
    assert halved.isna().to_dict() == {
        "rate_of_return": False,
        "tariff": False,
        "premium": True,
        "certificates": True,
        "rate_of_return_indexed": False,
    }


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"site_cap_mw": 5}, "size_above_cap"),
        ({"price": 200}, "matching_negative"),
        ({}, "coarse_lattice"),
        ({"currency": "RUB", "price": 2000}, "left_in_euros"),
        ({"rub_per_eur": 70}, "no_effect"),
    ],
)
def test_warnings(base, keys, code):
    assert code in [warning.code for warning in quick(**keys).warnings]
    assert not base.warnings
