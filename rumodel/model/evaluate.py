"""From a project to the values of the model's inputs, with the two that may be left out settled."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from rumodel.core.fields import value_in
from rumodel.formula import Evaluation, Input, Value
from rumodel.model import capacity_price, constants, given, operations, rules, timing
from rumodel.model.scheme import CAPACITY, PREMIUM
from rumodel.model.stages import model
from rumodel.project.project import Project

# Inputs that take a rule's value when they are left out.
DEFAULT_RULES = {
    given.capacity_factor.usual: rules.normative_capacity_factor.name,
    given.opex: rules.opex_norm.name,
    given.profit_tax.usual: "statutory_profit_tax",
    given.property_tax.usual: "statutory_property_tax",
    given.debt_tenor: rules.contract_years.name,
}
SCHEDULES = (given.capacity_factor, given.profit_tax, given.property_tax)

_MOST_STEPS = 60


def evaluate(project: Project) -> Evaluation:
    return settled(Evaluation(input_values(project), project.years))


def setting(project: Project, line: Input) -> float | dict[int, float] | None:
    """What the project file says for an input; None if it is left out."""
    section, _, key = line.key.partition(".")
    return getattr(getattr(project.settings, section), key, None)


def input_values(project: Project, years: range | None = None) -> dict[str, ArrayLike]:
    """Every input by name, NaN where blank. Projects evaluated together share `years`, which covers them all."""
    years = years or project.years
    start = project.first_investment_year
    shares = dict(enumerate(project.settings.project.capex_schedule, start))
    values: dict[Input, ArrayLike] = {
        **constants.VALUES,
        timing.year: np.array(years, dtype=float),
        given.first_investment_year: start,
        given.capex_share: _row(years, shares.get),
    }
    for schedule in SCHEDULES:
        values[schedule.usual], values[schedule.by_year] = _schedule(project, schedule.usual, years)
    for line in model().inputs:
        if line not in values:
            values[line] = _value(project, line, years)
    return {line.name: value for line, value in values.items()}


def _value(project: Project, line: Input, years: range) -> ArrayLike:
    section, _, key = line.key.partition(".")
    if section == "market":
        path = project.market.paths.get(key)
        return _row(years, path.values.get if path else lambda year: None)
    value = project.rule(key) if section == "rules" else setting(project, line)
    if value is None and line in DEFAULT_RULES:
        value = project.rule(DEFAULT_RULES[line])
    assert not isinstance(value, Mapping)
    return math.nan if value is None else float(value)


def _row(years: range, value_of: Callable[[int], float | None]) -> ArrayLike:
    return np.array([value_of(year) for year in years], dtype=float)


def _schedule(project: Project, usual: Input, years: range) -> tuple[float, ArrayLike]:
    """The value of the last year as the usual one, and the years that differ from it."""
    table = setting(project, usual)
    commissioning = project.settings.project.commissioning_year
    # Only the profit tax matters before commissioning, for the interest on a loan.
    first = project.first_investment_year if usual is given.profit_tax.usual else commissioning
    span = range(first, project.years.stop)
    if table is None:
        in_force = {year: project.rule(DEFAULT_RULES[usual], year) for year in span}
    else:
        earliest = min(table) if isinstance(table, dict) else first
        in_force = {year: value_in(table, max(year, earliest)) for year in span}
    last = in_force[span[-1]]
    assert last is not None
    return last, _row(years, {year: value for year, value in in_force.items() if value != last}.get)


def settled(values: Evaluation) -> Evaluation:
    """Fill in the average bid and the premium where they are blank, in one scenario or many."""
    average_bid = values[given.average_bid]
    if np.isnan(average_bid).any():
        own_bid = np.where(np.isnan(average_bid), values[capacity_price.bid], average_bid)
        values = values.changed({given.average_bid.name: own_bid})
    premium = values[given.feed_in_premium]
    if np.isnan(premium).any():
        matched = np.where(np.isnan(premium), matching_premium(values), premium)
        values = values.changed({given.feed_in_premium.name: matched})
    return values


def matching_premium(values: Evaluation) -> Value:
    """The premium that makes both NPVs equal; zero where nothing is generated.

    NPV is linear in the premium, so one secant step finds it, unless losses are carried forward.
    """
    target, close_enough = values[CAPACITY["npv"]], 1e-13 * values[operations.total_capex]

    def gap(premium: Value) -> Value:
        return values.changed({given.feed_in_premium.name: premium})[PREMIUM["npv"]] - target

    earlier: Value = 1.0
    premium: Value = 0.0
    earlier_gap, premium_gap = gap(earlier), gap(premium)
    for _ in range(_MOST_STEPS):
        is_open = (np.abs(premium_gap) > close_enough) & (premium_gap != earlier_gap)
        if not is_open.any():
            break
        with np.errstate(all="ignore"):
            step = np.where(is_open, premium_gap * (premium - earlier) / (premium_gap - earlier_gap), 0)
        earlier, earlier_gap, premium = premium, premium_gap, premium - step
        premium_gap = gap(premium)
    return np.maximum(premium, 0)
