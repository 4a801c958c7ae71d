"""The Risk sheet, which opens the workbook: the answer on one page, and what was varied on the next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rumodel.appraisal.plain_words import in_plain_words
from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.pages import COLUMNS, HALF, LINE, Box, Mark, Row, beside, paragraph
from rumodel.appraisal.workbook.pack.status import BULLET
from rumodel.appraisal.workbook.pack.year_table import number_style
from rumodel.core.charts import Chart
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.units import MILLION_RUB, RATIO, Unit
from rumodel.model.scheme import CAPACITY
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Sheet
from rumodel.studies.front_sheet import FrontSheet
from rumodel.studies.risk import report
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.report import Statistic
from rumodel.studies.risk.sheets import charts
from rumodel.studies.risk.sheets.simulation import STATISTICS, freshness_flag

_CAPTION = Text(
    "Draws: {:,}. Each is one run of the model with other values of the uncertain factors. The results are values, "
    "and do not follow an edit.",
    "Число испытаний: {:,}. Каждое — расчёт модели при иных значениях неопределённых факторов. Результаты вставлены "
    "как значения и при правке не меняются.",
)
_ILLUSTRATIVE = Message(
    "illustrative_ranges",
    Text(
        "Some ranges are illustrative defaults, not estimates for this plant. The page on what was varied marks "
        "them.",
        "Часть диапазонов условна и не является оценкой для этого объекта. Они отмечены на странице о факторах.",
    ),
)
_AT_THE_PRICE = Text("At the price, million rub", "При заданной цене, млн руб.")
_VARIED = Text("What was varied", "Какие факторы менялись")
_HOW_TO_READ = Text(
    "A multiplier scales the project's own figure for the plant's whole life. Persistence is the share of a year's "
    "shock that is left a year later.",
    "Множитель меняет значение проекта на весь срок службы. Инерция — доля годового отклонения, которая сохраняется "
    "через год.",
)
_FACTOR_SPANS = (5, 3, 13, 3)
_FIGURE_SPAN = 2
_CHART_HEIGHT = 17 * LINE
_ANSWER = replace(pages.BOLD, size=10)


def add_front_sheet(book: Book, risk: Analysis, more: Sequence[Sheet]) -> None:
    """`more` are the sheets of detail that it links to."""
    plan = risk.plan
    paper = FrontSheet(book, plan.base_for_workbook, Text("Risk", "Риск"), STATISTICS)
    paper.add([paragraph(_CAPTION.format(plan.draws), pages.QUIET)])
    flag, marks = freshness_flag(book, paper.sheet)
    paper.add([[Box(COLUMNS, flag, pages.BOLD, [Mark(*mark) for mark in marks])]])
    paper.skip()
    paper.add(paragraph(sentence, _ANSWER) for sentence in report.answer(risk))
    paper.skip()
    drivers = report.driver_shares(risk) if risk.has_spread else []
    lenders = _cover_panel(risk) or _panel(risk, plan.for_headline(report.DRIVERS), drivers)
    buyer = _panel(risk, _AT_THE_PRICE, list(report.buyer_figures(risk)))
    paper.add(beside(_outcome_panel(risk), [*lenders, *buyer]))
    shown = list(_charts(risk))
    paper.end_first_page(shown[:2], _caveats(risk))

    paper.start(_VARIED, _HOW_TO_READ)
    paper.add(_factor_rows(risk))
    paper.skip()
    notes = (in_plain_words(note) for note in (*report.held_notes(plan), *report.correlation_notes(plan)))
    paper.add(paragraph(BULLET + note) for note in notes)
    paper.skip()
    _add_links(paper, more)
    if shown[2:]:
        if paper.room < _CHART_HEIGHT:
            paper.run_on()
        paper.charts(shown[2:], _CHART_HEIGHT)


def _caveats(risk: Analysis) -> Iterator[Message]:
    plan = risk.plan
    if plan.case.is_published:
        yield plan.setup_note
    if report.has_illustrative_ranges(plan):
        yield _ILLUSTRATIVE
    yield from report.simulation_warnings(plan)


def _charts(risk: Analysis) -> Iterator[Chart]:
    """The first two go on the first page."""
    for scheme in risk.base.schemes:
        yield charts.outcome_histogram(risk, scheme)
        if scheme.name in risk.simulation.cover:
            yield charts.cover_histogram(risk, scheme)
    if risk.has_spread:
        yield charts.drivers_chart(risk)


def _base_case(risk: Analysis, indicator: str, label: Text, unit: Unit) -> Statistic:
    figures = [risk.base.values.number(scheme[indicator]) for scheme in risk.base.schemes]
    return Statistic(indicator, label, unit, figures)


def _outcome_panel(risk: Analysis) -> list[Row]:
    headline, label = (
        risk.base.headline,
        Text("Base case, with nothing random", "Базовый вариант, без разброса"),
    )
    figures = [_base_case(risk, headline, label, MILLION_RUB), *report.outcome_figures(risk)]
    if risk.base.has_date:
        label = Text("Net debt, the same in every draw", "Чистый долг, один во всех испытаниях")
        figures.append(_base_case(risk, "net_debt", label, MILLION_RUB))
    return _panel(risk, MILLION_RUB.caption(CAPACITY[headline].label), figures)


def _cover_panel(risk: Analysis) -> list[Row]:
    if not risk.simulation.cover:
        return []
    title = Text("Cover of the loan in the years ahead", "Покрытие долга в предстоящие годы")
    label = Text("Lowest DSCR, base case", "Минимальный DSCR, базовый вариант")
    return _panel(risk, title, [_base_case(risk, "min_dscr", label, RATIO), *report.cover_figures(risk)])


def _panel(risk: Analysis, title: Text, figures: Sequence[Statistic]) -> list[Row]:
    """Half a page wide, less a gap, with a column for each scheme. Nothing if there are no figures."""
    schemes = risk.base.schemes
    label_span = HALF - 1 - _FIGURE_SPAN * len(schemes)
    headings = [scheme.label if len(schemes) > 1 else None for scheme in schemes]
    rows = [pages.header(label_span, title, _FIGURE_SPAN, headings)] if figures else []
    for name, label, unit, by_scheme in figures:
        style = pages.TOTAL if name in ("mean", "cover_chance_below_covenant") else pages.ROW
        shown = number_style(style, replace(unit, decimals=1) if unit.percent else unit)
        rows.append([Box(label_span, label, style), *(Box(_FIGURE_SPAN, each, shown) for each in by_scheme)])
    return rows


def _factor_rows(risk: Analysis) -> Iterator[Row]:
    table = report.factor_table(risk.plan)
    for texts in (table.headers, *table.rows):
        style = pages.HEADER if texts is table.headers else pages.ROW
        yield [Box(span, text or None, style) for span, text in zip(_FACTOR_SPANS, texts, strict=True)]


def _add_links(paper: FrontSheet, sheets: Sequence[Sheet]) -> None:
    row, span = paper.row, 3
    more = Text("More, after the project's own sheets:", "Подробнее, после листов проекта:")
    paper.add([[Box(2 * span, more, pages.QUIET)]])
    for position, sheet in enumerate(sheets, 2):
        paper.sheet.link(row, position * span, sheet.name, sheet.ref(0, 0))
    paper.skip()
