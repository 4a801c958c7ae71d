"""From the dated figures of a file to months. A quarter or a year is spread evenly over its months."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rumodel.core.arrays import Floats, Integers, Mask
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.market.series.periods import STEPS, Months, monthly_means
from rumodel.market.series.remarks import Remarks, Skipped
from rumodel.readers import Precision, Reading, extract
from rumodel.readers.words import clean, says

_EXAMPLES = 3
_MOST_CONFLICTING = 0.01  # an hour comes twice when the clocks go back
_FROM_1970 = 12 * 1970  # NumPy counts months from then
_DAY = 86_400


@dataclass
class Observations:
    """The figures of a reading, as columns of `extract` with times in seconds. Each step leaves fewer or more rows."""

    reading: Reading
    remarks: Remarks
    columns: dict[str, NDArray[np.generic]]

    @classmethod
    def of(cls, reading: Reading, as_is: bool, remarks: Remarks) -> Observations:
        frame = extract(reading, as_is=as_is)
        columns = {name: frame[name].to_numpy() for name in frame.columns.drop(["field", "decimals"])}
        found = cls(
            reading, remarks, columns | {name: columns[name].view(np.int64) for name in ("period", "end")}
        )
        for code, reason in (
            ("skipped_row", Text("notes and headings", "примечания и заголовки")),
            ("skipped_as_is", Text("unreadable", "не читается")),
        ):
            if rows := [one for one in frame.attrs["skipped"] if one.code == code]:
                examples = tuple(one.changed(place=one.place[1:]) for one in rows[:_EXAMPLES])
                remarks.skipped.append(Skipped(reason, len(rows), examples))
        remarks.warn(
            *(
                one.changed(place=one.place[1:])
                for one in frame.attrs["skipped"][:20]
                if one.code == "skipped_as_is"
            )
        )
        found.skip(np.isnan(found.values), Text("no value", "нет значения"))
        found.skip(found["precision"] == Precision.NONE, _TOTALS)
        if not len(found.values):
            raise InputError(Message("no_figures", Text("it has no dated figures", "нет чисел с датами")))
        found._keep_one_length()
        found._keep_once_each()
        return found

    def __getitem__(self, name: str) -> Integers:
        return np.asarray(self.columns[name])

    @property
    def values(self) -> Floats:
        return np.asarray(self.columns["value"])

    @property
    def months(self) -> Integers:
        return _months_of(self["period"] // _DAY)

    @property
    def days(self) -> Integers:
        return self["period"] // _DAY

    @property
    def moments(self) -> Integers:
        """24:00 stays on its day, and an offset from UTC tells apart the hour that comes twice."""
        return (2 * self["period"] + self["second"]) * 20_000 - self["offset"]

    def keep(self, rows: Integers | Mask) -> None:
        self.columns = {name: column[rows] for name, column in self.columns.items()}

    def skip(self, dropped: Mask, reason: Text) -> None:
        if dropped.any():
            examples = tuple(self.cell(at) for at in np.flatnonzero(dropped)[:_EXAMPLES])
            self.remarks.skipped.append(Skipped(reason, int(dropped.sum()), examples))
            self.keep(~dropped)

    def cell(self, at: int | np.integer) -> Text:
        """Where a figure stands, and how it is written."""
        table, row, column = (
            self.reading.taken[int(self["series"][at])].series.table,
            int(self["row"][at]),
            int(self["column"][at]),
        )
        written = clean(table.cells[row, column])
        return table.grid.place(table.start + row, column) + f": {quoted(written)}" * bool(written)

    def _keep_one_length(self) -> None:
        """A longer period among shorter ones is their total. A range of years by itself stands for each of them."""
        is_long = self["precision"] < Precision.DAY
        if not is_long.any():
            return
        starts, ends = self.months, _months_of(self["end"] // _DAY)
        lengths = np.where(is_long, ends - starts, 1)
        shortest = 12 if (self["precision"] == Precision.YEAR).all() else lengths.min()
        longer = lengths > shortest
        shorter = np.unique(starts[~longer])
        within = np.searchsorted(shorter, ends) - np.searchsorted(shorter, starts)
        is_total = longer & (within > 0)
        unlike = longer & ~is_total if shortest < 12 else is_total & (12 * within < lengths)
        if shortest not in (1, 3, 12) or (longer.sum() > 2 * len(shorter) > 0 and shortest < 12):
            unlike = lengths > 1  # such as January to March, January to April and so on
        if unlike.any():
            finding = Text(
                "its period is not of the same length as the others", "его период другой длины, чем остальные"
            )
            remedy = Text("Keep to months, quarters or years", "Оставьте только месяцы, кварталы или годы")
            raise InputError(Message("mixed_periods", finding, remedy, place=self.cell(unlike.argmax())))
        self.skip(is_total, _TOTALS)
        if shortest == 12 and (counts := lengths[~is_total] // 12).max() > 1:
            years = np.concatenate(
                [first // 12 + np.arange(n) for first, n in zip(self.months, counts, strict=True)]
            )
            self.keep(np.repeat(np.arange(len(counts)), counts))
            self.columns["period"] = (
                (years - 1970).astype("datetime64[Y]").astype("datetime64[s]").view(np.int64)
            )

    def _keep_once_each(self) -> None:
        """In order of time."""
        if (np.diff(self.moments) > 0).all():
            return
        self.keep(np.argsort(self.moments, kind="stable"))
        again = np.concatenate([[False], np.diff(self.moments) == 0])
        first = np.maximum.accumulate(np.where(again, 0, np.arange(len(again))))
        conflicting = again & (self.values != self.values[first])
        if conflicting.any():
            at = conflicting.argmax()
            finding = Text(
                "one date has different values ({} and {})", "у одной даты разные значения ({} и {})"
            )
            finding = finding.format(self.cell(first[at]), self.cell(at))
            if conflicting.mean() > _MOST_CONFLICTING or self["second"][at] < 0:
                remedy = Text(
                    "Remove one, or add a headed column of hours, zones or maturities that tells them apart",
                    "Удалите лишнее или добавьте столбец часов, зон или сроков с заголовком",
                )
                raise InputError(Message("conflicting_values", finding, remedy))
            averaged = Text("; {} such in all, each averaged", "; всего таких {}, взято среднее")
            self.remarks.warn(Message("hours_averaged", finding + averaged.format(int(conflicting.sum()))))
            self.columns["value"] = (np.bincount(first, self.values) / np.maximum(np.bincount(first), 1))[
                first
            ]
        self.skip(again, Text("repeats", "повторы"))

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

    def in_months(self, may_hold: bool) -> tuple[Months, str]:
        """Each month's mean, and the frequency. A rate `may_hold` from the day of one change to the next."""
        if (self["precision"] == Precision.DAY).all():
            has_end = self["end"] - self["period"] > _DAY
            if has_end.mean() >= 0.5 or (may_hold and self._are_changes()):
                return self._held(has_end), "held"
        frequency = self.frequency
        return monthly_means(self.months, self.values, STEPS.get(frequency, 1)), frequency

    @property
    def days_of_month(self) -> Integers:
        return self.days - _first_days(self.months) + 1

    def _are_changes(self) -> bool:
        """Quotations come daily, weekly or at one place in each month or quarter. Decisions come when they come."""
        if len(self.days) < 2 or np.median(np.diff(self.days)) < 14:
            return False
        steps, day, series = np.diff(self.months), self.days_of_month, self.reading.taken[0].series
        is_at_one_place = np.ptp(day) <= 3 or day.max() <= 12 or day.min() >= 24
        is_regular = np.bincount(steps).max() >= 0.7 * len(steps) and is_at_one_place
        is_headed = any(says("series.from_a_date", series.table.header[at]) for at in series.timeline.columns)
        return not is_regular or (steps.min() > 1 and is_headed)

    def _held(self, has_end: Mask) -> Months:
        starts = self.days
        following = np.append(starts[1:], _first_days(self.months[-1:] + 1))
        stops = np.where(has_end, self["end"] // _DAY, following)
        if (wrong := np.append(stops[:-1] > starts[1:] + 1, False) | (self["end"] <= self["period"])).any():
            finding = Text(
                "the period overlaps the next, or ends before it starts",
                "период перекрывает следующий или кончается раньше начала",
            )
            raise InputError(Message("overlapping_periods", finding, place=self.cell(wrong.argmax())))
        stops[:-1] = np.minimum(stops[:-1], starts[1:])
        days = np.concatenate([np.arange(start, stop) for start, stop in zip(starts, stops, strict=True)])
        finding = Text(
            "each figure holds over its period, or until the next date",
            "каждое значение действует весь свой период или до следующей даты",
        )
        self.remarks.note(Message("figures_held", finding, severity="reading"))
        return monthly_means(_months_of(days), np.repeat(self.values, stops - starts), 1)


_TOTALS = Text("totals and averages", "итоги и средние")


def _months_of(days: Integers) -> Integers:
    """Counted from January of the year 0. By a table, since NumPy's calendar is slow for millions of dates."""
    table = np.arange(days.min(), days.max() + 1).astype("datetime64[D]").astype("datetime64[M]")
    return np.asarray((table.astype(np.int64) + _FROM_1970)[days - days.min()])


def _first_days(months: Integers) -> Integers:
    return (months - _FROM_1970).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
