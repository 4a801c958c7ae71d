"""The findings of a workbook's audit, as a workbook of their own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rumodel.auditing.workbook.audit import EDITED_INPUTS, WorkbookAudit, shown
from rumodel.auditing.workbook.tampering import KIND_LABELS
from rumodel.core.language import Language, Text
from rumodel.core.units import MILLION_RUB, YEAR
from rumodel.model.scheme import SCHEMES
from rumodel.sheets import styles
from rumodel.sheets.book import Book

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


def findings_book(audit: WorkbookAudit, language: Language) -> Book:
    book = Book(language, audit.verdict)
    sheet = book.add_sheet(Text("Findings", "Результаты проверки"))
    sheet.heading(sheet.name, audit.verdict)
    rows: list[Sequence[Any]] = [
        (
            *(str(fault.where), getattr(fault.line, "label", ""), KIND_LABELS[fault.kind]),
            *(shown(fault.expected), shown(fault.found), fault.year, *effect.values()),
        )
        for fault, effect in audit.findings
    ]
    row = sheet.table(3, _HEADERS, rows, [*[None] * 5, YEAR, MILLION_RUB, MILLION_RUB]) + 1
    sheet.band(row, EDITED_INPUTS, len(_HEADERS))
    edited = [f"{edit.where}: " + edit.describe() for edit in audit.edits] or [Text("None.", "Нет.")]
    row = sheet.paragraphs(row + 1, edited, len(_HEADERS))
    sheet.paragraphs(row + 1, audit.notes, len(_HEADERS), styles.NOTE_PARAGRAPH)
    sheet.widths |= {0: 26, 1: 30, 2: 24, 3: 45, 4: 30, 6: 16, 7: 16}
    sheet.frozen, sheet.printed_on_every_page = (4, 0), (3, 0)
    return book
