"""The live flag that shows once an input or a result is no longer the one that was simulated."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from rumodel.appraisal.result import Result
from rumodel.appraisal.workbook.freshness import changed_inputs
from rumodel.core.language import Text
from rumodel.core.units import COUNT
from rumodel.model import operations
from rumodel.model.constants import check_tolerance
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Live, Sheet, address

CHANGED_INPUTS = "out_risk_changed_inputs"
FLAG_ROW = 2

_CAPTION = Text(
    "Workings: the results as they were simulated, and how many of them and of the inputs now differ.",
    "Вспомогательный лист: результаты на момент испытаний и число изменившихся результатов и данных.",
)
_CURRENT = Text(
    "The simulated values match this workbook's inputs.", "Результаты испытаний соответствуют данным книги."
)
_STALE = Text(
    "OUT OF DATE: inputs have changed since the simulation. Run the risk analysis again on this workbook.",
    "УСТАРЕЛО: после испытаний данные изменились. Повторите анализ риска для этой книги.",
)


def add_freshness_sheet(layout: Layout, result: Result) -> None:
    sheet = layout.book.add_sheet(
        Text("Risk inputs", "Данные испытаний"), _CAPTION, widths=[50], workings=True
    )
    top = sheet.header(3, [""], [Text("Changed", "Изменено"), Text("As simulated", "При испытаниях")])
    sheet.put(top, 0, Text("Inputs", "Исходные данные"))
    sheet.figure(top, 1, changed_inputs(layout.book), COUNT)
    # The results notice a formula that was typed over.
    results = [scheme[name] for scheme in result.schemes for name in dict.fromkeys(("npv", result.headline))]
    margin = f"{layout.ref(check_tolerance)}*{layout.ref(operations.total_capex)}"
    for row, line in enumerate(results, top + 1):
        sheet.put(row, 0, line.label)
        then = sheet.figure(row, 2, layout.values.number(line), layout.unit(line))
        sheet.figure(row, 1, Live(f"IFERROR(IF(ABS({layout.ref(line)}-{then})>{margin},1,0),1)", 0), COUNT)
    sheet.put(row + 1, 0, Text("In all", "Всего"), styles.BOLD)
    total = Live(f"SUM({sheet.span((top, 1), (row, 1), sheet)})", 0)
    layout.book.names[CHANGED_INPUTS] = sheet.figure(row + 1, 1, total, COUNT, bold=True)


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
