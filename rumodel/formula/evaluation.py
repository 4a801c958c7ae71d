"""Computing lines with NumPy, for one scenario or many at once.

Like a spreadsheet, it works cell by cell: a cell is a line in a year. A cell holds one number, or an array
with one number per scenario, so whatever the scenarios share is computed only once.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import reduce
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rumodel.core.arrays import Floats
from rumodel.formula.expression import Across, Call, Cited, Expr, Irr, Line, Number, Shift
from rumodel.formula.irr import find_irr
from rumodel.formula.tape import Tape, Traced

Value = float | Floats
_Step = Callable[["Evaluation", int], Any]  # a compiled formula: the value in the year at this position

_ZERO = np.float64(0)
_MANY = (np.ndarray, Traced)  # what holds a number for each scenario


class Evaluation:
    """The values of lines for given inputs, computed on demand and remembered.

    `inputs` maps an input's name to its value. A single value is a number, or an array of scenarios. A
    yearly value is a number for all years, or has the years on its first axis and any scenarios on its
    second. NaN is a blank. `overrides` replace computed cells, by line name and year (None for a single
    value), as typing over a formula does. `formula_overrides` give some lines the formula of another.
    """

    def __init__(
        self,
        inputs: Mapping[str, ArrayLike],
        years: Sequence[int] = (),
        overrides: Mapping[tuple[str, int | None], Value] | None = None,
        formula_overrides: Mapping[Line, Line] | None = None,
    ) -> None:
        self.inputs = inputs
        self.formula_overrides = formula_overrides or {}
        self.years = years
        self._overrides = overrides or {}
        self._cells: dict[Line, list[Any]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_cells": {}}

    def changed(self, inputs: Mapping[str, ArrayLike]) -> Evaluation:
        """A new evaluation with some inputs replaced. It starts with the cells that they do not reach."""
        if unknown := inputs.keys() - self.inputs.keys():
            raise KeyError(f"not inputs: {', '.join(sorted(unknown))}")
        changed, reached = self.extended(inputs), self._reached_by(inputs)
        changed._cells = {line: list(row) for line, row in self._cells.items() if line not in reached}
        return changed

    def _reached_by(self, names: Collection[str]) -> set[Line]:
        """Of the lines computed so far, those that are or rest on the named inputs."""
        users: dict[Line, list[Line]] = {}
        for line in self._cells:
            for used in self.defined(line).uses:
                users.setdefault(used, []).append(line)
        waiting = [line for line in self._cells if line.name in names]
        reached = set(waiting)
        while waiting:
            new = set(users.get(waiting.pop(), ())) - reached
            reached |= new
            waiting += new
        return reached

    def extended(self, inputs: Mapping[str, ArrayLike]) -> Evaluation:
        """A new evaluation with more inputs."""
        return Evaluation({**self.inputs, **inputs}, self.years, self._overrides, self.formula_overrides)

    def overridden(self, cells: Mapping[tuple[str, int | None], Value]) -> Evaluation:
        return Evaluation(self.inputs, self.years, {**self._overrides, **cells}, self.formula_overrides)

    def recorded(
        self, sample: Mapping[Any, Any], results: Sequence[Line]
    ) -> Callable[[Mapping[Any, Any]], list[Any]]:
        """A quick function from scenarios of some inputs, shaped and blank like `sample`, to single `results`."""

        def rows(inputs: Mapping[Any, Any], line: Line) -> Any:
            return inputs[line] if line.yearly else [inputs[line]]

        tape, tracing = Tape(), self.extended({})
        for line in sample:
            cells = ((tape.input(), row[0]) for row in rows(sample, line))
            tracing._cells[line] = [first if np.isnan(first) else traced for traced, first in cells]
        with np.errstate(all="ignore"):
            tape.finish([tracing._cell(line, 0) for line in results])
        return lambda inputs: tape.replay([row for line in sample for row in rows(inputs, line)])

    def defined(self, line: Line) -> Line:
        """The line whose formula and source hold here."""
        return self.formula_overrides.get(line, line)

    def __getitem__(self, line: Line) -> Floats:
        """All values of a line: years (if it has them) on the first axis, scenarios (if they differ) last."""
        with np.errstate(all="ignore"):
            values = self._across(line) if line.yearly else self._cell(line, 0)
        return _stacked(values) if line.yearly else np.asarray(values, dtype=float)

    def number(self, expression: Expr, year: int | None = None) -> float:
        """A line, or any part of a formula, in one year of a single scenario."""
        with np.errstate(all="ignore"):
            return float(_compile(expression)(self, 0 if year is None else self.years.index(year)))

    def _across(self, line: Line) -> list[Any]:
        return [self._cell(line, position) for position in range(len(self.years))]

    def _cell(self, line: Line, position: int) -> Any:
        row = self._cells.get(line)
        if row is None:
            row = self._cells[line] = self._new_row(line)
        value = row[position]
        if value is None:
            defined = self.formula_overrides.get(line, line)
            value = row[position] = (defined.compiled or _compiled(defined))(self, position)
        return value

    def _new_row(self, line: Line) -> list[Any]:
        years = self.years if line.yearly else [None]
        row: list[Any] = [None] * len(years)
        if line.formula is None:
            given = np.asarray(self.inputs[line.name], dtype=float)
            row = list(given) if line.yearly and given.ndim else [given[()]] * len(years)
            if len(row) != len(years):
                raise ValueError(f"{line.name} has {len(row)} values for {len(years)} years")
        if self._overrides:
            for position, year in enumerate(years):
                if (line.name, year) in self._overrides:
                    row[position] = np.asarray(self._overrides[line.name, year], dtype=float)[()]
        return row


def _stacked(values: list[Any]) -> Floats:
    if any(type(value) is np.ndarray for value in values):
        return np.array(np.broadcast_arrays(*values), dtype=float)
    return np.array(values, dtype=float)


# The three shortcuts below spare a pass over the scenarios for every switch and multiplier at rest.
def _add(left: Any, right: Any) -> Any:
    if type(right) not in _MANY and right == 0:
        return left
    return right if type(left) not in _MANY and left == 0 else left + right


def _subtract(left: Any, right: Any) -> Any:
    return left if type(right) not in _MANY and right == 0 else left - right


def _multiply(left: Any, right: Any) -> Any:
    if type(right) not in _MANY and right == 1:
        return left
    return right if type(left) not in _MANY and left == 1 else left * right


def _normal_cdf(value: Any) -> Any:
    from scipy.special import ndtr

    return ndtr(value)


def _months(day: Any) -> Any:
    """From January of the year 0 to a spreadsheet's day number. A blank counts as day 0, as it does there."""
    days = np.datetime64("1899-12-30") + np.nan_to_num(day).astype("timedelta64[D]")
    return days.astype("datetime64[M]").astype(float) + 12 * 1970


