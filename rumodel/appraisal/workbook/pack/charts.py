"""The charts of a run. The pack places them, and `result.plot()` draws the same ones."""

from __future__ import annotations

import math
from dataclasses import replace

from rumodel.appraisal.workbook.cases import cover_axis
from rumodel.appraisal.workbook.pack.links import Links, ShownCase, Years
from rumodel.core.charts import NAVY, PALETTE, RED, TEAL, Axis, Chart, Reference, Series, numbers
from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, RATIO, RUB, YEAR
from rumodel.formula import Line
from rumodel.model import capacity_price, inputs, operations
from rumodel.model.paid_price import paid_price
from rumodel.model.scheme import CAPACITY
from rumodel.sheets.sheet import Live

COVER = Text("DSCR: each year's lowest test", "DSCR: наименьший тест каждого года")
DEBT = Text("Debt at the year's end", "Долг на конец года")
_CUT_SHORT = Text(", the first years", ", первые годы")
_COVENANT = Text("Covenant", "Ковенант")
_MOST_SCENARIOS, _LONGEST_NAME = 3, 24  # that a legend has room for
_CASE_COLORS = [color for color in PALETTE if color != RED]  # red is the covenant's


def _series(
    links: Links, name: str, line: Line, years: Years, case: str | None = None, count: int = 0
) -> Series:
    """By default, over the years that had figures when the workbook was written."""
    row, count = links.row(line, case), count or max(years.count_written, 1)
    return Series(name, years.headings[:count], [links.in_year(row, place) for place in years.places[:count]])


def _title(links: Links, title: Text, years: Years) -> Live:
    """It tells when an edit has brought more years than the chart has."""
    shown = years.years[max(years.count_written, 1) - 1]
    return links.formula(
        "IF({last}>{shown},{cut},{title})", title=title, last=years.last, shown=shown, cut=title + _CUT_SHORT
    )


def revenue(links: Links) -> Chart:
    years = links.output_years
    parts = (operations.electricity_revenue, TEAL), (CAPACITY["support"], NAVY)
    series = [replace(_series(links, line.label, line, years), color=color) for line, color in parts]
    title = _title(links, Text("Revenue by source", "Выручка по источникам"), years)
    return Chart("revenue", "stacked_column", title, series, Axis(YEAR), Axis(RUB))


def _columns(links: Links, name: str, title: Text, line: Line, years: Years, y: Axis) -> Chart:
    return Chart(
        name, "column", _title(links, title, years), [_series(links, title, line, years)], Axis(YEAR), y
    )


def cash_flow(links: Links) -> Chart:
    line = CAPACITY["cash_flow"]
    return _columns(links, "cash_flow", line.label, line, links.years_ahead, Axis(RUB))


def present_value(links: Links, line: Line) -> Chart:
    title = Text("Present value of each year", "Приведённая стоимость по годам")
    return _columns(links, "present_value", title, line, links.years_ahead, Axis(RUB))


def price(links: Links) -> Chart:
    title, y = capacity_price.capacity_price.label, Axis(paid_price.unit, low=0)
    return _columns(links, "capacity_price", title, paid_price, links.contract_years, y)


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
    series = [_series(links, name, line, years) for name, line in lines.items()]
    return Chart("cumulative_cash_flow", "line", _title(links, title, years), series, Axis(YEAR), Axis(RUB))


def cover(links: Links) -> Chart:
    """The base case and the scenarios; of many, those whose cover was weakest when the workbook was written."""

    def lowest(case: ShownCase) -> float:
        (found,) = numbers([links.cell(CAPACITY["min_dscr"], case.name)])
        return math.inf if math.isnan(found) else found

    base, *scenarios = links.cases
    weakest = sorted(scenarios, key=lowest)[:_MOST_SCENARIOS]
    shown = [base, *(case for case in scenarios if case in weakest)]
    years = links.repayment_years
    series = [
        replace(
            _series(links, _short(case.title), CAPACITY["lowest_test"], years, case.name),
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
    covenant = Reference(_COVENANT, links.figure(inputs.covenant))
    y = cover_axis(series, covenant)
    return Chart("cover", "line", _title(links, title, years), series, Axis(YEAR), y, [covenant])


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1].rstrip() + "…"


def debt(links: Links) -> Chart:
    """To the last year that ends with a debt."""
    years = links.loan_years
    series = _series(links, DEBT, CAPACITY["debt_balance"], years, count=max(years.count_written - 1, 1))
    return Chart("debt", "column", _title(links, DEBT, years), [series], Axis(YEAR), Axis(RUB))


def on_standby(links: Links) -> list[Chart]:
    """The charts of cover and debt for the base case, which cannot be seen until there is a loan."""
    years, dates = links.loan_years, links.appraisal.project.dates
    count = (dates.contract_end - 1) // 12 - max(years.first_written, dates.due // 12 - 1) + 1
    covers, debts = (
        [replace(_series(links, name, CAPACITY[line], years, count=max(count, 1)), markers=True)]
        for name, line in ((COVER, "lowest_test"), (DEBT, "debt_balance"))
    )
    covenant = Reference(_COVENANT, links.figure(inputs.covenant))
    millions = Axis(replace(MILLION_RUB, decimals=0))  # each point has a label
    return [
        Chart("cover", "line", "", covers, Axis(YEAR), Axis(RATIO), [covenant], bare=True),
        Chart("debt", "line", "", debts, Axis(YEAR), millions, bare=True),
    ]
