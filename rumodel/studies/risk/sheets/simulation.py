"""The sheets of simulated values: Risk, with the statistics and histograms, and Risk drivers."""

from __future__ import annotations

from collections.abc import Sequence

from rumodel.core.language import Text
from rumodel.core.units import RATE
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Axis, Chart, Series
from rumodel.sheets.sheet import Sheet
from rumodel.studies.risk import report
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.sheets.chart_data import CHART_ROWS, CHART_WIDTH, ChartData
from rumodel.studies.risk.sheets.freshness import FLAG_ROW, add_flagged_sheet
from rumodel.studies.risk.sheets.histograms import cover_histogram, driver_histogram, outcome_histogram
from rumodel.studies.risk.statistics import COVER_MEASURES, MEASURES

VALUES_NOTE = Text(
    "Simulated figures are values, not formulas, and are shown in grey. They do not follow the inputs.",
    "Результаты испытаний вставлены как значения и показаны серым. За исходными данными они не следуют.",
)
_COLUMNS = 6
_LINK_ROW = FLAG_ROW + 1
_ERROR = Text("Standard error", "Стандартная ошибка")


def add_simulation_sheet(book: Book, risk: Analysis, data: ChartData) -> Sheet:
    sheet = add_flagged_sheet(book, Text("Risk", "Риск"), VALUES_NOTE, _COLUMNS, first=True)
    sheet.widths |= {0: 44, 1: 12} | dict.fromkeys(range(2, _COLUMNS), 17.0)
    row = sheet.paragraphs(_LINK_ROW + 1, [*report.answer(risk), risk.plan.setup_note], _COLUMNS)
    row = _factors(sheet, risk, _statistics(sheet, book, risk, row + 1) + 1) + 1
    if risk.simulation.cover:  # the longer table leaves no room for a pair of charts
        sheet.page_breaks.append(row)
    for scheme in risk.base.schemes:
        sheet.chart(row, 0, outcome_histogram(risk, scheme, data))
        row += CHART_ROWS
        if scheme.name in risk.simulation.cover:
            sheet.chart(row, 0, cover_histogram(risk, scheme, data))
            row += CHART_ROWS
    sheet.band(
        row, Text("Notes and warnings, when written", "Примечания и предупреждения при записи"), _COLUMNS
    )
    row = sheet.paragraphs(row + 1, report.notes(risk.plan), _COLUMNS)
    sheet.paragraphs(row, report.warnings(risk), _COLUMNS, styles.WARNING)
    return sheet


def link_other_sheets(sheet: Sheet, others: Sequence[Sheet]) -> None:
    sheet.put(
        _LINK_ROW,
        0,
        Text("More, after the project's own sheets:", "Подробнее, после листов проекта:"),
        styles.QUIET,
    )
    for column, other in enumerate(others, max(_COLUMNS - len(others), 1)):
        sheet.link(_LINK_ROW, column, other.name, other.ref(0, 0))


def _statistics(sheet: Sheet, book: Book, risk: Analysis, top: int) -> int:
    headers = [report.DATAR_MATHEWS + ": " + report.run_title(risk.plan), ""]
    headers += [header for scheme in risk.base.schemes for header in (scheme.label, _ERROR)]
    first = sheet.table(top, headers, [], [None, None, *[RATE] * (len(headers) - 2)])
    for row, (name, (label, unit)) in enumerate(MEASURES.items(), first):
        sheet.put(row, 0, risk.plan.worded(label), styles.BOLD if name == "option_value" else styles.PLAIN)
        sheet.put(row, 1, unit.label, styles.QUIET)
        for position, scheme in enumerate(risk.base.schemes, 1):
            for column, value in enumerate(risk.simulation.statistics[scheme.name][name], 2 * position):
                sheet.put(row, column, value, styles.VALUE.showing(unit))
            book.names[f"out_risk_{scheme.name}_{name}"] = sheet.ref(row, 2 * position)
    row = first + len(MEASURES)
    sheet.put(row, 0, report.CUT)
    sheet.put(row, 1, RATE.label, styles.QUIET)
    sheet.put(row, 2, risk.simulation.chance_of_a_cut, styles.VALUE.showing(RATE))
    for name, (label, unit) in COVER_MEASURES.items() if risk.simulation.cover else ():
        row += 1
        sheet.put(row, 0, label)
        sheet.put(row, 1, unit.label, styles.QUIET)
        for position, scheme in enumerate(risk.base.schemes, 1):
            sheet.put(
                row,
                2 * position,
                risk.simulation.cover.get(scheme.name, {}).get(name),
                styles.VALUE.showing(unit),
            )
    return row + 1


def _factors(sheet: Sheet, risk: Analysis, top: int) -> int:
    table = report.factor_table(risk.plan)
    headers, rows = table.headers, table.rows
    sheet.band(top, report.case_title(risk.plan), _COLUMNS)
    for row, texts in enumerate([headers, *rows], top + 1):
        for (column, span), text in zip({0: 1, 1: 1, 2: 3, 5: 1}.items(), texts, strict=True):
            sheet.put(
                row, column, text or None, styles.HEADER if texts is headers else styles.PARAGRAPH, span=span
            )
    return top + len(rows) + 2


_DRIVER_COLUMNS = 4
_SHARE_ROWS = 13
_EXPLANATION = Text(
    "A share is the part of the variance that would go if that factor alone were known (a first-order Sobol "
    "index). A draw's load coefficient is its lowest in any year. Low, middle and high split a factor's draws "
    "into equal parts.",
    "Доля показывает, какая часть дисперсии исчезла бы, будь известен один этот фактор (индекс Соболя первого "
    "порядка). Коэффициент загрузки взят наименьший за все годы. «Низко», «средне» и «высоко» делят значения "
    "фактора на равные части.",
)


def add_drivers_sheet(book: Book, risk: Analysis, data: ChartData) -> None:
    if risk.drivers.dropna().empty:
        return
    sheet = add_flagged_sheet(book, Text("Risk drivers", "Факторы риска"), VALUES_NOTE, _DRIVER_COLUMNS)
    sheet.widths |= {0: 44, 1: 20, 2: 20, 3: 41}
    top = FLAG_ROW + 2
    shown, title = (
        risk.drivers[[scheme.name for scheme in risk.base.schemes]],
        risk.plan.worded(report.DRIVERS),
    )
    rows = [[report.driver_label(str(name)), *shares] for name, shares in shown.iterrows()]
    end = sheet.table(
        top, [title, *(scheme.label for scheme in risk.base.schemes)], rows, [None, *[RATE] * shown.shape[1]]
    )
    row = sheet.paragraphs(end, [_EXPLANATION], _DRIVER_COLUMNS, styles.NOTE_PARAGRAPH) + 1
    labels, *shares = (
        sheet.span((top + 1, column), (end - 1, column)) for column in range(len(risk.base.schemes) + 1)
    )
    series = [
        Series(scheme.label, labels, cells) for scheme, cells in zip(risk.base.schemes, shares, strict=True)
    ]
    height = _SHARE_ROWS * 18 - 10
    sheet.chart(row, 0, Chart("column", title, series, Axis(), Axis("", "0%"), CHART_WIDTH, height))
    for position, scheme in enumerate(risk.base.schemes):
        sheet.chart(row + _SHARE_ROWS + position * CHART_ROWS, 0, driver_histogram(risk, scheme, data))
