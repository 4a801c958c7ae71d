"""What formulas are made of: lines, operators, and functions that mean the same in NumPy and in a spreadsheet."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Literal, SupportsIndex

from rumodel.core.declaration import Declaration
from rumodel.core.language import Text
from rumodel.core.units import Unit

Status = Literal["published", "inferred", "fitted", "standard", "added", "input", "secondary", "assumed"]


@dataclass(frozen=True)
class Source:
    """Where a line comes from. `clause` stays None until someone has seen the act's text."""

    reference: Text
    status: Status
    act: Text | None = None
    clause: Text | None = None
    readings: tuple[int, ...] = ()


_USE_EQUALS = "== and != give True or False, not a formula: write line.equals(1)"


class Expr:
    """A formula. Python's operators build larger ones; `equals` stands for ==."""

    @property
    def parts(self) -> tuple[Expr, ...]:
        return ()

    def walk(self) -> Iterator[Expr]:
        """Every node of this formula, stopping at other lines."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def __add__(self, other: Operand) -> Expr:
        return call("+", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return call("+", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return call("-", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return call("-", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return call("*", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return call("*", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return call("/", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return call("/", other, self)

    def __pow__(self, other: Operand) -> Expr:
        return call("^", self, other)

    def __neg__(self) -> Expr:
        return call("negate", self)

    def __lt__(self, other: Operand) -> Expr:
        return call("<", self, other)

    def __le__(self, other: Operand) -> Expr:
        return call("<=", self, other)

    def __gt__(self, other: Operand) -> Expr:
        return call(">", self, other)

    def __ge__(self, other: Operand) -> Expr:
        return call(">=", self, other)

    def equals(self, other: Operand) -> Expr:
        return call("=", self, other)

    def __eq__(self, other: object) -> bool:
        """Lines are keys of dicts, so == cannot build a formula. With a number it can only be a slip."""
        if isinstance(other, int | float):
            raise TypeError(_USE_EQUALS)
        return self is other

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value: use if_, all_of or any_of")


Operand = Expr | float


@dataclass(frozen=True, eq=False)
class Number(Expr):
    """A literal. NaN is a value that does not exist."""

    value: float


@dataclass(frozen=True, eq=False)
class Call(Expr):
    """An operator or function, applied within one year."""

    function: str
    arguments: tuple[Expr, ...]

    @property
    def parts(self) -> tuple[Expr, ...]:
        return self.arguments


@dataclass(frozen=True, eq=False)
class Cited(Expr):
    """A branch with a source of its own, or one that passes on another line's. It computes as `value` does."""

    value: Expr
    origin: Source | Line
    when: Text | None = None  # in which case the branch is taken, for the register

    @property
    def parts(self) -> tuple[Expr, ...]:
        return (self.value,)


@dataclass(frozen=True, eq=False)
class Shift(Expr):
    """A line in the year before (-1) or after (+1); zero outside the timeline."""

    line: Line
    years: Literal[-1, 1]

    @property
    def parts(self) -> tuple[Expr, ...]:
        return (self.line,)


@dataclass(frozen=True, eq=False)
class Across(Expr):
    """One number from all years of some lines. All but SUMPRODUCT pass over values that do not exist."""

    function: Literal["SUM", "SUMPRODUCT", "COUNT", "MIN", "MAX"]
    lines: tuple[Line, ...]

    @property
    def parts(self) -> tuple[Expr, ...]:
        return self.lines


@dataclass(frozen=True, eq=False)
class Irr(Expr):
    """The rate at which `flows` discount to zero; of several, the nearest to `near` on the side its NPV points to."""

    flows: Line
    near: Line
    # For flows that are bought: the years from the purchase to each flow, and the price, which counts as 0 if blank.
    purchase: tuple[Line, Line] | tuple[()] = ()

    @property
    def parts(self) -> tuple[Expr, ...]:
        return self.flows, self.near, *self.purchase


class Line(Expr):
    """A line item: name, labels, unit, source and formula.

    A formula that refers to its own line, or to a later one, is given as a lambda. With `during`, the
    line is zero in years where that flag is off. A `subtotal` stands out on its sheet.
    """

    def __init__(
        self,
        name: str,
        label: Text,
        unit: Unit,
        source: Source,
        formula: Expr | Callable[[], Expr] | None,
        *,
        during: Line | None = None,
        subtotal: bool = False,
    ) -> None:
        self.name, self.label, self.unit, self.source, self.during = name, label, unit, source, during
        self.is_subtotal = subtotal
        self.lookup: Callable[[str], Line] | None = None  # finds it by name in another process
        self.program: Callable[..., Any] | None = None  # kept here by the first evaluation
        self._formula = formula

    @cached_property
    def definition(self) -> Expr | None:
        """The formula as written, without its timing flag. None for an input."""
        return self._formula() if callable(self._formula) else self._formula

    @cached_property
    def formula(self) -> Expr | None:
        if self.definition is None or self.during is None:
            return self.definition
        return call("IF", self.during, self.definition, 0)

    @cached_property
    def uses(self) -> tuple[Line, ...]:
        """The lines that the formula names, in order of first use."""
        nodes = () if self.formula is None else self.formula.walk()
        return tuple(dict.fromkeys(node for node in nodes if isinstance(node, Line)))

    @cached_property
    def yearly(self) -> bool:
        """Whether the line has a value for each year, rather than one value."""
        assert self.formula is not None
        return _varies_by_year(self.formula)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A model's line is pickled by name, as a function is, since it must come back as the very same line."""
        return (self.lookup, (self.name,)) if self.lookup else super().__reduce_ex__(protocol)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"program": None}  # it does not pickle, and is soon made again

    def __repr__(self) -> str:
        return f"<{self.name}>"


