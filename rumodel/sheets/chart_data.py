"""The workings sheet that every chart of a workbook plots.

Excel and ONLYOFFICE plot text as zero. So no chart reads the model's cells, which may show "n/a": it reads a
copy of them here, which holds #N/A wherever there is no number, and the line ends there.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from rumodel.core.charts import Linked, Point, formula_of, numbers, value_of
from rumodel.core.language import Text
from rumodel.core.units import Unit, shown_unit
from rumodel.sheets import styles
from rumodel.sheets.sheet import Content, Live, Position, Sheet

GAP = "#N/A"
CHART_DATA = Text("Chart data", "Данные диаграмм")
CHART_DATA_NOTE = Text(
    "Workings: the points of the charts. #N/A is no fault: it marks a gap in a line.",
    "Вспомогательный лист: точки диаграмм. #Н/Д не ошибка: так отмечен разрыв линии.",
)
_FIRST_ROW, _COLUMN_WIDTH = 3, 15


def linked(sheet: Sheet, first: Position, last: Position) -> list[Live]:
    """The written cells of a row or a column, as live points of a chart."""
    points = []
    for row in range(first[0], last[0] + 1):
        across = sheet.rows.get(row)
        for column in range(first[1], last[1] + 1):
            value = sheet.cells[row, column].value if (row, column) in sheet.cells else None
            if across and 0 <= column - across.first < len(across.values):
                value = across.values[column - across.first]
            points.append(Live(sheet.ref(row, column), value))
    return points


class Cells(NamedTuple):
    """Where a chart finds some of its data, and what stands there. None is a gap."""

    span: str
    values: list[Content]


class ChartData:
    """Each chart's points stand in columns under its title, and the charts one under another."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._top = self._bottom = _FIRST_ROW - 2
        self._column = 0

    def start(self, title: str | Linked) -> Cells:
        row = self._bottom + 2
        self.sheet.put(row, 0, _as_cell(title), styles.BOLD)
        self._top, self._bottom, self._column = row + 1, row + 1, 0
        return self._cells(0, row, row)

    def add_labels(self, header: str, points: Sequence[Point], unit: Unit | None) -> Cells:
        """A column of years, names or bins."""
        style = styles.PLAIN.showing(shown_unit(unit)) if unit else styles.PARAGRAPH
        for row, point in enumerate(points, self._top + 1):
            self.sheet.put(row, self._column, _as_cell(point), style)
        return self._close(header, len(points))

    def add_figures(self, header: str | Linked, points: Sequence[Point], unit: Unit | None) -> Cells:
        """A column that holds numbers and gaps, and never text."""
        shown = unit and shown_unit(unit)
        for row, (point, figure) in enumerate(zip(points, numbers(points), strict=True), self._top + 1):
            if formula := formula_of(point):
                guarded = Live(
                    f"IF(ISNUMBER({formula}),{formula},NA())", GAP if math.isnan(figure) else figure
                )
                self.sheet.put(row, self._column, guarded, styles.PLAIN.showing(shown))
            elif not math.isnan(figure):
                self.sheet.put(row, self._column, figure, styles.VALUE.showing(shown))
        return self._close(header, len(points))

    def last_header(self) -> Cells:
        return self._cells(self._column - 1, self._top, self._top)

    def next_cell(self, point: int, columns_on: int = 0) -> str:
        """Where a point of the next column will stand, as this sheet refers to it."""
        return self.sheet.ref(self._top + 1 + point, self._column + columns_on, self.sheet)

    def _close(self, header: str | Linked, count: int) -> Cells:
        column, last = self._column, self._top + max(count, 1)
        self.sheet.put(self._top, column, _as_cell(header), styles.HEADER_RIGHT)
        self.sheet.widths[column] = _COLUMN_WIDTH
        self._column, self._bottom = column + 1, max(self._bottom, last)
        return self._cells(column, self._top + 1, last)

    def _cells(self, column: int, first: int, last: int) -> Cells:
        values = [point.value for point in linked(self.sheet, (first, column), (last, column))]
        span = self.sheet.down(column, first, last) if last > first else self.sheet.ref(first, column)
        return Cells(span, [None if value == GAP else value for value in values])


def _as_cell(point: Point) -> Content | Live:
    formula = formula_of(point)
    return Live(formula, value_of(point)) if formula else value_of(point)
