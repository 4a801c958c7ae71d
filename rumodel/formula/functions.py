"""What a formula's functions do to cells. A cell is a plain float, or an array with a number for each scenario.

Plain floats are several times quicker than NumPy's, so each function keeps them plain. Where Python would raise an
error, as in a division by zero, the result is NumPy's: an infinity or NaN.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from statistics import NormalDist
from typing import Any

import numpy as np

from rumodel.core.units import date_of

Cell = Any
_LAST_DAY = 2_958_465  # of the year 9999, where Python's dates end


def plain(value: Any) -> Cell:
    """A NumPy scalar as a float. Scenarios stay as they are."""
    return float(value) if getattr(value, "ndim", None) == 0 else value


def _keeping_plain(function: Callable[..., Any]) -> Callable[..., Cell]:
    return lambda *cells: plain(function(*cells))


def divide(top: Cell, bottom: Cell) -> Cell:
    try:
        return top / bottom
    except ZeroDivisionError:
        return float(np.divide(top, bottom))


def power(base: Cell, exponent: Cell) -> Cell:
    if type(base) is float is type(exponent):
        try:
            return math.pow(base, exponent)
        except (ValueError, OverflowError):
            return float(np.power(base, exponent))
    return base**exponent


def choose(condition: Cell, then: Cell, otherwise: Cell) -> Cell:
    """For scenarios that take different branches. Where those agree, the scenarios go on sharing the cell."""
    are_plain = type(then) is float is type(otherwise)
    if then is otherwise or (are_plain and (then == otherwise or (then != then and otherwise != otherwise))):
        return then
    return np.where(condition, then, otherwise)


def _lesser(first: Cell, second: Cell) -> Cell:
    if type(first) is float is type(second):
        return first if first <= second or first != first else second
    return plain(np.minimum(first, second))


def _greater(first: Cell, second: Cell) -> Cell:
    if type(first) is float is type(second):
        return first if first >= second or first != first else second
    return plain(np.maximum(first, second))


def _whole_part(value: Cell) -> Cell:
    return value // 1 if type(value) is float else plain(np.floor(value))


def _normal_cdf(value: Cell) -> Cell:
    from scipy.special import ndtr

    return plain(ndtr(value))


def _months(day: Cell) -> Cell:
    """From January of the year 0 to a spreadsheet's day number. A blank counts as day 0, as it does there."""
    if type(day) is float and 0 < day < _LAST_DAY:
        date = date_of(day)
        return 12.0 * date.year + date.month - 1
    days = np.datetime64("1899-12-30") + np.nan_to_num(day).astype("timedelta64[D]")
    return plain(days.astype("datetime64[M]").astype(float) + 12 * 1970)


# By a formula's name for each. Those of two cells are folded over any more.
WITHIN_A_YEAR: dict[str, Callable[..., Cell]] = {
    "/": divide,
    "^": power,
    "MIN": _lesser,
    "MAX": _greater,
    "ABS": abs,
    "SQRT": _keeping_plain(np.sqrt),
    "EXP": _keeping_plain(np.exp),
    "LN": _keeping_plain(np.log),
    "NORMSDIST": _normal_cdf,
    "NORMSINV": _keeping_plain(np.vectorize(NormalDist().inv_cdf, otypes=[float])),
    "INT": _whole_part,
    "YEAR": lambda day: _months(day) // 12,
    "MONTH": lambda day: _months(day) % 12 + 1,
}


def _without_blanks(value: Cell) -> Cell:
    is_number = value == value
    return value if is_number is True else 0.0 if is_number is False else np.where(is_number, value, 0.0)


def _given(row: Sequence[Cell]) -> list[Cell]:
    """Without the years that are blank in every scenario."""
    return [cell for cell in row if (cell == cell) is not False]


def _extreme(of_numbers: Callable[..., Cell], of_scenarios: np.ufunc) -> Callable[[Sequence[Cell]], Cell]:
    def extreme(row: Sequence[Cell]) -> Cell:
        cells = _given(row)
        if set(map(type, cells)) <= {float, bool}:
            return of_numbers(cells, default=0.0)
        return _without_blanks(reduce(of_scenarios, cells))

    return extreme


def _sum(cells: Sequence[Cell]) -> Cell:
    return reduce(operator.add, cells, 0.0)  # sum() rounds in its own way from Python 3.12 on


# These take whole rows.
ACROSS_YEARS: dict[str, Callable[..., Cell]] = {
    "MIN": _extreme(min, np.fmin),
    "MAX": _extreme(max, np.fmax),
    "COUNT": lambda row: _sum([1.0 * (cell == cell) for cell in row]),
    "SUM": lambda row: _sum([cell if type(cell) is float else _without_blanks(cell) for cell in _given(row)]),
    "SUMPRODUCT": lambda first, second: _sum(list(map(operator.mul, first, second))),
}
