"""A copy of every input as it was simulated, and the live flag that shows once one has changed."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from rumodel.appraisal.result import Result
from rumodel.core.language import Text
from rumodel.core.units import COUNT
from rumodel.formula import Line
from rumodel.model import operations
from rumodel.model.constants import check_tolerance
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.layout import HEADER_ROW, LABEL, SOURCE, VALUE, Layout, Place
from rumodel.sheets.sheet import Live, Sheet, address

CHANGED_INPUTS = "out_risk_changed_inputs"
FLAG_ROW = 2

_CAPTION = Text(
    "Workings: the inputs as they were simulated, and how many cells of each now differ.",
    "Вспомогательный лист: исходные данные на момент испытаний и число изменившихся ячеек.",
)
_CURRENT = Text(
    "The simulated values match this workbook's inputs.", "Результаты испытаний соответствуют данным книги."
)
_STALE = Text(
    "OUT OF DATE: inputs have changed since the simulation. Run the risk analysis again on this workbook.",
    "УСТАРЕЛО: после испытаний данные изменились. Повторите анализ риска для этой книги.",
)


def add_freshness_sheet(layout: Layout, result: Result) -> None:
    sheet = layout.add_sheet(Text("Risk inputs", "Данные испытаний"), _CAPTION, workings=True)
    sheet.put(HEADER_ROW, SOURCE, Text("Changed", "Изменено"), styles.HEADER_RIGHT)
    sheet.folded_columns.clear()  # the counts stand in one of them
    total_row = layout.take_row(sheet)
    # The results notice a formula that was typed over.
    results = [scheme[name] for scheme in result.schemes for name in dict.fromkeys(("npv", result.headline))]
    for line in (*results, *result.model.inputs):
        place = Place(sheet, layout.take_row(sheet))
        layout.write_labels(line, place)
        for year in layout.values.years if line.yearly else [None]:
            value = layout.values.number(line, year)
            if not math.isnan(value):
                sheet.figure(place.row, layout.column(year), value, layout.unit(line))
        count = _differences(layout, line, place)
        sheet.put(place.row, SOURCE, Live(f"IFERROR({count},1)", 0), styles.CALCULATED.showing(COUNT))
    counts = sheet.span((total_row + 1, SOURCE), (place.row, SOURCE), sheet)
    sheet.put(total_row, LABEL, Text("In all", "Всего"), styles.BOLD)
    total = Live(f"SUM({counts})", 0)
    layout.book.names[CHANGED_INPUTS] = sheet.figure(total_row, SOURCE, total, COUNT, bold=True)


def _differences(layout: Layout, line: Line, copy: Place) -> str:
    if line.yearly:
        now, then = layout.span(line), layout.span_at(copy, seen_from=copy.sheet)
    else:
        now, then = layout.ref(line), address(copy.row, VALUE)
    if line.formula is not None:
        return f"IF(ABS({now}-{then})>{layout.ref(check_tolerance)}*{layout.ref(operations.total_capex)},1,0)"
    # A spreadsheet takes a blank for equal to zero, but the model does not.
    return f"SUMPRODUCT(1*(({now}<>{then})+(ISNUMBER({now})<>ISNUMBER({then}))>0))"


def freshness_flag(book: Book, sheet: Sheet) -> tuple[Live, list[tuple[str, Mapping[str, Any]]]]:
    """The flag's text, and its conditional formats; {cell} in a condition is the flag's own cell."""
    current, stale = sheet.literal(_CURRENT), sheet.literal(_STALE)
    flag = Live(f"IF({book.names[CHANGED_INPUTS]}>0,{stale},{current})", _CURRENT)
    return flag, [("{cell}=" + current, styles.GOOD), ("{cell}<>" + current, styles.BAD)]


def add_flagged_sheet(book: Book, name: Text, note: Text, widths: Sequence[float]) -> Sheet:
    """A sheet for simulated values, with the flag under its heading."""
    sheet = book.add_sheet(name, note, widths=widths, portrait=True)
    flag, marks = freshness_flag(book, sheet)
    sheet.put(FLAG_ROW, 0, flag, styles.BOLD, span=len(widths))
    cell = address(FLAG_ROW, 0)
    for condition, look in marks:
        sheet.highlight(cell, condition.format(cell=cell), look)
    sheet.frozen = FLAG_ROW + 1, 0
    return sheet
