"""Putting lines on sheets, one to a row, with the same columns everywhere. It serves any model."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rumodel.core.fields import Range
from rumodel.core.language import NOT_AVAILABLE, Text, runs
from rumodel.core.units import YEAR, Unit, shown_unit
from rumodel.formula import Evaluation, Input, Line
from rumodel.formula.expression import Irr
from rumodel.formula.notation import Notation
from rumodel.sheets import styles, validation
from rumodel.sheets.book import Book
from rumodel.sheets.irr import IrrSheet
from rumodel.sheets.sheet import Cell, FormulaRow, Live, Sheet, address, letters
from rumodel.sheets.styles import Style

# The empty column before the first year is what "the previous year" refers to there.
LABEL, UNIT, SOURCE, NAME, VALUE, SPACER, FIRST_YEAR = range(7)
HEADER_ROW = 3

HEADERS = (
    Text("Line", "Показатель"),
    Text("Unit", "Ед. изм."),
    Text("Source", "Источник"),
    Text("Name", "Имя"),
)
_YEARS_ON_A_PAGE = 18


class Place(NamedTuple):
    sheet: Sheet
    row: int
    column: int = VALUE  # of a single value

    @property
    def ref(self) -> str:
        return self.sheet.ref(self.row, self.column)


@dataclass
class Layout:
    """First `add_sheet` and `add_section` give every line its row; then `write` fills in the cells.

    An input with an entry in `limits` can be edited; any other is shown as fixed.
    """

    book: Book
    values: Evaluation
    limits: Mapping[Line, Range] = field(default_factory=dict)
    open_years: Mapping[Line, Sequence[int]] = field(default_factory=dict)  # where not all years matter
    notes: dict[Line, str] = field(default_factory=dict)  # shown beside a single value
    emphasised: set[Line] = field(default_factory=set)
    places: dict[Line, Place] = field(default_factory=dict)
    irr: tuple[IrrSheet, Line] | None = None  # with the tolerance within which IRR() must confirm a root
    in_millions: bool = False  # sums of money
    shown_years: range | None = None  # where a sheet opens, and where its printing ends

    _next_row: dict[Sheet, int] = field(default_factory=dict)
    _columns: dict[Sheet, int] = field(default_factory=dict)

    def add_sheet(
        self,
        name: str,
        note: str = "",
        groups: Iterable[tuple[Text, Iterable[Line]]] = (),
        *,
        yearly: bool = True,
        workings: bool = False,
        of_values: bool = False,
    ) -> Sheet:
        """`groups` are its first sections. With `of_values`, single values stay in view beside the years."""
        sheet = self.book.add_sheet(name, note, workings=workings)
        years = self.values.years if yearly else ()
        if years and note:  # within the columns that every printed page repeats
            sheet.put(1, LABEL, note, styles.NOTE_PARAGRAPH, span=UNIT + 1)

        value_header = Text("Value or total", "Значение, итог") if years else Text("Value", "Значение")
        sheet.header(HEADER_ROW, HEADERS, [value_header])
        sheet.put(HEADER_ROW, SPACER, None, styles.HEADER)
        for column, year in enumerate(years, FIRST_YEAR):
            sheet.put(HEADER_ROW, column, year, styles.HEADER.showing(YEAR))
        sheet.widths |= {LABEL: 34, VALUE: 13, SPACER: 1}
        if not years:
            sheet.put(HEADER_ROW, FIRST_YEAR, Text("Note", "Примечание"), styles.HEADER)
            sheet.widths[FIRST_YEAR] = 58
        sheet.frozen = HEADER_ROW + 1, UNIT
        if years and self.shown_years:
            sheet.frozen = HEADER_ROW + 1, SPACER if of_values else SOURCE
            sheet.scrolled_to = self.column(self.shown_years[0])
            sheet.last_printed_column = self.column(self.shown_years[-1])
        sheet.printed_on_every_page = HEADER_ROW, VALUE if sheet.scrolled_to else UNIT
        sheet.pages_wide = max(math.ceil(len(years and (self.shown_years or years)) / _YEARS_ON_A_PAGE), 1)
        sheet.pages_tall = int(self.shown_years is not None)
        self._next_row[sheet] = HEADER_ROW + 1
        self._columns[sheet] = FIRST_YEAR + max(len(years), 1)
        for title, lines in groups:
            self.add_section(sheet, title, lines)
        return sheet

    def add_section(self, sheet: Sheet, title: str, lines: Iterable[Line] = ()) -> None:
        """A titled group of rows, after an empty one."""
        if self._next_row[sheet] > HEADER_ROW + 1:
            self.take_row(sheet)
        sheet.band(self.take_row(sheet), title, self._columns[sheet])
        for line in lines:
            self.add_line(sheet, line)

    def add_line(self, sheet: Sheet, line: Line) -> None:
        self.places[line] = Place(sheet, self.take_row(sheet))

    def take_row(self, sheet: Sheet) -> int:
        """The next free row, for something other than a line."""
        self._next_row[sheet] += 1
        return self._next_row[sheet] - 1

    def column(self, year: int | None) -> int:
        return VALUE if year is None else FIRST_YEAR + self.values.years.index(year)

    def ref(self, line: Line, year: int | None = None, seen_from: Sheet | None = None) -> str:
        sheet, row, column = self.places[line]
        return sheet.ref(row, column if year is None else self.column(year), seen_from)

    def live(self, line: Line, year: int | None = None) -> Live:
        """For a cell that repeats the line elsewhere."""
        return Live(self.ref(line, year), self.values.number(line, year), line, year)

    def span(self, line: Line, years: Sequence[int] | None = None, seen_from: Sheet | None = None) -> str:
        """A yearly line's cells: all of them, or from the first to the last of `years`."""
        return self.span_at(self.places[line], years, seen_from)

    def span_at(
        self, place: Place, years: Sequence[int] | None = None, seen_from: Sheet | None = None
    ) -> str:
        chosen = years or self.values.years
        first, last = (place.row, self.column(chosen[0])), (place.row, self.column(chosen[-1]))
        return place.sheet.span(first, last, seen_from)

    def write(self) -> None:
        for line, place in self.places.items():
            sheet, row, column = place
            sheet.defines[row] = line
            if column == VALUE:
                self.write_labels(line, place)
            if isinstance(line, Input):
                self.write_input(line, place)
            else:
                values = self.values[line].reshape(-1).tolist()
                self.write_formulas(line, place, values, self.places.__getitem__)
                if line.yearly and line.unit.flow:
                    total = Live(f"SUM({self.span(line, seen_from=sheet)})", sum(values), line)
                    sheet.put(row, VALUE, total, self.style(line))
            if line in self.notes and not line.yearly:
                style = styles.NOTE_PARAGRAPH if self._columns[sheet] == FIRST_YEAR + 1 else styles.NOTE
                sheet.put(row, sheet.scrolled_to or FIRST_YEAR, self.notes[line], style)

    def write_labels(self, line: Line, place: Place) -> None:
        sheet, row, _ = place
        sheet.label(row, line.label, self.unit(line), bold=line in self.emphasised)
        sheet.put(row, SOURCE, self.values.defined(line).source.reference, styles.QUIET)
        sheet.put(row, NAME, line.name, styles.QUIET)
        if line.yearly:
            sheet.widths[NAME] = max(sheet.widths.get(NAME, 0), len(line.name) * 0.8)

    def write_formulas(
        self,
        line: Line,
        place: Place,
        values: Sequence[float],
        locate: Callable[[Line], Place],
        since: int = 0,
        among: Evaluation | None = None,
    ) -> None:
        """One formula across a row; years before `since` stay empty.

        `locate` says where the lines that it uses are, and `among` has their values if those are not the model's.
        """
        sheet, row, _ = place
        style, template = self.style(line), self._template(line, sheet, locate, among or self.values)
        if not line.yearly:
            sheet.put(row, VALUE, Live(template, values[0], line), style)
            return
        years = self.values.years
        skipped = max(0, since - years[0])
        contents = list(map(sheet.content, values[skipped:]))
        sheet.rows[row] = FormulaRow(FIRST_YEAR + skipped, template, contents, style, line, years[skipped])

    def _template(self, line: Line, sheet: Sheet, locate: Callable[[Line], Place], among: Evaluation) -> str:
        """The formula with {0}, {1} and {2} for the columns of the previous, this and the next year."""

        def cell(used: Line, shift: int) -> str:
            there, row, column = locate(used)
            if used.yearly:
                return f"{there.prefix(sheet)}{{{shift + 1}}}{row + 1}"
            return there.ref(row, column, sheet)

        def irr(search: Irr) -> str:
            assert self.irr is not None
            (workings, tolerance), near = self.irr, locate(search.near)
            cells = self.span_at(locate(search.flows)), near.ref, self.ref(tolerance)
            return workings.search(line.name, *cells, among[search.flows], among.number(search.near))

        formula = self.values.defined(line).formula
        assert formula is not None
        return Notation(
            cell=cell,
            row=lambda used: self.span_at(locate(used), seen_from=sheet),
            none=sheet.literal(NOT_AVAILABLE),
            irr=irr,
            for_spreadsheet=True,
            separator=",",
        ).write(formula)

    def unit(self, line: Line) -> Unit:
        """Inputs are typed in whole rubles, so they are shown so too."""
        return shown_unit(line.unit) if self.in_millions and line.formula is not None else line.unit

    def style(self, line: Line) -> Style:
        if line.yearly:
            return (styles.RESULT if line in self.emphasised else styles.CALCULATED).showing(self.unit(line))
        return (styles.BOLD if line in self.emphasised else styles.PLAIN).showing(self.unit(line))

    def shade(self, flag: Line, label: Text) -> None:
        """Greys the years in which `flag` is off. It is repeated above each header, as a format sees one sheet."""
        for sheet, columns in self._columns.items():
            if columns == FIRST_YEAR + 1 or sheet.workings:
                continue
            place = Place(sheet, HEADER_ROW - 1)
            copy = Line(flag.name, label, flag.unit, flag.source, flag)
            sheet.put(place.row, LABEL, label, styles.NOTE)
            self.write_formulas(copy, place, self.values[flag].tolist(), self.places.__getitem__)
            last = self.column(self.values.years[-1])
            sheet.rows[place.row] = sheet.rows[place.row]._replace(style=styles.NOTE.showing(flag.unit))
            # A past year's input can still be edited, so it stays yellow.
            rows = [place.row, *(row for row in sheet.rows if row > HEADER_ROW)]
            for run in runs(sorted(rows)):
                cells = f"{address(run[0], FIRST_YEAR)}:{address(run[-1], last)}"
                sheet.highlight(cells, f"{letters(FIRST_YEAR)}${HEADER_ROW}=0", styles.PAST)

    def write_input(self, line: Input, place: Place) -> None:
        sheet, row, column = place
        limits = self.limits.get(line)
        style = (styles.INPUT if limits else styles.FIXED).showing(line.unit)
        years = self.open_years.get(line, self.values.years)
        columns: dict[int | None, int] = {year: self.column(year) for year in years}
        if not line.yearly:
            columns = {None: column}
        for year, there in columns.items():
            value = self.values.number(line, year)
            sheet.cells[row, there] = Cell(None if math.isnan(value) else value, style, None, line, year)
        cells = ":".join(dict.fromkeys(address(row, end(columns.values())) for end in (min, max)))
        rule = (
            validation.within(limits, sheet.language, is_date=line.unit.is_date)
            if limits
            else validation.unchangeable(sheet.language)
        )
        sheet.validations.append((cells, rule))
        self.book.names[defined_name(line)] = self.span(line) if line.yearly else self.ref(line)


def defined_name(line: Input) -> str:
    return (f"row_{line.name}" if line.yearly else f"in_{line.handle}").replace(".", "_")


def result_name(line: Line) -> str:
    return "out_" + line.name.replace(".", "_")
