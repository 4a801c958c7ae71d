"""From hours to months: nights count as zero, small gaps are filled, and a worse month is not metered."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats, Mask
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.market.metering.hours import Hours
from rumodel.market.metering.intervals import named
from rumodel.market.metering.limits import Plant
from rumodel.market.metering.years import month_ranges

_MOST_FILLED = 0.1  # of a month
_SHORTEST_NIGHT = 3  # hours
_SHORTEST_OUTAGE = 2  # days; a single day without output is just calm or overcast
_WHOLE = 1 - 1e-6


@dataclass(frozen=True)
class MeteredMonths:
    kwh: dict[int, float]  # with the gaps filled; a month that is not metered is absent
    completeness: dict[int, float]  # of every month from the file's first to its last, before filling
    filled: list[str]  # each gap that was filled, by date
    outages: list[str]  # each run of days without output, by date
    without_nights: list[int]  # months that lack the same hours every day

    def messages(self) -> Iterator[Message]:
        if self.without_nights:
            nights = Text(
                "the hours that are missing every night are taken as zero, in {}.",
                "часы, которых нет каждую ночь, приняты за нулевые: {}.",
            )
            yield Message(
                "nights_are_zero", nights.format(month_ranges(self.without_nights)), severity="reading"
            )
        if self.filled:
            filled = Text(
                "gaps are filled from the other days of their month: {}.",
                "пропуски заполнены по остальным дням того же месяца: {}.",
            )
            yield Message("gaps_filled", filled.format(named(self.filled)))
        unmetered = [
            f"{month_ranges([month])} ({1 - share:.0%})"
            for month, share in self.completeness.items()
            if month not in self.kwh and (share or month < max(self.kwh, default=0))
        ]
        if unmetered:
            missing = Text(
                "more than a tenth is missing from these months, so they are not metered: {}.",
                "в этих месяцах пропущено больше десятой части, и они не учтены: {}.",
            )
            yield Message("months_not_metered", missing.format(named(unmetered)))
        if self.outages:
            idle = Text(
                "days without output count as outages: {}.", "дни без выработки считаются простоем: {}."
            )
            yield Message("idle_days", idle.format(named(self.outages)), severity="note")


def metered_months(hours: Hours, plant: Plant) -> MeteredMonths:
    kwh, completeness, without_nights = {}, {}, []
    is_filled, is_idle = np.zeros(len(hours.kwh), dtype=bool), np.zeros(len(hours.kwh), dtype=bool)
    edges = hours.month_edges
    for index in range(len(edges) - 1):
        month, span = hours.first_month + index, slice(edges[index], edges[index + 1])
        energy, known = hours.kwh[span].reshape(-1, 24), hours.known[span].reshape(-1, 24)
        if known.any() and known.min() < _WHOLE:
            gaps = _gaps(energy, known, plant)
        else:
            gaps = _Gaps(0, 1 - known, float(known.any()), lacks_nights=False)
        completeness[month] = gaps.completeness
        if gaps.completeness < 1 - _MOST_FILLED - 1e-9:
            continue
        kwh[month] = round(float(energy.sum()) + gaps.kwh, 6)
        is_filled[span] = gaps.missing.ravel() > 1 - _WHOLE
        if gaps.lacks_nights:
            without_nights.append(month)
        if kwh[month] > 0 and month in plant.operating:
            is_idle[span] = np.repeat((energy.max(axis=1) <= 0) & known.any(axis=1), 24)
    outages = [
        hours.name(first, end) for first, end in _runs(is_idle) if end - first >= 24 * _SHORTEST_OUTAGE
    ]
    return MeteredMonths(
        kwh, completeness, [hours.name(*run) for run in _runs(is_filled)], outages, without_nights
    )


class _Gaps(NamedTuple):
    kwh: float  # to add
    missing: Floats  # the share of each hour, nights aside
    completeness: float
    lacks_nights: bool


def _gaps(energy: Floats, known: Floats, plant: Plant) -> _Gaps:
    """For a month as days by hours. A missing hour gets the mean of the same hour on the month's other days."""
    coverage, has_data, missing = known.sum(axis=0), known.any(axis=1), 1 - known
    mean_kw = np.divide(energy.sum(axis=0), coverage, out=np.zeros(24), where=coverage > 0)
    is_night = coverage < 0.1 * coverage.max()  # at any hours, since a server may keep another clock
    if plant.may_be_solar and mean_kw.max() > 0:
        is_night |= mean_kw <= 0.01 * mean_kw.max()
    if is_night.sum() < _SHORTEST_NIGHT or missing[has_data][:, is_night].sum() < _SHORTEST_NIGHT:
        mean_kw[coverage == 0] = energy.sum() / known.sum()
        return _Gaps(float((missing * mean_kw).sum()), missing, float(known.mean()), lacks_nights=False)

    # Dawn and dusk drift through a month, so the hours beside the night are logged on some days, or in part.
    is_weak = mean_kw < 0.5 * mean_kw.max()
    is_beside_night = np.roll(is_night, 1) | np.roll(is_night, -1)
    is_night |= (is_weak | is_beside_night) & (coverage < 0.9 * coverage.max())
    mean_kw[is_night] = energy[:, is_night].sum(axis=0) / has_data.sum()
    missing[(known > 0) & is_weak] = 0
    missing[np.ix_(has_data, is_night)] = 0
    completeness = 0.0 if is_night.all() else 1 - float(missing[:, ~is_night].mean())
    return _Gaps(float((missing * mean_kw).sum()), missing, completeness, lacks_nights=True)


def _runs(mask: Mask) -> list[tuple[int, int]]:
    """The start and the end of each run of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
