"""Reading a workbook back as a project, with the analyst's changes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rumodel.appraisal.appraisal import Appraisal, appraise
from rumodel.appraisal.readback.cases import with_case_edits
from rumodel.appraisal.readback.edits import Edit, Written, find_edits
from rumodel.appraisal.readback.settings import setting_changes
from rumodel.appraisal.readback.upgrade import recorded_blueprint, upgraded_record, with_pasted_defaults
from rumodel.appraisal.workbook.cells import ProjectCells
from rumodel.appraisal.workbook.editable import METERED
from rumodel.appraisal.workbook.file_figures import AccountsRefusal
from rumodel.appraisal.workbook.record import recorded_project
from rumodel.core.errors import InputError
from rumodel.core.language import Language, Text, join, translate
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Model
from rumodel.market import MarketPath
from rumodel.market.forecast.result import Forecast
from rumodel.market.metering import with_typed_years
from rumodel.market.paths import with_edit
from rumodel.market.resolve import extended
from rumodel.model.evaluate import has_npv
from rumodel.project.file import with_project_changes
from rumodel.project.project import SPARE_YEARS, Project
from rumodel.project.upgrade import project_settings
from rumodel.sheets.blueprint import INPUT
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.replacing import is_as_written
from rumodel.sheets.saved import SavedWorkbook
from rumodel.sheets.validation import FIXED_NOTE

_MOST_LISTED = 8
_UNREADABLE = {
    "date_system": Text(
        "the 1904 date system is on, which moves every date by four years. Turn it off, and check the dates",
        "включена система дат 1904, и все даты сдвинуты на четыре года. Отключите её и проверьте даты",
    ),
    "covered": Text(
        "an input is merged with another cell. Unmerge them",
        "ячейка исходных данных объединена с другой. Отмените объединение",
    ),
}
_ONLY_INPUTS = Message(
    "only_inputs_read",
    Text(
        "This workbook keeps no record of its formulas, so any that were changed in it pass unnoticed.",
        "Эта книга не хранит записи о своих формулах, поэтому их изменения остаются незамеченными.",
    ),
)


def read_project(path: Path) -> Project:
    saved = SavedWorkbook(path)
    record = upgraded_record(saved)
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
        return _with_room(project)
    written = with_pasted_defaults(written_project(appraise(project)), record)
    blueprint = recorded_blueprint(saved, record, written)
    warnings = _lost_changes(Inspection(saved, blueprint))
    edits = list(find_edits(saved, written, blueprint))
    edited = edited_project(project, written, edits).changed(_name_change(saved, project, record.language))
    return replace(_with_room(edited), notes=_notes(edits), warnings=warnings)


def _with_room(project: Project) -> Project:
    """For later years, where an edit has used it up or an earlier release left less."""
    roomy = replace(project, spare_years=max(project.spare_years, SPARE_YEARS))
    if roomy.timeline == project.timeline:
        return roomy
    return replace(
        roomy, market=extended(project.market, project.settings.market, project.timeline, roomy.timeline)
    )


def written_project(appraisal: Appraisal) -> Written:
    cells = ProjectCells(appraisal)
    return Written(
        Model(cells.lines, appraisal.model.formula_overrides),
        cells.values,
        cells.limits,
        open_years={},
        on_record=cells.defaults.on_record,
        headline=appraisal.headline,
        cases=cells.cases,
        defaults=cells.defaults,
    )


def edited_project(project: Project, written: Written, edits: Sequence[Edit]) -> Project:
    values = written.edited(edits)
    _refuse_unusable(project.origin, edits, values)
    for alert in written.model:
        if isinstance(alert, AccountsRefusal) and values.number(alert):
            raise InputError(
                Message(alert.name.removeprefix("alert."), alert.label, alert.advice, place=project.origin)
            )
    edited = {edit.line for edit in edits}
    changes = setting_changes(project, written, edited, values)
    if project.market.files:
        project = _on_the_same_timeline(project, changes)
    changed = _with_metering_edits(_with_market_edits(project, edits), edits, values).changed(changes)
    project = replace(changed, held=project.held, held_net_debt=project.held_net_debt)
    return with_case_edits(project, written, edited, values)


def _on_the_same_timeline(project: Project, changes: Mapping[str, Any]) -> Project:
    """With its years moved, if they stay within the workbook's. Its market then needs no file again."""
    of_the_plant = {key: value for key, value in changes.items() if not key.startswith("market.")}
    document = with_project_changes(project.settings.document(), of_the_plant)
    moved = replace(project, settings=project_settings(document, project.origin, of_the_plant))
    plant, timeline = moved.settings.project, project.timeline
    if moved.years.start < timeline.start or moved.years.stop > timeline.stop:
        return project
    return replace(moved, spare_years=timeline.stop - plant.commissioning_year - plant.life_years)


