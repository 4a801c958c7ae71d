"""Column widths and row heights under which nothing is cut off or shown as ###."""

from __future__ import annotations

import re
import textwrap
from collections import defaultdict

from rumodel.sheets.sheet import Cell, Sheet
from rumodel.sheets.styles import Style

DEFAULT_WIDTH = 9.0
ROW_HEIGHT = 13.5  # points
_WIDEST_TEXT = 70.0
_TALLEST_ROW = 409.0  # Excel's limit
_ROOM_TO_GROW = 2.0  # characters, for the figures that an edited input brings


def column_widths(sheet: Sheet) -> dict[int, float]:
    widths = dict(sheet.widths)
    if sheet.fixed_widths:
        return widths
    largest: dict[tuple[int, int], tuple[float, Style]] = {}
    for (row, column), cell in sheet.cells.items():
        if isinstance(cell.value, float):
            key = column, id(cell.style)
            if key not in largest or abs(cell.value) > largest[key][0]:
                largest[key] = abs(cell.value), cell.style
        elif cell.value and (row, column) not in sheet.merged and _is_confined(sheet, row, column, cell):
            shown = max(cell.value.split() or [""], key=len) if cell.style.wrap else cell.value
            needed = min(len(shown) * _letter_width(shown, cell.style) + 1.5, _WIDEST_TEXT)
            widths[column] = max(widths.get(column, DEFAULT_WIDTH), needed)
    by_style = defaultdict(list)
    for own in sheet.rows.values():
        by_style[own.first, own.style.unit].append(own)
    for (first, _), rows in by_style.items():
        for column, values in enumerate(zip(*(own.values for own in rows), strict=True), first):
            size = max([abs(value) for value in values if type(value) is float], default=0.0)
            largest[column, id(rows)] = size, rows[0].style
    for (column, _), (value, style) in largest.items():
        digits = len(style.unit.show(value) if style.unit else f"{value:.8g}")
        widths[column] = max(
            widths.get(column, DEFAULT_WIDTH), min(digits * 0.9 + _ROOM_TO_GROW, _WIDEST_TEXT)
        )
    return widths


def _is_confined(sheet: Sheet, row: int, column: int, cell: Cell) -> bool:
    """Whether the text must fit its own column, rather than run on into an empty neighbour."""
    neighbour = sheet.cells.get((row, column + 1))
    return bool(cell.style.wrap or cell.style.align or (neighbour and neighbour.value is not None))


def row_heights(sheet: Sheet, widths: dict[int, float]) -> dict[int, float]:
    heights: dict[int, float] = {}
    for (row, column), cell in sheet.cells.items():
        if isinstance(cell.value, str) and (cell.style.wrap or cell.style.size > 10):
            spanned = range(column, column + sheet.merged.get((row, column), 1))
            room = sum(
                widths.get(each, DEFAULT_WIDTH) for each in spanned if each not in sheet.folded_columns
            )
            lines = line_count(cell.value, cell.style, room or widths.get(column, DEFAULT_WIDTH))
            height = (lines if cell.style.wrap else 1) * ROW_HEIGHT * max(cell.style.size / 10, 1)
            heights[row] = min(max(heights.get(row, ROW_HEIGHT), height), _TALLEST_ROW)
    return heights


def line_count(text: str, style: Style, width: float) -> int:
    """How many lines the text takes when it wraps in a cell of that width."""
    per_line = max(int((width - 1) / _letter_width(text, style)), 1)
    parts = text.split("\n")
    return sum(1 if len(part) <= per_line else len(textwrap.wrap(part, per_line)) for part in parts)


def _letter_width(text: str, style: Style) -> float:
    """The mean width of a letter, in units of column width. Cyrillic runs wider than Latin."""
    cyrillic = not text.isascii() and re.search("[а-я]", text)
    return (0.93 if cyrillic else 0.84) * (1.06 if style.bold else 1) * style.size / 10
