"""Auditing a workbook: what was changed in it, and what that does to the NPV."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.appraisal.readback.edits import Edit, find_edits, is_number
from rumodel.appraisal.readback.reading import with_edits
from rumodel.appraisal.result import run
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.record import read_record
from rumodel.auditing.workbook.tampering import Fault, find_faults
from rumodel.core.language import Language, Text, number
from rumodel.core.plain import plain
from rumodel.core.version import __version__
from rumodel.formula import Evaluation
from rumodel.model.scheme import SCHEMES
from rumodel.project.project import Project
from rumodel.sheets.saved import Formula, SavedWorkbook
from rumodel.studies.conventional.lines import evaluate_plant
from rumodel.studies.conventional.result import Conventional
from rumodel.studies.conventional.sheets import build_conventional

MOST_EFFECTS = 500  # each costs a run of the model

Effect = dict[str, float]  # on each scheme's NPV, in rubles; NaN where it cannot be computed


def audit_workbook(path: str | PathLike[str]) -> WorkbookAudit:
    saved = SavedWorkbook(Path(path))
    record = read_record(saved)
    subject = record.subject
    if isinstance(subject, Project):
        layout = build_workbook(run(subject), record.language)
    else:
        layout = build_conventional(Conventional(subject, evaluate_plant(subject)), record.language)
    faults = find_faults(saved, layout)
    edits = list(find_edits(saved, layout, skip_lost=True))
    faults += [
        Fault("input", edit.where, edit.before, edit.problem, edit.line, edit.year)
        for edit in edits
        if edit.problem
    ]
    edits = [edit for edit in edits if not edit.problem]
    values = with_edits(layout.values, edits)
    valued = faults[:MOST_EFFECTS] if isinstance(subject, Project) else []  # a conventional plant has no NPV
    effects = [_effect(fault, saved, values) for fault in valued]
    effects += [_each_scheme(math.nan)] * (len(faults) - len(effects))
    checked = sum(cell.formula is not None for sheet in layout.book.sheets for cell in sheet.cells.values())
    own = {sheet.name for sheet in layout.book.sheets}
    others = [name for name in saved.sheet_names if name not in own]
    return WorkbookAudit(
        saved.path, record.version, checked, list(zip(faults, effects, strict=True)), edits, others
    )


def _each_scheme(value: float) -> Effect:
    return dict.fromkeys((scheme.name for scheme in SCHEMES), value)


def _effect(fault: Fault, saved: SavedWorkbook, values: Evaluation) -> Effect:
    """Of this fault alone, on the workbook's present inputs. An altered formula counts at its saved result."""
    if not fault.drives_model or fault.line is None:
        return _each_scheme(0 if fault.kind in ("overwritten", "altered", "deleted") else math.nan)
    typed = 0 if fault.found is None else saved.value(fault.where)
    if not is_number(typed):
        return _each_scheme(math.nan)
    tampered = Evaluation(values.inputs, values.years, {(fault.line.name, fault.year): float(typed)})
    return {scheme.name: tampered.number(scheme["npv"]) - values.number(scheme["npv"]) for scheme in SCHEMES}


def shown(content: Any) -> str:
    """A cell's content as text."""
    if isinstance(content, Formula):
        return f"={content}"
    if content is None:
        return Text("empty", "пусто")
    if is_number(content):
        return number(content, ",.10g")
    return content if isinstance(content, str) else str(content)


@dataclass(frozen=True, repr=False, eq=False)
class WorkbookAudit:
    path: Path
    written_by: str
    formulas_checked: int
    findings: list[tuple[Fault, Effect]]
    edits: list[Edit]
    other_sheets: list[str]

    @property
    def ok(self) -> bool:
        return not self.findings

    @cached_property
    def faults(self) -> pd.DataFrame:
        """One row for each cell at fault, with its effect on each scheme's NPV in rubles."""
        rows = [
            (
                *(
                    fault.where.sheet,
                    fault.where.cell,
                    getattr(fault.line, "name", None),
                    fault.year,
                    fault.kind,
                ),
                *(shown(fault.expected), shown(fault.found), *effect.values()),
            )
            for fault, effect in self.findings
        ]
        columns = ["sheet", "cell", "line", "year", "kind", "expected", "found"]
        columns += [f"{scheme.name}_npv_effect" for scheme in SCHEMES]
        return pd.DataFrame(rows, columns=columns).astype({"year": "Int64"})

    @cached_property
    def inputs(self) -> pd.DataFrame:
        """The inputs that were edited, which are no faults."""
        rows = [
            (
                edit.where.sheet,
                edit.where.cell,
                edit.line.name,
                edit.line.key,
                edit.year,
                edit.before,
                edit.after,
            )
            for edit in self.edits
        ]
        columns = ["sheet", "cell", "line", "key", "year", "before", "after"]
        return pd.DataFrame(rows, columns=columns).astype({"year": "Int64"})

    @property
    def verdict(self) -> Text:
        if self.ok:
            message = Text(
                "{0}: all {1:,} formulas are as rumodel wrote them.", "{0}: все формулы ({1:,}) не изменены."
            )
        else:
            message = Text(
                "{0}: {1:,} formulas checked; faults: {2:,}.",
                "{0}: проверено формул: {1:,}; нарушений: {2:,}.",
            )
        return message.format(self.path.name, self.formulas_checked, len(self.findings))

    @property
    def notes(self) -> list[Text]:
        notes = []
        if self.other_sheets:
            message = Text(
                "Not checked, being no part of the model: {}.",
                "Не проверялись, так как не входят в модель: {}.",
            )
            notes.append(message.format(", ".join(self.other_sheets)))
        if self.written_by != __version__:
            message = Text(
                "Written by rumodel {}; audited by {}.", "Записано rumodel {}; проверено версией {}."
            )
            notes.append(message.format(self.written_by, __version__))
        if self.findings:
            notes.append(
                Text(
                    "Each effect is that of one fault alone; zero means that the cell only shows a figure or feeds "
                    "the spider. An altered formula counts at the result saved in the file, if there is one.",
                    "Влияние дано для каждого нарушения отдельно; нуль означает, что ячейка лишь показывает число "
                    "или входит в чувствительность. Изменённая формула учтена по сохранённому результату, "
                    "если он есть.",
                )
            )
        return notes

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        content = {
            "ok": self.ok,
            "written_by": self.written_by,
            "formulas_checked": self.formulas_checked,
            "faults": self.faults.to_dict("records"),
            "inputs": self.inputs.to_dict("records"),
            "notes": self.notes,
        }
        return dict(plain(content, lang))

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        from rumodel.auditing.workbook.findings import findings_book

        return findings_book(self, lang).save(path, force=force, inputs=[self.path])

    def __repr__(self) -> str:
        return "\n".join([self.verdict, *(repr(table) for table in (self.faults, self.inputs) if len(table))])

    def _repr_html_(self) -> str:
        return html_report(
            self.verdict, *(table for table in (self.faults, self.inputs) if len(table)), *self.notes
        )


EDITED_INPUTS = Text("Edited inputs, which are no faults", "Изменённые исходные данные (не нарушения)")
