"""The dated figures of a series, from which a client skips rows step by step, each with its reason."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rumodel.core.arrays import Floats, Integers, Mask, pd
from rumodel.core.errors import quoted
from rumodel.core.language import Text, join
from rumodel.readers.periods import Precision
from rumodel.readers.table import Table
from rumodel.readers.words import clean

TOTALS = Text("totals and averages", "итоги и средние")
_EXAMPLES = 3
_FROM_1970 = 12 * 1970  # NumPy counts months from then
HOUR, DAY = 3600, 86_400


@dataclass(frozen=True)
class Skipped:
    reason: Text
    count: int
    examples: tuple[Text, ...]  # the first few places

    def describe(self) -> Text:
        places = join("; ", [*self.examples, *["…"] * (self.count > len(self.examples))])
        return Text("{}: {:,} ({})", "{}: {:,} ({})").format(self.reason, self.count, places)


def skipped_rows(frame: pd.DataFrame) -> Iterator[Skipped]:
    """The rows that `extract` left out."""
    for code, reason in (
        ("skipped_row", Text("notes and headings", "примечания и заголовки")),
        ("skipped_as_is", Text("unreadable", "не читается")),
    ):
        if rows := [one for one in frame.attrs["skipped"] if one.code == code]:
            yield Skipped(
                reason, len(rows), tuple(one.changed(place=one.place[1:]) for one in rows[:_EXAMPLES])
            )


class Conflict(NamedTuple):
    finding: Text  # of the first
    rows: Mask


class Figures:
    """The columns of `extract` with times in seconds, without blanks and bare totals."""

    def __init__(self, frame: pd.DataFrame, tables: Sequence[Table], skipped: list[Skipped]) -> None:
        """`tables` has that of each series, or none for a fixed format."""
        self.tables, self.skipped = tables, skipped
        self.columns: dict[str, NDArray[np.generic]] = {
            name: frame[name].to_numpy() for name in frame.columns
        }
        self.columns |= {name: self.columns[name].view(np.int64) for name in ("period", "end")}
        self.skip(np.isnan(self.values), Text("no value", "нет значения"))
        self.skip(self["precision"] == Precision.NONE, TOTALS)

    def __getitem__(self, name: str) -> Integers:
        return np.asarray(self.columns[name])

    @property
    def values(self) -> Floats:
        return np.asarray(self.columns["value"])

    @property
    def months(self) -> Integers:
        return month_of(self["period"])

    @property
    def days(self) -> Integers:
        return self["period"] // DAY

    @property
    def moments(self) -> Integers:
        """24:00 stays on its day, and an offset from UTC tells apart the hour that comes twice."""
        return (2 * self["period"] + self["second"]) * 20_000 - self["offset"]

    @property
    def frequency(self) -> str:
        steps, days = np.diff(self.months), np.diff(self.days)
        if (steps == 0).sum() > 0.2 * len(steps):
            return "hourly" if (days == 0).mean() > 0.4 else "daily" if (days < 5).mean() > 0.5 else "weekly"
        finest = self["precision"].max()
        if finest == Precision.YEAR or (len(steps) and not (steps % 12).any()):
            return "yearly"
        if finest == Precision.QUARTER or (len(steps) > 1 and not (steps % 3).any()):
            return "quarterly"
        return "monthly"

    def keep(self, rows: Integers | Mask) -> None:
        self.columns = {name: column[rows] for name, column in self.columns.items()}

    def skip(self, dropped: Mask, reason: Text) -> None:
        if dropped.any():
            examples = tuple(self.cell(at) for at in np.flatnonzero(dropped)[:_EXAMPLES])
            self.skipped.append(Skipped(reason, int(dropped.sum()), examples))
            self.keep(~dropped)

    def cell(self, at: int | np.integer) -> Text:
        """Where a figure stands, and how it is written. A fixed format has only its time to name it by."""
        if not self.tables:
            return join("", [str(np.datetime64(int(self["period"][at] + self["second"][at]), "s"))])
        table, row, column = (
            self.tables[int(self["series"][at])],
            int(self["row"][at]),
            int(self["column"][at]),
        )
        written = clean(table.cells[row, column])
        return table.grid.place(table.start + row, column) + f": {quoted(written)}" * bool(written)

    def keep_once_each(self) -> Conflict | None:
        """In order of time. Different figures for one moment become their mean, which the caller may refuse."""
        if (np.diff(self.moments) > 0).all():
            return None
        self.keep(np.argsort(self.moments, kind="stable"))
        again = np.concatenate([[False], np.diff(self.moments) == 0])
        first = np.maximum.accumulate(np.where(again, 0, np.arange(len(again))))
        conflicting, conflict = again & (self.values != self.values[first]), None
        if conflicting.any():
            at = conflicting.argmax()
            finding = Text(
                "one date has different values ({} and {})", "у одной даты разные значения ({} и {})"
            )
            conflict = Conflict(finding.format(self.cell(first[at]), self.cell(at)), conflicting)
            self.columns["value"] = (np.bincount(first, self.values) / np.maximum(np.bincount(first), 1))[
                first
            ]
        self.skip(again, Text("repeats", "повторы"))
        return conflict


def month_of(seconds: Integers | int) -> Integers:
    """Counted from January of the year 0. By a table, since NumPy's calendar is slow for millions of dates."""
    days = np.asarray(seconds) // DAY
    first, last = (days.min(), days.max()) if days.size else (0, 0)
    table = np.arange(first, last + 1).astype("datetime64[D]").astype("datetime64[M]")
    return np.asarray((table.astype(np.int64) + _FROM_1970)[days - first])


def month_start(months: Integers | int) -> Integers:
    starts = (np.asarray(months) - _FROM_1970).astype("datetime64[M]")
    return np.asarray(starts.astype("datetime64[s]"), dtype=np.int64)
