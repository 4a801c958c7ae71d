"""Matching an edited workbook's sheets and rows to the written ones, across renames and moved rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from typing import Any

from rumodel.sheets.blueprint import INPUT, UNKNOWN, Blueprint, Planned
from rumodel.sheets.record import SHEET
from rumodel.sheets.references import LOST, Area
from rumodel.sheets.saved import CellValues, Formula, SavedWorkbook
from rumodel.sheets.sheet import Position

_LABEL_COLUMNS = 4
Labels = dict[int, tuple[str, ...]]


class Alignment:
    """Where the rows of one written sheet are now. `name` is None if the sheet is gone."""

    def __init__(self, planned: Mapping[Position, Planned], name: str | None, cells: CellValues) -> None:
        self.name = name
        known = {
            at: cell.content
            for at, cell in planned.items()
            if at[1] < _LABEL_COLUMNS and cell.role not in (INPUT, UNKNOWN)
        }
        misplaced = {
            at[0]
            for at, label in known.items()
            if isinstance(label, str) and type(label) is not Formula and cells.get(at) != label
        }
        self.moved: dict[int, int | None] = {}
        if name is not None and misplaced:
            rows = _matched(_labels(known.items()), _labels(cells.items()))
            filled = _filled(rows, max(row for row, _ in planned))
            self.moved = {row: there for row, there in filled.items() if there != row}

    def row(self, written: int) -> int | None:
        """None for a row that has been deleted."""
        return self.moved.get(written, written)

    def area(self, written: Area) -> Area:
        top, bottom = self.row(written.top), self.row(written.bottom)
        if self.name is None or top is None or bottom is None:
            return LOST
        return Area(self.name, top, written.left, bottom, written.right)


def _labels(cells: Iterable[tuple[Position, Any]]) -> Labels:
    """The texts that start each row, and a number if it stands first."""
    rows: Labels = {}
    for (row, column), value in sorted(cell for cell in cells if cell[0][1] < _LABEL_COLUMNS):
        if type(value) is str or (column == 0 and isinstance(value, int | float)):
            rows[row] = (*rows.get(row, ()), value.strip() if isinstance(value, str) else f"{value:.9g}")
    return rows


def _matched(before: Labels, now: Labels) -> dict[int, int]:
    old_rows, new_rows = list(before), list(now)
    matcher = SequenceMatcher(None, list(before.values()), list(now.values()), autojunk=False)
    found: dict[int, int] = {}
    for first, new_first, size in matcher.get_matching_blocks():
        found |= zip(old_rows[first : first + size], new_rows[new_first:], strict=False)
    # A lone row out of step with both neighbours has only been given another row's label.
    offsets = [0, *(there - row for row, there in found.items())]
    offsets.append(offsets[-1] if len(now) != len(before) or not found else offsets[-2])
    for row, above, own, below in zip(list(found), offsets, offsets[1:], offsets[2:], strict=False):
        if above == below != own:
            del found[row]
    # A line's row bears its name as well as its label, so it is known wherever it was put.
    counts = Counter([*before.values(), *now.values()])
    places = {label: row for row, label in now.items() if len(label) == _LABEL_COLUMNS and counts[label] == 2}
    return found | {row: places[label] for row, label in before.items() if label in places}


def _filled(found: Mapping[int, int], last: int) -> dict[int, int | None]:
    """A row with no matching label keeps the offset of the row above, unless another row is there now."""
    taken, offset, rows = set(found.values()), 0, dict[int, int | None]()
    for row in range(last + 1):
        offset = found.get(row, row + offset) - row
        rows[row] = None if row not in found and row + offset in taken else row + offset
    return rows


def present_names(blueprint: Blueprint, saved: SavedWorkbook) -> dict[str, str | None]:
    """By written name. A renamed sheet is known by its texts."""

    def likeness(sheet: str, name: str) -> float:
        cells = saved.cells(name)
        texts = [
            (at, cell.content)
            for at, cell in blueprint.sheets[sheet].items()
            if at[0] < 60 and type(cell.content) is str
        ]
        present = {value for at, value in cells.items() if at[0] < 80 and type(value) is str}
        return sum(text in present for _, text in texts) / max(len(texts), 1)

    def is_in_place(sheet: str) -> bool:
        title = blueprint.sheets[sheet].get((0, 0), Planned(None)).content
        return sheet in saved.sheet_names and (
            type(title) is not str or saved.cells(sheet).get((0, 0)) == title
        )

    found: dict[str, str | None] = {sheet: sheet for sheet in blueprint.sheets if is_in_place(sheet)}
    free = [name for name in saved.sheet_names if name not in found and name != SHEET]
    pairs = [
        (likeness(sheet, name), sheet == name, sheet, name)
        for sheet in blueprint.sheets
        if sheet not in found
        for name in free
    ]
    for score, is_namesake, sheet, name in sorted(pairs, reverse=True):
        if sheet not in found and name not in found.values() and (is_namesake or score > 0.6):
            found[sheet] = name
    return {sheet: found.get(sheet) for sheet in blueprint.sheets}


def align(blueprint: Blueprint, saved: SavedWorkbook) -> dict[str, Alignment]:
    return {
        sheet: Alignment(blueprint.sheets[sheet], name, saved.cells(name) if name else {})
        for sheet, name in present_names(blueprint, saved).items()
    }
