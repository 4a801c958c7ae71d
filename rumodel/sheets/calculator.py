"""One spreadsheet formula worked out from the values of the cells that it reads.

It knows the functions that rumodel writes, and raises UnknownFormulaError for anything else.
"""

from __future__ import annotations

import math
import operator
import random
import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from statistics import NormalDist, fmean
from typing import Any

from rumodel.core.units import date_of
from rumodel.sheets.references import PLACE


class ErrorValue(str):
    """Such as #DIV/0!"""


_Step = Callable[[Sequence[Any]], Any]  # from the referenced values; a range is a list
_TOKEN = re.compile(r'"(?:[^"]|"")*"|[\d.]+(?:e[-+]\d+)?|[A-Z]+\(|<=|>=|<>|.')
_FAILURES = (ArithmeticError, ValueError, TypeError, LookupError)
_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_LEVELS = dict.fromkeys(_COMPARISONS, 1) | {"&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}
_VALUE_ERROR, _NOT_AVAILABLE = ErrorValue("#VALUE!"), ErrorValue("#N/A")
_COUNTED = (float, int, bool, ErrorValue)
_LOOKING_AT_ERRORS = ("IFERROR", "ISERROR", "ISNA", "ISNUMBER", "ISTEXT")
# Programs approximate these. The usual series for the normal distribution is good to 7.5e-8.
_ACCURACY = {"NORMSDIST": 1e-7, "NORMSINV": 1e-8, "IRR": 1e-7}
_EXCELS_DAY_ZERO = 2.0  # it takes a blank date for January 1900, and LibreOffice for December 1899


class UnknownFormulaError(Exception):
    pass


class _CellError(Exception):
    """Carries an ErrorValue out of the formula that met it."""


def calculate(form: str, values: Sequence[Any], trial: int = 0) -> Any:
    """`form` has a PLACE for each of the values.

    Each `trial` above 0 gives the functions other small errors, of the size by which spreadsheet programs differ.
    """
    try:
        result = _compiled(form, trial)(values)
    except (*_FAILURES, RecursionError):
        raise UnknownFormulaError(form) from None
    return 0.0 if result is None else result


def _checked(value: Any) -> Any:
    if isinstance(value, ErrorValue):
        raise _CellError(value)
    return value


def _number(value: Any) -> float:
    if isinstance(value, str):
        raise TypeError(_checked(value))
    return float(value or 0)


def _text(value: Any) -> str:
    """A fraction's text depends on the program's language, so it cannot be known."""
    if value is None or isinstance(value, str):
        return _checked(value) or ""
    if value % 1:
        raise UnknownFormulaError(value)
    return str(int(value))


def _numbers(*arguments: Any) -> list[float]:
    """Text and blanks in cells are passed over."""
    flat = [value for argument in arguments for value in _cells(argument)]
    return [value if type(value) is float else _number(value) for value in flat if type(value) in _COUNTED]


def _compare(sign: str, left: Any, right: Any) -> bool:
    def rank(value: Any, other: Any) -> tuple[bool, Any]:
        if _checked(value) is None:
            value = "" if isinstance(other, str) else 0
        return (True, value.lower()) if isinstance(value, str) else (False, value)

    return bool(_COMPARISONS[sign](rank(left, right), rank(right, left)))


def _operate(sign: str, left: Any, right: Any) -> Any:
    if isinstance(left, list) or isinstance(right, list):
        size = len(left if isinstance(left, list) else right)
        sides = (side if isinstance(side, list) else [side] * size for side in (left, right))
        return list(map(partial(_operate, sign), *sides))
    if sign in _COMPARISONS:
        return _compare(sign, left, right)
    if sign == "&":
        return _text(left) + _text(right)
    return _ARITHMETIC[sign](_number(left), _number(right))


def _npv(rate: Any, *flows: Any) -> float:
    rate = _number(rate)
    return float(sum(flow / (1 + rate) ** year for year, flow in enumerate(_numbers(*flows), 1)))


def _irr(flows: list[Any], guess: float) -> float:
    for _ in range(20):
        guess -= _npv(guess, flows) * 1e-7 / (_npv(guess + 1e-7, flows) - _npv(guess, flows))
    return guess


def _sum_product(*ranges: Any) -> float:
    def factor(value: Any) -> float:
        return value if type(value) is float else sum(_numbers(value))

    return sum(math.prod(map(factor, row)) for row in zip(*map(_cells, ranges), strict=True))


def _is_number(value: Any) -> Any:
    return list(map(_is_number, value)) if isinstance(value, list) else type(value) in (int, float)


def _cells(argument: Any) -> list[Any]:
    return argument if isinstance(argument, list) else [argument]


def _meets(value: Any, criterion: Any) -> bool:
    """As COUNTIF reads a criterion: a value, or a comparison such as ">0"."""
    comparison = re.fullmatch(r"(<=|>=|<>|<|>|=)(-?[\d.]+)", criterion) if type(criterion) is str else None
    if comparison is None:
        return bool(value == criterion)
    if not _is_number(value):
        return comparison[1] == "<>"
    return bool(_COMPARISONS[comparison[1]](value, float(comparison[2])))


def _sum_if(cells: Any, criterion: Any, summed: Any = None) -> float:
    pairs = zip(_cells(cells), _cells(cells if summed is None else summed), strict=True)
    return sum(_numbers([amount for value, amount in pairs if _meets(value, criterion)]))


def _index(cells: Any, *positions: Any) -> Any:
    """Within one row or one column."""
    if sum(_number(position) != 1 for position in positions) > 1:
        raise UnknownFormulaError("INDEX")
    return _cells(cells)[math.prod(int(position) for position in positions) - 1]


def _match(wanted: Any, cells: Any, kind: float) -> Any:
    if kind:
        raise UnknownFormulaError("MATCH")
    return _cells(cells).index(wanted) + 1 if _checked(wanted) in _cells(cells) else _NOT_AVAILABLE


def _round(value: Any, digits: Any) -> float:
    """Halves go away from zero."""
    scale = math.pow(10, _number(digits))
    return math.copysign(math.floor(abs(_number(value)) * scale + 0.5), _number(value)) / scale


def _of_one(function: Callable[[float], float]) -> Callable[[Any], float]:
    return lambda value: function(_number(value))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": _of_one(abs),
    "AND": lambda *values: all(_numbers(*values)),
    "AVERAGE": lambda *values: fmean(_numbers(*values)),
    "CHAR": lambda code: chr(int(code)),
    "COUNT": lambda *values: sum(sum(_is_number(_cells(cells))) for cells in values),
    "COUNTIF": lambda cells, criterion: sum(_meets(value, criterion) for value in _cells(cells)),
    "DAY": _of_one(lambda day: date_of(day).day),
    "EXP": _of_one(math.exp),
    "IFERROR": lambda value, otherwise: otherwise if isinstance(value, ErrorValue) else value,
    "INDEX": _index,
    "INT": _of_one(math.floor),
    "IRR": _irr,
    "ISERROR": lambda value: isinstance(value, ErrorValue),
    "ISNA": lambda value: isinstance(value, ErrorValue) and value == _NOT_AVAILABLE,
    "ISNUMBER": _is_number,
    "ISTEXT": lambda value: type(value) is str,
    "LARGE": lambda cells, rank: sorted(_numbers(cells))[-int(rank)],
    "LEN": lambda text: len(_text(text)),
    "LN": _of_one(math.log),
    "MATCH": _match,
    "MAX": lambda *values: max(_numbers(*values), default=0.0),
    "MIN": lambda *values: min(_numbers(*values), default=0.0),
    "MONTH": _of_one(lambda day: date_of(day).month),
    "NA": lambda: _NOT_AVAILABLE,
    "NORMSDIST": _of_one(lambda value: math.erfc(-value / math.sqrt(2)) / 2),
    "NORMSINV": _of_one(NormalDist().inv_cdf),
    "NOT": _of_one(operator.not_),
    "NPV": _npv,
    "OR": lambda *values: any(_numbers(*values)),
    "RANK": lambda value, cells: 1 + sum(other > _number(value) for other in _numbers(cells)),
    "REPT": lambda text, times: _text(text) * min(int(_number(times)), 100),
    "ROUND": _round,
    "SIGN": _of_one(lambda value: (value > 0) - (value < 0)),
    "SMALL": lambda cells, rank: sorted(_numbers(cells))[int(rank) - 1],
    "SQRT": _of_one(math.sqrt),
    "SUM": lambda *values: sum(_numbers(*values)),
    "SUMIF": _sum_if,
    "SUMPRODUCT": _sum_product,
    "YEAR": _of_one(lambda day: date_of(day).year),
}


