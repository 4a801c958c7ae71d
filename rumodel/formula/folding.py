"""Fewer rows for the same calculation: a yearly line is written into the formulas that use it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from functools import cache

from rumodel.formula.expression import Call, Cited, Expr, Line

# In nodes of a formula. A line keeps its row if it is longer, or if its further uses would repeat more.
_LONGEST, _MOST_REPEATED = 120, 45


class Folding:
    """`formulas` has the lines of one calculation. Those in `kept` have a row whatever uses them."""

    def __init__(self, formulas: Mapping[Line, Expr], kept: Collection[Line]) -> None:
        self._formulas, self._kept, self._uses = formulas, set(kept), Counter[Line]()
        for formula in formulas.values():
            self._count_uses(formula)
        self.formula = cache(self._formula)
        self.has_row = cache(self._has_row)

    def _count_uses(self, node: Expr) -> None:
        if isinstance(node, Line):
            self._uses[node] += 1
        elif isinstance(node, Call | Cited):
            for part in node.parts:
                self._count_uses(part)
        else:  # another year of a line, or all its years, can only be read from its row
            for part in node.walk():
                if isinstance(part, Line):
                    self._keep(part)

    def _keep(self, line: Line) -> None:
        self._kept.add(line)
        if isinstance(original := self._formulas.get(line), Line):
            self._keep(original)

    def _has_row(self, line: Line) -> bool:
        if line in self._kept or not line.yearly:
            return True
        size = sum(1 for _ in self.formula(line).walk())
        return size > _LONGEST or size * (self._uses[line] - 1) > _MOST_REPEATED

    def _formula(self, line: Line) -> Expr:
        """The line's formula over the lines that have rows."""
        return self._written_out(self._formulas[line])

    def _written_out(self, node: Expr) -> Expr:
        match node:
            case Line() if node in self._formulas and not self.has_row(node):
                return self.formula(node)
            case Call(function, arguments):
                return Call(function, tuple(map(self._written_out, arguments)))
            case Cited(branch):
                return self._written_out(branch)
        return node
