"""The sheets that say where things come from: Notes, and Rules with each value's act, date and any override."""

from __future__ import annotations

from rumodel.appraisal.citations import cite_rule
from rumodel.appraisal.figures import Appraisal
from rumodel.core.language import Text
from rumodel.model import rules
from rumodel.model.readings import READINGS
from rumodel.model.sources import THESIS
from rumodel.sheets.book import Book
from rumodel.sheets.layout import Layout
from rumodel.sheets.remarks import add_remarks_sheet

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


def add_notes_sheet(book: Book, appraisal: Appraisal) -> None:
    readings = [f"{number}. " + reading for number, reading in READINGS.items()]
    more = {
        Text("Sources", "Источники"): list(_SOURCES),
        Text(
            "Readings: where the source is open or misprinted",
            "Толкования: где источник неполон или ошибочен",
        ): readings,
    }
    more = {} if appraisal.project.settings.contract else more  # these concern the 2013 rules
    add_remarks_sheet(book, appraisal.warnings, appraisal.notes, appraisal.project.files, more=more)


_CAPTION = Text(
    "The values for this technology, auction year and commissioning year. Yellow cells are live; grey ones "
    "are fixed.",
    "Значения для этой технологии, года отбора и года ввода. Жёлтые ячейки можно менять, серые нельзя.",
)
_FOR_REFERENCE = Text(" For reference; enters no formula.", " Справочно; в формулы не входит.")


def add_rules_sheet(layout: Layout, appraisal: Appraisal) -> None:
    stage = appraisal.stages["rules"]
    layout.add_list(stage.title, _CAPTION, stage.groups)
    for line in (line for line in rules.LINES if line in layout.places):
        is_used = any(line in appraisal.model.defined(other).uses for other in appraisal.model)
        layout.notes[line] = cite_rule(appraisal.project, line.name) + ("" if is_used else _FOR_REFERENCE)
