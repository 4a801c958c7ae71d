"""The pack's tables by year. They follow the valuation date, and the last column takes the years that remain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Literal, NamedTuple

from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.links import Links, Years
from rumodel.appraisal.workbook.pack.pages import Box, Mark, Row
from rumodel.core.charts import GREY
from rumodel.core.language import Text
from rumodel.core.units import RATE, YEAR, Unit
from rumodel.formula import Input, Line
from rumodel.model import costs, inputs, timing
from rumodel.model.scheme import CAPACITY
from rumodel.sheets.computed import Span
from rumodel.sheets.layout import defined_name
from rumodel.sheets.sheet import Live, letters
from rumodel.sheets.styles import Style

COSTS = [CAPACITY[cost.name] for cost in costs.COSTS]
LABEL_SPAN, UNIT_SPAN = 6, 2
YEARS_ACROSS = pages.COLUMNS - LABEL_SPAN - UNIT_SPAN
SHORT_RATE = replace(RATE, decimals=1)
PAST = Text(
    "Grey years are over: of their flows only the model's revenue is shown.",
    "Серым даны прошедшие годы: из их потоков показана только расчётная выручка.",
)
LATER = Text(
    "A year with + stands for all that remain: flows are summed, and prices and rates averaged.",
    "Год со знаком + включает все оставшиеся: потоки сложены, цены и ставки усреднены.",
)
_DATE = defined_name(inputs.valuation_date)
_GREYED = {"font_color": "#8A919C"}

# What the last column shows of the years that remain.
Rest = Literal["sum", "mean", "highest", "opening", "closing", "nothing"]


class PrintedRow(NamedTuple):
    """One row: some lines added, and others subtracted. Costs are shown with a minus, so that columns add up."""

    added: Sequence[Line]
    label: str = ""
    subtracted: Sequence[Line] = ()
    is_total: bool = False
    rest: Rest | None = None  # by default flows are summed, and the others averaged
    unit: Unit | None = None
    divisor: Line | None = None  # the row is blank where this is zero
    if_blank: Input | None = None  # for a row of inputs, the value that holds in its blank years
    in_past: bool | None = None  # whether the years that are over show it; by default all but flows are shown

    @property
    def lines(self) -> list[Line]:
        return [*self.added, *self.subtracted]


def entry(line: Line, label: str = "", *, rest: Rest | None = None) -> PrintedRow:
    return PrintedRow([line], label, rest=rest)


def less(*lines: Line, label: str = "") -> PrintedRow:
    return PrintedRow((), label, lines)


def total(line: Line, label: str = "", *, rest: Rest | None = None) -> PrintedRow:
    return PrintedRow([line], label, is_total=True, rest=rest)


def ahead_only(shown: PrintedRow) -> PrintedRow:
    return shown._replace(in_past=False)


def with_past(shown: PrintedRow) -> PrintedRow:
    return shown._replace(in_past=True)


@cache
def number_style(style: Style, unit: Unit, *, dash_for_zero: bool = False) -> Style:
    """A figure that an edit makes too long for its column shrinks, and never turns into ####."""
    return replace(style, wrap=False, shrink=True, dash_for_zero=dash_for_zero).showing(unit)


