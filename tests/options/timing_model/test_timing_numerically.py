"""Each closed form against a numerical method written here, over seeded random inputs."""

import math
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from rumodel.options import timing

SEEDS = range(12)
SCHEMES = ("tariff", "premium", "certificates", "rate_of_return")
RANGES = {
    "capacity_mw": (2, 60),
    "cost_per_mw": (1.2e6, 2.2e6),
    "cost_overrun": (0, 0.2),
    "output_scale": (2200, 3200),
    "output_exponent": (0.7, 0.9),
    "discount_rate": (0.06, 0.1),
    "price": (10, 50),
    "price_drift": (-0.02, 0.02),
    "volatility": (0.2, 0.4),
    "tariff": (60, 120),
    "premium": (5, 40),
    "allowed_return": (0.08, 0.18),
    "target_yield": (1500, 2400),
    "certificate_price": (5, 40),
    "certificate_drift": (-0.03, 0.02),
    "certificate_volatility": (0.05, 0.3),
    "correlation": (-0.8, 0.8),
}


def drawn(seed, **fixed):
    random = np.random.default_rng(seed)
    keys = {key: random.uniform(*ends) for key, ends in RANGES.items()} | {"steps": 2} | fixed
    return SimpleNamespace(**keys), timing(**keys)


@cache
def for_ever(rate):
    return quad(lambda year: math.exp(-rate * year), 0, math.inf)[0]


def npv(given, scheme, size, **changes):
    """Expected yearly income, discounted by numerical integration."""
    x = SimpleNamespace(**vars(given) | changes)
    output, rate = x.output_scale * size**x.output_exponent, x.discount_rate
    sales = output * x.price * for_ever(rate - x.price_drift)
    income = {
        "tariff": output * x.tariff * for_ever(rate),
        "premium": sales + output * x.premium * for_ever(rate),
        "certificates": sales + output * x.certificate_price * for_ever(rate - x.certificate_drift),
        "rate_of_return": x.cost_per_mw
        * x.allowed_return
        * min(size, output / x.target_yield)
        * for_ever(rate),
    }
    return income[scheme] - x.cost_per_mw * (1 + x.cost_overrun) * size


def best(given, scheme, cap=1e8, **changes):
    """The best size and its NPV, by search."""
    found = minimize_scalar(
        lambda log_size: -npv(given, scheme, math.exp(log_size), **changes),
        bounds=(-25, math.log(cap)),
        options={"xatol": 1e-10},
    )
    return math.exp(found.x), -found.fun


def beta(given):
    variance = given.volatility**2
    return np.roots([variance / 2, given.price_drift - variance / 2, -given.discount_rate]).max()


