"""Page 2: by year, from output to the present value."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.headlines import report_unit
from rumodel.appraisal.workbook.pack import charts, pages, year_table
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import Box, Pages
from rumodel.appraisal.workbook.pack.year_table import (
    COSTS,
    SHORT_RATE,
    YEARS_ACROSS,
    PrintedRow,
    PrintedYears,
    ahead_only,
    entry,
    less,
    number_style,
    total,
    with_past,
)
from rumodel.core.language import Text, join
from rumodel.core.units import FACTOR, MILLION_RUB
from rumodel.formula import Line
from rumodel.model import capacity_price, discounting, market, operations, timing, valuation
from rumodel.model.paid_price import paid_price
from rumodel.model.scheme import CAPACITY

_TITLE = Text("From output to value", "От выработки к стоимости")
_BEFORE_FINANCING = Text(
    "Under the capacity contract, before financing.", "Расчёт по ДПМ ВИЭ, без учёта финансирования."
)
_STATED_AT_DATE = Text(
    "The first present value starts from the working capital that is stated at the date.",
    "Приведённая стоимость года оценки учитывает фактический оборотный капитал на дату.",
)
_CHART_HEIGHT = 17 * pages.LINE
_FEW_YEARS = 6  # so many more go into the last column, and not into a second table
_AIRY_LINE = 14.25


def discount_factor(appraisal: Appraisal) -> Line:
    """The weight of each year's cash flow in the answer."""
    return valuation.value_factor if appraisal.has_date else discounting.discount_factor


def _present_value(appraisal: Appraisal) -> Line:
    return CAPACITY["cash_flow_value" if appraisal.has_date else "discounted_cash_flow"]


def write_page(paper: Pages, links: Links) -> None:
    appraisal, years = links.appraisal, links.table_years
    notes = [_BEFORE_FINANCING, *([year_table.PAST] if appraisal.has_date else []), year_table.LATER]
    notes += [_STATED_AT_DATE] if appraisal.project.settings.states("valuation.working_capital_rub") else []
    paper.start(_TITLE, join(" ", notes))
    paper.skip()
    runs_on = years.count_written > YEARS_ACROSS + _FEW_YEARS
    tables = {Text("Year", "Год"): PrintedYears(links, years, runs_on=runs_on)}
    if runs_on:
        tables[Text("Later years", "Следующие годы")] = PrintedYears(links, years, YEARS_ACROSS)
    for position, (title, table) in enumerate(tables.items()):
        entries = _entries(appraisal, in_detail=appraisal.has_date and position == 0)
        table.write(paper, [table.header(title), *map(table.row, entries)], 0 if runs_on else _AIRY_LINE)
        paper.skip()
    answer = CAPACITY[appraisal.headline]
    label = answer.label + Text(": the sum of all years", ": сумма за все годы")
    paper.add(
        [
            [
                Box(
                    pages.THIRD + 1, MILLION_RUB.caption(label), replace(pages.TOTAL, wrap=False, shrink=True)
                ),
                Box(2, links.cell(answer), number_style(pages.TOTAL, MILLION_RUB)),
            ]
        ]
    )
    if not runs_on:
        paper.skip()
        first = charts.price if appraisal.has_date else charts.revenue  # whichever the first page lacks
        paper.charts(
            [first(links), charts.present_value(links, _present_value(appraisal))],
            min(paper.room, _CHART_HEIGHT),
        )


def _weights(appraisal: Appraisal, *, in_detail: bool) -> list[PrintedRow]:
    """In detail, a year's weight is shown as its two parts: the share of it that is ahead, and the discount."""
    unit = replace(FACTOR, decimals=3)
    factor = PrintedRow(
        [discount_factor(appraisal)], discounting.discount_factor.label, rest="nothing", unit=unit
    )
    if not in_detail:
        return [factor]
    rate = PrintedRow(
        [valuation.value_rate], Text("Discount rate", "Ставка дисконтирования"), unit=SHORT_RATE
    )
    return [
        PrintedRow([timing.ahead], rest="nothing", unit=unit),
        ahead_only(rate),
        factor._replace(divisor=timing.ahead),
    ]


def _entries(appraisal: Appraisal, *, in_detail: bool) -> list[PrintedRow]:
    other_costs = [cost for cost in COSTS if cost is not CAPACITY["opex"]]
    load = PrintedRow([capacity_price.load_coefficient], rest="nothing", unit=report_unit(FACTOR))
    return [
        entry(operations.generation),
        entry(market.electricity_price),
        entry(paid_price, capacity_price.capacity_price.label, rest="nothing"),
        *([load] if in_detail else []),
        entry(operations.electricity_revenue),
        entry(CAPACITY["support"]),
        with_past(total(CAPACITY["revenue"])),
        less(CAPACITY["opex"]),
        less(*other_costs, label=Text("Property tax and other costs", "Налог на имущество и прочие затраты")),
        entry(CAPACITY["loss_avoided"]),
        total(CAPACITY["ebitda"]),
        less(CAPACITY["profit_tax"]),
        less(
            CAPACITY["working_capital_increase"],
            label=Text("Change in working capital", "Изменение оборотного капитала"),
        ),
        less(operations.capex, label=Text("CAPEX", "Капитальные затраты")),
        total(CAPACITY["cash_flow"], Text("Free cash flow", "Свободный денежный поток")),
        *_weights(appraisal, in_detail=in_detail),
        ahead_only(
            total(_present_value(appraisal), Text("Present value", "Приведённая стоимость"), rest="sum")
        ),
    ]
