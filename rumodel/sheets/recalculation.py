"""The value of any cell of a saved workbook: its saved result, or else what its formula gives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from rumodel.sheets.calculator import UnknownFormulaError, calculate
from rumodel.sheets.references import Area, FilledFormula, taken_apart
from rumodel.sheets.saved import CellValues, Formula, Location, SavedWorkbook

UNKNOWN_VALUE = object()  # of a formula that cannot be worked out here, or that reads itself
_LARGEST_RANGE = 100_000


class _Row(NamedTuple):
    """The operands that a row's cells share, and where to find those that move with the column."""

    formula: FilledFormula
    operands: list[Any]
    moving: list[tuple[int, CellValues, str, int, int]]  # position, the sheet's values and name, row, offset


class Recalculation:
    """Formulas with no saved result are worked out when they are first needed."""

    def __init__(self, saved: SavedWorkbook) -> None:
        self.saved = saved
        self._values: dict[str, CellValues] = {}  # a Formula is one that is still to be worked out
        self._operands: dict[Area, Any] = {}
        self._rows: dict[tuple[str, int], _Row] = {}

    def value(self, where: Location) -> Any:
        values, at = self._sheet(where.sheet), where[1:]
        if type(values.get(at)) is Formula:
            self._work_out(where)
        return values.get(at)

    def operands(self, where: Location) -> tuple[str, list[Any]]:
        """The cell's formula with PLACE for each reference, and their values: a list for a range.

        UnknownFormulaError if one of them cannot be known.
        """
        sheet, row, column = where
        text, known = self.saved.cells(sheet)[row, column], self._rows.get((sheet, row))
        if known is None or not known.formula.is_filled_as(text, column):
            known = self._rows[sheet, row] = self._row(FilledFormula(text, sheet, column))
        operands = known.operands.copy()
        for position, values, name, read_row, offset in known.moving:
            value = values.get((read_row, column + offset))
            if type(value) is Formula or value is UNKNOWN_VALUE:
                value = self._read(Area(name, read_row, column + offset, read_row, column + offset))
            operands[position] = value
        return known.formula.form, operands

    def forget(self, cells: Iterable[Location]) -> None:
        """Takes these formulas' saved results for none, so that they are worked out."""
        for where in cells:
            del self.saved.sheet(where.sheet).results[where[1:]]
        self._values, self._operands, self._rows = {}, {}, {}

    def areas(self, where: Location) -> list[Area]:
        """What the cell's formula reads."""
        return taken_apart(self.saved.cells(where.sheet)[where[1:]], where.sheet)[1]

    def _row(self, formula: FilledFormula) -> _Row:
        operands: list[Any] = []
        moving = []
        for position, area in enumerate(formula.areas):
            if position in formula.offsets and area.sheet in self.saved.sheet_names:
                moving.append(
                    (position, self._sheet(area.sheet), area.sheet, area.top, formula.offsets[position])
                )
                operands.append(None)
            else:
                operands.append(self._operands[area] if area in self._operands else self._read(area))
        return _Row(formula, operands, moving)

    def _sheet(self, name: str) -> CellValues:
        if name not in self._values:
            sheet = self.saved.sheet(name)
            self._values[name] = sheet.cells | sheet.results
        return self._values[name]

    def _cells(self, area: Area) -> list[Location]:
        sheet, top, left, bottom, right = area
        rows, columns = range(top, bottom + 1), range(left, right + 1)
        if sheet not in self.saved.sheet_names or not 0 < len(rows) * len(columns) <= _LARGEST_RANGE:
            raise UnknownFormulaError(area)
        return [Location(sheet, row, column) for row in rows for column in columns]

    def _read(self, area: Area) -> Any:
        values = list(map(self.value, self._cells(area)))
        if UNKNOWN_VALUE in values:
            raise UnknownFormulaError(area)
        self._operands[area] = values if len(values) > 1 else values[0]
        return self._operands[area]

    def _work_out(self, start: Location) -> None:
        """With a stack of its own, since a chain of cells is far longer than Python's calls may nest."""
        stack = [(start, self._awaited(start))]
        while stack:
            where, awaited = stack[-1]
            try:
                following = next(awaited, None)
                if following is not None:
                    stack.append((following, self._awaited(following)))
                    continue
                self._sheet(where.sheet)[where[1:]] = calculate(*self.operands(where))
            except UnknownFormulaError:
                pass
            stack.pop()

    def _awaited(self, where: Location) -> Iterator[Location]:
        """The cells to work out before this one, which is unknown until then."""
        self._sheet(where.sheet)[where[1:]] = UNKNOWN_VALUE
        for area in self.areas(where):
            if area not in self._operands:
                for cell in self._cells(area):
                    if type(self._sheet(cell.sheet).get(cell[1:])) is Formula:
                        yield cell
