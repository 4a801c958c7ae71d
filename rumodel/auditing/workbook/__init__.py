"""Auditing a workbook that rumodel wrote."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.auditing.workbook import report as wording
from rumodel.auditing.workbook.examining import Examination, shown
from rumodel.auditing.workbook.sheets import findings_book
from rumodel.core.language import Language, Text
from rumodel.core.report import Report
from rumodel.model.scheme import SCHEMES
from rumodel.sheets.book import Book, Exportable


class WorkbookAudit(Examination, Exportable):
    """`faults` has a row for each finding, with its effect on each scheme's NPV in rubles."""

    verdict = property(wording.verdict)

    @property
    def faults(self) -> pd.DataFrame:
        rows = []
        for fault, effect in self.findings:
            about = fault.where.sheet, fault.where.cell, fault.line, fault.year, fault.kind
            rows.append(
                [*about, shown(fault.expected), shown(fault.found), *effect.values(), len(fault.cells)]
            )
        effects = [f"{scheme.name}_npv_effect" for scheme in SCHEMES]
        columns = ["sheet", "cell", "line", "year", "kind", "expected", "found", *effects, "cells"]
        return pd.DataFrame(rows, columns=columns, dtype=object).infer_objects().astype({"year": "Int64"})

    @property
    def inputs(self) -> pd.DataFrame:
        """The inputs that were edited, which are no faults."""
        rows = [(edit.where.sheet, edit.where.cell, *edit[1:-1]) for edit in self.edits]
        columns = ["sheet", "cell", "line", "key", "year", "before", "after"]
        return pd.DataFrame(rows, columns=columns).astype({"year": "Int64"})

    @property
    def notes(self) -> list[Text]:
        return list(wording.notes(self))

    @property
    def warnings(self) -> list[Text]:
        return list(wording.warnings(self))

    @property
    def file_name(self) -> str:
        return f"{self.path.stem}-findings"

    @property
    def input_paths(self) -> list[Path]:
        return [self.path]

    def report(self) -> Report:
        return wording.build_report(self)

    def to_book(self, lang: Language = "en") -> Book:
        return findings_book(self, lang)

    def _content(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "verdict": self.verdict,
            "written_by": self.written_by,
            "formulas_checked": self.formulas_checked,
            "results_checked": self.results_checked,
            "faults": self.faults.to_dict("records"),
            "inputs": self.inputs.to_dict("records"),
            "rule_overrides": [
                {"key": key, "value": value, "on_record": on_record, "npv_effect": effect}
                for key, value, on_record, effect in self.rules
            ],
            "notes": self.notes,
            "warnings": self.warnings,
        }
