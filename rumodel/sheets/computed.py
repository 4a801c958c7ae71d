"""A formula over other cells, written once: its cached value is worked out from the formula itself."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from rumodel.sheets.calculator import calculate
from rumodel.sheets.references import PLACE
from rumodel.sheets.sheet import Content, Live, Sheet

_FIELD = re.compile(r"\{(\w+)\}")


class Span(NamedTuple):
    """A range of cells, and what they show."""

    formula: str
    value: Sequence[Content]

    @classmethod
    def of(cls, sheet: Sheet, reference: str, values: Iterable[Content]) -> Span:
        return cls(reference, [sheet.content(value) for value in values])


def computed(sheet: Sheet, template: str, **operands: Live | Span | str) -> Live:
    """The template, such as "MAX({first},{second})", with a cell, a range or a text in each field.

    Operands go in as they are written, so one that is itself a sum needs brackets in the template.
    """
    form, names = _parsed(template)
    written, values = dict[str, str](), dict[str, object]()
    for name, operand in operands.items():
        if isinstance(operand, str):
            written[name], values[name] = sheet.literal(operand), sheet.content(operand)
        else:
            written[name] = operand.formula
            values[name] = operand.value if isinstance(operand, Span) else sheet.content(operand.value)
    result = calculate(form, [values[name] for name in names])
    return Live(template.format_map(written), result if isinstance(result, str | int | float) else math.nan)


@cache
def _parsed(template: str) -> tuple[str, list[str]]:
    return _FIELD.sub(PLACE, template), _FIELD.findall(template)
