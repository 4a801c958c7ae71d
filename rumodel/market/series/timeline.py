"""Finding the time in a grid: one column of dates, or year, month, day and hour in columns of their own."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rumodel.core.arrays import Integers, Mask
from rumodel.market.series import vocabulary
from rumodel.tables.date_spellings import month_named, quarter_named
from rumodel.tables.dates import Dates, Precision, parse_dates
from rumodel.tables.grid import Cells, Grid, folded, sample
from rumodel.tables.numbers import is_number
from rumodel.tables.patterns import factorize

TOP_ROWS = 60  # titles and headings are looked for among these
_MOST_COLUMNS = 300
_LONGEST_STEP_YEARS = 5
# "Day-ahead price", "rub a month" and "Day yield" head no dates.
_OF_A_VALUE = re.compile(
    r"ahead|вперед|\brub|\bруб|wh\b|lifetime|real.time (power|output)"
    r"|^(day|month|year) (yield|output|energy|production|generation)"
)
_HOUR = re.compile(
    r"(?:h|he|hour|час|ч)?\.? ?(\d\d?)(?:\.0|[:.](\d\d)(?::(\d\d))?)?(?: ?[-–] ?\d\d?(?::\d\d)?)? ?(?:h|ч|час)?\.?"
)


@dataclass(frozen=True)
class DateColumn:
    index: int
    precision: Precision
    count: float  # about how many dates it holds
    headed: bool
    counted: bool


def date_columns(grid: Grid, date_format: str | None) -> list[DateColumn]:
    """The columns that hold dates, the likeliest first."""
    found = []
    for index in range(min(grid.cells.shape[1], _MOST_COLUMNS)):
        cells = sample(grid.cells[:, index], 80)
        labels = (folded(cell) for cell in cells[:20] if len(cell) < 30)
        headed = any(vocabulary.DATE.search(label) and not _OF_A_VALUE.search(label) for label in labels)
        with_digits = sum(bool(re.search(r"\d", cell)) for cell in cells if len(cell) < 40)
        counted = headed or (index == 0 and not grid.turned)
        dates = parse_dates(cells, date_format, counted=counted, probing=True)
        if not (hits := int(dates.found.sum())) or 2 * hits < with_digits:
            continue
        precision = dates.usual_precision
        # A price of about 2,000 looks like a year, so plain numbers must also follow one another.
        plain = not headed and all(
            is_number(cell) and not re.fullmatch(r"\d{8}", cell) for cell in cells[dates.found]
        )
        if plain and (not _in_sequence(dates.months[dates.found]) or (index > 2 and hits < 3)):
            continue
        found.append(DateColumn(index, precision, hits * len(grid.cells) / len(cells), headed, counted))
    most = max((column.count for column in found), default=0)
    few = min(most, max(2, most / 100))
    return sorted(found, key=lambda one: (one.count < few, not one.headed, -one.precision, one.index))


def _in_sequence(months: Integers) -> bool:
    steps = np.diff(months)
    in_order = min((steps < 0).sum(), (steps > 0).sum()) <= len(months) // 10
    return not len(steps) or bool(in_order and np.median(np.abs(steps)) <= 12 * _LONGEST_STEP_YEARS)


def with_years_spelt_out(grid: Grid) -> Grid:
    """Statistical tables put a year on a line of its own, and its months and quarters on the lines below."""
    first = grid.cells[:, 0]
    if sum(bool(month_named(cell)) for cell in first[:TOP_ROWS]) < 2:
        return grid
    cells, year = grid.cells.copy(), ""
    for row, cell in enumerate(first):
        if found := re.fullmatch(r"((?:19|20)\d\d)( ?г(\.|од)?)?\W*(\d\))?", folded(cell)):
            year = found[1]
        elif year and (month := month_named(cell)):
            cells[row, 0] = f"{year}-{month:02}"
        elif year and (quarter := quarter_named(cell)):
            cells[row, 0] = f"{year}Q{quarter}"
    return replace(grid, cells=cells)


def hour_named(cell: str) -> int | None:
    """The second of the day at which an hour such as 7, "07:00" or "7-8" starts."""
    found = _HOUR.fullmatch(folded(cell[:30]))
    if not found or int(found[1]) > 25:
        return None
    return 3600 * int(found[1]) + 60 * int(found[2] or 0) + int(found[3] or 0)


def with_parts(dates: Dates, body: Cells, labels: list[list[str]], axis: int) -> tuple[Dates, list[int]]:
    """The dates made finer by columns of months, days and hours, and the columns that this used."""
    used = [axis]
    usual = dates.usual_precision

    def part(heading: re.Pattern[str], named: Callable[[str], int | None], most: int) -> Integers | None:
        for column in range(min(body.shape[1], _MOST_COLUMNS)):
            headed = any(map(heading.fullmatch, labels[column]))
            filled = [cell for cell in sample(body[:, column], 40) if cell]
            if column in used or not filled:
                continue

            def read(cell: str, headed: bool = headed) -> int | None:
                if re.fullmatch(r"[0-9]{1,2}(\.0)?", cell.strip()) and most:
                    return int(float(cell)) if headed and 1 <= float(cell) <= most else None
                return named(cell) if headed or most or ":" in cell else None

            if 2 * sum(read(cell) is not None for cell in filled) > len(filled):
                used.append(column)
                codes, distinct = factorize(body[:, column])
                return np.array([-1 if (value := read(cell)) is None else value for cell in distinct])[codes]
        return None

    def finer(precision: Precision, numbers: Integers) -> Dates:
        filled = filled_down(dates, (body[:, axis] == "") & (numbers >= 0))
        return replace(filled, precision=np.where(filled.found & (numbers >= 0), precision, 0))

    if usual == Precision.YEAR:
        if (months := part(vocabulary.MONTH, month_named, 12)) is not None:
            dates, usual = replace(finer(Precision.MONTH, months), month=months), Precision.MONTH
        elif (quarters := part(vocabulary.QUARTER, quarter_named, 4)) is not None:
            dates = replace(finer(Precision.QUARTER, quarters), month=3 * quarters - 2)
    if usual == Precision.MONTH and (days := part(vocabulary.DAY, lambda cell: None, 31)) is not None:
        dates, usual = replace(finer(Precision.DAY, days), day=days), Precision.DAY
    whole_days = usual == Precision.DAY and not dates.second.any()
    if whole_days and (seconds := part(vocabulary.HOUR, hour_named, 0)) is not None:
        dates = filled_down(dates, (body[:, axis] == "") & (seconds >= 0))
        dates = replace(dates, second=np.maximum(seconds, 0))
    return dates.checked(), used


def filled_down(dates: Dates, blank: Mask) -> Dates:
    """A date that is written once, or merged, stands for the `blank` rows below it."""
    if not blank.any():
        return dates
    return dates.take(np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))
