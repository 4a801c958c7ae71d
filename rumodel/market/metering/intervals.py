"""Energy over intervals of time, and the same on a grid of hours. Times are seconds since 1970, as written."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rumodel.core.arrays import Floats, Integers, Mask, pd
from rumodel.core.language import Text
from rumodel.market.series.periods import STEPS
from rumodel.market.series.remarks import Remarks
from rumodel.tables.dates import Dates

HOUR, DAY = 3600, 86_400
_JANUARY_1970 = 12 * 1970
_JITTER = 1.5  # a longer wait for the next figure than so many usual steps is a gap
_DAYS_TO_A_STEP = 7  # a logger's step is judged over so many days, since it may be changed


def month_start(months: Integers | int) -> Integers:
    starts = (np.asarray(months) - _JANUARY_1970).astype("datetime64[M]")
    return np.asarray(starts.astype("datetime64[s]"), dtype=np.int64)


def month_of(seconds: Integers | int) -> Integers:
    months = np.asarray(seconds).astype("datetime64[s]").astype("datetime64[M]")
    return months.astype(np.int64) + _JANUARY_1970


def seconds_of(dates: Dates) -> Integers:
    months = dates.months
    starts = month_start(np.arange(months.min(), months.max() + 1))  # converting every row is slow
    seconds: Integers = starts[months - months.min()] + DAY * (dates.day - 1) + dates.second
    return seconds


def period_name(start: int, end: int) -> str:
    """As briefly as is exact: "2024-03", "2024-03-05 … 2024-03-07" or "2024-03-05 03:00 … 06:00"."""
    first, last, after = (
        str(np.datetime64(int(one), "s")).replace("T", " ") for one in (start, end - 1, end)
    )
    if start % DAY or end % DAY:
        return f"{first[:16]} … {after[11:16] if after[:10] == first[:10] else after[:16]}"
    length = 7 if first[8:10] == after[8:10] == "01" else 10
    return " … ".join(dict.fromkeys((first[:length], last[:length])))


def runs_of(mask: Mask) -> list[tuple[int, int]]:
    """The start and the end of each run of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


@dataclass(frozen=True)
class Intervals:
    """In order, and without overlaps."""

    start: Integers
    end: Integers
    kwh: Floats
    rows: Integers  # the observation that each comes from

    @property
    def kw(self) -> Floats:
        return self.kwh * HOUR / (self.end - self.start)

    def take(self, kept: Mask) -> Intervals:
        return Intervals(self.start[kept], self.end[kept], self.kwh[kept], self.rows[kept])


def intervals_of(
    dates: Dates, values: Floats, frequency: str, is_energy: bool, remarks: Remarks
) -> Intervals:
    """`values` are kWh, or else mean kW, and each stands for the period that its date names."""
    if frequency in ("hourly", "daily"):
        start, end = _logged_periods(seconds_of(dates), dates.second, remarks)
    else:
        step = STEPS.get(frequency, 1)
        first_months = dates.months // step * step
        start, end = month_start(first_months), month_start(first_months + step)
    rows = np.arange(len(start))
    if (np.diff(start) <= 0).any():
        start, rows, which, counts = np.unique(
            start, return_index=True, return_inverse=True, return_counts=True
        )
        end, values = end[rows], np.bincount(which, values) / counts
        if (shared := np.flatnonzero(counts > 1)).size:
            remarks.warn(
                Text(
                    "several figures fall in {}, and their mean is taken (such periods in all: {:,})",
                    "на период {} приходится несколько значений, взято среднее (всего таких периодов: {:,})",
                ).format(period_name(start[shared[0]], end[shared[0]]), len(shared))
            )
    end = np.minimum(end, np.append(start[1:], end[-1]))
    return Intervals(start, end, values if is_energy else values * (end - start) / HOUR, rows)


def _logged_periods(times: Integers, clock: Integers, remarks: Remarks) -> tuple[Integers, Integers]:
    steps = _usual_steps(times, (times - clock) // DAY)
    counts_to_24 = clock.max() >= DAY and clock.min() > 0
    if counts_to_24 or (clock[0] == steps[0] < DAY and clock[-1] == 0):
        remarks.note(
            Text(
                "each time is taken as the end of its interval",
                "каждое время принято за конец своего интервала",
            )
        )
        times = times - steps
    start = np.where(steps == DAY, times // DAY * DAY, times)
    waits = np.append(np.diff(start), 0)
    return start, start + np.where((waits > 0) & (waits <= _JITTER * steps), waits, steps)


def _usual_steps(times: Integers, days: Integers) -> Integers:
    """For each figure, the usual seconds between those of the days around it."""
    waits = np.diff(times)
    is_within_day = (np.diff(days) == 0) & (waits > 0)
    if not is_within_day.any():
        return np.full(len(times), DAY)
    distinct_days, counts = np.unique(days, return_counts=True)
    shortest = waits[is_within_day].min()
    if counts.min() > 1 and (waits[is_within_day] == shortest).all():
        return np.full(len(times), shortest)
    daily = pd.Series(waits[is_within_day]).groupby(days[1:][is_within_day]).median()
    daily = daily.reindex(distinct_days, fill_value=DAY)
    usual = daily.rolling(_DAYS_TO_A_STEP, center=True, min_periods=1).quantile(0.5, interpolation="lower")
    return np.repeat(usual.to_numpy().astype(np.int64), counts)


@dataclass(frozen=True)
class Hours:
    """Each hour of whole months, from `first_month` on."""

    first_month: int
    kwh: Floats
    known: Floats  # the share of the hour that the kWh cover

    @classmethod
    def of(cls, intervals: Intervals) -> Hours:
        first, last = int(month_of(intervals.start[0])), int(month_of(intervals.end[-1] - 1))
        edges = np.arange(int(month_start(first)), int(month_start(last + 1)) + 1, HOUR)
        times = np.column_stack([intervals.start, intervals.end]).ravel()

        def spread(amounts: Floats | Integers) -> Floats:
            totals = np.cumsum(amounts, dtype=float)
            at_times = np.column_stack([np.append(0, totals[:-1]), totals]).ravel()
            return np.diff(np.asarray(np.interp(edges, times, at_times), dtype=np.float64))

        return cls(first, spread(intervals.kwh), spread(intervals.end - intervals.start) / HOUR)

    @classmethod
    def blank(cls, parts: Sequence[Hours]) -> Hours:
        """Unknown hours over all the months of the parts."""
        first = min(part.first_month for part in parts)
        count = (max(part.end for part in parts) - int(month_start(first))) // HOUR
        return cls(first, np.zeros(count), np.zeros(count))

    @cached_property
    def start(self) -> int:
        return int(month_start(self.first_month))

    @property
    def end(self) -> int:
        return self.time_of(len(self.kwh))

    @property
    def month_edges(self) -> Integers:
        """The index of each month's first hour, and then the number of hours."""
        return (month_start(np.arange(self.first_month, int(month_of(self.end)) + 1)) - self.start) // HOUR

    def time_of(self, hour: int) -> int:
        return self.start + HOUR * int(hour)

    def place_of(self, part: Hours) -> slice:
        first = (part.start - self.start) // HOUR
        return slice(first, first + len(part.kwh))

    def name(self, first: int, end: int) -> str:
        return period_name(self.time_of(first), self.time_of(end))
