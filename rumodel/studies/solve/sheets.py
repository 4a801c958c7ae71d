"""A solution's workbook: the project at the answer, behind a sheet that says what was solved."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import count

from rumodel.appraisal.workbook import build_workbook
from rumodel.core.charts import TEAL, Axis, Chart, Reference, Series
from rumodel.core.language import Language, Text
from rumodel.core.units import shown_unit
from rumodel.formula import Line
from rumodel.sheets import styles
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Live, Sheet, address
from rumodel.studies.solve import report
from rumodel.studies.solve.solving import Answer

_COLUMNS = 4
_VALUE = 2
_CAPTIONS = {
    "solved": Text(
        "The other sheets show the project at this answer.",
        "Остальные листы показывают проект при этом ответе.",
    ),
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
    note = _CAPTIONS[solution.status]
    sheet = layout.book.add_sheet(
        Text("Solution", "Решение"), note, widths=(44, 17, 17, 30), portrait=True, first=True
    )
    row = sheet.paragraphs(3, [report.question(solution)], _COLUMNS)
    row = sheet.paragraphs(row, [report.answer(solution)], _COLUMNS, replace(styles.PARAGRAPH, bold=True))
    row = _write_figures(sheet, row + 1, layout, solution) + 1
    sheet.band(
        row, Text("To repeat with `rumodel run`, add", "Чтобы повторить в `rumodel run`, добавьте"), _COLUMNS
    )
    row = sheet.paragraphs(row + 1, [solution.set_options], _COLUMNS)
    row = sheet.paragraphs(row + 1, report.own_remarks(solution), _COLUMNS, styles.NOTE_PARAGRAPH)
    if (chart := _curve_chart(solution)).has_figures:
        layout.book.add_chart_data_sheet(Text("Solution chart data", "Данные диаграммы решения"))
        layout.book.add_chart(sheet, row + 1, chart, width=760)
    return layout


def _write_figures(sheet: Sheet, top: int, layout: Layout, solution: Answer) -> int:
    target = solution.target
    rows = count(sheet.header(top, [Text("Live figures", "Текущие значения"), "", "", ""]))

    def write(label: str, figure: float | Live, line: Line, role: str) -> str:
        row, unit = next(rows), shown_unit(line.unit)
        sheet.label(row, label, unit)
        sheet.figure(row, _VALUE, figure, unit, bold=isinstance(figure, Live))
        sheet.put(row, _VALUE + 1, "  " + role, styles.NOTE)
        return address(row, _VALUE)

    def repeat(line: Line, role: str) -> str:
        usual = target.year or solution.result.project.settings.project.commissioning_year
        year = usual if line.yearly else None
        figure = Live(sheet.if_number(layout.ref(line, year)), layout.values.number(line, year))
        return write(line.label + (f", {year}" if year else ""), figure, line, role)

    repeat(solution.unknown.line, Text("solved for", "подбирается"))
    for line in report.held_lines(solution):
        repeat(line, Text("held", "зафиксировано"))
    achieved = repeat(target.line, Text("achieved", "получено"))
    aimed = write(Text("Target", "Цель"), target.value, target.line, Text("a value", "значение"))
    gap = Live(sheet.if_number(achieved, f"{achieved}-{aimed}"), solution.achieved - target.value)
    write(Text("Gap to the target", "Отклонение от цели"), gap, target.line, "")
    end = next(rows)
    layout.book.names["out_target_gap"] = sheet.ref(end - 1, _VALUE)
    return end


def _curve_chart(solution: Answer) -> Chart:
    unknown, target, curve = solution.unknown.line, solution.target, solution.curve.iloc[:, 0]
    tried = curve.index.tolist()
    marks = [Reference(Text("Target: ", "Цель: ") + target.show(target.value), target.value)]
    if solution.value is not None:
        answer = Text("Answer: ", "Ответ: ") + unknown.unit.show_with_label(solution.value)
        marks.append(Reference(answer, solution.value, "x", TEAL))
    x = Axis(unknown.unit, unknown.label, *_round_ends(min(tried, default=0), max(tried, default=0)))
    series = Series(target.line.label, tried, curve.tolist())
    return Chart("solution", "scatter", target.line.label, [series], x, Axis(target.line.unit), marks)


def _round_ends(low: float, high: float) -> tuple[float, float]:
    """Axis limits on round numbers, since the ticks count from the lower one."""
    step = 10.0 ** math.floor(math.log10((high - low) / 2)) if high > low else 1
    return round(math.floor(low / step) * step, 12), round(math.ceil(high / step) * step, 12)