def _refuse_unusable(path: str, edits: Sequence[Edit], values: Evaluation) -> None:
    faulty = [(edit, edit.problem) for edit in edits if edit.problem]
    if not has_npv(values):
        needed = Text("is blank, but the model needs it", "ячейка пуста, но нужна для расчёта")
        faulty += [(edit, needed) for edit in edits if math.isnan(edit.after)]
    for edit, problem in faulty:
        place = path, f"{edit.where} (" + edit.subject + ")"
        raise InputError(Message("unusable_input", problem, key=edit.line.key, place=place))


def _name_change(saved: SavedWorkbook, project: Project, language: Language) -> dict[str, Any]:
    name = str(next(map(saved.value, saved.named("in_name")), None) or "").strip()
    if name not in ("", translate(project.name, language)):
        return {"project.name": name}
    return (
        {"project.name": None} if project.has_standard_name else {}
    )  # it follows the technology and the size


def _with_market_edits(project: Project, edits: Sequence[Edit]) -> Project:
    """A figure that was typed over is kept nowhere: not in its table, and not among a forecast's data."""
    paths, tables = dict(project.market.paths), dict[str, Any]()
    typed_in = MarketPath(values={}, status={}, source=Text("Typed into the workbook", "Введено в книге"))
    for edit in edits:
        if edit.line.section != "market" or not (year := edit.year):
            continue
        key = edit.line.short_key
        path = paths[key] = with_edit(paths.get(key, typed_in), year, edit.after)
        if path.forecast and project.market.files and year in _years_observed(path.forecast):
            paths[key] = path.model_copy(update={"forecast": None})
        if isinstance(table := getattr(project.settings.market, key), dict) and year in table:
            typed = tables.get(key, table) | {year: edit.after}
            tables[key] = {each: value for each, value in typed.items() if not math.isnan(value)}
    section = project.settings.market.model_copy(update={key: table or None for key, table in tables.items()})
    return replace(
        project,
        settings=project.settings.model_copy(update={"market": section}),
        market=project.market.model_copy(update={"paths": paths}),
    )


def _years_observed(forecast: Forecast) -> list[int]:
    return [year for year, own in forecast.years.items() if own.status not in ("forecast", "outlook")]


def _with_metering_edits(project: Project, edits: Sequence[Edit], values: Evaluation) -> Project:
    typed: dict[int, tuple[float, float] | None] = {}
    for year in {edit.year for edit in edits if edit.line in METERED and edit.year}:
        output, share = (values.number(line, year) for line in METERED)
        typed[year] = None if math.isnan(output) else (output, 1.0 if math.isnan(share) else share)
    if not typed:
        return project
    profile = project.metered.profile if project.metered else None
    return replace(project, metering=with_typed_years(project.metering, typed, profile))


def _listed(texts: Sequence[str]) -> Text:
    more = Text("; and {} more", "; и ещё {}").format(len(texts) - _MOST_LISTED)
    return join("; ", texts[:_MOST_LISTED]) + (more if len(texts) > _MOST_LISTED else "")


def _notes(edits: Sequence[Edit]) -> tuple[Message, ...]:
    message = Text("Changed in the workbook: {}.", "Изменено в книге: {}.")
    finding = message.format(_listed([edit.describe() for edit in edits]))
    return (Message("workbook_edits", finding, severity="private"),) if edits else ()


def _lost_changes(inspection: Inspection) -> tuple[Message, ...]:
    """A change outside the yellow cells cannot be read back, and must not pass unnoticed."""
    faults, path = inspection.faults, str(inspection.saved.path)
    for fault in faults:
        if fault.kind == "fixed" and (fault.line is not None or isinstance(fault.expected, str)):
            raise InputError(Message("fixed_cell_changed", FIXED_NOTE, place=(path, str(fault.where))))
        if fault.kind == "date_system" or (fault.kind == "covered" and fault.role == INPUT):
            raise InputError(Message(fault.kind, _UNREADABLE[fault.kind], place=(path, str(fault.where))))
    if inspection.blueprint.inputs_only:
        return (_ONLY_INPUTS,)
    message = Message(
        "edits_ignored",
        Text(
            "Cells that are not inputs were changed in the workbook, and are ignored here: {}.",
            "В книге изменены ячейки, не относящиеся к исходным данным; здесь они не учтены: {}.",
        ).format(_listed([str(fault.where) for fault in faults])),
        Text("`rumodel audit` on the workbook gives the details.", "Подробности покажет `rumodel audit`."),
    )
    return (message,) if faults else ()
