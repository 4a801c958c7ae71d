"""Putting lines on sheets, one to a row, with the same columns everywhere. It serves any model."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rumodel.core.arrays import Floats
from rumodel.core.declaration import Declaration
from rumodel.core.fields import Range
from rumodel.core.language import NOT_AVAILABLE, Text, runs, translate
from rumodel.core.units import KWH, RUB, RUB_BALANCE, YEAR, Unit, shown_unit
from rumodel.formula import Evaluation, Expr, Input, Line, Source
from rumodel.formula.expression import Irr
from rumodel.formula.irr import npv_curve
from rumodel.formula.notation import Notation
from rumodel.sheets import styles, validation
from rumodel.sheets.book import Book
from rumodel.sheets.irr import IrrSheet
from rumodel.sheets.sheet import Cell, Content, FormulaRow, Live, Sheet, address, letters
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
_VALUE, _NOTE = Text("Value", "Значение"), Text("Note", "Примечание")
# The legend, and the word over each year.
_PAST_RESULTS = (
    Text("Shaded years are over: modelled, not actual", "Затенённые годы прошли: это расчёт, а не факт"),
    Text("modelled", "расчёт"),
)
_PAST_INPUTS = Text("Shaded years are over", "Затенённые годы прошли"), Text("past", "прошлое")
_FROM_A_LIST = Unit(Text("from the list", "из списка"), 0)
_YEARS_ON_A_PAGE = 13
_LABEL_WIDTH = 45  # with the unit beside it, the frozen columns stay within 60 characters
_LONGEST_LABEL = 43  # characters that fit that width in any script; a longer label wraps
_NOTE_WIDTH, _SUM_WIDTH = 84, 13.5
_LIST_UNIT, LIST_NOTE = replace(styles.QUIET, indent=1), replace(styles.NOTE_PARAGRAPH, indent=1)


class Columns(NamedTuple):
    """Where a sheet has what follows a line's label."""

    unit: int = UNIT
    source: int = SOURCE
    name: int = NAME
    value: int = VALUE
    note: int = FIRST_YEAR


LIST = Columns(value=1, unit=2, note=3, source=4, name=5)


class Place(NamedTuple):
    sheet: Sheet
    row: int
    column: int = VALUE  # of a single value

    @property
    def ref(self) -> str:
        return self.sheet.ref(self.row, self.column)


class Selection(Input):
    """A choice from a drop-down list. Its value is the position of the label that its cell holds."""

    def __init__(self, declared: Declaration, source: Source, labels: Sequence[Text]) -> None:
        super().__init__(
            declared.handle, declared.label, _FROM_A_LIST, source, key=declared.key, declaration=declared
        )
        self.labels = labels

    def position(self, content: object) -> int | None:
        """Of a label in either language. A spreadsheet's look-up ignores letter case too."""
        typed = str(content).lower()
        return next(
            (at for at, own in enumerate(self.labels) if typed in (own.lower(), own.ru.lower())), None
        )


class TypedOver(Input):
    """The yellow cell of an input whose own cell is a formula. It takes that input's defined name."""

    def __init__(self, line: Input, if_blank: Text) -> None:
        assert line.declaration is not None
        declared = replace(line.declaration, if_blank=if_blank)
        super().__init__(
            f"typed_{line.name}",
            line.label,
            line.unit,
            line.source,
            key=line.key,
            handle=line.handle,
            yearly=line.yearly,
            declaration=declared,
        )
        self.line = line


class _Pattern(NamedTuple):
    """A cell's formula with a numbered field for each reference: a line with its shift in years, or its whole row."""

    text: str
    references: list[tuple[Line | Irr, int | None]]


def _pattern(formula: Expr, none: str) -> _Pattern:
    numbers: dict[tuple[Line | Irr, int | None], int] = {}

    def numbered(used: Line | Irr, shift: int | None = None) -> str:
        return f"{{{numbers.setdefault((used, shift), len(numbers))}}}"

    notation = Notation(
        cell=numbered, row=numbered, none=none, irr=numbered, for_spreadsheet=True, separator=","
    )
    return _Pattern(notation.write(formula), list(numbers))


