"""Finding what in a saved workbook is no longer as its blueprint has it, other than its inputs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import groupby, product
from typing import Any

from rumodel.core.language import Text, runs
from rumodel.sheets.alignment import Alignment, align
from rumodel.sheets.blueprint import FIXED, INPUT, Blueprint, Planned
from rumodel.sheets.faults import Fault, by_change
from rumodel.sheets.references import (
    LOST,
    Area,
    FilledFormula,
    areas_read,
    taken_apart,
    with_references_moved,
)
from rumodel.sheets.saved import Formula, Location, SavedWorkbook, same_number

_CALCULATION = (
    Text("automatic calculation", "автоматический пересчёт"),
    Text("manual calculation", "пересчёт вручную"),
)
_PRECISION = (
    Text("full precision", "полная точность"),
    Text("precision as displayed", "точность как на экране"),
)
_DATES = Text("dates from 1900", "даты от 1900 года"), Text("dates from 1904", "даты от 1904 года")
_MANY_CELLS = 100


class _FormulaCheck:
    """Whether a formula is the written one, with its references following moved cells. Quickest along a row."""

    def __init__(self, moves: Mapping[str, Alignment], written_on: str, now_on: str) -> None:
        self._moves, self._written_on, self._now_on = moves, written_on, now_on
        self._last: tuple[FilledFormula, FilledFormula] | None = None

    def reads_alike(self, written: str, written_column: int, found: str, column: int) -> bool:
        if "#REF" in found and self._reads_only_what_was_deleted(written):
            return True
        last = self._last
        if last and last[0].is_filled_as(written, written_column) and last[1].is_filled_as(found, column):
            return all(map(self._follows, last[0].moving_areas(written_column), last[1].moving_areas(column)))
        old, new = (
            FilledFormula(written, self._written_on, written_column),
            FilledFormula(found, self._now_on, column),
        )
        is_alike = old.form == new.form and all(map(self._follows, old.areas, new.areas))
        self._last = (old, new) if is_alike and old.offsets.keys() == new.offsets.keys() else None
        return is_alike

    def _reads_only_what_was_deleted(self, written: str) -> bool:
        """Programs spell such a formula in different ways."""
        areas = taken_apart(written, self._written_on)[1]
        return [self._moves[area.sheet].area(area) for area in areas if area.sheet in self._moves] == [LOST]

    def _follows(self, written: Area, found: Area) -> bool:
        return (
            self._moves[written.sheet].may_be(written, found)
            if written.sheet in self._moves
            else written == found
        )


class Inspection:
    def __init__(self, saved: SavedWorkbook, blueprint: Blueprint) -> None:
        self.saved, self.blueprint = saved, blueprint
        self.moves = align(blueprint, saved)
        self._is_unmoved = all(
            move.name == sheet and not move.is_shifted for sheet, move in self.moves.items()
        )

    @cached_property
    def cells(self) -> dict[Location, Planned]:
        """The planned cells, by where they are now."""
        return {
            Location(move.name, *at): cell
            for move in self.moves.values()
            if move.name is not None
            for at, _, cell in move.cells()
        }

    @property
    def faults(self) -> list[Fault]:
        return [*self.changes, *self.settings]

    @cached_property
    def changes(self) -> list[Fault]:
        of_cells = {
            sheet: by_change(list(self._of_cells(sheet)), len(cells))
            for sheet, cells in self.blueprint.sheets.items()
        }
        # Cells shifted within a sheet move every reference to it, which is still one change.
        remade = {
            self.moves[sheet].name
            for sheet, found in of_cells.items()
            if any(len(one.others) > _MANY_CELLS for one in found)
        }
        found: list[Fault] = []
        for sheet, faults in of_cells.items():
            found += self._of_sheet(sheet)
            found += (
                one for one in faults if one.where.sheet in remade or not self._only_follows(one, remade)
            )
        remade |= {fault.where.sheet for fault in found if fault.kind == "inserted"}
        found += (one for one in self._strays() if one.where.sheet not in remade)
        return [*found, *(one for one in self._names() if one.where.sheet not in remade)]

    @cached_property
    def additions(self) -> list[Location]:
        """Filled cells that rumodel left empty."""
        found: list[Location] = []
        for move in self.moves.values():
            if move.name is not None and not self.blueprint.inputs_only:
                added = self.saved.cells(move.name).keys() - {at for at, _, _ in move.cells()}
                found += (Location(move.name, *at) for at in sorted(added))
        return found

    def _of_sheet(self, sheet: str) -> Iterator[Fault]:
        move, planned = self.moves[sheet], self.moves[sheet].planned
        if move.name is None:
            yield Fault("sheet", Location(sheet, 0, 0), sheet)
            return
        if move.name != sheet and move.name in self.blueprint.sheets:
            yield Fault("label", Location(move.name, 0, 0), sheet, move.name)
        for row, *_ in runs(move.rows.deleted):
            yield Fault("row", Location(move.name, row, 0), planned.get((row, 0), Planned(None)).content)
        for column, *_ in runs(move.columns.deleted):
            heading = next(cell.content for at, cell in sorted(planned.items()) if at[1] == column)
            yield Fault("column", Location(move.name, 0, column), heading)
        yield from self._column_in_a_range(sheet)

    @cached_property
    def _written_ranges(self) -> set[Area]:
        ranges = areas_read(((0, cells) for cells in self.blueprint.names.values()), "")
        for sheet, planned in self.blueprint.sheets.items():
            formulas = [
                (at[1], cell.content) for at, cell in planned.items() if isinstance(cell.content, Formula)
            ]
            ranges |= areas_read((each for each in formulas if ":" in each[1]), sheet)
        return ranges

    def _column_in_a_range(self, sheet: str) -> Iterator[Fault]:
        """A column put among the years makes a row longer than those of other sheets, and cannot be read back."""
        move = self.moves[sheet]
        if move.name is None or not move.columns.moved:
            return
        ranges = (area for area in self._written_ranges if area.sheet == sheet)
        spanned = {column for area in ranges for column in range(area.left, area.right)}
        for column in sorted(spanned):
            before, after = move.columns.now(column), move.columns.now(column + 1)
            if before is not None and after is not None and after != before + 1:
                yield Fault("inserted", Location(move.name, 0, before + 1))
                return

    def _of_cells(self, sheet: str) -> Iterator[Fault]:
        move = self.moves[sheet]
        if move.name is None:
            return
        saved = self.saved.sheet(move.name)
        formulas = _FormulaCheck(self.moves, sheet, move.name)
        covered = {
            at
            for first, (_, top, left, bottom, right) in saved.appearance.merged.items()
            for at in product(range(top, bottom + 1), range(left, right + 1))
            if at != first
        }
        for at, written_column, cell in move.cells():
            found = saved.cells.get(at)
            is_same = found == cell.content and type(found) is type(cell.content) and self._is_unmoved
            if not is_same and type(cell.content) is Formula and type(found) is Formula:
                is_same = formulas.reads_alike(cell.content, written_column, found, at[1])
            kind = None if is_same else self._kind(cell, found)
            if found is None and at in covered and (kind or cell.role == INPUT):
                kind = "covered"
            if kind:
                expected = self._as_moved(cell.content, sheet)
                yield Fault(kind, Location(move.name, *at), expected, found, cell.line, cell.year, cell.role)

    def _kind(self, cell: Planned, found: Any) -> str | None:
        """Of the fault in a cell that does not hold its formula or the very same value."""
        expected = cell.content
        if cell.role == INPUT:
            return None
        if isinstance(expected, Formula):
            return "altered" if isinstance(found, Formula) else "deleted" if found is None else "overwritten"
        if isinstance(expected, str):
            is_same = type(found) is str and found.split() == expected.split()
            return None if is_same else "fixed" if cell.role == FIXED else "label"
        return None if same_number(found, math.nan if expected is None else expected) else "fixed"

    def _moved(self, area: Area) -> Area:
        return self.moves[area.sheet].area(area) if area.sheet in self.moves else area

    def _as_moved(self, content: Any, written_on: str) -> Any:
        """What the cell should hold now that rows or columns have been inserted."""
        if self._is_unmoved or not isinstance(content, Formula):
            return content
        return Formula(with_references_moved(content, written_on, self._moved))

    def _only_follows(self, fault: Fault, remade: set[str | None]) -> bool:
        if fault.kind != "altered" or not remade:
            return False
        (form, _), (found_form, areas) = (
            taken_apart(text, fault.where.sheet) for text in (fault.expected, fault.found)
        )
        return form == found_form and any(area.sheet in remade for area in areas)

    def _strays(self) -> Iterator[Fault]:
        """Additions that a formula reads, such as the empty cell before the first year."""
        if not self.additions:
            return
        sheets, added = {where.sheet for where in self.additions}, set(self.additions)
        areas: set[Area] = set()
        for move in self.moves.values():
            if move.name is not None:
                cells = self.saved.cells(move.name)
                own = (at for at, _, cell in move.cells() if isinstance(cell.content, Formula))
                formulas = ((at[1], cells[at]) for at in own if isinstance(cells.get(at), Formula))
                areas.update(area for area in areas_read(formulas, move.name) if area.sheet in sheets)
        read = {Location(*area[:3]) for area in areas} & added
        for area in (area for area in areas if area[1:3] != area[3:]):
            read.update(where for where in added if area.holds(*where))
        strays = [
            Fault("stray", where, None, self.saved.cells(where.sheet)[where[1:]]) for where in sorted(read)
        ]
        for _, on_sheet in groupby(strays, lambda fault: fault.where.sheet):
            yield from by_change(list(on_sheet), len(self.cells))

    def _names(self) -> Iterator[Fault]:
        """A name that points elsewhere would make the inputs read back differ from those that the sheets use."""
        # A copy of a sheet brings its own names along, and nobody takes them for the model's.
        local_names = [self.saved.local_names[move.name] for move in self.moves.values() if move.name]
        for name, written in self.blueprint.names.items():
            # On a sheet, its own name of the same spelling comes before the workbook's.
            shadows = [own[name] for own in local_names if name in own]
            for found in (self.saved.names.get(name, "#REF!"), *shadows):
                if not _FormulaCheck(self.moves, "", "").reads_alike(written, 0, found, 0):
                    where = next(iter(self.saved.named(name)), Location(name, 0, 0))
                    yield Fault("name", where, f"{name}: {self._as_moved(Formula(written), '')}", found)
                    break

    @property
    def settings(self) -> list[Fault]:
        saved, first = self.saved, Location(self.saved.sheet_names[0], 0, 0)
        checked = (
            ("setting", saved.calculates_manually, _CALCULATION),
            ("setting", saved.rounds_as_displayed, _PRECISION),
            ("date_system", saved.counts_from_1904, _DATES),
        )
        return [Fault(kind, first, *usual_and_found) for kind, is_on, usual_and_found in checked if is_on]
