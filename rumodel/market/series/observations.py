"""One series' dated numbers, with an account of every row that gave none."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from rumodel.core.arrays import Floats, Integers, Mask
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.market.series import vocabulary
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.panel import labels_of, scenario_in, standing_columns
from rumodel.market.series.ranges import Midpoint
from rumodel.market.series.remarks import Remarks, Skipped
from rumodel.tables.dates import Dates, Precision
from rumodel.tables.grid import Cells, clean, folded
from rumodel.tables.headings import is_total
from rumodel.tables.numbers import parse_numbers
from rumodel.tables.table import doubtful_mark

_EXAMPLES = 3
_MOST_LABELLED = 5000  # rows; nobody labels hours as forecasts
_LONGER_PERIOD = re.compile(r"(за )?год|year|annual|.*(полугодие|квартал).*|январь ?[-–] ?[а-я]+.*")
_MOST_SPOILT = 0.05  # above this share of bad cells the column is probably misunderstood
_MOST_CONFLICTING = 0.01  # an hour comes twice when the clocks go back


@dataclass(frozen=True)
class Observations:
    source: Candidate
    at: Integers  # rows of the panel
    dates: Dates
    values: Floats
    percent: Mask
    unit: str  # as the cells spell it

    def take(self, kept: Integers) -> Observations:
        at, dates = self.at[kept], self.dates.take(kept)
        return replace(self, at=at, dates=dates, values=self.values[kept], percent=self.percent[kept])

    def without(self, dropped: Mask, reason: Text, remarks: Remarks, *, fault: bool = False) -> Observations:
        if not dropped.any():
            return self
        self.account_for(dropped, reason, remarks, fault=fault)
        return self.take(np.flatnonzero(~dropped))

    def account_for(self, dropped: Mask, reason: Text, remarks: Remarks, *, fault: bool) -> None:
        """A `fault` is a warning, or an error if it is common."""
        examples = tuple(self.shown(index) for index in np.flatnonzero(dropped)[:_EXAMPLES])
        remarks.skipped.append(skipped := Skipped(reason, int(dropped.sum()), examples, fault))
        if fault and skipped.count > _MOST_SPOILT * (np.isfinite(self.values) | dropped).sum():
            raise InputError(
                skipped.describe()
                + Text(". Correct or clear these cells", ". Исправьте или очистите эти ячейки")
            )
        if fault:
            remarks.warn(Text("skipped, {}", "пропущено, {}").format(skipped.describe()))

    def shown(self, index: int | np.integer) -> Text:
        panel, column, row = self.source.panel, self.source.column, int(self.at[index])
        cell = column.cells[row]
        cells = [cell.typed if isinstance(cell, Midpoint) else clean(cell)]
        if not self.dates.precision[index]:
            cells.insert(0, clean(panel.date_cells[row]))
        shown = " ".join(quoted(cell) for cell in cells if cell)
        return panel.place(column, row) + (f": {shown}" if shown else "")


def observations_of(source: Candidate, plausible: Callable[[Floats], bool], remarks: Remarks) -> Observations:
    """In order of time, each moment once. `plausible` says whether numbers, as typed, could be right."""
    panel = source.panel
    cells = source.column.cells[source.at]
    numbers = parse_numbers(cells, panel.decimal_mark).disambiguated(plausible)
    found = Observations(
        source, source.at, panel.dates.take(source.at), numbers.values, numbers.percent, numbers.unit
    )
    if numbers.doubtful.any():
        first = int(numbers.doubtful.argmax())
        raise InputError(
            panel.place(source.column, int(source.at[first])) + ": " + doubtful_mark(cells[first])
        )

    _note_midpoints(cells, remarks)
    dated, read = found.dates.found, np.isfinite(numbers.values)
    totals = np.zeros(len(cells), dtype=bool)
    for index in np.flatnonzero(~dated & read):
        totals[index] = _is_summary(source, int(source.at[index]))
    for dropped, reason, fault in (
        (~dated & ~read, Text("notes and headings", "примечания и заголовки"), False),
        (totals, Text("totals and averages", "итоги и средние"), False),
        (dated & ~read & ~numbers.unreadable, Text("no value", "нет значения"), False),
        (~dated & read & ~totals, Text("unreadable date", "нечитаемая дата"), True),
        (dated & numbers.unreadable, Text("unreadable value", "нечитаемое значение"), True),
    ):
        if dropped.any():
            found.account_for(dropped, reason, remarks, fault=fault)
    if not (dated & read).any():
        raise InputError(Text("the column has no dated numbers", "в столбце нет чисел с датами"))
    if not (dated & read).all():
        found = found.take(np.flatnonzero(dated & read))
    return _once_each(_of_one_precision(_with_years_filled(found, remarks), remarks), remarks)


def _note_midpoints(cells: Cells, remarks: Remarks) -> None:
    if first := next((cell for cell in cells[:_MOST_LABELLED] if isinstance(cell, Midpoint)), None):
        remarks.note(
            Text(
                "each range is taken at its midpoint: {} as {:g}",
                "для каждого диапазона взята середина: {} — {:g}",
            ).format(quoted(first.typed), float(first.rstrip("%")))
        )


def _is_summary(source: Candidate, row: int) -> bool:
    """A row with a number but no date, which says that it is a total, or stands for a longer period."""
    panel = source.panel
    line = int((panel.grid.rows == source.column.lines[row]).argmax())
    cells = [clean(cell).lower() for cell in panel.grid.cells[line, :8]]
    return any(is_total(cell) or _LONGER_PERIOD.fullmatch(cell) for cell in cells)


def _of_one_precision(found: Observations, remarks: Remarks) -> Observations:
    """A year's line among months is their total, unless it is all that the file has for that year."""
    precision = found.dates.precision
    coarse = precision < min(precision.max(), Precision.MONTH)
    if not coarse.any():
        return found
    alone = coarse & ~np.isin(found.dates.year, found.dates.year[~coarse])
    if alone.any():
        raise InputError(
            found.shown(alone.argmax())
            + Text(
                ": a whole year or quarter stands among finer dates: keep to one kind of period",
                ": целый год или квартал стоит среди более дробных дат: оставьте периоды одного вида",
            )
        )
    return found.without(coarse, Text("totals for a year or quarter", "итоги за год или квартал"), remarks)


