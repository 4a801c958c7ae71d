"""The Summary sheet: the answer in words, then the report's tables with live cells."""

from __future__ import annotations

import math
from dataclasses import replace

from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.options.parameters import LATTICE
from rumodel.options.result import OptionResult
from rumodel.options.sheets.status import Status
from rumodel.options.tables import DECISION, TRENDS, WORDS, Figure, LiveTable, Trend
from rumodel.sheets import styles
from rumodel.sheets.layout import Layout, result_name
from rumodel.sheets.sheet import Live, Sheet, address

_COLUMNS = 5
_FIRST_ROW = 4
_WORDS = replace(styles.PLAIN, align="right")
_PASTED = replace(styles.VALUE, color=styles.GREY, italic=True)
_KEY = Text(
    "Black figures are live formulas. Grey figures in italics come from the lattice and are values.",
    "Чёрные числа — формулы. Серые числа курсивом получены на решётке и вставлены как значения.",
)


def write_summary(sheet: Sheet, layout: Layout, result: OptionResult, status: Status) -> None:

    sheet.paragraphs(1, [result.credit], _COLUMNS, styles.NOTE_PARAGRAPH)
    title = Text("The answer, for the inputs of the run", "Ответ при исходных данных расчёта")
    sheet.band(_FIRST_ROW, title, _COLUMNS)
    row = sheet.paragraphs(_FIRST_ROW + 1, result.answer, _COLUMNS)
    row = sheet.paragraphs(row, result.warnings, _COLUMNS, styles.WARNING)
    row = sheet.paragraphs(row, result.notes, _COLUMNS, styles.NOTE_PARAGRAPH)
    tables = result.tables
    for table in tables:
        row = _write_table(sheet, row + 1, table, layout, status)
    if any(_is_pasted(entry) for table in tables for entries in table.rows for entry in entries):
        sheet.paragraphs(row + 1, [_KEY], _COLUMNS, styles.NOTE_PARAGRAPH)


def _is_pasted(entry: object) -> bool:
    return isinstance(entry, Figure) and (entry.line is None or entry.line.source is LATTICE)


def _write_table(sheet: Sheet, row: int, table: LiveTable, layout: Layout, status: Status) -> int:
    sheet.band(row, table.title, _COLUMNS)
    row = sheet.header(row + 1, table.headers[:1], table.headers[1:])
    for entries in table.rows:
        for column, entry in enumerate(entries):
            if isinstance(entry, Trend):
                sheet.put(row, column, Live(_trend_formula(sheet, row, column), entry.show()), _WORDS)
            elif isinstance(entry, Figure):
                _write_figure(sheet, row, column, entry, layout, status)
            elif len(entries) == 1:
                sheet.put(row, column, entry, styles.BOLD, span=_COLUMNS)
            else:
                sheet.put(row, column, entry, _WORDS if column else styles.PARAGRAPH)
        row += 1
    return row


def _write_figure(
    sheet: Sheet, row: int, column: int, figure: Figure, layout: Layout, status: Status
) -> None:
    style = (_PASTED if _is_pasted(figure) else styles.PLAIN).showing(figure.unit)
    if not column:
        style = replace(style, align="left")
    is_number = math.isfinite(figure.value) and figure.unit != DECISION
    content = figure.value if is_number else figure.show()
    if figure.line is None:
        sheet.put(row, column, content, style)
        return
    cell = shown = layout.ref(figure.line, figure.point)
    if figure.unit == DECISION:
        shown = f"CHOOSE({cell},{','.join(map(sheet.literal, WORDS.values()))})"
    missing = sheet.literal(NOT_AVAILABLE)
    if figure.missing != NOT_AVAILABLE:
        missing = f"IF({status.valid}=1,{sheet.literal(figure.missing)},{missing})"
    sheet.put(row, column, Live(f"IF(ISNUMBER({cell}),{shown},{missing})", content, figure.line), style)
    if figure.point is None and figure.line not in layout.limits:
        layout.book.names[result_name(figure.line)] = cell


def _trend_formula(sheet: Sheet, row: int, column: int) -> str:
    """Compares the two cells to its left."""
    before, after = address(row, column - 2), address(row, column - 1)
    same, rises, falls = (sheet.literal(TRENDS[key]) for key in ("same", "rises", "falls"))
    unchanged = f"ABS({after}-{before})<={Trend.TOLERANCE:.0E}*ABS({before})"
    trend = f"IF({unchanged},{same},IF({after}>{before},{rises},{falls}))"
    return f"IF(COUNT({before}:{after})=2,{trend},{sheet.literal(NOT_AVAILABLE)})"
