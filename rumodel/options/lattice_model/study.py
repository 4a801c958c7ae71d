"""Backward induction on the three-factor lattice, for every certification period, scheme and tariff mode.

A whole year's nodes are solved at once, as an array: the payment's down moves, then the cost's, then the yield's.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.formula import Evaluation
from rumodel.options.inputs import Settings
from rumodel.options.lattice_model.inputs import COST, MODE, YIELD, RandomFactor
from rumodel.options.lattice_model.schemes import SCHEMES, TARIFF_YEAR, PaymentScheme


@dataclass(frozen=True)
class Induction:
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


def solve(
    inputs: Mapping[str, float], scheme: PaymentScheme, period: int | None, floating: bool
) -> Induction:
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
        price_chances, cost_chances, yield_chances = map(_node_chances, moves, chances)
        rates[year] = invests.mean()
        weighted[year] = min(float(price_chances @ (invests @ yield_chances @ cost_chances)), 1.0)
    return Induction(value.item(), np.array(tariff_years, dtype=float), rates, weighted)


def _nodes(
    inputs: Mapping[str, float], factors: tuple[RandomFactor, ...], ups: list[float], moves: tuple[int, ...]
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
    return np.asarray(_binomial_coefficients(moves) * chance_up ** (moves - downs) * (1 - chance_up) ** downs)


@cache
def _binomial_coefficients(moves: int) -> Floats:
    return np.array([math.comb(moves, downs) for downs in range(moves + 1)], dtype=float)


PERIODS = (1, 2, 3)


class Policy(NamedTuple):
    tariff_mode: str
    period_years: int | None


class PolicyOutcome(NamedTuple):
    """One policy: each scheme's solution by its name, and the yearly lines that follow from them."""

    solutions: dict[str, Induction]
    values: Evaluation


def outcome(inputs: Mapping[str, float], policy: Policy) -> PolicyOutcome:
    floating = policy.tariff_mode == "floating"
    solutions = {scheme.name: solve(inputs, scheme, policy.period_years, floating) for scheme in SCHEMES}
    found = {}
    for scheme in SCHEMES:
        solution = solutions[scheme.name]
        found[TARIFF_YEAR.name] = solution.tariff_years
        found[scheme.rate.name] = solution.rates
        found[scheme.weighted_rate.name] = solution.weighted_rates
    return PolicyOutcome(solutions, Evaluation({**inputs, **found}, range(int(inputs["steps"]) + 1)))


def study(inputs: Mapping[str, float], own_period: int | None = None) -> dict[Policy, PolicyOutcome]:
    """Periods of 1, 2 and 3 years, the user's own, and no deadline, in both modes."""
    periods = [*sorted({*PERIODS, own_period or PERIODS[0]}), None]
    policies = [Policy(mode, period) for mode in MODE.words for period in periods]
    return {policy: outcome(inputs, policy) for policy in policies}


def policy_of(settings: Settings) -> Policy:
    return Policy(settings["tariff_mode"], settings["period_years"])


def summary(outcome: PolicyOutcome, scheme: PaymentScheme) -> dict[str, float]:
    """Year 0's values, and means over the later years. A mean is NaN if any of its years is undefined."""
    values = outcome.values
    return {
        "npv": values.number(scheme.npv),
        "option_value": outcome.solutions[scheme.name].option_value,
        "first_year_rate": values.number(scheme.rate, 1),
        "mean_rate": float(values[scheme.rate][1:].mean()),
        "mean_weighted_rate": float(values[scheme.weighted_rate][1:].mean()),
        "mean_cost_performance": float(values[scheme.performance][1:].mean()),
    }