class Input(Line):
    """A line whose value is given.

    `key` is its place in a settings file, such as "finance.discount_rate". `handle` names its cell in a
    workbook, and is the key's last part unless that would be unclear.
    """

    def __init__(
        self,
        name: str,
        label: Text,
        unit: Unit,
        source: Source,
        *,
        key: str = "",
        handle: str = "",
        yearly: bool = False,
        declaration: Declaration | None = None,
    ) -> None:
        super().__init__(name, label, unit, source, None)
        self.key = key
        self.section, _, self.short_key = key.partition(".")
        self.handle = handle or key.rpartition(".")[2] or name
        self.yearly = yearly
        self.declaration = declaration

    @classmethod
    def declared(cls, declaration: Declaration, source: Source) -> Input:
        """The line of a settings file's key. For a schedule, it is the value of the years that have no own."""
        assert declaration.unit is not None, f"{declaration.key} has no unit, and so no line"
        return cls(
            declaration.name or declaration.handle,
            declaration.label,
            declaration.unit,
            source,
            key=declaration.key,
            handle=declaration.handle,
            yearly=declaration.shape == "yearly",
            declaration=declaration,
        )

    @property
    def may_be_blank(self) -> bool:
        """Whether the formulas are ready to find its cell empty."""
        return self.yearly or (self.declaration is not None and self.declaration.if_blank is not None)


def _varies_by_year(expression: Expr) -> bool:
    if isinstance(expression, Call | Cited):
        return any(_varies_by_year(part) for part in expression.parts)
    return isinstance(expression, Shift) or (isinstance(expression, Line) and expression.yearly)


def call(function: str, *arguments: Operand) -> Expr:
    if any(isinstance(argument, bool) for argument in arguments):
        raise TypeError(_USE_EQUALS)
    return Call(function, tuple(each if isinstance(each, Expr) else Number(each) for each in arguments))


# NaN in Python, "n/a" in a workbook. A spreadsheet cannot compute with it, so guard with `is_given`.
NONE = Number(math.nan)


def if_(condition: Expr, then: Operand, otherwise: Operand) -> Expr:
    return call("IF", condition, then, otherwise)


def cited(value: Operand, source: Source, when: Text) -> Expr:
    """A branch whose source is not its line's."""
    return Cited(value if isinstance(value, Expr) else Number(value), source, when)


def adjusted(value: Expr, origin: Line) -> Expr:
    """`origin` after its multiplier or shock, so its source is that of `origin`."""
    return Cited(value, origin)


def all_of(*conditions: Expr) -> Expr:
    return call("AND", *conditions)


def any_of(*conditions: Expr) -> Expr:
    return call("OR", *conditions)


def is_given(line: Expr) -> Expr:
    """False for a blank input or a value that does not exist."""
    return call("ISNUMBER", line)


def given_or(line: Line, otherwise: Operand) -> Expr:
    return if_(is_given(line), line, otherwise)


def added(terms: Iterable[Expr]) -> Expr:
    """The terms joined by +."""
    return reduce(operator.add, terms)


def minimum(*values: Operand) -> Expr:
    return call("MIN", *values)


def maximum(*values: Operand) -> Expr:
    return call("MAX", *values)


def average(*values: Operand) -> Expr:
    return call("AVERAGE", *values)


def absolute(value: Expr) -> Expr:
    return call("ABS", value)


def sqrt(value: Operand) -> Expr:
    return call("SQRT", value)


def exp(value: Expr) -> Expr:
    return call("EXP", value)


def ln(value: Expr) -> Expr:
    return call("LN", value)


def normal_cdf(value: Expr) -> Expr:
    return call("NORMSDIST", value)


def normal_quantile(share: Expr) -> Expr:
    return call("NORMSINV", share)


def whole_part(value: Expr) -> Expr:
    return call("INT", value)


def year_of(day: Expr) -> Expr:
    return call("YEAR", day)


def month_of(day: Expr) -> Expr:
    return call("MONTH", day)


def previous(line: Line) -> Expr:
    return Shift(line, -1)


def following(line: Line) -> Expr:
    return Shift(line, 1)


def total(line: Line) -> Expr:
    return Across("SUM", (line,))


def count(line: Line) -> Expr:
    """The number of years in which the line is given."""
    return Across("COUNT", (line,))


def sum_product(first: Line, second: Line) -> Expr:
    return Across("SUMPRODUCT", (first, second))


def lowest(line: Line) -> Expr:
    return Across("MIN", (line,))


def highest(line: Line) -> Expr:
    return Across("MAX", (line,))


def irr(flows: Line, *, near: Line, purchase: tuple[Line, Line] | tuple[()] = ()) -> Expr:
    return Irr(flows, near, purchase)
