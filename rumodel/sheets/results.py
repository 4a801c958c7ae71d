"""Whether each saved result follows from its formula and the saved values that it reads."""

from __future__ import annotations

import math
import random
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from rumodel.sheets.calculator import UnknownFormulaError, calculate
from rumodel.sheets.faults import Fault, merged
from rumodel.sheets.references import Area, taken_apart
from rumodel.sheets.saved import Formula, Location, SavedWorkbook, is_number
from rumodel.tables.xlsx import ErrorValue

_LAST_DIGIT = 1e-14  # spreadsheets save 15 digits
_TRIALS = 24
_ENOUGH = 300  # mismatches, after which nothing new is learnt
_LARGEST_RANGE = 100_000


@dataclass
class Results:
    checked: int = 0
    faults: list[Fault] = field(default_factory=list)  # one at most: a stale workbook is stale all over


def check_results(
    saved: SavedWorkbook, formulas: Iterable[Location], at_fault: Collection[Location]
) -> Results:
    """Cells `at_fault` are reported already, so neither they nor their readers count."""
    results, wrong, reads = Results(), dict[Location, Fault](), dict[Location, list[Area]]()
    for where in formulas:
        formula, found = saved.cells(where.sheet).get(where[1:]), _saved(saved, where)
        if not isinstance(formula, Formula) or isinstance(found, Formula) or where in at_fault:
            continue
        form, areas = taken_apart(formula, where.sheet)
        try:
            values = [_values(saved, area) for area in areas]
            expected = calculate(form, values)
        except UnknownFormulaError:
            continue
        results.checked += found != ""
        if len(wrong) >= _ENOUGH or _is_close(found, expected) or _is_rounding(found, form, values):
            continue
        if not any(area.holds(*cell) for area in areas for cell in at_fault):
            wrong[where], reads[where] = Fault("stale", where, expected, found), areas
    if wrong:
        follows = {
            where: any(area.holds(*other) for area in reads[where] for other in wrong) for where in wrong
        }
        results.faults.append(merged(sorted(wrong.values(), key=lambda fault: follows[fault.where])))
    return results


def _saved(saved: SavedWorkbook, where: Location) -> Any:
    value = saved.value(where)
    return "" if isinstance(value, Formula) and '""' in value else value  # an empty text has no saved result


def _values(saved: SavedWorkbook, area: Area) -> Any:
    rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
    if area.sheet not in saved.file.sheets or not 0 < len(rows) * len(columns) <= _LARGEST_RANGE:
        raise UnknownFormulaError(area)
    values = [_saved(saved, Location(area.sheet, row, column)) for row in rows for column in columns]
    if Formula in map(type, values):
        raise UnknownFormulaError(area)
    return values if len(values) > 1 else values[0]


def _is_close(found: Any, expected: Any) -> bool:
    if isinstance(found, int | float) and isinstance(expected, int | float):
        return math.isclose(found, expected, rel_tol=1e-9, abs_tol=1e-9)
    return bool(found == expected) or (isinstance(found, ErrorValue) and isinstance(expected, ErrorValue))


def _is_rounding(found: Any, form: str, values: list[Any]) -> bool:
    """Whether the last saved digit of what it reads explains it, as in a difference of two large sums."""
    chance = random.Random(0)

    def shaken(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(shaken, value))
        is_rounded = is_number(value) and (value % 1 or abs(value) > 1e5)
        return value * (1 + _LAST_DIGIT * chance.uniform(-1, 1)) if is_rounded else value

    trials = [calculate(form, shaken(values)) for _ in range(_TRIALS)]
    if is_number(found) and all(map(is_number, trials)) and len(set(trials)) > 2:
        spread = max(trials) - min(trials)
        return bool(min(trials) - spread <= found <= max(trials) + spread)
    return any(_is_close(found, each) for each in trials)
