"""Checking someone else's figures against the model, and tracing each difference to where it starts."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rumodel.appraisal.loading import AnyProject
from rumodel.appraisal.result import as_result
from rumodel.auditing.line_names import find_scheme
from rumodel.auditing.statement.outcome import Checked, check_statement
from rumodel.auditing.statement.sheets import findings_book
from rumodel.auditing.statement.tracing import Finding
from rumodel.auditing.statement.wording import HEADERS, count_of, diagnosis, off_by
from rumodel.core.language import Language
from rumodel.core.report import MOST_SHOWN, Part, Report, Sentence, Table, and_more
from rumodel.sheets.book import Book, Exportable
from rumodel.tables import TableLike, table_source

_SHOWN_WHOLE = 16  # of a longer statement only the differences are printed


class StatementAudit(Checked, Exportable):
    """`figures` and `differences` are in the order of the calculation, and in the model's units."""

    @property
    def file_name(self) -> str:
        return f"{self.result.project.stem}-findings"

    @property
    def input_paths(self) -> list[Path]:
        own = [self.path] if isinstance(self.path, Path) else []
        return [*own, *self.result.project.input_paths]

    def report(self) -> Report:
        findings = self.findings if len(self.findings) <= _SHOWN_WHOLE else self.differing
        chosen = set(map(id, sorted(findings, key=lambda finding: finding.verdict == "follows")[:MOST_SHOWN]))
        rows = [self._row(finding) for finding in findings if id(finding) in chosen]
        parts: list[Part] = [Table(HEADERS, rows, (0, 4, 6, 7)), *and_more(len(findings))] if rows else []
        verdict = [Sentence(text, "good" if self.ok else "strong") for text in self.conclusions]
        return Report(self.title, parts, self.notes, self.warnings, verdict)

    def _row(self, finding: Finding) -> list[str]:
        figure, unit = finding.figure, finding.figure.line.unit
        said = unit.label, off_by(figure), diagnosis(finding), self.source(finding).short
        return [figure.line.name, str(figure.period or ""), *map(unit.show, figure.amounts), *said]

    def to_book(self, lang: Language = "en") -> Book:
        return findings_book(self, lang)

    def _content(self) -> dict[str, Any]:
        def described(finding: Finding) -> dict[str, Any]:
            return self._facts(finding) | {"source": self.source(finding).to_dict()}

        return {
            "kind": "statement",
            "name": self.result.project.name,
            "against": self.path,
            "ok": self.ok,
            "tolerance": self.tolerance,
            "compared": count_of(self.findings),
            "passed_over": self.passed_over,
            "first": self.first and described(self.first),
            "differences": [described(finding) for finding in self.differing],
            "agreeing": [self._facts(finding) for finding in self.findings if finding.verdict == "agrees"],
            "notes": self.notes,
            "warnings": self.warnings,
        }


def audit_statement(
    source: AnyProject,
    against: TableLike,
    *,
    tolerance: float | str,
    sheet: str | None,
    scheme: str,
    skip_unknown: bool,
    columns: Mapping[str, str] | None,
) -> StatementAudit:
    """`rumodel.audit` for a statement; the arguments are described there."""
    checked = check_statement(
        as_result(source),
        table_source(against, "against"),
        tolerance=tolerance,
        sheet=sheet,
        scheme=find_scheme(scheme),
        skip_unknown=skip_unknown,
    )
    return StatementAudit(**vars(checked))