def _without_blanks(value: Any) -> Any:
    if type(value) in _MANY:
        return np.where(value != value, _ZERO, value)
    return value if value == value else _ZERO


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": _add,
    "-": _subtract,
    "*": _multiply,
    "/": operator.truediv,
    "^": operator.pow,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "negate": operator.neg,
    "AND": lambda *values: reduce(np.logical_and, values),
    "OR": lambda *values: reduce(np.logical_or, values),
    "MIN": lambda *values: reduce(np.minimum, values),
    "MAX": lambda *values: reduce(np.maximum, values),
    "AVERAGE": lambda *values: reduce(_add, values) / len(values),
    "ISNUMBER": lambda value: (type(value) is Traced and value.is_number) or value == value,
    "ABS": np.abs,
    "SQRT": np.sqrt,
    "EXP": np.exp,
    "LN": np.log,
    "NORMSDIST": _normal_cdf,
    "NORMSINV": lambda share: np.vectorize(NormalDist().inv_cdf, otypes=[float])(share)[()],
    "INT": np.floor,
    "YEAR": lambda day: _months(day) // 12,
    "MONTH": lambda day: _months(day) % 12 + 1,
}


def _compiled(line: Line) -> _Step:
    assert line.formula is not None
    step = line.compiled = _compile(line.formula)
    return step


def _compile(expression: Expr) -> _Step:
    match expression:
        case Number(value):
            constant = np.float64(value)
            return lambda cells, position: constant
        case Line() if expression.yearly:
            return lambda cells, position: cells._cell(expression, position)
        case Line():
            return lambda cells, position: cells._cell(expression, 0)
        case Shift(line, years):
            return lambda cells, position: (
                cells._cell(line, position + years) if 0 <= position + years < len(cells.years) else _ZERO
            )
        case Cited(branch):
            return _compile(branch)
        case Across():
            return lambda cells, position: _summarise(cells, expression)
        case Irr(flows, near, purchase):
            return lambda cells, position: find_irr(
                cells[flows], cells[near], *(cells[line] for line in purchase)
            )[()]
        case Call("IF", arguments):
            return _choice(*map(_compile, arguments))
        case Call(name, (first, second)):
            function, left, right = _FUNCTIONS[name], _compile(first), _compile(second)
            return lambda cells, position: function(left(cells, position), right(cells, position))
        case Call(name, arguments):
            function, steps = _FUNCTIONS[name], [_compile(argument) for argument in arguments]
            return lambda cells, position: function(*[step(cells, position) for step in steps])
    raise TypeError(f"not a formula: {expression!r}")


def _choice(condition: _Step, then: _Step, otherwise: _Step) -> _Step:
    def step(cells: Evaluation, position: int) -> Any:
        chosen = condition(cells, position)
        if type(chosen) in _MANY:
            return np.where(chosen, then(cells, position), otherwise(cells, position))
        return then(cells, position) if chosen else otherwise(cells, position)

    return step


def _summarise(cells: Evaluation, node: Across) -> Any:
    rows = [cells._across(line) for line in node.lines]
    if node.function in ("MIN", "MAX"):
        return _without_blanks(reduce(np.fmin if node.function == "MIN" else np.fmax, rows[0]))
    if node.function == "COUNT":
        return reduce(_add, (1.0 * _FUNCTIONS["ISNUMBER"](value) for value in rows[0]))
    if node.function == "SUM":
        return reduce(_add, map(_without_blanks, rows[0]))
    return reduce(_add, (reduce(_multiply, year) for year in zip(*rows, strict=True)))
