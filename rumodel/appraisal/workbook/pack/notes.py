"""The pack's end: what was assumed by default, the files, the warnings, and the whole life."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from rumodel.appraisal import headlines
from rumodel.appraisal.plain_words import in_plain_words
from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import Box, Pages, Row, paragraph
from rumodel.appraisal.workbook.pack.status import BULLET
from rumodel.appraisal.workbook.pack.year_table import number_style
from rumodel.core.language import Text
from rumodel.core.messages import Message

_ON_NOTES = Text("The rest is on the Notes sheet.", "Остальное см. на листе «Примечания».")
_WARNINGS = Text("Warnings when this workbook was written", "Предупреждения на момент записи книги")
_FIRST_PAGE = Text("See also the foot of the first page.", "См. также оговорки внизу первой страницы.")
_DEFAULTS = Text("Files, and what was assumed by default", "Файлы и допущения, принятые по умолчанию")
_FILES = Text("Data files: ", "Файлы данных: ")
_NO_FILES = Text("No data file was given.", "Файлы данных не заданы.")


def write_page(paper: Pages, links: Links, said: Collection[Text]) -> None:
    """`said` are the warnings that the first page has."""
    appraisal = links.appraisal
    warnings = _readable(
        warning for warning in appraisal.warnings if warning not in said and warning.severity != "reading"
    )
    names = "; ".join(dict.fromkeys(file.name for file in appraisal.project.files))
    # How a file was read is for the Notes sheet, and the adjustments have a live table.
    notes = [
        note
        for note in appraisal.notes
        if note.severity not in ("reading", "private") and note.code != "adjustment"
    ]
    rows: list[Row] = []
    for title, texts in (
        (_WARNINGS, [*warnings, *([_FIRST_PAGE] if said and warnings else [])]),
        (_DEFAULTS, [_FILES + names if names else _NO_FILES, *_readable(notes)]),
    ):
        if texts:
            rows += [paragraph(title, pages.HEADING), *(paragraph(BULLET + text) for text in texts)]
    paper.flow(rows, _ON_NOTES, ending=_whole_life(links))


def _readable(messages: Iterable[Message]) -> list[Text]:
    return list(dict.fromkeys(map(in_plain_words, messages)))


def _whole_life(links: Links) -> Sequence[Row]:
    if not links.appraisal.has_date:
        return []
    rows: list[Row] = [[], paragraph(headlines.WHOLE_LIFE, pages.HEADING), []]
    for figure in headlines.figures(links.appraisal, ("npv", "irr")):
        label = headlines.with_unit(figure.label, figure.unit)
        rows[-1] += [
            Box(7, label),
            Box(2, links.figure(figure.line), number_style(pages.BOLD, figure.unit)),
            Box(3),
        ]
    return rows
