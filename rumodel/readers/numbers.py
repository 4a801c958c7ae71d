"""Numbers as people write them. What a comma or a point means is settled for a whole column at once."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rumodel.core.arrays import Floats, Mask
from rumodel.readers.grid import Cells, Number, sample, stored_as
from rumodel.readers.patterns import by_pattern, pattern_of
from rumodel.readers.words import says

_NUMBER = re.compile(
    r"'?(?P<open>\()?(?P<currency>[₽$€] ?)?(?P<sign>[-+−–] ?)?(?P<body>9[9 .,'’]*?|[.,]9+)"
    r"(?P<exponent>e[-+]?9{1,3})? ?(?P<unit>(%|₽|\$|€|[^\W\d_¹²³⁴-⁹])[^9()]*?)?(?(open)\))(?:[*¹²³⁴-⁹]+\)?)?"
)
_MULTIPLIER = re.compile(r"(k|m|b|bn|mn|mln|к|м|e|тыс|млн|млрд|thousand|million|billion)\b")


class _Spelling(NamedTuple):
    template: str  # as Python spells it, taking a doubtful mark as decimal
    decimal: str  # the decimal mark that this spelling proves, if any
    doubtful: str  # the mark in 1,234 or 1.234, which may be either
    decimals: int
    unit: str


@dataclass(frozen=True)
class Numbers:
    """A column's numbers. `values` is NaN where a cell is empty, a dash, or `unreadable`."""

    values: Floats  # as typed: 12.4 for "12.4%"
    decimals: NDArray[np.int16]  # digits typed after the decimal mark
    percent: Mask
    unreadable: Mask
    doubtful: Mask  # 1,234 or 1.234 where nothing says which is meant; taken as decimal until `disambiguated`
    unit: str = ""  # what most cells carry besides the number, such as "руб."
    customary: str = ""  # how such a file usually means its doubtful cells: "decimal", "thousands" or neither

    def disambiguated(self, plausible: Callable[[Floats], bool]) -> Numbers:
        """Doubtful cells read in the only plausible way, or else the customary one. Some doubt may remain."""
        if not self.doubtful.any():
            return self
        decimal = replace(self, doubtful=np.zeros_like(self.doubtful))
        thousands = replace(
            decimal,
            values=np.where(self.doubtful, np.round(self.values * 1000), self.values),
            decimals=np.where(self.doubtful, 0, self.decimals).astype(np.int16),
        )
        readings = {"decimal": decimal, "thousands": thousands}
        # 500 beside 1.500: whole numbers stop where the marks begin.
        whole = np.abs(self.values[self.decimals == 0])
        if np.nanmax(whole, initial=0) > max(100, 3 * np.median(np.abs(self.values[self.doubtful]))):
            return thousands
        fitting = [one for one in readings.values() if plausible(one.values[~np.isnan(one.values)])]
        return fitting[0] if len(fitting) == 1 else readings.get(self.customary, self)


def is_number(cell: str) -> bool:
    return _spelling(pattern_of(cell)) is not None


def is_bare_number(cell: str) -> bool:
    """A number with no word after it, which a heading such as "10 years" has."""
    spelling = _spelling(pattern_of(cell))
    return spelling is not None and spelling.unit in ("", "%")


def is_missing(cell: str) -> bool:
    return says("table.missing", cell)


def decimal_mark(cells: Cells) -> str:
    """The decimal mark that a table's cells prove, if they prove just one."""
    typed = [cell for cell in sample(sample(cells, 60).ravel(), 2000) if not isinstance(cell, Number)]
    spellings = filter(None, (_spelling(pattern_of(cell)) for cell in typed if not _is_month(cell)))
    marks = {spelling.decimal for spelling in spellings} - {""}
    return marks.pop() if len(marks) == 1 else ""


def _is_month(cell: str) -> bool:
    return bool(re.fullmatch(r"\d\d?\.(19|20)\d\d|(19|20)\d\d\.\d\d", cell))


def parse_numbers(cells: Cells, mark_elsewhere: str = "") -> Numbers:
    """`mark_elsewhere` is the rest of the table's decimal mark, used where the column itself proves none."""
    values, decimals = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=np.int16)
    percent, unreadable = np.zeros(len(cells), dtype=bool), np.zeros(len(cells), dtype=bool)
    doubts = {mark: np.zeros(len(cells), dtype=bool) for mark in ".,"}
    typed = ~stored_as(Number, cells)
    proved, units, with_unit = set(), Counter[str](), []
    for group in by_pattern(cells):
        if (spelling := _spelling(group.pattern)) is None:
            unreadable[group.at] = not is_missing(group.pattern)
            continue
        values[group.at] = read = group.floats(spelling.template)
        decimals[group.at], percent[group.at] = spelling.decimals, spelling.unit.startswith("%")
        if spelling.doubtful:
            doubts[spelling.doubtful][group.at] = typed[group.at] & (np.abs(read) >= 1)
        if (typed[group.at] & (np.abs(read) < 1 if spelling.doubtful else True)).any():
            proved.add(spelling.decimal or spelling.doubtful)
        if spelling.unit and not spelling.unit.startswith("%"):
            units[spelling.unit] += len(group.at)
            with_unit.append((spelling.unit, group.at))

    values[~typed] = [cell.value for cell in cells[~typed]]
    unit = next((unit for unit, count in units.items() if 2 * count > np.isfinite(values).sum()), "")
    for other, at in with_unit:
        unreadable[at] = other != unit
    proved.discard("")
    doubtful, customary = np.zeros(len(cells), dtype=bool), ""
    for mark, cases in doubts.items():
        if not cases.any() or proved == {mark} or (not proved and mark_elsewhere == mark):
            continue
        if len(proved) == 1:
            values[cases], decimals[cases] = np.round(values[cases] * 1000), 0
        elif proved or all(each.any() for each in doubts.values()):
            unreadable |= cases
        else:
            doubtful, customary = cases, "thousands" if mark_elsewhere else "decimal" if mark == "." else ""
    unreadable |= np.isinf(values)
    values[unreadable] = np.nan
    return Numbers(values, decimals, percent, unreadable, doubtful & ~unreadable, unit, customary)


@lru_cache(maxsize=4096)
def _spelling(pattern: str) -> _Spelling | None:
    found = _NUMBER.fullmatch(pattern)
    if not found or _MULTIPLIER.match(found["unit"] or ""):
        return None
    body, exponent = found["body"].strip(), found["exponent"] or ""
    unit = ((found["currency"] or "").strip() + (found["unit"] or "")).strip()
    sign = "-" if found["open"] or (found["sign"] or "+")[0] != "+" else ""
    if plain := re.fullmatch(r"(9*)(?:([.,])(9*))?", body):
        whole, mark, fraction = plain[1], plain[2] or "", plain[3] or ""
        doubtful = 1 <= len(whole) <= 3 and len(fraction) == 3 and not exponent and not unit.startswith("%")
    elif grouped := re.fullmatch(r"(9{1,3}([ .,'’])999(?:\2(?:999))*)(?:(?!\2)([.,])(9+))?", body):
        whole, fraction, doubtful = "9" * grouped[1].count("9"), grouped[4] or "", False
        mark = grouped[3] or {".": ",", ",": "."}.get(grouped[2], "")
    else:
        return None
    template = f"{sign}{whole}.{fraction}{exponent}"
    return _Spelling(template, "" if doubtful else mark, mark if doubtful else "", len(fraction), unit)
