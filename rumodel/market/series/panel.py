"""A dated table in one form, whatever its shape in the file: a date for each row, and headed columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rumodel.core.arrays import Integers
from rumodel.core.language import Text
from rumodel.market.series import vocabulary
from rumodel.tables.dates import Dates
from rumodel.tables.grid import Cells, Grid, column_letters, folded, sample
from rumodel.tables.numbers import decimal_mark, is_missing, is_number


@dataclass(frozen=True, eq=False)
class Column:
    heading: tuple[str, ...]
    cells: Cells
    lines: Integers  # for each cell, its row in the grid's file numbering (a column, if the grid is turned)
    places: Integers  # and its position along that line
    note: str = ""

    @cached_property
    def words(self) -> str:
        return folded(", ".join(self.heading))

    @cached_property
    def numeric(self) -> bool:
        cells = sample(self.cells, 60)
        if all(map(is_missing, cells)):
            cells = sample(self.cells[self.cells.astype(bool)], 60)
        filled = [cell for cell in cells if not is_missing(cell)]
        return bool(filled) and 2 * sum(map(is_number, filled)) >= len(filled)

    def take(self, at: Integers) -> Column:
        return replace(self, cells=self.cells[at], lines=self.lines[at], places=self.places[at])


@dataclass(frozen=True)
class Panel:
    grid: Grid
    title: str
    shape: Text
    dates: Dates
    date_cells: Cells
    columns: list[Column]
    notes: tuple[Text, ...] = ()
    date_heading: str = ""
    corner: str = ""  # the heading over the dates, where it speaks of the table and not of them

    @cached_property
    def decimal_mark(self) -> str:
        return decimal_mark(self.grid.cells)

    def place(self, column: Column, index: int) -> Text:
        line, place = int(column.lines[index]), int(column.places[index])
        row, letters = (place, column_letters(line)) if self.grid.turned else (line, column_letters(place))
        return Text("row {}, column {}", "строка {}, столбец {}").format(row, letters)


def column_of(grid: Grid, start: int, index: int, heading: tuple[str, ...], note: str) -> Column:
    lines = grid.rows[start:]
    places = np.broadcast_to(grid.columns[index], len(lines))
    return Column(heading, grid.cells[start:, index], lines, places, note)


_LONGEST_LABEL = 40


def standing_columns(panel: Panel) -> list[Column]:
    """Those that label rows as "actual", "forecast" or a scenario."""

    def is_standing(column: Column) -> bool:
        words = {folded(cell) for cell in sample(column.cells, 60)} - {""}
        patterns = (vocabulary.RECORDED, vocabulary.EXPECTED, vocabulary.SCENARIO)
        labels = [
            word
            for word in words
            if len(word) < _LONGEST_LABEL and any(each.search(word) for each in patterns)
        ]
        return bool(words) and (
            3 * len(labels) > len(words) or bool(vocabulary.SCENARIO_HEADING.fullmatch(column.words))
        )

    return [column for column in panel.columns if not column.numeric and is_standing(column)]


def labels_of(columns: Sequence[Column]) -> list[str]:
    return [folded(" ".join(cells)) for cells in zip(*(column.cells for column in columns), strict=True)]


def scenario_in(label: str) -> str:
    """What a row's label says besides its standing."""
    rest = vocabulary.EXPECTED.sub("", vocabulary.RECORDED.sub("", label))
    return " ".join(re.findall(r"\w+", rest))
