"""The Summary sheet: indicators, key figures, live alerts and charts."""

from __future__ import annotations

from collections.abc import Sequence

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.workbook.checks import FAILED_CHECKS, FAILED_LABEL, verdicts
from rumodel.core.language import NO, YES, Text
from rumodel.core.units import COUNT, MILLION_RUB, RUB, shown_unit
from rumodel.formula import Line
from rumodel.model import capacity_price, discounting, given, operations, timing
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import first_year_price, npv_gap
from rumodel.sheets import styles
from rumodel.sheets.charts import FONT, IN_MILLIONS, Axis, Chart, Kind, Series
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Sheet, address

_TOP = 3
_RIGHT = 5  # the first column of the right-hand table
_COLUMNS = 8
_CHART_WIDTH, _CHART_ROWS = 535, 16
_CAPTION = Text(
    "Support under Decree 449 beside a feed-in premium. Nominal rubles, after tax. Every figure is live.",
    "Поддержка по постановлению № 449 в сравнении с надбавкой. Номинальные рубли, после налогов.",
)
_KEY_FIGURES = (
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


def write_summary(sheet: Sheet, layout: Layout, appraisal: Appraisal) -> None:
    sheet.formula(0, 0, layout.book.names["in_name"], appraisal.project.name, styles.TITLE)
    sheet.put(1, 0, _CAPTION, styles.NOTE)
    sheet.widths |= {0: 40, 1: 11, 2: 15, 3: 15, 4: 2, 5: 37, 6: 16, 7: 12}
    sheet.portrait = True
    row = _status(sheet, layout, appraisal, _indicators(sheet, layout, appraisal) + 1)
    row = max(row, _key_figures(sheet, layout)) + 1
    for position, chart in enumerate(_charts(layout, appraisal)):
        sheet.chart(row + position // 2 * _CHART_ROWS, 0, chart, offset=position % 2 * (_CHART_WIDTH + 10))
    row += 2 * _CHART_ROWS
    if appraisal.warnings:
        sheet.band(
            row, Text("Warnings when this workbook was written", "Предупреждения при записи книги"), _COLUMNS
        )
        sheet.paragraphs(row + 1, appraisal.warnings, _COLUMNS, styles.WARNING)


def _figure(sheet: Sheet, layout: Layout, row: int, first: int, lines: Sequence[Line]) -> None:
    """A label, a unit, and the live value of each line."""
    unit = shown_unit(lines[0].unit)
    sheet.put(row, first, lines[0].label)
    sheet.put(row, first + 1, unit.label, styles.QUIET)
    for column, line in enumerate(lines, first + 2):
        sheet.formula(
            row, column, layout.ref(line), layout.values.number(line), styles.BOLD.showing(unit), line
        )


def _indicators(sheet: Sheet, layout: Layout, appraisal: Appraisal) -> int:
    headers = [Text("Indicators", "Показатели"), "", *(scheme.label for scheme in SCHEMES)]
    row = sheet.table(_TOP, headers, [], [None, None, RUB, RUB])
    for name in appraisal.indicator_names:
        _figure(sheet, layout, row, 0, [scheme[name] for scheme in SCHEMES])
        row += 1
    return row


def _key_figures(sheet: Sheet, layout: Layout) -> int:
    top = sheet.table(_TOP, [Text("Key figures", "Ключевые величины"), "", ""], [], first=_RIGHT)
    for row, line in enumerate(_KEY_FIGURES, top):
        _figure(sheet, layout, row, _RIGHT, [line])
    return top + len(_KEY_FIGURES)


def _status(sheet: Sheet, layout: Layout, appraisal: Appraisal, row: int) -> int:
    sheet.band(row, Text("Status", "Состояние"), _RIGHT - 1)
    row, column = row + 1, _RIGHT - 2
    failed = list(verdicts(layout).values()).count(False)
    sheet.put(row, 0, FAILED_LABEL)
    sheet.formula(row, column, layout.book.names[FAILED_CHECKS], failed, styles.BOLD.showing(COUNT))
    sheet.highlight(address(row, column), f"{address(row, column)}>0", styles.BAD)
    for alert in (line for line in appraisal.model if line.name.startswith("alert.")):
        row += 1
        formula = f"IF({layout.ref(alert)},{sheet.literal(YES)},{sheet.literal(NO)})"
        sheet.put(row, 0, alert.label)
        sheet.formula(
            row, column, formula, YES if layout.values.number(alert) else NO, styles.BOLD.showing(COUNT)
        )
        sheet.highlight(address(row, column), f"{address(row, column)}={sheet.literal(YES)}", styles.NOTICE)
    return row + 1


def _charts(layout: Layout, appraisal: Appraisal) -> list[Chart]:
    project = appraisal.project
    operating = range(project.settings.project.commissioning_year, project.years.stop)
    whole = range(project.first_investment_year, project.years.stop)
    millions = Axis(MILLION_RUB.label, IN_MILLIONS)
    years = Axis(number_format="0", options={"num_font": FONT | {"rotation": -45}})

    def series(line: Line, span: range, name: str = "") -> Series:
        return Series(name or line.label, layout.span(timing.year, span), layout.span(line, span))

    price = capacity_price.capacity_price
    cumulative = {scheme.label: scheme["cumulative_discounted_cash_flow"] for scheme in SCHEMES}
    drawn: list[tuple[Kind, str, list[Series], Axis]] = [
        ("column", price.label, [series(price, operating)], Axis(price.unit.label, "#,##0", {"min": 0})),
        (
            "line",
            Text("Cumulative discounted cash flow", "Накопленный дисконтированный поток"),
            [series(line, whole, name) for name, line in cumulative.items()],
            millions,
        ),
    ]
    for scheme in SCHEMES:
        parts = [series(scheme[name], operating) for name in ("electricity_revenue", "support")]
        drawn.append(("stacked_column", scheme.label + Text(": revenue", ": выручка"), parts, millions))
    return [
        Chart(kind, title, shown, years, y, _CHART_WIDTH, _CHART_ROWS * 18 - 10)
        for kind, title, shown, y in drawn
    ]
