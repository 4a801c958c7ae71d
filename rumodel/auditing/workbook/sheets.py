"""The findings of a workbook's audit, as a workbook of their own."""

from __future__ import annotations

from rumodel.auditing.workbook import report
from rumodel.auditing.workbook.examining import Examination, shown
from rumodel.core.language import Language, Text
from rumodel.core.units import MILLION_RUB, YEAR
from rumodel.model.scheme import SCHEMES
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
    *(
        Text("NPV effect, ", "Влияние на ЧДД, ") + MILLION_RUB.label + ": " + scheme.label
        for scheme in SCHEMES
    ),
)


def findings_book(audit: Examination, language: Language) -> Book:
    book = Book(language, report.verdict(audit))
    sheet = book.add_sheet(Text("Findings", "Результаты проверки"), report.verdict(audit))
    rows: list[list[Content]] = []
    for fault, effect in audit.findings:
        about = report.place(fault), audit.labels.get(fault.line or "", ""), KIND_LABELS[fault.kind]
        rows.append([*about, shown(fault.expected), shown(fault.found), fault.year, *effect.values()])
    row = sheet.table(3, _HEADERS, rows, [*[None] * 5, YEAR, MILLION_RUB, MILLION_RUB]) + 1
    sheet.band(row, report.EDITED_INPUTS, len(_HEADERS))
    edited = [f"{edit.where}: " + edit.description for edit in audit.edits] or [Text("None.", "Нет.")]
    row = sheet.paragraphs(row + 1, edited, len(_HEADERS))
    row = sheet.paragraphs(row + 1, report.warnings(audit), len(_HEADERS), styles.WARNING)
    sheet.paragraphs(row, report.notes(audit), len(_HEADERS), styles.NOTE_PARAGRAPH)
    sheet.widths |= {0: 26, 1: 30, 2: 24, 3: 45, 4: 30, 6: 16, 7: 16}
    sheet.keep_in_view(3)
    return book
