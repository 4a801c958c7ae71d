"""Recognising a table of pasted values whose rows have been sorted, where their order changes no result."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import Any

from rumodel.core.language import runs
from rumodel.sheets.blueprint import Blueprint, Planned
from rumodel.sheets.chart_data import CHART_DATA
from rumodel.sheets.references import taken_apart
from rumodel.sheets.saved import CellValues, Formula, is_number
from rumodel.sheets.sheet import Position

_DEPENDS_ON_ORDER = re.compile(r"\b(NPV|IRR|INDEX|MATCH)\(")
Key = tuple[str, str]  # a row is known by its name and its first number


def as_sorted(
    blueprint: Blueprint, sheet: str, cells: CellValues, column_now: Callable[[int], int | None]
) -> Mapping[Position, Planned]:
    """The sheet's planned cells, with the values of each sorted table in the order that `cells` has them."""
    planned = blueprint.sheets[sheet]
    moves: dict[int, int] = {}
    for rows, column in _tables(planned):
        written = {_key(planned[row, 0].content, planned[row, column].content): row for row in rows}
        found = (
            _key(name, cells.get((row, column_now(column) or 0)))
            for (row, there), name in sorted(cells.items())
            if there == column_now(0)
        )
        order = [written[key] for key in found if key in written]
        moved = {old: new for old, new in zip(order, rows, strict=False) if old != new}
        if moved and sorted(order) == rows and _is_order_free(blueprint, sheet, min(moved), max(moved)):
            moves |= moved
    # Sorting leaves each row's own formula reading that row.
    return {
        (row if isinstance(cell.content, Formula) else moves.get(row, row), column): cell
        for (row, column), cell in planned.items()
    }


def _key(name: Any, figure: Any) -> Key:
    return str(name).strip(), f"{figure:.12g}" if is_number(figure) else ""


def _tables(planned: Mapping[Position, Planned]) -> Iterator[tuple[list[int], int]]:
    """Runs of rows that start with a name and hold pasted numbers, each with the column of its first number."""
    numbers: dict[int, list[int]] = defaultdict(list)
    formulas: dict[int, set[int]] = defaultdict(set)
    for (row, column), cell in planned.items():
        if is_number(cell.content) and not cell.role:
            numbers[row].append(column)
        elif isinstance(cell.content, Formula):
            formulas[row].add(column)
    named = [row for row in sorted(numbers) if type(planned.get((row, 0), Planned(None)).content) is str]
    for run in runs(named):
        for (column, _), rows in groupby(run, lambda row: (min(numbers[row]), formulas[row])):
            yield list(rows), column


def _is_order_free(blueprint: Blueprint, sheet: str, top: int, bottom: int) -> bool:
    """Whether every formula reads those rows all together, or reads only its own row."""
    for name, planned in blueprint.sheets.items():
        if name in (CHART_DATA, CHART_DATA.ru):  # a chart only follows the new order
            continue
        for (row, _), cell in planned.items():
            if not isinstance(cell.content, Formula) or (name != sheet and "!" not in cell.content):
                continue
            form, areas = taken_apart(cell.content, name)
            own_row = (sheet, row, row) if name == sheet else None
            others = [area for area in areas if (area.sheet, area.top, area.bottom) != own_row]
            if not any(area.sheet == sheet and area.top <= bottom and area.bottom >= top for area in others):
                continue
            is_whole = all(
                area.sheet == sheet and area.top <= top and area.bottom >= bottom for area in others
            )
            if not is_whole or _DEPENDS_ON_ORDER.search(form):
                return False
    return True
