"""A workings sheet for the numbers that the risk charts plot."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, Unit
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Chart, height_of
from rumodel.sheets.sheet import Live

CHART_ROWS = 19
NPV_AXIS = Text("NPV, ", "ЧДД, ") + MILLION_RUB.label
wide_chart = partial(Chart, width=900, height=height_of(CHART_ROWS))

_HEADER_ROW = 3


class ChartData:
    """Each chart's points stand in columns, and the charts one under another."""

    def __init__(self, book: Book) -> None:
        note = Text("Workings: the points of the charts.", "Вспомогательный лист: точки диаграмм.")
        self.sheet = book.add_sheet(
            Text("Risk chart data", "Данные диаграмм риска"), note, portrait=True, workings=True
        )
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
            if point is not None:
                sheet.figure(row, column, point, unit)
        self._column, self._bottom = column + 1, max(self._bottom, row)
        return sheet.down(column, self._top + 1, row)

    def cell(self, column: int, point: int) -> str:
        """A point of the chart in hand, as its own sheet refers to it."""
        return self.sheet.ref(self._top + 1 + point, column, self.sheet)
