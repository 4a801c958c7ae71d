"""Putting cells into a file that XlsxWriter has written.

Through XlsxWriter they would take half of a run. So it is given one marker for each stretch of a row, and the marker's
cell is then replaced. A test holds the result to the slow way, which `Book` falls back on if a release of XlsxWriter
spells its files differently.
"""

from __future__ import annotations

import io
import re
import zipfile
from functools import cache
from html import escape

from rumodel.sheets.chart_data import GAP
from rumodel.sheets.sheet import Cell, Content, FormulaRow, Position, Sheet, letters, neighbours

# A marker is a number, which XlsxWriter writes fastest. A figure that looked like one would be found out by the count.
_FIRST_MARKER = 8_765_432_100_000_000
_MARKED = re.compile(r'<c r="([A-Z]+)(\d+)" s="(\d+)"><v>87654321(\d{8})</v></c>')
_SPANS = re.compile(
    r'(<row r="\d+") spans="\d+:\d+"'
)  # an optional hint, which the new cells would make untrue
_STRINGS = re.compile(r'(.*<sst [^>]*?) count="\d+" uniqueCount="(\d+)">(.*)</sst>\s*', re.DOTALL)
_STRINGS_PART = "xl/sharedStrings.xml"
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)")
_QUICK_COMPRESSION = 1

_Stretch = list[tuple[int, Cell | FormulaRow]]  # by the column in which each ends


class UnknownCellFormatError(RuntimeError):
    """The markers in the file that XlsxWriter wrote are not those that it was given."""


def spelt_out(sheet: Sheet) -> dict[Position, Cell]:
    """Every cell of a sheet, for the slow way."""
    in_rows = {(row, column): cell for row, own in sheet.rows.items() for column, cell in own.cells()}
    return sheet.cells | in_rows


class Filling:
    """Write each sheet's `marked` cells, and then pass the file through `filled`."""

    def __init__(self) -> None:
        self._stretches: list[_Stretch] = []
        self._formats: dict[int, str] = {}  # by a style's identity: its number in the file, read off a marker
        self._strings: dict[str, int] = {}
        self._first_string = 0

    def marked(self, sheet: Sheet) -> dict[Position, Cell]:
        """The cells for XlsxWriter: links, the first cell, which sets the sheet's extent, and markers for the rest."""
        contents: dict[Position, Cell | FormulaRow] = dict(sheet.cells)
        contents |= {(row, own.first + len(own.values) - 1): own for row, own in sheet.rows.items()}
        cells, places, stretch = {}, sorted(contents), _Stretch()
        for at, following in zip(places, [*places[1:], None], strict=False):
            own = contents[at]
            if at in sheet.links and isinstance(own, Cell) and own.formula is None:
                cells[at] = own
                continue
            stretch.append((at[1], own))
            is_new_style = id(own.style) not in self._formats
            is_last = following is None or following[0] != at[0] or following in sheet.links
            if is_new_style or is_last or at is places[0] or at in sheet.merged:
                self._formats[id(own.style)] = ""
                cells[at] = Cell(_FIRST_MARKER + len(self._stretches), own.style)
                self._stretches.append(stretch)
                stretch = []
        return cells

    def filled(self, content: bytes) -> io.BytesIO:
        with zipfile.ZipFile(io.BytesIO(content)) as source:
            parts = {part: source.read(part).decode() for part in source.infolist()}
        if self._stretches:
            self._fill(parts)
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as target:
            for part, xml in parts.items():
                target.writestr(part, xml, compresslevel=_QUICK_COMPRESSION)
        return buffer

    def _fill(self, parts: dict[zipfile.ZipInfo, str]) -> None:
        sheets = [part for part in parts if part.filename.startswith("xl/worksheets/sheet")]
        markers = [found for part in sheets for found in _MARKED.findall(parts[part])]
        if [int(number) for *_, number in markers] != list(range(len(self._stretches))):
            raise UnknownCellFormatError(f"{len(markers)} of {len(self._stretches)} markers were found")
        for (_, _, style, _), stretch in zip(markers, self._stretches, strict=True):
            self._formats[id(stretch[-1][1].style)] = style
        strings = next((part for part in parts if part.filename == _STRINGS_PART), None)
        table = _STRINGS.fullmatch(parts[strings]) if strings else None
        if not (strings and table):
            raise UnknownCellFormatError("the table of strings was not found")
        self._first_string = int(table[2])
        for part in sheets:
            parts[part] = _MARKED.sub(self._xml, _SPANS.sub(r"\1", parts[part]))
        parts[strings] = f"{table[1]}>{table[3]}{''.join(map(_string_xml, self._strings))}</sst>"

    def _xml(self, found: re.Match[str]) -> str:
        row, written = found[2], []
        for column, own in self._stretches[int(found[4])]:
            style = self._formats[id(own.style)]
            if isinstance(own, FormulaRow):
                written.append(_row_xml(own, row, style))
                continue
            address, value = letters(column) + row, own.value
            if own.formula is not None:
                written.append(_cell_xml(address, style, escape(own.formula, quote=False), value))
            elif isinstance(value, str):
                index = self._strings.setdefault(value, self._first_string + len(self._strings))
                written.append(f'<c r="{address}" s="{style}" t="s"><v>{index}</v></c>')
            elif value is None:
                written.append(f'<c r="{address}" s="{style}"/>')
            else:
                written.append(f'<c r="{address}" s="{style}"><v>{value:.16G}</v></c>')
        return "".join(written)


def _string_xml(text: str) -> str:
    return f'<si><t xml:space="preserve">{_LIKE_AN_ESCAPE.sub("_x005F_", escape(text, quote=False))}</t></si>'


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
