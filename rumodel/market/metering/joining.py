"""One plant's hours from several series: turbines are added up, and files or sheets follow one another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.metering.intervals import Hours
from rumodel.market.series.periods import month_name

_ROUNDING = 5e-4


def added(units: Sequence[Hours]) -> Hours:
    """An hour that lacks some turbines is known in part, by their share of the plant's output."""
    if len(units) == 1:
        return units[0]
    whole = Hours.blank(units)
    sizes = np.array([max(unit.kwh.sum(), 0) / unit.known.sum() for unit in units])
    weights = sizes / sizes.sum() if sizes.any() else np.full(len(units), 1 / len(units))
    for unit, weight in zip(units, weights, strict=True):
        whole.kwh[whole.place_of(unit)] += unit.kwh
        whole.known[whole.place_of(unit)] += weight * unit.known
    return whole


def joined(parts: Sequence[Hours], names: Sequence[str]) -> Hours:
    """Where parts overlap they must agree."""
    whole = Hours.blank(parts)
    owners = np.zeros(len(whole.kwh), dtype=np.int64)
    for index, part in enumerate(_without_zeros_to_come(parts)):
        place = whole.place_of(part)
        kwh, known = whole.kwh[place], whole.known[place]
        shared = (part.known > 0) & np.isclose(known, part.known)
        if shared.any():
            edges = part.month_edges
            earlier, later = (np.add.reduceat(shared * one, edges[:-1]) for one in (kwh, part.kwh))
            clashes = np.flatnonzero(np.abs(earlier - later) > _ROUNDING * np.abs(later) + 1e-6)
            if len(clashes):
                month = int(clashes[0])
                other = owners[place][edges[month] + shared[edges[month] :].argmax()]
                raise InputError(
                    Text(
                        "{} and {} overlap, and disagree for {}: {:,.0f} and {:,.0f} kWh. Remove the overlap from "
                        "one of them. If they are different turbines, put them in one table, side by side",
                        "{} и {} перекрываются и расходятся за {}: {:,.0f} и {:,.0f} кВт·ч. Уберите перекрытие. "
                        "Если это разные установки, поместите их в соседние столбцы одной таблицы",
                    ).format(
                        names[other],
                        names[index],
                        month_name(part.first_month + month),
                        earlier[month],
                        later[month],
                    )
                )
        # Two parts may each hold a piece of the hour in which one ends and the next begins.
        completes = ~shared & (known + part.known <= 1 + 1e-9)
        fuller = ~completes & (part.known > known)
        kwh[:] = np.where(completes, kwh + part.kwh, np.where(fuller, part.kwh, kwh))
        known[:] = np.where(completes, known + part.known, np.maximum(known, part.known))
        owners[place][part.known > 0] = index
    return whole


def _without_zeros_to_come(parts: Sequence[Hours]) -> list[Hours]:
    """Zeros that run to a part's end stand for days still to come, unless output resumes in a later part."""
    with_output = [np.flatnonzero(part.kwh) for part in parts]
    kept = []
    for part, hours in zip(parts, with_output, strict=True):
        first_idle = (int(hours[-1]) // 24 + 1) * 24 if len(hours) else 0
        end = int(np.flatnonzero(part.known)[-1]) + 1
        later = [
            other
            for other, its_hours in zip(parts, with_output, strict=True)
            if len(its_hours) and other.time_of(its_hours[-1]) >= part.time_of(first_idle)
        ]
        resumes = later and all(
            other.time_of(int(np.flatnonzero(other.known)[0])) >= part.time_of(end) for other in later
        )
        if end <= first_idle + 1 or resumes or not later:
            kept.append(part)
            continue
        kept.append(replace(part, known=np.where(np.arange(len(part.known)) < first_idle, part.known, 0)))
    return kept
