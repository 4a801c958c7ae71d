"""The lattice solved for every certification period, scheme and tariff mode."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from rumodel.formula import Evaluation
from rumodel.options.lattice_model.induction import Solution, solve
from rumodel.options.lattice_model.inputs import MODE
from rumodel.options.lattice_model.schemes import SCHEMES, TARIFF_YEAR, Scheme
from rumodel.options.settings import Settings

PERIODS = (1, 2, 3)


class Policy(NamedTuple):
    tariff_mode: str
    period_years: int | None


class Outcome(NamedTuple):
    """One policy: each scheme's solution by its name, and the yearly lines that follow from them."""

    solutions: dict[str, Solution]
    values: Evaluation


def outcome(inputs: Mapping[str, float], policy: Policy) -> Outcome:
    floating = policy.tariff_mode == "floating"
    solutions = {scheme.name: solve(inputs, scheme, policy.period_years, floating) for scheme in SCHEMES}
    found = {}
    for scheme in SCHEMES:
        solution = solutions[scheme.name]
        found[TARIFF_YEAR.name] = solution.tariff_years
        found[scheme.rate.name] = solution.rates
        found[scheme.weighted_rate.name] = solution.weighted_rates
    return Outcome(solutions, Evaluation({**inputs, **found}, range(int(inputs["steps"]) + 1)))


def study(inputs: Mapping[str, float], own_period: int | None = None) -> dict[Policy, Outcome]:
    """Periods of 1, 2 and 3 years, the user's own, and no deadline, in both modes."""
    periods = [*sorted({*PERIODS, own_period or PERIODS[0]}), None]
    policies = [Policy(mode, period) for mode in MODE.words for period in periods]
    return {policy: outcome(inputs, policy) for policy in policies}


def policy_of(settings: Settings) -> Policy:
    return Policy(settings["tariff_mode"], settings["period_years"])


def summary(outcome: Outcome, scheme: Scheme) -> dict[str, float]:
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
