"""The Notes sheet of a workbook that is not a single project's: warnings, assumptions and input files."""

from __future__ import annotations

from collections.abc import Sequence

from rumodel.inputs.market import SourceFile
from rumodel.language import Text
from rumodel.version import __version__
from rumodel.workbook.book import Book


def add_remarks_sheet(
    book: Book, warnings: Sequence[str], notes: Sequence[str], files: Sequence[SourceFile]
) -> None:
    sheet = book.add_sheet(Text("Notes", "Примечания"))
    sheet.heading(sheet.name, Text("Written by rumodel {}.", "Записано rumodel {}.").format(__version__))
    sheet.widths[0] = 130
    digests = [f"{file.name}: SHA-256 {file.sha256}" for file in files]
    row = 3
    for title, texts in (
        (Text("Assumptions", "Допущения"), notes),
        (Text("Input files", "Входные файлы"), digests),
        (Text("Warnings, when written", "Предупреждения при записи"), warnings),
    ):
        if texts:
            sheet.band(row, title, 1)
            row = sheet.paragraphs(row + 1, texts, 1) + 1
