"""How a line's yearly figure falls to a month or a quarter."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import Stated
from rumodel.formula import Line
from rumodel.model import market, operations

_AVERAGED = (operations.capacity_factor, market.electricity_price, market.base_rate)


def is_by_period(line: Line, result: Result) -> bool:
    """Whether the model has a figure for each month: a price, what a price is made of, or a payment."""
    return line.name in result.project.paid_months or (
        line in result.stages["capacity_price"] and not line.unit.flow
    )


def share_of(line: Line, period: Period, result: Result) -> float:
    """For a line that is not by period, its months' even share serves only to guess the scale."""
    if period.length == 12 or not line.unit.flow:
        return 1
    paid = result.project.paid_months.get(line.name, Period(period.year).months)
    return len(set(period.months) & set(paid)) / max(len(set(Period(period.year).months) & set(paid)), 1)


def whole_year(parts: Sequence[Stated], result: Result) -> Stated | None:
    """One figure from a line's periods within a year. None unless they cover the plant's months, each once."""
    first, year = parts[0], Period(parts[0].year or 0)
    months = [month for part in parts if part.period for month in part.period.months]
    needed = set(year.months) & set(result.project.operating_months) or set(year.months)
    adds_up = first.line.unit.flow or first.line in _AVERAGED
    if len(set(months)) < len(months) or needed - set(months) or not adds_up:
        return None
    weights = [
        part.share if first.line.unit.flow else len(needed & set(part.period.months)) / len(needed)
        for part in parts
        if part.period
    ]
    value, rounding = (
        math.fsum(weight * getattr(part, name) for weight, part in zip(weights, parts, strict=True))
        for name in ("value", "rounding")
    )
    entries = tuple(entry for part in parts for entry in part.entries)
    return replace(
        first, period=year, value=value, rounding=rounding, share=1, text=f"{first.text} …", entries=entries
    )
