"""What a plant cannot have made: no-data markers, spikes, and figures in the wrong unit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rumodel.core.arrays import Floats, Mask
from rumodel.core.language import Text, number
from rumodel.market.metering.intervals import DAY, HOUR, Intervals, period_name
from rumodel.market.metering.months import named
from rumodel.market.metering.plant import Plant
from rumodel.market.metering.unit import UnitError
from rumodel.market.metering.years import days_in
from rumodel.market.series.periods import span_name
from rumodel.market.series.remarks import Remarks

_NINES = [10.0**digits - 1 for digits in range(3, 11)]
_MARKERS = [
    *_NINES,
    99,
    99.9,
    99.99,
    999.9,
    999.99,
    9999.9,
    9999.99,
    32767,
    32768,
    65535,
    2**31 - 1,
    2**31,
    2**32 - 1,
]
_LARGEST = 1e16  # loggers also mark a gap with the largest number that they can hold, such as 3.4e38
_OVERLOAD = 1.1  # turbines and inverters run a little above their rating for a while
_OWN_USE = 0.1  # of the capacity; no plant draws more
_MOST_SPIKES = 0.05  # any more, and it is the unit or the capacity that is wrong
_LOWEST_FACTOR = 0.02  # over half a year; a solar plant's December may be below it
_LOWEST_IN_A_SEASON = 0.002


def markers_among(values: Floats) -> Mask:
    """Figures such as -999 or 65535 that stand far from all the others."""
    is_huge = np.abs(values) > _LARGEST
    is_round = np.isin(np.abs(values), _MARKERS) | is_huge
    if not is_round.any() or is_round.all():
        return is_huge | is_round & (values < 0)
    others = values[~is_round]
    is_low, is_high = values < 2 * min(others.min(), 0), values > 3 * max(others.max(), _NINES[0] / 4)
    found: Mask = is_round & (is_low | is_high)
    return found


def within_capacity(
    intervals: Intervals, typed: Floats, is_energy: bool, plant: Plant, remarks: Remarks
) -> tuple[Intervals, Mask]:
    """The intervals, and which of them are impossible. `typed` holds each observation as it was written."""
    if plant.capacity_kw is None:
        return intervals, np.zeros(len(intervals.kwh), dtype=bool)
    is_marker = np.isin(typed[intervals.rows], _MARKERS)
    is_high = intervals.kw > _OVERLOAD * plant.capacity_kw
    is_short = intervals.end - intervals.start <= DAY  # a month above the capacity is refused, not dropped
    spikes = is_high & is_short & ~is_marker
    if spikes.sum() > max(1, _MOST_SPIKES * np.count_nonzero(intervals.kwh)):
        remarks.warn(
            Text(
                "{:,} figures, the first in {}, are above the plant's {:g} MW, and are used as written: check {}",
                "значений выше мощности объекта: {:,}, первое за {}; мощность {:g} МВт. Они взяты как есть: "
                "проверьте {}",
            ).format(
                int(spikes.sum()),
                _name(intervals, int(spikes.argmax())),
                plant.capacity_kw / 1000,
                plant.capacity_setting,
            )
        )
        is_high &= is_marker
    elif spikes.any() and is_energy:
        intervals = _with_backlogs_spread(intervals, spikes, plant.capacity_kw, remarks)
        is_high = intervals.kw > _OVERLOAD * plant.capacity_kw
        is_high &= (intervals.end - intervals.start <= DAY) | np.isin(typed[intervals.rows], _MARKERS)
    else:
        is_high &= is_short | is_marker
    return intervals, is_high | (intervals.kw < -_OWN_USE * plant.capacity_kw)


def _with_backlogs_spread(
    intervals: Intervals, spikes: Mask, capacity_kw: float, remarks: Remarks
) -> Intervals:
    """After a break in transmission, a meter reports all the energy since its last figure at once."""
    start, kept, backlogs = intervals.start.copy(), np.ones(len(spikes), dtype=bool), []
    with_output = np.flatnonzero(intervals.kwh)
    for position in np.flatnonzero(spikes[with_output[1:]]):
        before, spike = with_output[position : position + 2]
        if intervals.kwh[spike] <= capacity_kw * (intervals.end[spike] - intervals.end[before]) / HOUR:
            start[spike], kept[before + 1 : spike] = intervals.end[before], False
            backlogs.append(period_name(start[spike], intervals.end[spike]))
    if backlogs:
        remarks.warn(
            Text(
                "a figure above the plant's capacity that follows a gap or zeros is taken as the output of all "
                "that time: {}",
                "значение выше мощности объекта после пропуска или нулей принято за выработку всего этого "
                "времени: {}",
            ).format(named(backlogs))
        )
    return replace(intervals, start=start).take(kept)


def _name(intervals: Intervals, index: int) -> str:
    return period_name(intervals.start[index], intervals.end[index])


def check_size(months: Mapping[int, float], step: int, unit: Text, plant: Plant, remarks: Remarks) -> None:
    """Refuses a capacity factor that no plant has."""
    if plant.capacity_kw is None:
        return
    factors = _capacity_factors(months, step, plant.capacity_kw, plant.operating)
    highest = max(factors, key=factors.__getitem__)
    working = [factor for factor in factors.values() if factor > 0]
    mean = float(np.mean(working)) if working else 0.0
    problem = Text(
        "read in {}, the output of {} gives a capacity factor of {}% for {:g} MW. Check {} and the unit",
        "в единицах {} выработка за {} даёт КИУМ {}% при мощности {:g} МВт. Проверьте {} и единицу",
    )

    def worded(first: int, end: int, factor: float) -> Text:
        percent = number(100 * factor, ".3g" if factor < 1 else ",.0f")
        megawatts = (plant.capacity_kw or 0) / 1000
        return problem.format(unit, span_name(first, end, step), percent, megawatts, plant.capacity_setting)

    if factors[highest] > 1 + 1e-9:
        raise UnitError(worded(highest, highest + step, factors[highest]))
    if mean < _LOWEST_FACTOR:
        too_low = worded(min(months), max(months) + 1, mean)
        if step * len(working) >= 6 or mean < _LOWEST_IN_A_SEASON:
            raise UnitError(too_low)
        remarks.warn(too_low)


def _capacity_factors(
    months: Mapping[int, float], step: int, capacity_kw: float, operating: range
) -> dict[int, float]:
    """Of each period, by its first month. A year's figure is made in those of its months in which the plant runs."""
    periods: dict[int, list[int]] = {}
    for month in months:
        periods.setdefault(month // step * step, []).append(month)
    factors = {}
    for first, own in periods.items():
        running = [month for month in own if month in operating] or own
        hours = 24 * sum(map(days_in, running))
        factors[first] = sum(months[month] for month in own) / (hours * capacity_kw)
    return factors
