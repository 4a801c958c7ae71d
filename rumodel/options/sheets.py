"""What the real-option workbooks share: Summary, Charts and Inputs first, then the model's own sheets."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from rumodel.appraisal.workbook.freshness import add_written_inputs_sheet, changed_inputs
from rumodel.core.charts import Chart, Series
from rumodel.core.fields import Range
from rumodel.core.language import NOT_AVAILABLE, Language, Text
from rumodel.formula import Line
from rumodel.options.inputs import LATTICE, Parameter
from rumodel.options.result import (
    DECISION,
    LEGEND,
    TRENDS,
    WORDS,
    LiveTable,
    OptionResult,
    TableFigure,
    Trend,
)
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.layout import SOURCE, UNIT, VALUE, Layout, result_name
from rumodel.sheets.sheet import Live, Sheet, address

CURRENT = Text("The inputs are those of the run.", "Исходные данные те же, что при расчёте.")
STALE = Text(
    "Inputs have changed: formulas are up to date, but sentences and grey values are not. Run rumodel again.",
    "Данные изменены: формулы пересчитаны, а текст и серые значения устарели. Повторите расчёт в rumodel.",
)
INVALID = Text(
    "The inputs break a condition of the model: see the end of the Inputs sheet.",
    "Данные нарушают условие модели: см. конец листа «Исходные данные».",
)
_COLUMNS = 5
_FIRST_ROW = 4
_WORDS = replace(styles.PLAIN, align="right")
_PASTED = replace(styles.VALUE, color=styles.GREY, italic=True)
_KEY = Text(
    "Black figures are live formulas. Grey figures in italics come from the lattice and are values.",
    "Чёрные числа — формулы. Серые числа курсивом получены на решётке и вставлены как значения.",
)


def _is_pasted(entry: object) -> bool:
    return isinstance(entry, TableFigure) and (entry.line is None or entry.line.source is LATTICE)


def _trend_formula(sheet: Sheet, row: int, column: int) -> str:
    """Compares the two cells to its left."""
    before, after = address(row, column - 2), address(row, column - 1)
    same, rises, falls = (sheet.literal(TRENDS[key]) for key in ("same", "rises", "falls"))
    unchanged = f"ABS({after}-{before})<={Trend.TOLERANCE:.0E}*ABS({before})"
    trend = f"IF({unchanged},{same},IF({after}>{before},{rises},{falls}))"
    return f"IF(COUNT({before}:{after})=2,{trend},{sheet.literal(NOT_AVAILABLE)})"


POINTS_NOTE = Text("Each numbered column is one point.", "Каждый пронумерованный столбец — одна точка.")

_CHART_ROWS = 19
_CHART_PIXELS = 570
_CHART_COLUMNS = 17  # of the default width, under two charts
_STATUS_ROW = 2
_POINTS_ON_A_PAGE = 21


class OptionWorkbook:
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

    def points(self, line: Line) -> list[Live]:
        return [self.layout.live(line, point) for point in self.layout.values.years]

    def series(self, name: str, x: Line, y: Line, **look: Any) -> Series:
        """One row against another. `look` holds further fields of the series."""
        return Series(name, self.points(x), self.points(y), **look)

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
        add_written_inputs_sheet(layout)
        self._write_summary()
        self._draw([chart for chart in charts if chart.has_figures])
        for sheet in dict.fromkeys(with_values):
            self._write_status(sheet)
        return self.book

    @property
    def _conditions_met(self) -> str:
        """A formula that gives 1 while the inputs meet every condition of the model."""
        return f"MIN({','.join(self.layout.ref(each.flag) for each in self.result.schema.conditions)})"

    def _write_status(self, sheet: Sheet) -> None:
        current, stale, invalid = map(sheet.literal, (CURRENT, STALE, INVALID))
        changed = changed_inputs(self.book).formula
        formula = f"IF({self._conditions_met}=0,{invalid},IF({changed}>0,{stale},{current}))"
        sheet.put(_STATUS_ROW, 0, Live(formula, CURRENT), styles.NOTE)
        cells = f"{address(_STATUS_ROW, 0)}:{address(_STATUS_ROW, _COLUMNS - 1)}"
        sheet.highlight(cells, f"{sheet.ref(_STATUS_ROW, 0, sheet)}<>{current}", styles.BAD)

    def _write_summary(self) -> None:
        sheet, result, tables = self._summary, self.result, self.result.tables
        sheet.paragraphs(1, [result.credit], _COLUMNS, styles.NOTE_PARAGRAPH)
        title = Text("The answer, for the inputs of the run", "Ответ при исходных данных расчёта")
        sheet.band(_FIRST_ROW, title, _COLUMNS)
        row = sheet.paragraphs(_FIRST_ROW + 1, result.answer, _COLUMNS)
        row = sheet.paragraphs(row, result.warnings, _COLUMNS, styles.WARNING)
        row = sheet.paragraphs(row, result.notes, _COLUMNS, styles.NOTE_PARAGRAPH)
        for table in tables:
            row = self._write_table(row + 1, table)
        if any(_is_pasted(entry) for table in tables for entries in table.rows for entry in entries):
            sheet.paragraphs(row + 1, [_KEY], _COLUMNS, styles.NOTE_PARAGRAPH)

    def _write_table(self, top: int, table: LiveTable) -> int:
        sheet = self._summary
        sheet.band(top, table.title, _COLUMNS)
        first = sheet.header(top + 1, table.headers[:1], table.headers[1:])
        for row, entries in enumerate(table.rows, first):
            for column, entry in enumerate(entries):
                if isinstance(entry, Trend):
                    sheet.put(row, column, Live(_trend_formula(sheet, row, column), entry.show()), _WORDS)
                elif isinstance(entry, TableFigure):
                    self._write_figure(row, column, entry)
                elif len(entries) == 1:
                    sheet.put(row, column, entry, styles.BOLD, span=_COLUMNS)
                else:
                    sheet.put(row, column, entry, _WORDS if column else styles.PARAGRAPH)
        return first + len(table.rows)

    def _write_figure(self, row: int, column: int, figure: TableFigure) -> None:
        sheet, style = self._summary, (_PASTED if _is_pasted(figure) else styles.PLAIN).showing(figure.unit)
        if not column:
            style = replace(style, align="left")
        is_number = math.isfinite(figure.value) and figure.unit != DECISION
        content = figure.value if is_number else figure.show()
        if figure.line is None:
            sheet.put(row, column, content, style)
            return
        cell = shown = self.layout.ref(figure.line, figure.point)
        if figure.unit == DECISION:
            shown = f"CHOOSE({cell},{','.join(map(sheet.literal, WORDS.values()))})"
        missing = sheet.literal(NOT_AVAILABLE)
        if figure.missing != NOT_AVAILABLE:
            missing = f"IF({self._conditions_met}=1,{sheet.literal(figure.missing)},{missing})"
        sheet.put(row, column, Live(f"IF(ISNUMBER({cell}),{shown},{missing})", content, figure.line), style)
        if figure.point is None and figure.line not in self.limits:
            self.book.names[result_name(figure.line)] = cell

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
            self.book.add_chart(sheet, row, chart, offset=side * _CHART_PIXELS)
            sheet.put(row + _CHART_ROWS - 2, _CHART_COLUMNS - 1, None)  # so that the printed page takes it in
            if band and band % 2 == 0 and not side:
                sheet.page_breaks.append(row - 1)
