"""Telling a figure that is wrong in itself from one that only follows from another.

If a figure's own formula, given the statement's other figures, yields the stated value, the difference was
made further up.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.reworking import rework
from rumodel.auditing.statement.scaling import Stated
from rumodel.formula import Line

Verdict = Literal["agrees", "first", "further", "accumulated", "follows", "total", "twice", "bias"]
_WHOLE = (1, 12)


@dataclass(frozen=True)
class Finding:
    figure: Stated
    verdict: Verdict
    recomputed: float  # from the statement's own upstream figures; NaN for an input
    causes: list[Stated]  # the upstream figures where the difference starts
    reason: str = ""  # a coefficient that explains it


def trace(figures: Sequence[Stated], result: Result, tolerance: float) -> list[Finding]:
    """A finding for each figure, in the order of the calculation. A month is traced among that month's figures."""

    def part_of_year(figure: Stated) -> tuple[int, int]:
        return figure.period[1:] if figure.period else _WHOLE

    rank = {line: _rank(line, result) for line in {figure.line for figure in figures}}
    chain = sorted(figures, key=lambda figure: (rank[figure.line], figure.period or ()))
    found: dict[Stated, Finding] = {}
    for part in dict.fromkeys([_WHOLE, *map(part_of_year, chain)]):
        own = {(figure.line, figure.year): figure for figure in chain if part_of_year(figure) == part}
        among = [
            figure
            for figure in chain
            if own.get((figure.line, figure.year), figure) is figure
            and part_of_year(figure) in (part, _WHOLE)
        ]
        found = {each.figure: each for each in _traced(among, result, tolerance)} | found
    return [found[figure] for figure in chain]


def _traced(chain: Sequence[Stated], result: Result, tolerance: float) -> list[Finding]:
    differing = {figure for figure in chain if not figure.agrees_with(figure.model, tolerance)}
    reworked = rework(chain, result.values) if differing else {}

    @cache
    def is_explained(figure: Stated) -> bool:
        own = reworked[figure]
        nearest = np.clip(figure.value, own.value - own.below, own.value + own.above)
        return figure.agrees_with(float(nearest), tolerance)

    @cache
    def origins(figure: Stated) -> frozenset[Stated]:
        """Back through figures that pass a difference on, to those where one starts."""
        found: set[Stated] = set()
        for cause in reworked[figure].moved_by:
            if cause in differing and not (is_explained(cause) and origins(cause)):
                found.add(cause)
            elif is_explained(cause) and not cause.agrees_with(cause.model, 0):
                found |= origins(cause)
        return frozenset(found)

    def finding(figure: Stated) -> Finding:
        if figure not in differing:
            return Finding(figure, "agrees", np.nan, [])
        own, causes = reworked[figure], sorted(origins(figure), key=position.__getitem__)
        if not is_explained(figure) or not (causes or own.moved_by):
            return Finding(figure, "further" if causes else "first", own.value, causes)
        if causes:
            return Finding(figure, "follows", own.value, causes)
        return Finding(
            figure, "accumulated", own.value, sorted(own.moved_by, key=lambda cause: -own.moved_by[cause])
        )

    position = {figure: at for at, figure in enumerate(chain)}
    return [finding(figure) for figure in chain]


def _rank(line: Line, result: Result) -> tuple[int, int, int]:
    """The workbook's order, except that a line comes after all that it rests on."""
    order = {each: position for position, each in enumerate(result.model)}
    behind, flags = result.model.behind(line), set(result.stages["timing"])
    computed = (order[each] for each in behind if each.formula is not None and each not in flags)
    return max(computed, default=0), len(behind), order[line]
