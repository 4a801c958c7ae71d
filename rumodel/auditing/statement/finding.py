"""What is concluded about one figure."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rumodel.appraisal.citations import Citation, cite_figure
from rumodel.appraisal.result import Result
from rumodel.auditing.statement.scaling import Stated

Verdict = Literal[
    "agrees", "first", "further", "accumulated", "follows", "total", "twice", "bias", "missing", "arithmetic"
]


@dataclass(frozen=True, eq=False)
class Finding:
    figure: Stated
    verdict: Verdict
    recomputed: float = math.nan  # from the statement's own figures; NaN for an input
    causes: Sequence[Stated] = ()  # the figures where the difference starts
    reason: str = ""  # a mistake that explains it; figures with the same reason are one finding
    detail: str = ""  # what the statement's own rows show
    wrong_row: int = 0  # among those that the figure is the sum of
    is_recurrence: bool = False  # it follows in that the same mistake was made again

    @property
    def row(self) -> int | None:
        """Where to look in the file. A month that is missing has no row."""
        return self.wrong_row or self.figure.row or None

    @property
    def differs(self) -> bool:
        return self.verdict != "agrees"

    @property
    def expected(self) -> float:
        """What the figure would be without its own mistake, at the year's rate."""
        is_against_file = self.verdict in ("further", "arithmetic", "total") and math.isfinite(
            self.recomputed
        )
        return self.recomputed if is_against_file else self.figure.model


def source_of(finding: Finding, result: Result) -> Citation:
    return cite_figure(finding.figure.line, finding.figure.year, result.project, result.values)
