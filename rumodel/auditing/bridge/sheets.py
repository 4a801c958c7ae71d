"""The workbook of two runs compared: the steps of the value and of the NPV, with waterfall charts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rumodel.auditing.bridge import report
from rumodel.auditing.bridge.comparison import Comparison
from rumodel.auditing.bridge.report import FigureRow, Waterfall
from rumodel.auditing.bridge.steps import NEW, OLD
from rumodel.core.charts import Axis, Chart, Series
from rumodel.core.language import Language, Text, join
from rumodel.core.units import MILLION_RUB
from rumodel.model.scheme import CAPACITY
from rumodel.sheets import fitting, styles
from rumodel.sheets.book import Book
from rumodel.sheets.native_charts import height_of
from rumodel.sheets.sheet import Content, Live, Sheet, address

_WIDTHS = (5, 34, 62, 20, 20)  # together, a landscape A4 page at full size
_COLUMNS, _FIRST_FIGURE = len(_WIDTHS), 3
_PAGE_HEIGHT = 500  # points
_CHART_ROWS, _CHART_WIDTH = 16, 1000
_MOST_NAMED_BARS = 10  # more steps go by their numbers alone
_MONEY = replace(MILLION_RUB, decimals=2)
_SMALLEST_BAR = 5e3  # rubles: what shows as 0.00 million
_PASTED = Text(
    "The steps are values, and the last row adds them up.",
    "Шаги вставлены как значения; последняя строка — их сумма.",
)


class _Pages:
    """A sheet that is filled from the top, with a page break before any block that would not fit."""

    def __init__(self, book: Book, name: Text, title: Text, note: str) -> None:
        self.book, self.sheet = book, book.add_sheet(name, title=title, widths=_WIDTHS)
        self.sheet.fixed_widths = True
        self.sheet.put(0, 0, title, replace(styles.TITLE, wrap=True), span=_COLUMNS)
        self.row = self.sheet.paragraphs(1, [note], _COLUMNS, styles.NOTE_PARAGRAPH)
        self._page_top = 0

    def paragraphs(
        self, texts: Sequence[str], style: styles.Style = styles.PARAGRAPH, title: str = ""
    ) -> None:
        if not texts:
            return
        top = self.row + bool(title)
        if title:
            self.sheet.band(top, title, _COLUMNS)
        self.end_block(top, self.sheet.paragraphs(top + bool(title), texts, _COLUMNS, style))

    def chart(self, chart: Chart) -> None:
        top = self.row + 1
        self.book.add_chart(self.sheet, top, chart, width=_CHART_WIDTH, height=height_of(_CHART_ROWS))
        self.end_block(top, top + _CHART_ROWS)

    def end_block(self, top: int, end: int) -> None:
        heights = fitting.row_heights(self.sheet, self.sheet.widths)
        filled = 0.0
        for row in range(self._page_top, end):
            filled += heights.get(row, fitting.ROW_HEIGHT)
            if filled > _PAGE_HEIGHT:
                is_first_block = top <= self._page_top + _COLUMNS
                self._page_top = row if is_first_block else top
                self.sheet.page_breaks.append(self._page_top)
                self.end_block(top, end)
                return
        self.row = end


def bridge_book(comparison: Comparison, language: Language) -> Book:
    book = Book(language, comparison.title)
    if comparison.value_steps:
        _add_value_sheet(book, comparison)
    _add_npv_sheet(book, comparison)
    return book


def _add_value_sheet(book: Book, comparison: Comparison) -> None:
    title = Text("Why the value moved", "Почему изменилась стоимость")
    note = join(" ", (comparison.title + ".", comparison.verdict, _PASTED))
    pages = _Pages(book, Text("Value bridge", "Изменение стоимости"), title, note)
    pages.paragraphs([report.headline(comparison)], replace(styles.PARAGRAPH, bold=True))
    waterfall = report.value_waterfall(comparison)
    value, equity_value = _write_steps(pages, waterfall)
    book.names |= {"out_value": value, "out_equity_value": equity_value}
    pages.chart(_chart("bridge", waterfall.columns[-1], waterfall, -1))
    _write_figures(pages, report.OTHER_FIGURES, report.other_figures(comparison))
    _write_remarks(pages, comparison)


def _add_npv_sheet(book: Book, comparison: Comparison) -> None:
    is_front = not comparison.value_steps
    whole_life = Text(
        "The NPV covers the plant's whole life, so it rests on modelled history.",
        "ЧДД охватывает весь срок службы объекта, поэтому опирается на расчётную историю.",
    )
    note = join(" ", (comparison.verdict if is_front else whole_life, _PASTED))
    pages = _Pages(book, Text("Bridge", "Факторный анализ"), comparison.title, note)
    waterfall = report.npv_waterfall(comparison)
    _write_steps(pages, waterfall)
    for column, scheme in enumerate(comparison.schemes):
        usual = "bridge" if is_front else "npv_bridge"
        name = usual if scheme is CAPACITY else f"{scheme.name}_{usual}"
        pages.chart(_chart(name, scheme.label + ": " + report.NPV, waterfall, column))
    if is_front:
        _write_remarks(pages, comparison)


def _write_steps(pages: _Pages, waterfall: Waterfall) -> list[str]:
    """Returns the cells of the new figures."""
    sheet, top = pages.sheet, pages.row + 1
    old, *steps, new = waterfall.rows
    rows: list[list[Content]] = [[None, old.label, old.text, *old.figures]]
    rows += [[str(number), step.label, step.text, *step.figures] for number, step in enumerate(steps, 1)]
    units = [None, None, None, *[_MONEY] * len(waterfall.columns)]
    last = sheet.table(top, [Text("No.", "№"), *waterfall.headers], rows, units)
    _write_total(sheet, top + 1, old.label, old.text, old.figures)
    columns = range(_FIRST_FIGURE, len(units))
    sums = [
        Live(f"SUM({address(top + 1, column)}:{address(last - 1, column)})", figure)
        for column, figure in zip(columns, new.figures, strict=True)
    ]
    _write_total(sheet, last, new.label, new.text, sums)
    pages.end_block(top, last + 1)
    return [sheet.ref(last, column) for column in columns]


def _write_total(sheet: Sheet, row: int, label: str, text: str, figures: Sequence[float | Live]) -> None:
    for column, content in enumerate((None, label, text)):
        sheet.put(row, column, content, replace(styles.SECTION, wrap=True))
    for column, figure in enumerate(figures, _FIRST_FIGURE):
        sheet.put(row, column, figure, styles.SECTION.showing(_MONEY))


def _chart(name: str, title: str, waterfall: Waterfall, column: int) -> Chart:
    """Steps that leave this figure as it is get no bar."""
    old, *steps, new = waterfall.rows
    moving = [(at, step) for at, step in enumerate(steps, 1) if abs(step.figures[column]) >= _SMALLEST_BAR]
    is_named = len(moving) <= _MOST_NAMED_BARS
    names = [OLD, *(step.label if is_named else str(at) for at, step in moving), NEW]
    figures = [row.figures[column] for row in (old, *(step for _, step in moving), new)]
    steps_axis = Axis(title="" if is_named else Text("Number of the step", "Номер шага"))
    series = [Series(title, names, figures)]
    return Chart(name, "waterfall", title, series, steps_axis, Axis(MILLION_RUB), totals=(0, len(names) - 1))


def _write_figures(pages: _Pages, title: str, rows: Sequence[FigureRow]) -> None:
    if not rows:
        return
    sheet, top = pages.sheet, pages.row + 1
    end = sheet.header(top, [""] * _FIRST_FIGURE, [OLD, NEW])
    sheet.put(top, 0, title, styles.HEADER, span=_FIRST_FIGURE)
    for row, (label, text, unit, *figures) in enumerate(rows, end):
        sheet.put(row, 0, label, styles.PARAGRAPH, span=2)
        sheet.put(row, 2, text or None, styles.PARAGRAPH)
        sheet.figures(row, _FIRST_FIGURE, figures, unit)
    pages.end_block(top, end + len(rows))


def _write_remarks(pages: _Pages, comparison: Comparison) -> None:
    figure, scenarios = report.scenario_rows(comparison)
    _write_figures(pages, report.SCENARIOS + ": " + figure, scenarios)
    pages.paragraphs(comparison.warnings, styles.WARNING, Text("Warnings", "Предупреждения"))
    pages.paragraphs(comparison.notes, title=Text("Notes", "Примечания"))
