"""Auditing a workbook: its cells against its blueprint, and its results against its formulas and the engine."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import chain, repeat
from pathlib import Path
from typing import Any, NamedTuple

from rumodel.appraisal.readback.edits import Edit, Written, find_edits, read_blueprint, with_edits
from rumodel.appraisal.readback.reading import written_project
from rumodel.appraisal.workbook.record import recorded_project
from rumodel.auditing.workbook.engine import (
    CORRECTIONS,
    ChangedRule,
    Correction,
    Effect,
    changed_rules,
    departures,
    each_scheme,
    effect_of,
)
from rumodel.core.language import Text, number
from rumodel.model import single_rate
from rumodel.sheets.blueprint import INPUT
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.faults import COSMETIC, Fault, merged
from rumodel.sheets.recalculation import Recalculation
from rumodel.sheets.record import SHEET, WorkbookRecord, read_record
from rumodel.sheets.results import check_results
from rumodel.sheets.saved import Formula, Location, SavedWorkbook, is_number, same_number

MOST_EFFECTS = 500  # each costs a run of the model
OtherSubject = Callable[[Mapping[str, Any], Path], Written]


class EditedInput(NamedTuple):
    where: Location
    line: str | None
    key: str
    year: int | None
    before: Any
    after: Any
    description: str


@dataclass(frozen=True, repr=False, eq=False)
class Examination:
    path: Path
    written_by: str
    formulas_checked: int
    results_checked: int
    against_engine: bool
    findings: list[tuple[Fault, Effect]]
    edits: list[EditedInput]
    rules: list[ChangedRule]
    corrected: list[tuple[Correction, Fault]]
    labels: Mapping[str, Text]  # of the lines
    other_sheets: list[str]
    partly_checked: list[str]
    additions: list[Location]
    caveats: list[Text]

    @property
    def ok(self) -> bool:
        return not self.findings


def examine(path: Path, conventional: OtherSubject) -> Examination:
    saved = SavedWorkbook(path)
    record = read_record(saved)
    project = recorded_project(record, path) if "settings" in record.content else None
    written = written_project(project, record.format) if project else None
    if "conventional" in record.content:
        written = conventional(record.content, path)
    blueprint = written.blueprint(saved, record) if written else read_blueprint(saved, record)
    inspection = Inspection(saved, blueprint)
    edits = list(find_edits(saved, written, blueprint.names, skip_lost=True)) if written else []
    faults = [*inspection.faults]
    at_fault = {cell.where for fault in faults if fault.kind not in COSMETIC for cell in fault.cells}
    edits = [edit for edit in edits if edit.where not in at_fault]
    for edit in edits:
        if edit.problem:
            faults.append(Fault("input", edit.where, edit.before, edit.problem, edit.line.name, edit.year))
            at_fault.add(edit.where)
    formulas = [where for where, cell in inspection.cells.items() if isinstance(cell.content, Formula)]
    typed_in = [where for where, cell in inspection.cells.items() if cell.role == INPUT]
    results = check_results(
        Recalculation(saved), [] if inspection.rounds_as_displayed else [*formulas, *typed_in], at_fault
    )
    for fault in results.faults:
        cell = inspection.cells[fault.where]
        faults.append(replace(fault, line=cell.line, year=cell.year))

    edits = [edit for edit in edits if not edit.problem]
    values = with_edits(written.values, edits) if written else None
    corrected: list[tuple[Correction, Fault]] = []
    is_sound = all(fault.kind in COSMETIC for fault in faults)  # any other fault would explain a departure
    if written and values and is_sound:
        corrected, unexplained = _explained(departures(inspection, written, values), record)
        faults += [merged(unexplained)] if unexplained else []
    effects = [effect_of(fault, saved, values) for fault in faults[:MOST_EFFECTS]] if values else []
    own = {SHEET, *(move.name for move in inspection.moves.values())}
    return Examination(
        path=path,
        written_by=record.version,
        formulas_checked=len(formulas),
        results_checked=results.checked,
        against_engine=written is not None and is_sound,
        findings=list(zip(faults, chain(effects, repeat(each_scheme(math.nan))), strict=False)),
        edits=_edited_inputs(inspection, edits, at_fault, written),
        rules=list(changed_rules(written, values, project)) if written and values else [],
        corrected=corrected,
        labels={line.name: line.label for line in (written.model if written else ())},
        other_sheets=[name for name in saved.sheet_names if name not in own],
        partly_checked=sorted(inspection.blueprint.partly_known),
        caveats=[single_rate.CAVEAT] if project and project.settings.contract else [],
        additions=[where for where in inspection.additions if where not in at_fault and record.format > 1],
    )


def _explained(
    found: list[Fault], record: WorkbookRecord
) -> tuple[list[tuple[Correction, Fault]], list[Fault]]:
    """Departures that a later release's correction accounts for, and the rest."""
    corrected = []
    for correction in (each for each in CORRECTIONS if record.format <= each.last_format):
        if own := [fault for fault in found if re.fullmatch(correction.lines, fault.line or "")]:
            corrected.append((correction, own[0]))
            found = [fault for fault in found if fault not in own]
    return corrected, found


def _edited_inputs(
    inspection: Inspection, edits: list[Edit], at_fault: set[Location], written: Written | None
) -> list[EditedInput]:
    """The model's inputs, then the other yellow cells."""
    found = [
        EditedInput(
            edit.where, edit.line.name, edit.line.key, edit.year, edit.before, edit.after, edit.describe()
        )
        for edit in edits
    ]
    for where, cell in inspection.cells.items():
        if cell.role != INPUT or where in at_fault or (written and (cell.line or "") in written.model):
            continue
        now = inspection.saved.value(where)
        if now != cell.content and not (isinstance(cell.content, float) and same_number(now, cell.content)):
            label = inspection.saved.cells(where.sheet).get((where.row, 0), "")
            change = f"{label}: " + shown(cell.content) + " → " + shown(now)
            found.append(EditedInput(where, cell.line, "", cell.year, cell.content, now, change))
    return found


def shown(content: Any) -> str:
    """A cell's content as text."""
    if isinstance(content, Formula):
        return f"={content}"
    if content is None:
        return Text("empty", "пусто")
    if is_number(content):
        return number(content, ",.10g")
    return content if isinstance(content, str) else str(content)
