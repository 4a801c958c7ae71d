"""The Summary sheet: indicators, key figures, live alerts and charts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.report import PREMIUM_AT_A_DATE
from rumodel.appraisal.workbook.checks import FAILED_CHECKS, FAILED_LABEL, verdicts
from rumodel.core.language import NO, YES, Text
from rumodel.core.units import COUNT, shown_unit
from rumodel.formula import Line
from rumodel.model import capacity_price, discounting, given, operations, timing
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import first_year_price, npv_gap
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import SLANTED_YEARS, Axis, Chart, ChartKind, Series, height_of, in_millions
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Live, Sheet, address

_TOP = 3
_RIGHT = 5  # the first column of the right-hand table
_COLUMNS = 8
_CHART_WIDTH, _CHART_ROWS = 535, 15
_CAPTION = Text(
    "Nominal rubles, net of VAT, after tax. Every figure is live.",
    "Номинальные рубли без НДС, после налогов. Всё пересчитывается.",
)
# Shown even without a loan or a valuation date, since either can be typed in.
_ALWAYS = ("value", "loan", "min_dscr", "equity_irr")
_KEY_FIGURES = (
    given.valuation_date,
    given.contract_price,
    first_year_price,
    given.feed_in_premium,
    discounting.lcoe,
    given.capacity_mw,
    given.commissioning_year,
    operations.total_capex,
    operations.capex_per_kw,
    capacity_price.bid,
    given.average_bid,
    discounting.discount_rate,
    npv_gap,
)


def add_summary_sheet(book: Book) -> Sheet:
    return book.add_sheet(
        Text("Summary", "Итоги"), _CAPTION, widths=(40, 11, 15, 15, 2, 37, 16, 12), portrait=True
    )


def write_summary(sheet: Sheet, layout: Layout, appraisal: Appraisal) -> None:
    sheet.put(0, 0, Live(layout.book.names["in_name"], appraisal.project.name), styles.TITLE)
    row = max(_indicators(sheet, layout, appraisal), _key_figures(sheet, layout, appraisal)) + 1
    row = _status(sheet, layout, appraisal, row) + 1
    charts = _charts(layout, appraisal)
    for position, chart in enumerate(charts):
        sheet.chart(row + position // 2 * _CHART_ROWS, 0, chart, offset=position % 2 * (_CHART_WIDTH + 10))
    row += math.ceil(len(charts) / 2) * _CHART_ROWS
    if appraisal.warnings:
        sheet.band(
            row, Text("Warnings when this workbook was written", "Предупреждения при записи книги"), _COLUMNS
        )
        sheet.paragraphs(row + 1, appraisal.warnings, _COLUMNS, styles.WARNING)


def _figure(sheet: Sheet, layout: Layout, row: int, first: int, lines: Sequence[Line]) -> None:
    """A label, a unit, and the live value of each line."""
    unit = shown_unit(lines[0].unit)
    sheet.label(row, lines[0].label, unit, first=first)
    sheet.figures(row, first + 2, map(layout.live, lines), unit, bold=True)


def _indicators(sheet: Sheet, layout: Layout, appraisal: Appraisal) -> int:
    row = sheet.header(
        _TOP, [Text("Indicators", "Показатели"), ""], [scheme.label for scheme in appraisal.schemes]
    )
    for name in dict.fromkeys((*appraisal.indicator_names, *_ALWAYS)):
        _figure(sheet, layout, row, 0, [scheme[name] for scheme in appraisal.schemes])
        row += 1
    return row


def _key_figures(sheet: Sheet, layout: Layout, appraisal: Appraisal) -> int:
    row = sheet.header(_TOP, [Text("Key figures", "Ключевые величины"), "", ""], first=_RIGHT)
    for line in _KEY_FIGURES:
        if line in layout.places and not math.isnan(layout.values.number(line)):
            _figure(sheet, layout, row, _RIGHT, [line])
            row += 1
            if line is given.feed_in_premium and appraisal.has_date:
                sheet.put(row, _RIGHT, PREMIUM_AT_A_DATE, styles.NOTE)
                row += 1
    return row


def _status(sheet: Sheet, layout: Layout, appraisal: Appraisal, top: int) -> int:
    """The count of failed checks, then the alerts, in two columns."""
    sheet.band(top, Text("Status", "Состояние"), _COLUMNS)
    alerts = [line for line in appraisal.model if line.name.startswith("alert.")]
    height = math.ceil((len(alerts) + 1) / 2)
    sides = (0, _RIGHT - 2), (_RIGHT, _COLUMNS - 1)  # the columns of a label and of its value
    places = [(top + 1 + row, *columns) for columns in sides for row in range(height)]
    row, label, column = places[0]
    sheet.put(row, label, FAILED_LABEL, styles.BOLD)
    failed = Live(layout.book.names[FAILED_CHECKS], list(verdicts(layout).values()).count(False))
    sheet.figure(row, column, failed, COUNT, bold=True)
    sheet.highlight(address(row, column), f"{address(row, column)}>0", styles.BAD)
    for alert, (row, label, column) in zip(alerts, places[1:], strict=False):
        formula = f"IF({layout.ref(alert)},{sheet.literal(YES)},{sheet.literal(NO)})"
        sheet.put(row, label, alert.label)
        sheet.figure(row, column, Live(formula, YES if layout.values.number(alert) else NO), COUNT, bold=True)
        sheet.highlight(address(row, column), f"{address(row, column)}={sheet.literal(YES)}", styles.NOTICE)
    return top + 1 + height


def _charts(layout: Layout, appraisal: Appraisal) -> list[Chart]:
    project, schemes, charts = appraisal.project, appraisal.schemes, list[Chart]()
    operating = range(project.settings.project.commissioning_year, project.years.stop)
    whole, millions = project.cash_flow_years, in_millions()

    def series(line: Line, span: range, name: str = "") -> Series:
        return Series(name or line.label, layout.span(timing.year, span), layout.span(line, span))

    def by_scheme(name: str, span: range) -> list[Series]:
        return [series(scheme[name], span, scheme.label) for scheme in schemes]

    def draw(kind: ChartKind, title: str, shown: list[Series], y: Axis = millions) -> None:
        charts.append(Chart(kind, title, shown, SLANTED_YEARS, y, _CHART_WIDTH, height_of(_CHART_ROWS)))

    price = capacity_price.capacity_price
    draw("column", price.label, [series(price, operating)], Axis(price.unit.label, "#,##0", {"min": 0}))
    title = Text("Cumulative discounted cash flow", "Накопленный дисконтированный поток")
    draw("line", title, by_scheme("cumulative_discounted_cash_flow", whole))
    for scheme in schemes:
        parts = [series(scheme[name], operating) for name in ("electricity_revenue", "support")]
        draw("stacked_column", scheme.label + Text(": revenue", ": выручка"), parts)
    if appraisal.has_debt:
        repaying = project.dates.repayment_years
        draw(
            "column",
            CAPACITY["debt_balance"].label,
            by_scheme("debt_balance", range(whole.start, repaying.stop)),
        )
        cover = [replace(each, markers=True) for each in by_scheme("dscr", repaying)]
        draw("line", CAPACITY["dscr"].label, cover, Axis("", "0.00"))
    if len(charts) % 2:
        flow = CAPACITY["equity_cash_flow" if appraisal.has_debt else "cash_flow"]
        draw("column", flow.label, [series(flow, whole)])
    return charts
