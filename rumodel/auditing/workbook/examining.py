"""Auditing a workbook: its cells against its blueprint, and its results against its formulas and the engine."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from rumodel.appraisal.readback.edits import Edit, Written, find_edits, with_edits
from rumodel.auditing.workbook.corrections import corrections_since
from rumodel.auditing.workbook.effects import ChangedRule, Effect, Effects, leading_lines
from rumodel.auditing.workbook.engine import EngineCheck, EngineComparison
from rumodel.auditing.workbook.subject import OtherSubject, Subject, reference_for, subject_of
from rumodel.core.language import NOT_AVAILABLE, Text, number
from rumodel.core.units import Unit
from rumodel.formula import Evaluation, Line
from rumodel.model import single_rate
from rumodel.model.evaluate import has_npv
from rumodel.sheets.blueprint import INPUT
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.faults import COSMETIC, Fault
from rumodel.sheets.recalculation import Recalculation
from rumodel.sheets.record import SHEET, read_record
from rumodel.sheets.results import Results, check_results
from rumodel.sheets.saved import Formula, Location, SavedWorkbook, is_number, same_number

MOST_EFFECTS = 500  # each costs a run of the model
# Names that mark a workbook whose pasted results were computed for the inputs as written.
_OF_A_SIMULATION = "out_risk_changed_inputs"
_OF_A_PASTED_ANSWER = ("out_target_gap", "out_inputs_changed")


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
    """`by_record_only` lists the sheets whose formulas were compared with nothing but the file's own record."""

    path: Path
    written_by: str
    formulas_checked: int
    results_checked: int
    results_unchecked: int
    figures_compared: int  # with the engine's
    rebuilt: bool
    by_record_only: list[str]
    findings: list[tuple[Fault, Effect]]
    edits: list[EditedInput]
    other_sheets: list[str]
    partly_checked: list[str]
    additions: list[Location]
    answer_is_outdated: bool
    rules: list[ChangedRule] = field(default_factory=list)
    corrected: list[tuple[Text, Fault]] = field(default_factory=list)
    figure_names: Mapping[str, FigureName] = field(default_factory=dict)
    leading: list[str] = field(default_factory=list)  # the lines on which effects are given
    needed_blanks: list[EditedInput] = field(default_factory=list)
    caveats: list[Text] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.findings

    @property
    def against_engine(self) -> bool:
        return self.figures_compared > 0


class FigureName(NamedTuple):
    label: Text
    unit: Unit


def examine(path: Path, conventional: OtherSubject) -> Examination:
    saved = SavedWorkbook(path)
    record = read_record(saved)
    subject = subject_of(record, path, conventional)
    reference = reference_for(saved, record, subject)
    inspection, cells = Inspection(saved, reference.blueprint), Recalculation(saved)

    faults = [*reference.faults, *inspection.faults]
    at_fault = {cell.where for fault in faults if fault.kind not in COSMETIC for cell in fault.cells}
    edits = (
        list(find_edits(saved, subject.written, reference.blueprint.names, skip_lost=True)) if subject else []
    )
    edits = [edit for edit in edits if edit.where not in at_fault]
    unusable = [edit for edit in edits if edit.problem]
    faults += (
        Fault("input", edit.where, edit.before, edit.problem, edit.line.name, edit.year) for edit in unusable
    )
    at_fault |= {edit.where for edit in unusable}
    edits = [edit for edit in edits if not edit.problem]
    results = _check_saved_results(inspection, cells, at_fault)
    if all(fault.kind != "inserted" for fault in faults):  # that alone spoils the results that read across it
        faults += results.faults

    edited = _edited_inputs(inspection, edits, at_fault, subject.written if subject else None)
    sheets = {name: move.name for name, move in inspection.moves.items() if move.name is not None}
    on_record = [now for name, now in sheets.items() if name not in reference.rebuilt]
    found = Examination(
        path=path,
        written_by=record.version,
        formulas_checked=sum(isinstance(cell.content, Formula) for cell in inspection.cells.values()),
        results_checked=results.checked,
        results_unchecked=results.unknown,
        figures_compared=0,
        rebuilt=bool(reference.rebuilt),
        by_record_only=on_record if record.format > 1 else [],
        findings=[(fault, {}) for fault in faults],
        edits=edited,
        other_sheets=[name for name in saved.sheet_names if name not in (SHEET, *sheets.values())],
        partly_checked=sorted(reference.blueprint.partly_known),
        additions=[where for where in inspection.additions if where not in at_fault and record.format > 1],
        answer_is_outdated=any(map(saved.named, _OF_A_PASTED_ANSWER)) and any(edit.line for edit in edited),
    )
    if subject is None:
        return found

    values = with_edits(subject.written.values, edits) if edits else subject.written.values
    blanks = _needed_blanks(subject, edits, values)
    engine = EngineCheck()
    # Any other fault would explain a departure. Rebuilt formulas with no saved results leave nothing to compare.
    if all(fault.kind in COSMETIC for fault in faults) and (results.checked or not reference.rebuilt):
        corrections = corrections_since(record) if subject.project and not reference.rebuilt else []
        comparison = EngineComparison(inspection, cells, subject, reference, values)
        engine = comparison.check(corrections, lacks_an_input=bool(subject.project) and not has_npv(values))
    faults += [*engine.faults, *_outdated_simulation(saved, subject, edits)]
    effects = Effects(subject, values)
    return replace(
        found,
        figures_compared=engine.compared,
        findings=[
            (fault, effects.of_fault(fault, cells) if position < MOST_EFFECTS else {})
            for position, fault in enumerate(faults)
        ],
        rules=list(effects.of_changed_rules()),
        corrected=[(correction.text, fault) for correction, fault in engine.corrected],
        figure_names={line.name: FigureName(line.label, line.unit) for line in subject.written.model},
        leading=[line.name for line in effects.leading],
        needed_blanks=[edit for edit in edited if edit.where in blanks],
        caveats=[single_rate.CAVEAT] if subject.project and subject.project.settings.contract else [],
    )


