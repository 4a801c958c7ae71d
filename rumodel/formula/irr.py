"""The internal rate of return, found the same way as in the workbook: scan a grid of rates, then halve."""

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

# In percent; finest where projects' returns lie, so that two roots rarely share a step.
_PERCENTS = (
    *(-99, -95),
    *range(-90, -30, 5),
    *range(-30, 40),
    *range(40, 100, 5),
    *(100, 125, 150, 200, 300, 500, 1000),
)
RATE_GRID = np.array(_PERCENTS) / 100
HALVINGS = 40  # narrows the widest step to under 1e-11


def present_value(flows: NDArray[np.float64], rate: Any) -> NDArray[np.float64]:
    """As a spreadsheet's NPV(), which discounts the first value too. Years are on the first axis."""
    factor = 1 / (1 + np.asarray(rate))
    return np.asarray(polyval(factor, flows, tensor=False) * factor)


def scan(flows: NDArray[np.float64], near: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The value at each grid rate; and for each step that holds a root, about how far it is from `near`."""
    rates = RATE_GRID.reshape(-1, *[1] * max(flows.ndim - 1, np.ndim(near)))
    values = present_value(flows, rates)
    low, high = values[:-1], values[1:]
    with np.errstate(all="ignore"):
        estimate = rates[:-1] + (rates[1:] - rates[:-1]) * low / (low - high)
    return values, np.where(np.sign(low) != np.sign(high), np.abs(estimate - near), np.nan)


def halvings(flows: NDArray[np.float64], distances: NDArray[np.float64]) -> list[tuple[Any, Any]]:
    """Ever narrower bounds on the nearest root, starting from its grid step."""
    step = np.where(np.isnan(distances), np.inf, distances).argmin(axis=0)
    low, high = RATE_GRID[step], RATE_GRID[step + 1]
    sign = np.sign(present_value(flows, low))
    bounds = [(low, high)]
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        root_is_above = np.sign(present_value(flows, middle)) == sign
        low, high = np.where(root_is_above, middle, low), np.where(root_is_above, high, middle)
        bounds.append((low, high))
    return bounds


def find_irr(flows: NDArray[np.float64], near: Any) -> NDArray[np.float64]:
    """NaN where the grid holds no root."""
    _, distances = scan(flows, near)
    low, high = halvings(flows, distances)[-1]
    # A last straight-line step takes the root to full precision.
    at_low, at_high = present_value(flows, low), present_value(flows, high)
    with np.errstate(all="ignore"):
        root = np.where(at_low == at_high, low, low + (high - low) * at_low / (at_low - at_high))
    return np.where(np.isnan(distances).all(axis=0), np.nan, root)
