"""Finding where a target starts or stops being met.

The indicator may have kinks, jumps and several roots, which a root finder would take for convergence or
miss. So the whole range is scanned, and each crossing between "met" and "missed" is narrowed to nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats

Margin = Callable[[Floats], Floats]  # at or above zero where the target is met

_POINTS = 257
_NARROWINGS = 7  # each leaves 1/256 of the step: together, less than a float can tell apart
_ZOOMS = 3
_MOST_CROSSINGS = 24


class Crossing(NamedTuple):
    """Two neighbouring values: the target is met at one and missed at the other."""

    met: float
    missed: float
    margin_met: float
    is_floor: bool  # whether the target is met above it

    def rounded(self, digits: int) -> float:
        """The value to so many digits, on the side where the target is met."""
        rounding = ROUND_CEILING if self.is_floor else ROUND_FLOOR
        return float(Context(digits, rounding).create_decimal(repr(self.met)))


def scan(margin: Margin, low: float, high: float, marks: Iterable[float]) -> tuple[Floats, Floats]:
    """Values from `low` to `high` with their margins; dense near the `marks`, and where the target is nearest."""
    parts = [np.linspace(low, high, _POINTS), low + (high - low) * np.geomspace(1e-6, 1, _POINTS)]
    parts += [mark * np.linspace(0, 4, _POINTS) for mark in marks]
    values = np.unique(np.clip(np.concatenate(parts), low, high))
    margins = margin(values)
    for _ in range(_ZOOMS):
        if np.isnan(margins).all() or np.nanmin(margins) < 0 <= np.nanmax(margins):
            break
        nearest = int(np.nanargmin(np.abs(margins)))  # a narrow peak may hide between its neighbours
        around = values[max(nearest - 1, 0) : nearest + 2]
        values = np.union1d(values, np.linspace(around[0], around[-1], _POINTS))
        margins = margin(values)
    return values, margins


def crossings(margin: Margin, values: Floats, margins: Floats) -> list[Crossing]:
    """In ascending order."""
    steps = np.flatnonzero(np.diff(margins >= 0))
    if len(steps) > _MOST_CROSSINGS:
        steps = np.concatenate([steps[: _MOST_CROSSINGS // 2], steps[-_MOST_CROSSINGS // 2 :]])
    return [_narrowed(margin, values[step : step + 2], margins[step : step + 2]) for step in steps]


def _narrowed(margin: Margin, ends: Floats, at_ends: Floats) -> Crossing:
    for _ in range(_NARROWINGS):
        values = np.linspace(ends[0], ends[1], _POINTS)
        margins = np.concatenate([at_ends[:1], margin(values[1:-1]), at_ends[1:]])
        step = int(np.diff(margins >= 0).argmax())
        ends, at_ends = values[step : step + 2], margins[step : step + 2]
    met = int(at_ends[1] >= 0)
    sides = [met, 1 - met]
    at, beyond = ends[sides].tolist()
    return Crossing(at, beyond, float(at_ends[sides][0]), is_floor=bool(met))
