"""One spreadsheet formula worked out from the values of the cells that it reads.

It knows the functions that rumodel writes, and raises UnknownFormulaError for anything else.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from statistics import NormalDist, fmean
from typing import Any

from rumodel.core.units import date_of
from rumodel.sheets.references import PLACE
from rumodel.tables.xlsx import ErrorValue

_Step = Callable[[Sequence[Any]], Any]  # from the referenced values; a range is a list
_TOKEN = re.compile(r'"(?:[^"]|"")*"|[\d.]+(?:e[-+]\d+)?|[A-Z]+\(|<=|>=|<>|.')
_FAILURES = (ArithmeticError, ValueError, TypeError, LookupError)
_LEVELS = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "+": 2, "-": 2, "*": 3, "/": 3, "^": 4}
_SIGNS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)
_COMPARISONS = dict(zip(_LEVELS, _SIGNS, strict=False))
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}


class UnknownFormulaError(Exception):
    pass


def calculate(form: str, values: Sequence[Any]) -> Any:
    """`form` has a PLACE for each of the values."""
    try:
        result = _compiled(form)(values)
    except _FAILURES:
        return ErrorValue("#VALUE!")
    except RecursionError:
        raise UnknownFormulaError(form) from None
    return 0.0 if result is None else result


def _number(value: Any) -> float:
    if isinstance(value, str):
        raise TypeError(value)
    return float(value or 0)


def _numbers(*arguments: Any) -> list[float]:
    """Text and blanks in cells are passed over."""
    flat = [
        value for argument in arguments for value in (argument if isinstance(argument, list) else [argument])
    ]
    return [_number(value) for value in flat if isinstance(value, int | float | ErrorValue)]


def _compare(sign: str, left: Any, right: Any) -> bool:
    def rank(value: Any, other: Any) -> tuple[bool, Any]:
        if isinstance(value, ErrorValue):
            raise TypeError(value)
        value = ("" if isinstance(other, str) else 0) if value is None else value
        return (True, value.lower()) if isinstance(value, str) else (False, value)

    return bool(_COMPARISONS[sign](rank(left, right), rank(right, left)))


def _operate(sign: str, left: Any, right: Any) -> Any:
    if isinstance(left, list) or isinstance(right, list):
        size = len(left if isinstance(left, list) else right)
        sides = (side if isinstance(side, list) else [side] * size for side in (left, right))
        return list(map(partial(_operate, sign), *sides))
    return (
        _compare(sign, left, right)
        if sign in _COMPARISONS
        else _ARITHMETIC[sign](_number(left), _number(right))
    )


def _npv(rate: Any, *flows: Any) -> float:
    return float(sum(flow / (1 + rate) ** year for year, flow in enumerate(_numbers(*flows), 1)))


def _irr(flows: list[Any], guess: float) -> float:
    for _ in range(20):
        guess -= _npv(guess, flows) * 1e-7 / (_npv(guess + 1e-7, flows) - _npv(guess, flows))
    return guess


def _sum_product(*ranges: Any) -> float:
    rows = zip(*(cells if isinstance(cells, list) else [cells] for cells in ranges), strict=True)
    return sum(math.prod(sum(_numbers(value)) for value in row) for row in rows)


def _is_number(value: Any) -> Any:
    return list(map(_is_number, value)) if isinstance(value, list) else type(value) in (int, float)


def _of_one(function: Callable[[float], float]) -> Callable[[Any], float]:
    return lambda value: function(_number(value))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": _of_one(abs),
    "AND": lambda *values: all(_numbers(*values)),
    "AVERAGE": lambda *values: fmean(_numbers(*values)),
    "COUNT": lambda cells: sum(_is_number(cells)),
    "COUNTIF": lambda cells, wanted: cells.count(wanted),
    "EXP": _of_one(math.exp),
    "INDEX": lambda cells, position: cells[int(position) - 1],
    "INT": _of_one(math.floor),
    "IRR": _irr,
    "ISNUMBER": _is_number,
    "LN": _of_one(math.log),
    "MATCH": lambda wanted, cells, exactly: cells.index(wanted) + 1,
    "MAX": lambda *values: max(_numbers(*values), default=0.0),
    "MIN": lambda *values: min(_numbers(*values), default=0.0),
    "MONTH": _of_one(lambda day: date_of(day).month),
    "NORMSDIST": _of_one(lambda value: math.erfc(-value / math.sqrt(2)) / 2),
    "NORMSINV": _of_one(NormalDist().inv_cdf),
    "NPV": _npv,
    "OR": lambda *values: any(_numbers(*values)),
    "SIGN": _of_one(lambda value: (value > 0) - (value < 0)),
    "SQRT": _of_one(math.sqrt),
    "SUM": lambda *values: sum(_numbers(*values)),
    "SUMPRODUCT": _sum_product,
    "YEAR": _of_one(lambda day: date_of(day).year),
}


def _call(name: str, steps: list[_Step]) -> _Step:
    def unless_it_fails(values: Sequence[Any]) -> Any:
        try:
            result = steps[0](values)
        except _FAILURES:
            return steps[1](values)
        return steps[1](values) if isinstance(result, ErrorValue) else result

    if name == "IF":
        return lambda values: steps[1 if _number(steps[0](values)) else 2](values)
    if name == "CHOOSE":
        return lambda values: steps[int(steps[0](values))](values)
    if name == "IFERROR":
        return unless_it_fails
    if name not in _FUNCTIONS:
        raise UnknownFormulaError(name)
    return lambda values: _FUNCTIONS[name](*[step(values) for step in steps])


def _binary(sign: str, left: _Step, right: _Step) -> _Step:
    return lambda values: _operate(sign, left(values), right(values))


@lru_cache(maxsize=4096)
def _compiled(form: str) -> _Step:
    tokens, places = ["", *reversed(_TOKEN.findall(form))], iter(range(len(form)))

    def expression(least: int = 1) -> _Step:
        step = operand()
        while _LEVELS.get(tokens[-1], 0) >= least:
            sign = tokens.pop()
            step = _binary(sign, step, expression(_LEVELS[sign] + 1))
        return step

    def operand() -> _Step:
        token = tokens.pop()
        if token == PLACE:
            return operator.itemgetter(next(places))
        if token == "-":
            return _binary("-", lambda values: 0, operand())
        if token.endswith("(") and not token.startswith('"'):
            steps = [expression()]
            while (mark := tokens.pop()) == ",":
                steps.append(expression())
            if mark == ")":
                return steps[0] if token == "(" else _call(token[:-1], steps)
        elif re.fullmatch(r'".*"|\d[\d.e+-]*', token, re.DOTALL):
            constant = token[1:-1].replace('""', '"') if token.startswith('"') else float(token)
            return lambda values: constant
        raise UnknownFormulaError(form)

    step = expression()
    if tokens != [""]:
        raise UnknownFormulaError(form)
    return step
