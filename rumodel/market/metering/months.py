"""From hours to months: nights count as zero, small gaps are filled, and a worse month is not metered."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.language import Text, join
from rumodel.market.metering.intervals import Hours, runs_of
from rumodel.market.metering.plant import Plant
from rumodel.market.metering.years import month_ranges
from rumodel.market.series.periods import month_name
from rumodel.market.series.remarks import Remarks

MOST_FILLED = 0.1  # of a month
_MOST_NAMED = 12
_SHORTEST_NIGHT = 3  # hours
_AROUND_MIDNIGHT = [21, 22, 23, 0, 1, 2]  # wide enough for a log in UTC
_SHORTEST_OUTAGE = 2  # days; a single day without output is just calm or overcast
_WHOLE = 1 - 1e-6


@dataclass(frozen=True)
class MeteredMonths:
    kwh: dict[int, float]  # with the gaps filled; a month that is not metered is absent
    completeness: dict[int, float]  # of every month from the file's first to its last, before filling
    filled: list[str]  # each gap that was filled, by date
    outages: list[str]  # each run of days without output, by date


def metered_months(hours: Hours, plant: Plant, remarks: Remarks) -> MeteredMonths:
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
        if gaps.completeness < 1 - MOST_FILLED - 1e-9:
            continue
        kwh[month] = round(float(energy.sum()) + gaps.kwh, 6)
        is_filled[span] = gaps.missing.ravel() > 1 - _WHOLE
        if gaps.lacks_nights:
            without_nights.append(month)
        if kwh[month] > 0 and month in plant.operating:
            is_idle[span] = np.repeat((energy.max(axis=1) <= 0) & known.any(axis=1), 24)
    outages = [hours.name(*run) for run in runs_of(is_idle) if run[1] - run[0] >= 24 * _SHORTEST_OUTAGE]
    found = MeteredMonths(kwh, completeness, [hours.name(*run) for run in runs_of(is_filled)], outages)
    _report_nights(without_nights, plant, remarks)
    _report_gaps(found, remarks)
    return found


class _Gaps(NamedTuple):
    kwh: float  # to add
    missing: Floats  # the share of each hour, nights aside
    completeness: float
    lacks_nights: bool


def _gaps(energy: Floats, known: Floats, plant: Plant) -> _Gaps:
    """For a month as days by hours. A missing hour gets the mean of the same hour on the month's other days."""
    coverage, has_data, missing = known.sum(axis=0), known.any(axis=1), 1 - known
    mean_kw = np.divide(energy.sum(axis=0), coverage, out=np.zeros(24), where=coverage > 0)
    is_night = coverage < 0.1 * coverage.max()
    if _may_be_solar(plant) and mean_kw.max() > 0:
        is_night |= mean_kw <= 0.01 * mean_kw.max()
    has_nights = is_night.sum() >= _SHORTEST_NIGHT and is_night[_AROUND_MIDNIGHT].any()
    if not has_nights or missing[has_data][:, is_night].sum() < _SHORTEST_NIGHT:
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


def _may_be_solar(plant: Plant) -> bool:
    return plant.technology in (None, "solar")


def _report_nights(months: list[int], plant: Plant, remarks: Remarks) -> None:
    if months and _may_be_solar(plant):
        remarks.note(
            Text(
                "the hours that are missing every night are taken as zero, in {}",
                "часы, которых нет каждую ночь, приняты за нулевые: {}",
            ).format(month_ranges(months))
        )
    elif months:
        remarks.warn(
            Text(
                "every night is missing in {}, and is taken as zero although the plant is not solar. If it ran at "
                "night, its output is understated: give a file with all the hours",
                "за {} нет данных ни за одну ночь, и ночи приняты за нулевые, хотя объект не солнечный. Если ночью "
                "он работал, выработка занижена: нужен файл со всеми часами",
            ).format(month_ranges(months))
        )


def _report_gaps(found: MeteredMonths, remarks: Remarks) -> None:
    if found.filled:
        remarks.warn(
            Text(
                "gaps are filled from the other days of their month: {}",
                "пропуски заполнены по остальным дням того же месяца: {}",
            ).format(named(found.filled))
        )
    unmetered = {month: share for month, share in found.completeness.items() if month not in found.kwh}
    if partial := [f"{month_name(month)} ({1 - share:.0%})" for month, share in unmetered.items() if share]:
        remarks.warn(
            Text(
                "more than a tenth is missing from these months, so they are not metered: {}",
                "в этих месяцах пропущено больше десятой части, и они не учтены: {}",
            ).format(", ".join(partial))
        )
    last = max(found.kwh, default=0)  # zeros that run to the file's end have a warning of their own
    if empty := [month for month, share in unmetered.items() if not share and month < last]:
        remarks.warn(
            Text(
                "there are no figures for {}, so that is not metered", "за {} нет данных, это время не учтено"
            ).format(month_ranges(empty))
        )
    if found.outages:
        remarks.note(
            Text(
                "days without output count as outages: {}", "дни без выработки считаются простоем: {}"
            ).format(named(found.outages))
        )


def named(periods: Sequence[str]) -> Text:
    more = Text(
        " and {:,} more, which `rumodel series` lists", " и ещё {:,}; все перечисляет `rumodel series`"
    ).format(len(periods) - _MOST_NAMED)
    listed = join(", ", periods[:_MOST_NAMED])
    return listed + (more if len(periods) > _MOST_NAMED else "")
