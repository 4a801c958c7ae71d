"""The workbook of two runs compared: the steps of the value and of the NPV, on the pack's pages."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rumodel.appraisal.plain_words import in_plain_words
from rumodel.appraisal.result import Result
from rumodel.appraisal.workbook.pack import pages, status
from rumodel.appraisal.workbook.pack.pages import COLUMNS, GAP, LINE, Box, Pages, Row, paragraph, right
from rumodel.appraisal.workbook.pack.year_table import number_style
from rumodel.auditing.bridge import report
from rumodel.auditing.bridge.comparison import Comparison, merged_remarks
from rumodel.auditing.bridge.report import FigureRow, Waterfall
from rumodel.auditing.bridge.steps import NEW, OLD
from rumodel.core.charts import Axis, Chart, Series
from rumodel.core.language import Language, Text, join, rewritten
from rumodel.core.messages import Message
from rumodel.core.report import headed
from rumodel.core.units import MILLION_RUB
from rumodel.model.scheme import CAPACITY
from rumodel.sheets.book import Book
from rumodel.sheets.remarks import add_remarks_sheet
from rumodel.sheets.sheet import Live, Sheet, address
from rumodel.sheets.styles import Style

_LABEL_SPAN, _FIGURE_SPAN = 6, 3  # of the page's columns
_SMALLEST_CHART, _LARGEST_CHART = 12 * LINE, 20 * LINE
_MOST_NAMED_BARS = 10  # more steps go by their numbers alone
_LETTERS_ACROSS = 135  # a chart
_MONEY = replace(MILLION_RUB, decimals=2)
_SMALLEST_BAR = 5e3  # rubles: what shows as 0.00 million
_PASTED = Text(
    "The steps are values, and the last row adds them up.",
    "Шаги вставлены как значения; последняя строка — их сумма.",
)
_ON_NOTES = Text("The rest is on the Notes sheet.", "Остальное см. на листе «Примечания».")
_STEPS_CONTINUED = Text("Steps, continued", "Шаги (продолжение)")
_DETAILS = Text("Details", "Подробности")
_RUNS = Text("Old run", "Прежний расчёт"), Text("New run", "Новый расчёт")


def bridge_book(comparison: Comparison, language: Language) -> Book:
    book = Book(language, comparison.title)
    if comparison.value_steps:
        _add_value_sheet(book, comparison)
    _add_npv_sheet(book, comparison)
    files = dict.fromkeys([*comparison.first.project.files, *comparison.second.project.files])
    add_remarks_sheet(book, comparison.warnings, comparison.notes, list(files))
    return book


def _add_value_sheet(book: Book, comparison: Comparison) -> None:
    sheet = book.add_sheet(Text("Value bridge", "Изменение стоимости"))
    title = Text("Why the value moved", "Почему изменилась стоимость")
    paper = _first_page(book, sheet, comparison, title, comparison.summary)
    paper.add([paragraph(report.headline(comparison), replace(pages.BOLD, size=10))])
    waterfall = report.value_waterfall(comparison)
    value, equity_value = _write_steps(paper, sheet, waterfall)
    book.names |= {"out_value": value, "out_equity_value": equity_value}
    _write_rest(paper, comparison, [_chart("bridge", waterfall.columns[-1], waterfall, -1)])


def _add_npv_sheet(book: Book, comparison: Comparison) -> None:
    is_front = not comparison.value_steps
    whole_life = Text(
        "The NPV covers the plant's whole life, so it rests on modelled history.",
        "ЧДД охватывает весь срок службы объекта, поэтому опирается на расчётную историю.",
    )
    sheet = book.add_sheet(Text("Bridge", "Факторный анализ"))
    title = Text("Why the NPV moved", "Почему изменился ЧДД")
    paper = _first_page(book, sheet, comparison, title, comparison.summary if is_front else whole_life)
    waterfall = report.npv_waterfall(comparison)
    _write_steps(paper, sheet, waterfall)
    usual, charts = "bridge" if is_front else "npv_bridge", []
    for column, scheme in enumerate(comparison.schemes):
        name = usual if scheme is CAPACITY else f"{scheme.name}_{usual}"
        charts.append(_chart(name, scheme.label + ": " + report.NPV, waterfall, column))
    if is_front:
        _write_rest(paper, comparison, charts)
    else:
        _write_charts(paper, charts, [])


def _first_page(book: Book, sheet: Sheet, comparison: Comparison, title: Text, note: Text) -> Pages:
    paper = Pages(book, sheet, comparison.title)
    paper.add(
        [
            paragraph(headed(title, comparison.warnings), pages.TITLE),
            paragraph(join(" ", (note, _PASTED)), pages.QUIET),
        ]
    )
    return paper


def _write_steps(paper: Pages, sheet: Sheet, waterfall: Waterfall) -> list[str]:
    """Returns the cells of the new figures."""
    first_figure = COLUMNS - _FIGURE_SPAN * len(waterfall.columns)
    columns = range(first_figure, COLUMNS, _FIGURE_SPAN)

    def row(number: str, label: str, text: str, figures: Iterable[str | float | Live], style: Style) -> Row:
        about = [Box(1, number, style), Box(_LABEL_SPAN, label, style)]
        about.append(Box(first_figure - 1 - _LABEL_SPAN, text, style))
        of_figures = right(style) if style is pages.HEADER else number_style(style, _MONEY)
        return [*about, *(Box(_FIGURE_SPAN, figure, of_figures) for figure in figures)]

    def add(one: Row) -> None:
        if paper.height([one]) > paper.room:
            paper.start(_STEPS_CONTINUED, "")
            paper.add([header])
        paper.add([one])

    step, change, *headings = waterfall.headers
    header = row(Text("No.", "№"), step, change, headings, pages.HEADER)
    old, *steps, new = waterfall.rows
    paper.skip()
    paper.add([header])
    top = paper.row
    add(row("", *old, pages.TOTAL))
    for number, each in enumerate(steps, 1):
        add(row(str(number), *each, pages.ROW))
    sums = [
        Live(f"SUM({address(top, column)}:{address(paper.row - 1, column)})", figure)
        for column, figure in zip(columns, new.figures, strict=True)
    ]
    add(row("", new.label, new.text, sums, pages.TOTAL))
    return [sheet.ref(paper.row - 1, column) for column in columns]


def _chart(name: str, title: str, waterfall: Waterfall, column: int) -> Chart:
    """Steps that leave this figure as it is get no bar."""
    old, *steps, new = waterfall.rows
    moving = [(at, step) for at, step in enumerate(steps, 1) if abs(step.figures[column]) >= _SMALLEST_BAR]
    is_named = len(moving) <= _MOST_NAMED_BARS
    labels = (_within_a_bar(step.label, len(moving) + 2) if is_named else str(at) for at, step in moving)
    names = [OLD, *labels, NEW]
    figures = [row.figures[column] for row in (old, *(step for _, step in moving), new)]
    steps_axis = Axis(title="" if is_named else Text("Number of the step", "Номер шага"))
    series = [Series(title, names, figures)]
    return Chart(name, "waterfall", title, series, steps_axis, Axis(MILLION_RUB), totals=(0, len(names) - 1))


def _within_a_bar(label: str, bars: int) -> Text:
    """With long words shortened, since one that is wider than its bar turns every label on its side."""
    most = _LETTERS_ACROSS // bars
    return rewritten(label, lambda text: re.sub(rf"(\w{{{most - 2}}})\w{{3,}}", r"\1.", text))


def _flow(paper: Pages, rows: Sequence[Row]) -> None:
    if rows and paper.count == 1 and paper.height(rows) + GAP > paper.room:
        paper.start(_DETAILS, "")
    paper.flow(rows, _ON_NOTES)


def _write_charts(paper: Pages, charts: Sequence[Chart], doubts: Sequence[Row]) -> None:
    """The main warnings stay on the page of the steps. The first chart comes before them if there is room."""
    room = paper.room - paper.height(doubts) - 2 * GAP
    if room >= _SMALLEST_CHART:
        paper.skip()
        paper.charts(charts[:1], min(room, _LARGEST_CHART))
        charts = charts[1:]
    _flow(paper, doubts)
    for chart in charts:
        if paper.room < _SMALLEST_CHART + GAP:
            paper.start(_DETAILS, "")
        paper.skip()
        paper.charts([chart], min(paper.room, _LARGEST_CHART))


def _write_rest(paper: Pages, comparison: Comparison, charts: Sequence[Chart]) -> None:
    (old_doubts, old_others), (new_doubts, new_others) = map(_warnings, (comparison.first, comparison.second))
    own = [*comparison.faulty, *_plain(comparison.own_warnings)]
    _write_charts(
        paper, charts, _bullets([*own, *_plain(merged_remarks(_RUNS, old_doubts, new_doubts))], pages.NOTICE)
    )
    if comparison.value_steps:
        _flow(paper, _figures(report.OTHER_FIGURES, report.other_figures(comparison)))
    figure, scenarios = report.scenario_rows(comparison)
    _flow(paper, _figures(report.SCENARIOS + ": " + figure, scenarios))
    for title, texts in (
        (
            Text("Other warnings", "Прочие предупреждения"),
            _plain(merged_remarks(_RUNS, old_others, new_others)),
        ),
        (Text("How to read the steps", "Как читать шаги"), _plain(comparison.own_notes)),
    ):
        if texts:
            _flow(paper, [paragraph(title, pages.HEADING), *_bullets(texts, pages.TEXT)])


def _warnings(run: Result) -> tuple[list[Message], list[Message]]:
    """The warnings that the run's own pack has on its first page, and the others."""
    doubts = status.doubts(run)
    others = [warning for warning in run.warnings if not any(warning in said for said, _ in doubts)]
    breaches = [warning for warning in others if warning.code == "covenant_breach"]
    return [*(doubt for _, doubt in doubts), *breaches], [each for each in others if each not in breaches]


def _plain(messages: Iterable[Message]) -> list[Text]:
    return list(dict.fromkeys(map(in_plain_words, messages)))


def _bullets(texts: Iterable[str], style: Style) -> list[Row]:
    return [paragraph(status.BULLET + text, style) for text in texts]


def _figures(title: str, figures: Sequence[FigureRow]) -> list[Row]:
    first_figure = COLUMNS - 2 * _FIGURE_SPAN
    rows = [pages.header(first_figure, title, _FIGURE_SPAN, (OLD, NEW))] if figures else []
    for label, text, unit, old, new in figures:
        about = [Box(1 + _LABEL_SPAN, label, pages.ROW), Box(first_figure - 1 - _LABEL_SPAN, text, pages.ROW)]
        rows.append([*about, *(Box(_FIGURE_SPAN, one, number_style(pages.ROW, unit)) for one in (old, new))])
    return rows
