"""Prices or yields far from those around them, as a lost digit or decimal mark leaves them."""

from __future__ import annotations

import pandas as pd

from rumodel.core.language import Text
from rumodel.market.series.periods import Months, span_name

_TIMES = 3
_NEIGHBOURHOOD = 5  # periods
_MOST_NAMED = 5


def spike_warnings(months: Months, frequency: str) -> list[Text]:
    if frequency not in ("monthly", "quarterly", "yearly"):
        return []  # a month's mean of many values owes little to any one of them
    periods = pd.Series(months.values, range(months.start, months.end)).iloc[:: months.step].dropna()
    usual = periods.rolling(_NEIGHBOURHOOD, center=True, min_periods=3).median()
    ratio = (periods / usual)[usual > 0]
    starts = ratio.index[(ratio > _TIMES) | (ratio < 1 / _TIMES)]
    if starts.empty:
        return []
    named = ", ".join(span_name(start, start + months.step, months.step) for start in starts[:_MOST_NAMED])
    message = Text(
        "over {} times above or below the periods around it, and used as written: {}. Is a digit or a "
        "decimal mark lost?",
        "более чем в {} раза отличается от соседних периодов и взято как записано: {}. Не потеряна ли цифра "
        "или запятая?",
    )
    return [message.format(_TIMES, named + (" …" if len(starts) > _MOST_NAMED else ""))]
