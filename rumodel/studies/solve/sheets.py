"""A solution's workbook: the project at the answer, behind a sheet that says what was solved."""

from __future__ import annotations

import math
from dataclasses import replace

from rumodel.appraisal.plain_words import in_plain_words
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.pages import Box, Row, paragraph
from rumodel.appraisal.workbook.pack.year_table import number_style
from rumodel.core.charts import TEAL, Axis, Chart, Reference, Series
from rumodel.core.language import Language, Text
from rumodel.core.units import Unit, shown_unit
from rumodel.formula import Line
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Live, address
from rumodel.studies.front_sheet import FrontSheet
from rumodel.studies.solve import report
from rumodel.studies.solve.solving import Answer

_NOTES = Text("Solution notes", "Примечания к решению")
_LABEL_SPAN, _UNIT_SPAN, _FIGURE_SPAN, _ROLE_SPAN = 9, 3, 3, 6
_LIVE_COLUMN = _LABEL_SPAN + _UNIT_SPAN + _FIGURE_SPAN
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
    book = layout.book
    paper = FrontSheet(book, solution.result, Text("Solution", "Решение"), _NOTES)
    paper.add([paragraph(_CAPTIONS[solution.status], pages.QUIET)])
    paper.skip()
    paper.add([paragraph(report.question(solution))])
    paper.add([paragraph(report.answer(solution), replace(pages.BOLD, size=11))])
    paper.add(paragraph(note, pages.QUIET) for note in map(in_plain_words, report.notes(solution)))
    paper.skip()
    _write_figures(paper, layout, solution)
    chart = _curve_chart(solution)
    if chart.has_figures:
        book.add_chart_data_sheet(Text("Solution chart data", "Данные диаграммы решения"))
    paper.end_first_page([chart] if chart.has_figures else [], report.warnings(solution))
    _add_notes_sheet(book, solution)
    return layout


def _write_figures(paper: FrontSheet, layout: Layout, solution: Answer) -> None:
    """Each figure before solving, as a value, and as it now stands in the workbook."""
    target, unknown = solution.target, solution.unknown
    headers = [Text("Before solving", "До подбора"), Text("In this workbook", "В этой книге")]
    header = pages.header(_LABEL_SPAN + _UNIT_SPAN, Text("Figure", "Показатель"), _FIGURE_SPAN, headers)
    paper.add([[*header, Box(_ROLE_SPAN, None, pages.HEADER)]])

    def write(label: str, line: Line, before: float | None, now: float | Live, role: str = "") -> str:
        paper.add([_row(label, shown_unit(line.unit), before, now, role)])
        return address(paper.row - 1, _LIVE_COLUMN)

    def live(line: Line, year: int | None) -> Live:
        return Live(paper.sheet.if_number(layout.ref(line, year)), layout.values.number(line, year))

    usual_year = target.year or solution.result.project.settings.project.commissioning_year
    year = unknown.year or (usual_year if unknown.line.yearly else None)
    solved, held = Text("solved for", "подбирается"), Text("held as it was", "не меняется")
    write(unknown.label, unknown.line, unknown.start, live(unknown.line, year), solved)
    for line in report.held_lines(solution):
        write(line.label, line, solution.held[line.key], live(line, None), held)
    before, now = float(target.figure(solution.before.values)), live(target.line, target.year)
    achieved = write(target.label, target.line, before, now, Text("achieved", "получено"))
    aimed = write(Text("Target", "Цель"), target.line, target.value, target.value)
    gap = Live(
        paper.sheet.if_number(achieved, f"{achieved}-{aimed}"),
        layout.values.number(target.line, target.year) - target.value,
    )
    write(Text("Gap to the target", "Отклонение от цели"), target.line, before - target.value, gap)
    layout.book.names["out_target_gap"] = paper.sheet.ref(paper.row - 1, _LIVE_COLUMN)


def _row(label: str, unit: Unit, before: float | None, now: float | Live, role: str) -> Row:
    quiet = replace(pages.ROW, color=pages.QUIET.color)
    return [
        Box(_LABEL_SPAN, label, pages.ROW),
        Box(_UNIT_SPAN, unit.label, quiet),
        Box(_FIGURE_SPAN, before, number_style(quiet, unit)),
        Box(_FIGURE_SPAN, now, number_style(replace(pages.ROW, bold=isinstance(now, Live)), unit)),
        Box(_ROLE_SPAN, role or None, replace(quiet, align="left", indent=2)),
    ]


def _add_notes_sheet(book: Book, solution: Answer) -> None:
    """The notes and warnings in full, with their keys, which the front sheet leaves out."""
    sheet = book.add_sheet(_NOTES, widths=[110], portrait=True)
    row = sheet.paragraphs(
        2, [report.answer(solution), *report.notes(solution), *report.warnings(solution)], 1
    )
    if solution.set_options:
        sheet.band(
            row + 1, Text("To repeat with `rumodel run`, add", "Чтобы повторить в `rumodel run`, добавьте"), 1
        )
        sheet.put(row + 2, 0, solution.set_options, styles.PARAGRAPH)


def _curve_chart(solution: Answer) -> Chart:
    unknown, target, tried = solution.unknown, solution.target, list(solution.points)
    marks = [Reference(Text("Target: ", "Цель: ") + target.show(target.value), target.value)]
    if solution.value is not None:
        answer = Text("Answer: ", "Ответ: ") + shown_unit(unknown.line.unit).show_with_label(solution.value)
        marks.append(Reference(answer, solution.value, "x", TEAL))
    x = Axis(unknown.line.unit, unknown.label, *_round_ends(min(tried, default=0), max(tried, default=0)))
    series = Series(target.label, tried, list(solution.points.values()))
    return Chart("solution", "scatter", target.label, [series], x, Axis(target.line.unit), marks)


def _round_ends(low: float, high: float) -> tuple[float, float]:
    """Axis limits on round numbers, since the ticks count from the lower one."""
    step = 10.0 ** math.floor(math.log10((high - low) / 2)) if high > low else 1
    return round(math.floor(low / step) * step, 12), round(math.ceil(high / step) * step, 12)
