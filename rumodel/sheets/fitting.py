"""Column widths and row heights under which nothing is cut off or shown as ###."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache

from rumodel.sheets.sheet import Cell, Position, Sheet
from rumodel.sheets.styles import Style

DEFAULT_WIDTH = 9.0
ROW_HEIGHT = 13.5  # points
_WIDEST_TEXT = 70.0
_TALLEST_ROW = 409.0  # Excel's limit
_ROOM_TO_GROW = 2.0  # characters, for the figures that an edited input brings
_PADDING = 0.6
_LEADING = 1.25  # the height of a line, in type sizes
_WIDTHS_PER_POINT = 96 / 72 / 7  # a unit of column width is 7 pixels
# Calibri's letters by their width, as a share of the type size.
_LETTERS = {
    0.25: "ijlI',. ·\u00a0",
    0.3: "f()-:;[]",
    0.35: "rtJ!г",
    0.4: 'sz"/т',
    0.45: "ckvxyFLS?“”Гзксухэ",
    0.5: "aegETYZ0123456789*+<=>_«»–ЕЗТавелчья",
    0.55: "bdhnopquBCKPRXБВКРСУХЧЬЭЯбдийнопрцъ",
    0.75: "wQ%&ФЫжмышщю",
    0.9: "mMWЖМШЩЮ—",
}
_LETTER_WIDTHS = {letter: width for width, letters in _LETTERS.items() for letter in letters}
_OTHER_LETTERS = 0.65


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
            needed = min(_text_width(shown, cell.style) + 1.5, _WIDEST_TEXT)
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
            width = sum(
                widths.get(each, DEFAULT_WIDTH) for each in spanned if each not in sheet.folded_columns
            )
            lines = line_count(cell.value, cell.style, width or widths.get(column, DEFAULT_WIDTH))
            height = (lines if cell.style.wrap else 1) * ROW_HEIGHT * max(cell.style.size / 10, 1)
            heights[row] = min(max(heights.get(row, ROW_HEIGHT), height), _TALLEST_ROW)
    return heights


def rooms(sheet: Sheet) -> dict[Position, float]:
    """The `room` of each cell that shows something, and that cannot run on into its neighbours."""
    widths = column_widths(sheet)
    heights = row_heights(sheet, widths) | sheet.heights
    found = {}
    for (row, column), cell in sheet.cells.items():
        span = sheet.merged.get((row, column), 1)
        if (cell.formula or cell.value is not None) and (span > 1 or _is_confined(sheet, row, column, cell)):
            width = sum(widths.get(each, DEFAULT_WIDTH) + _PADDING for each in range(column, column + span))
            found[row, column] = room(cell.style, width, heights.get(row, ROW_HEIGHT))
    return found


def room(style: Style, width: float, height: float) -> float:
    """How much text a cell of that size shows, in type sizes."""
    return width / _scale(style) * lines_in(style, height)


def lines_in(style: Style, height: float) -> int:
    """A line counts if most of it is seen."""
    lines = int(height / (_LEADING * style.size) + 0.3)
    return lines if style.wrap else min(lines, 1)


def line_count(text: str, style: Style, width: float) -> int:
    """How many lines the text takes when it wraps in a cell of that width."""
    scale, lines = _scale(style), 0
    free, space = max((width - _PADDING) / scale, 1), _word_width(" ")
    for part in text.split("\n"):
        lines, used = lines + 1, -space
        for word in map(_word_width, part.split(" ")):
            if used > 0 and used + space + word > free:
                lines, used = lines + 1, -space
            more, used = divmod(used + space + word, free)  # a word that is wider than the cell is split
            lines += int(more)
    return lines


def _text_width(text: str, style: Style) -> float:
    """In units of column width."""
    return _word_width(text) * _scale(style)


def _scale(style: Style) -> float:
    return style.size * _WIDTHS_PER_POINT * (1.04 if style.bold else 1)


@lru_cache(maxsize=16384)
def _word_width(word: str) -> float:
    return sum(_LETTER_WIDTHS.get(letter, _OTHER_LETTERS) for letter in word)
