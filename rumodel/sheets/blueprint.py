"""What was written into each cell, in a form that the workbook carries and any later release can read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple

from rumodel.formula import Line
from rumodel.sheets import fitting, styles
from rumodel.sheets.references import taken_apart
from rumodel.sheets.saved import MOST_CELLS, Formula
from rumodel.sheets.sheet import Cell, Position, Sheet, neighbours

# A cell's role. OWN is where a line is defined, COPY where it is only shown.
INPUT, FIXED, OWN, COPY = "input", "fixed", "own", "copy"


class Planned(NamedTuple):
    content: Formula | str | float | None
    number_format: str | None = "General"  # None where it is not known
    role: str = ""
    line: str | None = None
    year: int | None = None


class ReportSheet(NamedTuple):
    """A sheet that is read and printed as a report."""

    rooms: dict[Position, float]  # how much each cell can show, as `fitting.room` measures it
    marks: list[tuple[str, str]]  # the cells and the condition of each conditional format


@dataclass
class Blueprint:
    sheets: dict[str, dict[Position, Planned]]
    names: dict[str, str]
    folded_columns: dict[str, set[int]] = field(default_factory=dict)  # written hidden, by sheet
    front_sheets: dict[str, ReportSheet] = field(default_factory=dict)
    inputs_only: bool = False  # nothing is known of the other cells

    def named(self, name: str) -> list[Planned]:
        """The cell, or the cells along a row, that a defined name was given to."""
        return [
            self.sheets.get(sheet, {}).get((row, column), Planned(None))
            for sheet, row, first, _, last in taken_apart(self.names.get(name, ""), "")[1][:1]
            for column in range(first, last + 1)
        ]

    @classmethod
    def unpacked(cls, packed: dict[str, Any], *, inputs_only: bool = False) -> Blueprint:
        if sum(max(run[2], 1) for _, runs in packed["sheets"] for run in runs) > MOST_CELLS:
            raise ValueError("too many cells")
        sheets = {
            str(name): dict(
                cell for run in runs if run[6] == INPUT or not inputs_only for cell in _unrolled(*run)
            )
            for name, runs in packed["sheets"]
        }
        names = {str(name): str(cells) for name, cells in packed["names"].items()}
        folded = {str(name): set(map(int, columns)) for name, columns in packed["folded"].items()}
        fronts = {
            str(name): ReportSheet(
                {(int(row), int(column)): float(room) for row, column, room in rooms},
                [(str(cells), str(condition)) for cells, condition in marks],
            )
            for name, (rooms, marks) in packed["fronts"].items()
        }
        return cls(sheets, names, folded, fronts, inputs_only)


def packed_blueprint(sheets: Iterable[Sheet], names: dict[str, str]) -> dict[str, Any]:
    listed = list(sheets)
    defined = {line for sheet in listed for line in sheet.defines.values()}
    return {
        "sheets": [[sheet.name, _runs(sheet, defined)] for sheet in listed],
        "names": names,
        "folded": {sheet.name: sorted(sheet.folded_columns) for sheet in listed if sheet.folded_columns},
        "fronts": {sheet.name: _front(sheet) for sheet in listed if sheet is listed[0] or _is_paged(sheet)},
    }


def _is_paged(sheet: Sheet) -> bool:
    return sheet.fixed_widths and not sheet.workings


def _front(sheet: Sheet) -> list[Any]:
    rooms = [[*at, round(room, 2)] for at, room in fitting.rooms(sheet).items()]
    return [rooms, [[cells, condition] for cells, condition, _ in sheet.highlights]]


def _runs(sheet: Sheet, defined: set[Line]) -> list[list[Any]]:
    """The arguments of `_unrolled`, in reading order."""

    def run(row: int, column: int, count: int, form: str, cell: Cell) -> list[Any]:
        name, role = None if cell.line is None else cell.line.name, _role(sheet, row, cell, defined)
        return [
            row,
            column,
            count,
            form,
            cell.formula or cell.value,
            cell.style.number_format,
            role,
            name,
            cell.year,
        ]

    runs = [
        run(row, column, 1, "formula" if cell.formula else "value", cell)
        for (row, column), cell in sheet.cells.items()
        if cell.formula or cell.value not in (None, "") or _role(sheet, row, cell, defined)
    ]
    for row, own in sheet.rows.items():
        first = Cell(None, own.style, own.template, own.line, own.first_year)
        runs.append(run(row, own.first, len(own.values), "across", first))
    return sorted(runs, key=itemgetter(0, 1))


def _role(sheet: Sheet, row: int, cell: Cell, defined: set[Line]) -> str:
    if cell.style.fill in (styles.INPUT.fill, styles.FIXED.fill):
        return INPUT if cell.style.fill == styles.INPUT.fill else FIXED
    if cell.line is None or cell.line not in defined or cell.line.yearly != (cell.year is not None):
        return ""
    return OWN if sheet.defines.get(row) is cell.line else "" if sheet.workings else COPY


def _unrolled(
    row: int,
    first: int,
    count: int,
    form: str,
    content: Any,
    shown: str,
    role: str,
    line: str | None,
    year: int | None,
) -> Iterator[tuple[Position, Planned]]:
    if not isinstance(content, str | int | float | None):
        raise TypeError(content)
    row, shown, line = int(row), str(shown), line and str(line)
    for offset, column in enumerate(range(first, first + count)):
        typed = content
        if form == "across":
            before, own, after = neighbours(column)
            typed = str(content).replace("{0}", before).replace("{1}", own).replace("{2}", after)
        planned = typed if form == "value" else Formula(typed)
        yield (row, column), Planned(planned, shown, role, line, year and year + offset)
