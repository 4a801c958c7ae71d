"""Page 6: the inputs in use, the market by year, and what each scenario changes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from rumodel.appraisal.headlines import report_unit, with_unit
from rumodel.appraisal.workbook.pack import pages, year_table
from rumodel.appraisal.workbook.pack.adjustments import adjustment_rows
from rumodel.appraisal.workbook.pack.inputs import input_rows, singles
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import COLUMNS, THIRD, Box, Pages, Row
from rumodel.appraisal.workbook.pack.year_table import PrintedRow, PrintedYears, entry, number_style
from rumodel.core.language import Text
from rumodel.formula import Input
from rumodel.model import inputs, market, operations

_TITLE = Text("Assumptions", "Допущения")
_NOTE = Text(
    "* Not given for this plant, and so assumed by default or worked out. Money is in nominal rubles, net of VAT.",
    "* Для объекта не задано: принято по умолчанию или рассчитано. Суммы даны в номинальных рублях без НДС.",
)
_REST_OF_INPUTS = Text("The rest is on the sheets of inputs.", "Остальное см. на листах исходных данных.")
_REST_OF_SCENARIOS = Text("The rest is on the Scenarios sheet.", "Остальное см. на листе «Сценарии».")
_WIDEST_CASE = 3
_FOR_NOTES = 12 * pages.LINE  # of the last page, however many scenarios there are


def write_page(paper: Pages, links: Links) -> None:
    paper.start(_TITLE, _NOTE)
    paper.flow(input_rows(paper, links), _REST_OF_INPUTS)
    paper.flow(adjustment_rows(links), _REST_OF_INPUTS)
    paper.flow(_by_year(links), _REST_OF_INPUTS, reserve=_FOR_NOTES)
    single_values, by_year = _scenarios(links), _scenarios_by_year(links)
    gap: list[Row] = [[]] if single_values and by_year else []
    paper.flow([*single_values, *gap, *by_year], _REST_OF_SCENARIOS, reserve=_FOR_NOTES)


def _by_year(links: Links) -> list[Row]:
    """The market as the model uses it, and each row of inputs that has figures in these years."""
    entries = [entry(line) for line in (market.electricity_price, market.inflation, market.base_rate)]
    if links.appraisal.project.settings.value_of("debt.index") == "key_rate":
        entries.append(entry(market.key_rate))
    applied = {
        inputs.capacity_factor: operations.capacity_factor,
        inputs.profit_tax: operations.profit_tax_rate,
    }
    entries += [entry(line, schedule.usual.label) for schedule, line in applied.items()]
    usual = {schedule.by_year: schedule.usual for schedule in inputs.SCHEDULES}
    for line in inputs.rows_of_years():
        is_applied = any(line is schedule.by_year for schedule in applied)
        if line in links.layout.places and links.has_years_in_view(line) and not is_applied:
            entries.append(_schedule(line, usual.get(line)))
    title = Text("The market and inputs by year", "Рынок и данные по годам")
    return [*_year_table(links, title, entries), pages.paragraph(year_table.LATER, pages.QUIET)]


def _schedule(row: Input, usual: Input | None, whose: str = "") -> PrintedRow:
    """A row of years, whose blanks show the value that holds in them."""
    return PrintedRow([row], whose + (row if usual is None else usual).label, if_blank=usual)


def _rows_of_years(links: Links, cells: Sequence[Input]) -> dict[str, Input]:
    """By key, a scenario's cells that change it by year."""
    return {cell.key: cell for cell in cells if cell.yearly and links.has_years_in_view(cell)}


def _scenarios_by_year(links: Links) -> list[Row]:
    entries = []
    for case in links.cases[1:]:
        cells = links.changes(case)
        for key, row in _rows_of_years(links, cells).items():
            usual = (cell for cell in cells if cell.key == key and not cell.yearly and cell.unit == row.unit)
            entries.append(_schedule(row, next(usual, None), case.title + ": "))
    title = Text("What scenarios change by year", "Что сценарии меняют по годам")
    return _year_table(links, title, entries) if entries else []


def _year_table(links: Links, title: Text, entries: Sequence[PrintedRow]) -> list[Row]:
    table = PrintedYears(links, links.table_years)
    shown = (
        each._replace(unit=year_table.SHORT_RATE) if each.lines[0].unit.percent else each for each in entries
    )
    return [table.header(title), *map(table.row, shown)]


def _scenarios(links: Links) -> list[Row]:
    """The single values that scenarios change. One that only fills the blanks of a row of years is shown there."""
    changed = {}
    for case in links.cases[1:]:
        cells = links.changes(case)
        by_year = _rows_of_years(links, cells)
        own = [cell for cell in cells if not cell.yearly and cell.key not in by_year]
        if any(_is_given(links, cell) for cell in own):
            changed[case] = {(cell.key.partition(".")[2], cell.label): cell for cell in own}
    shown = {
        what: cell.unit for own in changed.values() for what, cell in own.items() if _is_given(links, cell)
    }
    columns = {links.cases[0]: {(line.key, line.label): line for line in singles(links)}} | changed
    span = min((COLUMNS - year_table.LABEL_SPAN) // len(columns), _WIDEST_CASE)
    first = min(COLUMNS - span * len(columns), THIRD)
    title = Text("What each scenario changes", "Что меняет каждый сценарий")
    rows = [pages.header(first, title, span, (case.title for case in columns))]
    for (key, label), held_in in shown.items():
        unit = report_unit(held_in)
        rows.append([Box(first, with_unit(label, unit), pages.ROW)])
        for by_key in columns.values():
            figure = links.typed(links.cell(by_key[key, label]), unit) if (key, label) in by_key else None
            rows[-1].append(Box(span, figure, number_style(pages.ROW, unit)))
    return rows if shown else []


def _is_given(links: Links, cell: Input) -> bool:
    return not math.isnan(links.layout.values.number(cell))
