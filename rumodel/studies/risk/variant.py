"""The model with a few lines replaced: one scenario, or one branch of the decision tree."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from rumodel.core.language import Text
from rumodel.formula import Evaluation, Expr, Line
from rumodel.model.sources import ADDED


@dataclass(frozen=True, eq=False)
class Variant:
    """`changes` gives a new formula for some lines. It is read in `base`, where those lines are as they were."""

    label: Text
    base: Evaluation
    changes: Mapping[Line, Expr]

    @cached_property
    def replacements(self) -> dict[Line, Line]:
        replacements = {}
        for line, formula in self.changes.items():
            replacements[line] = Line(line.name, line.label, line.unit, ADDED, formula, during=line.during)
            replacements[line].yearly = line.yearly  # one number may stand for every year
        return replacements

    @cached_property
    def values(self) -> Evaluation:
        overrides = {
            (line.name, year): self.base.number(replacement, year)
            for line, replacement in self.replacements.items()
            for year in (self.base.years if line.yearly else [None])
        }
        return Evaluation(self.base.inputs, self.base.years, overrides)
