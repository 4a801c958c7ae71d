"""The functions that formulas may use. Each means the same in NumPy and in a spreadsheet."""

import math

from rumodel.formula.expression import Across, Expr, Irr, Line, Number, Operand, Shift, call

# NaN in Python, "n/a" in a workbook. A spreadsheet cannot compute with it, so guard with `is_given`.
NONE = Number(math.nan)


def if_(condition: Expr, then: Operand, otherwise: Operand) -> Expr:
    return call("IF", condition, then, otherwise)


def all_of(*conditions: Expr) -> Expr:
    return call("AND", *conditions)


def any_of(*conditions: Expr) -> Expr:
    return call("OR", *conditions)


def is_given(line: Expr) -> Expr:
    """False for a blank input or a value that does not exist."""
    return call("ISNUMBER", line)


def given_or(line: Line, otherwise: Operand) -> Expr:
    return if_(is_given(line), line, otherwise)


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


def sum_product(first: Line, second: Line) -> Expr:
    return Across("SUMPRODUCT", (first, second))


def lowest(line: Line) -> Expr:
    return Across("MIN", (line,))


def highest(line: Line) -> Expr:
    return Across("MAX", (line,))


def irr(flows: Line, *, near: Line) -> Expr:
    return Irr(flows, near)
