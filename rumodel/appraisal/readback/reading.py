"""Reading a workbook back as a project, with the analyst's changes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rumodel.appraisal.figures import appraise
from rumodel.appraisal.readback.cases import with_case_edits
from rumodel.appraisal.readback.edits import Edit, Written, find_edits, with_edits
from rumodel.appraisal.readback.settings import setting_changes
from rumodel.appraisal.workbook.case_inputs import BLANKS_FOLLOW_BASE, CaseInputs
from rumodel.appraisal.workbook.editable import METERED, input_limits, open_years
from rumodel.appraisal.workbook.record import recorded_project
from rumodel.core.errors import InputError
from rumodel.core.language import Language, Text, join, translate
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Model
from rumodel.market import MarketPath
from rumodel.market.metering import with_typed_years
from rumodel.market.paths import with_edit
from rumodel.model import given, loan_terms, rules
from rumodel.model.evaluate import has_npv
from rumodel.model.given import SCHEDULES
from rumodel.project.project import TECHNOLOGY_LABELS, Project, with_plant
from rumodel.project.rules import shipped_rules
from rumodel.sheets.book import is_as_written
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.record import WorkbookRecord, read_record
from rumodel.sheets.saved import SavedWorkbook
from rumodel.sheets.validation import FIXED_NOTE

_MOST_LISTED = 8


def read_project(path: Path) -> Project:
    saved = SavedWorkbook(path)
    record = read_record(saved)
    if "settings" not in record.content:
        conventional = Text(
            "{}: holds a conventional plant, not a project. Use `rumodel conventional` on its .toml file",
            "{}: это книга традиционной станции, а не проекта. Запустите `rumodel conventional` с её файлом .toml",
        )
        other = Text(
            "{}: is not a project workbook: it holds the results of another command",
            "{}: это не книга проекта: в ней результаты другой команды",
        )
        raise InputError((conventional if "conventional" in record.content else other).format(path))
    project = recorded_project(record, path)
    if is_as_written(path):
        return project
    written = written_project(project, record)
    blueprint = written.blueprint(saved, record)
    edits = list(find_edits(saved, written, blueprint.names))
    edited = edited_project(project, written, edits).changed(_name_change(saved, project, record.language))
    return replace(edited, notes=_notes(edits), warnings=_lost_changes(Inspection(saved, blueprint)))


def written_project(project: Project, record: WorkbookRecord) -> Written:
    appraisal = appraise(project)
    values = appraisal.values
    if record.format == 1:  # it left blank what equals the usual value, and wrote the tenor in
        blanked = {
            row.name: np.where(values[row] == values[usual], np.nan, values[row]) for usual, row in SCHEDULES
        }
        values = values.changed(blanked | {given.debt_tenor.name: values[loan_terms.tenor]})
    cases = CaseInputs(appraisal)
    shipped = {
        line: project.rule_entry(line.name, book=shipped_rules())
        for line in rules.LINES
        if line.name in appraisal.model
    }
    limits, blanks_follow_base = input_limits(appraisal) | cases.limits, BLANKS_FOLLOW_BASE in record.content
    if not blanks_follow_base:  # the same releases kept metered output fixed
        limits = {line: own for line, own in limits.items() if line not in METERED}
    return Written(
        Model([*appraisal.model, *cases.inputs], appraisal.model.formula_overrides),
        values.extended(cases.values),
        limits,
        open_years(project) | cases.open_years,
        kind="loan" if project.settings.debt else "project",
        own_years=project.cash_flow_years,
        on_record={line: entry[1] if entry else math.nan for line, entry in shipped.items()},
        headline=appraisal.headline,
        cases=cases,
        blanks_follow_base=blanks_follow_base,
        texts={
            "{name}": project.name,
            "{technology}": TECHNOLOGY_LABELS[project.settings.project.technology],
        },
    )


def edited_project(project: Project, written: Written, edits: Sequence[Edit]) -> Project:
    values = with_edits(written.values, edits)
    _refuse_unusable(project.origin, edits, values)
    edited = {edit.line for edit in edits}
    changes = setting_changes(project, written, edited, values)
    if project.market.files and (life := changes.get(given.life_years.key)):
        spare_years = project.timeline.stop - project.settings.project.commissioning_year - int(life)
        if spare_years >= 0:  # the same timeline needs no file again
            project = replace(with_plant(project, life_years=int(life)), spare_years=spare_years)
    changed = _with_metering_edits(_with_market_edits(project, edits), edits, values).changed(changes)
    project = replace(changed, held=project.held, held_net_debt=project.held_net_debt)
    return with_case_edits(project, written, edited, values)


def _refuse_unusable(path: str, edits: Sequence[Edit], values: Evaluation) -> None:
    faulty = [(edit, edit.problem) for edit in edits if edit.problem]
    if not has_npv(values):
        needed = Text("is blank, but the model needs it", "ячейка пуста, но нужна для расчёта")
        faulty += [(edit, needed) for edit in edits if math.isnan(edit.after)]
    for edit, problem in faulty:
        raise InputError(f"{path}: {edit.where} (" + edit.subject + "): " + problem)


def _name_change(saved: SavedWorkbook, project: Project, language: Language) -> dict[str, Any]:
    name = str(next(map(saved.value, saved.named("in_name")), None) or "").strip()
    return {} if name in ("", translate(project.name, language)) else {"project.name": name}


def _with_market_edits(project: Project, edits: Sequence[Edit]) -> Project:
    paths = dict(project.market.paths)
    typed_in = MarketPath(values={}, status={}, source=Text("Typed into the workbook", "Введено в книге"))
    for edit in edits:
        if edit.line.section == "market" and edit.year:
            key = edit.line.short_key
            paths[key] = with_edit(paths.get(key, typed_in), edit.year, edit.after)
    return replace(project, market=project.market.model_copy(update={"paths": paths}))


def _with_metering_edits(project: Project, edits: Sequence[Edit], values: Evaluation) -> Project:
    typed: dict[int, tuple[float, float] | None] = {}
    for year in {edit.year for edit in edits if edit.line in METERED and edit.year}:
        output, share = (values.number(line, year) for line in METERED)
        typed[year] = None if math.isnan(output) else (output, 1.0 if math.isnan(share) else share)
    return replace(project, metering=with_typed_years(project.metering, typed)) if typed else project


def _listed(texts: Sequence[str]) -> Text:
    more = Text("; and {} more", "; и ещё {}").format(len(texts) - _MOST_LISTED)
    return join("; ", texts[:_MOST_LISTED]) + (more if len(texts) > _MOST_LISTED else "")


def _notes(edits: Sequence[Edit]) -> tuple[Message, ...]:
    message = Text("Changed in the workbook: {}.", "Изменено в книге: {}.")
    finding = message.format(_listed([edit.describe() for edit in edits]))
    return (Message("workbook_edits", finding, severity="reading"),) if edits else ()


def _lost_changes(inspection: Inspection) -> tuple[Message, ...]:
    """A change outside the yellow cells cannot be read back, and must not pass unnoticed."""
    faults = inspection.faults
    for fault in faults:
        if fault.kind == "fixed" and (fault.line is not None or isinstance(fault.expected, str)):
            raise InputError(f"{inspection.saved.path}: {fault.where}: " + FIXED_NOTE)
    message = Message(
        "edits_ignored",
        Text(
            "Cells that are not inputs were changed in the workbook, and are ignored here: {}.",
            "В книге изменены ячейки, не относящиеся к исходным данным; здесь они не учтены: {}.",
        ).format(_listed([str(fault.where) for fault in faults])),
        Text("`rumodel audit` on the workbook gives the details.", "Подробности покажет `rumodel audit`."),
    )
    return (message,) if faults else ()
