"""The Notes sheet: warnings, assumptions and input files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from rumodel.core.language import Text
from rumodel.core.provenance import SourceFile
from rumodel.core.version import WORKBOOK_FORMAT, __version__
from rumodel.sheets.book import Book


def add_remarks_sheet(
    book: Book,
    warnings: Sequence[str],
    notes: Sequence[str],
    files: Sequence[SourceFile],
    *,
    more: Mapping[Text, Sequence[str]] | None = None,
) -> None:
    written = Text("Written by rumodel {}, workbook format {}.", "Записано rumodel {}, формат книги {}.")
    sheet = book.add_sheet(
        Text("Notes", "Примечания"), written.format(__version__, WORKBOOK_FORMAT), widths=[130]
    )
    digests = [f"{file.name}: SHA-256 {file.sha256}" for file in files]
    row = 3
    for title, texts in (
        (Text("Warnings, when written", "Предупреждения при записи"), warnings),
        (Text("Assumptions", "Допущения"), notes),
        (Text("Input files", "Входные файлы"), digests),
        *(more or {}).items(),
    ):
        if texts:
            sheet.band(row, title, 1)
            row = sheet.paragraphs(row + 1, texts, 1) + 1
