"""Writing formulas out: for a spreadsheet cell, in symbols, or with numbers in place of names."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from rumodel.formula.expression import Across, Call, Cited, Expr, Irr, Line, Number, Shift

_PRECEDENCE = {"=": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "+": 2, "-": 2, "*": 3, "/": 3, "^": 4}
_ATOM = 5
_SIGNS = {"*": " × ", "-": " − ", "<=": " ≤ ", ">=": " ≥ ", "^": "^"}
_WORDS = {
    "ISNUMBER": "given",
    "NORMSDIST": "normal_cdf",
    "NORMSINV": "normal_quantile",
    "YEAR": "year_of",
    "MONTH": "month_of",
    "AVERAGE": "mean",
    "AND": "all",
    "OR": "any",
}


@dataclass(frozen=True)
class Notation:
    """How a formula is spelt. `cell` writes a line, shifted by some years; `row` writes all its years."""

    cell: Callable[[Line, int], str]
    row: Callable[[Line], str]
    none: str = "none"
    irr: Callable[[Irr], str] | None = None
    for_spreadsheet: bool = False
    separator: str = ", "

    def write(self, expression: Expr) -> str:
        return self._written(expression)[0]

    def _written(self, expression: Expr) -> tuple[str, int]:
        match expression:
            case Number(value):
                return _atom(self.none if math.isnan(value) else f"{value:.15g}")
            case Line():
                return _atom(self.cell(expression, 0))
            case Shift(line, years):
                return _atom(self.cell(line, years))
            case Cited(branch):
                return self._written(branch)
            case Across(function, lines):
                return self._call(function, [self.row(line) for line in lines])
            case Irr() if self.irr:
                return self.irr(expression), _ATOM
            case Irr(flows, _, purchase):
                lines = (flows, *purchase)
                return self._call(
                    "IRR", [self.row(each) if each.yearly else self.cell(each, 0) for each in lines]
                )
            case Call("negate", (value,)):
                # Always bracketed inside a larger formula: in Excel, -2^2 is 4.
                return "-" + self._at_least(value, _ATOM), 0
            case Call(sign, (left, right)) if sign in _PRECEDENCE:
                level = _PRECEDENCE[sign]
                between = sign if self.for_spreadsheet else _SIGNS.get(sign, f" {sign} ")
                first = self._at_least(left, _ATOM if sign == "^" else level)
                return first + between + self._at_least(right, level + 1), level
            case Call(function, arguments):
                return self._call(function, [self.write(argument) for argument in arguments])
        raise TypeError(f"not a formula: {expression!r}")

    def _at_least(self, expression: Expr, level: int) -> str:
        text, own_level = self._written(expression)
        return text if own_level >= level else f"({text})"

    def _call(self, function: str, arguments: list[str]) -> tuple[str, int]:
        name = function if self.for_spreadsheet else _WORDS.get(function, function.lower())
        return f"{name}({self.separator.join(arguments)})", _ATOM


def _atom(text: str) -> tuple[str, int]:
    return text, 0 if text.startswith("-") else _ATOM


def _symbol(line: Line, shift: int) -> str:
    return line.name + ({-1: "[t−1]", 0: "[t]", 1: "[t+1]"}[shift] if line.yearly else "")


SYMBOLS = Notation(cell=_symbol, row=lambda line: line.name)
