"""What a plant cannot have made: no-data markers, spikes, and figures in the wrong unit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from rumodel.core.arrays import Floats, Mask
from rumodel.core.errors import InputError
from rumodel.core.language import Text, number
from rumodel.core.messages import Message, Option
from rumodel.market.metering.intervals import Intervals, named, period_name
from rumodel.market.metering.years import ALWAYS, days_in, month_ranges
from rumodel.market.series.remarks import Remarks
from rumodel.readers.figures import DAY, HOUR

_MARKERS = [
    *(10.0**digits - 1 for digits in range(2, 11)),
    *(99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99),
    *(2**15 - 1, 2**15, 2**16 - 1, 2**31 - 1, 2**31, 2**32 - 1),
]
_LARGEST = 1e16  # loggers also mark a gap with the largest number that they can hold, such as 3.4e38
_OVERLOAD = 1.1  # turbines and inverters run a little above their rating for a while
_OWN_USE = 0.1  # of the capacity; no plant draws more
_MOST_SPIKES = 0.05  # any more, and it is the unit or the capacity that is wrong
_LOWEST_FACTOR = 0.005  # over half a year; a solar plant's December may be below it
_LOWEST_IN_A_SEASON = 0.002
AS_IS = Option("as_is", True)


@dataclass(frozen=True)
class Plant:
    """What is known of the plant whose output is read."""

    capacity_kw: float | None = None
    technology: str | None = None
    operating: range = ALWAYS  # months, counted from January of the year 0

    @property
    def may_be_solar(self) -> bool:
        return self.technology in (None, "solar")


def markers_among(values: Floats) -> Mask:
    """Figures such as -999 or 65535 that stand far from all the others."""
    is_huge = np.abs(values) > _LARGEST
    is_round = np.isin(np.abs(values), _MARKERS) | is_huge
    if not is_round.any() or is_round.all():
        return is_huge | is_round & (values < 0)
    others = values[~is_round]
    is_low, is_high = values < 2 * min(others.min(), 0), values > 3 * max(others.max(), 250)
    found: Mask = is_round & (is_low | is_high)
    return found


def is_export_negative(values: Floats) -> bool:
    """Some meters count what is sent to the grid as negative."""
    sent, taken = -values[values < 0].sum(), values[values > 0].sum()
    return bool(sent > 10 * taken and (values < 0).mean() >= 0.25)


def within_capacity(
    intervals: Intervals, capacity_kw: float, is_energy: bool, as_is: bool, remarks: Remarks
) -> tuple[Intervals, Mask]:
    """The intervals, and which of them are impossible. A whole month above the capacity is left to `check_size`."""
    is_low, spikes = intervals.kw < -_OWN_USE * capacity_kw, _spikes(intervals, capacity_kw)
    if spikes.sum() > max(1, _MOST_SPIKES * np.count_nonzero(intervals.values)):
        if as_is:
            return intervals, is_low
        finding = Text(
            "{:,} figures, the first in {}, are above the plant's {:g} MW.",
            "значений выше мощности объекта: {:,}, первое за {}; мощность {:g} МВт.",
        ).format(int(spikes.sum()), intervals.name(int(spikes.argmax())), capacity_kw / 1000)
        remedy = Text("Check the capacity, or take them with {}.", "Проверьте мощность или примите их: {}.")
        raise InputError(Message("above_capacity", finding, remedy, [AS_IS]))
    if spikes.any() and is_energy:
        intervals = _with_backlogs_spread(intervals, spikes, capacity_kw, remarks)
    return intervals, _spikes(intervals, capacity_kw) | (intervals.kw < -_OWN_USE * capacity_kw)


def _spikes(intervals: Intervals, capacity_kw: float) -> Mask:
    return (intervals.kw > _OVERLOAD * capacity_kw) & (intervals.end - intervals.start <= DAY)


def _with_backlogs_spread(
    intervals: Intervals, spikes: Mask, capacity_kw: float, remarks: Remarks
) -> Intervals:
    """After a break in transmission, a meter reports all the energy since its last figure at once."""
    start, kept, backlogs = intervals.start.copy(), np.ones(len(spikes), dtype=bool), []
    with_output = np.flatnonzero(intervals.values)
    for position in np.flatnonzero(spikes[with_output[1:]]):
        before, spike = with_output[position : position + 2]
        if intervals.values[spike] <= capacity_kw * (intervals.end[spike] - intervals.end[before]) / HOUR:
            start[spike], kept[before + 1 : spike] = intervals.end[before], False
            backlogs.append(period_name(start[spike], intervals.end[spike]))
    if backlogs:
        finding = Text(
            "a figure above the plant's capacity that follows a gap or zeros is taken as the output of all that "
            "time: {}.",
            "значение выше мощности объекта после пропуска или нулей принято за выработку всего этого времени: {}.",
        )
        remarks.add(Message("backlog_spread", finding.format(named(backlogs))))
    return replace(intervals, start=start).take(kept)


def check_size(months: Mapping[int, float], step: int, unit: str, plant: Plant, as_is: bool) -> None:
    """Refuses a capacity factor that no plant has."""
    if plant.capacity_kw is None or not any(kwh > 0 for kwh in months.values()):
        return
    factors = _capacity_factors(months, step, plant.capacity_kw, plant.operating)
    highest = max(factors, key=factors.__getitem__)
    working = [factor for factor in factors.values() if factor > 0]
    mean, megawatts = float(np.mean(working or [0])), plant.capacity_kw / 1000
    finding = Text(
        "read in {}, the output of {} gives a capacity factor of {}% for {:g} MW.",
        "в единицах {} выработка за {} даёт КИУМ {}% при мощности {:g} МВт.",
    )
    if factors[highest] > 1 + 1e-9:
        period, percent = (
            month_ranges(range(highest, highest + step), step),
            number(100 * factors[highest], ",.0f"),
        )
        remedy = Text("Check the capacity and the unit.", "Проверьте мощность и единицу.")
        raise InputError(Message("output_too_high", finding.format(unit, period, percent, megawatts), remedy))
    if mean < (_LOWEST_FACTOR if step * len(working) >= 6 else _LOWEST_IN_A_SEASON) and not as_is:
        period, percent = month_ranges(range(min(months), max(months) + 1), step), number(100 * mean, ".3g")
        remedy = Text(
            "Check the capacity and the unit, or take it with {}.",
            "Проверьте мощность и единицу или примите: {}.",
        )
        raise InputError(
            Message("output_too_low", finding.format(unit, period, percent, megawatts), remedy, [AS_IS])
        )


def _capacity_factors(
    months: Mapping[int, float], step: int, capacity_kw: float, operating: range
) -> dict[int, float]:
    """Of each period, by its first month. A year's figure is made in those of its months in which the plant runs."""
    periods = defaultdict(list)
    for month in months:
        periods[month // step * step].append(month)
    factors = {}
    for first, own in periods.items():
        running = [month for month in own if month in operating] or own
        factors[first] = sum(months[month] for month in own) / (24 * sum(map(days_in, running)) * capacity_kw)
    return factors
