"""A name's unit in a statement, and the factor from that unit to a line's own."""

from __future__ import annotations

import re
from functools import lru_cache

from rumodel.auditing.line_names import words
from rumodel.core.units import Unit
from rumodel.tables.measures import Measure, parse_measure

_HARMLESS_MARKS = {"year", "fraction", "vat", "net", "label"}


@lru_cache(maxsize=4096)
def splits(text: str) -> list[tuple[str, str]]:
    """Each way to read the text as a name followed by a unit, the longest name first."""
    parts = words(text).split()[:40]
    pairs = ((" ".join(parts[:at]), " ".join(parts[at:])) for at in range(len(parts), -1, -1))
    return [(name, unit) for name, unit in pairs if parse_measure(unit) and not _cuts_a_date(name, unit)]


def _cuts_a_date(name: str, unit: str) -> bool:
    """The "г." of "2024 г., руб./кВт" does not make a price yearly."""
    return bool(re.search(r"\d{4}$", name) and re.match(r"(г|года?)\b", unit))


def conversion(typed: Measure, unit: Unit) -> float | None:
    """What turns a figure in the typed unit into the line's own; None if they measure different things."""
    own = parse_measure(unit.label)
    assert own is not None, unit
    if "foreign" in typed.marks:
        return None
    if typed.marks & {"percent", "bp"}:
        return None if own.kinds or "year" in own.marks else 0.01 if "percent" in typed.marks else 1e-4
    if typed.kinds != own.kinds and (typed.kinds or typed.marks - own.marks - _HARMLESS_MARKS):
        return None
    if not typed.kinds:
        return typed.size
    scale = typed.size / own.size
    if "month" in typed.marks and "month" not in own.marks:
        return scale * 12 if "year" in own.marks or unit.flow else None
    return scale / 12 if "year" in typed.marks - {"month"} and "month" in own.marks - typed.marks else scale
