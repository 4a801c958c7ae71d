"""Running totals and meter readings: when each stood, and the output between them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats, Integers, Mask
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.market.metering.intervals import MONTHS_TO_A_FIGURE, Intervals, Log, day_name, named, period_name
from rumodel.market.metering.limits import Plant
from rumodel.readers.figures import DAY, HOUR, month_of, month_start

# How often a total starts again from zero, as NumPy names the period.
_RESTARTS = {
    "D": Text(" that restart each day", ", которые обнуляются каждый день"),
    "M": Text(" that restart each month", ", которые обнуляются каждый месяц"),
    "Y": Text(" that restart each January", ", которые обнуляются каждый январь"),
}
_MOST_FALLS = 0.05  # of a counter's rises; a dropout or a new meter makes one
_LONGEST_SEASON = 8  # no season makes more figures than this rise in a row
_LOWEST_FACTOR, _LOWEST_OVER_HALF_A_YEAR = 0.02, 0.06


class Counter(NamedTuple):
    """What the words around a series say of it."""

    is_stated: bool = False  # to be running totals
    is_reading: bool = False  # of a meter, on a day, as against a total for a period
    at_start: bool = False
    at_end: bool = False
    since_january: bool = False
    opening: float | None = None  # the total before the first figure, where another column gives it


@dataclass(frozen=True)
class _Totals:
    times: Integers  # at which each total stood
    kwh: Floats
    rows: Integers
    first_start: int | None  # of the period that the first figure closes, if it closes one
    restart: str = ""
    late: int = 1  # seconds: 1 if a total at midnight closes the old day, 0 if it opens the new one

    def take(self, kept: Mask) -> _Totals:
        return replace(self, times=self.times[kept], kwh=self.kwh[kept], rows=self.rows[kept])

    @property
    def restarted(self) -> Integers:
        """For each total, the time from which it counts."""
        if not self.restart:
            return np.zeros_like(self.times)
        periods = (self.times - self.late).astype("datetime64[s]").astype(f"datetime64[{self.restart}]")
        return periods.astype("datetime64[s]").astype(np.int64)

    @property
    def continues(self) -> Mask:
        """For each total but the first, whether it counts on from the one before."""
        return np.equal(np.diff(self.restarted), 0)

    @property
    def falls(self) -> Mask:
        """A net meter runs back a little while the plant is idle, which is no fall."""
        changes = np.diff(self.kwh)
        rises = changes[changes > 0]
        return changes < -0.05 * (np.median(rises) if len(rises) else 0)


class Differences(NamedTuple):
    intervals: Intervals
    told: list[Message]
    could_be_plain: bool  # as far as the figures show


def as_totals(log: Log, frequency: str, counter: Counter, plant: Plant) -> Differences | None:
    """A log of kWh read as running totals, unless its figures rule that out."""
    if not counter.is_stated and (np.diff(log.values) < 0).sum() > 0.3 * len(log.values):
        return None  # the usual case, settled quickly
    logged = _with_restart(
        _timed(log, frequency, counter, plant), counter.since_january and frequency != "yearly"
    )
    totals = _without_dropouts(logged) if counter.is_stated or len(logged.kwh) > 100 else logged
    rises, falls = (int(each[totals.continues].sum()) for each in (np.diff(totals.kwh) > 0, totals.falls))
    allowed = max(_MOST_FALLS * rises, counter.is_stated and rises > 4)
    is_lone = counter.is_stated and len(log.values) == 1 and (counter.opening is not None or totals.restart)
    if not is_lone and (not rises or falls > allowed or len(totals.kwh) < 0.4 * len(logged.kwh)):
        return None
    taken = Text(
        "the figures are running totals{}, so the output is their differences.",
        "значения — нарастающие итоги{}, поэтому выработка равна их разностям.",
    )
    told = [Message("running_totals", taken.format(_RESTARTS.get(totals.restart, "")), severity="reading")]
    if len(dropped := np.setdiff1d(logged.times, totals.times)):
        finding = Text(
            "these totals are zero or out of line with those around them, and are left out: {}.",
            "эти итоги нулевые или не согласуются с соседними и не учтены: {}.",
        )
        days = list(dict.fromkeys(day_name(time - 1) for time in dropped))
        told.append(Message("totals_left_out", finding.format(named(days))))
    intervals = _differences(totals, frequency, counter.opening, plant, told)
    if not len(intervals.values) or not (
        counter.is_stated or _could_be_totals(totals, intervals, frequency, plant)
    ):
        return None
    if is_lone or plant.capacity_kw is None:
        return Differences(intervals, told, could_be_plain=len(totals.kwh) <= _LONGEST_SEASON)
    most = 1.05 * plant.capacity_kw * np.median(np.diff(totals.times)) / HOUR
    return Differences(intervals, told, could_be_plain=bool(totals.kwh.max() <= most))


def _could_be_totals(totals: _Totals, intervals: Intervals, frequency: str, plant: Plant) -> bool:
    """Output that happens to grow, as in spring or after a short first year, has differences that no plant makes."""
    rises = np.diff(totals.kwh)[totals.continues]
    starts_small = bool(totals.restart or totals.kwh[0] <= 2.5 * np.median(rises[rises > 0]))
    if (rises > 0).sum() < 2 + (len(rises) > 3) or (
        frequency == "yearly" and rises.min() < 0.5 * rises.max()
    ):
        return False
    if plant.capacity_kw is None:
        return starts_small
    hours = (intervals.end - intervals.start).sum() / HOUR
    is_brief = starts_small and hours < 180 * 24
    lowest = _LOWEST_FACTOR if is_brief else _LOWEST_OVER_HALF_A_YEAR
    return bool(intervals.values.sum() / hours >= lowest * plant.capacity_kw)


def _timed(log: Log, frequency: str, counter: Counter, plant: Plant) -> _Totals:
    """When each total stood. A month or a year means its end, unless the heading says the start."""
    if log.has_times:
        return _Totals(
            log.end, log.values, log.rows, int(log.start[0]) if log.end[0] > log.start[0] else None
        )
    start, end, at_start = log.start, log.end, counter.at_start
    months, step = month_of(log.start), MONTHS_TO_A_FIGURE.get(frequency, 1)
    if log.has_days and _dates_name_periods(log, counter, plant):
        first_months = months + 1 - step if (months[0] + 1) % step == 0 else months
        start, end = month_start(first_months), month_start(first_months + step)
    elif log.has_days:
        days = (log.start - month_start(months)) // DAY + 1
        at_start |= (days[-1] == 1 or (frequency != "daily" and days.max() < 25)) and not counter.at_end
        if frequency != "daily" and not at_start and month_of(end[0]) > months[0]:
            start = month_start(months + 1 - step)
    elif month_of(end[0]) % step == 0:  # each December stands for its year
        start = np.minimum(start, month_start(month_of(end) - step))
    if at_start:
        return _Totals(start, log.values, log.rows, None)
    return _Totals(end, log.values, log.rows, int(start[0]))


def _dates_name_periods(log: Log, counter: Counter, plant: Plant) -> bool:
    """Whether 1 March stands for March, as a spreadsheet stores it, or for a reading taken on that day."""
    months = month_of(log.start)
    if (month_start(months) != log.start).any() or counter.at_start:
        return False
    if counter.at_end or counter.opening is not None:
        return True
    if months[0] % 12 == months[-1] % 12 == 11 and months[0] != plant.operating.start:
        return True  # from December to December
    return not counter.is_reading and bool(log.values[0] > 0)


def _with_restart(totals: _Totals, is_since_january: bool) -> _Totals:
    falls = totals.falls
    for restart in _RESTARTS:
        closing, opening = (replace(totals, restart=restart, late=late) for late in (1, 0))
        found = closing if falls[~closing.continues].sum() >= falls[~opening.continues].sum() else opening
        could_fall = ~found.continues & (totals.kwh[:-1] > 0)
        if 2 * found.continues.sum() >= len(falls) and 2 * falls[could_fall].sum() > could_fall.sum():
            return found
    return replace(totals, restart="Y") if is_since_january else totals


def _without_dropouts(totals: _Totals) -> _Totals:
    """Without zeros that follow a positive total, and single figures outside the two around them."""
    positions, restarted = np.arange(len(totals.kwh)), totals.restarted
    last_positive = np.maximum.accumulate(np.where(totals.kwh > 0, positions, -1))
    totals = totals.take((totals.kwh != 0) | (last_positive < 0) | (restarted[last_positive] != restarted))
    if len(totals.kwh) < 3:
        return totals
    kwh, falls, continues = totals.kwh, totals.falls, totals.continues
    is_stray = continues[:-1] & continues[1:] & (kwh[:-2] <= kwh[2:]) & (falls[:-1] | falls[1:])
    return totals.take(~np.pad(is_stray, 1))


def _differences(
    totals: _Totals, frequency: str, opening: float | None, plant: Plant, told: list[Message]
) -> Intervals:
    continues = totals.continues
    began = np.maximum(totals.restarted, month_start(plant.operating.start))
    began = np.where(began < totals.times, began, totals.restarted)
    start = np.append(
        began[0], np.where(continues, totals.times[:-1], np.maximum(began[1:], totals.times[:-1]))
    )
    kwh = np.append(totals.kwh[0], np.where(continues, np.diff(totals.kwh), totals.kwh[1:]))
    kept = np.append(True, ~(continues & totals.falls))
    if breaks := [period_name(start[index], totals.times[index]) for index in np.flatnonzero(~kept)]:
        finding = Text(
            "the total falls, as when a meter is replaced, so the output is not known for {}.",
            "итог уменьшается, как при замене счётчика, поэтому неизвестна выработка за {}.",
        )
        told.append(Message("total_falls", finding.format(named(breaks))))
    if totals.first_start is not None and opening is not None:
        start[0], kwh[0] = totals.first_start, kwh[0] - opening
    elif not totals.restart and _starts_from_zero(totals, frequency, plant):
        start[0] = totals.first_start
    elif not totals.restart:
        kept[0] = False
        finding = Text(
            "the first total is only the starting point: output is counted from the start of {}.",
            "первый итог служит лишь точкой отсчёта: выработка считается с начала суток {}.",
        )
        told.append(Message("first_total", finding.format(day_name(totals.times[0])), severity="reading"))
    intervals = Intervals(start, totals.times, kwh, totals.rows).take(kept & (start < totals.times))
    step = MONTHS_TO_A_FIGURE.get(frequency, 1)
    long = intervals.take(intervals.end - intervals.start > 2 * DAY)
    if split := list(
        map(long.name, np.flatnonzero(month_of(long.start) // step != month_of(long.end - 1) // step))
    ):
        finding = Text(
            "the output between two totals is divided among its months by their days: {}.",
            "выработка между двумя итогами разнесена по месяцам пропорционально дням: {}.",
        )
        told.append(Message("totals_divided", finding.format(named(split)), severity="reading"))
    return intervals


def _starts_from_zero(totals: _Totals, frequency: str, plant: Plant) -> bool:
    """Whether the first total is just its own period's output."""
    if totals.first_start is None:
        return False
    month = int(month_of(totals.first_start))
    is_a_beginning = frequency == "daily" or month % 12 == 0 or month == plant.operating.start
    return is_a_beginning and bool(0 < totals.kwh[0] <= 1.5 * np.diff(totals.kwh[:13]).max())