def _once_each(found: Observations, remarks: Remarks) -> Observations:
    moments = found.dates.moments
    if (np.diff(moments) > 0).all():
        return found
    order = np.argsort(moments, kind="stable")
    found, moments = found.take(order), moments[order]
    again = np.concatenate([[False], np.diff(moments) == 0])
    first = np.maximum.accumulate(np.where(again, 0, np.arange(len(again))))
    conflicting = again & (found.values != found.values[first])
    if conflicting.any():
        index = int(conflicting.argmax())
        conflict = Text(
            "one date has different values ({} and {})", "у одной даты разные значения ({} и {})"
        ).format(found.shown(first[index]), found.shown(index))
        if conflicting.sum() > _MOST_CONFLICTING * len(moments) or len(np.unique(found.dates.day)) < 8:
            raise InputError(
                conflict
                + Text(
                    ". Remove one, or add a headed column of hours, zones or maturities that tells them apart",
                    ". Удалите лишнее или добавьте столбец часов, зон или сроков с заголовком",
                )
            )
        remarks.warn(
            conflict
            + Text("; {} such in all, each averaged", "; всего таких {}, взято среднее").format(
                int(conflicting.sum())
            )
        )
        counts = np.maximum(np.bincount(first), 1)
        means = (np.bincount(first, found.values) / counts)[first]
        found = replace(found, values=np.where(np.isin(first, first[conflicting]), means, found.values))
    return found.without(again, Text("repeats", "повторы"), remarks)


_YEARS = re.compile(r"((?:19|20)\d\d)\D{0,4}[-–—] ?((?:19|20|21)\d\d)(?!\d)")


def _with_years_filled(found: Observations, remarks: Remarks) -> Observations:
    """A range stands for each of its years, unless those are listed too: then it is their summary."""
    if (found.dates.precision > Precision.YEAR).all():
        return found
    ranges = [_YEARS.match(clean(cell)) for cell in found.source.panel.date_cells[found.at]]
    if not any(ranges):
        return found
    listed = {year for year, span in zip(found.dates.year.tolist(), ranges, strict=True) if not span}
    years = [
        range(int(span[1]), int(span[2]) + 1) if span else [year]
        for year, span in zip(found.dates.year.tolist(), ranges, strict=True)
    ]
    is_summary = np.array(
        [bool(span) and listed.issuperset(own) for span, own in zip(ranges, years, strict=True)]
    )
    if is_summary.any():
        found.account_for(is_summary, Text("totals and averages", "итоги и средние"), remarks, fault=False)
    kept = [(index, year) for index, own in enumerate(years) if not is_summary[index] for year in own]
    filled = found.take(np.array([index for index, _ in kept]))
    if len(kept) > len(years) - is_summary.sum():
        remarks.note(
            Text(
                "a figure for a range of years holds in each of them",
                "значение за диапазон лет принято для каждого года",
            )
        )
    return replace(filled, dates=replace(filled.dates, year=np.array([year for _, year in kept])))


def first_expected(found: Observations, step: int) -> int | None:
    """The first month that the file labels as an estimate or a forecast, or whose period is not over yet."""
    source, months, today = found.source, found.dates.months // step * step, date.today()
    is_expected = months + step - 1 > 12 * today.year + today.month - 1
    if step == 12:
        is_expected |= found.dates.year == today.year
    if len(found.at) <= _MOST_LABELLED:
        labels = labels_of(standing_columns(source.panel))
        for index, row in enumerate(found.at):
            label, dated = labels[row] if labels else "", folded(source.panel.date_cells[row])
            is_expected[index] |= bool(
                vocabulary.EXPECTED.search(label) or vocabulary.EXPECTED.search(dated) or scenario_in(label)
            )
    if vocabulary.EXPECTED.search(source.words) and not vocabulary.RECORDED.search(source.words):
        is_expected[:] = True
    if source.last_recorded:
        is_expected |= found.dates.year > source.last_recorded
    return int(months[is_expected].min()) if is_expected.any() else None


def actual_years(found: Observations) -> frozenset[int]:
    """The years that the file itself labels as actual."""
    source = found.source
    is_actual = found.dates.year <= source.last_recorded
    if vocabulary.RECORDED.search(source.words) and not vocabulary.EXPECTED.search(source.words):
        is_actual[:] = True
    elif len(found.at) <= _MOST_LABELLED:
        labels = labels_of(standing_columns(source.panel))
        for index, row in enumerate(found.at):
            said = folded(f"{labels[row] if labels else ''} {source.panel.date_cells[row]}")
            is_actual[index] |= bool(
                vocabulary.RECORDED.search(said) and not vocabulary.EXPECTED.search(said)
            )
    return frozenset(found.dates.year[is_actual].tolist())
