"""A workings sheet for the numbers that the risk charts plot."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.core.units import Unit
from rumodel.sheets import styles
from rumodel.sheets.book import Book

CHART_WIDTH, CHART_ROWS = 900, 19
CHART_HEIGHT = CHART_ROWS * 18 - 10

_HEADER_ROW = 3


class Live(NamedTuple):
    formula: str
    value: float


class ChartData:
    """Each chart's points stand in columns, and the charts one under another."""

    def __init__(self, book: Book) -> None:
        self.sheet = book.add_sheet(Text("Risk chart data", "Данные диаграмм риска"), workings=True)
        note = Text("Workings: the points of the charts.", "Вспомогательный лист: точки диаграмм.")
        self.sheet.heading(self.sheet.name, note)
        self.sheet.portrait = True
        self._top = self._bottom = _HEADER_ROW - 2
        self._column = 0

    def start(self, title: str) -> None:
        self.sheet.put(self._bottom + 2, 0, title, styles.BOLD)
        self._top, self._column = self._bottom + 3, 0

    def add(self, header: str, points: Iterable[float | Live | None], unit: Unit) -> str:
        """A column of points, None for a gap. Returns its cells."""
        sheet, column, row = self.sheet, self._column, self._top
        sheet.put(row, column, header, styles.HEADER_RIGHT)
        sheet.widths[column] = 13
        for row, point in enumerate(points, self._top + 1):
            if isinstance(point, Live):
                sheet.formula(row, column, *point, styles.PLAIN.showing(unit))
            elif point is not None:
                sheet.put(row, column, point, styles.VALUE.showing(unit))
        self._column, self._bottom = column + 1, max(self._bottom, row)
        return sheet.span((self._top + 1, column), (row, column))

    def cell(self, column: int, point: int) -> str:
        """A point of the chart in hand, as its own sheet refers to it."""
        return self.sheet.ref(self._top + 1 + point, column, self.sheet)
