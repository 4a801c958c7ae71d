"""Checking a statement, and the tables that come of it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.appraisal.citations import Citation, cite
from rumodel.appraisal.result import Result
from rumodel.appraisal.warnings import standing_warnings
from rumodel.auditing.statement.bias import with_reasons
from rumodel.auditing.statement.inputs import read_statement
from rumodel.auditing.statement.matching import match
from rumodel.auditing.statement.tracing import Finding, trace
from rumodel.auditing.statement.wording import conclusions, diagnosis, rough_figures
from rumodel.core.errors import InputError
from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.core.report import plain
from rumodel.model.scheme import Scheme
from rumodel.tables import TableSource

_TOLERANCE = Range(0, 1, rate=True)
_LARGEST_BARE_TOLERANCE = 0.2  # 0.5 is far likelier to mean 0.5% than a half


def check_statement(
    result: Result,
    path: TableSource,
    *,
    tolerance: float | str,
    sheet: str | None,
    scheme: Scheme,
    skip_unknown: bool,
) -> Checked:
    allowed = _parse_tolerance(tolerance)
    matching = match(read_statement(path, sheet), result, scheme, skip_unknown)
    findings, biased = with_reasons(trace(matching.figures, result, allowed), result.model, result.values)
    findings += [Finding(again, "twice", math.nan, [first]) for again, first in matching.repeats]
    findings += [
        Finding(total, "agrees" if total.agrees_with(total.model, 0) else "total", math.nan, [])
        for total in matching.totals
    ]
    warnings = [*matching.warnings, *biased, *rough_figures(findings, allowed)]
    warnings += standing_warnings(result.project)
    return Checked(result, path, allowed, findings, matching.passed_over, matching.notes, warnings)


def _parse_tolerance(given: float | str) -> float:
    tolerance: float = _TOLERANCE.parse_as("--tolerance", given)
    if tolerance > _LARGEST_BARE_TOLERANCE and "%" not in str(given):
        raise InputError(
            Text(
                "--tolerance: rates are fractions: did you mean {0}%? Write {0}% or {1}%",
                "--tolerance: ставки задаются в долях: имелось в виду {0}%? Напишите {0}% или {1}%",
            ).format(f"{tolerance:g}", f"{100 * tolerance:g}")
        )
    return tolerance


@dataclass(frozen=True, repr=False, eq=False)
class Checked:
    """`figures` and `differences` are in the order of the calculation, and in the model's units."""

    result: Result
    path: TableSource
    tolerance: float
    findings: list[Finding]  # one for every figure compared
    passed_over: int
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
        return Text("{} against {}", "Сверка: {} и {}").format(self.result.project.name, Path(self.path).name)

    @property
    def conclusions(self) -> list[Text]:
        return conclusions(self.findings, self.first, self.tolerance, self.passed_over, self.source)

    def source(self, finding: Finding) -> Citation:
        return cite(finding.figure.line, self.result.project, finding.figure.year)

    def _facts(self, finding: Finding) -> dict[str, Any]:
        figure = finding.figure
        return {
            "line": figure.line.name,
            "year": figure.year,
            "period": figure.period and str(figure.period),
            "stated": figure.amounts[0],
            "model": figure.amounts[1],
            "difference": figure.amounts[0] - figure.amounts[1],
            "relative": figure.relative,
            "unit": figure.line.unit.label,
            "verdict": finding.verdict,
            "finding": diagnosis(finding),
            "causes": [cause.name for cause in finding.causes],
            "recomputed": finding.recomputed * figure.share if math.isfinite(finding.recomputed) else None,
            "label": figure.line.label,
            "row": figure.row,
            "typed": figure.text,
        }
