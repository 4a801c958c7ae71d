"""The checks of a workbook's audit, in the order in which they run. Each gives its faults, or None if it cannot run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.readback.edits import Edit, find_edits
from rumodel.auditing.workbook.engine import ComparedFigures, EngineComparison
from rumodel.auditing.workbook.subject import ExpectedWorkbook, Subject
from rumodel.core.errors import InputError
from rumodel.core.language import Text, join
from rumodel.core.messages import in_terminal
from rumodel.formula import Evaluation
from rumodel.model import inputs
from rumodel.sheets.blueprint import INPUT
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.faults import COSMETIC, Fault
from rumodel.sheets.layout import defined_name
from rumodel.sheets.recalculation import Recalculation
from rumodel.sheets.record import SHEET
from rumodel.sheets.results import Results, check_results
from rumodel.sheets.saved import Formula, Location, SavedWorkbook
from rumodel.sheets.visibility import concealment

_OF_A_SIMULATION = "out_risk_changed_inputs"  # the name that marks a risk workbook
_RECORD = Location(SHEET, 0, 0)


@dataclass
class Evidence:
    """What the checks look at, and what those that have run have found."""

    saved: SavedWorkbook
    subject: Subject | None
    reference: ExpectedWorkbook
    faults: list[Fault] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)  # that the model can take
    rerun: Appraisal | None = None  # as `rumodel run` computes the workbook
    results: Results = field(default_factory=Results)
    comparison: ComparedFigures = field(default_factory=ComparedFigures)

    @cached_property
    def inspection(self) -> Inspection:
        return Inspection(self.saved, self.reference.blueprint)

    @cached_property
    def cells(self) -> Recalculation:
        return Recalculation(self.saved)

    @property
    def at_fault(self) -> set[Location]:
        return {cell.where for fault in self.faults if fault.kind not in COSMETIC for cell in fault.cells}

    @cached_property
    def values(self) -> Evaluation:
        """The model on the workbook's present inputs."""
        assert self.subject is not None
        return self.subject.written.edited(self.edits)

    def has_found(self, *kinds: str) -> bool:
        return any(fault.kind in kinds for fault in self.faults)


def check_record(evidence: Evidence) -> list[Fault]:
    """A project's workbook has its project on record, and all parts of the record agree about the inputs."""
    if evidence.subject is None and evidence.saved.named(defined_name(inputs.auction_year)):
        project = Text("the project that the workbook was written from", "проект, по которому записана книга")
        return [Fault("record", _RECORD, project)]
    if misrecorded := evidence.reference.misrecorded_inputs:
        what = Text("the project's inputs", "исходные данные проекта")
        return [Fault("record", _RECORD, what, misrecorded[0])]
    return []


def check_cells(evidence: Evidence) -> list[Fault]:
    """Formulas, constants, labels, rows, columns, sheets and defined names are as written."""
    return evidence.inspection.changes


def check_visibility(evidence: Evidence) -> list[Fault] | None:
    """Nothing covers, hides or rewords what a cell holds, on the screen or on a front sheet's paper."""
    return None if evidence.reference.blueprint.inputs_only else concealment(evidence.inspection)


def check_settings(evidence: Evidence) -> list[Fault]:
    """Calculation is automatic, at full precision, with dates that count from 1900."""
    return evidence.inspection.settings


def check_inputs(evidence: Evidence) -> list[Fault] | None:
    """Each edited input is one that the model can take."""
    if evidence.subject is None:
        return None
    found = find_edits(evidence.saved, evidence.subject.written, evidence.reference.blueprint, skip_lost=True)
    at_fault = evidence.at_fault
    edits = [edit for edit in found if edit.where not in at_fault]
    evidence.edits = [edit for edit in edits if not edit.problem]
    return [
        Fault("input", edit.where, edit.before, edit.problem, edit.line.name, edit.year)
        for edit in edits
        if edit.problem
    ]


def check_run(evidence: Evidence) -> list[Fault] | None:
    """`rumodel run` accepts the inputs together."""
    if evidence.subject is None or evidence.subject.rerun is None or evidence.has_found("input"):
        return None
    try:
        evidence.rerun = evidence.subject.rerun(evidence.edits)
    except InputError as error:
        named = [edit for edit in evidence.edits if edit.line.key in {each.key for each in error.messages}]
        where = next((edit.where for edit in (*named, *evidence.edits)), _RECORD)
        accepted = Text("inputs that `rumodel run` accepts", "данные, которые принимает `rumodel run`")
        return [Fault("refused", where, accepted, join(" ", map(in_terminal, error.messages)))]
    return []


def check_saved_results(evidence: Evidence) -> list[Fault] | None:
    """Each saved result follows from its formula. An input may hold the analyst's own formula, so it counts too."""
    if evidence.saved.rounds_as_displayed or evidence.has_found("inserted", "date_system"):
        return None  # each of these alone spoils the results
    saved, planned = evidence.saved, evidence.inspection.cells
    formulas = [
        where for where, cell in planned.items() if type(cell.content) is Formula or cell.role == INPUT
    ]
    if evidence.reference.blueprint.inputs_only:
        formulas = [Location(name, *at) for name in saved.sheet_names for at in saved.sheet(name).results]
    evidence.results = check_results(evidence.cells, formulas, evidence.at_fault)
    return [
        replace(fault, line=cell.line, year=cell.year) if (cell := planned.get(fault.where)) else fault
        for fault in evidence.results.faults
    ]


def check_figures(evidence: Evidence) -> list[Fault] | None:
    """The figures are the engine's. Those of an earlier release may differ with nobody at fault."""
    subject, is_rebuilt = evidence.subject, bool(evidence.reference.rebuilt)
    # Any other fault would explain a departure. Rebuilt formulas with no saved results leave nothing to compare.
    if subject is None or evidence.at_fault or (is_rebuilt and not evidence.results.checked):
        return None
    engine = EngineComparison(
        evidence.inspection, evidence.cells, subject.written, evidence.values, evidence.rerun
    )
    evidence.comparison = engine.of_all_lines() if is_rebuilt else engine.of_results()
    return evidence.comparison.as_one_fault() if is_rebuilt else []


def check_simulation(evidence: Evidence) -> list[Fault] | None:
    """No input has changed since a risk workbook's simulation. Scenarios and the table are no part of it."""
    if evidence.subject is None or not evidence.saved.named(_OF_A_SIMULATION):
        return None
    cases = evidence.subject.written.cases
    simulated = [edit for edit in evidence.edits if cases is None or edit.line not in cases.inputs]
    return [
        Fault("outdated", edit.where, edit.before, edit.after, edit.line.name, edit.year)
        for edit in simulated[:1]
    ]


CHECKS: dict[str, Callable[[Evidence], list[Fault] | None]] = {
    "record": check_record,
    "cells": check_cells,
    "visibility": check_visibility,
    "settings": check_settings,
    "inputs": check_inputs,
    "run": check_run,
    "saved_results": check_saved_results,
    "figures": check_figures,
    "simulation": check_simulation,
}
