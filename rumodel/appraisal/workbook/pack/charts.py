"""The charts of a run. The pack places them, and `result.plot()` draws the same ones."""

from __future__ import annotations

import math
from dataclasses import replace

from rumodel.appraisal.workbook.pack.links import Case, Links, Years
from rumodel.core.charts import NAVY, PALETTE, RED, TEAL, Axis, Chart, Reference, Series, numbers
from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, RATIO, RUB, YEAR
from rumodel.formula import Line
from rumodel.model import capacity_price, given, operations
from rumodel.model.paid_price import paid_price
from rumodel.model.scheme import CAPACITY

COVER = Text("DSCR: each year's lowest test", "DSCR: наименьший тест каждого года")
DEBT = Text("Debt at the year's end", "Долг на конец года")
_SPARE_YEARS = 2  # for a life or a loan that is made longer in the workbook
_MOST_SCENARIOS, _LONGEST_NAME = 3, 24  # that a legend has room for
_CASE_COLORS = [color for color in PALETTE if color != RED]  # red is the covenant's


def _series(links: Links, name: str, line: Line, years: Years, count: int, case: str | None = None) -> Series:
    row = links.row(line, case)
    return Series(name, years.years[:count], [links.in_year(row, place) for place in years.places[:count]])


def _count(years: Years) -> int:
    return years.count_written + _SPARE_YEARS


def revenue(links: Links) -> Chart:
    years = links.years_ahead
    parts = (operations.electricity_revenue, TEAL), (CAPACITY["support"], NAVY)
    series = [
        replace(_series(links, line.label, line, years, _count(years)), color=color) for line, color in parts
    ]
    title = Text("Revenue by source", "Выручка по источникам")
    return Chart("revenue", "stacked_column", title, series, Axis(YEAR), Axis(RUB))


def cash_flow(links: Links) -> Chart:
    years, line = links.years_ahead, CAPACITY["cash_flow"]
    series = [_series(links, line.label, line, years, _count(years))]
    return Chart("cash_flow", "column", line.label, series, Axis(YEAR), Axis(RUB))


def present_value(links: Links, line: Line) -> Chart:
    years, title = links.years_ahead, Text("Present value of each year", "Приведённая стоимость по годам")
    series = [_series(links, title, line, years, _count(years))]
    return Chart("present_value", "column", title, series, Axis(YEAR), Axis(RUB))


def price(links: Links) -> Chart:
    years, line = links.years_ahead, paid_price
    project = links.appraisal.project
    count = (project.dates.contract_end - 1) // 12 - years.first_written + 1 + _SPARE_YEARS
    title = capacity_price.capacity_price.label
    series = [_series(links, title, line, years, max(count, _SPARE_YEARS))]
    return Chart("capacity_price", "column", title, series, Axis(YEAR), Axis(line.unit, low=0))


def cumulative_cash_flow(links: Links) -> Chart:
    years, schemes = links.years_ahead, links.appraisal.schemes
    if len(schemes) > 1:
        title = Text("Cumulative discounted cash flow", "Накопленный дисконтированный поток")
        lines = {scheme.label: scheme["cumulative_discounted_cash_flow"] for scheme in schemes}
    else:
        title = Text("Cumulative cash flow", "Накопленный денежный поток")
        lines = {
            Text("Discounted", "Дисконтированный"): CAPACITY["cumulative_discounted_cash_flow"],
            Text("Not discounted", "Без дисконтирования"): CAPACITY["cumulative_cash_flow"],
        }
    series = [_series(links, name, line, years, _count(years)) for name, line in lines.items()]
    return Chart("cumulative_cash_flow", "line", title, series, Axis(YEAR), Axis(RUB))


def _loan_count(links: Links) -> int:
    """With room for a loan that runs to the contract's end."""
    years, dates = links.loan_years, links.appraisal.project.dates
    first = years.first_written if years.count_written else max(years.first_written, dates.due // 12 - 1)
    return max(_count(years), (dates.contract_end - 1) // 12 - first + 1)


def cover(links: Links) -> Chart:
    """The base case and the scenarios; of many, those whose cover was weakest when the workbook was written."""

    def lowest(case: Case) -> float:
        (found,) = numbers([links.cell(CAPACITY["min_dscr"], case.name)])
        return math.inf if math.isnan(found) else found

    base, *scenarios = links.cases
    weakest = sorted(scenarios, key=lowest)[:_MOST_SCENARIOS]
    shown = [base, *(case for case in scenarios if case in weakest)]
    years, count = links.loan_years, _loan_count(links)
    series = [
        replace(
            _series(links, _short(case.title), CAPACITY["lowest_test"], years, count, case.name),
            color=color,
            markers=True,
        )
        for case, color in zip(shown, _CASE_COLORS, strict=False)
    ]
    title = (
        COVER
        if len(shown) == len(links.cases)
        else Text("DSCR, with the weakest scenarios", "DSCR с худшими сценариями")
    )
    covenant = Reference(Text("Covenant", "Ковенант"), links.figure(given.covenant))
    return Chart("cover", "line", title, series, Axis(YEAR), Axis(RATIO), [covenant])


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1].rstrip() + "…"


def debt(links: Links) -> Chart:
    series = [_series(links, DEBT, CAPACITY["debt_balance"], links.loan_years, _loan_count(links))]
    return Chart("debt", "column", DEBT, series, Axis(YEAR), Axis(RUB))


def on_standby(links: Links, chart: Chart) -> Chart:
    """A chart of the loan, for the base case, that cannot be seen until there is a loan."""
    first = chart.series[0]
    series = replace(first, x=links.loan_years.headings[: len(first.x)], markers=True)
    y = Axis(replace(MILLION_RUB, decimals=0)) if chart.y.unit == RUB else chart.y  # each point has a label
    return replace(chart, kind="line", title="", series=[series], y=y, bare=True)
