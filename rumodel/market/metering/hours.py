"""Energy on a grid of hours, on which turbines are added up and files or sheets are joined."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats, Integers
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.market.metering.intervals import Intervals, period_name
from rumodel.readers.figures import HOUR, month_of, month_start

_ROUNDING = 5e-4


class Clock(NamedTuple):
    """Summer time. A log is kept on the clock of its first row, so that its times only go forward."""

    changes: Integers  # as written
    shifts: Integers  # of the written times from that first clock: before the changes, and after each


@dataclass(frozen=True)
class Hours:
    """Each hour of whole months, from `first_month` on."""

    first_month: int
    kwh: Floats
    known: Floats  # the share of the hour that the kWh cover

    @classmethod
    def of(cls, intervals: Intervals, clock: Clock) -> Hours:
        first, last = month_of(
            np.array([intervals.start[0], intervals.end[-1] + clock.shifts[-1] - 1])
        ).tolist()
        edges = np.arange(int(month_start(first)), int(month_start(last + 1)) + 1, HOUR)
        edges -= clock.shifts[np.searchsorted(clock.changes, edges, side="right")]
        times, lengths = np.column_stack([intervals.start, intervals.end]).ravel(), np.diff(edges)

        def spread(amounts: Floats | Integers) -> Floats:
            totals = np.cumsum(amounts, dtype=float)
            at_times = np.column_stack([np.append(0, totals[:-1]), totals]).ravel()
            return np.diff(np.asarray(np.interp(edges, times, at_times), dtype=np.float64))

        covered = spread(intervals.end - intervals.start)
        known = np.divide(covered, lengths, out=np.ones(len(lengths)), where=lengths > 0)
        return cls(first, spread(intervals.values), known)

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

    @property
    def span(self) -> tuple[int, int]:
        """The start of the first hour that is known, and the end of the last."""
        known = np.flatnonzero(self.known)
        return self.time_of(known[0]), self.time_of(known[-1] + 1)

    @property
    def idle_from(self) -> int:
        """The start of the day after the last with any output."""
        with_output = np.flatnonzero(self.kwh)
        return self.time_of((with_output[-1] // 24 + 1) * 24 if len(with_output) else 0)

    @property
    def ends_in_zeros(self) -> bool:
        return self.span[1] > self.idle_from + HOUR

    def without_closing_zeros(self) -> Hours:
        known = self.known.copy()
        known[(self.idle_from - self.start) // HOUR :] = 0
        return replace(self, known=known)

    def time_of(self, hour: int) -> int:
        return self.start + HOUR * int(hour)

    def place_of(self, part: Hours) -> slice:
        first = (part.start - self.start) // HOUR
        return slice(first, first + len(part.kwh))

    def name(self, first: int, end: int) -> str:
        return period_name(self.time_of(first), self.time_of(end))


def added(turbines: Sequence[Hours]) -> Hours:
    """A turbine's gap leaves the hour known in part, by its share of the plant's output."""
    whole = Hours.blank(turbines)
    expected = 0.0
    for turbine in turbines:
        weight = max(turbine.kwh.sum() / turbine.known.sum(), 1e-9)
        whole.kwh[whole.place_of(turbine)] += turbine.kwh
        whole.known[whole.place_of(turbine)] += weight * turbine.known
        expected += weight
    return replace(whole, known=whole.known / expected)


def added_as_they_stand(turbines: Sequence[Hours]) -> Hours:
    """A turbine with no figure made nothing, as long as another is logged."""
    whole = Hours.blank(turbines)
    for turbine in turbines:
        place = whole.place_of(turbine)
        whole.kwh[place] += turbine.kwh
        whole.known[place] = np.maximum(whole.known[place], turbine.known)
    return whole


def joined(parts: Sequence[Hours], names: Sequence[str]) -> Hours:
    """Where parts overlap they must agree."""
    if len(parts) == 1:
        return parts[0]
    whole = Hours.blank(parts)
    owners = np.zeros(len(whole.kwh), dtype=np.int64)
    for index, part in enumerate(_with_zeros_updated(parts)):
        place = whole.place_of(part)
        kwh, known = whole.kwh[place], whole.known[place]
        shared = (part.known > 0) & np.isclose(known, part.known)
        edges = part.month_edges
        earlier, later = (np.add.reduceat(shared * one, edges[:-1]) for one in (kwh, part.kwh))
        for month in np.flatnonzero(np.abs(earlier - later) > _ROUNDING * np.abs(later) + 1e-6)[:1]:
            other = owners[place][edges[month] + shared[edges[month] :].argmax()]
            finding = Text(
                "{} and {} overlap, and disagree for {}: {:,.0f} and {:,.0f} kWh.",
                "{} и {} перекрываются и расходятся за {}: {:,.0f} и {:,.0f} кВт·ч.",
            ).format(
                names[other], names[index], part.name(*edges[month : month + 2]), earlier[month], later[month]
            )
            remedy = Text(
                "Remove the overlap from one of them. If they are different turbines, put them in one table.",
                "Уберите перекрытие. Если это разные установки, поместите их в одну таблицу.",
            )
            raise InputError(Message("parts_disagree", finding, remedy))
        # Two parts may each hold a piece of the hour in which one ends and the next begins.
        completes = ~shared & (known + part.known <= 1 + 1e-9)
        fuller = ~completes & (part.known > known)
        kwh[:] = np.where(completes, kwh + part.kwh, np.where(fuller, part.kwh, kwh))
        known[:] = np.where(completes, known + part.known, np.maximum(known, part.known))
        owners[place][part.known > 0] = index
    return whole


def _with_zeros_updated(parts: Sequence[Hours]) -> list[Hours]:
    """Zeros at a part's end stood for days to come, if a newer part has output for those days."""
    spans = [(part.span[0], part.idle_from) for part in parts]
    return [
        part.without_closing_zeros()
        if part.ends_in_zeros and any(start < part.span[1] and end > idle_from for start, end in spans)
        else part
        for part, (_, idle_from) in zip(parts, spans, strict=True)
    ]
