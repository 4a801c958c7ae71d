"""The internal rate of return, found the same way as in the workbook: scan a grid of rates, then halve."""

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from rumodel.core.arrays import Floats

# In percent; finest where projects' returns lie, so that two roots rarely share a step.
_PERCENTS = (
    *(-99, -95),
    *range(-90, -30, 5),
    *range(-30, 40),
    *range(40, 100, 5),
    *(100, 125, 150, 200, 300, 500, 1000),
)
RATE_GRID = np.array(_PERCENTS) / 100
HALVINGS = 32  # narrows the widest span to under 3e-9


def present_value(flows: Floats, rate: Any) -> Floats:
    """As a spreadsheet's NPV(), which discounts the first value too. Years are on the first axis."""
    factor = 1 / (1 + np.asarray(rate))
    return np.asarray(polyval(factor, flows, tensor=False) * factor)


def scan(flows: Floats, near: Any) -> tuple[Any, Floats]:
    """The side of `near` to which the NPV points, 1 or -1; and how far each grid rate on it lies, if past a root."""
    rates = RATE_GRID.reshape(-1, *[1] * max(flows.ndim - 1, np.ndim(near)))
    side = np.where(present_value(flows, near) < 0, -1.0, 1.0)
    distances = (rates - near) * side
    return side, np.where((distances > 0) & (present_value(flows, rates) * side < 0), distances, np.nan)


def halvings(flows: Floats, start: Any, side: Any, width: Any) -> list[Any]:
    """Rates ever closer to a root that lies within `width` of `start`. The NPV at each has the sign `side`."""
    rates = [start]
    for count in range(1, HALVINGS + 1):
        middle = rates[-1] + width / 2**count
        rates.append(np.where(present_value(flows, middle) * side > 0, middle, rates[-1]))
    return rates


def _root(flows: Floats, start: Any, side: Any, width: Any) -> Floats:
    low = halvings(flows, start, side, width)[-1]
    high = low + width / 2**HALVINGS
    # A last straight-line step takes the root to full precision.
    at_low, at_high = present_value(flows, low), present_value(flows, high)
    return np.asarray(np.where(at_low == at_high, low, low + (high - low) * at_low / (at_low - at_high)))


def find_irr(flows: Floats, near: Any) -> Floats:
    """The nearest root on the side of `near` to which the NPV points. NaN where that side has none."""
    with np.errstate(all="ignore"):
        side, distances = scan(flows, near)
        return _root(flows, near, side, side * np.fmin.reduce(distances))


def roots(flows: Floats) -> list[float]:
    """Every rate within the grid at which one cash flow's NPV changes sign."""
    if np.count_nonzero(np.diff(np.sign(flows[flows != 0]))) == 0:
        return []
    with np.errstate(all="ignore"):
        signs = np.where(present_value(flows, RATE_GRID) < 0, -1.0, 1.0)
        steps = np.flatnonzero(np.diff(signs))
        return list(_root(flows, RATE_GRID[steps], signs[steps], np.diff(RATE_GRID)[steps]).tolist())
