"""A workbook as it was found on disk, after anyone may have edited it."""

from __future__ import annotations

import re
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl.utils import column_index_from_string

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.sheets.sheet import Position, address
from rumodel.tables.xlsx import guarded, open_xlsx

MOST_ROWS, MOST_CELLS = 100_000, 2_000_000  # on one sheet

_REFERENCE = re.compile(r"'?(.+?)'?!\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?\d+)?")


class Formula(str):
    """A cell's formula, without its "=". Text that merely starts with "=" stays a plain string."""


Cells = dict[Position, Any]


class Location(NamedTuple):
    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> str:
        return address(self.row, self.column)

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}"


class SavedWorkbook:
    """Sheets are parsed when they are first asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._workbook = open_xlsx(path, data_only=False, read_only=True)
        self.sheet_names: list[str] = [sheet.title for sheet in self._workbook.worksheets]
        self._cells: dict[str, Cells] = {}
        self._results: dict[str, Cells] = {}

    def cells(self, sheet: str) -> Cells:
        """What was typed into each cell that is not empty."""
        if sheet not in self._cells:
            self._cells[sheet] = self._parse(self._workbook[sheet])
        return self._cells[sheet]

    def value(self, where: Location) -> Any:
        """A cell's constant, or the saved result of its formula; the Formula itself if none was saved."""
        typed = self.cells(where.sheet).get((where.row, where.column))
        if not isinstance(typed, Formula):
            return typed
        if where.sheet not in self._results:
            self._results[where.sheet] = self._parse(self._with_results[where.sheet])
        return self._results[where.sheet].get((where.row, where.column), typed)

    def named(self, name: str) -> list[Location]:
        """The cell, or the cells along a row, that a defined name stands for. Empty if it is gone."""
        defined = self._workbook.defined_names.get(name)
        found = _REFERENCE.fullmatch(defined.value or "") if defined else None
        if not found or found[1] not in self.sheet_names:
            return []
        first, last = (column_index_from_string(letters) for letters in (found[2], found[4] or found[2]))
        return [Location(found[1], int(found[3]) - 1, column) for column in range(first - 1, last)]

    @cached_property
    def _with_results(self) -> Any:
        return open_xlsx(self.path, data_only=True, read_only=True)

    def _parse(self, sheet: Any) -> Cells:
        cells: Cells = {}
        seen = 0
        with guarded(str(self.path)):
            sheet.reset_dimensions()
            for row, found in enumerate(sheet.iter_rows()):
                seen += len(found)
                if row >= MOST_ROWS or seen > MOST_CELLS:
                    raise InputError(
                        Text(
                            "{}: sheet {} has more than {:,} rows or {:,} cells",
                            "{}: на листе {} больше {:,} строк или {:,} ячеек",
                        ).format(self.path, sheet.title, MOST_ROWS, MOST_CELLS)
                    )
                for column, cell in enumerate(found):
                    if cell.data_type == "f":
                        cells[row, column] = Formula(
                            str(getattr(cell.value, "text", cell.value)).removeprefix("=")
                        )
                    elif cell.value not in (None, ""):
                        cells[row, column] = cell.value
        return cells
