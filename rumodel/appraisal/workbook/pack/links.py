"""Where the pack's figures come from: links to the other sheets, and a sheet of workings of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.headlines import BASE_CASE, VOID_WITHOUT_A_LOAN, report_unit
from rumodel.appraisal.plain_words import scenario_title
from rumodel.appraisal.workbook.cases import CaseFigures
from rumodel.core.language import NO, NOT_AVAILABLE, YES, Text
from rumodel.core.units import FLAG, MILLION_RUB, MW, RUB_PER_KW_MONTH, Unit
from rumodel.formula import Input, Line
from rumodel.model import inputs, loan_terms, operations, timing
from rumodel.model.constants import months_per_year
from rumodel.model.scheme import CAPACITY
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.sheets import styles
from rumodel.sheets.computed import Span, computed
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Content, Live

_NAME = Text("Summary workings", "Расчёт итогов")
_NOTE = Text(
    "Workings: the years that Summary shows, and its lists of alerts and inputs.",
    "Вспомогательный лист: годы, сигналы и данные, которые показывает лист «Итоги».",
)
_YEARS_OF_TWO_TABLES = 32
_WITHOUT_DECIMALS_FROM = 2e9  # rubles of CAPEX or of a year's revenue


class ShownCase(NamedTuple):
    """The base case, whose `name` is None, or a scenario."""

    title: str
    name: str | None = None


class Years(NamedTuple):
    """Consecutive years from a live first one. After the `last`, a year's place and heading are empty."""

    years: Sequence[Live]
    places: Sequence[Live]  # in the model's rows
    headings: Sequence[Live]
    last: Live

    @property
    def first_written(self) -> int:
        return int(self.years[0].value or 0)

    @property
    def count_written(self) -> int:
        return sum(place.value != "" for place in self.places)


