"""The findings of a workbook's audit, as a workbook of their own."""

from __future__ import annotations

import math

from rumodel.auditing.workbook import report
from rumodel.auditing.workbook.examining import Examination, shown
from rumodel.core.language import Language, Text
from rumodel.core.units import YEAR, shown_unit
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.faults import KIND_LABELS
from rumodel.sheets.sheet import Content

_HEADERS = (
    Text("Cell", "Ячейка"),
    Text("Line", "Показатель"),
    Text("Fault", "Нарушение"),
    Text("Expected", "Ожидалось"),
    Text("Found", "В ячейке"),
    Text("Year", "Год"),
)


def findings_book(audit: Examination, language: Language) -> Book:
    book = Book(language, report.verdict(audit))
    sheet = book.add_sheet(Text("Findings", "Результаты проверки"))
    units = [shown_unit(audit.lines[name].unit) for name in audit.leading]
    headers = [*_HEADERS]
    for name, unit in zip(audit.leading, units, strict=True):
        headers.append(Text("Effect: ", "Влияние: ") + unit.caption(report.figure_label(audit, name)))
    rows: list[list[Content]] = []
    for fault, effect in audit.findings:
        about = report.place(fault), report.line_label(audit, fault), KIND_LABELS[fault.kind]
        effects = [effect.get(name, math.nan) for name in audit.leading]
        rows.append([*about, shown(fault.expected), shown(fault.found), fault.year, *effects])
    for fault in audit.differences:
        about = str(fault.where), report.line_label(audit, fault), report.DIFFERENT
        rows.append([*about, shown(fault.expected), shown(fault.found), fault.year, *[None] * len(units)])
    row = sheet.table(3, headers, rows, [*[None] * 5, YEAR, *units]) + 1
    sheet.put(1, 0, report.verdict(audit), styles.NOTE_PARAGRAPH, span=len(headers))
    sheet.band(row, report.EDITED_INPUTS, len(headers))
    edited = [f"{edit.where}: " + edit.description for edit in audit.edits] or [Text("None.", "Нет.")]
    row = sheet.paragraphs(row + 1, edited, len(headers))
    row = sheet.paragraphs(row + 1, report.warnings(audit), len(headers), styles.WARNING)
    sheet.paragraphs(row, report.notes(audit), len(headers), styles.NOTE_PARAGRAPH)
    sheet.widths |= {0: 26, 1: 30, 2: 24, 3: 45, 4: 30} | dict.fromkeys(
        range(len(_HEADERS), len(headers)), 16
    )
    sheet.keep_in_view(3)
    return book
