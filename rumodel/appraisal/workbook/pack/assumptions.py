"""Page 6: the inputs in use, the market by year, and what each scenario changes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rumodel.appraisal.headlines import report_unit, with_unit
from rumodel.appraisal.workbook.pack import pages, year_table
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import COLUMNS, HALF, Box, Pages, Row, beside
from rumodel.appraisal.workbook.pack.year_table import Entry, YearTable, entry, number_style
from rumodel.core.charts import GREY
from rumodel.core.language import NO, YES, Text
from rumodel.core.units import DATE, FLAG, RATE
from rumodel.formula import Input
from rumodel.market import outlook
from rumodel.model import given, market, operations
from rumodel.project.file import DECLARATIONS
from rumodel.sheets.sheet import Live

_TITLE = Text("Assumptions", "Допущения")
_NOTE = Text(
    "* Not given for this plant, and so assumed by default. Money is in nominal rubles, net of VAT.",
    "* Для объекта не задано и принято по умолчанию. Суммы даны в номинальных рублях без НДС.",
)
_REST_OF_INPUTS = Text("The rest is on the sheets of inputs.", "Остальное см. на листах исходных данных.")
_REST_OF_SCENARIOS = Text("The rest is on the Scenarios sheet.", "Остальное см. на листе «Сценарии».")
_TYPED_SINCE = Text("Typed in since this workbook was written: ", "Задано после записи книги: ")
_ROWS_FOR_TYPED = 3
_LABEL_SPAN, _FIGURE_SPAN, _UNIT_SPAN = 7, 2, 2
_UNIT = replace(pages.ROW, color=GREY, wrap=False, align="left")


class _Unlisted(NamedTuple):
    label: str
    line: Input


def write_page(paper: Pages, links: Links) -> None:
    paper.start(_TITLE, _NOTE)
    groups = _groups(links)
    panels = [
        [[Box(HALF - 1, title, pages.HEADING)], *(_input(links, line) for line in lines)]
        for title, lines in groups.items()
    ]
    paper.flow(beside(*_in_two_columns(panels)), _REST_OF_INPUTS)
    paper.flow(_by_year(links), _REST_OF_INPUTS)
    paper.flow(_scenarios(links), _REST_OF_SCENARIOS)
    paper.flow(_scenarios_by_year(links), _REST_OF_SCENARIOS)


def _singles(links: Links) -> list[Input]:
    return [line for line in links.appraisal.model.inputs if line.key in DECLARATIONS and not line.yearly]


def _groups(links: Links) -> dict[Text, list[Input]]:
    """The single inputs that act, under their headings."""
    appraisal = links.appraisal
    follows_outlook = any(path.outlook_from for path in appraisal.project.market.paths.values())
    groups = {group.title: list(group.lines) for group in appraisal.stages["inputs"].groups}
    groups[Text("Long-run outlook", "Долгосрочный сценарий")] = (
        [*outlook.ASSUMPTIONS] if follows_outlook else []
    )
    groups[Text("Multipliers", "Множители")] = [
        line for line in given.multipliers.values() if appraisal.values.number(line) != 1
    ]
    singles = set(_singles(links))
    in_use = {
        title: [line for line in lines if isinstance(line, Input) and line in singles and _acts(links, line)]
        for title, lines in groups.items()
    }
    return {title: lines for title, lines in in_use.items() if lines}


def _acts(links: Links, line: Input) -> bool:
    appraisal = links.appraisal
    is_idle = getattr(appraisal.project.settings, line.section) is None
    return not is_idle and not math.isnan(appraisal.values.number(line))


def _in_two_columns(panels: Sequence[list[Row]]) -> tuple[list[Row], list[Row]]:
    """Whole panels, in their order, split where the columns come out most even."""
    sizes = list(map(len, panels))
    split = min(range(len(panels) + 1), key=lambda at: max(sum(sizes[:at]), sum(sizes[at:])))
    first, second = ([row for panel in side for row in panel] for side in (panels[:split], panels[split:]))
    return first, second


def _input(links: Links, line: Input) -> Row:
    project, unit, cell = links.appraisal.project, report_unit(line.unit), links.cell(line)
    label: Live | Text = line.label
    if not project.settings.states(line.key) or line.key in project.derived_keys:
        (default,) = links.working(line.label + Text(": default", ": по умолчанию"), cell.value)
        label = links.formula(
            '{label}&IF({cell}={default}," *","")', label=line.label, cell=cell, default=default
        )
    return [
        Box(_LABEL_SPAN, label, pages.ROW),
        Box(_FIGURE_SPAN, _shown(links, line), number_style(pages.ROW, unit)),
        Box(_UNIT_SPAN, " " + unit.label if unit.suffix else None, _UNIT),
    ]


def _shown(links: Links, line: Input) -> Live:
    """Its number, or yes or no; nothing while it is blank."""
    template = (
        'IF(ISNUMBER({cell}),IF({cell}=0,{no},{yes}),"")'
        if line.unit == FLAG
        else 'IF(ISNUMBER({cell}),{cell},"")'
    )
    return links.formula(template, cell=links.cell(line), yes=YES, no=NO)


def _by_year(links: Links) -> list[Row]:
    """The market as the model uses it, and each row of inputs that has figures in these years."""
    appraisal = links.appraisal
    series = [market.electricity_price, market.inflation, market.base_rate]
    if appraisal.project.settings.value_of("debt.index") == "key_rate":
        series.append(market.key_rate)
    entries = [entry(line) for line in (*series, operations.capacity_factor, operations.profit_tax_rate)]
    repeated = given.capacity_factor.by_year, given.profit_tax.by_year
    entries += [
        entry(line) for line in given.rows_of_years() if line not in repeated and _has_figures(links, line)
    ]
    title = Text("The market and inputs by year", "Рынок и данные по годам")
    return [*_year_table(links, title, entries), pages.paragraph(year_table.LATER, pages.QUIET)]


def _scenarios_by_year(links: Links) -> list[Row]:
    entries = []
    for case in links.cases[1:]:
        changes = (cell for cell, _ in links.case_figures.changes(str(case.name)) if cell.yearly)
        entries += [
            entry(cell, case.title + ": " + cell.label) for cell in changes if _has_figures(links, cell)
        ]
    title = Text("What scenarios change by year", "Что сценарии меняют по годам")
    return _year_table(links, title, entries) if entries else []


def _year_table(links: Links, title: Text, entries: Sequence[Entry]) -> list[Row]:
    table, short = YearTable(links, links.table_years), replace(RATE, decimals=1)
    shown = (each._replace(unit=short) if each.lines[0].unit.percent else each for each in entries)
    return [table.header(title), *map(table.row, shown)]


def _has_figures(links: Links, line: Input) -> bool:
    if line not in links.layout.places:
        return False
    values = links.layout.values
    first = values.years.index(links.table_years.first_written)
    return not np.isnan(values[line][first:]).all()


def _scenarios(links: Links) -> list[Row]:
    """The single values that scenarios change."""
    columns = [
        [cell for cell, _ in links.case_figures.changes(name) if not cell.yearly]
        for name in links.case_figures.names
    ]
    span = min((COLUMNS - year_table.LABEL_SPAN) // len(links.cases), 3)
    first = min(COLUMNS - span * len(links.cases), _LABEL_SPAN + _FIGURE_SPAN)
    base_cells = {line.key: line for line in _singles(links)}
    rows = []
    for cells in zip(*columns, strict=True):
        if all(math.isnan(links.layout.values.number(cell)) for cell in cells):
            continue
        base = base_cells.get(cells[0].key.partition(".")[2])
        base = base if base is not None and base.label == cells[0].label else None
        unit = report_unit(cells[0].unit)
        figures = (None if cell is None else _shown(links, cell) for cell in (base, *cells))
        label = Box(first, with_unit(cells[0].label, unit), pages.ROW)
        rows.append([label, *(Box(span, figure, number_style(pages.ROW, unit)) for figure in figures)])
    title = Text("What each scenario changes", "Что меняет каждый сценарий")
    heads = (Box(span, case.title, pages.right(pages.HEADER)) for case in links.cases)
    return [[Box(first, title, pages.HEADER), *heads], *rows] if rows else []


def typed_since(links: Links) -> list[Row]:
    """Inputs that were not in use when the workbook was written take these rows once they are typed in."""
    listed = {line for lines in _groups(links).values() for line in lines}
    unlisted = [_Unlisted(line.label, line) for line in _singles(links) if line not in listed]
    for case in links.cases[1:]:
        cells = (cell for cell, _ in links.case_figures.changes(str(case.name)) if not cell.yearly)
        blank = (cell for cell in cells if math.isnan(links.layout.values.number(cell)))
        unlisted += [_Unlisted(case.title + ": " + cell.label, cell) for cell in blank]

    count, numbers, labels, figures = Live("0", 0), list[Live](), list[Live](), list[Live]()
    for label, line in unlisted:
        unit, cell = report_unit(line.unit), links.cell(line)
        if unit == DATE:
            continue
        scale = 100 if unit.percent else 1e-6 if unit.millions else 1
        was = "" if math.isnan(links.layout.values.number(line)) else cell.value
        caption, written, factor = links.working(
            label, unit.caption(label) if unit.suffix or unit.percent else label, was, scale
        )
        template = "{count}+IF(ISNUMBER({cell}),IF(ISNUMBER({was}),IF({cell}={was},0,1),1),0)"
        count = links.then(links.formula(template, count=count, cell=cell, was=written))
        numbers.append(count)
        labels.append(caption)
        figures.append(
            links.then(links.formula('IF(ISNUMBER({cell}),{cell}*{factor},"")', cell=cell, factor=factor))
        )

    slots = []
    for number in links.working(
        Text("Places on Summary", "Места на листе «Итоги»"), *range(1, 2 * _ROWS_FOR_TYPED + 1)
    ):
        template = 'IF({number}<={count},INDEX({cells},MATCH({number},{numbers},0)),"")'
        label_cell, figure = (
            links.formula(
                template, number=number, count=count, cells=links.span(cells), numbers=links.span(numbers)
            )
            for cells in (labels, figures)
        )
        slots.append(
            [
                Box(HALF - 3, label_cell, replace(pages.TEXT, wrap=False, shrink=True)),
                Box(2, figure, pages.right(pages.TEXT)),
            ]
        )
    heading = links.formula('IF({count}>0,{title}&{count},"")', count=count, title=_TYPED_SINCE)
    return [pages.paragraph(heading, pages.BOLD), *beside(slots[::2], slots[1::2])]