def _with_error(name: str, chance: random.Random) -> Callable[..., Any]:
    """The function as another spreadsheet program may compute it."""
    function, share = _FUNCTIONS[name], chance.uniform(-1, 1)
    if name in ("YEAR", "MONTH") and share > 0:
        return lambda day: function(day or _EXCELS_DAY_ZERO)
    if name in _ACCURACY:
        return lambda *values: function(*values) + share * _ACCURACY[name]
    return function


def _caught(step: _Step) -> _Step:
    """A step that gives an error as its value, for the functions that look at errors."""

    def run(values: Sequence[Any]) -> Any:
        try:
            return step(values)
        except _CellError as error:
            return error.args[0]
        except _FAILURES:
            return _VALUE_ERROR

    return run


def _choice(condition: _Step, then: _Step, otherwise: _Step) -> _Step:
    def step(values: Sequence[Any]) -> Any:
        chosen = condition(values)
        return then(values) if (_number(chosen) if isinstance(chosen, str) else chosen) else otherwise(values)

    return step


def _call(name: str, steps: list[_Step], chance: random.Random | None) -> _Step:
    if name in _LOOKING_AT_ERRORS:
        steps = list(map(_caught, steps))
    if name == "IF":
        steps = [*steps, lambda values: False]
        return _choice(*steps[:3])
    if name == "CHOOSE":
        return lambda values: steps[int(steps[0](values))](values)
    if name not in _FUNCTIONS:
        raise UnknownFormulaError(name)
    function = _with_error(name, chance) if chance else _FUNCTIONS[name]
    return lambda values: function(*[step(values) for step in steps])


