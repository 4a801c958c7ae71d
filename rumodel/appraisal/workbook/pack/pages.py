"""The pack's paper: landscape A4 pages that run down one sheet, on a grid of equal columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, groupby, zip_longest
from typing import Any, NamedTuple

from rumodel.core.charts import GREY, NAVY, Chart
from rumodel.core.language import Text
from rumodel.sheets import fitting, styles
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Content, Live, Sheet, address
from rumodel.sheets.styles import Style

COLUMNS, HALF, THIRD = 24, 12, 8
MOST_PAGES = 8
# Excel may drop page breaks when it fits a sheet to the page, so the scale is fixed. At this one 9 points stay above
# 8, and a page leaves 5% of the paper's height spare and 9% of its width, since programs differ over a column's width.
_PRINT_SCALE = 90
_COLUMN_PIXELS, _PIXELS_PER_LETTER, _CELL_PADDING = 44, 7, 5
_PAGE_HEIGHT, LINE, GAP = 560.0, 12.75, 7.5  # in points
_POINTS_PER_PIXEL = 0.75
_SIZE, _INDENT = 9, 1.3  # an indent is that many letters wide
_BETWEEN_CHARTS = 8  # pixels
_TALL_ROW = 10 * LINE

_HAIRLINE, _PALE = "#E1E5EB", "#EEF2F8"
TEXT = Style(size=_SIZE, wrap=True)
BOLD = replace(TEXT, bold=True)
QUIET = replace(TEXT, color=GREY)
NOTICE = replace(TEXT, color=styles.WARNING.color, at_top=True)
ROW = replace(TEXT, rule_below=_HAIRLINE)
TOTAL = replace(BOLD, fill=_PALE, rule_below=_HAIRLINE)
HEADER = replace(BOLD, color="#FFFFFF", fill=NAVY)
HEADING = replace(BOLD, color=NAVY, fill=_PALE)
TITLE = Style(bold=True, size=15, color=NAVY, wrap=True)
TILE = replace(BOLD, size=10, color=NAVY, fill=_PALE, align="left", indent=1)
_CONTINUED = Text(", continued", " (продолжение)")


class Mark(NamedTuple):
    """A conditional format. In `condition`, {cell} is the box's own cell and {row} the number of its row."""

    condition: str
    look: Mapping[str, Any]


class Box(NamedTuple):
    """Some columns of one row."""

    span: int
    content: Content | Live = None
    style: Style = TEXT
    marks: Sequence[Mark] = ()


Row = list[Box]


def paragraph(text: Content | Live, style: Style = TEXT) -> Row:
    return [Box(COLUMNS, text, style)]


def right(style: Style) -> Style:
    return replace(style, align="right")


def header(title_span: int, title: Content, span: int, headings: Iterable[Content | Live]) -> Row:
    """A table's title over its labels, then a heading over each column of figures."""
    return [Box(title_span, title, HEADER), *(Box(span, heading, right(HEADER)) for heading in headings)]


def beside(*panels: Sequence[Row]) -> list[Row]:
    """Panels of equal width side by side."""
    width = COLUMNS // len(panels)

    def padded(row: Row | None) -> Row:
        spare = width - sum(box.span for box in row or ())
        return [*(row or ()), *([Box(spare)] if spare else ())]

    return [list(chain.from_iterable(map(padded, across))) for across in zip_longest(*panels)]


