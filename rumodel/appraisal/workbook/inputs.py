"""The sheets of inputs: single values as a list, and those by year as a table."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.workbook.defaults import ON_TIMING, TYPED, LiveDefaults, technology
from rumodel.appraisal.workbook.overrides import live_note, overrides_of
from rumodel.core.language import Text, join, rewritten
from rumodel.formula import Input, Line
from rumodel.model import inputs
from rumodel.sheets import styles, validation
from rumodel.sheets.layout import LABEL, LIST, UNIT, Layout
from rumodel.sheets.sheet import Live, Sheet, address

INPUTS_BY_YEAR = Text("Inputs by year", "Данные по годам")
_CAPTION = Text(
    "Change the yellow cells, and everything else follows. Grey cells are fixed. Figures for single years are on "
    '"Inputs by year" and "Market".',
    "Меняйте жёлтые ячейки: остальное пересчитается. Серые ячейки не меняются. Значения отдельных лет задаются на "
    "листах «Данные по годам» и «Рынок».",
)
_YEARS_CAPTION = Text(
    'A year that is filled in here takes the place of the value on "Inputs".',
    "Заполненный здесь год заменяет значение с листа «Исходные данные».",
)
_FITTED = Text(
    "Fitted to the published NPVs; the thesis prints 12.4% (reading 1)",
    "Подобрана по опубликованным ЧДД; в диссертации 12,4% (толкование 1)",
)
_MOVING_SCHEDULE = Text(
    "CAPEX schedule that moves with commissioning", "График затрат, который сдвигается вместе с вводом"
)
_CALCULATED = Text("Calculated", "Рассчитывается")
_IF_BLANK = Text("If blank: ", "Если пусто: ")
_ROW_NOTE = replace(styles.NOTE_PARAGRAPH, indent=1, at_top=True)


def add_inputs_sheets(layout: Layout, appraisal: Appraisal, defaults: LiveDefaults) -> None:
    """The market's single values stand here too, so that all such inputs are in one list."""
    stage, project = appraisal.stages["inputs"], appraisal.project
    sheet = layout.add_list(stage.title, _CAPTION)
    layout.add_section(sheet, Text("Project", "Проект"))
    row = layout.take_row(sheet)
    sheet.put(row, LABEL, Text("Name", "Название"))
    sheet.put(row, LIST.value, project.name, styles.INPUT, span=LIST.note - LIST.value + 1)
    layout.book.names["in_name"] = sheet.ref(row, LIST.value)
    layout.add_line(sheet, technology)
    listed: list[Line] = [technology]
    for title, lines in (*stage.groups, *appraisal.stages["market"].groups):
        singles = [cell for line in lines if not line.yearly for cell in _cells(line, defaults)]
        if singles:
            layout.add_section(sheet, title, singles)
            listed += singles
        if inputs.capex in singles:
            layout.add_section(sheet, _MOVING_SCHEDULE, defaults.shares)
            listed += defaults.shares
    rows = [TYPED.get(line, line) for line in stage if isinstance(line, Input) and line.yearly]
    _add_rows_of_years(layout, appraisal, rows)
    for line in listed:
        note = _FITTED if line is inputs.discount_rate and project.has_fitted_rate else _note(line, layout)
        if not isinstance(line, Input) or line in layout.computed:
            layout.notes[line] = note
        elif shown := live_note(line, note, sheet, layout, appraisal.model):
            layout.notes[line] = shown
            _mark_when_overridden(sheet, line, shown, note, (layout.places[line].row, LIST.note), layout)


def _cells(line: Line, defaults: LiveDefaults) -> list[Line]:
    """An input that follows others has its yellow cell, and below it the value in use."""
    if line in defaults.seasons:  # they are looked up on Rules
        return []
    if line not in TYPED:
        return [line]
    return [TYPED[line]] if line in ON_TIMING else [TYPED[line], line]


def _add_rows_of_years(layout: Layout, appraisal: Appraisal, rows: Iterable[Input]) -> None:
    sheet = layout.add_sheet(INPUTS_BY_YEAR, _YEARS_CAPTION, of_inputs=True)
    by_group: dict[Text, list[Input]] = {}
    for line in rows:
        group = line.declaration and line.declaration.group
        by_group.setdefault(group or Text("Other inputs", "Прочие данные"), []).append(line)
    notes: dict[Input, tuple[str, int]] = {}
    for title, lines in by_group.items():
        layout.add_section(sheet, title)
        for line in lines:
            layout.add_line(sheet, line)
            is_schedule = line.key in inputs.SCHEDULE and inputs.SCHEDULE[line.key].by_year is line
            note = "" if is_schedule else _note(line, layout)  # a schedule's note is beside its single value
            if note or overrides_of(line, appraisal.model):
                notes[line] = note, layout.take_row(sheet)
    for line, (note, row) in notes.items():
        shown = live_note(line, note, sheet, layout, appraisal.model)
        sheet.put(row, LABEL, shown, _ROW_NOTE, span=UNIT + 1)
        _mark_when_overridden(sheet, line, shown, note, (row, LABEL), layout)


def _note(line: Line, layout: Layout) -> str:
    if not isinstance(line, Input) or line in layout.computed:
        return _CALCULATED
    declared = line.declaration
    parts = (
        [declared.note, declared.if_blank and _IF_BLANK + rewritten(declared.if_blank, _in_mid_sentence)]
        if declared
        else []
    )
    if line not in layout.limits and (line.key or not any(parts)):
        parts = [
            validation.FIXED_NOTE
            if line.key
            else Text("Follows from the project file", "Следует из файла проекта")
        ]
    return join(". ", filter(None, parts))


def _in_mid_sentence(text: str) -> str:
    """Without its capital letter, unless that begins an abbreviation."""
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]


def _mark_when_overridden(
    sheet: Sheet, line: Input, shown: str | Live, note: str, at: tuple[int, int], layout: Layout
) -> None:
    """The note stands out while it is not the input's own, unless the input is blank anyway."""
    if isinstance(shown, Live):
        cells = layout.span(line, seen_from=sheet) if line.yearly else layout.ref(line, seen_from=sheet)
        condition = f"AND(COUNT({cells})>0,{address(*at)}<>{sheet.literal(note)})"
        sheet.highlight(address(*at), condition, styles.NOTICE)