def _binary(sign: str, left: _Step, right: _Step) -> _Step:
    shortcut = _ARITHMETIC.get(sign) or _COMPARISONS.get(sign)

    def step(values: Sequence[Any]) -> Any:
        first, second = left(values), right(values)
        if shortcut and type(first) is float and type(second) is float:
            return shortcut(first, second)
        return _operate(sign, first, second)

    return step


@lru_cache(maxsize=4096)
def _compiled(form: str, trial: int) -> _Step:
    tokens, places = ["", *reversed(_TOKEN.findall(form))], iter(range(len(form)))
    chance = random.Random(trial) if trial else None

    def expression(least: int = 1) -> _Step:
        step = operand()
        while _LEVELS.get(tokens[-1], 0) >= least:
            sign = tokens.pop()
            step = _binary(sign, step, expression(_LEVELS[sign] + 1))
        return step

    def arguments() -> list[_Step]:
        steps = [] if tokens[-1] == ")" else [expression()]
        while tokens[-1] == ",":
            tokens.pop()
            steps.append(expression())
        if tokens.pop() != ")":
            raise UnknownFormulaError(form)
        return steps

    def operand() -> _Step:
        token = tokens.pop()
        if token == PLACE:
            return operator.itemgetter(next(places))
        if token == "-":
            return _binary("-", lambda values: 0.0, operand())
        if re.fullmatch(r'".*"|\d[\d.e+-]*', token, re.DOTALL):
            constant = token[1:-1].replace('""', '"') if token.startswith('"') else float(token)
            return lambda values: constant
        if not token.endswith("("):
            raise UnknownFormulaError(form)
        steps = arguments()
        return steps[0] if token == "(" else _call(token[:-1], steps, chance)

    step = expression()
    if tokens != [""]:
        raise UnknownFormulaError(form)
    return _caught(step)
