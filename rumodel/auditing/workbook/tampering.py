"""Finding the cells of a workbook that are no longer what rumodel wrote, other than its inputs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from rumodel.appraisal.readback.edits import is_number, same_number
from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.sheets import styles
from rumodel.sheets.alignment import Alignment, align, canonical
from rumodel.sheets.layout import FIRST_YEAR, SPACER, Layout
from rumodel.sheets.saved import Formula, Location, SavedWorkbook
from rumodel.sheets.sheet import Cell, Position, Sheet

Kind = Literal["overwritten", "altered", "deleted", "fixed", "stray", "sheet", "name", "input"]

KIND_LABELS: dict[Kind, Text] = {
    "overwritten": Text("formula overwritten", "формула заменена значением"),
    "altered": Text("formula altered", "формула изменена"),
    "deleted": Text("formula deleted", "формула удалена"),
    "fixed": Text("fixed value changed", "изменено постоянное значение"),
    "stray": Text("typed into a cell that must be empty", "заполнена ячейка, которая должна быть пустой"),
    "sheet": Text("sheet deleted", "лист удалён"),
    "name": Text("defined name moved or deleted", "имя перенесено или удалено"),
    "input": Text("input cannot be used", "недопустимое исходное значение"),
}


@dataclass(frozen=True)
class Fault:
    """`drives_model` is true of a line's own cell, and false of copies, totals and the spider's workings."""

    kind: Kind
    where: Location
    expected: Any = None
    found: Any = None
    line: Line | None = None
    year: int | None = None
    drives_model: bool = False


def find_faults(saved: SavedWorkbook, layout: Layout) -> list[Fault]:
    """`layout` is the workbook as rumodel would write it from the same record."""
    sheets = [sheet for sheet in layout.book.sheets if _calculates(sheet)]
    moves = align(sheets, saved)
    faults: list[Fault] = []
    for sheet in sheets:
        if moves[sheet.name].name is None:
            faults.append(Fault("sheet", Location(sheet.name, 0, 0)))
        else:
            faults += _faults_on(sheet, saved, layout, moves)
    return [*faults, *_moved_names(saved, layout, moves)]


def _calculates(sheet: Sheet) -> bool:
    return any(cell.formula or cell.line is not None for cell in sheet.cells.values())


def _faults_on(
    sheet: Sheet, saved: SavedWorkbook, layout: Layout, moves: Mapping[str, Alignment]
) -> Iterator[Fault]:
    here = moves[sheet.name]
    assert here.name is not None
    cells = saved.cells(here.name)
    nothing_moved = all(move.is_unmoved for move in moves.values())
    for (row, column), cell in (_must_be_empty(sheet, layout) | sheet.cells).items():
        there = here.row(row)
        found = None if there is None else cells.get((there, column))
        if cell.formula is None:
            kind = _constant_fault(cell, found)
        elif not isinstance(found, Formula):
            kind = "deleted" if found is None else "overwritten"
        elif nothing_moved and found == cell.formula:
            continue
        else:
            is_same = canonical(found, here.name) == canonical(cell.formula, sheet.name, moves)
            kind = None if is_same else "altered"
        if kind:
            where = Location(here.name, row if there is None else there, column)
            expected = cell.value if cell.formula is None else Formula(cell.formula)
            is_own = cell.line in layout.places and layout.ref(cell.line, cell.year) == sheet.ref(row, column)
            drives = cell.line is not None and is_own and cell.line.yearly == (cell.year is not None)
            yield Fault(kind, where, expected, found, cell.line, cell.year, drives)


_EMPTY = Cell(None, styles.PLAIN)


def _must_be_empty(sheet: Sheet, layout: Layout) -> dict[Position, Cell]:
    """The cells beside the timeline, which "previous year" and "next year" read, and inputs' closed years."""
    after_timeline = FIRST_YEAR + len(layout.values.years)
    rows = {row for (row, _), cell in sheet.cells.items() if cell.year}
    return {(row, column): _EMPTY for row in sorted(rows) for column in range(SPACER, after_timeline + 1)}


def _constant_fault(cell: Cell, found: Any) -> Kind | None:
    if cell is _EMPTY:
        return "stray" if is_number(found) or isinstance(found, Formula) else None
    if cell.style.fill == styles.INPUT.fill:
        return None
    if isinstance(cell.value, float):
        return None if same_number(found, cell.value) else "fixed"
    is_fixed = cell.style.fill == styles.FIXED.fill
    return "fixed" if is_fixed and found != cell.value else None


def _moved_names(saved: SavedWorkbook, layout: Layout, moves: Mapping[str, Alignment]) -> Iterator[Fault]:
    """A name that points elsewhere would make the inputs read back differ from those that the sheets use."""
    for name, reference in layout.book.names.items():
        cells = saved.named(name)
        now = f"'{cells[0].sheet}'!{cells[0].cell}:{cells[-1].cell}" if cells else ""
        if canonical(now, "") != canonical(reference, "", moves):
            yield Fault(
                "name", cells[0] if cells else Location(name, 0, 0), f"{name}: {reference}", now or None
            )
