"""The pack's list of adjustments: a live row for each adjusted line."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.headlines import report_unit, with_unit
from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import Box, Row
from rumodel.appraisal.workbook.pack.year_table import number_style
from rumodel.core.language import Text
from rumodel.core.units import COUNT, FACTOR, YEAR
from rumodel.formula import Line
from rumodel.model import timing
from rumodel.model.adjustments import Adjustment, subject_of
from rumodel.model.evaluate import edition_of
from rumodel.sheets.computed import Span
from rumodel.sheets.sheet import Live

_TITLE = Text("Adjustments to the model's own figures", "Корректировки расчётных значений")
_HEADINGS = (
    Text("Years adjusted", "Число лет"),
    Text("First year", "Первый год"),
    Text("Last year", "Последний год"),
    Text("Lowest factor", "Множитель от"),
    Text("Highest factor", "Множитель до"),
    Text("Least added", "Прибавка от"),
    Text("Most added", "Прибавка до"),
)
_SPAN = 2
_LABEL_SPAN = pages.COLUMNS - _SPAN * len(_HEADINGS)


def adjustment_rows(links: Links) -> list[Row]:
    adjustments = edition_of(links.appraisal.project).adjustments
    rows = [_row(links, line, own) for line, own in adjustments.items() if own.factor in links.layout.places]
    return [pages.header(_LABEL_SPAN, _TITLE, _SPAN, _HEADINGS), *rows] if rows else []


def _row(links: Links, line: Line, adjustment: Adjustment) -> Row:
    def ends(row: Span) -> list[Live]:
        return [links.formula(f'IF(COUNT({{row}})>0,{end}({{row}}),"")', row=row) for end in ("MIN", "MAX")]

    years, unit = _years(links, line, adjustment), report_unit(line.unit)
    figures = [
        (links.formula("COUNT({row})", row=years), COUNT),
        *((end, YEAR) for end in ends(years)),
        *((end, replace(FACTOR, decimals=3)) for end in ends(links.row(adjustment.factor))),
        *((end, unit) for end in ends(links.row(adjustment.added))),
    ]
    boxes = (Box(_SPAN, figure, number_style(pages.ROW, shown)) for figure, shown in figures)
    return [Box(_LABEL_SPAN, with_unit(subject_of(line), unit), pages.ROW), *boxes]


def _years(links: Links, line: Line, adjustment: Adjustment) -> Span:
    """Each year that has a factor or an amount."""
    years = (
        links.formula(
            'IF(OR(ISNUMBER({factor}),ISNUMBER({added})),{year},"")',
            factor=links.cell(adjustment.factor, year=year),
            added=links.cell(adjustment.added, year=year),
            year=links.cell(timing.year, year=year),
        )
        for year in links.layout.values.years
    )
    return links.span(links.working(subject_of(line) + ": " + _HEADINGS[0], *years))
