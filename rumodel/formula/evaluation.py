"""Computing lines, for one scenario or many at once.

A cell is a line in a year. It holds one number, or an array with one number per scenario, so whatever the scenarios
share is computed only once. A line's row is computed when it is first asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rumodel.core.arrays import Floats
from rumodel.formula.compiler import Program, Row, program_of
from rumodel.formula.expression import Expr, Line
from rumodel.formula.functions import Cell, plain
from rumodel.formula.tape import Tape

Value = float | Floats
Overrides = Mapping[tuple[str, int | None], Value]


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
        overrides: Overrides | None = None,
        formula_overrides: Mapping[Line, Line] | None = None,
    ) -> None:
        self.inputs = inputs
        self.formula_overrides = formula_overrides or {}
        self.years = years
        self._overrides = overrides or {}
        self._rows = _Rows(inputs, years, self._overrides, self.formula_overrides)

    def __reduce__(self) -> tuple[Any, ...]:
        return Evaluation, (self.inputs, self.years, self._overrides, self.formula_overrides)

    def changed(self, inputs: Mapping[str, ArrayLike]) -> Evaluation:
        """A new evaluation with some inputs replaced. It starts with the rows that they do not reach."""
        if unknown := inputs.keys() - self.inputs.keys():
            raise KeyError(f"not inputs: {', '.join(sorted(unknown))}")
        return self._handing_on(self.extended(inputs), inputs)

    def extended(self, inputs: Mapping[str, ArrayLike]) -> Evaluation:
        """A new evaluation with more inputs."""
        return Evaluation({**self.inputs, **inputs}, self.years, self._overrides, self.formula_overrides)

    def overridden(self, cells: Overrides) -> Evaluation:
        """A new evaluation with some cells typed over. It starts with the rows that they do not reach."""
        new = Evaluation(self.inputs, self.years, {**self._overrides, **cells}, self.formula_overrides)
        return self._handing_on(new, {name for name, _ in cells})

    def _handing_on(self, new: Evaluation, changed: Collection[str]) -> Evaluation:
        users: dict[Line, list[Line]] = {}
        for line in self._rows:
            for used in self.formula_overrides.get(line, line).uses:
                users.setdefault(used, []).append(line)
        kept = dict(self._rows)
        waiting = [line for line in kept if line.name in changed or isinstance(kept[line], _UnfinishedRow)]
        while waiting:
            if kept.pop(line := waiting.pop(), None) is not None:
                waiting += users.get(line, ())
        new._rows.update(kept)
        return new

    def recorded(
        self, sample: Mapping[Any, Any], results: Sequence[Line]
    ) -> Callable[[Mapping[Any, Any]], list[Any]]:
        """A quick function from scenarios of some inputs, shaped and blank like `sample`, to single `results`."""

        def rows(inputs: Mapping[Any, Any], line: Line) -> Any:
            return inputs[line] if line.yearly else [inputs[line]]

        tape, tracing = Tape(), self.extended({})._rows
        for line in sample:
            cells = ((tape.input(), row[0]) for row in rows(sample, line))
            tracing[line] = [*(np.nan if np.isnan(first) else traced for traced, first in cells), 0.0]
        with np.errstate(all="ignore"):
            tape.finish([tracing[line][0] for line in results])
        return lambda inputs: tape.replay([row for line in sample for row in rows(inputs, line)])

    def defined(self, line: Line) -> Line:
        """The line whose formula and source hold here."""
        return self.formula_overrides.get(line, line)

    def __getitem__(self, line: Line) -> Floats:
        """All values of a line: years (if it has them) on the first axis, scenarios (if they differ) last."""
        row = self._row(line)
        if not line.yearly:
            return np.asarray(row[0], dtype=float)
        cells = row[:-1]
        return np.array(np.broadcast_arrays(*cells) if np.ndarray in map(type, cells) else cells, dtype=float)

    def number(self, expression: Expr, year: int | None = None) -> float:
        """A line, or any part of a formula, in one year of a single scenario."""
        position = 0 if year is None else self.years.index(year)
        if isinstance(expression, Line):
            return float(self._row(expression)[position if expression.yearly else 0])
        cells: list[Cell] = [None] * (position + 1)
        with np.errstate(all="ignore"):
            program_of(expression)(self._rows, cells)([position])
        return float(cells[position])

    def is_everywhere(self, line: Line, number: float) -> bool:
        """Whether every year holds just this number, or for NaN a blank, and no scenario has its own."""
        cells = self._row(line)[:-1]
        return all(
            type(cell) is float and (cell == number or (cell != cell and number != number)) for cell in cells
        )

    def _row(self, line: Line) -> Row:
        if line in self._rows:
            return self._rows[line]
        with np.errstate(all="ignore"):
            return self._rows[line]


class _Rows(dict[Line, Row]):
    """The rows computed so far. One that is missing is computed."""

    def __init__(
        self,
        inputs: Mapping[str, ArrayLike],
        years: Sequence[int],
        overrides: Overrides,
        formulas: Mapping[Line, Line],
    ) -> None:
        self._inputs, self._years, self._formulas = inputs, years, formulas
        self._typed: dict[str, dict[int | None, Value]] = {}
        for (name, year), value in overrides.items():
            self._typed.setdefault(name, {})[year] = value

    def __missing__(self, line: Line) -> Row:
        count = len(self._years) if line.yearly else 1
        cells = [None] * count if line.formula is not None else self._given(line, count)
        if typed := self._typed.get(line.name):
            for position, year in enumerate(self._years if line.yearly else [None]):
                if year in typed:
                    cells[position] = plain(np.asarray(typed[year], dtype=float))
        cells.append(0.0)
        if line.formula is not None:
            defined = self._formulas.get(line, line)
            fill = (defined.program or _compile(defined))(self, cells)
            self[line] = unfinished = _UnfinishedRow(cells, fill)
            fill(range(count))
            del (
                unfinished.fill
            )  # it holds all the rows, in a circle that would wait for the garbage collector
        self[line] = cells
        return cells

    def _given(self, line: Line, count: int) -> list[Cell]:
        given = self._inputs[line.name]
        if type(given) is float:
            return [given] * count
        array = np.asarray(given, dtype=float)
        if not line.yearly or not array.ndim:
            return [plain(array)] * count
        if len(array) != count:
            raise ValueError(f"{line.name} has {len(array)} values for {count} years")
        cells: list[Cell] = array.tolist() if array.ndim == 1 else list(array)
        return cells


class _UnfinishedRow:
    """A row as the lines that it rests on see it, where they rest on its other years: each cell comes on demand."""

    __slots__ = ("cells", "fill")

    def __init__(self, cells: list[Cell], fill: Callable[[Sequence[int]], None]) -> None:
        self.cells, self.fill = cells, fill

    def __getitem__(self, position: Any) -> Any:
        cell = self.cells[position]
        if cell is None:
            self.fill((position,))
            return self.cells[position]
        return [self[each] for each in range(len(cell))] if type(cell) is list else cell


def _compile(line: Line) -> Program:
    assert line.formula is not None
    line.program = program_of(line.formula)
    return line.program
