"""A copy of the inputs as they were written, so that a text which rests on them can tell that they have changed."""

from __future__ import annotations

import math

from rumodel.appraisal.workbook.case_inputs import SOURCE
from rumodel.core.language import Text
from rumodel.core.units import COUNT
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.layout import Layout, Selection
from rumodel.sheets.sheet import Live, address

_CHANGED_INPUTS = "out_changed_inputs"
_NAME = Text("Inputs as written", "Данные при записи")
_CAPTION = Text(
    "Workings: the base case's inputs when this workbook was written, and how many cells of each now differ.",
    "Вспомогательный лист: данные базового варианта на момент записи книги и число изменившихся ячеек.",
)
_HEADER, _COUNT, _COPY = 3, 1, 2


def add_written_inputs_sheet(layout: Layout) -> None:
    sheet, years = layout.book.add_sheet(_NAME, _CAPTION, widths=[60, 12], workings=True), layout.values.years
    total_row = sheet.header(_HEADER, [Text("Input", "Показатель")], [Text("Changed", "Изменено"), ""])
    for row, line in enumerate((line for line in layout.limits if line.source is not SOURCE), total_row + 1):
        sheet.put(row, 0, line.label)
        for column, value in enumerate(layout.values[line].reshape(-1).tolist(), _COPY):
            if isinstance(line, Selection):
                sheet.put(row, column, line.labels[int(value)], styles.VALUE)
            elif not math.isnan(value):
                sheet.figure(row, column, value, line.unit)
        now, then = layout.ref(line), address(row, _COPY)
        if line.yearly:
            now, then = layout.span(line), sheet.span((row, _COPY), (row, _COPY + len(years) - 1), sheet)
        # A spreadsheet takes a blank for equal to zero, but the model does not.
        differences = f"SUMPRODUCT(1*(({now}<>{then})+(ISNUMBER({now})<>ISNUMBER({then}))>0))"
        sheet.put(row, _COUNT, Live(f"IFERROR({differences},1)", 0), styles.CALCULATED.showing(COUNT))
    sheet.put(total_row, 0, Text("In all", "Всего"), styles.BOLD)
    total = Live(f"SUM({sheet.span((total_row + 1, _COUNT), (row, _COUNT), sheet)})", 0)
    layout.book.names[_CHANGED_INPUTS] = sheet.figure(total_row, _COUNT, total, COUNT, bold=True)


def changed_inputs(book: Book) -> Live:
    return Live(book.names[_CHANGED_INPUTS], 0)
