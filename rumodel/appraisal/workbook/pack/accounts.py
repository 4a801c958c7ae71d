"""The figures of the accounts, each with the codes of the lines that it was read from."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import Box, Row
from rumodel.appraisal.workbook.pack.year_table import number_style
from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB
from rumodel.formula import Input, Line
from rumodel.model import accounts, inputs
from rumodel.model.scheme import CAPACITY
from rumodel.sheets.sheet import Live


class _Column(NamedTuple):
    heading: Text
    span: int
    at_year_end: Input
    at_date: Input | None = None


_COLUMNS = (
    _Column(Text("Fixed assets", "Основные средства"), 3, inputs.stated_fixed_assets),
    _Column(
        Text("Working capital", "Оборотный капитал"),
        4,
        inputs.stated_working_capital,
        inputs.working_capital_at_date,
    ),
    _Column(Text("Cash", "Деньги"), 2, inputs.stated_cash, inputs.cash_at_date),
    _Column(Text("Bank debt", "Долг банку"), 3, inputs.actual_debt, inputs.debt_at_date),
    _Column(
        Text("Shareholder loan", "Заём акционеров"),
        3,
        inputs.stated_shareholder_loan,
        inputs.shareholder_loan_at_date,
    ),
    _Column(Text("Revenue", "Выручка"), 2, inputs.stated_revenue),
)
_LABEL_SPAN, _MODEL_SPAN = 4, 3
_FIGURE, _CODES = (
    number_style(pages.ROW, MILLION_RUB),
    replace(pages.QUIET, align="right", wrap=False, shrink=True),
)


def rows(links: Links) -> list[Row]:
    """At the year's end and, where any balance is stated there, at the valuation date."""
    settings = links.appraisal.project.settings
    if settings.accounts is None:
        return []
    title, modelled = (
        Text("Accounts, million rub", "Отчётность, млн руб."),
        Text("Model's revenue", "Выручка модели"),
    )
    header = [*(Box(each.span, each.heading) for each in _COLUMNS), Box(_MODEL_SPAN, modelled)]
    year = links.formula(
        "{end}&{year}", end=Text("End of ", "На конец "), year=links.cell(inputs.accounts_year)
    )
    year_end, codes = _figures(links, year, [each.at_year_end for each in _COLUMNS])
    found = [
        [
            Box(_LABEL_SPAN, title, pages.HEADER),
            *(box._replace(style=pages.right(pages.HEADER)) for box in header),
        ],
        [*year_end, Box(_MODEL_SPAN, _in_year_of_accounts(links, CAPACITY["revenue"]), _FIGURE)],
        *codes,
    ]
    if any(each.at_date is not None and settings.states(each.at_date.key) for each in _COLUMNS):
        at_date, codes = _figures(
            links, Text("At the valuation date", "На дату оценки"), [each.at_date for each in _COLUMNS]
        )
        found += [[*at_date, Box(_MODEL_SPAN, None, pages.ROW)], *codes]
    return found


def _in_year_of_accounts(links: Links, line: Line) -> Live:
    flags = links.row(accounts.at_accounts)
    place = links.formula('IF(SUM({flags})>0,MATCH(1,{flags},0),"")', flags=flags)
    return links.in_year(links.row(line), *links.working(line.label, place))


def _figures(links: Links, label: Live | Text, lines: list[Input | None]) -> tuple[Row, list[Row]]:
    """A row of figures, and one of codes if any figure was read from a file. An edited figure loses its codes."""
    project = links.appraisal.project
    read = dict(project.account_codes)
    for debt, loan in (
        (inputs.actual_debt, inputs.stated_shareholder_loan),
        (inputs.debt_at_date, inputs.shareholder_loan_at_date),
    ):
        if debt.key in read and project.settings.value_of(loan.key):
            read[debt.key] += Text(" − the loan", " − заём")
    figures, codes = (
        [Box(_LABEL_SPAN, label, pages.ROW)],
        [Box(_LABEL_SPAN, Text("Line codes", "Коды строк"), pages.QUIET)],
    )
    for column, line in zip(_COLUMNS, lines, strict=True):
        figure = source = None
        if line is not None:
            figure = (
                _in_year_of_accounts(links, line) if line.yearly else links.typed(links.cell(line), line.unit)
            )
            shown, written = links.working(line.label, figure, figure.value)
            source = links.formula(
                'IF({shown}="","",IF({shown}={written},{codes},{typed}))',
                shown=shown,
                written=written,
                codes=read.get(line.key, _TYPED),
                typed=_TYPED,
            )
        figures.append(Box(column.span, figure, _FIGURE))
        codes.append(Box(column.span, source, _CODES))
    return figures, [codes] if any(line is not None and line.key in read for line in lines) else []


_TYPED = Text("typed", "введено")
