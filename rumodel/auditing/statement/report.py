"""The outcome of checking a statement: as sentences, as tables and as JSON."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.appraisal.citations import Citation, cite
from rumodel.appraisal.result import Result
from rumodel.appraisal.warnings import override_notes
from rumodel.auditing.statement.inputs import read_statement
from rumodel.auditing.statement.matching import match
from rumodel.auditing.statement.tracing import Finding, trace
from rumodel.auditing.statement.wording import conclusions, diagnosis, rough_figures
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import Range
from rumodel.core.language import Language, Text
from rumodel.core.plain import plain
from rumodel.model.scheme import Scheme

_TOLERANCE = Range(0, 1, rate=True)
_LARGEST_BARE_TOLERANCE = 0.2  # 0.5 is far likelier to mean 0.5% than a half


def audit_statement(
    result: Result,
    path: Path,
    *,
    tolerance: float | str,
    sheet: str | None,
    scheme: Scheme,
    skip_unknown: bool,
) -> StatementAudit:
    allowed = _parse_tolerance(tolerance)
    matching = match(read_statement(path, sheet), result, scheme, skip_unknown)
    findings, project = trace(matching.figures, result, allowed), result.project
    warnings = [
        *matching.warnings,
        *rough_figures(findings, allowed),
        *project.warnings,
        *override_notes(project),
    ]
    return StatementAudit(result, path, allowed, findings, matching.notes, warnings)


def _parse_tolerance(given: float | str) -> float:
    with naming("--tolerance"):
        tolerance = _TOLERANCE.parse(given)
    if tolerance > _LARGEST_BARE_TOLERANCE and "%" not in str(given):
        raise InputError(
            Text(
                "--tolerance: rates are fractions: did you mean {0}%? Write {0}% or {1}%",
                "--tolerance: ставки задаются в долях: имелось в виду {0}%? Напишите {0}% или {1}%",
            ).format(f"{tolerance:g}", f"{100 * tolerance:g}")
        )
    return tolerance


@dataclass(frozen=True, repr=False, eq=False)
class StatementAudit:
    """`figures` and `differences` are in the order of the calculation, and in the model's units."""

    result: Result
    path: Path
    tolerance: float
    findings: list[Finding]  # one for every figure compared
    notes: list[Text]
    warnings: list[Text]

    @property
    def ok(self) -> bool:
        return not self.differing

    @cached_property
    def differing(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict != "agrees"]

    @property
    def first(self) -> Finding | None:
        """The first figure in the chain that disagrees."""
        starts = (finding for finding in self.differing if finding.verdict in ("first", "accumulated"))
        return next(starts, next(iter(self.differing), None))

    @cached_property
    def figures(self) -> pd.DataFrame:
        rows = [self._facts(each) | {"source": self.source(each).text} for each in self.findings]
        numbers = dict.fromkeys(("stated", "model", "difference", "relative", "recomputed"), float)
        return pd.DataFrame(plain(rows)).astype({"year": "Int64", **numbers})

    @property
    def differences(self) -> pd.DataFrame:
        return self.figures[self.figures["verdict"] != "agrees"].reset_index(drop=True)

    @property
    def title(self) -> Text:
        return Text("{} against {}", "Сверка: {} и {}").format(self.result.project.name, self.path.name)

    @property
    def conclusions(self) -> list[Text]:
        return conclusions(self.findings, self.first, self.tolerance, self.source)

    def source(self, finding: Finding) -> Citation:
        return cite(finding.figure.line, self.result.project, finding.figure.year)

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        """What `rumodel audit --against STATEMENT --json` prints."""

        def described(finding: Finding) -> dict[str, Any]:
            return self._facts(finding) | {"source": self.source(finding).to_dict()}

        content = {
            "kind": "statement",
            "name": self.result.project.name,
            "against": self.path,
            "ok": self.ok,
            "tolerance": self.tolerance,
            "compared": len(self.findings),
            "first": self.first and described(self.first),
            "differences": [described(finding) for finding in self.differing],
            "agreeing": [self._facts(finding) for finding in self.findings if finding.verdict == "agrees"],
            "notes": self.notes,
            "warnings": self.warnings,
        }
        return dict(plain(content, lang))

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the findings as a workbook."""
        from rumodel.auditing.statement.sheets import findings_book

        inputs = [self.path, *self.result.project.input_paths]
        return findings_book(self, lang).save(path, force=force, inputs=inputs)

    def _facts(self, finding: Finding) -> dict[str, Any]:
        figure = finding.figure
        return {
            "line": figure.line.name,
            "year": figure.year,
            "stated": figure.value,
            "model": figure.model,
            "difference": figure.value - figure.model,
            "relative": figure.relative,
            "unit": figure.line.unit.label,
            "verdict": finding.verdict,
            "finding": diagnosis(finding),
            "causes": [cause.name for cause in finding.causes],
            "recomputed": finding.recomputed if math.isfinite(finding.recomputed) else None,
            "label": figure.line.label,
            "row": figure.row,
            "typed": figure.text,
        }

    def _shown(self) -> pd.DataFrame:
        table = self.figures if self.ok else self.differences
        return table[["line", "year", "stated", "model", "relative", "unit", "finding"]]

    def __repr__(self) -> str:
        table = self._shown().to_string(index=False, max_rows=40)
        return "\n".join([self.title, table, *self.notes, *self.warnings, *self.conclusions])

    def _repr_html_(self) -> str:
        return html_report(self.title, *self.conclusions, self._shown(), *self.notes, *self.warnings)
