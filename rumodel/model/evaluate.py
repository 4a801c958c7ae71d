"""From a project to the values of the model's inputs, with those that are derived when left out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import value_in
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Input, Line, Model, Value
from rumodel.market.paths import market_inputs
from rumodel.model import capacity_price, constants, inputs, operations, paid_price, single_rate
from rumodel.model.editions import RULES_OF_2013, SINGLE_RATE, Edition
from rumodel.model.inputs import SCHEDULES, Schedule
from rumodel.model.scheme import CAPACITY, PREMIUM, SCHEMES, Scheme
from rumodel.model.stages import adjusting, model
from rumodel.project.file import DECLARATIONS
from rumodel.project.project import Project
from rumodel.project.seasons import USUAL_SEASONS
from rumodel.project.sections.adjustments import by_line
from rumodel.project.sections.repayments import by_quarter

# Inputs that take a rule's value when they are left out.
DEFAULT_RULES = {
    line: DECLARATIONS[key].default_rule
    for key, line in inputs.INPUT.items()
    if DECLARATIONS[key].default_rule
}
AT_REST: dict[Line, float] = dict.fromkeys(inputs.multipliers.values(), 1.0) | {
    line: value
    for shock in SCHEDULES
    if shock.usual.section == "shocks"
    for line, value in zip(shock, (0.0, math.nan), strict=True)
}
# Left out, each of these inputs takes the value that a line has with no multiplier or shock.
FROM_THE_UNSTRESSED = {inputs.average_bid: capacity_price.bid, inputs.price_factor: paid_price.implied_factor}
# Worked out for the base case if they are left out. Scenarios, the spider and draws keep them.
DERIVED_INPUTS = (*FROM_THE_UNSTRESSED, inputs.feed_in_premium)
_MOST_STEPS = 60


def edition_of(project: Project) -> Edition:
    """The rules that apply, with the project's adjustments."""
    edition = SINGLE_RATE if project.settings.contract else RULES_OF_2013
    if not project.settings.adjustments:
        return edition
    tables, lines = dict(by_line(project.settings.adjustments)), _adjustable()
    for name in sorted(name for name in tables if tables[name] and name not in lines):
        finding = Text(
            "{} is no line that the model computes for each year.",
            "{} не является строкой, которую модель считает по годам.",
        )
        text, key = finding.format(quoted(name)) + did_you_mean(name, lines), f"adjustments.{name}"
        raise InputError(Message("unknown_line", text, key=key, place=(project.origin, "adjustments")))
    return adjusting(edition, *(line for name, line in lines.items() if name in tables))


@cache
def _adjustable() -> dict[str, Line]:
    return {line.name: line for line in model() if line.yearly and not isinstance(line, Input)}


def model_of(project: Project) -> Model:
    return model(edition_of(project), len(shown_schemes(project)) > 1)


def shown_schemes(project: Project) -> tuple[Scheme, ...]:
    return SCHEMES if project.settings.value_of("finance.compare_premium") else SCHEMES[:1]


def npvs(values: Evaluation, schemes: Iterable[Scheme]) -> dict[str, float]:
    """By the name of the scheme."""
    return {scheme.name: values.number(scheme["npv"]) for scheme in schemes}


def has_npv(values: Evaluation) -> bool:
    return math.isfinite(values.number(CAPACITY["npv"]))


def evaluation_of(project: Project, years: range | None = None) -> Evaluation:
    """Projects that are evaluated together share `years`, which covers them all."""
    return Evaluation(
        input_values(project, years),
        years or project.timeline,
        formula_overrides=edition_of(project).formula_overrides,
    )


def evaluate(project: Project) -> Evaluation:
    return with_derived_inputs(evaluation_of(project))


def setting(project: Project, line: Input) -> float | dict[int, float] | None:
    """What the project file says for an input, or its default; None if there is neither."""
    stated: float | dict[int, float] | None = project.settings.value_of(line.key)
    return line.declaration.to_cell(stated) if line.declaration else stated


def default_rule(project: Project, line: Input) -> str | None:
    """The rule that an input follows because it is left out."""
    return DEFAULT_RULES[line] if line in DEFAULT_RULES and setting(project, line) is None else None


def input_values(project: Project, years: range | None = None) -> dict[str, ArrayLike]:
    """Every input by name, NaN where blank."""
    years = years or project.timeline
    values: dict[Line, ArrayLike] = {
        inputs.first_investment_year: project.first_investment_year,
        inputs.capex_share: _row(years, project.capex_shares.get),
        inputs.metered_output: _row(years, project.metered_output.get),
        inputs.metered_share: _row(years, project.metered_shares.get),
    }
    values |= constants.VALUES.items()
    values |= _by_quarter(project, years).items()
    values |= market_inputs(project.market, project.settings.market, years).items()
    for schedule in SCHEDULES:
        values[schedule.usual], values[schedule.by_year] = _schedule(project, schedule, years)
    for scheme in SCHEMES:
        loan, repayments = project.held.get(scheme.name, (math.nan, {}))
        values[scheme["held_loan"]], values[scheme["held_repayment"]] = loan, _row(years, repayments.get)
        values[scheme["held_net_debt"]] = project.held_net_debt.get(scheme.name, math.nan)
        part = scheme["held_shareholder_loan"]
        values[part] = project.held_net_debt.get(part.name, math.nan)
    if inputs.price_factor not in derived_inputs(project):
        values[inputs.price_factor] = project.settings.value_of(inputs.price_factor.key) or 1.0
    if inputs.feed_in_premium not in derived_inputs(project):
        values[inputs.feed_in_premium] = 0.0  # so that none is worked out
    adjusting_rows = [row for own in edition_of(project).adjustments.values() for row in own.inputs]
    for line in (*_inputs(), *adjusting_rows):
        if line in values:
            continue
        if line.yearly:
            values[line] = _row(years, (project.settings.value_of(line.key) or {}).get)
        else:
            value = project.rule(line.name) if line.key.startswith("rules.") else setting(project, line)
            assert not isinstance(value, Mapping)
            values[line] = math.nan if value is None else float(value)
    return {line.name: value for line, value in values.items()}