class PrintedYears:
    """As many years as fit across a page, after the first `skipped`. With `runs_on`, another table has the rest."""

    def __init__(self, links: Links, years: Years, skipped: int = 0, *, runs_on: bool = False) -> None:
        self._links, self._years, self._runs_on = links, years, runs_on
        self._shown = range(skipped, skipped + YEARS_ACROSS)
        self._last = self._shown[-1]

    def header(self, title: str) -> Row:
        years, style = self._years, number_style(pages.HEADER, YEAR)
        headings = [years.headings[at] for at in self._shown]
        if not self._runs_on:
            template = 'IF({year}<{last},{year}&"+",{heading})'
            year = years.years[self._last]
            headings[-1] = self._links.formula(template, year=year, last=years.last, heading=headings[-1])
        return [
            Box(LABEL_SPAN, title, pages.HEADER),
            Box(UNIT_SPAN, None, pages.HEADER),
            *(Box(1, heading, style) for heading in headings),
        ]

    def write(self, paper: pages.Pages, rows: Sequence[Row], least: float = 0) -> None:
        """A header and its rows, with the years that are over in grey."""
        top = paper.row + 1
        paper.add(rows, least)
        if self._links.appraisal.has_date:
            first, last = letters(LABEL_SPAN + UNIT_SPAN), letters(pages.COLUMNS - 1)
            is_over = f"IF(ISNUMBER({_DATE}),{first}${top}<YEAR({_DATE}+1),0)"
            paper.highlight(f"{first}{top + 1}:{last}{paper.row}", is_over, _GREYED)

    def row(self, shown: PrintedRow, marks: Sequence[Mark] = ()) -> Row:
        style = pages.TOTAL if shown.is_total else pages.ROW
        unit = shown.unit or self._links.unit(shown.lines[0].unit)
        return [
            Box(LABEL_SPAN, shown.label or shown.lines[0].label, style),
            Box(UNIT_SPAN, unit.label, replace(style, bold=False, color=GREY, wrap=False)),
            *self._figures(shown, number_style(style, unit, dash_for_zero=not unit.percent), marks),
        ]

    def _figures(self, shown: PrintedRow, style: Style, marks: Sequence[Mark] = ()) -> Row:
        rows = [self._links.row(line) for line in shown.lines]
        if shown.if_blank is not None and isinstance(shown.lines[0], Input):
            rows = [self._links.filled(shown.lines[0], shown.if_blank)]
        if shown.divisor is not None:
            rows = [self._links.quotient(shown.lines[0], shown.divisor)]
        cells = [self._in_year(shown, rows, at) for at in self._shown]
        if not self._runs_on:
            cells[-1] = self._rest(shown, rows, cells[-1])
        return [Box(1, cell, style, marks) for cell in cells]

    @cached_property
    def _places_ahead(self) -> dict[int, Live]:
        """Empty for the years that are over."""
        links, template = self._links, 'IF({place}="","",IF(INDEX({ahead},{place})=1,{place},""))'
        ahead = links.row(timing.is_ahead)
        places = (links.formula(template, place=self._years.places[at], ahead=ahead) for at in self._shown)
        label = Text("Columns of the years ahead", "Столбцы предстоящих лет")
        return dict(zip(self._shown, links.working(label, *places), strict=True))

    def _in_year(self, shown: PrintedRow, rows: Sequence[Span], at: int) -> Live:
        in_past = not _is_calculated_flow(shown.lines[0]) if shown.in_past is None else shown.in_past
        links, place = self._links, self._years.places[at] if in_past else self._places_ahead[at]
        if shown.rest == "opening":
            return links.formula(
                'IF({place}="","",IF({place}>1,INDEX({row},{place}-1),0))', row=rows[0], place=place
            )
        if shown.rest == "closing":
            balance = _zero_if_tiny("INDEX({row},{place})")
            return links.formula(f'IF({{place}}="","",{balance})', row=rows[0], place=place)
        if len(rows) == 1 and not shown.subtracted and not _is_calculated_flow(shown.lines[0]):
            return links.in_year(rows[0], place)
        terms, operands = signed_terms("INDEX({row},{place})", rows, len(shown.added))
        return links.formula(f'IF({{place}}="","",{terms})', place=place, **operands)

    def _rest(self, shown: PrintedRow, rows: Sequence[Span], alone: Live) -> Live:
        links, years = self._links, self._years
        rest = shown.rest or ("sum" if shown.lines[0].unit.flow else "mean")
        if rest == "opening":
            return alone
        remain = "({timeline}>={year})*({timeline}<={last})"
        count = f"SUMPRODUCT({remain}*ISNUMBER({{row_0}}))"
        added, operands = signed_terms(f"SUMPRODUCT({remain},{{row}})", rows, len(shown.added))
        if rest == "highest":
            label = Text("Years after the table: ", "Годы после таблицы: ") + shown.label
            later = (links.in_year(rows[0], place) for place in years.places[self._last :])
            operands["later"] = links.span(links.working(label, *later))
        together = {
            "sum": added if _is_calculated_flow(shown.lines[0]) else f'IF({count}>0,{added},"")',
            "mean": f'IF({count}>0,{added}/{count},"")',
            "highest": 'IF(COUNT({later})>0,MAX({later}),"")',
            "closing": _zero_if_tiny("INDEX({row_0},MATCH({last},{timeline},0))"),
            "nothing": '""',
        }[rest]
        return links.formula(
            f"IF({{year}}<{{last}},{together},{{alone}})",
            year=years.years[self._last],
            last=years.last,
            timeline=links.row(timing.year),
            alone=alone,
            **operands,
        )


def _zero_if_tiny(balance: str) -> str:
    """A balance that has run out leaves a rounding error, which would be printed as -0."""
    return f"IF(ABS({balance})<1,0,{balance})"


def _is_calculated_flow(line: Line) -> bool:
    """Such a line has a number in every year, unlike an input or a ratio."""
    return line.unit.flow and line.formula is not None


def signed_terms(term: str, rows: Sequence[Span], added: int) -> tuple[str, dict[str, Span]]:
    """The term once for each {row}: the first `added` with a plus, and the others with a minus. Also its operands."""
    operands = {f"row_{position}": row for position, row in enumerate(rows)}
    terms = (
        ("+" if position < added else "-") + term.replace("{row}", f"{{{name}}}")
        for position, name in enumerate(operands)
    )
    return "".join(terms).removeprefix("+"), operands
