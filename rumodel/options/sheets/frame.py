"""What the real-option workbooks share: Summary, Charts and Inputs first, then the model's own sheets."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from rumodel.core.fields import Range
from rumodel.core.language import Language, Text
from rumodel.formula import Line
from rumodel.options.parameters import LATTICE, Parameter
from rumodel.options.result import OptionResult
from rumodel.options.sheets.status import add_status
from rumodel.options.sheets.summary import write_summary
from rumodel.options.tables import DECISION, LEGEND
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Chart, Series
from rumodel.sheets.layout import SOURCE, UNIT, VALUE, Layout
from rumodel.sheets.sheet import Sheet

POINTS_NOTE = Text("Each numbered column is one point.", "Каждый пронумерованный столбец — одна точка.")

_CHART_ROWS = 19
_CHART_PIXELS = 570
_CHART_COLUMNS = 17  # of the default width, under two charts
_STATUS_ROW = 2
_POINTS_ON_A_PAGE = 21


class Frame:
    """Add the sheets of a model, then `finish` with its charts."""

    def __init__(self, result: OptionResult, language: Language) -> None:
        self.result = result
        self.book = Book(language, result.title)
        self._summary = self.book.add_sheet(
            Text("Summary", "Итоги"), title=result.title, widths=(50, 19, 19, 19, 19), portrait=True
        )
        self._charts = self.book.add_sheet(Text("Charts", "Графики"), title=result.title)
        self.limits: dict[Line, Range] = {each: each.limits for each in result.schema.parameters}
        self.layout = Layout(self.book, result.values, self.limits)
        self.layout.notes |= {each: each.note for each in result.schema.parameters if each.note}
        conditions = [condition.flag for condition in result.schema.conditions]
        self.add_sheet(
            Text("Inputs", "Исходные данные"),
            Text("Change the blue figures; formulas follow.", "Меняйте синие числа: формулы пересчитаются."),
            {**result.schema.groups, Text("Conditions of the model", "Условия модели"): conditions},
        )

    def add_sheet(self, name: Text, note: Text, sections: Mapping[Text, Collection[Line]]) -> Sheet:
        yearly = any(line.yearly for lines in sections.values() for line in lines)
        sheet = self.layout.add_sheet(name, note, sections.items(), yearly=yearly)
        sheet.pages_wide = math.ceil(len(self.layout.values.years) / _POINTS_ON_A_PAGE) if yearly else 1
        return sheet

    def series(
        self, name: str, x: Line, y: Line, *, color: str | None = None, dashed: bool = False
    ) -> list[Series]:
        """A row against another, over the points where it exists; nothing if it exists nowhere."""
        values = self.layout.values
        points = [point for point, exists in zip(values.years, np.isfinite(values[y]), strict=True) if exists]
        if not points:
            return []
        return [Series(name, self.layout.span(x, points), self.layout.span(y, points), color, dashed)]

    def finish(self, charts: Iterable[Chart], pasted_sheets: Iterable[Sheet] = ()) -> Book:
        layout = self.layout
        layout.notes |= {line: LEGEND for line in layout.places if line.unit == DECISION}
        layout.write()
        with_values = [self._summary, self._charts, *pasted_sheets]
        for line, (sheet, row, _) in layout.places.items():
            sheet.put(row, UNIT, self.result.unit(line.unit).label, styles.QUIET)
            if isinstance(line, Parameter) and self.result.settings[line.name] != line.default:
                sheet.put(row, SOURCE, Text("Given for this run", "Задано при расчёте"), styles.QUIET)
            if line.source is LATTICE:
                self._mark_as_pasted(line)
                with_values.append(sheet)
        status = add_status(layout, self.result.schema)
        write_summary(self._summary, layout, self.result, status)
        self._draw([chart for chart in charts if chart.series])
        for sheet in dict.fromkeys(with_values):
            status.show(sheet, _STATUS_ROW)
        return self.book

    def _mark_as_pasted(self, line: Line) -> None:
        sheet, row, _ = self.layout.places[line]
        for column in map(self.layout.column, self.layout.values.years) if line.yearly else [VALUE]:
            sheet.restyle(row, column, styles.VALUE.showing(line.unit))
        self.book.names.pop(f"in_{line.name}", None)

    def _draw(self, charts: Sequence[Chart]) -> None:
        sheet = self._charts

        for position, chart in enumerate(charts):
            band, side = divmod(position, 2)
            row = _STATUS_ROW + 2 + band * _CHART_ROWS
            sheet.chart(row, 0, chart, offset=side * _CHART_PIXELS)
            sheet.put(row + _CHART_ROWS - 2, _CHART_COLUMNS - 1, None)  # so that the printed page takes it in
            if band and band % 2 == 0 and not side:
                sheet.page_breaks.append(row - 1)
