"""Matching an edited workbook's sheets, rows and columns to the written ones, across renames and insertions."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from itertools import product
from typing import Any

from rumodel.sheets.blueprint import INPUT, Blueprint, Planned
from rumodel.sheets.record import SHEET
from rumodel.sheets.references import LOST, Area
from rumodel.sheets.saved import CellValues, Formula, SavedWorkbook, is_number
from rumodel.sheets.sheet import Position
from rumodel.sheets.sorting import as_sorted

_FORMULA = "\0"  # stands for any formula, since its text changes when cells are moved
_TEXTS_OF_A_LINE = 4  # label, unit, source and name
_MOST_NEW_COLUMNS = 200
Labels = dict[int, tuple[str, ...]]


class Shifts:
    """Where the rows, or the columns, of a sheet are now. `used` were written, and `found` of them recognised."""

    def __init__(self, found: Mapping[int, int] | None = None, used: Collection[int] = ()) -> None:
        self._used = used
        self.moved: dict[int, int | None] = {}
        # One that was not recognised keeps the offset of the one before it, unless another is there now.
        found, offset = found or {}, 0
        taken = set(found.values())
        for written in range(max(used, default=-2) + 2):  # "next year" reads one past the last
            offset = found.get(written, written + offset) - written
            if written not in found and written + offset in taken:
                self.moved[written] = None
            elif offset:
                self.moved[written] = written + offset

    def now(self, written: int) -> int | None:
        """None for one that has been deleted."""
        return self.moved.get(written, written)

    @property
    def deleted(self) -> list[int]:
        return [written for written, now in self.moved.items() if now is None and written in self._used]

    def may_be(self, written: int, found: int) -> bool:
        """An empty one cannot be told from those that were inserted beside it."""
        if found == self.now(written) or not self.moved or written in self._used:
            return found == self.now(written)
        before = self.now(written - 1)
        after = self.now(written + 1) if written < max(self._used) else math.inf
        return before is not None and after is not None and before < found < after


class Alignment:
    """Where the cells of one written sheet are now. `name` is None if the sheet is gone."""

    def __init__(self, blueprint: Blueprint, sheet: str, name: str | None, cells: CellValues) -> None:
        self.name = name
        self.planned: Mapping[Position, Planned] = blueprint.sheets[sheet]
        self.rows, self.columns = Shifts(), Shifts()
        if name is None or not _misplaced(self.planned, cells, self.rows, self.columns):
            return
        known = _known(self.planned)
        columns = Shifts(_matched_columns(known, cells), {column for _, column in self.planned})
        self.planned = as_sorted(blueprint, sheet, cells, columns.now)
        rows = Shifts(_matched_rows(_known(self.planned), cells), {row for row, _ in self.planned})
        # Of equally good readings the first wins, so a changed cell is not taken for a moved one.
        self.rows, self.columns = min(
            product((self.rows, rows), (self.columns, columns)),
            key=lambda shifts: _misplaced(self.planned, cells, *shifts),
        )

    @property
    def is_shifted(self) -> bool:
        return bool(self.rows.moved or self.columns.moved)

    def cells(self) -> Iterator[tuple[Position, int, Planned]]:
        """The planned cells that are still there: where each is now, and the column that it was written in."""
        rows, columns = self.rows.moved, self.columns.moved
        for (row, column), cell in self.planned.items():
            row_now, column_now = rows.get(row, row), columns.get(column, column)
            if row_now is not None and column_now is not None:
                yield (row_now, column_now), column, cell

    def area(self, written: Area) -> Area:
        top, bottom = self.rows.now(written.top), self.rows.now(written.bottom)
        left, right = self.columns.now(written.left), self.columns.now(written.right)
        if self.name is None or top is None or bottom is None or left is None or right is None:
            return LOST
        return Area(self.name, top, left, bottom, right)

    def may_be(self, written: Area, found: Area) -> bool:
        """A reference to what was deleted may be anything: the deletion is the finding."""
        if self.area(written) in (found, LOST):
            return True
        axes = (self.rows, self.columns, self.rows, self.columns)
        return found.sheet == self.name and all(map(Shifts.may_be, axes, written[1:], found[1:]))


def _known(planned: Mapping[Position, Planned]) -> CellValues:
    return {at: cell.content for at, cell in planned.items() if cell.role != INPUT}


def _misplaced(planned: Mapping[Position, Planned], cells: CellValues, rows: Shifts, columns: Shifts) -> int:
    """How many written cells would be empty, or would hold another text."""
    count = 0
    for (row, column), cell in planned.items():
        if cell.content is not None and cell.role != INPUT:
            row_now, column_now = rows.moved.get(row, row), columns.moved.get(column, column)
            found = None if row_now is None or column_now is None else cells.get((row_now, column_now))
            count += found is None or (type(cell.content) is str and found != cell.content)
    return count


def _labels(cells: CellValues, texts: Collection[str]) -> Labels:
    """Each row's `texts` in order, so that someone's notes do not count, or else its first figure."""
    rows: dict[int, list[str]] = defaultdict(list)
    first_figures: dict[int, str] = {}
    for (row, _), value in sorted(cells.items()):
        if type(value) is not str:
            first_figures.setdefault(row, _mark(value))
        elif value.strip() in texts:
            rows[row].append(value.strip())
    return {row: tuple(rows[row] or [first_figures[row]]) for row in sorted({*rows, *first_figures})}


def _mark(value: Any) -> str:
    if isinstance(value, Formula):
        return _FORMULA
    return f"{value:.9g}" if is_number(value) else str(value)


def _matched_rows(known: CellValues, cells: CellValues) -> dict[int, int]:
    texts = {value.strip() for value in known.values() if type(value) is str}
    before, now = _labels(known, texts), _labels(cells, texts)
    old_rows, new_rows = list(before), list(now)
    matcher = SequenceMatcher(None, list(before.values()), list(now.values()), autojunk=False)
    found: dict[int, int] = {}
    for first, new_first, size in matcher.get_matching_blocks():
        found |= zip(old_rows[first : first + size], new_rows[new_first:], strict=False)
    # A lone row out of step with both neighbours has only been given another row's label, unless its place is empty.
    offsets = [0, *(there - row for row, there in found.items())]
    offsets.append(offsets[-1] if len(now) != len(before) or not found else offsets[-2])
    for row, above, own, below in zip(list(found), offsets, offsets[1:], offsets[2:], strict=False):
        if above == below != own and before[row] != (_FORMULA,) and row + above in now:
            del found[row]
    # A line's row bears its name as well as its label, so it is known wherever it was put.
    counts = Counter([*before.values(), *now.values()])
    places = {
        label: row for row, label in now.items() if len(label) >= _TEXTS_OF_A_LINE and counts[label] == 2
    }
    return found | {row: places[label] for row, label in before.items() if label in places}


def _contents(cells: Iterable[tuple[Position, Any]]) -> dict[int, set[str]]:
    """What each column holds, wherever in it."""
    columns: dict[int, set[str]] = defaultdict(set)
    for (_, column), value in cells:
        if value is not None:
            columns[column].add(_mark(value))
    return dict(sorted(columns.items()))


def _matched_columns(known: CellValues, cells: CellValues) -> dict[int, int]:
    """The pairing in order that has the most in common, as in a longest common subsequence."""
    before = _contents(known.items())
    last = max(before, default=0) + _MOST_NEW_COLUMNS
    now = _contents(cell for cell in cells.items() if cell[0][1] <= last)
    old, new = list(before), list(now)
    shared = [[len(before[written] & now[found]) for found in new] for written in old]
    best = [[0] * (len(new) + 1) for _ in range(len(old) + 1)]  # from these two columns to the right
    for one, other in product(reversed(range(len(old))), reversed(range(len(new)))):
        paired = shared[one][other] + best[one + 1][other + 1]
        best[one][other] = max(paired, best[one + 1][other], best[one][other + 1])
    matched: dict[int, int] = {}
    one = other = 0
    while one < len(old) and other < len(new):
        if shared[one][other] and best[one][other] == shared[one][other] + best[one + 1][other + 1]:
            matched[old[one]] = new[other]
            one, other = one + 1, other + 1
        elif best[one][other] == best[one + 1][other]:
            one += 1
        else:
            other += 1
    # A column that was cut and put elsewhere is out of order, but still holds all that it held.
    for written, found in product(old, new):
        is_free = written not in matched and found not in matched.values()
        if is_free and len(before[written]) > 1 and before[written] <= now[found]:
            matched[written] = found
    return matched


def _present_names(blueprint: Blueprint, saved: SavedWorkbook) -> dict[str, str | None]:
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
        sheet: Alignment(blueprint, sheet, name, saved.cells(name) if name else {})
        for sheet, name in _present_names(blueprint, saved).items()
    }
