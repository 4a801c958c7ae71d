"""Backward induction on the three-factor lattice, a whole year's nodes at a time.

A year's nodes form an array: the payment's down moves, then the cost's, then the yield's.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from rumodel.formula import Evaluation
from rumodel.options.lattice_model.inputs import COST, YIELD, Factor
from rumodel.options.lattice_model.schemes import Scheme

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Solution:
    """`option_value` is the first certificate's. The arrays run over the years from 0."""

    option_value: float
    tariff_years: Floats
    rates: Floats
    weighted_rates: Floats


def tariff_year(year: int, period: int | None, floating: bool) -> int:
    """The year whose tariff a plant built in `year` earns."""
    if floating:
        return year
    return period * ((year - 1) // period) if period and year else 0


def solve(inputs: Mapping[str, float], scheme: Scheme, period: int | None, floating: bool) -> Solution:
    today = Evaluation(inputs)
    factors = (scheme.price, COST, YIELD)
    ups = [today.number(factor.up) for factor in factors]
    chances = [today.number(factor.chance_up) for factor in factors]
    last = int(inputs["steps"])
    tariff_years = [tariff_year(year, period, floating) for year in range(last + 1)]
    rates, weighted = np.empty(last + 1), np.empty(last + 1)
    value = np.zeros(())
    for year in range(last, -1, -1):
        moves = (tariff_years[year], year, year)
        npv = today.changed(_nodes(inputs, factors, ups, moves))[scheme.npv]
        deadline = year == last or (period is not None and year > 0 and year % period == 0)
        waiting = 0.0 if deadline else _expected(value, chances, floating) / (1 + inputs["discount_rate"])
        invests = npv > waiting
        value = np.maximum(npv, waiting)
        price_odds, cost_odds, yield_odds = map(_node_chances, moves, chances)
        rates[year] = invests.mean()
        weighted[year] = min(float(price_odds @ (invests @ yield_odds @ cost_odds)), 1.0)
    return Solution(value.item(), np.array(tariff_years, dtype=float), rates, weighted)


def _nodes(
    inputs: Mapping[str, float], factors: tuple[Factor, ...], ups: list[float], moves: tuple[int, ...]
) -> dict[str, Floats]:
    levels = [
        inputs[factor.start.name] * up ** np.arange(count, -count - 1, -2.0)
        for factor, up, count in zip(factors, ups, moves, strict=True)
    ]
    return {factor.start.name: axis for factor, axis in zip(factors, np.ix_(*levels), strict=True)}


def _expected(value: Floats, chances: list[float], floating: bool) -> Floats:
    """The factors are independent, so averaging along each axis in turn covers all four or eight branches."""
    price_up, cost_up, yield_up = chances
    if floating:
        value = price_up * value[:-1] + (1 - price_up) * value[1:]
    value = cost_up * value[:, :-1] + (1 - cost_up) * value[:, 1:]
    return yield_up * value[:, :, :-1] + (1 - yield_up) * value[:, :, 1:]


def _node_chances(moves: int, chance_up: float) -> Floats:
    downs = np.arange(moves + 1)
    return np.asarray(_paths(moves) * chance_up ** (moves - downs) * (1 - chance_up) ** downs)


@cache
def _paths(moves: int) -> Floats:
    return np.array([math.comb(moves, downs) for downs in range(moves + 1)], dtype=float)