@pytest.mark.parametrize("seed", SEEDS)
def test_npv_and_best_size(seed):
    cap = [1e8, 30][seed % 2]
    given, result = drawn(seed, site_cap_mw=cap if seed % 2 else None)
    for scheme in SCHEMES:
        row, (size, value) = result.schemes.loc[scheme], best(given, scheme, cap)
        assert row["npv"] == pytest.approx(npv(given, scheme, given.capacity_mw), rel=1e-7)
        assert row["best_size_mw"] == pytest.approx(size, rel=1e-5, abs=1e-9)
        assert row["best_size_npv"] == pytest.approx(value, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_matching_support_gives_the_tariffs_npv(seed):
    given, result = drawn(seed)
    size = given.capacity_mw
    target = npv(given, "tariff", size)
    for key, scheme in zip(result.matching.index, ("rate_of_return", "premium", "certificates"), strict=True):
        level = brentq(lambda x, k=key, s=scheme: npv(given, s, size, **{k: x}) - target, -1e3, 1e3)
        assert result.matching.loc[key, "matching"] == pytest.approx(level, rel=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_premium_trigger_is_the_best_price_to_wait_for(seed):
    given, result = drawn(seed)
    exponent = beta(given)
    found = minimize_scalar(
        lambda price: -npv(given, "premium", given.capacity_mw, price=price) / price**exponent,
        bounds=(1, 2000),
        options={"xatol": 1e-9},
    )
    assert result.schemes.loc["premium", "trigger_price"] == pytest.approx(found.x, rel=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_premium_option_against_a_long_cox_ross_rubinstein_tree(seed):
    given, result = drawn(seed)
    steps, step = 7500, 0.02
    up = math.exp(given.volatility * math.sqrt(step))
    chance = (math.exp(given.price_drift * step) - 1 / up) / (up - 1 / up)
    payoffs = npv(
        given, "premium", given.capacity_mw, price=given.price * up ** np.arange(-steps, steps + 1.0)
    )
    value = np.maximum(payoffs[::2], 0)
    for n in range(1, steps + 1):
        waiting = math.exp(-given.discount_rate * step) * (chance * value[1:] + (1 - chance) * value[:-1])
        value = np.maximum(payoffs[n:-n:2], waiting)
    assert result.schemes.loc["premium", "option_value"] == pytest.approx(value.item(), rel=5e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_published_point_is_the_worst_trigger(seed):
    given, result = drawn(seed, output_exponent=0.85, premium=60)
    exponent = beta(given)
    worst = minimize_scalar(
        lambda price: math.log(best(given, "premium", price=price)[1]) - exponent * math.log(price),
        bounds=(1, 200),
        options={"xatol": 1e-7},
    ).x
    assert result.published_point["trigger_price"] == pytest.approx(worst, rel=1e-4)
    assert result.published_point["size_mw"] == pytest.approx(
        best(given, "premium", price=worst)[0], rel=1e-3
    )


def by_recursion(given, scheme, payoff):
    """The two-price lattice, one node at a time."""
    step = given.horizon_years / given.steps

    def level(start, drift, volatility, n, ups):
        return start * math.exp(
            (drift - volatility**2 / 2) * n * step + volatility * math.sqrt(step) * (2 * ups - n)
        )

    @cache
    def value(n, i, j):
        if n > given.steps:
            return 0
        price = level(given.price, given.price_drift, given.volatility, n, i)
        certificate = level(
            given.certificate_price, given.certificate_drift, given.certificate_volatility, n, j
        )
        later = sum(
            (1 + (given.correlation if a == b else -given.correlation)) / 4 * value(n + 1, i + a, j + b)
            for a in (0, 1)
            for b in (0, 1)
        )
        now = payoff(given, scheme, price=price, certificate_price=certificate)
        return max(now, math.exp(-given.discount_rate * step) * later)

    return value(0, 0, 0)


def at_given_size(given, scheme, **prices):
    return npv(given, scheme, given.capacity_mw, **prices)


def within_the_cap(given, scheme, **prices):
    return best(given, scheme, given.site_cap_mw, **prices)[1]


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_the_lattice_against_plain_recursion(seed):
    given, result = drawn(seed, steps=5, horizon_years=10, site_cap_mw=80, output_exponent=0.88)
    schemes = result.schemes
    assert schemes.loc["certificates", "option_value"] == pytest.approx(
        by_recursion(given, "certificates", at_given_size)
    )
    for scheme in ("premium", "certificates"):
        expected = by_recursion(given, scheme, within_the_cap)
        assert schemes.loc[scheme, "free_size_option_value"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_the_certificate_trigger_divides_waiting_from_building(seed):
    given, result = drawn(seed, steps=8, horizon_years=10)
    trigger = result.schemes.loc["certificates", "trigger_price"]
    for multiple, waits in ((0.999, True), (1.001, False)):
        given.price = trigger * multiple
        assert (
            by_recursion(given, "certificates", at_given_size) > at_given_size(given, "certificates")
        ) == waits


@pytest.mark.parametrize(
    ("scheme", "keys", "decision"),
    [
        ("premium", {"volatility": 0.05, "premium": 1}, "build_now"),
        ("premium", {"volatility": 0.2, "premium": 1}, "unbounded"),
        ("certificates", {"volatility": 0.05, "certificate_volatility": 0.1, "correlation": 1}, "build_now"),
        (
            "certificates",
            {"volatility": 0.05, "certificate_volatility": 0.25, "certificate_price": 90},
            "unbounded",
        ),
    ],
)
def test_a_free_size_is_built_now_only_where_the_lattice_would_not_wait(scheme, keys, decision):
    keys = keys | {"output_exponent": 0.7, "steps": 7, "horizon_years": 14}
    given, result = drawn(0, **keys, discount_rate=0.06, price_drift=0, certificate_drift=0)
    given.site_cap_mw = 1e8
    waits = by_recursion(given, scheme, within_the_cap) > within_the_cap(given, scheme)
    assert result.schemes.loc[scheme, "free_size_decision"] == decision
    assert waits == (decision == "unbounded")
