"""The closed forms against optimisation, a two-factor lattice and simulation, over seeded random inputs."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.special import log_ndtr, ndtr

from rumodel.options import paradox

SEEDS = range(12)
RANGES = {
    "tariff": (110, 170),
    "premium_markup": (0.2, 1),
    "support_drift": (-0.02, 0.01),
    "subsidy_share": (0, 0.3),
    "subsidy_drift": (-0.01, 0.01),
    "life_years": (15, 30),
    "output_scale": (900, 1300),
    "saturation_mw": (6, 20),
    "output_exponent": (0.3, 0.45),
    "fixed_cost": (0.5e6, 2e6),
    "cost_per_mw": (0.6e6, 1e6),
    "cost_drift": (-0.03, 0),
    "cost_volatility": (0.08, 0.15),
    "discount_rate": (0.09, 0.12),
    "price": (70, 110),
    "price_drift": (-0.01, 0.01),
    "price_volatility": (0.1, 0.2),
    "correlation": (-0.4, 0.4),
    "horizon_years": (5, 25),
}


def drawn(seed):
    """The inputs, with a new plant's revenue and the investor's outlay described as two random processes."""
    random = np.random.default_rng(seed)
    keys = {key: random.uniform(*ends) for key, ends in RANGES.items()}
    keys |= {
        "scheme": ("tariff", "premium", "none")[seed % 3],
        "output_form": ("saturating", "power")[seed % 2],
    }
    x = SimpleNamespace(**keys)
    payment, growth, x.drift, x.volatility = {
        "tariff": (x.tariff, 0, x.support_drift, 0),
        "premium": (
            x.price * (1 + x.premium_markup),
            x.price_drift,
            x.price_drift + x.support_drift,
            x.price_volatility,
        ),
        "none": (x.price, x.price_drift, x.price_drift, x.price_volatility),
    }[x.scheme]
    x.revenue = quad(lambda year: payment * math.exp((growth - x.discount_rate) * year), 0, x.life_years)[0]
    x.outlay, x.outlay_drift = 1 - x.subsidy_share, x.cost_drift - x.subsidy_drift
    return x, paradox(**keys)


def npv(x, size, revenue, outlay):
    saturating = x.saturation_mw * (1 - np.exp(-size / x.saturation_mw))
    output = x.output_scale * (size**x.output_exponent if x.output_form == "power" else saturating)
    return revenue * output - outlay * (x.fixed_cost + x.cost_per_mw * size)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_static_decision_by_search(seed):
    x, result = drawn(seed)
    found = minimize_scalar(
        lambda size: -npv(x, size, x.revenue, x.outlay), bounds=(0, 100), options={"xatol": 1e-9}
    )
    assert result.decisions.loc["static", "size_mw"] == pytest.approx(found.x, abs=1e-5)
    assert result.decisions.loc["static", "value"] == pytest.approx(-found.fun, rel=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_trigger_and_size_by_search_over_both(seed):
    x, result = drawn(seed)
    data = result.to_dict()

    def loss(logs):
        ratio, size = np.exp(logs)
        return -npv(x, size, ratio, 1) / 1e6 * (data["trigger_ratio"] / ratio) ** data["beta"]

    found = minimize(loss, np.log([2e4, 5]), method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-14})
    assert [data["trigger_ratio"], data["trigger_size"]] == pytest.approx(np.exp(found.x), rel=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_value_against_a_lattice_of_revenue_and_cost(seed):
    x, result = drawn(seed)
    steps, step = 200, 0.4
    ratios, sizes = np.geomspace(10, 1e7, 1500), np.append(0, np.geomspace(1e-3, 1e6, 1500))
    gains = npv(x, sizes, ratios[:, None], 1).max(axis=1)
    together, apart = (1 + x.correlation) / 4, (1 - x.correlation) / 4

    def levels(start, drift, volatility, n):
        move = volatility * math.sqrt(step)
        return start * np.exp(drift * n * step + move * np.arange(-n, n + 1, 2)) / math.cosh(move) ** n

    value = np.zeros((steps + 2, steps + 2))
    for n in range(steps, -1, -1):
        revenue, outlay = (
            levels(x.revenue, x.drift, x.volatility, n),
            levels(x.outlay, x.outlay_drift, x.cost_volatility, n),
        )
        later = together * (value[1:, 1:] + value[:-1, :-1]) + apart * (value[1:, :-1] + value[:-1, 1:])
        now = outlay * np.interp(revenue[:, None] / outlay, ratios, gains)
        value = np.maximum(now, math.exp(-x.discount_rate * step) * later)
    # The lattice ends after 80 years and decides only every 0.4 years.
    assert result.decisions.loc["option", "value"] == pytest.approx(value.item(), rel=0.02, abs=500)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_chance_of_building_by_simulation(seed):
    x, result = drawn(seed)
    paths, steps = 20_000, 10
    step = x.horizon_years / steps
    first, second = np.random.default_rng(seed).normal(0, math.sqrt(step), (2, steps, paths))
    revenue = (x.drift - x.volatility**2 / 2) * step + x.volatility * first
    shock = x.correlation * first + math.sqrt(1 - x.correlation**2) * second
    moves = revenue - (x.outlay_drift - x.cost_volatility**2 / 2) * step - x.cost_volatility * shock
    logs = math.log(x.revenue / x.outlay) + np.vstack([np.zeros(paths), moves.cumsum(axis=0)])
    below = np.maximum(math.log(result.to_dict()["trigger_ratio"]) - logs, 0)
    # A Brownian bridge gives the chance of touching the trigger between two dates.
    built = 1 - np.prod(1 - np.exp(-2 * below[1:] * below[:-1] / moves.var()), axis=0)
    error = built.std() / math.sqrt(paths)
    assert result.decisions.loc["option", "chance"] == pytest.approx(built.mean(), abs=4 * error + 1e-6)


@pytest.mark.parametrize("fixed_cost", [1, 1e3, 1e6, 1e11])
@pytest.mark.parametrize("cost_drift", [-0.5, -0.02, 0.05])
@pytest.mark.parametrize("cost_volatility", [0.002, 0.08, 2])
def test_newtons_steps_reach_the_bracketed_root_at_extreme_inputs(fixed_cost, cost_drift, cost_volatility):
    data = paradox(fixed_cost=fixed_cost, cost_drift=cost_drift, cost_volatility=cost_volatility).to_dict()
    hurdle = data["beta"] / (data["beta"] - 1)
    root = brentq(
        lambda size: 0.8e6 * 10 * math.expm1(size / 10) / (fixed_cost + 0.8e6 * size) - hurdle, 0, 1000
    )
    assert data["trigger_size"] == pytest.approx(root, rel=1e-8)


@pytest.mark.parametrize("volatility", [0.001, 0.004, 0.005])
def test_the_chance_survives_an_exponent_that_would_overflow(volatility):
    data = paradox(cost_volatility=volatility, horizon_years=9).to_dict()
    distance, drift = math.log(data["trigger_ratio"] / data["ratio"]), 0.02 + volatility**2 / 2
    spread = volatility * 3
    mirrored = math.exp(2 * drift * distance / volatility**2 + log_ndtr(-(drift * 9 + distance) / spread))
    assert data["option"]["chance"] == pytest.approx(
        ndtr((drift * 9 - distance) / spread) + mirrored, rel=1e-8
    )
    assert mirrored > 1e-6


def test_a_price_that_grows_at_the_discount_rate_is_not_discounted():
    data = paradox(scheme="premium", price_drift=0.06, support_drift=-0.03).to_dict()
    assert data["ratio"] == pytest.approx(2 * 60 * 20)
