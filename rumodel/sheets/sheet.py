"""A sheet in memory. It is saved by `book`, and is what an audit expects to find in a file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import filterfalse
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name

from rumodel.core.language import NOT_AVAILABLE, Language, printable, translate
from rumodel.core.messages import is_private
from rumodel.core.units import Unit
from rumodel.formula import Line
from rumodel.sheets import styles
from rumodel.sheets.styles import Style

Content = str | float | None
Position = tuple[int, int]  # row and column, from 0
_LONGEST_TEXT = 32_000
_LONGEST_LITERAL = 250  # Excel takes no longer text in one piece of a formula


class Live(NamedTuple):
    """A formula without its "=", and the value that it gives. `line` and `year` say what it stands for."""

    formula: str
    value: Content
    line: Line | None = None
    year: int | None = None


class Cell(NamedTuple):
    """`value` is the cached result where there is a formula; `line` and `year` say what the cell stands for."""

    value: Content
    style: Style
    formula: str | None = None
    line: Line | None = None
    year: int | None = None


class FormulaRow(NamedTuple):
    """One formula across the years. In `template`, {0}, {1} and {2} are the previous, own and next column."""

    first: int
    template: str
    values: Sequence[Content]
    style: Style
    line: Line
    first_year: int

    def cells(self) -> Iterator[tuple[int, Cell]]:
        for offset, value in enumerate(self.values):
            formula = self.template.format(*neighbours(self.first + offset))
            yield self.first + offset, Cell(value, self.style, formula, self.line, self.first_year + offset)


@dataclass(eq=False)
class Sheet:
    """Texts are translated as they are put in. Widths and row heights are fitted on saving."""

    name: str
    language: Language
    workings: bool = False  # comes after the other sheets
    cells: dict[Position, Cell] = field(default_factory=dict)
    rows: dict[int, FormulaRow] = field(default_factory=dict)  # beside `cells`
    merged: dict[Position, int] = field(default_factory=dict)  # how many columns a cell spans
    links: dict[Position, str] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=dict)  # the least width of a column, in characters
    fixed_widths: bool = False  # `widths` are kept as they are, whatever the cells hold
    heights: dict[int, float] = field(default_factory=dict)  # in points, in place of the fitted ones
    folded_columns: set[int] = field(default_factory=set)  # grouped, and hidden until the group is opened
    validations: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    highlights: list[tuple[str, str, Mapping[str, Any]]] = field(default_factory=list)
    frozen: Position | None = None
    scrolled_to: int | None = None  # the first column in view beside the frozen ones
    printed: bool = True
    printed_on_every_page: Position | None = None  # the last row and column of the print titles
    pages_wide: int = 1
    pages_tall: int = 0  # as many as it takes
    print_scale: int | None = None  # in percent, in place of fitting it to those pages
    page_breaks: list[int] = field(default_factory=list)
    last_printed_column: int | None = None
    portrait: bool = False
    defines: dict[int, Line] = field(default_factory=dict)  # the rows that are a line's own, not a copy

    def restyle(self, row: int, column: int, style: Style) -> None:
        self.cells[row, column] = self.cells[row, column]._replace(style=style)

    def put(
        self, row: int, column: int, value: Content | Live, style: Style = styles.PLAIN, *, span: int = 1
    ) -> None:
        """Text is never taken for a formula; NaN shows as "n/a"."""
        if isinstance(value, Live):
            self.cells[row, column] = Cell(
                self.content(value.value), style, value.formula, value.line, value.year
            )
        else:
            self.cells[row, column] = Cell(self.content(value), style)
        if span > 1:
            self.merged[row, column] = span

    def figure(self, row: int, column: int, value: Content | Live, unit: Unit, *, bold: bool = False) -> str:
        """A number in its unit: black if it is live, grey if it is pasted. Returns its `ref`."""
        style = styles.BOLD if bold else styles.PLAIN if isinstance(value, Live) else styles.VALUE
        self.put(row, column, value, style.showing(unit))
        return self.ref(row, column)

    def figures(
        self, row: int, first: int, values: Iterable[Content | Live], unit: Unit, *, bold: bool = False
    ) -> list[str]:
        return [
            self.figure(row, column, value, unit, bold=bold) for column, value in enumerate(values, first)
        ]

    def label(self, row: int, text: str, unit: Unit, *, bold: bool = False, first: int = 0) -> None:
        """What a row holds, and its unit."""
        self.put(row, first, text, styles.BOLD if bold else styles.PLAIN)
        self.put(row, first + 1, unit.label, styles.QUIET)

    def header(
        self, row: int, of_texts: Sequence[str], of_figures: Sequence[str] = (), *, first: int = 0
    ) -> int:
        """Headings over columns of text, then over columns of numbers. Returns the row after them."""
        for offset, text in enumerate([*of_texts, *of_figures]):
            self.put(
                row, first + offset, text, styles.HEADER if offset < len(of_texts) else styles.HEADER_RIGHT
            )
        return row + 1

    def content(self, value: Content) -> Content:
        if type(value) is float and math.isfinite(value):
            return value + 0.0  # no negative zeros
        if value is None:
            return None
        if isinstance(value, str):
            return printable(translate(value, self.language))[:_LONGEST_TEXT]
        return float(value) + 0.0 if math.isfinite(value) else translate(NOT_AVAILABLE, self.language)

    def literal(self, text: str) -> str:
        """Text as it is written inside a formula."""
        whole = printable(translate(text, self.language))
        pieces = (whole[at : at + _LONGEST_LITERAL] for at in range(0, len(whole) or 1, _LONGEST_LITERAL))
        return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)

    def if_number(self, cell: str, formula: str = "") -> str:
        """A formula that gives the cell, or else `formula`, while the cell holds a number."""
        return f"IF(ISNUMBER({cell}),{formula or cell},{self.literal(NOT_AVAILABLE)})"

    def keep_in_view(self, header_row: int, columns: int = 0) -> None:
        """The header and the first columns stay on the screen, and the header on every printed page."""
        self.frozen, self.printed_on_every_page = (header_row + 1, columns), (header_row, 0)

    def band(self, row: int, title: str, columns: int, *, first: int = 0) -> None:
        """A section title on a band across the columns."""
        for column in range(first, first + columns):
            self.put(row, column, title if column == first else None, styles.SECTION)

    def table(
        self,
        row: int,
        headers: Sequence[str],
        rows: Iterable[Sequence[Content]],
        units: Sequence[Unit | None] = (),
    ) -> int:
        """A table of constants; a column with a unit holds numbers. Returns the row after it."""
        column_units = [*units, *[None] * (len(headers) - len(units))]
        for column, (header, unit) in enumerate(zip(headers, column_units, strict=True)):
            self.put(row, column, header, styles.HEADER_RIGHT if unit else styles.HEADER)
        for values in rows:
            row += 1
            for column, (value, unit) in enumerate(zip(values, column_units, strict=True)):
                self.put(row, column, value, styles.VALUE.showing(unit) if unit else styles.PARAGRAPH)
        return row + 1

    def paragraphs(self, row: int, texts: Iterable[str], span: int, style: Style = styles.PARAGRAPH) -> int:
        """Wrapped text across `span` columns, one row each. Returns the row after them."""
        for text in filterfalse(is_private, texts):
            self.put(row, 0, text, style, span=span)
            row += 1
        return row

    def link(self, row: int, column: int, text: str, target: str) -> None:
        """Text that leads to `target`, a `Sheet.ref`."""
        self.put(row, column, text, styles.LINK)
        self.links[row, column] = target

    def highlight(self, cells: str, condition: str, look: Mapping[str, Any]) -> None:
        """Conditional formatting; `condition` is a formula for the first of the cells."""
        self.highlights.append((cells, condition, look))

    def prefix(self, seen_from: Sheet | None = None) -> str:
        if seen_from is self:
            return ""
        return f"{self.name}!" if self.name.isascii() and self.name.isalpha() else f"'{self.name}'!"

    def ref(self, row: int, column: int, seen_from: Sheet | None = None) -> str:
        """An absolute reference, with this sheet's name unless it is seen from this sheet."""
        return f"{self.prefix(seen_from)}${letters(column)}${row + 1}"

    def span(self, first: Position, last: Position, seen_from: Sheet | None = None) -> str:
        return f"{self.ref(*first, seen_from)}:{self.ref(*last, self)}"

    def down(self, column: int, first: int, last: int) -> str:
        return self.span((first, column), (last, column))

    def across(self, row: int, first: int, last: int) -> str:
        return self.span((row, first), (row, last))


@cache
def letters(column: int) -> str:
    return str(xl_col_to_name(column))


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row + 1}"


@cache
def neighbours(column: int) -> tuple[str, str, str]:
    """What fills a row's template: the letters of the columns before, at and after this one."""
    return letters(column - 1), letters(column), letters(column + 1)
