"""The Notes sheet: what wrote the workbook and from what, the warnings, and the readings of the source."""

from __future__ import annotations

from rumodel.analysis.result import Result
from rumodel.language import Text
from rumodel.model.readings import READINGS
from rumodel.model.sources import THESIS
from rumodel.version import WORKBOOK_FORMAT, __version__
from rumodel.workbook import styles
from rumodel.workbook.book import Book

_SOURCES = (
    Text(
        '"Eq.", "Table" and "Appendix" refer to {}.', "«Ур.», «табл.» и «прил.» относятся к работе: {}."
    ).format(THESIS),
    Text(
        "The rules are the 2013 edition of Decree 449 and Resolution 861-r as that thesis gives them. The acts' "
        "own text was not available, so their clause numbers are unverified and none is quoted.",
        "Правила взяты из этой работы в редакции 2013 года постановления № 449 и распоряжения № 861-р. Тексты "
        "самих актов были недоступны, поэтому номера пунктов не проверены и не приводятся.",
    ),
)


def add_notes_sheet(book: Book, result: Result) -> None:
    sheet = book.add_sheet(Text("Notes", "Примечания"))
    written_by = Text("Written by rumodel {}, workbook format {}.", "Записано rumodel {}, формат книги {}.")
    sheet.heading(sheet.name, written_by.format(__version__, WORKBOOK_FORMAT))
    sections: dict[Text, list[Text] | list[str]] = {
        Text("Warnings and rule overrides, when written", "Предупреждения и изменения правил при записи"): (
            result.warnings
        ),
        Text("Assumed in reading the inputs", "Допущения при чтении данных"): result.notes,
        Text("Input files", "Входные файлы"): [
            f"{file.name}: SHA-256 {file.sha256}" for file in result.project.files
        ],
        Text("Sources", "Источники"): list(_SOURCES),
        Text(
            "Readings: where the source is open or misprinted",
            "Толкования: где источник неполон или ошибочен",
        ): [f"{number}. " + reading for number, reading in READINGS.items()],
    }
    row = 3
    for title, texts in sections.items():
        sheet.band(row, title, 1)
        row = sheet.paragraphs(row + 1, texts or [Text("None.", "Нет.")], 1, styles.PARAGRAPH) + 1
    sheet.widths[0] = 130