def _by_quarter(project: Project, years: range) -> dict[Line, ArrayLike]:
    plant = project.settings.project
    values: dict[Line, ArrayLike] = dict(zip(inputs.seasons, plant.seasons or [math.nan] * 4, strict=True))
    values |= zip(
        inputs.usual_seasons, project.metered_seasons or USUAL_SEASONS[plant.technology], strict=True
    )
    payments = by_quarter(project.settings.value_of(inputs.bank_schedule.key))
    for number, line in enumerate(inputs.dated_payments, 1):
        values[line] = _row(years, {year: paid for (year, at), paid in payments.items() if at == number}.get)
    return values


@cache
def _inputs() -> list[Input]:
    return model().inputs


def _row(years: range, value_of: Callable[[int], float | None]) -> ArrayLike:
    return np.array([value_of(year) for year in years], dtype=float)


def first_year_of(project: Project, line: Input) -> int:
    """Where a declared input's row of years starts."""
    assert line.declaration is not None
    return {
        "timeline": project.timeline.start,
        "investment": project.first_investment_year,
        "commissioning": project.settings.project.commissioning_year,
    }[line.declaration.first_year]


def _schedule(project: Project, schedule: Schedule, years: range) -> tuple[float, ArrayLike]:
    """The last value as the usual one. The years up to the last that the user gave, or that differ, have their own."""
    span = project.timeline  # all of it, since the plant's years can be moved in the workbook
    table = setting(project, schedule.usual)
    if isinstance(table, dict):
        before = DECLARATIONS[schedule.usual.key].before_table
        if min(table) > span.start:
            table = {span.start: table[min(table)] if before is None else before} | table
        own = {year: value_in(table, year) for year in span if year <= max(table)}
        return table[max(table)], _row(years, own.get)
    if rule := default_rule(project, schedule.usual):
        last, own = project.rule(rule, span[-1]), {}
        assert last is not None
        periods = project.rule_book.periods(rule, project.settings.project.technology, span)
        for period in periods if "statutory" in rule else ():
            if (value := project.rule(rule, period.start)) != last:
                own |= dict.fromkeys(period, value)
        return last, _row(years, own.get)
    return math.nan if table is None else table, np.full(len(years), math.nan)


def derived_inputs(project: Project) -> list[Input]:
    """Those of DERIVED_INPUTS that this project has a use for."""
    idle = [inputs.average_bid] if project.settings.contract else []
    if not project.settings.states(inputs.stated_price.key):
        idle.append(inputs.price_factor)
    if PREMIUM not in shown_schemes(project):
        idle.append(inputs.feed_in_premium)
    return [line for line in DERIVED_INPUTS if line not in idle]


def at_rest(values: Evaluation) -> Evaluation:
    """With every multiplier at 1 and no shock."""
    stressed = {line.name: value for line, value in AT_REST.items() if not values.is_everywhere(line, value)}
    return values.changed(stressed) if stressed else values


def with_derived_inputs(values: Evaluation) -> Evaluation:
    """Fill in the average bid, the price factor and the premium where they are blank, in one scenario or many."""
    if (
        values.defined(paid_price.implied_factor) is not single_rate.implied_factor
    ):  # that edition has no bids
        values = _filled_in(values, inputs.average_bid, lambda: _unstressed(values, capacity_price.bid))
    values = _filled_in(values, inputs.price_factor, lambda: _unstressed(values, paid_price.implied_factor))
    return _filled_in(values, inputs.feed_in_premium, lambda: matching_premium(values))


def _unstressed(values: Evaluation, line: Line) -> Value:
    _ = values[
        line
    ]  # its rows are needed anyway, and those that no stress reaches are then computed only once
    return at_rest(values)[line]


def _filled_in(values: Evaluation, line: Input, derive: Callable[[], Value]) -> Evaluation:
    stated = values[line]
    if not np.isnan(stated).any():
        return values
    return values.changed({line.name: np.where(np.isnan(stated), derive(), stated)})


def matching_premium(values: Evaluation) -> Value:
    """The premium that makes both NPVs equal; zero where nothing is generated.

    NPV is linear in the premium, so one secant step finds it, unless losses are carried forward.
    """
    target, close_enough = values[CAPACITY["npv"]], 1e-13 * values[operations.total_capex]

    def gap(premium: Value) -> Value:
        return values.changed({inputs.feed_in_premium.name: premium})[PREMIUM["npv"]] - target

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
