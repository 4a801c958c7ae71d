"""The value of any cell of a saved workbook: its saved result, or else what its formula gives."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from rumodel.sheets.calculator import UnknownFormulaError, calculate
from rumodel.sheets.references import Area, FilledFormula
from rumodel.sheets.saved import CellValues, Formula, Location, SavedWorkbook

UNKNOWN_VALUE = object()  # of a formula that cannot be worked out here, or that reads itself
_LARGEST_RANGE = 100_000


class Recalculation:
    """Formulas with no saved result are worked out when they are first needed."""

    def __init__(self, saved: SavedWorkbook) -> None:
        self.saved = saved
        self._values: dict[str, CellValues] = {}  # a Formula is one that is still to be worked out
        self._operands: dict[Area, Any] = {}
        self._rows: dict[tuple[str, int], FilledFormula] = {}

    def value(self, where: Location) -> Any:
        values, at = self._sheet(where.sheet), where[1:]
        if type(values.get(at)) is Formula:
            self._work_out(where)
        return values.get(at)

    def formula(self, where: Location) -> tuple[str, list[Area]]:
        """The cell's formula with PLACE for each reference, and the references."""
        sheet, row, column = where
        text, filled = self.saved.cells(sheet)[row, column], self._rows.get((sheet, row))
        areas = filled.areas_of(text, column) if filled else None
        if filled is None or areas is None:
            filled = self._rows[sheet, row] = FilledFormula(text, sheet, column)
            areas = filled.areas
        return filled.form, areas

    def operands(self, areas: list[Area]) -> list[Any]:
        """The value of each reference, or a list for a range. UnknownFormulaError if one cannot be known."""
        known = self._operands
        return [known[area] if area in known else self._read(area) for area in areas]

    def _sheet(self, name: str) -> CellValues:
        if name not in self._values:
            sheet = self.saved.sheet(name)
            self._values[name] = sheet.cells | sheet.results
        return self._values[name]

    def _cells(self, area: Area) -> list[Location]:
        sheet, top, left, bottom, right = area
        rows, columns = range(top, bottom + 1), range(left, right + 1)
        if sheet not in self.saved.file.sheets or not 0 < len(rows) * len(columns) <= _LARGEST_RANGE:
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
                form, areas = self.formula(where)
                self._sheet(where.sheet)[where[1:]] = calculate(form, self.operands(areas))
            except UnknownFormulaError:
                pass
            stack.pop()

    def _awaited(self, where: Location) -> Iterator[Location]:
        """The cells to work out before this one, which is unknown until then."""
        self._sheet(where.sheet)[where[1:]] = UNKNOWN_VALUE
        for area in self.formula(where)[1]:
            if area not in self._operands:
                for cell in self._cells(area):
                    if type(self._sheet(cell.sheet).get(cell[1:])) is Formula:
                        yield cell
