"""A workbook as it was found on disk, after anyone may have edited it."""

from __future__ import annotations

import math
import re
import zipfile
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard

from rumodel.core.errors import InputError
from rumodel.core.files import read_bytes
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.xlsx import LIMIT_UNZIPPED, checked_archive, guarded, open_workbook
from rumodel.sheets.appearance import Appearance, Look, sheet_parts
from rumodel.sheets.calculator import ErrorValue
from rumodel.sheets.references import PLACE, taken_apart
from rumodel.sheets.sheet import Position, address

if TYPE_CHECKING:
    from openpyxl import Workbook

MOST_CELLS = 1_500_000  # counting the empty ones above and to the left of a sheet's last
_SPANNED = re.compile(rb'<(?:\w+:)?(?:mergeCell|hyperlink) [^>]*?ref="([A-Z]+\d*:[A-Z]+\d*)"')


class Formula(str):
    """A cell's formula, without its "=". Text that merely starts with "=" stays a plain string."""

    __slots__ = ()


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
    appearance: Appearance
    cells: CellValues = field(default_factory=dict)  # what was typed into each cell that is not empty
    results: CellValues = field(default_factory=dict)  # of the formulas that have one saved
    looks: dict[Position, Look] = field(default_factory=dict)


class SavedWorkbook:
    """openpyxl gives either formulas or their results, so the file is opened twice. The cells wait until needed."""

    def __init__(self, path: Path) -> None:
        self.path, self._content = path, read_bytes(path, LIMIT_UNZIPPED)
        book = self._results = open_workbook(self._content, str(path))
        self.sheet_names = [sheet.title for sheet in book.worksheets]
        self.names: dict[str, str] = {name: own.value or "" for name, own in book.defined_names.items()}
        self.local_names: dict[str, dict[str, str]] = {
            sheet.title: {name.lower(): own.value for name, own in sheet.defined_names.items()}
            for sheet in book.worksheets
        }
        self.calculates_manually = getattr(book.calculation, "calcMode", None) == "manual"
        self.rounds_as_displayed = getattr(book.calculation, "fullPrecision", None) is False
        self.counts_from_1904 = book.epoch.year == 1904
        self._sheets: dict[str, SavedSheet] = {}

    def rows(self, sheet: str, columns: int) -> list[tuple[Any, ...]]:
        """The saved values of a sheet's first columns, for which no other sheet is read."""
        with guarded(str(self.path)):
            own: Any = self._results[sheet]
            own.reset_dimensions()
            return list(own.iter_rows(max_col=columns, values_only=True))

    def sheet(self, name: str) -> SavedSheet:
        if name not in self._sheets:
            with guarded(str(self.path)):
                self._sheets[name] = self._read(name)
        return self._sheets[name]

    def cells(self, sheet: str) -> CellValues:
        return self.sheet(sheet).cells

    def value(self, where: Location) -> Any:
        """A cell's constant, or the saved result of its formula; the Formula itself if none was saved."""
        sheet, at = self.sheet(where.sheet), (where.row, where.column)
        return sheet.results.get(at, sheet.cells.get(at))

    def named(self, name: str) -> list[Location]:
        """The cell, or the cells along a row, that a defined name stands for. Empty if it is gone."""
        form, areas = taken_apart(self.names.get(name, ""), "")
        if form != PLACE or areas[0].sheet not in self.sheet_names:
            return []
        sheet, row, first, _, last = areas[0]
        return [Location(sheet, row, column) for column in range(first, last + 1)]

    @cached_property
    def _archive(self) -> zipfile.ZipFile:
        return zipfile.ZipFile(checked_archive(self._content, str(self.path)))

    @cached_property
    def parts(self) -> dict[str, str]:
        """The name of each sheet's part of the archive."""
        return sheet_parts(self._archive)

    @cached_property
    def _formulas(self) -> Workbook:
        """openpyxl makes an object of every cell that is listed, merged or linked, so those are counted first."""
        from openpyxl.utils import range_boundaries

        count = 0
        for xml in map(self._archive.read, self.parts.values()):
            count += xml.count(b"<c ")
            for cells in _SPANNED.findall(xml):
                left, top, right, bottom = (each or 0 for each in range_boundaries(cells.decode()))
                count += (right - left + 1) * (bottom - top + 1)
        self._refuse_more_than_most(count)
        book = open_workbook(self._content, str(self.path), formulas=True, read_only=False)
        self._refuse_more_than_most(sum(sheet.max_row * sheet.max_column for sheet in book.worksheets))
        return book

    def _refuse_more_than_most(self, cells: int) -> None:
        if cells > MOST_CELLS:
            finding = Text(
                "its sheets span more than {:,} cells. Delete the rows and columns that were added far out",
                "её листы занимают больше {:,} ячеек. Удалите строки и столбцы, добавленные далеко за таблицами",
            )
            raise InputError(Message("too_many_cells", finding.format(MOST_CELLS)).at(str(self.path)))

    def _read(self, name: str) -> SavedSheet:
        from openpyxl.utils.escape import unescape

        source, looks = self._formulas[name], dict[int, Look]()
        sheet = SavedSheet(Appearance(source, self._archive, self.parts[name]))
        for row, across in enumerate(source.iter_rows()):
            for column, cell in enumerate(across):
                if cell.value is not None and cell.value != "":
                    if (style := cell.style_id) not in looks:
                        looks[style] = Look.of(cell)
                    sheet.cells[row, column], sheet.looks[row, column] = self._typed(cell), looks[style]
        saved = self._results[name].iter_rows(1, source.max_row, 1, source.max_column)
        source.delete_rows(1, source.max_row)  # frees its cells
        for row, across in enumerate(saved):
            for column, cell in enumerate(across):
                # openpyxl leaves the type "str" on an empty text, as against no result at all.
                is_saved = cell.value is not None or cell.data_type == "str"
                if is_saved and type(sheet.cells.get((row, column))) is Formula:
                    is_text = cell.data_type in ("s", "str")
                    sheet.results[row, column] = (
                        unescape(str(cell.value or "")) if is_text else self._typed(cell)
                    )
        return sheet

    def _typed(self, cell: Any) -> Any:
        """What a spreadsheet holds: every number and date is a float."""
        value, kind = cell.value, cell.data_type
        if kind == "n":
            return float(value)
        if kind == "f":
            return Formula(getattr(value, "text", str(value)).removeprefix("="))
        if isinstance(value, date | time | timedelta):
            from openpyxl.utils.datetime import to_excel

            return float(to_excel(value, self._results.epoch))  # type: ignore[no-untyped-call]
        return ErrorValue(value) if kind == "e" else value


def is_number(found: Any) -> TypeGuard[float]:
    return isinstance(found, int | float) and not isinstance(found, bool)


def same_number(found: Any, written: float) -> bool:
    """Spreadsheets save 15 digits, and in .ods at most 20 decimals, so a resave moves the last one."""
    if math.isnan(written):
        return found is None
    return is_number(found) and math.isclose(found, written, rel_tol=2e-14, abs_tol=1e-19)
