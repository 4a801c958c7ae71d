"""The internal rate of return, found the same way as in the workbook: scan a grid of rates, then halve."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.formula.functions import Cell, divide, plain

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


NpvCurve = Callable[[Cell], Cell]  # the NPV at a rate; any scenarios are on the last axis of both
Flows = Sequence[Cell] | Floats  # a cell for each year


def _cells(flows: Flows) -> Sequence[Cell]:
    return flows.tolist() if isinstance(flows, np.ndarray) and flows.ndim == 1 else list(flows)


def npv_curve(flows: Flows, times: Flows | None = None, price: Cell = 0.0) -> NpvCurve:
    """Of flows a year apart, or else of flows that come `times` years after `price` is paid for them."""
    last_first = _cells(flows)[::-1]

    def as_npv_does(rate: Cell) -> Cell:
        """A spreadsheet's NPV() discounts the first value too."""
        factor, value = divide(1.0, 1 + rate), 0.0
        for flow in last_first:
            value = (value + flow) * factor
        return value

    if times is None:
        return as_npv_does
    amounts, waits = (np.array(np.broadcast_arrays(*row)).T for row in (flows, times))
    paid = np.nan_to_num(price)
    return lambda rate: plain(
        (amounts / (1 + np.asarray(rate)[..., np.newaxis]) ** waits).sum(axis=-1) - paid
    )


def scan(npv: NpvCurve, near: Cell) -> tuple[Cell, Floats]:
    """The side of `near` to which the NPV points, 1 or -1; and how far each grid rate on it lies, if past a root."""
    side = 1.0 - 2.0 * (npv(near) < 0)
    rates = RATE_GRID.reshape(-1, *[1] * np.ndim(side))
    distances = (rates - near) * side
    return side, np.where((distances > 0) & (npv(rates) * side < 0), distances, np.nan)


def halvings(npv: NpvCurve, start: Cell, side: Cell, width: Cell) -> list[Cell]:
    """Rates ever closer to a root that lies within `width` of `start`. The NPV at each has the sign `side`."""
    rates = [start]
    for count in range(1, HALVINGS + 1):
        step = width / 2**count
        rates.append(rates[-1] + step * (npv(rates[-1] + step) * side > 0))
    return rates


def _root(npv: NpvCurve, start: Cell, side: Cell, width: Cell) -> Cell:
    if np.isnan(width).all():
        return width
    low = halvings(npv, start, side, width)[-1]
    high = low + width / 2**HALVINGS
    # A last straight-line step takes the root to full precision.
    at_low, at_high = npv(low), npv(high)
    return plain(np.where(at_low == at_high, low, low + divide((high - low) * at_low, at_low - at_high)))


def find_irr(flows: Flows, near: Cell, *purchase: Any) -> Cell:
    """The nearest root on the side of `near` to which the NPV points. NaN where that side has none."""
    npv = npv_curve(flows, *purchase)
    with np.errstate(all="ignore"):
        side, distances = scan(npv, near)
        return _root(npv, near, side, plain(side * np.fmin.reduce(distances)))


def roots(flows: Floats) -> list[float]:
    """Every rate within the grid at which one cash flow's NPV changes sign."""
    if np.count_nonzero(np.diff(np.sign(flows[flows != 0]))) == 0:
        return []
    npv = npv_curve(flows)
    with np.errstate(all="ignore"):
        signs = np.where(npv(RATE_GRID) < 0, -1.0, 1.0)
        steps = np.flatnonzero(np.diff(signs))
        starts, sides, widths = (each[steps].tolist() for each in (RATE_GRID, signs, np.diff(RATE_GRID)))
        return [_root(npv, *span) for span in zip(starts, sides, widths, strict=True)]
