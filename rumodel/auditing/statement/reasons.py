"""Mistakes that would explain a difference: a coefficient, VAT, last year's price, or a start in another month."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.comparing import ByPeriod
from rumodel.auditing.statement.expected import (
    LOAD,
    PAYMENT,
    PENALTY,
    PRICE,
    VAT_RATE,
    VAT_RATES,
    VOLUME,
    VatLine,
    is_in_model,
    vat_in,
)
from rumodel.auditing.statement.finding import Finding, Verdict
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import Stated
from rumodel.core.language import Text, number, plural
from rumodel.core.messages import Message
from rumodel.formula import Line
from rumodel.model import operations, rules

_COEFFICIENTS = (rules.own_needs, rules.after_payback, rules.missed_localization)
_FEWEST_STEADY = 3
_SHARP = 0.1  # rounding this small beside a difference lets one figure show its cause
_SLACK = 0.02  # of the difference: upstream figures may have been rounded too
_FARTHEST = 12  # months between the model's start and another
_CLOSE = 1e-4  # the stated price may be a rounded one
_Ratios = Iterator[tuple[Text, float]]  # a mistake, and what it multiplies the figure by


def with_reasons(findings: Sequence[Finding], result: Result) -> tuple[list[Finding], list[Message]]:
    """An explained bias is a difference even within the tolerance. One that is only steady gets a warning."""
    explained: dict[Finding, Text] = {}
    warnings = []
    wrong = {finding.figure.line for finding in findings if finding.differs}
    by_line: dict[Line, list[Finding]] = {}
    for finding in findings:
        if finding.figure.model and math.isfinite(finding.figure.model) and finding.figure.entries:
            by_line.setdefault(finding.figure.line, []).append(finding)
    for line, own in by_line.items():
        off = [each for each in own if not each.figure.is_exact and each.verdict != "follows"]
        if not is_in_model(line) or wrong.intersection(result.model.behind(line)):
            off = [each for each in off if each.differs]  # small echoes of a larger difference are no bias
        explained |= _explained(off, result)
        shifts = [each.figure.relative for each in off if not each.differs and each not in explained]
        if len(shifts) >= max(_FEWEST_STEADY, len(own) / 2) and min(shifts) * max(shifts) > 0:
            steady = Text(
                "{}: {} figures are all off by about {:+.3%}. That is within the tolerance, but more than rounding.",
                "{}: числа ({}) отклоняются в одну сторону, примерно на {:+.3%}. Это в пределах допуска, но "
                "больше округления.",
            ).format(line.name, len(shifts), median(shifts))
            warnings.append(Message("steady_gap", steady))

    def with_reason(finding: Finding) -> Finding:
        verdict = finding.verdict if finding.differs else "bias"
        return replace(finding, verdict=verdict, reason=explained[finding], detail="")

    return [with_reason(each) if each in explained else each for each in findings], warnings


def _explained(off: Sequence[Finding], result: Result) -> dict[Finding, Text]:
    """A mistake must fit all the line's figures that are off, or else fit one of them to many digits."""
    fitting: dict[Text, dict[Finding, float]] = {}
    for finding in off:
        for reason, ratio in _ratios(finding.figure, result):
            if _fits(finding, ratio):
                fitting.setdefault(reason, {})[finding] = ratio
    explained: dict[Finding, Text] = {}
    for reason, ratios in fitting.items():
        is_steady = len(ratios) >= _FEWEST_STEADY and len(ratios) == len(off)
        for finding, ratio in ratios.items():
            figure = finding.figure
            is_sharp = figure.rounding < _SHARP * abs(figure.value - finding.expected)
            digits = 1e-6 if finding.expected == figure.model else 1e-5
            if is_steady or (ratio and is_sharp and figure.agrees_with(ratio * finding.expected, digits)):
                explained.setdefault(finding, reason)
    return explained


def _fits(finding: Finding, ratio: float) -> bool:
    figure, expected = finding.figure, finding.expected
    slack = _SLACK * min(abs(ratio - 1), 0.005) * abs(expected)
    return ratio != 1 and abs(figure.value - ratio * expected) <= figure.rounding + slack


def _ratios(figure: Stated, result: Result) -> _Ratios:
    """The likeliest mistakes first."""
    if figure.year and figure.line in (PAYMENT, PRICE, VOLUME, LOAD):
        yield from _load_ratios(figure.line, figure.year, result)
    if figure.year and figure.line in (PAYMENT, PRICE, PENALTY) and figure.year - 1 in result.project.years:
        before, now = (result.values.number(PRICE, year) for year in (figure.year - 1, figure.year))
        if before and now:
            reason = Text("the price of {} is used in {}", "в {1} году применена цена {0} года")
            yield reason.format(figure.year - 1, figure.year), before / now
    if figure.line is not VOLUME:
        yield from _vat_ratios(figure)
    for line in _COEFFICIENTS if is_in_model(figure.line) else ():
        if line.name in result.model and (value := result.values.number(line)) > 0:
            named = line.label + " (" + number(value) + ")"
            yield Text("{} is left out", "не учтён: {}").format(named), 1 / value
            yield Text("{} is applied once too often", "применён лишний раз: {}").format(named), value


