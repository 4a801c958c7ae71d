"""A meter's log, and the interval of time that each of its figures covers. Times are seconds since 1970."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from rumodel.core.arrays import Floats, Integers, Mask, pd
from rumodel.core.errors import InputError
from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.market.series.remarks import Remarks
from rumodel.readers.figures import DAY, HOUR, month_of, month_start

MONTHS_TO_A_FIGURE = {"monthly": 1, "quarterly": 3, "yearly": 12}
_JITTER = 1.5  # a longer wait for the next figure than so many usual steps is a gap
_DAYS_TO_A_STEP = 7  # a logger's step is judged over so many days, since it may be changed
_MOST_NAMED = 12


@dataclass(frozen=True)
class Log:
    """One series in order of time, with its periods as they were written. A time of day ends where it starts."""

    start: Integers
    end: Integers
    values: Floats
    rows: Integers  # of the table that was read

    def take(self, kept: Mask | Integers) -> Self:
        return type(self)(self.start[kept], self.end[kept], self.values[kept], self.rows[kept])

    @property
    def has_times(self) -> bool:
        return bool((self.end - self.start < DAY).any())

    @property
    def has_days(self) -> bool:
        """Whether each period is written as a date, which may yet stand for its month or year."""
        return bool((self.end - self.start == DAY).all())


@dataclass(frozen=True)
class Intervals(Log):
    """Without overlaps, and with kWh as the values."""

    @property
    def kw(self) -> Floats:
        return self.values * HOUR / (self.end - self.start)

    def name(self, index: int | np.integer) -> str:
        return period_name(self.start[index], self.end[index])


def intervals_of(log: Log, frequency: str, is_energy: bool, ends_at_24: bool, remarks: Remarks) -> Intervals:
    """For a log of kWh, or else of mean kW."""
    is_stated = (log.end > log.start) & (log.end - log.start != DAY)
    if is_stated.all() and (frequency != "weekly" or (month_of(log.start) == month_of(log.end - 1)).all()):
        start, end = log.start, log.end
    elif frequency == "weekly":
        finding = Text("weeks do not add up to months and years.", "из недель не складываются месяцы и годы.")
        remedy = Text("Give hours, days, months or years.", "Нужны часы, дни, месяцы или годы.")
        raise InputError(Message("weekly_output", finding, remedy))
    elif step := MONTHS_TO_A_FIGURE.get(frequency):
        first_months = month_of(log.start) // step * step
        start, end = month_start(first_months), month_start(first_months + step)
    else:
        start, end = _logged_periods(log.start, ends_at_24, remarks)
    start, end = np.where(is_stated, log.start, start), np.where(is_stated, log.end, end)
    overlaps = np.flatnonzero(np.where(is_stated[:-1], end[:-1] > start[1:], start[:-1] >= start[1:]))
    if len(overlaps):
        finding = Text("several figures fall in {}.", "на период {} приходится несколько значений.")
        remedy = Text("Keep one figure for each period.", "Оставьте по одному значению на период.")
        period = period_name(start[overlaps[0]], end[overlaps[0]])
        raise InputError(Message("periods_overlap", finding.format(period), remedy))
    end = np.minimum(end, np.append(start[1:], end[-1]))
    return Intervals(start, end, log.values if is_energy else log.values * (end - start) / HOUR, log.rows)


def _logged_periods(times: Integers, ends_at_24: bool, remarks: Remarks) -> tuple[Integers, Integers]:
    steps = _usual_steps(times)
    if ends_at_24 or (times[0] % DAY == steps[0] and times[-1] % DAY == 0):
        ends = Text(
            "each time is taken as the end of its interval.", "каждое время принято за конец интервала."
        )
        remarks.add(Message("times_are_ends", ends, severity="reading"))
        times = times - steps
    start = np.where(steps == DAY, times // DAY * DAY, times)
    waits = np.append(np.diff(start), 0)
    return start, start + np.where((waits > 0) & (waits <= _JITTER * steps), waits, steps)


def _usual_steps(times: Integers) -> Integers:
    """For each figure, the usual seconds between those of the days around it."""
    waits, days = np.diff(times), times // DAY
    is_within_day = np.diff(days) == 0
    if not is_within_day.any():
        return np.full(len(times), DAY)
    distinct_days, counts = np.unique(days, return_counts=True)
    daily = pd.Series(waits[is_within_day]).groupby(days[1:][is_within_day]).median()
    daily = daily.reindex(distinct_days, fill_value=DAY)
    usual = daily.rolling(_DAYS_TO_A_STEP, center=True, min_periods=1).quantile(0.5, interpolation="lower")
    return np.repeat(usual.to_numpy().astype(np.int64), counts)


def period_name(start: int, end: int) -> str:
    """As briefly as is exact: "2024-03", "2024-03-05 … 2024-03-07" or "2024-03-05 03:00 … 06:00"."""
    first, last, after = (
        str(np.datetime64(int(one), "s")).replace("T", " ") for one in (start, end - 1, end)
    )
    if start % DAY or end % DAY:
        return f"{first[:16]} … {after[11:16] if after[:10] == first[:10] else after[:16]}"
    length = 7 if first[8:10] == after[8:10] == "01" else 10
    return " … ".join(dict.fromkeys((first[:length], last[:length])))


def day_name(time: int) -> str:
    return str(np.datetime64(int(time), "s"))[:10]


def named(periods: Sequence[str]) -> Text:
    more = Text(" and {:,} more", " и ещё {:,}").format(len(periods) - _MOST_NAMED)
    return join(", ", periods[:_MOST_NAMED]) + (more if len(periods) > _MOST_NAMED else "")
