"""Telling a figure that is wrong in itself from one that only follows from another.

Each figure is worked out again by its own formula, from the statement's figures wherever it has them. If
that gives the stated figure, the difference was made further up.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rumodel.analysis.result import Result
from rumodel.analysis.statement.scaling import Stated
from rumodel.formula import Evaluation, Line, Value

Verdict = Literal["agrees", "first", "further", "accumulated", "follows"]

_NOISE = 1e-9  # binary rounding, relative to the figure
_BLOCK = 200  # figures varied at once, which bounds the memory
_TRIALS = 3  # for each: the low end of its rounding, the high end, and the model's value


@dataclass(frozen=True)
class Finding:
    figure: Stated
    verdict: Verdict
    recomputed: float  # from the statement's own upstream figures; NaN for an input
    causes: list[Stated]  # the upstream figures where the difference starts


@dataclass
class _Reworked:
    value: float = np.nan
    below: float = 0.0  # how far the rounding of upstream figures may move it
    above: float = 0.0
    moved_by: dict[Stated, float] = field(default_factory=dict)


def trace(figures: Sequence[Stated], result: Result, tolerance: float) -> list[Finding]:
    """A finding for each figure, in the order of the calculation."""
    depth = {line: len(result.model.behind(line)) for line in {figure.line for figure in figures}}
    order = {line: position for position, line in enumerate(result.model)}
    chain = sorted(figures, key=lambda figure: (depth[figure.line], order[figure.line], figure.year or 0))
    differing = {figure for figure in chain if not _agrees(figure, figure.model, tolerance)}
    reworked = _rework(chain, result.values) if differing else {}

    def is_explained(figure: Stated) -> bool:
        own = reworked[figure]
        return _agrees(
            figure, float(np.clip(figure.value, own.value - own.below, own.value + own.above)), tolerance
        )

    def origins(figure: Stated) -> Iterator[Stated]:
        """Back through figures that pass a difference on, to those that bring in one of their own."""
        seen, waiting = {figure}, [figure]
        while waiting:
            for cause in reworked[waiting.pop()].moved_by.keys() - seen:
                seen.add(cause)
                if explained(cause):
                    waiting.append(cause)
                elif cause in differing:
                    yield cause

    explained, position = cache(is_explained), {figure: at for at, figure in enumerate(chain)}
    findings = []
    for figure in chain:
        if figure not in differing:
            findings.append(Finding(figure, "agrees", np.nan, []))
            continue
        own, causes = reworked[figure], sorted(origins(figure), key=position.__getitem__)
        verdict: Verdict = "further" if causes else "first"
        if explained(figure):
            verdict = "follows" if causes else "accumulated"
            causes = causes or sorted(own.moved_by, key=lambda cause: -own.moved_by[cause])
        findings.append(Finding(figure, verdict, own.value, causes))
    return findings


def _agrees(figure: Stated, expected: float, tolerance: float) -> bool:
    allowed = (tolerance + _NOISE) * abs(expected) + figure.rounding + _NOISE
    return abs(figure.value - expected) <= allowed


def _rework(figures: Sequence[Stated], values: Evaluation) -> dict[Stated, _Reworked]:
    reworked = {figure: _Reworked() for figure in figures}
    computed = [figure for figure in figures if figure.line.formula is not None]
    # A twin runs the line's formula without being overridden itself.
    twins = {
        line: Line(f"{line.name} again", line.label, line.unit, line.source, line.formula)
        for line in {figure.line for figure in computed}
    }
    stated: dict[tuple[str, int | None], Value] = {
        (each.line.name, each.year): each.value for each in figures
    }
    uncertain = [figure for figure in figures if _trials(figure) != (figure.value,) * _TRIALS]
    for start in range(0, max(len(uncertain), 1), _BLOCK):
        block = uncertain[start : start + _BLOCK]
        varied = {
            (each.line.name, each.year): _scenarios(each, at, len(block)) for at, each in enumerate(block)
        }
        rows = cache(Evaluation(values.inputs, values.years, stated | varied).__getitem__)
        for figure in computed:
            row = rows(twins[figure.line])
            outcomes = row[values.years.index(figure.year)] if figure.year else row
            _record(reworked[figure], np.broadcast_to(outcomes, 1 + _TRIALS * len(block)), block)
    return reworked


def _trials(figure: Stated) -> tuple[float, float, float]:
    """A figure that is the model's own, rounded, was carried on either as typed or in full."""
    if _agrees(figure, figure.model, 0):
        return figure.value, figure.model, figure.value
    return figure.value - figure.rounding, figure.value + figure.rounding, figure.model


def _scenarios(figure: Stated, position: int, count: int) -> NDArray[np.float64]:
    """Scenario 0 has every figure as stated; each later one moves a single figure."""
    scenarios = np.full(1 + _TRIALS * count, figure.value)
    scenarios[1 + _TRIALS * position : 1 + _TRIALS * (position + 1)] = _trials(figure)
    return scenarios


def _record(reworked: _Reworked, outcomes: NDArray[np.float64], block: Sequence[Stated]) -> None:
    reworked.value = float(outcomes[0])
    with np.errstate(invalid="ignore"):
        shifts = (outcomes[1:] - outcomes[0]).reshape(-1, _TRIALS)
    rounding = np.where(np.isfinite(shifts[:, :2]), shifts[:, :2], 0)
    reworked.below -= rounding.min(axis=1, initial=0).sum()
    reworked.above += rounding.max(axis=1, initial=0).sum()
    # A value that exists in only one of two scenarios has moved too.
    appears = np.isfinite(outcomes[_TRIALS::_TRIALS]) != np.isfinite(outcomes[0])
    effects = np.where(appears, np.inf, np.abs(shifts[:, 2]))
    for at in np.flatnonzero(effects > _NOISE * abs(np.nan_to_num(outcomes[0]))).tolist():
        reworked.moved_by[block[at]] = float(effects[at])
