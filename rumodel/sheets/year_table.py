"""A sheet with one project to a row and the years across: pasted values under live totals."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.core.units import YEAR, Unit
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Live, Sheet, address

PASTED = Text(
    "Bold figures are live formulas; the others are values.",
    "Жирным выделены формулы; остальные числа — значения.",
)
ALL_PASTED = Text("All figures are values.", "Все числа — значения.")
_HEADER, _SUM = 3, 4
_TOTAL = 2  # the column that adds up a row
_YEARS_ON_A_PAGE = 24


class YearRow(NamedTuple):
    number: int | None  # in the input file; None for a project file
    name: str
    values: Mapping[int, float]


class YearSheet(NamedTuple):
    sheet: Sheet
    years: Sequence[int]

    def sum_of(self, year: int | None = None) -> str:
        """The sum over the projects in one year, or in all."""
        return self.sheet.ref(_SUM, _TOTAL if year is None else _TOTAL + 1 + self.years.index(year))


def add_year_table(
    book: Book,
    name: str,
    caption: str,
    years: Sequence[int],
    rows: Sequence[YearRow],
    unit: Unit,
    *,
    summed: bool,
) -> YearSheet:
    # The first column has room for the title, which is repeated on every page.
    sheet = book.add_sheet(name, caption + " " + (PASTED if summed else ALL_PASTED), widths=[38])
    first, top = _TOTAL + summed, _SUM + summed
    headers = [Text("Project", "Проект"), Text("Row", "Строка"), Text("Total", "Итого")][:first]
    sheet.table(_HEADER, headers, [], [None, YEAR, unit][:first])
    columns = {year: column for column, year in enumerate(years, first)}
    for year, column in columns.items():
        sheet.put(_HEADER, column, year, styles.HEADER.showing(YEAR))
    pasted, live, last = styles.VALUE.showing(unit), styles.BOLD.showing(unit), first + len(years) - 1
    for row, (number, label, values) in enumerate(rows, top):
        sheet.put(row, 0, label)
        sheet.put(row, 1, number, styles.VALUE.showing(YEAR))
        for year, value in values.items():
            sheet.put(row, columns[year], value, pasted)
        if summed:
            formula = f"SUM({address(row, first)}:{address(row, last)})"
            sheet.put(row, _TOTAL, Live(formula, math.fsum(values.values())), live)
    if summed:
        sheet.put(_SUM, 0, Text("All projects", "Все проекты"), styles.BOLD)
        sums = {
            column: math.fsum(row.values.get(year, 0) for row in rows) for year, column in columns.items()
        }
        for column, total in (sums | {_TOTAL: math.fsum(sums.values())}).items():
            formula = f"SUM({address(top, column)}:{address(top + len(rows) - 1, column)})"
            sheet.put(_SUM, column, Live(formula, total), live)

    sheet.frozen, sheet.printed_on_every_page = (top, 1), (_HEADER, 0)
    sheet.pages_wide = math.ceil(len(years) / _YEARS_ON_A_PAGE)
    return YearSheet(sheet, years)
