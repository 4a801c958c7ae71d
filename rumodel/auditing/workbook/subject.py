"""What a workbook was written from, and the blueprint that its cells are compared with.

Anyone can edit the record along with the cells. So the blueprint is built afresh from the recorded project whenever
this release can do that, and the record's own is used only for the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rumodel.appraisal.appraisal import Appraisal, appraise
from rumodel.appraisal.loading import load
from rumodel.appraisal.readback.edits import Edit, Written
from rumodel.appraisal.readback.reading import edited_project, written_project
from rumodel.appraisal.readback.upgrade import (
    is_of_an_earlier_release,
    recorded_blueprint,
    with_pasted_defaults,
)
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.record import project_as_loaded, recorded_project
from rumodel.core.language import Language
from rumodel.project.project import Project
from rumodel.sheets.blueprint import Blueprint, packed_blueprint
from rumodel.sheets.book import Book
from rumodel.sheets.layout import defined_name
from rumodel.sheets.record import WorkbookRecord, misstated_inputs, refusing_damaged_record
from rumodel.sheets.references import taken_apart
from rumodel.sheets.saved import SavedWorkbook


@dataclass(frozen=True)
class Subject:
    """A project or a conventional plant.

    `build` writes its workbook again, in memory. `rerun` does what `rumodel run` does with the edited workbook.
    """

    written: Written
    build: Callable[[Language], Book]
    project: Project | None = None
    rerun: Callable[[Sequence[Edit]], Appraisal] | None = None


OtherSubject = Callable[[Mapping[str, Any], Path], Subject]


@dataclass(frozen=True)
class ExpectedWorkbook:
    """`rebuilt` names the sheets of the blueprint that owe nothing to the record's."""

    blueprint: Blueprint
    rebuilt: set[str] = field(default_factory=set)
    misrecorded_inputs: list[str] = field(default_factory=list)


def subject_of(record: WorkbookRecord, path: Path, conventional: OtherSubject) -> Subject | None:
    if "settings" not in record.content:
        return conventional(record.content, path) if "conventional" in record.content else None
    appraisal = appraise(recorded_project(record, path))
    project = replace(appraisal.project, origin=path.name)
    written = with_pasted_defaults(written_project(appraisal), record)

    def build(language: Language) -> Book:
        return build_workbook(appraise(project_as_loaded(record, path)), language).book

    def rerun(edits: Sequence[Edit]) -> Appraisal:
        return appraise(load(edited_project(project, written, edits))) if edits else appraisal

    return Subject(written, build, project, rerun)


def reference_for(saved: SavedWorkbook, record: WorkbookRecord, subject: Subject | None) -> ExpectedWorkbook:
    if subject is None or is_of_an_earlier_release(record):
        return ExpectedWorkbook(recorded_blueprint(saved, record, subject.written if subject else None))
    book = subject.build(record.language)
    rebuilt = packed_blueprint(book.sheets, book.names)
    with refusing_damaged_record(saved.path):
        recorded = record.content["blueprint"]
        blueprint = Blueprint.unpacked(_with_added_sheets(rebuilt, recorded))
        # Reading back takes the record's word for what each input held at first.
        ours, theirs = (Blueprint.unpacked(each, inputs_only=True) for each in (rebuilt, recorded))
    names = [defined_name(line) for line in subject.written.model.inputs if line in subject.written.limits]
    misrecorded = [name for name in names if ours.named(name) != theirs.named(name)]
    return ExpectedWorkbook(
        blueprint, {sheet.name for sheet in book.sheets}, misrecorded + misstated_inputs(saved, record)
    )


def _with_added_sheets(rebuilt: Mapping[str, Any], recorded: Mapping[str, Any]) -> dict[str, Any]:
    """What `risk` and `solve` add to a project's workbook is known only from the record."""
    own = dict(rebuilt["sheets"])
    names = {
        name: cells
        for name, cells in recorded["names"].items()
        if not any(area.sheet in own for area in taken_apart(cells, "")[1])
    }
    by_sheet = {
        part: {name: each for name, each in recorded[part].items() if name not in own} | rebuilt[part]
        for part in ("folded", "fronts")
    }
    sheets = list((dict(recorded["sheets"]) | own).items())
    return {"sheets": sheets, "names": names | rebuilt["names"], **by_sheet}
