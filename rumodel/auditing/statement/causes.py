"""One cause is one finding, however many figures it has spoilt. Each comes with what it is worth in rubles."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.arithmetic import KW_PER_MW
from rumodel.auditing.statement.expected import LOAD, PAYMENT, PRICE, VOLUME, paid_months, payment_per_price
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import Stated
from rumodel.core.units import RUB, RUB_BALANCE
from rumodel.formula import Line

_FEWEST_YEARS = 3  # that are off by one ratio, for that to be one mistake
_SAME_RATIO = 1e-5
_WIDER = 1.5  # a total that includes another is at least this much larger
_MOST_TRIED = 24  # wrong values of one line in one year


@dataclass(frozen=True, eq=False)
class Cause:
    own: list[Finding]  # the figures in which the mistake is made
    following: list[Finding]
    rubles: float  # stated less right; NaN if it is not a matter of money

    @property
    def first(self) -> Finding:
        return self.own[0]


def group_by_cause(findings: Sequence[Finding], result: Result) -> tuple[list[Finding], list[Cause]]:
    """The findings again, where a mistake's later figures follow from its first; and the causes."""
    groups = _groups([each for each in findings if each.differs and each.verdict != "follows"])
    again = {
        each: replace(each, verdict="follows", causes=[first.figure], is_recurrence=True)
        for first, *others in groups
        for each in others
    }
    position = {each.figure: at for at, group in enumerate(groups) for each in group}
    by_figure = {each.figure: each for each in findings}
    following: list[list[Finding]] = [[] for _ in groups]
    for finding in findings:
        if finding.verdict == "follows":
            start = _start_of(finding, by_figure)
            following[position.get(start, 0)].append(finding)
    payments = {
        each.figure.period: each
        for each in findings
        if each.figure.line is PAYMENT and not each.figure.is_total and each.verdict != "twice"
    }
    causes = [
        Cause([again.get(each, each) for each in group], after, _worth(group, payments, result))
        for group, after in zip(groups, following, strict=True)
    ]
    return [again.get(each, each) for each in findings], causes


def _start_of(finding: Finding, by_figure: dict[Stated, Finding]) -> Stated:
    while finding.verdict == "follows" and finding.causes[0] in by_figure:
        finding = by_figure[finding.causes[0]]
    return finding.figure


def _groups(starts: Sequence[Finding]) -> list[list[Finding]]:
    """Figures share a cause if they have one reason, or one wrong value within a year."""
    alike: dict[Hashable, list[list[Finding]]] = {}
    groups: list[list[Finding]] = []
    for finding in starts:
        candidates = alike.setdefault(_key(finding), [])
        group = next((each for each in candidates[:_MOST_TRIED] if _is_same_mistake(each[0], finding)), [])
        if not group:
            groups.append(group)
            candidates.append(group)
        group.append(finding)
    return _with_steady_years_joined(groups)


def _with_steady_years_joined(groups: list[list[Finding]]) -> list[list[Finding]]:
    """So do all the years of a line that is off by one ratio."""
    by_line: dict[Line, list[list[Finding]]] = {}
    for group in groups:
        first = group[0]
        if first.verdict == "first" and not first.reason and math.isfinite(first.figure.relative):
            by_line.setdefault(first.figure.line, []).append(group)
    for earliest, *later in by_line.values():
        figures = [group[0].figure for group in (earliest, *later)]
        ratio = 1 + min(figures, key=lambda figure: figure.rounding / abs(figure.model or 1)).relative
        is_steady = all(figure.agrees_with(ratio * figure.model, _SAME_RATIO) for figure in figures)
        if is_steady and len({figure.year for figure in figures}) >= _FEWEST_YEARS:
            for group in later:
                earliest += group
                group.clear()
    return [group for group in groups if group]


def _key(finding: Finding) -> Hashable:
    figure = finding.figure
    if finding.reason:
        return finding.reason
    if finding.verdict == "total":  # a wrong subtotal is carried into the totals above it
        return figure.line, f"{figure.value - finding.recomputed:.6g}"
    if finding.verdict == "twice":
        return figure.line, figure.period, "twice"
    if finding.verdict == "missing":
        return figure.line, "missing"
    return (figure.line, figure.year, finding.verdict) if figure.is_part_of_year else figure


def _is_same_mistake(first: Finding, other: Finding) -> bool:
    if first.reason or first.verdict in ("twice", "missing"):
        return True
    if first.verdict == "total":
        smaller, larger = sorted(abs(each.recomputed) for each in (first, other))
        return larger > _WIDER * smaller
    return first.figure.equals(other.figure) and bool(first.figure.model) == bool(other.figure.model)


def _worth(group: Sequence[Finding], payments: Mapping[Period | None, Finding], result: Result) -> float:
    """What the mistake comes to in the first line that shows it in money. Two buyers' prices share one payment."""
    worths: dict[Line, dict[object, float]] = {}
    for finding in group[:1] if group[0].verdict == "total" else group:
        figure, worth = finding.figure, _own_gap(finding, payments, result)
        if math.isfinite(worth):
            worths.setdefault(figure.line, {})[figure if figure.line.unit.flow else figure.period] = worth
    return next((math.fsum(own.values()) for own in worths.values()), math.nan)


def _own_gap(finding: Finding, payments: Mapping[Period | None, Finding], result: Result) -> float:
    figure, payment = finding.figure, payments.get(finding.figure.period)
    if figure.line.unit in (RUB, RUB_BALANCE):
        return (figure.value - (0 if finding.verdict == "twice" else finding.expected)) * figure.share
    if payment is None or figure.line not in (PRICE, VOLUME, LOAD):
        return rubles_of(figure, result)
    if not payment.differs:  # a slip of the pen that was not carried on
        return math.nan
    if len(payment.causes) > 1:  # the price and the volume are both wrong
        return rubles_of(figure, result)
    passed_on = payment.figure.value if payment.verdict == "follows" else payment.expected
    return (passed_on - payment.figure.model) * payment.figure.share


def gap_of(finding: Finding, result: Result) -> float:
    """In rubles, against the model; for a row that the model has no figure for, against the file's own."""
    figure = finding.figure
    if figure.line.unit.flow and finding.differs and not math.isfinite(figure.model):
        figure = replace(figure, model=finding.recomputed if figure.is_total else 0)
    return rubles_of(figure, result)


def rubles_of(figure: Stated, result: Result) -> float:
    """The figure less the model's, in rubles. For a price or a volume, it is the change in the period's payment."""
    gap, period = figure.value - figure.model, figure.period
    if figure.line.unit in (RUB, RUB_BALANCE):
        return gap * figure.share
    if period is None or figure.line not in (PRICE, VOLUME) or figure.is_total:
        return math.nan
    load = result.values.number(LOAD, period.year)
    if figure.line is PRICE:
        return gap * payment_per_price(period, result) * load
    kw_months = gap * KW_PER_MW * paid_months(PAYMENT, period, result)
    return kw_months * result.values.number(PRICE, period.year) * load
