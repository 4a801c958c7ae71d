"""The sheets of simulated values behind the front one: Risk statistics and Risk drivers."""

from __future__ import annotations

from rumodel.core.language import Text
from rumodel.core.units import RATE
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Sheet
from rumodel.studies.risk import report
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.sheets import charts
from rumodel.studies.risk.sheets.freshness import FLAG_ROW, add_flagged_sheet
from rumodel.studies.risk.statistics import MEASURES

STATISTICS = Text("Risk statistics", "Статистика риска")
VALUES_NOTE = Text(
    "Simulated figures are values, not formulas, and are shown in grey. They do not follow the inputs.",
    "Результаты испытаний вставлены как значения и показаны серым. За исходными данными они не следуют.",
)
_COLUMNS = 6
_ERROR = Text("Standard error", "Стандартная ошибка")


def add_statistics_sheet(book: Book, risk: Analysis) -> None:
    sheet = add_flagged_sheet(book, STATISTICS, VALUES_NOTE, (44, 12, 17, 17, 17, 17))
    row = sheet.paragraphs(FLAG_ROW + 1, [report.case_title(risk.plan), risk.plan.setup_note], _COLUMNS)
    row = _statistics(sheet, book, risk, row + 1) + 1
    sheet.band(
        row, Text("Notes and warnings, when written", "Примечания и предупреждения при записи"), _COLUMNS
    )
    row = sheet.paragraphs(row + 1, report.notes(risk.plan), _COLUMNS)
    sheet.paragraphs(row, report.warnings(risk), _COLUMNS, styles.WARNING)


def _statistics(sheet: Sheet, book: Book, risk: Analysis, top: int) -> int:
    simulation, schemes = risk.simulation, list(enumerate(risk.base.schemes, 1))
    title = report.DATAR_MATHEWS + ": " + report.run_title(risk.plan)
    first = sheet.header(top, [title, ""], [text for _, scheme in schemes for text in (scheme.label, _ERROR)])
    for row, (name, (label, unit)) in enumerate(MEASURES.items(), first):
        sheet.label(row, risk.plan.for_headline(label), unit, bold=name == "option_value")
        for position, scheme in schemes:
            cell, _ = sheet.figures(row, 2 * position, simulation.statistics[scheme.name][name], unit)
            book.names[f"out_risk_{scheme.name}_{name}"] = cell
    row = first + len(MEASURES)
    sheet.label(row, report.CUT, RATE)
    sheet.figure(row, 2, simulation.chance_of_a_cut, RATE)
    for figure in (*report.cover_figures(risk), *report.buyer_figures(risk)):
        row += 1
        sheet.label(row, figure.label, figure.unit)
        for (position, _), value in zip(schemes, figure.by_scheme, strict=True):
            sheet.figure(row, 2 * position, value, figure.unit)
    return row + 1


_DRIVER_WIDTHS = (44, 20, 20, 41)
_EXPLANATION = Text(
    "A share is the part of the variance that would go if that factor alone were known (a first-order Sobol "
    "index). A draw's load coefficient is its lowest in any year. Low, middle and high split a factor's draws "
    "into equal parts.",
    "Доля показывает, какая часть дисперсии исчезла бы, будь известен один этот фактор (индекс Соболя первого "
    "порядка). Коэффициент загрузки взят наименьший за все годы. «Низко», «средне» и «высоко» делят значения "
    "фактора на равные части.",
)


def add_drivers_sheet(book: Book, risk: Analysis) -> None:
    if not risk.has_spread:
        return
    sheet = add_flagged_sheet(book, Text("Risk drivers", "Факторы риска"), VALUES_NOTE, _DRIVER_WIDTHS)
    top, title, schemes = FLAG_ROW + 2, risk.plan.for_headline(report.DRIVERS), risk.base.schemes
    shown = report.ranked_drivers(risk)
    rows = [[report.driver_label(str(name)), *shares] for name, shares in shown.iterrows()]
    end = sheet.table(top, [title, *(each.label for each in schemes)], rows, [None, *[RATE] * len(schemes)])
    row = sheet.paragraphs(end, [_EXPLANATION], len(_DRIVER_WIDTHS), styles.NOTE_PARAGRAPH) + 1
    for chart in (charts.drivers_chart(risk), *(charts.driver_histogram(risk, scheme) for scheme in schemes)):
        row = charts.add_wide_chart(book, sheet, row, chart)
