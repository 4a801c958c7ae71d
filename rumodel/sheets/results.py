"""Whether each saved result follows from its formula and the saved values that it reads."""

from __future__ import annotations

import math
import random
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from rumodel.sheets.calculator import ErrorValue, UnknownFormulaError, calculate
from rumodel.sheets.faults import Fault, merged
from rumodel.sheets.recalculation import Recalculation
from rumodel.sheets.references import Area
from rumodel.sheets.saved import Location, is_number

_LAST_DIGIT = 1e-14  # spreadsheets save 15 digits
_TRIALS = 24
_ENOUGH = 300  # mismatches, after which nothing new is learnt


@dataclass
class Results:
    checked: int = 0
    unknown: int = 0  # saved, but of a formula that cannot be worked out here
    faults: list[Fault] = field(default_factory=list)  # one at most: a stale workbook is stale all over


def check_results(
    calculated: Recalculation, formulas: Collection[Location], at_fault: Collection[Location]
) -> Results:
    """Cells `at_fault` are reported already, so neither they nor their readers count."""
    results, wrong, reads = Results(), dict[Location, Fault](), dict[Location, list[Area]]()
    blanks = []  # by way of .ods, LibreOffice saves some empty texts as zeros
    for where in formulas:
        found = calculated.saved.sheet(where.sheet).results.get(where[1:])
        if found is None or where in at_fault:
            continue
        try:
            form, values = calculated.operands(where)
            expected = calculate(form, values)
            if found == 0 and expected == "":
                blanks.append(where)
                continue
            is_right = found == expected or _is_close(found, expected)
            is_right = is_right or len(wrong) >= _ENOUGH or _is_rounding(found, form, values)
        except UnknownFormulaError:
            results.unknown += 1
            continue
        results.checked += 1
        if is_right:
            continue
        areas = calculated.areas(where)
        if not any(area.holds(*cell) for area in areas for cell in at_fault):
            wrong[where], reads[where] = Fault("stale", where, expected, found), areas

    if blanks:
        calculated.forget(blanks)
        return check_results(calculated, formulas, at_fault)

    def follows_from_another(fault: Fault) -> bool:
        return any(area.holds(*other) for area in reads[fault.where] for other in wrong)

    if wrong:
        results.faults.append(merged(sorted(wrong.values(), key=follows_from_another)))
    return results


def _is_close(found: Any, expected: Any) -> bool:
    if isinstance(found, int | float) and isinstance(expected, int | float):
        return math.isclose(found, expected, rel_tol=1e-9, abs_tol=1e-9)
    return bool(found == expected) or (isinstance(found, ErrorValue) and isinstance(expected, ErrorValue))


def _is_rounding(found: Any, form: str, values: list[Any]) -> bool:
    """Whether the last saved digit of what it reads, or another program's arithmetic, explains it."""
    chance = random.Random(0)

    def shaken(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(shaken, value))
        is_rounded = is_number(value) and (value % 1 or abs(value) > 1e5)
        return value * (1 + _LAST_DIGIT * chance.uniform(-1, 1)) if is_rounded else value

    trials = [calculate(form, shaken(values), trial) for trial in range(1, _TRIALS + 1)]
    if is_number(found) and all(map(is_number, trials)) and len(set(trials)) > 2:
        spread = max(trials) - min(trials)
        return bool(min(trials) - spread <= found <= max(trials) + spread)
    return any(_is_close(found, each) for each in trials)