class Links:
    def __init__(self, layout: Layout, appraisal: Appraisal, cases: CaseFigures) -> None:
        self.layout, self.appraisal, self.case_figures = layout, appraisal, cases
        self.cases = [ShownCase(BASE_CASE), *(ShownCase(scenario_title(name), name) for name in cases.names)]
        self._sheet = layout.book.add_sheet(_NAME, _NOTE, widths=[48], workings=True)
        self._sheet.fixed_widths = True
        self._row, self._next_column = 2, 1
        self._rows: dict[tuple[Line, str | None], Span] = {}
        self.name = self._name()

    def _name(self) -> Live:
        """A name that only tells the technology and the size follows them, until another is typed."""
        project = self.appraisal.project
        typed, plant = Live(self.layout.book.names["in_name"], project.name), project.settings.project
        if not project.has_standard_name:
            return typed
        (size,) = self.working(Text("Capacity when written", "Мощность при записи"), plant.capacity_mw)
        name = self.formula(
            'IF(AND({name}={first},OR({kind}<>{first_kind},{size}<>{first_size})),{kind}&", "&{size}&{unit},{name})',
            name=typed,
            first=project.name,
            kind=self.technology,
            first_kind=TECHNOLOGY_LABELS[plant.technology],
            size=self.cell(inputs.capacity_mw),
            first_size=size,
            unit=" " + MW.label,
        )
        return self.then(name)

    @property
    def technology(self) -> Live:
        label = TECHNOLOGY_LABELS[self.appraisal.project.settings.project.technology]
        return Live(self.layout.book.names["in_technology"], label)

    def formula(self, template: str, **operands: Live | Span | str) -> Live:
        return computed(self._sheet, template, **operands)

    def literal(self, text: str) -> str:
        return self._sheet.literal(text)

    def cell(self, line: Line, scenario: str | None = None, year: int | None = None) -> Live:
        if scenario is None:
            return self.layout.live(line, year)
        return self.case_figures.live(scenario, line, year)

    def row(self, line: Line, scenario: str | None = None) -> Span:
        """All years of a line."""
        if (line, scenario) not in self._rows:
            if scenario is None:
                cells, values = self.layout.span(line), self.layout.values[line].tolist()
            else:
                cells = self.case_figures.span(scenario, line)
                values = [self.cell(line, scenario, year).value for year in self.layout.values.years]
            self._rows[line, scenario] = Span.of(self._sheet, cells, values)
        return self._rows[line, scenario]

    def in_year(self, row: Span, place: Live) -> Live:
        """The row's number at that place, or else an empty text."""
        template = 'IF({place}="","",IF(ISNUMBER(INDEX({row},{place})),INDEX({row},{place}),""))'
        return self.formula(template, row=row, place=place)

    def figure(self, line: Line, scenario: str | None = None) -> Live:
        """A single value; "n/a" for an input that is blank, or a term of a loan that does not exist."""
        cell = self.cell(line, scenario)
        if line in VOID_WITHOUT_A_LOAN:
            loan = self.cell(loan_terms.has_loan, scenario)
            return self.formula("IF({loan},{level},{none})", loan=loan, level=cell, none=NOT_AVAILABLE)
        return (
            cell if line.formula is not None else cell._replace(formula=self._sheet.if_number(cell.formula))
        )

    def typed(self, cell: Live, unit: Unit) -> Live:
        """An input's number, or yes or no for a switch; nothing while it is blank."""
        shown = "IF({cell}=0,{no},{yes})" if unit == FLAG else "{cell}"
        return self.formula(f'IF(ISNUMBER({{cell}}),{shown},"")', cell=cell, yes=YES, no=NO)

    def changes(self, scenario: ShownCase) -> list[Input]:
        """A scenario's cells, most of which are blank."""
        return [cell for cell, _ in self.case_figures.changes(scenario.name or "")]

    def has_years_in_view(self, row: Input) -> bool:
        """Whether a row of inputs was written with a figure in the years of the tables."""
        first = self.layout.values.years.index(self.table_years.first_written)
        return not np.isnan(self.layout.values[row][first:]).all()

    def filled(self, row: Input, usual: Input) -> Span:
        """A row of inputs, with the usual value in its blank years."""
        template = 'IF(ISNUMBER({own}),{own},IF(ISNUMBER({usual}),{usual},""))'
        cells = (self.cell(row, year=year) for year in self.layout.values.years)
        figures = (self.formula(template, own=cell, usual=self.cell(usual)) for cell in cells)
        return self.span(self.working(usual.label, *figures))

    def quotient(self, row: Line, divisor: Line) -> Span:
        """One line over another, in the years in which the second is above zero."""
        template = 'IF({divisor}>0,{own}/{divisor},"")'
        figures = (
            self.formula(template, own=self.cell(row, year=year), divisor=self.cell(divisor, year=year))
            for year in self.layout.values.years
        )
        return self.span(self.working(row.label + " / " + divisor.label, *figures))

    def working(self, label: str, *cells: Content | Live) -> list[Live]:
        """A row of the workings. Returns links to its cells."""
        self._row += 1
        self._sheet.put(self._row, 0, label, styles.PLAIN)
        self._next_column = 1
        return [self.then(cell) for cell in cells]

    def then(self, cell: Content | Live) -> Live:
        """One more cell in the last row of the workings."""
        at = self._row, self._next_column
        self._sheet.put(*at, cell, styles.PLAIN if isinstance(cell, Live) else styles.VALUE)
        self._next_column += 1
        return Live(self._sheet.ref(*at), self._sheet.cells[at].value)

    def span(self, cells: Sequence[Live]) -> Span:
        """The range of cells that stand in one line of the workings."""
        return Span(
            f"{cells[0].formula}:{cells[-1].formula.rpartition('!')[2]}", [each.value for each in cells]
        )

    def unit(self, unit: Unit) -> Unit:
        """In a table, a capacity price and a large plant's millions go without decimals."""
        shown = report_unit(unit)
        is_long = shown == RUB_PER_KW_MONTH or (shown == MILLION_RUB and self._is_large)
        return replace(shown, decimals=0) if is_long else shown

    @cached_property
    def _is_large(self) -> bool:
        values = self.layout.values
        largest = max(values.number(operations.total_capex), values[CAPACITY["revenue"]].max())
        return bool(largest >= _WITHOUT_DECIMALS_FROM)

    @cached_property
    def last_year(self) -> Live:
        first, flags = self.cell(inputs.first_investment_year), self.row(timing.in_project)
        year = self.formula("{first}+SUM({flags})-1", first=first, flags=flags)
        return self.working(Text("Last year of the project", "Последний год проекта"), year)[0]

    @cached_property
    def table_years(self) -> Years:
        """A running plant's start at the last accounts, or else in the valuation year."""
        first = self.cell(inputs.first_investment_year)
        if self.appraisal.has_date:
            first = self.formula(
                "IF(ISNUMBER({date}),IF(ISNUMBER({accounts}),{accounts},YEAR({date})),{first})",
                date=self.cell(inputs.valuation_date),
                accounts=self.cell(inputs.accounts_year),
                first=first,
            )
        return self._years(Text("Tables", "Таблицы"), first, self.last_year)

    @cached_property
    def years_ahead(self) -> Years:
        """A chart does not show a running plant's past, which is modelled and not actual."""
        if not self.appraisal.has_date:
            return self.table_years
        first = self.formula(
            "IF(ISNUMBER({date}),YEAR({date}+1),{first})",
            date=self.cell(inputs.valuation_date),
            first=self.cell(inputs.first_investment_year),
        )
        return self._years(Text("Charts", "Диаграммы"), first, self.last_year)

    @cached_property
    def loan_years(self) -> Years:
        """Those of the tables from the year before the first repayment to the last."""
        start, years = self.table_years.years[0], self.row(timing.year)
        ends = []
        for case in self.cases:
            template = "IF(SUM({flags})>0,INDEX({years},MATCH(1,{flags},0))+SUM({flags})-1,0)"
            ends.append(
                self.formula(template, flags=self.row(loan_terms.in_repayment, case.name), years=years)
            )
        ends = self.working(
            Text("Last year of repayment, by case", "Последний год погашения по вариантам"), *ends
        )
        first = self.formula(
            "IF(SUM({flags})>0,MAX({start},INDEX({years},MATCH(1,{flags},0))-1),{start})",
            flags=self.row(loan_terms.in_repayment),
            start=start,
            years=years,
        )
        last = self.formula("MAX({ends})", ends=self.span(ends))
        return self._years(Text("Loan", "Кредит"), first, last)

    def year_before(self, month: Line) -> Live:
        """The year of the month before this one."""
        return self.formula(
            "INT(({month}-1)/{months})", month=self.cell(month), months=self.cell(months_per_year)
        )

    def _ahead_from(self, first: Live) -> Live:
        return self.formula("MAX({first},{ahead})", first=first, ahead=self.years_ahead.years[0])

    @cached_property
    def output_years(self) -> Years:
        first = self._ahead_from(self.cell(timing.first_output_year))
        return self._years(Text("Output", "Выработка"), first, self.last_year, is_for_charts=True)

    @cached_property
    def contract_years(self) -> Years:
        first, last = (
            self._ahead_from(self.cell(inputs.commissioning_year)),
            self.year_before(timing.contract_end),
        )
        return self._years(Text("Contract", "ДПМ"), first, last, is_for_charts=True)

    @cached_property
    def repayment_years(self) -> Years:
        first = self.formula(
            "IF(SUM({flags})>0,INDEX({years},MATCH(1,{flags},0)),{start})",
            flags=self.row(loan_terms.in_repayment),
            years=self.row(timing.year),
            start=self.loan_years.years[0],
        )
        title = Text("Repayment", "Погашение")
        return self._years(title, self._ahead_from(first), self.loan_years.last, is_for_charts=True)

    def _years(self, title: Text, first: Live, last: Live, *, is_for_charts: bool = False) -> Years:
        """A chart has just the years that it was written with, and a table room for all that an edit may bring."""
        timeline = self.row(timing.year)
        (last,) = self.working(title + Text(": last year", ": последний год"), last)
        start = self.formula(
            "MAX({first},{start})", first=first, start=self.cell(inputs.first_investment_year)
        )
        years = self.working(title + Text(": year", ": год"), start)
        longest = self.layout.values.years[-1] - self.appraisal.project.first_investment_year + 1
        written = int(last.value or 0) - int(start.value or 0) + 1
        while len(years) < (written if is_for_charts else max(longest, _YEARS_OF_TWO_TABLES)):
            years.append(self.then(self.formula("{before}+1", before=years[-1])))
        template = 'IF({year}<={last},MATCH({year},{timeline},0),"")'
        places = self.working(
            title + Text(": column of the model", ": столбец модели"),
            *(self.formula(template, year=year, last=last, timeline=timeline) for year in years),
        )
        headings = [self.formula('IF({year}<={last},{year},"")', year=year, last=last) for year in years]
        return Years(years, places, headings, last)