class Pages:
    """Rows are added from the top. Each has a known height, so the pages break in the same places in any program."""

    def __init__(self, book: Book, sheet: Sheet, name: Live | str) -> None:
        """`name` is the plant's, which every page after the first repeats."""
        self._book, self.sheet, self._name = book, sheet, name
        self._title: str = ""
        self.row, self.count, self.room = 0, 1, _PAGE_HEIGHT
        sheet.widths = dict.fromkeys(range(COLUMNS), (_COLUMN_PIXELS - _CELL_PADDING) / _PIXELS_PER_LETTER)
        sheet.fixed_widths, sheet.last_printed_column = True, COLUMNS - 1
        sheet.print_scale = _PRINT_SCALE

    def start(self, title: str, note: str) -> None:
        """A new page."""
        self._break(title)
        self._title = title
        self.add([paragraph(note, QUIET)])

    def add(self, rows: Iterable[Row], least: float = 0) -> None:
        """The rows on this page, each at least so high."""
        for row in rows:
            self._write(row)
            self.skip(max(self.height([row]), least))

    def fill(self, row: Row) -> None:
        """One row that takes the rest of the page, for a text that may grow."""
        self._write(row)
        self.skip(min(self.room, max(self.height([row]) + 2 * LINE, _TALL_ROW)))

    def flow(
        self, rows: Sequence[Row], rest: Text, *, reserve: float = 0, ending: Sequence[Row] = ()
    ) -> None:
        """The rows after a gap: on a new page if they are few and do not fit, or else running on.

        The pack never outgrows its pages. Where the last one is full, but for `reserve` and the `ending`, `rest`
        says where to read on.
        """
        if not rows:
            return
        needed, for_ending = self.height([*rows, *ending]) + GAP, self.height(ending)
        if self.room < needed < _PAGE_HEIGHT / 2 and self.count < MOST_PAGES:
            self.run_on()
        elif self.room > GAP:
            self.skip()
        for position, row in enumerate(rows, 1):
            height = self.height([row]) + (for_ending if position == len(rows) else 0)
            if height > self.room and self.count < MOST_PAGES:
                self.run_on()
            if self.count >= MOST_PAGES and self.height([row]) + LINE + reserve + for_ending > self.room:
                if self.room >= LINE + for_ending:
                    self.add([paragraph(rest, QUIET)])
                break
            self.add([row])
        self.add(ending)

    def run_on(self) -> None:
        self._break(self._title + _CONTINUED if self._title else Text("Charts", "Диаграммы"))
        self.skip()

    def skip(self, height: float = GAP) -> None:
        self.sheet.heights[self.row] = height
        self.row, self.room = self.row + 1, self.room - height

    def charts(self, charts: Sequence[Chart], height: float) -> None:
        """Side by side, in rows of the usual height so that the sheet scrolls evenly."""
        rows, span = int(height // LINE), COLUMNS // len(charts)
        for position, chart in enumerate(charts):
            self._book.add_chart(
                self.sheet,
                self.row,
                chart,
                column=position * span,
                width=span * _COLUMN_PIXELS - (_BETWEEN_CHARTS if position < len(charts) - 1 else 1),
                height=int(rows * LINE / _POINTS_PER_PIXEL) - 4,
                font_size=_SIZE,
            )
        for _ in range(rows):
            self.sheet.put(self.row, 0, None)  # the print area ends with the last cell
            self.skip(LINE)

    def highlight(self, cells: str, condition: str, look: Mapping[str, Any]) -> None:
        self.sheet.highlight(cells, condition, look)

    def height(self, rows: Iterable[Row]) -> float:
        return sum(max(map(self._box_height, row), default=GAP) for row in rows)

    def _box_height(self, box: Box) -> float:
        shown = self.sheet.content(box.content.value if isinstance(box.content, Live) else box.content)
        lines = 1
        if box.style.wrap and isinstance(shown, str):
            width = box.span * _COLUMN_PIXELS / _PIXELS_PER_LETTER - box.style.indent * _INDENT
            lines = fitting.line_count(shown, box.style, width)
        pixels = round(lines * box.style.size * 1.7) + 2
        return pixels * _POINTS_PER_PIXEL

    def _break(self, title: str) -> None:
        self.sheet.page_breaks.append(self.row)
        self.count, self.room = self.count + 1, _PAGE_HEIGHT
        self.add([[Box(HALF - 2, title, TITLE), Box(HALF + 2, self._name, right(QUIET))]])

    def _write(self, row: Row) -> None:
        column = 0
        for marks, boxes in groupby(row, lambda box: box.marks):
            first = address(self.row, column)
            for box in boxes:
                if box.content is not None or box.style is not TEXT:
                    self.sheet.put(self.row, column, box.content, box.style, span=box.span)
                column += box.span
            for condition, look in marks:
                cells = ":".join(dict.fromkeys((first, address(self.row, column - 1))))
                self.highlight(cells, condition.format(cell=first, row=self.row + 1), look)
