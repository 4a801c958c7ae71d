"""The cell references in a formula, apart from their spelling."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from rumodel.sheets.sheet import letters
from rumodel.tables.grid import column_index

_TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")"""
    r"|(?<![\w.])(?:(?P<sheet>'(?:[^']|'')+'|[\w.]+|#REF)!)?\$?(?P<column>[A-Z]{1,3})\$?(?P<row>\d{1,7})"
    r"(?::\$?(?P<last_column>[A-Z]{1,3})\$?(?P<last_row>\d{1,7}))?(?![\w(])"
    r"|(?:(?:'(?:[^']|'')+'|[\w.]+)!)?(?P<lost>#REF!(?:#REF!)?)"
    r"|(?<![\w.])(?P<number>\d+\.?\d*(?:[eE][-+]?\d+)?)|\s+"
)
_LAST_COLUMN = 16_383
PLACE = "§"


class Area(NamedTuple):
    """Rows and columns from 0, both ends included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    def holds(self, sheet: str, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right and sheet == self.sheet


LOST = Area("#REF", 0, 0, 0, 0)


def taken_apart(formula: str, on_sheet: str) -> tuple[str, list[Area]]:
    """The formula with PLACE for each reference, and the references."""
    areas: list[Area] = []

    def rewrite(token: re.Match[str]) -> str:
        area = _area(token, on_sheet)
        if area is None:
            return token["text"] or (f"{float(token['number']):.15g}" if token["number"] else "")
        areas.append(area)
        return PLACE

    return _TOKEN.sub(rewrite, formula), areas


def _area(token: re.Match[str], on_sheet: str) -> Area | None:
    _, named, column, row, last_column, last_row, lost, _ = token.groups()
    if lost or named == "#REF":
        return LOST
    if column is None:
        return None
    sheet = named[1:-1].replace("''", "'") if named and named[0] == "'" else named or on_sheet
    first = int(row) - 1, column_index(column)
    return Area(sheet, *first, int(last_row or row) - 1, column_index(last_column or column))


def with_references_moved(formula: str, on_sheet: str, move: Callable[[Area], Area]) -> str:
    """The formula as a spreadsheet rewrites it when the cells that it reads are moved."""

    def rewrite(token: re.Match[str]) -> str:
        area = _area(token, on_sheet)
        now = area and move(area)
        if area is None or now is None or now == area:
            return token[0]
        if now == LOST:
            return "#REF!"
        prefix, mark, cells = token[0].rpartition("!")
        if mark and now.sheet != area.sheet:
            prefix = "'" + now.sheet.replace("'", "''") + "'"
        parts = iter((letters(now.left), now.top + 1, letters(now.right), now.bottom + 1))
        return prefix + mark + re.sub(r"[A-Z]+|\d+", lambda _: str(next(parts)), cells)

    return _TOKEN.sub(rewrite, formula)


class FilledFormula:
    """A formula taken apart once for all the cells of a row that it was filled across."""

    def __init__(self, formula: str, on_sheet: str, column: int) -> None:
        self.form, self.areas = taken_apart(formula, on_sheet)
        self._column = column
        self._relative: list[int] = []  # which of the references move with the column
        self._template = ""
        references = (token for token in _TOKEN.finditer(formula) if _area(token, on_sheet))
        copied = 0
        for position, token in enumerate(references):
            start, end = token.span("column")
            if token["column"] and not token["last_row"] and not formula.endswith("$", 0, start):
                self._relative.append(position)
                self._template += formula[copied:start].replace("%", "%%") + "%s"
                copied = end
        self._template += formula[copied:].replace("%", "%%")

    def areas_of(self, formula: str, column: int) -> list[Area] | None:
        """What `formula` reads, if it is this one filled across to `column`."""
        areas, spelt = self.areas.copy(), []
        for position in self._relative:
            sheet, row, first, _, _ = areas[position]
            there = first + column - self._column
            if not 0 <= there <= _LAST_COLUMN:
                return None
            areas[position] = Area(sheet, row, there, row, there)
            spelt.append(letters(there))
        return areas if self._template % tuple(spelt) == formula else None
