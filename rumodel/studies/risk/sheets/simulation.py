"""The sheets of simulated values, Risk statistics and Risk drivers, and the flag that says when they are stale."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from rumodel.appraisal.result import Result
from rumodel.appraisal.workbook.freshness import changed_inputs
from rumodel.core.language import Text
from rumodel.core.units import COUNT, RATE
from rumodel.model import operations
from rumodel.model.constants import check_tolerance
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Live, Sheet, address
from rumodel.studies.risk import report
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.sheets import charts
from rumodel.studies.risk.statistics import MEASURES

CHANGED_INPUTS = "out_risk_changed_inputs"
FLAG_ROW = 2

_CAPTION = Text(
    "Workings: the results as they were simulated, and how many of them and of the inputs now differ.",
    "Вспомогательный лист: результаты на момент испытаний и число изменившихся результатов и данных.",
)
_CURRENT = Text(
    "The simulated values match this workbook's inputs.", "Результаты испытаний соответствуют данным книги."
)
_STALE = Text(
    "OUT OF DATE: inputs have changed since the simulation. Run the risk analysis again on this workbook.",
    "УСТАРЕЛО: после испытаний данные изменились. Повторите анализ риска для этой книги.",
)


def add_freshness_sheet(layout: Layout, result: Result) -> None:
    sheet = layout.book.add_sheet(
        Text("Risk inputs", "Данные испытаний"), _CAPTION, widths=[50], workings=True
    )
    top = sheet.header(3, [""], [Text("Changed", "Изменено"), Text("As simulated", "При испытаниях")])
    sheet.put(top, 0, Text("Inputs", "Исходные данные"))
    sheet.figure(top, 1, changed_inputs(layout.book), COUNT)
    # The results notice a formula that was typed over.
    results = [scheme[name] for scheme in result.schemes for name in dict.fromkeys(("npv", result.headline))]
    margin = f"{layout.ref(check_tolerance)}*{layout.ref(operations.total_capex)}"
    for row, line in enumerate(results, top + 1):
        sheet.put(row, 0, line.label)
        then = sheet.figure(row, 2, layout.values.number(line), layout.unit(line))
        sheet.figure(row, 1, Live(f"IFERROR(IF(ABS({layout.ref(line)}-{then})>{margin},1,0),1)", 0), COUNT)
    sheet.put(row + 1, 0, Text("In all", "Всего"), styles.BOLD)
    total = Live(f"SUM({sheet.span((top, 1), (row, 1), sheet)})", 0)
    layout.book.names[CHANGED_INPUTS] = sheet.figure(row + 1, 1, total, COUNT, bold=True)


def freshness_flag(book: Book, sheet: Sheet) -> tuple[Live, list[tuple[str, Mapping[str, Any]]]]:
    """The flag's text, and its conditional formats; {cell} in a condition is the flag's own cell."""
    current, stale = sheet.literal(_CURRENT), sheet.literal(_STALE)
    flag = Live(f"IF({book.names[CHANGED_INPUTS]}>0,{stale},{current})", _CURRENT)
    return flag, [("{cell}=" + current, styles.GOOD), ("{cell}<>" + current, styles.BAD)]


def add_flagged_sheet(book: Book, name: Text, note: Text, widths: Sequence[float]) -> Sheet:
    """A sheet for simulated values, with the flag under its heading."""
    sheet = book.add_sheet(name, note, widths=widths, portrait=True)
    flag, marks = freshness_flag(book, sheet)
    sheet.put(FLAG_ROW, 0, flag, styles.BOLD, span=len(widths))
    cell = address(FLAG_ROW, 0)
    for condition, look in marks:
        sheet.highlight(cell, condition.format(cell=cell), look)
    sheet.frozen = FLAG_ROW + 1, 0
    return sheet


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
    rows = [[driver.label, *driver.by_scheme] for driver in report.driver_shares(risk)]
    end = sheet.table(top, [title, *(each.label for each in schemes)], rows, [None, *[RATE] * len(schemes)])
    row = sheet.paragraphs(end, [_EXPLANATION], len(_DRIVER_WIDTHS), styles.NOTE_PARAGRAPH) + 1
    for chart in (charts.drivers_chart(risk), *(charts.driver_histogram(risk, scheme) for scheme in schemes)):
        row = charts.add_wide_chart(book, sheet, row, chart)
