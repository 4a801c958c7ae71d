"""From observations to months. A quarter or a year is spread evenly over its months."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rumodel.core.arrays import Floats, Integers
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.market.series.kinds import Kind

FREQUENCIES = {
    "hourly": Text("hourly", "почасовые"),
    "daily": Text("daily", "дневные"),
    "weekly": Text("weekly", "недельные"),
    "held": Text("held", "действующие за период"),
    "monthly": Text("monthly", "месячные"),
    "quarterly": Text("quarterly", "квартальные"),
    "yearly": Text("yearly", "годовые"),
}
STEPS = {"quarterly": 3, "yearly": 12}
_ROUNDING = 5e-4


@dataclass(frozen=True)
class Months:
    """Consecutive months from `start`, counted from January of the year 0. NaN is a gap."""

    start: int
    values: Floats
    step: int = 1  # months to an observation

    @classmethod
    def of_years(cls, kind: Kind, by_year: Mapping[int, float]) -> Months:
        yearly = np.array([by_year.get(year, np.nan) for year in range(min(by_year), max(by_year) + 1)])
        monthly = (1 + yearly) ** (1 / 12) - 1 if kind.compounds else yearly
        return cls(12 * min(by_year), np.repeat(monthly, 12), step=12)

    @property
    def end(self) -> int:
        """The month after the last."""
        return self.start + len(self.values)

    def between(self, start: int, end: int) -> Months:
        """The part within [start, end), in whole periods and without gaps at its edges."""
        start, end = -(-start // self.step) * self.step, end // self.step * self.step
        inside = self.start + np.flatnonzero(np.isfinite(self.values))
        inside = inside[(inside >= start) & (inside < end)]
        if not len(inside):
            return Months(start, np.zeros(0), self.step)
        first, last = int(inside[0]), int(inside[-1])
        return Months(first, self.values[first - self.start : last + 1 - self.start], self.step)

    def over(self, start: int, end: int) -> Floats:
        """The values of a span that holds them all, with NaN around them."""
        return np.pad(self.values, (self.start - start, end - self.end), constant_values=np.nan)

    def by_year(self) -> tuple[range, Floats]:
        """The years touched, and their months as rows of twelve."""
        padded = np.pad(self.values, (self.start % 12, -self.end % 12), constant_values=np.nan)
        return range(self.start // 12, -(-self.end // 12)), padded.reshape(-1, 12)

    def gaps(self) -> list[str]:
        missing = self.start + np.flatnonzero(np.isnan(self.values))
        runs = np.split(missing, np.flatnonzero(np.diff(missing) > 1) + 1) if len(missing) else []
        return [span_name(int(run[0]), int(run[-1]) + 1, self.step) for run in runs]


def month_name(month: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02}"


def span_name(start: int, end: int, step: int = 1) -> str:
    ends = (str(month // 12) if step == 12 else month_name(month) for month in (start, end - 1))
    return " … ".join(dict.fromkeys(ends))


def monthly_means(months: Integers, values: Floats, step: int) -> Months:
    periods = months // step
    offsets = periods - periods.min()
    counts = np.bincount(offsets)
    means = np.bincount(offsets, values) / np.where(counts, counts, np.nan)
    return Months(int(periods.min()) * step, np.repeat(means, step), step)


def joined(parts: Sequence[Months], names: Sequence[str]) -> Months:
    """One series from its parts. Where they overlap they must agree."""
    start, end = min(part.start for part in parts), max(part.end for part in parts)
    table = np.array([part.over(start, end) for part in parts])
    low, high = np.fmin.reduce(table), np.fmax.reduce(table)
    if (clash := high - low > _ROUNDING * np.abs(high)).any():
        at = int(clash.argmax())
        first, second = (names[int(find(table[:, at]))] for find in (np.nanargmin, np.nanargmax))
        finding = Text(
            "{} and {} overlap, and disagree for {}: {:.6g} and {:.6g}",
            "{} и {} перекрываются и расходятся за {}: {:.6g} и {:.6g}",
        ).format(first, second, month_name(start + at), low[at], high[at])
        remedy = Text("Remove the overlap from one", "Уберите перекрытие из одного из них")
        raise InputError(Message("files_disagree", finding, remedy))
    return Months(start, high, min(part.step for part in parts))


def without_gaps(values: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known])
