"""A workbook as it was found on disk, after anyone may have edited it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeGuard

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.units import day_number
from rumodel.sheets.references import PLACE, taken_apart
from rumodel.sheets.sheet import Position, address
from rumodel.tables.xlsx import Concealed, IsoDate, Look, StoredCell, open_xlsx

MOST_ROWS, MOST_CELLS = 100_000, 1_500_000


class Formula(str):
    """A cell's formula, without its "=". Text that merely starts with "=" stays a plain string."""


CellValues = dict[Position, Any]


class Location(NamedTuple):
    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> str:
        return address(self.row, self.column)

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}"


@dataclass
class SavedSheet:
    cells: CellValues = field(default_factory=dict)  # what was typed into each cell that is not empty
    results: CellValues = field(default_factory=dict)  # of the formulas that have one saved
    looks: dict[Position, Look] = field(default_factory=dict)
    concealed: Concealed = field(default_factory=Concealed)


class SavedWorkbook:
    """Sheets are parsed when they are first asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.file = open_xlsx(path)
        self.sheet_names = list(self.file.sheets)
        self.names = self.file.names
        self.calculates_manually = self.file.settings.get("calcMode") == "manual"
        self.rounds_as_displayed = self.file.settings.get("fullPrecision") in ("0", "false")
        self.counts_from_1904 = self.file.settings.get("date1904") in ("1", "true")
        self._sheets: dict[str, SavedSheet] = {}
        self._count = 0

    def sheet(self, name: str) -> SavedSheet:
        if name not in self._sheets:
            sheet = self._sheets[name] = SavedSheet()
            sheet.concealed = self.file.read(name, partial(self._keep, sheet))
        return self._sheets[name]

    def cells(self, sheet: str) -> CellValues:
        return self.sheet(sheet).cells

    def value(self, where: Location) -> Any:
        """A cell's constant, or the saved result of its formula; the Formula itself if none was saved."""
        sheet, at = self.sheet(where.sheet), (where.row, where.column)
        return sheet.results.get(at, sheet.cells.get(at))

    def named(self, name: str) -> list[Location]:
        """The cell, or the cells along a row, that a defined name stands for. Empty if it is gone."""
        form, areas = taken_apart(self.file.names.get(name, ""), "")
        if form != PLACE or areas[0].sheet not in self.file.sheets:
            return []
        sheet, row, first, _, last = areas[0]
        return [Location(sheet, row, column) for column in range(first, last + 1)]

    def _keep(self, sheet: SavedSheet, cell: StoredCell) -> None:
        self._count += 1
        if self._count > MOST_CELLS or cell.row >= MOST_ROWS:
            raise InputError(
                Text(
                    "{}: has more than {:,} cells, or {:,} rows on a sheet",
                    "{}: в книге больше {:,} ячеек или {:,} строк на листе",
                ).format(self.path, MOST_CELLS, MOST_ROWS)
            )
        row, column, value, formula, look = cell
        at = row, column
        if type(value) is IsoDate:
            value = _as_day_number(value)
        if formula is not None and value is not None:
            sheet.results[at] = value
        if formula is not None or value != "":
            sheet.cells[at] = value if formula is None else Formula(formula)
            sheet.looks[at] = look


def _as_day_number(text: str) -> float | str:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return str(text)
    return day_number(moment.date()) + (moment.hour + moment.minute / 60 + moment.second / 3600) / 24


def is_number(found: Any) -> TypeGuard[float]:
    return isinstance(found, int | float) and not isinstance(found, bool)


def same_number(found: Any, written: float) -> bool:
    """Spreadsheets save 15 digits, so a resave moves the last one."""
    if math.isnan(written):
        return found is None
    return is_number(found) and math.isclose(found, written, rel_tol=2e-14)
