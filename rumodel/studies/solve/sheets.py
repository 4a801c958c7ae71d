"""A solution's workbook: the project at the answer, behind a sheet that says what was solved."""

from __future__ import annotations

import math
from dataclasses import replace

from rumodel.appraisal.workbook import build_workbook
from rumodel.core.language import NOT_AVAILABLE, Language, Text
from rumodel.core.units import Unit, shown_unit
from rumodel.formula import Line
from rumodel.model import given
from rumodel.sheets import styles
from rumodel.sheets.charts import IN_MILLIONS, Axis, Chart, Series
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Sheet, address
from rumodel.studies.solve import report
from rumodel.studies.solve.answer import Answer

_COLUMNS = 4
_VALUE = 2
_CHART_ROWS = 19
_AT_ANSWER = Text(
    "The other sheets show the project at this answer.", "Остальные листы показывают проект при этом ответе."
)
_CAPTIONS = {
    "solved": _AT_ANSWER,
    "jump": Text(
        "The other sheets show the project just past the jump.",
        "Остальные листы показывают проект сразу за скачком.",
    ),
    "unreachable": Text(
        "The other sheets show the project as it is.", "Остальные листы показывают проект без изменений."
    ),
}


def build_solution(solution: Answer, language: Language = "en") -> Layout:
    layout = build_workbook(solution.result, language)
    sheet = layout.book.add_sheet(Text("Solution", "Решение"), first=True)
    sheet.heading(sheet.name, _CAPTIONS[solution.status])
    sheet.widths |= {0: 44, 1: 17, 2: 17, 3: 30}
    sheet.portrait = True
    row = sheet.paragraphs(3, [report.question(solution)], _COLUMNS)
    row = sheet.paragraphs(row, [report.answer(solution)], _COLUMNS, replace(styles.PARAGRAPH, bold=True))
    row = _write_figures(sheet, row + 1, layout, solution) + 1
    sheet.band(
        row, Text("To repeat with `rumodel run`, add", "Чтобы повторить в `rumodel run`, добавьте"), _COLUMNS
    )
    row = sheet.paragraphs(row + 1, [solution.set_options], _COLUMNS)
    row = sheet.paragraphs(row + 1, report.own_remarks(solution), _COLUMNS, styles.NOTE_PARAGRAPH)
    _write_curve(sheet, row + 1, solution)
    return layout


def _write_figures(sheet: Sheet, row: int, layout: Layout, solution: Answer) -> int:
    def write(row: int, line: Line, role: str) -> None:
        year = (
            (solution.target.year or solution.result.project.settings.project.commissioning_year)
            if line.yearly
            else None
        )
        value, unit = layout.values.number(line, year), shown_unit(line.unit)
        _label(sheet, row, line.label + (f", {year}" if year else ""), unit, role)
        cell = layout.ref(line, year)
        formula = f"IF(ISNUMBER({cell}),{cell},{sheet.literal(NOT_AVAILABLE)})"
        sheet.formula(row, _VALUE, formula, value, styles.BOLD.showing(unit))

    target, unit = solution.target, shown_unit(solution.target.line.unit)
    headers = [Text("Live figures", "Текущие значения"), "", "", ""]
    row = sheet.table(row, headers, [])
    write(row, solution.unknown.line, Text("solved for", "подбирается"))
    held = [
        line
        for line in (given.average_bid, given.feed_in_premium)
        if line.key in solution.held and line in layout.places
    ]
    for offset, line in enumerate(held, 1):
        write(row + offset, line, Text("held", "зафиксировано"))
    row += len(held) + 1
    write(row, target.line, Text("achieved", "получено"))
    _label(sheet, row + 1, Text("Target", "Цель"), unit, Text("a value", "значение"))
    sheet.put(row + 1, _VALUE, target.value, styles.VALUE.showing(unit))
    _label(sheet, row + 2, Text("Gap to the target", "Отклонение от цели"), unit, "")
    achieved, aimed = address(row, _VALUE), address(row + 1, _VALUE)
    formula = f"IF(ISNUMBER({achieved}),{achieved}-{aimed},{sheet.literal(NOT_AVAILABLE)})"
    sheet.formula(row + 2, _VALUE, formula, solution.achieved - target.value, styles.BOLD.showing(unit))
    layout.book.names["out_target_gap"] = sheet.ref(row + 2, _VALUE)
    return row + 3


def _label(sheet: Sheet, row: int, label: str, unit: Unit, role: str) -> None:
    sheet.put(row, 0, label)
    sheet.put(row, 1, unit.label, styles.QUIET)
    sheet.put(row, _VALUE + 1, "  " + role, styles.NOTE)


def _write_curve(sheet: Sheet, row: int, solution: Answer) -> None:
    unknown, indicator = solution.unknown.line, solution.target.line
    curve = solution.curve.iloc[:, 0].dropna()
    if curve.empty:
        return
    units, top = [unknown.unit, shown_unit(indicator.unit), shown_unit(indicator.unit)], row + _CHART_ROWS
    sheet.band(top, Text("Points of the chart, as values", "Точки диаграммы, значениями"), _COLUMNS)
    headers = [
        unknown.label + ", " + units[0].label,
        indicator.label + ", " + units[1].label,
        Text("Target", "Цель"),
    ]
    points = [
        (x, y, solution.target.value) for x, y in zip(curve.index.tolist(), curve.tolist(), strict=True)
    ]
    last = sheet.table(top + 1, headers, points, units) - 1
    sheet.page_breaks.append(top)
    x, y, aimed = (sheet.span((top + 2, column), (last, column)) for column in range(3))
    series = [Series(indicator.label, x, y), Series(headers[2], x, aimed, dashed=True)]
    x_axis = Axis(headers[0], _axis_format(units[0]), _round_ends(points[0][0], points[-1][0]))
    y_axis = Axis(units[1].label, _axis_format(units[1]))
    sheet.chart(row, 0, Chart("scatter", indicator.label, series, x_axis, y_axis, width=760))


def _round_ends(low: float, high: float) -> dict[str, float]:
    """Axis limits on round numbers, since the ticks count from the lower one."""
    step = 10.0 ** math.floor(math.log10((high - low) / 2)) if high > low else 1
    return {"min": round(math.floor(low / step) * step, 12), "max": round(math.ceil(high / step) * step, 12)}


def _axis_format(unit: Unit) -> str:
    if unit.millions:
        return IN_MILLIONS
    if unit.percent:
        return "0.0%"
    return "#,##0.00" if unit.decimals > 2 else "General"
