"""Putting formulas into a file that XlsxWriter has written.

Through XlsxWriter they would take half of a run. So it is given a marker for each formula, or each row of them, and
the marker's cell is then replaced. A test holds the result to the slow way, which `Book` falls back on if a release
of XlsxWriter spells the marker's cell differently.
"""

from __future__ import annotations

import io
import re
import zipfile
from functools import cache
from html import escape

from rumodel.sheets.chart_data import GAP
from rumodel.sheets.sheet import Cell, Content, FormulaRow, Position, Sheet, neighbours

# A marker is a number, which XlsxWriter writes fastest. A figure that looked like one would be found out by the count.
_FIRST_MARKER = 8_765_432_100_000_000
_MARKED = re.compile(r'<c r="([A-Z]+)(\d+)" s="(\d+)"><v>87654321(\d{8})</v></c>')
_QUICK_COMPRESSION = 1


class UnknownCellFormatError(RuntimeError):
    """The markers in the file that XlsxWriter wrote are not those that it was given."""


def spelt_out(sheet: Sheet) -> dict[Position, Cell]:
    """Every cell of a sheet, for the slow way."""
    in_rows = {(row, column): cell for row, own in sheet.rows.items() for column, cell in own.cells()}
    return sheet.cells | in_rows


class Filling:
    """Write each sheet's `marked` cells, and then pass the file through `filled`."""

    def __init__(self) -> None:
        self._formulas: list[Cell | FormulaRow] = []

    def marked(self, sheet: Sheet) -> dict[Position, Cell]:
        cells = {at: cell if cell.formula is None else self._marker(cell) for at, cell in sheet.cells.items()}
        for row, own in sheet.rows.items():
            cells[row, own.first + len(own.values) - 1] = self._marker(own)
        return cells

    def _marker(self, formulas: Cell | FormulaRow) -> Cell:
        self._formulas.append(formulas)
        return Cell(_FIRST_MARKER + len(self._formulas) - 1, formulas.style)

    def filled(self, content: bytes) -> io.BytesIO:
        buffer, replaced = io.BytesIO(), 0
        with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as target:
            for part in source.infolist():
                xml, count = _MARKED.subn(self._xml, source.read(part).decode())
                target.writestr(part, xml, compresslevel=_QUICK_COMPRESSION)
                replaced += count
        if replaced != len(self._formulas):
            raise UnknownCellFormatError(f"{replaced} of {len(self._formulas)} markers were found")
        return buffer

    def _xml(self, found: re.Match[str]) -> str:
        column, row, style, number = found.groups()
        if int(number) >= len(self._formulas):
            raise UnknownCellFormatError(found[0])
        own = self._formulas[int(number)]
        if isinstance(own, FormulaRow):
            return _row_xml(own, row, style)
        return _cell_xml(column + row, style, escape(own.formula or "", quote=False), own.value)


def _cell_xml(address: str, style: str, formula: str, value: Content) -> str:
    kind, shown = "", "" if value is None else value
    if value and isinstance(value, str):
        kind, shown = ' t="e"' if value == GAP else ' t="str"', escape(value, quote=False)
    return f'<c r="{address}" s="{style}"{kind}><f>{formula}</f><v>{shown}</v></c>'


def _row_xml(own: FormulaRow, row: str, style: str) -> str:
    template, columns = escape(own.template, quote=False), _columns(own.first, len(own.values))
    if str not in map(type, own.values):  # most rows, and much the quicker way
        cell = f'<c r="{{1}}{row}" s="{style}"><f>{template}</f><v>{{3}}</v></c>'
        return "".join(map(cell.format, *columns, own.values))
    cells = zip(columns[1], map(template.format, *columns), own.values, strict=True)
    return "".join(_cell_xml(column + row, style, formula, value) for column, formula, value in cells)


@cache
def _columns(first: int, count: int) -> list[tuple[str, ...]]:
    """The letters of each cell's previous column, of its own and of the next."""
    return list(zip(*map(neighbours, range(first, first + count)), strict=True))
