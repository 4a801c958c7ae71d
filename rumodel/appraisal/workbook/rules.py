"""The Rules sheet: each rule value with its act, date and any override."""

from __future__ import annotations

from rumodel.appraisal.citations import cite_rule
from rumodel.appraisal.figures import Appraisal
from rumodel.core.language import Text
from rumodel.model import rules
from rumodel.sheets.layout import FIRST_YEAR, Layout

_CAPTION = Text(
    "The values for this technology, auction year and commissioning year. Yellow cells are live; grey ones "
    "are fixed.",
    "Значения для этой технологии, года отбора и года ввода. Жёлтые ячейки можно менять, серые нельзя.",
)
_FOR_REFERENCE = Text(" For reference; enters no formula.", " Справочно; в формулы не входит.")


def add_rules_sheet(layout: Layout, appraisal: Appraisal) -> None:
    stage = appraisal.stages["rules"]
    sheet = layout.add_sheet(stage.title, _CAPTION, yearly=False)
    sheet.widths[FIRST_YEAR] = 80
    for group in stage.groups:
        layout.add_section(sheet, group.title, group.lines)
    for line in rules.LINES:
        is_used = any(line in other.uses for other in appraisal.model)
        layout.notes[line] = cite_rule(appraisal.project, line.name) + ("" if is_used else _FOR_REFERENCE)
