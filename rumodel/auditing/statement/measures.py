"""Units as statements write them, and the factor from one to another."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from rumodel.auditing.line_names import words
from rumodel.core.units import Unit

# Each pattern gives a dimension (or none) and a size. The longer spellings come first.
_PARTS: tuple[tuple[str, str, float], ...] = (
    (r"(без|не включая)( учета)? ндс|(excl\w*|ex|without|net of|before) vat|net", "", 1),
    (r"(с|включая|в т ч|в том числе)( учетом)? ндс|(incl?|including|with|gross of) vat", "vat", 1),
    (r"thousands?|ths|тыс\w*|000s?|k(?= ?(rub|rur))", "", 1e3),
    (r"millions?|mln|mn|млн|миллион\w*|m(?= ?(rub|rur))", "", 1e6),
    (r"billions?|bn|млрд|миллиард\w*", "", 1e9),
    (r"ro?ubles?|rub|rur|руб\w*|р|₽", "money", 1),
    (r"kw ?h|квт ?ч(ас)?", "energy", 1),
    (r"mw ?h|мвт ?ч(ас)?", "energy", 1e3),
    (r"gw ?h|гвт ?ч(ас)?", "energy", 1e6),
    (r"kw|квт", "power", 1),
    (r"mw|мвт", "power", 1e3),
    (r"month(ly)?|mo|mth|мес\w*", "month", 1),
    (r"years?|yr|annum|года?|лет", "year", 1),
    (r"%|percent|pct|проц\w*", "percent", 1),
    (r"fraction|share|доля|доли|о е", "fraction", 1),
    (
        r"months|days|дней|date|дата|factor|ratio|index|number|1 yes|1 да"
        r"|коэф\w*|отношение|число|ед|x|per|an?|in|of|в|за|на",
        "",
        1,
    ),
)
_PART = re.compile("|".join(f"(?P<p{at}>{part[0]})(?: |$|(?<=[km])(?=ru))" for at, part in enumerate(_PARTS)))


class Measure(NamedTuple):
    kinds: frozenset[str]  # money, power and energy: rub/kW has the first two
    size: float  # in rubles, kW and kWh
    marks: frozenset[str]  # month, year, percent, fraction


@lru_cache(maxsize=4096)
def parse_measure(text: str) -> Measure | None:
    """None unless every word belongs to a unit."""
    spelt, at = words(text), 0
    found: list[str] = []
    size = 1.0
    while at < len(spelt):
        if not (match := _PART.match(spelt, at)):
            return None
        _, kind, factor = _PARTS[int(str(match.lastgroup)[1:])]
        size *= 1 / factor if "money" in found and kind in ("power", "energy") else factor
        found.append(kind)
        at = match.end()
    kinds = frozenset(found) & {"money", "power", "energy"}
    return Measure(kinds, size, frozenset(found) - kinds - {""})


@lru_cache(maxsize=4096)
def splits(text: str) -> list[tuple[str, str]]:
    """Each way to read the text as a name followed by a unit, the longest name first."""
    parts = words(text).split()[:40]
    pairs = ((" ".join(parts[:at]), " ".join(parts[at:])) for at in range(len(parts), -1, -1))
    return [(name, unit) for name, unit in pairs if parse_measure(unit)]


def conversion(typed: Measure, unit: Unit) -> float | None:
    """What turns a figure in the typed unit into the line's own; None if they measure different things."""
    own = parse_measure(unit.label)
    assert own is not None, unit
    if "percent" in typed.marks:
        return None if own.kinds or "year" in own.marks else 0.01
    if typed.kinds != own.kinds and (typed.kinds or typed.marks - own.marks - {"year", "fraction", "vat"}):
        return None
    if not typed.kinds:
        return typed.size
    scale = typed.size / own.size
    if "month" in typed.marks and "month" not in own.marks:
        return scale * 12 if "year" in own.marks or unit.flow else None
    return scale / 12 if "year" in typed.marks - {"month"} and "month" in own.marks - typed.marks else scale
