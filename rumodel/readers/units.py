"""Units as headings and cells spell them, in English and Russian.

`parse_measure` reads a text that is nothing but a unit; `measure_in` finds the unit within a longer text.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.readers.words import entry, folded


class Measure(NamedTuple):
    """A unit. Each size is 0 where the unit has no such part: "thousand rub/MW" is (1000, 1, 1000, 0)."""

    multiple: float = 1  # a thousand, a million
    money: float = 0  # in rubles
    power: float = 0  # in kW
    energy: float = 0  # in kWh
    # month, year, percent, bp, fraction, vat, net, foreign (another currency), label (such as "ratio")
    marks: frozenset[str] = frozenset()

    @property
    def kinds(self) -> frozenset[str]:
        """Of money, power and energy: rub/kW has the first two."""
        return frozenset(kind for kind in _KINDS if getattr(self, kind))

    @property
    def dimension(self) -> frozenset[str]:
        """What is measured: its kinds, a "rate", "foreign" money, or nothing that is known."""
        if "foreign" in self.marks:
            return frozenset({"foreign"})
        return self.kinds or frozenset({"rate"} if self.marks & {"percent", "bp", "fraction"} else ())

    @property
    def size(self) -> float:
        """In rubles, kW, kWh and fractions. Money is taken to be per the power or the energy named with it."""
        if not self.kinds and self.marks & {"percent", "bp"}:
            return 1e-4 if "bp" in self.marks else 0.01
        physical = (self.power or 1) * (self.energy or 1)
        return self.multiple * (self.money / physical if self.money else physical)


class _Term(NamedTuple):
    words: str
    part: str  # a field of Measure, a mark, or nothing for a linking word
    size: float = 1
    bare: bool = False


_LONGEST_UNIT = 12  # words
_KINDS = ("money", "power", "energy")
_RUBLES = "(?:rub|rur|руб)"
_HOURS = re.compile(r"(?:(?<=вт)|(?<=w))(?:\W{0,3}|[xх])(?:(ч(?:ас(?:ы|а|ов)?)?)|h(?:rs?|ours?)?)(?![^\W\d])")
# Where words are run together, as in "krub", "1000kWh" or "EnergyMWh".
_SEAM = re.compile(rf"(?<=\w)(?=[kmg]wh|[кмг]вт)|(?<=[kmg]wh)(?=\w)|(?<=\b[kmт])(?={_RUBLES}\b)")
# "K Wh", as a tool splits kWh at its capital.
_PREFIX_APART = re.compile(r"(?<![\w/])([kmgкмг]) (?=(wh?|втч?)\b)")
_RATED_POWER = re.compile(r"\d(?<!\b1) ?([kmg]wp?|[кмг]вт)\b(?!\W{0,3}[hч])")
_IN_RUSSIAN = {"rub": "руб.", "thousand": "тыс.", "million": "млн", "percent": "%", "fraction": "доли"}
_IN_RUSSIAN |= {"k": "к", "M": "М", "G": "Г", "Wh": "Вт·ч", "W": "Вт"}


def unit_name(unit: str) -> Text:
    """A unit as an option spells it, for a sentence."""
    return Text(unit, re.sub(r"[kMG](?=W)|Wh?|[a-z]+", lambda word: _IN_RUSSIAN.get(word[0], word[0]), unit))


def words(text: str) -> tuple[str, ...]:
    """The words and signs of a text, with "кВт·ч" or "kW h" as one word."""
    joined = _HOURS.sub(lambda found: "ч" if found[1] else "h", folded(text))
    joined = _PREFIX_APART.sub(r"\1", joined)
    return tuple(re.findall(r"[^\W_]+|[%₽$€]", joined))


@lru_cache(maxsize=4096)
def parse_measure(text: str) -> Measure | None:
    """None unless every word belongs to a unit, and no two of them contradict each other."""
    sizes: dict[str, float] = {}
    for term in _terms(text):
        if term is None or sizes.setdefault(term.part, term.size) != term.size:
            return None
    return _measure(sizes)


@lru_cache(maxsize=4096)
def measure_in(text: str) -> Measure:
    """What a heading or a title says of its unit; of two sizes of one kind, the larger.

    The "90 MW" of a plant's name is no unit.
    """
    spelt = _RATED_POWER.sub(" 0 ", folded(text))
    terms = [
        None if term is None or term.bare else term for term in _terms(spelt) if term is None or term.part
    ]
    sizes: dict[str, float] = {}
    for before, term, after in zip([None, *terms], terms, [*terms[1:], None], strict=False):
        is_beside_unit = (after and after.part in _KINDS) or (before and before.part in _KINDS)
        if term and (term.part != "multiple" or is_beside_unit):
            sizes[term.part] = max(term.size, sizes.get(term.part, 0))
    return _measure(sizes)


@lru_cache(maxsize=4096)
def splits(text: str) -> tuple[tuple[str, str], ...]:
    """Each way to read a text as a name and then a unit, from no unit to the longest."""
    parts = words(text)
    cuts = range(len(parts), max(len(parts) - _LONGEST_UNIT, 0) - 1, -1)
    halves = ((" ".join(parts[:cut]), " ".join(parts[cut:])) for cut in cuts)
    return tuple((name, unit) for name, unit in halves if parse_measure(unit) is not None)


def _terms(text: str) -> Iterator[_Term | None]:
    """The meaning of each word or phrase in turn; None for one that is no part of a unit."""
    terms, next_term = _vocabulary()
    for found in next_term.finditer(_SEAM.sub(" ", " ".join(words(text)))):
        yield terms[int(found.lastgroup[1:])] if found.lastgroup else None


@cache
def _vocabulary() -> tuple[list[_Term], re.Pattern[str]]:
    terms = [_Term(**term) for term in entry("units.terms")]
    spelling = "|".join(f"(?P<t{index}>{term.words})(?: |$)" for index, term in enumerate(terms))
    return terms, re.compile(rf"{spelling}|\S+ ?")


def _measure(sizes: dict[str, float]) -> Measure:
    money, power, energy = (sizes.get(kind, 0) for kind in _KINDS)
    marks = frozenset(sizes) - {"", "multiple", *_KINDS}
    return Measure(sizes.get("multiple", 1), money, power, energy, marks)
