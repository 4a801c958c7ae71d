"""Auditing a workbook that rumodel wrote."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from rumodel.auditing.workbook import report as wording
from rumodel.auditing.workbook.effects import ChangedRule
from rumodel.auditing.workbook.examining import Examination, shown
from rumodel.auditing.workbook.sheets import findings_book
from rumodel.core.arrays import pd
from rumodel.core.language import Language
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report
from rumodel.model.scheme import SCHEMES
from rumodel.sheets.book import Book, Exportable


class WorkbookAudit(Examination, Exportable):
    """What `rumodel.audit` finds in a workbook.

    Attributes
    ----------
    ok : bool
        Whether there is no fault, and no figure that differs from this release's. `verdict` says in words what
        was checked and what was not.
    faults : DataFrame
        A row for each finding: its cell, line and year, and what was expected and found. The columns that end in
        `_effect` give what it does to NPV and to each figure that the project leads with; money is in rubles.
    inputs : DataFrame
        The inputs that were edited, which are no faults.
    checks : dict
        How many faults each check found, by its code. None for a check that could not run.
    rebuilt : bool
        Whether the workbook was compared with one built afresh from its project, rather than with its own record.

    Examples
    --------
    >>> found = rumodel.audit(rumodel.run("wind").to_excel("wind.xlsx"))
    >>> found.ok, found.rebuilt, len(found.faults)
    (True, True, 0)
    """

    verdict = property(wording.verdict)

    @property
    def faults(self) -> pd.DataFrame:
        npvs = [scheme["npv"].name for scheme in SCHEMES]
        others = [name for name in self.leading if name not in npvs]
        rows = []
        for fault, effect in self.findings:
            about = fault.where.sheet, fault.where.cell, fault.line, fault.year, fault.kind
            on_npvs, on_others = ([effect.get(name, math.nan) for name in names] for names in (npvs, others))
            rows.append(
                [*about, shown(fault.expected), shown(fault.found), *on_npvs, len(fault.cells), *on_others]
            )
        columns = ["sheet", "cell", "line", "year", "kind", "expected", "found"]
        columns += [*map(_effect_column, npvs), "cells", *map(_effect_column, others)]
        return pd.DataFrame(rows, columns=columns, dtype=object).infer_objects().astype({"year": "Int64"})

    @property
    def inputs(self) -> pd.DataFrame:
        """The inputs that were edited, which are no faults."""
        rows = [(edit.where.sheet, edit.where.cell, *edit[1:-1]) for edit in self.edits]
        columns = ["sheet", "cell", "line", "key", "year", "before", "after"]
        return pd.DataFrame(rows, columns=columns).astype({"year": "Int64"})

    @property
    def notes(self) -> list[Message]:
        return list(wording.notes(self))

    @property
    def warnings(self) -> list[Message]:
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
            "checks": self.checks,
            "formulas_checked": self.formulas_checked,
            "results_checked": self.results_checked,
            "figures_compared": self.figures_compared,
            "rebuilt": self.rebuilt,
            "checked_against_record_only": self.by_record_only,
            "faults": self.faults.to_dict("records"),
            "inputs": self.inputs.to_dict("records"),
            "rule_overrides": [self._rule_content(rule) for rule in self.rules],
            "corrections": [
                {"sheet": fault.where.sheet, "cell": fault.where.cell, "line": fault.line, "year": fault.year}
                | {"shown": fault.found, "now": fault.expected, "correction": wording.DIFFERENT}
                for fault in self.differences
            ],
            **as_json(self.notes, self.warnings),
        }

    def _rule_content(self, rule: ChangedRule) -> dict[str, Any]:
        return {
            "key": rule.key,
            "value": rule.value,
            "on_record": rule.on_record,
            "npv_effect": {
                scheme.name: rule.effect[scheme["npv"].name]
                for scheme in SCHEMES
                if scheme["npv"].name in rule.effect
            },
            "effects": {name: rule.effect.get(name) for name in self.leading},
        }


def _effect_column(line: str) -> str:
    return line.replace(".", "_") + "_effect"