@dataclass
class _Frame:
    """What the layout knows of one of its sheets."""

    columns: Columns
    width: int
    first_year: int | None = None  # the one that it opens at; None for a sheet without years
    of_inputs: bool = False
    has_totals: bool = True
    next_row: int = HEADER_ROW + 1


@dataclass
class Layout:
    """First `add_sheet` and `add_section` give every line its row; then `write` fills in the cells.

    An input with an entry in `limits` can be edited; any other is shown as fixed.
    """

    book: Book
    values: Evaluation
    limits: Mapping[Line, Range] = field(default_factory=dict)
    open_years: Mapping[Line, Sequence[int]] = field(default_factory=dict)  # where not all years matter
    notes: dict[Line, str | Live] = field(default_factory=dict)  # shown beside a single value
    emphasised: set[Line] = field(default_factory=set)
    computed: Mapping[Line, str] = field(
        default_factory=dict
    )  # inputs whose formulas come later, with labels
    places: dict[Line, Place] = field(default_factory=dict)
    irr: tuple[IrrSheet, Line] | None = None  # with the tolerance within which IRR() must confirm a root
    in_millions: bool = False  # sums of money
    shown_years: range | None = None  # where a sheet opens, and where its printing ends

    _frames: dict[Sheet, _Frame] = field(default_factory=dict)
    _patterns: dict[Expr, _Pattern] = field(default_factory=dict)
    _copies: list[tuple[Line, Place]] = field(default_factory=list)

    def add_sheet(
        self,
        name: str,
        note: str = "",
        groups: Iterable[tuple[Text, Iterable[Line]]] = (),
        *,
        yearly: bool = True,
        workings: bool = False,
        of_inputs: bool = False,
        first_year: int | None = None,
    ) -> Sheet:
        """`groups` are its first sections. It opens at `first_year`, by default the first of `shown_years`.

        Earlier years are folded, so that single values stay in view. A sheet `of_inputs` has no single values
        and must hide no input, so it is scrolled instead.
        """
        sheet = self.book.add_sheet(name, note, workings=workings)
        years = self.values.years if yearly else ()
        has_totals = (
            bool(years) and not of_inputs and first_year is None
        )  # a total must hold no folded figure
        sheet.header(
            HEADER_ROW, HEADERS, [Text("Value or total", "Значение, итог") if has_totals else _VALUE]
        )
        sheet.put(HEADER_ROW, SPACER, None, styles.HEADER)
        sheet.widths |= {LABEL: _LABEL_WIDTH, VALUE: 15, SPACER: 1}
        sheet.folded_columns |= {SOURCE, NAME}
        sheet.frozen, sheet.printed_on_every_page = (HEADER_ROW + 1, SOURCE), (HEADER_ROW, UNIT)
        frame = self._frames[sheet] = _Frame(
            Columns(), FIRST_YEAR + max(len(years), 1), None, of_inputs, has_totals
        )
        if years:
            if note:  # within the columns that every printed page repeats
                sheet.put(1, LABEL, note, styles.NOTE_PARAGRAPH, span=UNIT + 1)
            shown = self.shown_years or years
            frame.first_year = first_year or shown[0]
            self._add_years(sheet, frame, range(frame.first_year, shown[-1] + 1))
        else:
            sheet.put(HEADER_ROW, FIRST_YEAR, _NOTE, styles.HEADER)
            sheet.widths[FIRST_YEAR] = 58
        for title, lines in groups:
            self.add_section(sheet, title, lines)
        return sheet

    def _add_years(self, sheet: Sheet, frame: _Frame, shown: range) -> None:
        for column, year in enumerate(self.values.years, FIRST_YEAR):
            sheet.put(HEADER_ROW, column, year, styles.HEADER.showing(YEAR))
        sheet.pages_wide = math.ceil(len(shown) / _YEARS_ON_A_PAGE)
        if frame.of_inputs:
            sheet.scrolled_to = self.column(shown[0])
            sheet.put(HEADER_ROW, VALUE, None, styles.HEADER)
            sheet.widths[VALUE] = 1
        else:
            sheet.folded_columns |= set(range(FIRST_YEAR, self.column(shown[0])))
        if self.shown_years:
            sheet.last_printed_column = self.column(shown[-1])

    def add_list(
        self,
        name: str,
        note: str,
        groups: Iterable[tuple[Text, Iterable[Line]]] = (),
        more: Sequence[str] = (),
    ) -> Sheet:
        """A sheet of single values that fits a laptop's screen: label, value, unit, any `more` figures, and note."""
        sheet = self.book.add_sheet(name)
        columns = LIST._replace(
            note=LIST.note + len(more), source=LIST.source + len(more), name=LIST.name + len(more)
        )
        sheet.put(1, LABEL, note, styles.NOTE_PARAGRAPH, span=columns.note + 1)
        label, unit, *references = HEADERS
        sheet.header(HEADER_ROW, [label], [_VALUE, "", *more])
        for column, heading in [(LIST.unit, unit), *enumerate([_NOTE, *references], columns.note)]:
            sheet.put(HEADER_ROW, column, heading, replace(styles.HEADER, indent=1))
        sheet.widths |= {LABEL: 54, LIST.value: 17, LIST.unit: 16, columns.note: _NOTE_WIDTH}
        sheet.folded_columns |= {columns.source, columns.name}
        sheet.keep_in_view(HEADER_ROW)
        self._frames[sheet] = _Frame(columns, columns.name + 1)
        for title, lines in groups:
            self.add_section(sheet, title, lines)
        return sheet

    def add_section(self, sheet: Sheet, title: str, lines: Iterable[Line] = ()) -> None:
        """A titled group of rows, after an empty one."""
        frame = self._frames[sheet]
        if frame.next_row > HEADER_ROW + 1:
            self.take_row(sheet)
        sheet.band(self.take_row(sheet), title, frame.width)
        for line in lines:
            self.add_line(sheet, line)

    def add_line(self, sheet: Sheet, line: Line) -> None:
        self.places[line] = Place(sheet, self.take_row(sheet), self._frames[sheet].columns.value)

    def add_copy(self, sheet: Sheet, line: Line) -> None:
        """A row that repeats a yearly line, whose own row is elsewhere."""
        self._copies.append((line, Place(sheet, self.take_row(sheet))))

    def take_row(self, sheet: Sheet) -> int:
        """The next free row, for something other than a line."""
        self._frames[sheet].next_row += 1
        return self._frames[sheet].next_row - 1

    def columns(self, sheet: Sheet) -> Columns | None:
        """None for a sheet that is not a list of lines."""
        return self._frames[sheet].columns if sheet in self._frames else None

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
            sheet, row, _ = place
            sheet.defines[row] = line
            if sheet in self._frames:
                self.write_labels(line, place, self.computed.get(line, ""))
            if isinstance(line, Input):
                if line not in self.computed:
                    self.write_input(line, place)
            else:
                self.write_formulas(line, place, self.values[line], self.places.__getitem__)
                self._write_total(line, place)
            if line in self.notes:
                self._write_note(line, place)
        for line, place in self._copies:
            self.write_copy(line, place)
            self._write_total(line, place)

    def _write_total(self, line: Line, place: Place) -> None:
        if line.yearly and line.unit.flow and self._frames[place.sheet].has_totals:
            formula = f"SUM({self.span_at(place, seen_from=place.sheet)})"
            total = Live(formula, float(np.nansum(self.values[line])), line)
            place.sheet.put(place.row, VALUE, total, self.style(line))

    def _write_note(self, line: Line, place: Place) -> None:
        sheet, row, _ = place
        frame = self._frames.get(sheet)
        if frame is None or line.yearly:
            return
        if frame.first_year is None:
            sheet.put(row, frame.columns.note, self.notes[line], LIST_NOTE)
        else:  # it runs on over the years, which a single value leaves empty
            sheet.put(row, self.column(frame.first_year), self.notes[line], styles.NOTE)

    def write_labels(self, line: Line, place: Place, label: str = "") -> None:
        sheet, row, _ = place
        columns = self._frames[sheet].columns
        self.put_label(sheet, row, label or line.label, self.unit(line), bold=line in self.emphasised)
        sheet.put(row, columns.source, self.values.defined(line).source.reference, styles.QUIET)
        sheet.put(row, columns.name, line.name, styles.QUIET)
        if line.yearly:
            sheet.widths[NAME] = max(sheet.widths.get(NAME, 0), len(line.name) * 0.8)

    def put_label(self, sheet: Sheet, row: int, label: str, unit: Unit, *, bold: bool = False) -> None:
        """A label that wraps rather than widen its column, and the unit."""
        is_long = len(translate(label, sheet.language)) > _LONGEST_LABEL
        sheet.put(row, LABEL, label, _label_style(bold, is_long))
        columns = self.columns(sheet) or Columns()
        sheet.put(row, columns.unit, unit.label, _LIST_UNIT if columns.unit == LIST.unit else styles.QUIET)

    def write_copy(self, line: Line, place: Place, label: str = "") -> None:
        """A row that repeats a yearly line. A blank year of an input stays blank."""
        sheet, row, _ = place
        self.put_label(sheet, row, label or line.label, self.unit(line), bold=line in self.emphasised)
        cell, values = self._across(line, sheet), self.values[line].tolist()
        if isinstance(line, Input):
            cell = f'IF(ISNUMBER({cell}),{cell},"")'
            values = ["" if math.isnan(value) else value for value in values]
        contents = list(map(sheet.content, values))
        sheet.rows[row] = FormulaRow(FIRST_YEAR, cell, contents, self.style(line), line, self.values.years[0])

    def _across(self, line: Line, seen_from: Sheet) -> str:
        """A yearly line's cell, as a row's template has it."""
        sheet, row, _ = self.places[line]
        return f"{sheet.prefix(seen_from)}{{1}}{row + 1}"

    def write_formulas(
        self,
        line: Line,
        place: Place,
        values: ArrayLike,
        locate: Callable[[Line], Place],
        among: Evaluation | None = None,
        formula: Expr | None = None,
    ) -> None:
        """One formula across a row: by default the line's own.

        `locate` says where the lines that it uses are, and `among` has their values if those are not the model's.
        """
        sheet, row, column = place
        figures = np.asarray(values, dtype=float).reshape(-1)
        formula = self.values.defined(line).formula if formula is None else formula
        assert formula is not None
        style, template = self.style(line), self._template(line, formula, sheet, locate, among or self.values)
        if not line.yearly:
            sheet.put(row, column, Live(template, float(figures[0]), line), style)
            return
        contents = _contents(figures, sheet)
        sheet.rows[row] = FormulaRow(FIRST_YEAR, template, contents, style, line, self.values.years[0])

    def spell(self, formula: Expr, sheet: Sheet) -> str:
        """A formula of one value, as a cell of that sheet has it."""
        return self._filled(_pattern(formula, sheet.literal(NOT_AVAILABLE)), sheet, self.places.__getitem__)

    def _template(
        self, line: Line, formula: Expr, sheet: Sheet, locate: Callable[[Line], Place], among: Evaluation
    ) -> str:
        """The formula with {0}, {1} and {2} for the columns of the previous, this and the next year."""

        def irr(search: Irr) -> str:
            assert self.irr is not None
            (workings, tolerance), parts = self.irr, (search.flows, search.near, *search.purchase)
            cells = [self.span_at(locate(part)) if part.yearly else locate(part).ref for part in parts]
            curve = npv_curve(among[search.flows], *(among[part] for part in search.purchase))
            return workings.search(line.name, cells, self.ref(tolerance), curve, among.number(search.near))

        if formula not in self._patterns:  # the blocks of workings repeat each formula often
            self._patterns[formula] = _pattern(formula, sheet.literal(NOT_AVAILABLE))
        return self._filled(self._patterns[formula], sheet, locate, irr)

    def _filled(
        self,
        pattern: _Pattern,
        sheet: Sheet,
        locate: Callable[[Line], Place],
        irr: Callable[[Irr], str] = str,
    ) -> str:
        def reference(used: Line | Irr, shift: int | None) -> str:
            if isinstance(used, Irr):
                return irr(used)
            there, row, column = place = locate(used)
            if shift is None:
                return self.span_at(place, seen_from=sheet)
            if used.yearly:
                return f"{there.prefix(sheet)}{{{shift + 1}}}{row + 1}"
            return there.ref(row, column, sheet)

        return pattern.text.format(*(reference(*each) for each in pattern.references))

    def unit(self, line: Line) -> Unit:
        """Inputs are typed in whole rubles, so they are shown so too."""
        return shown_unit(line.unit) if self.in_millions and line.formula is not None else line.unit

    def style(self, line: Line) -> Style:
        if line.yearly:
            return (styles.RESULT if line in self.emphasised else styles.CALCULATED).showing(self.unit(line))
        return (styles.BOLD if line in self.emphasised else styles.PLAIN).showing(self.unit(line))

    def mark_past(self, is_ahead: Line) -> None:
        """Names and shades the years that are over, in a row above each header: a format sees only its own sheet."""
        years, flags = self.values.years, self.values[is_ahead].tolist()
        for sheet, frame in self._frames.items():
            if frame.first_year is None or sheet.workings:
                continue
            label, word = _PAST_INPUTS if frame.of_inputs else _PAST_RESULTS
            row, first = HEADER_ROW - 1, self.ref(is_ahead, years[0])
            legend = Live(f'IF({first}=0,{sheet.literal(label)},"")', "" if flags[0] else label)
            sheet.put(row, LABEL, legend, styles.NOTE, span=UNIT + 1)
            template = f'IF({self._across(is_ahead, sheet)}=0,{sheet.literal(word)},"")'
            words = [sheet.content("" if flag else word) for flag in flags]
            mark = Line("past", label, is_ahead.unit, is_ahead.source, is_ahead)
            sheet.rows[row] = FormulaRow(
                FIRST_YEAR, template, words, styles.NOTE.showing(None), mark, years[0]
            )
            # A past year's input can still be edited, so it stays yellow.
            for run in runs(sorted(sheet.rows)):
                cells = f"{address(run[0], FIRST_YEAR)}:{address(run[-1], self.column(years[-1]))}"
                sheet.highlight(cells, f'{letters(FIRST_YEAR)}${HEADER_ROW}<>""', styles.PAST)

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
            if limits and line.unit in (RUB, RUB_BALANCE, KWH):  # room for the billions that may be typed
                sheet.widths[there] = max(sheet.widths.get(there, 0), _SUM_WIDTH)
            content: Content = None if math.isnan(value) else value
            if isinstance(line, Selection):
                content = sheet.content(line.labels[int(value)])
            sheet.cells[row, there] = Cell(content, style, None, line, year)
        cells = ":".join(dict.fromkeys(address(row, end(columns.values())) for end in (min, max)))
        if not limits:
            rule = validation.unchangeable(sheet.language)
        elif isinstance(line, Selection):
            rule = validation.one_of(line.labels, sheet.language)
        else:
            rule = validation.within(limits, sheet.language, is_date=line.unit.is_date)
        sheet.validations.append((cells, rule))
        self.book.names[defined_name(line)] = self.span(line) if line.yearly else self.ref(line)


def _contents(values: Floats, sheet: Sheet) -> list[Content]:
    figures: list[Content] = (values + 0.0).tolist()  # no negative zeros
    return figures if np.isfinite(values).all() else list(map(sheet.content, figures))


@cache
def _label_style(bold: bool, wrap: bool) -> Style:
    return Style(bold=bold, wrap=wrap)


def defined_name(line: Input) -> str:
    line = line.line if isinstance(line, TypedOver) else line
    return (f"row_{line.name}" if line.yearly else f"in_{line.handle}").replace(".", "_")


def result_name(line: Line) -> str:
    return "out_" + line.name.replace(".", "_")
