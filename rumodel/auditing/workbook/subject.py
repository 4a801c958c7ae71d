"""What a workbook was written from, and the blueprint that its cells are compared with.

Anyone can edit the hidden record along with the cells. So the blueprint is built afresh from the recorded project
whenever this release can do that, and the record's own is used only for the rest.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rumodel.appraisal.figures import appraise
from rumodel.appraisal.readback.edits import Written, read_blueprint
from rumodel.appraisal.readback.reading import written_project
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.record import project_as_loaded, recorded_project
from rumodel.core import version
from rumodel.core.language import Language, Text
from rumodel.model import given
from rumodel.project.project import Project
from rumodel.sheets.blueprint import Blueprint, packed_blueprint
from rumodel.sheets.book import Book
from rumodel.sheets.chart_data import CHART_DATA
from rumodel.sheets.faults import Fault
from rumodel.sheets.layout import defined_name
from rumodel.sheets.record import SHEET, WorkbookRecord, refusing_damaged_record
from rumodel.sheets.references import taken_apart
from rumodel.sheets.saved import Location, SavedWorkbook

Release = tuple[int, ...]
PRESENT_LAYOUT_SINCE: Release = (0, 3, 0)  # no earlier release wrote sheets that resemble today's


@dataclass(frozen=True)
class Subject:
    """A project or a conventional plant. `build` writes its workbook again, in memory."""

    written: Written
    build: Callable[[Language], Book]
    project: Project | None = None


OtherSubject = Callable[[Mapping[str, Any], Path], Subject]


@dataclass(frozen=True)
class Reference:
    """`rebuilt` names the sheets of the blueprint that owe nothing to the record's."""

    blueprint: Blueprint
    rebuilt: set[str] = field(default_factory=set)
    faults: list[Fault] = field(default_factory=list)
    has_old_layout: bool = False


def release_of(text: str) -> Release:
    """Empty if the text is no version."""
    found = re.match(r"(\d{1,4})\.(\d{1,4})\.(\d{1,4})", text)
    return tuple(map(int, found.groups())) if found else ()


def subject_of(record: WorkbookRecord, path: Path, conventional: OtherSubject) -> Subject | None:
    def build(language: Language) -> Book:
        return build_workbook(appraise(project_as_loaded(record, path)), language).book

    if "settings" in record.content:
        project = recorded_project(record, path)
        return Subject(written_project(project, record), build, project)
    return conventional(record.content, path) if "conventional" in record.content else None


def reference_for(saved: SavedWorkbook, record: WorkbookRecord, subject: Subject | None) -> Reference:
    if subject is None:
        return Reference(read_blueprint(saved, record), faults=_missing_project(saved))
    if record.format == 1:  # its blueprint is shipped, not recorded
        return Reference(subject.written.blueprint(saved, record))
    if PRESENT_LAYOUT_SINCE <= release_of(record.version) < release_of(version.__version__):
        return Reference(read_blueprint(saved, record))
    if record.version != version.__version__ and not _has_present_layout(saved):
        return Reference(read_blueprint(saved, record), has_old_layout=True)
    book = subject.build(record.language)
    rebuilt = packed_blueprint(book.sheets, book.names)
    with refusing_damaged_record(saved.path):
        blueprint = Blueprint.unpacked(_with_added_sheets(rebuilt, record.content["blueprint"]))
    is_backdated = release_of(record.version) < PRESENT_LAYOUT_SINCE
    faults = [_record_fault(version.__version__, record.version)] if is_backdated else []
    return Reference(blueprint, {sheet.name for sheet in book.sheets}, faults)


def _has_present_layout(saved: SavedWorkbook) -> bool:
    """The release that a record names is only a claim. No earlier layout had this input, or a sheet for charts."""
    has_chart_data = not {CHART_DATA, CHART_DATA.ru}.isdisjoint(saved.sheet_names)
    return has_chart_data or defined_name(given.stated_price) in saved.file.names


def _with_added_sheets(rebuilt: Mapping[str, Any], recorded: Mapping[str, Any]) -> dict[str, Any]:
    """What `risk` and `solve` add to a project's workbook is known only from the record."""
    own = dict(rebuilt["sheets"])
    sheets = dict(recorded["sheets"]) | own
    names = {
        name: cells
        for name, cells in recorded["names"].items()
        if not any(area.sheet in own for area in taken_apart(cells, "")[1])
    }
    folded = {name: columns for name, columns in recorded.get("folded", {}).items() if name not in own}
    return {
        "sheets": [[name, runs] for name, runs in sheets.items()],
        "names": names | rebuilt["names"],
        "folded": folded | rebuilt["folded"],
    }


def _missing_project(saved: SavedWorkbook) -> list[Fault]:
    if not saved.named(defined_name(given.auction_year)):
        return []
    expected = Text("the project that the workbook was written from", "проект, по которому записана книга")
    return [_record_fault(expected, None)]


def _record_fault(expected: str, found: str | None) -> Fault:
    return Fault("record", Location(SHEET, 0, 0), expected, found)
