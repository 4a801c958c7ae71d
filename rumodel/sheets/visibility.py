"""Whether a reader sees what the cells hold. Each fault here leaves every value as it was."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from rumodel.core.language import Text, runs
from rumodel.sheets import fitting
from rumodel.sheets.appearance import POINTS_PER_LETTER, Highlight, Look, Rectangle
from rumodel.sheets.blueprint import Planned, ReportSheet
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.faults import Fault, by_change, merged
from rumodel.sheets.number_formats import misleads, shown_length
from rumodel.sheets.references import Area, taken_apart
from rumodel.sheets.saved import Formula, Location, is_number
from rumodel.sheets.sheet import Position
from rumodel.sheets.styles import Style

_SHOWN = Text("shown", "видно")
_HIDDEN_SHEET = Text("hidden sheet", "скрытый лист")
_HIDDEN = Text("hidden row", "скрытая строка"), Text("hidden column", "скрытый столбец")
_ILLEGIBLE = Text("a font or colour that cannot be read", "шрифт или цвет, который нельзя прочесть")
_CUT_OFF = Text("too little room to show it all", "места не хватает, чтобы показать всё")
_NO_ZEROS = Text("zeros are not shown", "нули не показываются")
_DRAWN_OVER = Text(
    "a shape, picture, chart or comment over it", "поверх неё фигура, рисунок, диаграмма или примечание"
)
_UNPRINTED = Text("outside the print area", "вне области печати")
_CONDITIONAL = Text(
    "a conditional format that hides or rewords it", "условный формат, который скрывает или искажает"
)
_UNMARKED = Text("its conditional format is removed or altered", "условный формат удалён или изменён")
_SMALLEST = 5.0  # points: of a font, a row and a column
_LEAST_CONTRAST = 0.2
_LEAST_OVERLAP = 4.0  # points, in both directions
_ROOM_KEPT = 0.85  # programs round widths and heights


def concealment(inspection: Inspection) -> list[Fault]:
    return [
        fault
        for sheet, move in inspection.moves.items()
        if move.name is not None
        for fault in _Sheet(inspection, sheet, move.name).faults()
    ]


class _Sheet:
    def __init__(self, inspection: Inspection, written_as: str, name: str) -> None:
        self._name, self._move, self._saved = name, inspection.moves[written_as], inspection.saved.sheet(name)
        self._appearance, blueprint = self._saved.appearance, inspection.blueprint
        self._front = blueprint.front_sheets.get(written_as)
        self._folded = set(map(self._move.columns.now, blueprint.folded_columns.get(written_as, ())))
        # A cell that has been changed is reported for that.
        changed = {
            cell.where[1:] for fault in inspection.changes for cell in fault.cells if cell.where.sheet == name
        }
        self._cells = {
            at: cell
            for at, _, cell in self._move.cells()
            if at in self._saved.cells and at not in changed and cell.number_format is not None
        }

    def faults(self) -> Iterator[Fault]:
        if self._appearance.is_hidden:
            yield Fault("hidden", Location(self._name, 0, 0), _SHOWN, _HIDDEN_SHEET)
        yield from self._hidden_rows_and_columns()
        yield from by_change(list(self._of_looks()), len(self._cells))
        for highlight in self._appearance.highlights:
            yield from self._as_one("format", _CONDITIONAL, self._hidden_by(highlight))
        for drawing in self._appearance.drawings:
            under = [at for at in self._cells if _overlap(drawing, self._appearance.box(*at))]
            yield from self._as_one("drawn_over", _DRAWN_OVER, under)
        if not self._appearance.shows_zeros:
            yield from self._as_one("hidden", _NO_ZEROS, [at for at in self._cells if self._value(at) == 0])
        if self._front is not None:
            yield from self._as_one("hidden", _UNPRINTED, self._unprinted())
            yield from self._as_one("hidden", _CUT_OFF, self._cut_off(self._front))
            yield from self._as_one("format", _UNMARKED, self._unmarked(self._front))

    def _as_one(self, kind: str, found: Text, places: list[Position]) -> list[Fault]:
        faults = [self._fault(kind, at, _SHOWN, found) for at in sorted(places)]
        return [merged(faults)] if faults else []

    def _fault(self, kind: str, at: Position, expected: Any, found: Any) -> Fault:
        cell = self._cells.get(at, Planned(None))
        return Fault(kind, Location(self._name, *at), expected, found, cell.line, cell.year)

    def _value(self, at: Position) -> Any:
        """A Formula if no result is saved, which may then be a number or a text."""
        return self._saved.results.get(at, self._saved.cells[at])

    def _hidden_rows_and_columns(self) -> Iterator[Fault]:
        for axis, sizes in enumerate((self._appearance.rows, self._appearance.columns)):
            # A narrow column is no harm to a cell that spans others too.
            used = {at[axis] for at in self._cells}
            hidden = sorted(each for each in used if sizes.size(each) < _SMALLEST)
            for first, *_ in runs([each for each in hidden if not axis or each not in self._folded]):
                where = Location(self._name, 0, first) if axis else Location(self._name, first, 0)
                yield Fault("hidden", where, _SHOWN, _HIDDEN[axis])

    def _of_looks(self) -> Iterator[Fault]:
        looks = self._saved.looks
        illegible = {look for look in set(looks.values()) if _is_illegible(look)}
        for at, cell in self._cells.items():
            look = looks[at]
            if illegible and look in illegible:
                yield self._fault("hidden", at, _SHOWN, _ILLEGIBLE)
            elif look.number_format != cell.number_format and self._misleads(at, look.number_format):
                yield self._fault("format", at, cell.number_format, look.number_format)

    def _misleads(self, at: Position, number_format: str) -> bool:
        written, value = self._cells[at].number_format, self._value(at)
        # LibreOffice gives a formula with no format of its own that of the cells that it reads.
        if written == "General" and type(self._saved.cells[at]) is Formula:
            written = None
        possible = (1.0, "text") if type(value) is Formula else (value,)
        return any(misleads(written, number_format, each) for each in possible)

    def _hidden_by(self, highlight: Highlight) -> list[Position]:
        """Whether or not its condition holds now."""
        _, _, number_format, ink, paper, may_hide = highlight

        def is_hidden(at: Position) -> bool:
            own = self._saved.looks[at]
            look = own._replace(
                ink=own.ink if ink is None else ink, paper=own.paper if paper is None else paper
            )
            is_faint = _is_illegible(look) and not _is_illegible(own)
            return may_hide or is_faint or (number_format is not None and self._misleads(at, number_format))

        return [at for area in highlight.areas for at in self._within(area) if is_hidden(at)]

    def _within(self, area: Area) -> list[Position]:
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        if len(rows) * len(columns) < len(self._cells):
            return [(row, column) for row in rows for column in columns if (row, column) in self._cells]
        return [at for at in self._cells if at[0] in rows and at[1] in columns]

    def _unprinted(self) -> list[Position]:
        if self._appearance.print_area is None:
            return []
        printed = {at for area in self._appearance.print_area for at in self._within(area)}
        return [at for at in self._cells if at not in printed]

    def _now(self, row: int, column: int) -> Position | None:
        area = self._move.area(Area("", row, column, row, column))
        return (area.top, area.left) if area.sheet == self._name and area[1:3] in self._cells else None

    def _cut_off(self, front: ReportSheet) -> list[Position]:
        """The cells that have less room than they were given, and too little for what they show."""
        found = []
        for written_at, written_room in front.rooms.items():
            if (at := self._now(*written_at)) is None:
                continue
            box, look, value = self._appearance.box(*at), self._saved.looks[at], self._value(at)
            width, height = (box.right - box.left) / POINTS_PER_LETTER, box.bottom - box.top
            style = Style(size=round(look.size), wrap=look.wraps)
            if min(self._appearance.rows.size(at[0]), self._appearance.columns.size(at[1])) < _SMALLEST:
                continue  # reported as hidden
            if fitting.room(style, width, height) >= _ROOM_KEPT * written_room:
                continue
            text = "0" * shown_length(look.number_format, value) if is_number(value) else value
            lines = fitting.line_count(str(text), style, width)
            if (
                type(value) is Formula
                or lines > fitting.lines_in(style, height)
                or (is_number(value) and lines > 1)
            ):
                found.append(at)
        return found

    def _unmarked(self, front: ReportSheet) -> list[Position]:
        """A breach may be marked by its colour alone."""
        found = []
        for cells, condition in front.marks:
            area = taken_apart(cells, "")[1][0]
            if (at := self._now(area.top, area.left)) is None:
                continue
            form = taken_apart(condition, "")[0]
            if not any(
                taken_apart(each.condition, "")[0] == form and (each.ink, each.paper) != (None, None)
                for each in self._appearance.highlights
                if any(own.holds("", *at) for own in each.areas)
            ):
                found.append(at)
        return found


def _is_illegible(look: Look) -> bool:
    return look.is_defaced or look.size < _SMALLEST or abs(look.ink - look.paper) < _LEAST_CONTRAST


def _overlap(one: Rectangle, other: Rectangle) -> bool:
    across = min(one.right, other.right) - max(one.left, other.left)
    return min(across, min(one.bottom, other.bottom) - max(one.top, other.top)) > _LEAST_OVERLAP
