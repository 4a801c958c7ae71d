"""Figures that hold over a span: a rate for a period, or a rate from the day on which it changed."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.series import vocabulary
from rumodel.market.series.observations import Observations
from rumodel.market.series.periods import Months, monthly_means
from rumodel.market.series.remarks import Remarks
from rumodel.tables.dates import FULL_DATE, Dates, Precision, parse_dates

_MOST_SPANS = 5000


def held_months(found: Observations, is_rate: bool, remarks: Remarks) -> Months | None:
    """Each month's mean over its days, if the figures hold for periods or until the next change. Otherwise None."""
    dates = found.dates
    if len(found.at) > _MOST_SPANS or dates.precision.min() < Precision.DAY or dates.second.any():
        return None
    starts = _days(dates)
    ends = [FULL_DATE.findall(cell)[1:] for cell in found.source.panel.date_cells[found.at]]
    has_ends = 2 * sum(map(bool, ends)) >= len(ends)
    if not has_ends and not (is_rate and _are_changes(found, starts)):
        return None
    stops = np.append(starts[1:], (starts[-1].astype("datetime64[M]") + 1).astype("datetime64[D]"))
    for index, end in enumerate(ends):
        if end and (last := parse_dates(np.array(end[:1], dtype=object))).found.all():
            stops[index] = _days(last)[0] + 1
    if (stops <= starts).any() or (stops[:-1] > starts[1:] + 1).any():
        wrong = np.append(stops[:-1] > starts[1:] + 1, False) | (stops <= starts)
        raise InputError(
            found.shown(wrong.argmax())
            + Text(
                ": the period overlaps the next, or ends before it starts",
                ": период перекрывает следующий или кончается раньше начала",
            )
        )
    stops[:-1] = np.minimum(stops[:-1], starts[1:])
    days = np.concatenate([np.arange(start, stop) for start, stop in zip(starts, stops, strict=True)])
    remarks.note(
        Text(
            "each figure holds over its period, or until the next date",
            "каждое значение действует весь свой период или до следующей даты",
        )
    )
    months = days.astype("datetime64[M]").astype(np.int64) + 12 * 1970
    return monthly_means(months, np.repeat(found.values, (stops - starts).astype(np.int64)), 1)


def _days(dates: Dates) -> NDArray[np.datetime64]:
    firsts = (dates.months - 12 * 1970).astype("datetime64[M]").astype("datetime64[D]")
    return np.asarray(firsts + (dates.day - 1))


def _are_changes(found: Observations, days: NDArray[np.datetime64]) -> bool:
    """Quotations come daily, weekly or at one place in each month or quarter. Decisions come when they come."""
    if len(days) < 2 or np.median(np.diff(days).astype(np.int64)) < 14:
        return False
    steps, day = np.diff(found.dates.months), found.dates.day
    is_in_step = np.bincount(steps).max() >= 0.7 * len(steps) and (
        np.ptp(day) <= 3 or day.max() <= 12 or day.min() >= 24
    )
    panel = found.source.panel
    return not is_in_step or (steps.min() > 1 and bool(vocabulary.FROM_A_DATE.search(panel.date_heading)))
