"""Running totals and meter readings: telling them from plain figures, and taking their differences."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rumodel.core.arrays import Floats, Integers, Mask
from rumodel.core.language import Text
from rumodel.market.metering import vocabulary
from rumodel.market.metering.intervals import (
    DAY,
    HOUR,
    Intervals,
    month_of,
    month_start,
    period_name,
    seconds_of,
)
from rumodel.market.metering.months import named
from rumodel.market.metering.plant import Plant
from rumodel.market.metering.unit import OutputUnit, UnitError
from rumodel.market.series.periods import STEPS
from rumodel.market.series.remarks import Remarks
from rumodel.tables.dates import Dates, Precision

# How often a total starts again from zero, as NumPy names the period.
_RESTARTS = {
    "D": Text(" that restart each day", ", которые обнуляются каждый день"),
    "M": Text(" that restart each month", ", которые обнуляются каждый месяц"),
    "Y": Text(" that restart each January", ", которые обнуляются каждый январь"),
}
_MOST_FALLS = 0.05  # of a counter's rises; a dropout or a new meter makes one
_LONGEST_SEASON = 8  # no season makes more figures than this rise in a row
_LOWEST_FACTOR, _LOWEST_FROM_A_LARGE_START = 0.02, 0.08


@dataclass(frozen=True)
class Column:
    """Figures in kWh that may be running totals."""

    dates: Dates
    kwh: Floats
    frequency: str
    heading: str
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


def differences_of(column: Column, unit: OutputUnit, plant: Plant, remarks: Remarks) -> Intervals | None:
    """The output between the figures if they are running totals, and None if they are not."""
    if not unit.is_energy or unit.is_cumulative is False:
        return None
    is_headed = bool(vocabulary.CUMULATIVE.search(column.heading))
    is_headed |= column.frequency == "hourly" and bool(vocabulary.INVERTER_COUNTER.search(column.heading))
    is_stated = is_headed or bool(unit.is_cumulative)
    if not is_stated and (np.diff(column.kwh) < 0).sum() > 0.3 * len(column.kwh):
        return None  # the usual case, settled quickly
    totals = _with_restart(_timed(column, plant), column)
    sound = _without_dropouts(totals) if is_stated or len(totals.kwh) > 100 else totals
    if not _only_rise(sound, is_stated) or len(sound.kwh) < 0.4 * len(totals.kwh):
        if unit.is_cumulative:
            raise UnitError(
                Text(
                    "the figures do not rise as running totals do", "значения не растут, как нарастающий итог"
                )
            )
        if is_headed and len(totals.kwh) > 1:
            remarks.warn(
                Text(
                    "the heading speaks of running totals, but the figures do not keep rising, so each is taken "
                    'as one period\'s output. Confirm that with --unit "{} per period"',
                    "в заголовке названы нарастающие итоги, но значения не растут постоянно и приняты за выработку "
                    'каждого периода. Подтвердите это: --unit "{} за период"',
                ).format(unit.label)
            )
        return None
    own = Remarks()
    intervals = _differences(sound, column, plant, own)
    if not unit.is_cumulative and not _is_likelier(column, sound, intervals, is_headed, unit, plant, remarks):
        return None
    taken = Text(
        "the figures are running totals{}, so the output is their differences",
        "значения — нарастающие итоги{}, поэтому выработка равна их разностям",
    ).format(_RESTARTS.get(totals.restart, ""))
    if is_stated:
        remarks.note(taken)
    else:
        settle = Text(
            '. If each is one period\'s output, give --unit "{} per period"',
            '. Если это выработка за каждый период, задайте --unit "{} за период"',
        )
        remarks.warn(taken + settle.format(unit.label))
    if len(dropped := np.setdiff1d(totals.times, sound.times)):
        remarks.warn(
            Text(
                "these totals are zero or out of line with those around them, and are left out: {}",
                "эти итоги нулевые или не согласуются с соседними и не учтены: {}",
            ).format(named(list(dict.fromkeys(_day(time - 1) for time in dropped))))
        )
    remarks.note(*own.notes)
    remarks.warn(*own.warnings)
    return intervals


def _timed(column: Column, plant: Plant) -> _Totals:
    """When each total stood. A month or a year means its end, unless the heading says the start."""
    dates, rows = column.dates, np.arange(len(column.kwh))
    at_start = bool(vocabulary.AT_START.search(column.heading))
    if column.frequency == "hourly" or dates.second.any():
        return _Totals(seconds_of(dates), column.kwh, rows, None)
    if dates.precision.max() < Precision.DAY or _dates_name_periods(column, plant):
        step = STEPS.get(column.frequency, 1)
        is_december = dates.precision.max() >= Precision.MONTH and dates.month[0] % step == 0
        first_months = dates.months + 1 - step if is_december else dates.months
        if dates.precision.max() == Precision.MONTH and not is_december:
            step = 1
        starts, ends = month_start(first_months), month_start(first_months + step)
    else:
        starts = seconds_of(dates)
        ends = starts + DAY
        opens_a_month = dates.day[-1] == 1 or (column.frequency != "daily" and dates.day.max() < 25)
        at_start |= opens_a_month and not vocabulary.AT_END.search(column.heading)
        if column.frequency != "daily" and not at_start and month_of(ends[0]) > dates.months[0]:
            starts = month_start(dates.months + 1 - STEPS.get(column.frequency, 1))
    if at_start:
        return _Totals(starts, column.kwh, rows, None)
    return _Totals(ends, column.kwh, rows, int(starts[0]))


def _dates_name_periods(column: Column, plant: Plant) -> bool:
    """Whether 1 March stands for March, as a spreadsheet stores it, or for a reading taken on that day."""
    dates = column.dates
    if (dates.day != 1).any() or vocabulary.AT_START.search(column.heading):
        return False
    if vocabulary.AT_END.search(column.heading) or column.opening is not None:
        return True
    is_from_december_to_december = dates.month[0] == dates.month[-1] == 12
    if is_from_december_to_december and dates.months[0] != plant.operating.start:
        return True
    return not vocabulary.READING.search(column.heading) and bool(column.kwh[0] > 0)


def _with_restart(totals: _Totals, column: Column) -> _Totals:
    falls = totals.falls
    for restart in _RESTARTS:
        options = [replace(totals, restart=restart, late=late) for late in (1, 0)]
        best = max(options, key=lambda option: int(falls[~option.continues].sum()))
        continues = best.continues
        could_fall = ~continues & (totals.kwh[:-1] > 0)
        if 2 * continues.sum() >= len(continues) and 2 * falls[could_fall].sum() > could_fall.sum():
            return best
    is_since_january = vocabulary.SINCE_JANUARY.search(column.heading) and column.frequency != "yearly"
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


def _only_rise(totals: _Totals, is_stated: bool) -> bool:
    rises = int((np.diff(totals.kwh) > 0)[totals.continues].sum())
    falls = int(totals.falls[totals.continues].sum())
    allowed = max(_MOST_FALLS * rises, is_stated and rises > 4)
    return rises > 0 and falls <= allowed


def _differences(totals: _Totals, column: Column, plant: Plant, remarks: Remarks) -> Intervals:
    continues, falls = totals.continues, totals.falls
    began = np.maximum(totals.restarted, month_start(plant.operating.start))
    began = np.where(began < totals.times, began, totals.restarted)
    start = np.append(
        began[0], np.where(continues, totals.times[:-1], np.maximum(began[1:], totals.times[:-1]))
    )
    kwh = np.append(totals.kwh[0], np.where(continues, np.diff(totals.kwh), totals.kwh[1:]))
    kept = np.append(True, ~(continues & falls))
    if breaks := [period_name(start[index], totals.times[index]) for index in np.flatnonzero(~kept)]:
        remarks.warn(
            Text(
                "the total falls, as when a meter is replaced, so the output is not known for {}",
                "итог уменьшается, как при замене счётчика, поэтому неизвестна выработка за {}",
            ).format(named(breaks))
        )
    if totals.first_start is not None and column.opening is not None:
        start[0], kwh[0] = totals.first_start, kwh[0] - column.opening
    elif not totals.restart and totals.first_start is not None and _starts_from_zero(totals, column, plant):
        start[0] = totals.first_start
    elif not totals.restart:
        kept[0] = False
        remarks.note(
            Text(
                "the first total is only the starting point: output is counted from the start of {}",
                "первый итог служит лишь точкой отсчёта: выработка считается с начала суток {}",
            ).format(_day(totals.times[0]))
        )
    intervals = Intervals(start, totals.times, kwh, totals.rows).take(kept & (start < totals.times))
    step = STEPS.get(column.frequency, 1)
    is_long = intervals.end - intervals.start > 2 * DAY
    is_split = is_long & (month_of(intervals.start) // step != month_of(intervals.end - 1) // step)
    if is_split.any():
        split = intervals.take(is_split)
        remarks.note(
            Text(
                "the output between two totals is divided among its months by their days: {}",
                "выработка между двумя итогами разнесена по месяцам пропорционально дням: {}",
            ).format(named(list(map(period_name, split.start, split.end))))
        )
    return intervals


def _starts_from_zero(totals: _Totals, column: Column, plant: Plant) -> bool:
    """Whether the first total is just its own period's output."""
    assert totals.first_start is not None
    month = int(month_of(totals.first_start))
    is_a_beginning = column.frequency == "daily" or month % 12 == 0 or month == plant.operating.start
    return is_a_beginning and bool(0 < totals.kwh[0] <= 1.5 * np.diff(totals.kwh[:13]).max())


