"""What the models' formulas share: common expressions, and sweeps of an input over a row of points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from rumodel.core.language import Text
from rumodel.formula import NONE, Evaluation, Expr, Line, Model, Source, Value, exp, if_, ln, sqrt
from rumodel.formula.expression import Call, Operand

# Rates closer than this are equal: 0.01 + 0.05 must not pass as below 0.06.
RATE_MARGIN = 1e-9


def only_if(condition: Expr, formula: Operand) -> Expr:
    """A figure that exists only under a condition. Whatever uses it needs the same condition."""
    return if_(condition, formula, NONE)


def option_exponent(drift: Expr, variance: Expr, rate: Expr) -> Expr:
    """Beta: the root above 1 of variance/2 * b(b - 1) + drift * b - rate = 0."""
    return 0.5 - drift / variance + sqrt((drift / variance - 0.5) ** 2 + 2 * rate / variance)


def power(base: Expr, exponent: Expr) -> Expr:
    """A power that may be vanishingly small: LibreOffice's ^ fails there, where EXP gives zero."""
    return exp(exponent * ln(base))


def discount_until(today: Expr, trigger: Expr, beta: Expr) -> Expr:
    """Today's value of one unit of money, paid when a geometric Brownian motion first rises to the trigger."""
    return power(today / trigger, beta)


VARIED = Source(Text("Varied", "Варьируется"), "added")


class Sweep:
    """Copies of the lines between the changed inputs and the results, so that a sweep is live in a workbook.

    The points take the place that years have in other models: a swept line has one value for each.
    `changes` gives each varied input's formula, in terms of the points and the model's own lines.
    """

    def __init__(
        self, name: str, title: Text, model: Model, changes: Mapping[Line, Expr], results: Sequence[Line]
    ) -> None:
        self.name, self.title, self.results = name, title, results
        self._copies: dict[Line, Line] = {}
        for line, formula in changes.items():
            self._copy(line, formula, VARIED)
        reached = set(model.reached_by(*changes))
        for line in model.behind(*results):
            if line in reached:
                self._copy_formula(line, reached)
        for line in results:
            if line not in self._copies:
                self._copy(line, line, line.source)
            self[line].yearly = True  # a result that the change does not reach still fills its row

    def __getitem__(self, line: Line) -> Line:
        return self._copies[line]

    @property
    def lines(self) -> list[Line]:
        return list(self._copies.values())

    def columns(self, values: Evaluation) -> dict[str, Value]:
        return {line.name: values[self[line]] for line in self.results}

    def _copy(self, line: Line, formula: Expr, source: Source) -> Line:
        self._copies[line] = Line(f"{self.name}.{line.name}", line.label, line.unit, source, formula)
        return self[line]

    def _copy_formula(self, line: Line, reached: set[Line]) -> Line:
        def swapped(part: Expr) -> Expr:
            if isinstance(part, Line):
                return self._copy_formula(part, reached) if part in reached else self._copies.get(part, part)
            return (
                Call(part.function, tuple(map(swapped, part.arguments))) if isinstance(part, Call) else part
            )

        if line in self._copies:
            return self[line]
        assert line.formula is not None
        return self._copy(line, swapped(line.formula), line.source)
