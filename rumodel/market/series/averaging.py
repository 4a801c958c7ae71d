"""From the dated figures of a file to months. A quarter or a year is spread evenly over its months."""

from __future__ import annotations

import numpy as np

from rumodel.core.arrays import Integers, Mask
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.market.series.periods import STEPS, Months, monthly_means
from rumodel.market.series.remarks import Remarks
from rumodel.readers import Precision, Reading, extract
from rumodel.readers.figures import DAY, TOTALS, Conflict, Figures, month_of, month_start, skipped_rows
from rumodel.readers.words import says

_MOST_CONFLICTING = 0.01  # an hour comes twice when the clocks go back


class Observations(Figures):
    """The figures of a reading, of one length of period and once each."""

    def __init__(self, reading: Reading, as_is: bool, remarks: Remarks) -> None:
        frame = extract(reading, as_is=as_is)
        self.reading, self.remarks = reading, remarks
        remarks.skipped += skipped_rows(frame)
        unread = [one for one in frame.attrs["skipped"][:20] if one.code == "skipped_as_is"]
        remarks.warn(*(one.changed(place=one.place[1:]) for one in unread))
        super().__init__(frame, [one.series.table for one in reading.taken], remarks.skipped)
        if not len(self.values):
            raise InputError(Message("no_figures", Text("it has no dated figures", "нет чисел с датами")))
        self._keep_one_length()
        if conflict := self.keep_once_each():
            self._judge(conflict)

    def _keep_one_length(self) -> None:
        """A longer period among shorter ones is their total. A range of years by itself stands for each of them."""
        is_long = self["precision"] < Precision.DAY
        if not is_long.any():
            return
        starts, ends = self.months, month_of(self["end"])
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
        self.skip(is_total, TOTALS)
        if shortest == 12 and (counts := lengths[~is_total] // 12).max() > 1:
            years = np.concatenate(
                [first // 12 + np.arange(n) for first, n in zip(self.months, counts, strict=True)]
            )
            self.keep(np.repeat(np.arange(len(counts)), counts))
            self.columns["period"] = month_start(12 * years)

    def _judge(self, conflict: Conflict) -> None:
        if conflict.rows.mean() > _MOST_CONFLICTING or (self["second"] < 0).all():
            remedy = Text(
                "Remove one, or add a headed column of hours, zones or maturities that tells them apart",
                "Удалите лишнее или добавьте столбец часов, зон или сроков с заголовком",
            )
            raise InputError(Message("conflicting_values", conflict.finding, remedy))
        averaged = Text("; {} such in all, each averaged", "; всего таких {}, взято среднее")
        self.remarks.warn(
            Message("hours_averaged", conflict.finding + averaged.format(int(conflict.rows.sum())))
        )

    def in_months(self, may_hold: bool) -> tuple[Months, str]:
        """Each month's mean, and the frequency. A rate `may_hold` from the day of one change to the next."""
        if (self["precision"] == Precision.DAY).all():
            has_end = self["end"] - self["period"] > DAY
            if has_end.mean() >= 0.5 or (may_hold and self._are_changes()):
                return self._held(has_end), "held"
        frequency = self.frequency
        return monthly_means(self.months, self.values, STEPS.get(frequency, 1)), frequency

    @property
    def days_of_month(self) -> Integers:
        return self.days - month_start(self.months) // DAY + 1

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
        following = np.append(starts[1:], month_start(self.months[-1:] + 1) // DAY)
        stops = np.where(has_end, self["end"] // DAY, following)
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
        return monthly_means(month_of(DAY * days), np.repeat(self.values, stops - starts), 1)
