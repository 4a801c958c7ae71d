"""Whether payments and penalties differ because the plant started in another month than the model's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.comparing import Figures
from rumodel.auditing.statement.expected import LOAD, PAYMENT, PENALTY, PRICE
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import Stated
from rumodel.core.language import Text, plural
from rumodel.model import operations, rules

_FARTHEST = 12  # months
_CLOSE = 1e-4  # the stated price may be a rounded one


def with_start_month(findings: Sequence[Finding], result: Result) -> list[Finding]:
    """The start that explains the most differences, if it contradicts none of the figures that it would change."""
    payments = [
        each for each in findings if each.figure.line in (PAYMENT, PENALTY) and each.verdict != "twice"
    ]
    if not any(each.differs for each in payments):
        return list(findings)
    prices, dates = (
        Figures(each.figure for each in findings if each.figure.line is PRICE),
        result.project.dates,
    )
    best: list[Finding] = []
    start = dates.start
    for shift in sorted(range(max(dates.due - dates.start, -_FARTHEST), _FARTHEST + 1), key=abs):
        other = dates.start + shift
        between = range(min(other, dates.start), max(other, dates.start))
        changed = [
            each for each in payments if each.figure.period and set(each.figure.period.months) & set(between)
        ]
        is_seen = set(between) <= {
            month for each in changed if each.figure.period for month in each.figure.period.months
        }
        fits = is_seen and all(each.differs and _fits(each.figure, other, prices, result) for each in changed)
        if fits and len(changed) > len(best):
            best, start = changed, other
    reason = _reason(start, result)
    return [
        replace(
            each,
            verdict="missing" if each.verdict == "missing" else "first",
            causes=(),
            reason=reason,
            detail="",
        )
        if each in best
        else each
        for each in findings
    ]


def _fits(figure: Stated, start: int, prices: Figures, result: Result) -> bool:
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


def _reason(start: int, result: Result) -> Text:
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
