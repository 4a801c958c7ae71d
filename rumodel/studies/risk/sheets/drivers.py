"""The Risk drivers sheet: each factor's share of the variance, and the histograms coloured by factor."""

from __future__ import annotations

from rumodel.core.language import Text
from rumodel.core.units import RATE
from rumodel.model.scheme import SCHEMES
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Axis, Chart, Series
from rumodel.studies.risk import report
from rumodel.studies.risk.result import RiskResult
from rumodel.studies.risk.sheets.chart_data import CHART_ROWS, CHART_WIDTH, ChartData
from rumodel.studies.risk.sheets.freshness import FLAG_ROW, add_flagged_sheet
from rumodel.studies.risk.sheets.histograms import driver_histogram
from rumodel.studies.risk.sheets.simulation import VALUES_NOTE

_COLUMNS = 4
_SHARE_ROWS = 13
_EXPLANATION = Text(
    "A share is the part of the variance that would go if that factor alone were known (a first-order Sobol "
    "index). A draw's load coefficient is its lowest in any year. Low, middle and high split a factor's draws "
    "into equal parts.",
    "Доля показывает, какая часть дисперсии исчезла бы, будь известен один этот фактор (индекс Соболя первого "
    "порядка). Коэффициент загрузки взят наименьший за все годы. «Низко», «средне» и «высоко» делят значения "
    "фактора на равные части.",
)


def add_drivers_sheet(book: Book, risk: RiskResult, data: ChartData) -> None:
    if risk.drivers.dropna().empty:
        return
    sheet = add_flagged_sheet(book, Text("Risk drivers", "Факторы риска"), VALUES_NOTE, _COLUMNS)
    sheet.widths |= {0: 44, 1: 20, 2: 20, 3: 41}
    top = FLAG_ROW + 2
    rows = [[report.driver_label(str(name)), *shares] for name, shares in risk.drivers.iterrows()]
    end = sheet.table(top, [report.DRIVERS, *(scheme.label for scheme in SCHEMES)], rows, [None, RATE, RATE])
    row = sheet.paragraphs(end, [_EXPLANATION], _COLUMNS, styles.NOTE_PARAGRAPH) + 1
    labels, *shares = (sheet.span((top + 1, column), (end - 1, column)) for column in range(len(SCHEMES) + 1))
    series = [Series(scheme.label, labels, cells) for scheme, cells in zip(SCHEMES, shares, strict=True)]
    height = _SHARE_ROWS * 18 - 10
    sheet.chart(row, 0, Chart("column", report.DRIVERS, series, Axis(), Axis("", "0%"), CHART_WIDTH, height))
    for position, scheme in enumerate(SCHEMES):
        sheet.chart(row + _SHARE_ROWS + position * CHART_ROWS, 0, driver_histogram(risk, scheme, data))
