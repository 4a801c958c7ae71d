"""Running the checks of a workbook's audit, and gathering what they find."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

from rumodel.appraisal.readback.upgrade import upgraded_record
from rumodel.auditing.workbook.checks import CHECKS, Evidence
from rumodel.auditing.workbook.effects import ChangedRule, Effect, Effects
from rumodel.auditing.workbook.subject import OtherSubject, reference_for, subject_of
from rumodel.core.language import NOT_AVAILABLE, Text, number
from rumodel.core.messages import Message
from rumodel.formula import Line
from rumodel.model import single_rate
from rumodel.sheets.blueprint import INPUT
from rumodel.sheets.faults import Fault
from rumodel.sheets.record import SHEET
from rumodel.sheets.saved import Formula, Location, SavedWorkbook, is_number, same_number

MOST_EFFECTS = 500  # each costs a run of the model
# Names that mark a workbook whose pasted answer was computed for the inputs as written.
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
    path: Path
    written_by: str
    checks: dict[str, int | None]  # how many faults each check found; None if it could not run
    findings: list[tuple[Fault, Effect]]
    differences: list[Fault]  # the figures of an earlier release that are not today's
    edits: list[EditedInput]
    formulas_checked: int
    results_checked: int
    results_unchecked: int
    figures_compared: int  # with the engine's
    rebuilt: bool
    by_record_only: list[
        str
    ]  # the sheets whose formulas were compared with nothing but the file's own record
    has_record_of_cells: bool
    other_sheets: list[str]
    additions: list[Location]
    answer_is_outdated: bool
    rules: list[ChangedRule]
    lines: Mapping[str, Line]
    leading: list[str]  # the lines on which effects are given
    caveats: list[Message]

    @property
    def ok(self) -> bool:
        return not self.findings and not self.differences

    @property
    def against_engine(self) -> bool:
        return self.figures_compared > 0

    @classmethod
    def of(cls, path: Path, conventional: OtherSubject) -> Self:
        saved = SavedWorkbook(path)
        record = upgraded_record(saved)
        subject = subject_of(record, path, conventional)
        evidence = Evidence(saved, subject, reference := reference_for(saved, record, subject))
        checks = {}
        for code, check in CHECKS.items():
            faults = check(evidence)
            checks[code] = None if faults is None else len(faults)
            evidence.faults += faults or []

        inspection, at_fault, edits = evidence.inspection, evidence.at_fault, _edited_inputs(evidence)
        effects = Effects(subject, evidence.values) if subject else None
        has_cells = not reference.blueprint.inputs_only
        sheets = {name: move.name for name, move in inspection.moves.items() if move.name and has_cells}
        return cls(
            path=path,
            written_by=record.version,
            checks=checks,
            findings=[
                (
                    fault,
                    effects.of_fault(fault, evidence.cells) if effects and position < MOST_EFFECTS else {},
                )
                for position, fault in enumerate(evidence.faults)
            ],
            differences=[] if reference.rebuilt else evidence.comparison.departures,
            edits=edits,
            formulas_checked=sum(type(cell.content) is Formula for cell in inspection.cells.values()),
            results_checked=evidence.results.checked,
            results_unchecked=evidence.results.unknown,
            figures_compared=evidence.comparison.compared,
            rebuilt=bool(reference.rebuilt),
            by_record_only=[now for name, now in sheets.items() if name not in reference.rebuilt],
            has_record_of_cells=has_cells,
            other_sheets=[
                name for name in saved.sheet_names if sheets and name not in (SHEET, *sheets.values())
            ],
            additions=[where for where in inspection.additions if where not in at_fault],
            answer_is_outdated=any(map(saved.named, _OF_A_PASTED_ANSWER))
            and any(edit.line for edit in edits),
            rules=list(effects.of_changed_rules()) if effects else [],
            lines=subject.written.model.lines if subject else {},
            leading=[line.name for line in effects.leading] if effects else [],
            caveats=[single_rate.CAVEAT]
            if subject and subject.project and subject.project.settings.contract
            else [],
        )


def _edited_inputs(evidence: Evidence) -> list[EditedInput]:
    """The model's inputs, then the other yellow cells."""
    found = [
        EditedInput(
            edit.where, edit.line.name, edit.line.key, edit.year, edit.before, edit.after, edit.describe()
        )
        for edit in evidence.edits
    ]
    saved, at_fault = evidence.saved, evidence.at_fault
    of_the_model = evidence.subject.written.model.lines if evidence.subject else {}
    for where, cell in evidence.inspection.cells.items():
        if cell.role != INPUT or where in at_fault or cell.line in of_the_model:
            continue
        now = saved.value(where)
        if now != cell.content and not (isinstance(cell.content, float) and same_number(now, cell.content)):
            change = f"{_label_of(saved, where)}: " + shown(cell.content) + " → " + shown(now)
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