def _is_likelier(
    column: Column,
    totals: _Totals,
    intervals: Intervals,
    is_headed: bool,
    unit: OutputUnit,
    plant: Plant,
    remarks: Remarks,
) -> bool:
    """Whether rising figures are running totals, and not output that happens to grow."""
    if not len(intervals.kwh):
        return False
    rises = np.diff(totals.kwh)[totals.continues]
    starts_small = bool(totals.restart) or totals.kwh[0] <= 2.5 * np.median(rises[rises > 0])
    is_steady = column.frequency == "yearly" and bool(
        np.all(np.abs(rises / max(totals.kwh[0], 1) - 1) < 0.35)
    )
    if plant.capacity_kw is None:
        could_be_totals, could_be_plain = is_headed or starts_small, len(totals.kwh) <= _LONGEST_SEASON
    else:
        hours = np.diff(totals.times) / HOUR
        factor = intervals.kwh.sum() * HOUR / (intervals.end - intervals.start).sum() / plant.capacity_kw
        could_be_totals = factor >= (
            _LOWEST_FACTOR if starts_small or is_headed else _LOWEST_FROM_A_LARGE_START
        )
        could_be_plain = bool(totals.kwh.max() <= 1.05 * plant.capacity_kw * np.median(hours))
    if is_headed:
        if could_be_totals or starts_small or not could_be_plain:
            return True
        reason = Text(
            "their differences are too small for this plant", "их разности слишком малы для этого объекта"
        )
        remarks.warn(_taken_as_plain(reason, unit))
        return False
    if could_be_totals and len(totals.kwh) > 2 and (is_steady or not could_be_plain):
        return True
    if could_be_totals and starts_small and (is_steady or (column.frequency != "yearly" and len(rises) > 2)):
        remarks.warn(
            _taken_as_plain(Text("the heading does not say otherwise", "заголовок не говорит иного"), unit)
        )
    return False


def _taken_as_plain(reason: Text, unit: OutputUnit) -> Text:
    return Text(
        "the figures may be running totals, but each is taken as one period's output, since {}. "
        'Settle it with --unit "{}" or --unit "{} per period"',
        "значения похожи на нарастающие итоги, но приняты за выработку каждого периода, так как {}. "
        'Уточните: --unit "{}" или --unit "{} за период"',
    ).format(reason, unit._replace(is_cumulative=True).name, unit.label)


def _day(time: int) -> str:
    return period_name(time // DAY * DAY, time // DAY * DAY + DAY)
