"""The vectorised lattice against one that visits every node and branch, over seeded random inputs."""

import math
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom

from rumodel.options import lattice

STEPS = 5
STARTS = {"tariff": "tariff", "cost": "cost_per_kw", "yield": "yield_kwh_per_kw", "market": "market_price"}
RANGES = {
    "capacity_mw": (1, 50),
    "discount_rate": (0.01, 0.12),
    "premium": (0.5, 5),
    "tariff": (15, 30),
    "cost_per_kw": (1e5, 2.5e5),
    "yield_kwh_per_kw": (900, 1300),
    "market_price": (8, 20),
    **{f"{factor}_volatility": (0.08, 0.35) for factor in STARTS},
    **{f"{factor}_drift": (-0.07, 0.05) for factor in STARTS},
}


def node_by_node(keys, scheme, period, floating):
    """The first certificate's value, and each year's plain and weighted rate."""
    factors = ("tariff" if scheme == "fit" else "market", "cost", "yield")
    ups = [math.exp(keys[f"{factor}_volatility"]) for factor in factors]
    downs = [
        (up - math.exp(keys[f"{name}_drift"])) / (up - 1 / up) for name, up in zip(factors, ups, strict=True)
    ]

    def moves(year):
        certified = max([0, *range(0, year, period or STEPS)])
        return year if floating else certified, year, year

    def build(year, node):
        price, cost, output = (
            keys[STARTS[name]] * up ** (count - 2 * fallen)
            for name, up, count, fallen in zip(factors, ups, moves(year), node, strict=True)
        )
        income = (price + (keys["premium"] if scheme == "fip" else 0)) * output
        earned = sum(income / (1 + keys["discount_rate"]) ** age for age in range(1, keys["life_years"] + 1))
        return 1000 * keys["capacity_mw"] * (earned - cost)

    @cache
    def wait(year, node):
        if year == STEPS or (period and year and year % period == 0):
            return 0
        expected = 0
        for branch in product((0, 1) if floating else (0,), (0, 1), (0, 1)):
            chances = [down if fell else 1 - down for fell, down in zip(branch, downs, strict=True)]
            later = tuple(np.add(node, branch).tolist())
            expected += math.prod(chances[0 if floating else 1 :]) * max(
                build(year + 1, later), wait(year + 1, later)
            )
        return expected / (1 + keys["discount_rate"])

    rates, weighted = [], []
    for year in range(STEPS + 1):
        nodes = list(product(*(range(count + 1) for count in moves(year))))
        invests = np.array([build(year, node) > wait(year, node) for node in nodes])
        rates.append(invests.mean())
        weighted.append(binom.pmf(nodes, moves(year), downs).prod(axis=1) @ invests)
    return max(build(0, (0, 0, 0)), wait(0, (0, 0, 0))), rates, weighted


@pytest.mark.parametrize("seed", range(5))
def test_every_case_of_the_study(seed):
    random = np.random.default_rng(seed)
    keys = {key: random.uniform(*ends) for key, ends in RANGES.items()} | {
        "life_years": 15 + seed,
        "steps": STEPS,
    }
    if seed == 0:
        keys["discount_rate"] = 0
    result = lattice(**keys)
    cases, yearly = result.cases, result.yearly
    assert len(cases) == 16
    for mode, period, scheme in cases.index:
        value, rates, weighted = node_by_node(
            keys, scheme, None if period == "none" else int(period), mode == "floating"
        )
        assert cases.loc[(mode, period, scheme), "option_value"] == pytest.approx(value, rel=1e-10)
        assert yearly.loc[mode, period, scheme]["rate"].tolist() == pytest.approx(rates)
        assert yearly.loc[mode, period, scheme]["weighted_rate"].tolist() == pytest.approx(weighted)


def test_the_burden_is_the_gap_between_the_lattices_expected_prices():
    result = lattice(tariff_mode="floating")

    def expected(factor, start, year):
        up, down, chance = result.factors.loc[factor]
        rises = np.arange(year + 1)
        return binom.pmf(rises, year, chance) @ (start * up**rises * down ** (year - rises))

    gaps = [expected("tariff", 25.38, year) - expected("market", 14.1, year) for year in range(21)]
    assert result.yearly.loc["floating", "1", "fit"]["burden"].tolist() == pytest.approx(gaps)
