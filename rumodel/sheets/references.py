"""The cell references in a formula, apart from their spelling."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol

from rumodel.sheets.sheet import letters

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
    parts = FilledFormula(formula, on_sheet, 0)
    return parts.form, parts.areas


@lru_cache(maxsize=100_000)
def _read_token(text: str, on_sheet: str) -> tuple[str, Area | None, tuple[int, int] | None]:
    """How it stands in a form, the cells that it names, and where its column's letters are if they are relative."""
    token = _TOKEN.match(text)
    assert token is not None
    _, named, column, row, last_column, last_row, lost, number = token.groups()
    if lost or named == "#REF":
        return PLACE, LOST, None
    if column is None:
        return token["text"] or (f"{float(number):.15g}" if number else ""), None, None
    sheet = named[1:-1].replace("''", "'") if named and named[0] == "'" else named or on_sheet
    first = xl_cell_to_rowcol(column + row)
    area = Area(sheet, *first, *(xl_cell_to_rowcol(last_column + last_row) if last_row else first))
    is_relative = not last_row and not text.endswith("$", 0, token.start("column"))
    return PLACE, area, token.span("column") if is_relative else None


def with_references_moved(formula: str, on_sheet: str, move: Callable[[Area], Area]) -> str:
    """The formula as a spreadsheet rewrites it when the cells that it reads are moved."""

    def rewrite(token: re.Match[str]) -> str:
        area = _read_token(token[0], on_sheet)[1]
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
    """A formula taken apart once for all the cells of a row that it was filled across.

    `offsets` has the references that move with the column, by position, each with its distance from `column`.
    """

    def __init__(self, formula: str, on_sheet: str, column: int) -> None:
        self.areas: list[Area] = []
        self.offsets: dict[int, int] = {}
        self._formula, self._moving = formula, list[tuple[int, int]]()

        def rewrite(token: re.Match[str]) -> str:
            shown, area, relative = _read_token(token[0], on_sheet)
            if area is not None:
                if relative:
                    self.offsets[len(self.areas)] = area.left - column
                    self._moving.append((token.start() + relative[0], token.start() + relative[1]))
                self.areas.append(area)
            return shown

        self.form = _TOKEN.sub(rewrite, formula)
        self._distances = tuple(self.offsets.values())

    @cached_property
    def _template(self) -> str:
        edges = [0, *(edge for span in self._moving for edge in span), len(self._formula)]
        between = (self._formula[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
        return "%s".join(text.replace("%", "%%") for text in between)

    def moving_areas(self, column: int) -> Iterator[Area]:
        """The references that move, as they are in `column`."""
        for position, offset in self.offsets.items():
            sheet, row, *_ = self.areas[position]
            yield Area(sheet, row, column + offset, row, column + offset)

    def is_filled_as(self, formula: str, column: int) -> bool:
        """Whether `formula` is this one filled across to `column`."""
        return self._template % _columns_beside(column, self._distances) == formula


@lru_cache(maxsize=10_000)
def _columns_beside(column: int, offsets: tuple[int, ...]) -> tuple[str, ...]:
    return tuple(
        letters(column + offset) if 0 <= column + offset <= _LAST_COLUMN else "?" for offset in offsets
    )


def areas_read(formulas: Iterable[tuple[int, str]], on_sheet: str) -> set[Area]:
    """All that these formulas read. Each comes with its column, and they go along the rows."""
    areas: set[Area] = set()
    last = FilledFormula("", on_sheet, 0)
    for column, formula in formulas:
        if last.is_filled_as(formula, column):
            areas.update(last.moving_areas(column))
        else:
            last = FilledFormula(formula, on_sheet, column)
            areas.update(last.areas)
    return areas
