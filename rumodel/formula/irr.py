"""The internal rate of return, found the same way as in the workbook: scan a grid of rates, then halve."""

from collections.abc import Callable
from functools import partial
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


NpvCurve = Callable[[Any], Floats]  # the NPV at a rate; any scenarios are on the last axis of both


def present_value(flows: Floats, rate: Any) -> Floats:
    """As a spreadsheet's NPV(), which discounts the first value too. Years are on the first axis."""
    factor = 1 / (1 + np.asarray(rate))
    return np.asarray(polyval(factor, flows, tensor=False) * factor)


def npv_curve(flows: Floats, times: Floats | None = None, price: Any = 0.0) -> NpvCurve:
    """Of flows a year apart, or else of flows that come `times` years after `price` is paid for them."""
    if times is None:
        return partial(present_value, flows)
    paid = np.nan_to_num(price)
    return lambda rate: np.asarray(
        (flows.T / (1 + np.asarray(rate)[..., np.newaxis]) ** times.T).sum(axis=-1) - paid
    )


def scan(npv: NpvCurve, near: Any) -> tuple[Any, Floats]:
    """The side of `near` to which the NPV points, 1 or -1; and how far each grid rate on it lies, if past a root."""
    side = np.where(npv(near) < 0, -1.0, 1.0)
    rates = RATE_GRID.reshape(-1, *[1] * side.ndim)
    distances = (rates - near) * side
    return side, np.where((distances > 0) & (npv(rates) * side < 0), distances, np.nan)


def halvings(npv: NpvCurve, start: Any, side: Any, width: Any) -> list[Any]:
    """Rates ever closer to a root that lies within `width` of `start`. The NPV at each has the sign `side`."""
    rates = [start]
    for count in range(1, HALVINGS + 1):
        middle = rates[-1] + width / 2**count
        rates.append(np.where(npv(middle) * side > 0, middle, rates[-1]))
    return rates


def _root(npv: NpvCurve, start: Any, side: Any, width: Any) -> Floats:
    low = halvings(npv, start, side, width)[-1]
    high = low + width / 2**HALVINGS
    # A last straight-line step takes the root to full precision.
    at_low, at_high = npv(low), npv(high)
    return np.asarray(np.where(at_low == at_high, low, low + (high - low) * at_low / (at_low - at_high)))


def find_irr(flows: Floats, near: Any, *purchase: Floats) -> Floats:
    """The nearest root on the side of `near` to which the NPV points. NaN where that side has none."""
    npv = npv_curve(flows, *purchase)
    with np.errstate(all="ignore"):
        side, distances = scan(npv, near)
        return _root(npv, near, side, side * np.fmin.reduce(distances))


def roots(flows: Floats) -> list[float]:
    """Every rate within the grid at which one cash flow's NPV changes sign."""
    if np.count_nonzero(np.diff(np.sign(flows[flows != 0]))) == 0:
        return []
    npv = npv_curve(flows)
    with np.errstate(all="ignore"):
        signs = np.where(npv(RATE_GRID) < 0, -1.0, 1.0)
        steps = np.flatnonzero(np.diff(signs))
        return list(_root(npv, RATE_GRID[steps], signs[steps], np.diff(RATE_GRID)[steps]).tolist())
