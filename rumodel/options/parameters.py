"""Inputs that carry their own default and limits, and the conditions that tie several together."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from rumodel.core.errors import InputError, naming
from rumodel.core.fields import Choice, Parser, Range, normal_key
from rumodel.core.language import Text, join
from rumodel.core.units import Unit
from rumodel.formula import Input, Line, Source
from rumodel.options.units import CODE

DISCOUNT_RATES = Range(0, 1, above_low=True, rate=True)
DRIFTS = Range(-0.5, 0.5, rate=True)
VOLATILITIES = Range(0, 2, rate=True)
CORRELATIONS = Range(-1, 1)
EXPONENTS = Range(0, 1, above_low=True, below_high=True)
SIZES = Range(0.001, 1e6)

ASSUMED = Source(Text("Our assumption", "Наше допущение"), "input")
LATTICE = Source(Text("Lattice: a value, not live", "Решётка: значение, не формула"), "added")
ILLUSTRATIVE = Source(Text("Illustrative", "Условное значение"), "input")

_NOTHING = ("none", "нет")


class Parameter(Input):
    """A number in a settings file. An `optional` one may be "none"."""

    def __init__(
        self,
        name: str,
        label: Text,
        unit: Unit,
        source: Source,
        default: float | str | None,
        limits: Range,
        *,
        optional: bool = False,
        note: str = "",
    ) -> None:
        super().__init__(name, label, unit, source, key=name)
        self.default, self.limits, self.note = default, limits, note
        self.parser: Parser = OrNone(limits) if optional else limits

    def as_number(self, setting: Any) -> float:
        return math.nan if setting is None else float(setting)

    def points(self, given: Iterable[Any], most: int) -> list[float]:
        """The checked values for a sweep."""
        listed = list(islice(given, most + 1))
        with naming(self.name):
            if not 1 <= len(listed) <= most:
                raise InputError(
                    Text("a sweep takes 1 to {:,} points", "для перебора нужно от 1 до {:,} значений").format(
                        most
                    )
                )
            return [self.limits.parse(point) for point in listed]


class Selector(Parameter):
    """A word in a settings file, which formulas see as its position among `words`, from 1."""

    def __init__(self, name: str, label: Text, source: Source, words: dict[str, Text]) -> None:
        legend = join(", ", (f"{code} = " + word for code, word in enumerate(words.values(), 1)))
        limits = Range(1, len(words), whole=True)
        super().__init__(name, label, CODE, source, next(iter(words)), limits, note=legend)
        self.words = words
        self.parser = Choice(*words)

    def as_number(self, setting: Any) -> float:
        return list(self.words).index(setting) + 1


@dataclass(frozen=True)
class OrNone(Parser):
    limits: Range

    def parse(self, given: Any) -> float | None:
        if normal_key(given) in _NOTHING:
            return None
        try:
            return self.limits.parse(given)
        except InputError as error:
            raise InputError(
                error.message + Text(' ("none" is also accepted)', ' (можно также указать "none")')
            ) from None


@dataclass(frozen=True)
class Condition:
    """A flag that must be on for a model to hold. `problem` is filled in with the values of `shown`."""

    flag: Line
    keys: str
    problem: Text
    shown: tuple[Line, ...] = ()