def load_steps(result: Result) -> list[float]:
    """The load coefficients below 1 that the rules know."""
    steps = (rules.middle_load_coefficient, rules.lower_load_coefficient)
    return [result.values.number(step) for step in steps if step.name in result.model]


def _load_ratios(line: Line, year: int, result: Result) -> _Ratios:
    load = result.values.number(LOAD, year)
    if 0 < load < 1:
        if line in (PAYMENT, LOAD):
            unapplied = Text(
                "the load coefficient of {}, which the model applies, is left out",
                "не учтён коэффициент загрузки {}, который применён в модели",
            )
            yield unapplied.format(number(load)), 1 / load
        twice = Text("the load coefficient of {} is applied twice", "коэффициент загрузки {} применён дважды")
        included = Text(
            "the price includes the load coefficient of {}", "цена уже включает коэффициент загрузки {}"
        )
        yield (included if line is PRICE else twice).format(number(load)), load
    for step in load_steps(result) if load == 1 else ():
        reason = Text(
            "it has the load coefficient of {}, which the model does not apply. Last year's output "
            "decides that, and project.generation gives the metered one",
            "учтён коэффициент загрузки {}, которого в модели нет. Он зависит от выработки прошлого года, "
            "а фактическую выработку задаёт project.generation",
        )
        yield reason.format(number(step)), step


def _vat_ratios(figure: Stated) -> _Ratios:
    line, due = figure.line, vat_in(figure.year)
    wrong_rate = Text(
        "VAT is at {:.0%}, but the rate in {} is {:.0%}",
        "НДС взят по ставке {:.0%}, а в {} году она равна {:.0%}",
    )
    for rate in VAT_RATES.values():
        reason = wrong_rate.format(rate, figure.year, due)
        if isinstance(line, VatLine):
            yield reason, line.factor(rate) / line.factor(due)
        elif line is VAT_RATE:
            yield reason, rate / due
        elif figure.was_gross:
            yield reason, (1 + rate) / (1 + due)
        else:
            yield Text("it includes VAT at {:.0%}", "включён НДС {:.0%}").format(rate), 1 + rate
    if is_in_model(line):
        without = Text("it is marked as with VAT, but has none", "указано «с НДС», но налога в сумме нет")
        twice = Text("VAT is taken out once too often", "НДС вычтен лишний раз")
        yield (without if figure.was_gross else twice), 1 / (1 + due)


def with_start_month(findings: Sequence[Finding], result: Result) -> list[Finding]:
    """The start that explains the most differences, if it contradicts none of the figures that it would change."""
    payments = [
        each for each in findings if each.figure.line in (PAYMENT, PENALTY) and each.verdict != "twice"
    ]
    if not any(each.differs for each in payments):
        return list(findings)
    prices = ByPeriod(each.figure for each in findings if each.figure.line is PRICE)
    dates = result.project.dates
    months = {each: set(each.figure.period.months) for each in payments if each.figure.period}
    best: list[Finding] = []
    start = dates.start
    for shift in sorted(range(max(dates.due - dates.start, -_FARTHEST), _FARTHEST + 1), key=abs):
        other = dates.start + shift
        between = range(min(other, dates.start), max(other, dates.start))
        changed = [each for each in months if months[each].intersection(between)]
        is_seen = set(between) <= {month for each in changed for month in months[each]}
        fits = is_seen and all(
            each.differs and _fits_start(each.figure, other, prices, result) for each in changed
        )
        if fits and len(changed) > len(best):
            best, start = changed, other
    reason, explained = _other_start(start, result), {}
    for each in best:
        verdict: Verdict = "missing" if each.verdict == "missing" else "first"
        explained[each] = replace(each, verdict=verdict, causes=(), reason=reason, detail="")
    return [explained.get(each, each) for each in findings]


def _fits_start(figure: Stated, start: int, prices: ByPeriod, result: Result) -> bool:
    period, values, dates = figure.period, result.values, result.project.dates
    assert period is not None
    stated_price = prices.during(PRICE, period)
    price = stated_price.value if stated_price else values.number(PRICE, period.year)
    monthly = price * values.number(operations.capacity_kw)
    if figure.line is PAYMENT:
        months, monthly = range(start, dates.contract_end), monthly * values.number(LOAD, period.year)
    else:
        months, monthly = range(dates.due, start), monthly * values.number(rules.late_penalty_share)
    return figure.agrees_with(
        monthly * sum(month in months for month in period.months) / figure.share, _CLOSE
    )


def _other_start(start: int, result: Result) -> Text:
    dates = result.project.dates
    months = plural(abs(start - dates.start), "month|months", "месяц|месяца|месяцев")
    return Text(
        "supply starts {} {} than in the model: in {}, not {}. If so, set project.delay_months = {}",
        "поставка начинается на {} {}, чем в модели: в {}, а не в {}. Если это так, задайте project.delay_months = {}",
    ).format(
        months,
        Text("earlier", "раньше") if start < dates.start else Text("later", "позже"),
        *(str(Period.between(month, month)) for month in (start, dates.start)),
        start - dates.due,
    )
