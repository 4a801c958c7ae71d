"""Units as headings and cells spell them, in English and Russian.

`parse_measure` reads a text that is nothing but a unit; `measure_in` finds the unit within a longer text.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from rumodel.tables.grid import folded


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
    def size(self) -> float:
        """In rubles, kW and kWh. Money is taken to be per the power or the energy that is named with it."""
        physical = (self.power or 1) * (self.energy or 1)
        return self.multiple * (self.money / physical if self.money else physical)


class _Term(NamedTuple):
    spellings: str
    part: str  # a field of Measure, a mark, or nothing for a linking word
    size: float = 1


_KINDS = ("money", "power", "energy")
_KWH = "(?:kwh|квтч)"
_RUBLES = "(?:rub|rur|руб)"
# A longer spelling comes before one that it starts with.
_TERMS = (
    _Term(r"(без|не включая)( учета)? ндс|(excl\w*|ex|without|net of|before) vat|net", "net"),
    _Term(r"(с|включая|в т ч|в том числе)( учетом)? ндс|(incl?|including|with|gross of) vat", "vat"),
    # In "rub/thousand kWh" the thousand belongs to the energy.
    _Term(rf"(thousands?|ths?|тыс\w*|1000) {_KWH}|mwh|мвтч", "energy", 1e3),
    _Term(rf"(millions?|mln|mn|млн|миллион\w*) {_KWH}|gwh|гвтч", "energy", 1e6),
    _Term(_KWH, "energy"),
    _Term(r"wh|втч", "energy", 1e-3),
    _Term(r"gwp?|гвт", "power", 1e6),
    _Term(r"mwp?|мвт", "power", 1e3),
    _Term(r"kwp?|квт", "power"),
    _Term(r"(w|вт|watts?|ватт)(?! (o|m2|м2|m²|м²|кв м)\b)", "power", 1e-3),
    _Term(rf"thousands?|ths?|тыс\w*|[kт](?= {_RUBLES})", "multiple", 1e3),
    _Term(rf"millions?|mln|mn|млн|миллион\w*|m(?= {_RUBLES})", "multiple", 1e6),
    _Term(r"billions?|bn|млрд|миллиард\w*", "multiple", 1e9),
    _Term(r"ro?ubles?|rub|rur|руб\w*|₽", "money"),
    _Term(r"коп(еек|ейк\w*)?|kop(ec?ks?)?", "money", 0.01),
    _Term(r"\$|€|usd|eur|cny|долл\w*|евро", "foreign"),
    _Term(r"months?|monthly|mo|mth|мес\w*", "month"),
    _Term(r"years?|yrs?|annum|года?|лет", "year"),
    _Term(r"bps?|basis points?|б п", "bp"),
    _Term(r"%|per ?cent\w*|pct|процент(?!н)\w*", "percent"),
    _Term(r"fraction\w*|decimal\w*|дол[яиь]", "fraction"),
    _Term(r"per|an?|in|of|в|за|на", ""),
)
# Within a longer text these usually mean something else.
_TERMS_OF_A_BARE_UNIT = (
    _Term(r"k|000s?", "multiple", 1e3),
    _Term(r"m", "multiple", 1e6),
    _Term(r"р", "money"),
    _Term(r"г", "year"),
    _Term(r"проц\w*", "percent"),
    _Term(r"share|о е", "fraction"),
    _Term(r"days|дней|date|дата|factor|ratio|index|number|1 yes|1 да|коэф\w*|отношение|число|ед|x", "label"),
)
_ALL_TERMS = _TERMS + _TERMS_OF_A_BARE_UNIT
_SPELLING = "|".join(f"(?P<t{index}>{term.spellings})(?: |$)" for index, term in enumerate(_ALL_TERMS))
_NEXT_TERM = re.compile(rf"{_SPELLING}|\S+ ?")
_HOURS = re.compile(r"(?:(?<=вт)|(?<=w))(?:\W{0,3}|[xх])(?:(ч(?:ас(?:ы|а|ов)?)?)|h(?:rs?|ours?)?)(?![^\W\d])")
# Where words are run together, as in "krub", "1000kWh" or "EnergyMWh".
_SEAM = re.compile(rf"(?<=\w)(?=[kmg]wh|[кмг]вт)|(?<=[kmg]wh)(?=\w)|(?<=\b[kmт])(?={_RUBLES}\b)")
_PREFIX_APART = re.compile(
    r"(?<![\w/])([kmgкмг]) (?=(wh?|втч?)\b)"
)  # "K Wh", as a tool splits kWh at its capital
_RATED_POWER = re.compile(r"\d(?<!\b1) ?([kmg]wp?|[кмг]вт)\b(?!\W{0,3}[hч])")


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
def measure_in(text: str, *, rated_power: bool = False) -> Measure:
    """What a heading or a title says of its unit; of two sizes of one kind, the larger.

    The "90 MW" of a plant's name is no unit, unless `rated_power` lets it count.
    """
    spelt = text if rated_power else _RATED_POWER.sub(" 0 ", folded(text))
    terms = [term if term in _TERMS else None for term in _terms(spelt) if term is None or term.part]
    sizes: dict[str, float] = {}
    for before, term, after in zip([None, *terms], terms, [*terms[1:], None], strict=False):
        is_beside_unit = (after and after.part in _KINDS) or (before and before.part in _KINDS)
        if term and (term.part != "multiple" or is_beside_unit):
            sizes[term.part] = max(term.size, sizes.get(term.part, 0))
    return _measure(sizes)


def _terms(text: str) -> Iterator[_Term | None]:
    """The meaning of each word or phrase in turn; None for one that is no part of a unit."""
    for found in _NEXT_TERM.finditer(_SEAM.sub(" ", " ".join(words(text)))):
        yield _ALL_TERMS[int(found.lastgroup[1:])] if found.lastgroup else None


def _measure(sizes: dict[str, float]) -> Measure:
    money, power, energy = (sizes.get(kind, 0) for kind in _KINDS)
    marks = frozenset(sizes) - {"", "multiple", *_KINDS}
    return Measure(sizes.get("multiple", 1), money, power, energy, marks)
