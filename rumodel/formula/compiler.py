"""A formula as a Python function that fills its line's row, year by year. `print(source_of(formula))` shows one.

A branch is computed only if some scenario takes it, and another line's row is asked for only when a branch needs it.
The source holds nothing but numbers and names of its own, so formulas of the same shape share their code.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial, reduce
from math import inf, nan
from typing import Any, Protocol

from rumodel.formula.expression import Across, Call, Cited, Expr, Irr, Line, Number, Shift
from rumodel.formula.functions import ACROSS_YEARS, WITHIN_A_YEAR, Cell, choose
from rumodel.formula.irr import find_irr


class Row(Protocol):
    """A line's cells and then a zero, which stands for the year before the first and the one after the last."""

    def __getitem__(self, position: Any, /) -> Any: ...


class Rows(Protocol):
    def __getitem__(self, line: Line, /) -> Row: ...


Fill = Callable[[Iterable[int]], None]  # computes those of the cells at these positions that are None
Program = Callable[[Rows, list[Cell]], Fill]

_OPERATORS = {"+": "+", "-": "-", "*": "*", "<": "<", "<=": "<=", ">": ">", ">=": ">=", "=": "=="}
_TRUE_OR_FALSE = {"<", "<=", ">", ">=", "=", "AND", "OR", "ISNUMBER"}
_TEMPLATE = """\
def program({arguments}rows, cells):
    {rows} = None
    def fill(positions):
        nonlocal {row_names}
        for t in positions:
            if cells[t] is None:
{body}
    return fill
"""


def program_of(formula: Expr) -> Program:
    writer = _Writer()
    return partial(_compiled(writer.source(formula)), *writer.arguments)


def source_of(formula: Expr) -> str:
    return _Writer().source(formula)


@cache
def _compiled(source: str) -> Callable[..., Fill]:
    names: dict[str, Any] = {"choose": choose, "nan": nan, "inf": inf}
    exec(source, names)
    program: Callable[..., Fill] = names["program"]
    return program


class _Writer:
    """Each method adds the statements that its node needs, and returns an expression for the node's value."""

    def __init__(self) -> None:
        self.arguments: dict[object, str] = {}  # the lines and functions that the source names
        self._statements: list[str] = []
        self._depth, self._count = 4, 0
        self._rows: dict[Line, str] = {}
        self._fetched: set[Line] = set()  # in this branch, or one that holds it

    def source(self, formula: Expr) -> str:
        self._add(f"cells[t] = {self._value(formula)}")
        rows = list(self._rows.values()) or ["unused"]
        return _TEMPLATE.format(
            arguments="".join(f"{name}, " for name in self.arguments.values()),
            rows=" = ".join(rows),
            row_names=", ".join(rows),
            body="\n".join(self._statements),
        )

    def _value(self, node: Expr) -> str:
        match node:
            case Line():
                return self._row(node) + ("[t]" if node.yearly else "[0]")
            case Call("IF", (condition, then, otherwise)):
                return self._choice(condition, then, otherwise)
            case Call(function, arguments):
                return self._call(function, arguments)
            case Number(value):
                return f"({float(value)!r})"
            case Shift(line, years):
                return f"{self._row(line)}[t{years:+}]"
            case Cited(branch):
                return self._value(branch)
            case Across(function, lines):
                return self._of_rows(ACROSS_YEARS[function], lines)
            case Irr(flows, near, purchase):
                return self._of_rows(find_irr, (flows, near, *purchase))
        raise TypeError(f"not a formula: {node!r}")

    def _call(self, function: str, arguments: tuple[Expr, ...]) -> str:
        if function in ("AND", "OR"):
            return "(" + (" & " if function == "AND" else " | ").join(map(self._truth, arguments)) + ")"
        values = [self._value(argument) for argument in arguments]
        if function in _OPERATORS:
            return f"({values[0]} {_OPERATORS[function]} {values[1]})"
        if function == "negate":
            return f"(-{values[0]})"
        if function == "AVERAGE":
            return f"(({' + '.join(values)}) / {len(values)})"
        if function == "ISNUMBER":
            name = self._named(values[0])
            return f"({name} == {name})"
        name = self._argument(WITHIN_A_YEAR[function])
        return f"{name}({values[0]})" if len(values) == 1 else reduce(f"{name}({{}}, {{}})".format, values)

    def _of_rows(self, function: Callable[..., Cell], lines: Iterable[Line]) -> str:
        values = [self._row(line) + ("[:-1]" if line.yearly else "[0]") for line in lines]
        return f"{self._argument(function)}({', '.join(values)})"

    def _truth(self, node: Expr) -> str:
        """True, False, or an array of them."""
        value = self._value(node)
        return value if isinstance(node, Call) and node.function in _TRUE_OR_FALSE else f"({value} != 0.0)"

    def _choice(self, condition: Expr, then: Expr, otherwise: Expr) -> str:
        chosen, result = self._named(self._truth(condition)), self._new_name()
        self._branch(f"{chosen} is not False", lambda: self._add(f"{result} = {self._value(then)}"))

        def other_branch() -> None:
            other = self._named(self._value(otherwise))
            self._add(f"{result} = {other} if {chosen} is False else choose({chosen}, {result}, {other})")

        self._branch(f"{chosen} is not True", other_branch)
        return result

    def _branch(self, condition: str, write: Callable[[], None]) -> None:
        self._add(f"if {condition}:")
        fetched = set(self._fetched)
        self._depth += 1
        write()
        self._depth -= 1
        self._fetched = fetched

    def _row(self, line: Line) -> str:
        name = self._rows.setdefault(line, f"row{len(self._rows)}")
        if line not in self._fetched:
            self._fetched.add(line)
            self._add(f"if {name} is None: {name} = rows[{self._argument(line)}]")
        return name

    def _argument(self, given: object) -> str:
        return self.arguments.setdefault(given, f"given{len(self.arguments)}")

    def _named(self, value: str) -> str:
        if value.isidentifier():
            return value
        name = self._new_name()
        self._add(f"{name} = {value}")
        return name

    def _new_name(self) -> str:
        self._count += 1
        return f"value{self._count}"

    def _add(self, statement: str) -> None:
        self._statements.append("    " * self._depth + statement)