def _check_saved_results(inspection: Inspection, cells: Recalculation, at_fault: set[Location]) -> Results:
    """An input may hold the analyst's own formula, so inputs are checked too."""
    if inspection.rounds_as_displayed:
        return Results()
    planned = inspection.cells
    formulas = (
        where for where, cell in planned.items() if isinstance(cell.content, Formula) or cell.role == INPUT
    )
    results = check_results(cells, formulas, at_fault)
    results.faults = [
        replace(fault, line=planned[fault.where].line, year=planned[fault.where].year)
        for fault in results.faults
    ]
    return results


def _needed_blanks(subject: Subject, edits: list[Edit], values: Evaluation) -> set[Location]:
    """The cleared inputs, each of which leaves a leading figure without a value."""
    written = subject.written.values
    leading = leading_lines(subject, written)
    cleared = [edit for edit in edits if math.isnan(edit.after)][:MOST_EFFECTS]

    def is_lost(line: Line, among: Evaluation) -> bool:
        return not math.isfinite(among.number(line))

    lost = [line for line in leading if is_lost(line, values)] if cleared else []
    alone = {edit.where: with_edits(written, [edit]) for edit in cleared if lost}
    return {where for where, own in alone.items() if any(is_lost(line, own) for line in lost)} or set(alone)


def _outdated_simulation(saved: SavedWorkbook, subject: Subject, edits: list[Edit]) -> list[Fault]:
    """Scenarios and the two-way table are no part of what was simulated."""
    of_cases = subject.written.cases.inputs if subject.written.cases else []
    simulated = [edit for edit in edits if edit.line not in of_cases] if saved.named(_OF_A_SIMULATION) else []
    return [
        Fault("outdated", edit.where, edit.before, edit.after, edit.line.name, edit.year)
        for edit in simulated[:1]
    ]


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
            label = _label_of(inspection.saved, where)
            change = f"{label}: " + shown(cell.content) + " → " + shown(now)
            found.append(EditedInput(where, cell.line, "", cell.year, cell.content, now, change))
    return found


def _label_of(saved: SavedWorkbook, where: Location) -> str:
    to_the_left = (saved.cells(where.sheet).get((where.row, column)) for column in range(where.column))
    return next((text for text in to_the_left if type(text) is str), "")


def shown(content: Any) -> str:
    """A cell's content as text."""
    if isinstance(content, Formula):
        return f"={content}"
    if content is None or content != content:
        return Text("empty", "пусто") if content is None else NOT_AVAILABLE
    if is_number(content):
        return number(content, ",.10g")
    return content if isinstance(content, str) else str(content)
