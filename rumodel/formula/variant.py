"""The model again with some lines changed: a point of the spider, a scenario, a branch of a tree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rumodel.core.arrays import Floats
from rumodel.core.language import Text
from rumodel.formula.evaluation import Evaluation
from rumodel.formula.expression import Expr, Line, Source

CHANGED = Source(Text("rumodel", "rumodel"), "added")


class BatchMember(Evaluation):
    """One scenario of a batch. It reads like the evaluation of that scenario alone."""

    def __init__(self, batch: Evaluation, arrays: dict[Line, Floats], position: int) -> None:
        """`arrays` remembers the batch's lines, for all its members."""
        super().__init__({}, batch.years, formula_overrides=batch.formula_overrides)
        self._batch, self._arrays, self._position = batch, arrays, position

    def __reduce__(self) -> tuple[Any, ...]:
        return BatchMember, (self._batch, {}, self._position)

    def __getitem__(self, line: Line) -> Floats:
        values = self._arrays.get(line)
        if values is None:
            values = self._arrays[line] = self._batch[line]
        return values[..., self._position] if values.ndim > line.yearly else values

    def number(self, expression: Expr, year: int | None = None) -> float:
        assert isinstance(expression, Line)
        values = self[expression]
        return float(values[self.years.index(year)] if expression.yearly else values)


def members(batch: Evaluation, count: int) -> list[BatchMember]:
    arrays: dict[Line, Floats] = {}
    return [BatchMember(batch, arrays, position) for position in range(count)]


def stacked(inputs: Sequence[Mapping[str, ArrayLike]]) -> dict[str, ArrayLike]:
    """The inputs of several scenarios as one batch. What they all share stays single, so that it is computed once."""

    def together(values: list[ArrayLike]) -> ArrayLike:
        table = np.array(values, dtype=float)
        is_shared = np.array_equal(table, np.broadcast_to(table[0], table.shape), equal_nan=True)
        return table[0] if is_shared else np.ascontiguousarray(table.T)

    return {name: together([one[name] for one in inputs]) for name in inputs[0]}


@dataclass(frozen=True, eq=False)
class Variant:
    """`changes` gives a new formula for some lines. It is read in `base`, where those lines are as they were."""

    label: str
    base: Evaluation
    changes: Mapping[Line, Expr]
    computed: Evaluation | None = None  # its values, where a batch has them already

    @cached_property
    def replacements(self) -> dict[Line, Line]:
        replacements = {}
        for line, formula in self.changes.items():
            replacements[line] = Line(line.name, line.label, line.unit, CHANGED, formula, during=line.during)
            replacements[line].yearly = line.yearly  # one number may stand for every year
        return replacements

    @cached_property
    def values(self) -> Evaluation:
        if self.computed is not None:
            return self.computed
        overrides = {
            (line.name, year): self.base.number(replacement, year)
            for line, replacement in self.replacements.items()
            for year in (self.base.years if line.yearly else [None])
        }
        return self.base.overridden(overrides)
