"""Page 5: the two-way table, and the answer with each factor moved in turn."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal import headlines
from rumodel.appraisal.headlines import report_unit, with_unit
from rumodel.appraisal.workbook.cases import GridAxisCells, TwoWayTable
from rumodel.appraisal.workbook.pack import pages
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import Box, Pages, Row
from rumodel.appraisal.workbook.pack.year_table import number_style
from rumodel.appraisal.workbook.sensitivity import factors_that_act, spider_chart, spider_point, tornado_chart
from rumodel.core.language import Text, number
from rumodel.core.units import MILLION_RUB, Unit
from rumodel.model import inputs
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import indicator_line
from rumodel.project.file import DECLARATIONS
from rumodel.sheets.sheet import Live
from rumodel.sheets.styles import Style

_TITLE = Text("Sensitivity", "Чувствительность")
_NOTE = Text(
    "Under the capacity contract. Each factor is moved in turn by a share of itself, with the others held.",
    "Расчёт по ДПМ ВИЭ. Каждый фактор по очереди меняется на долю своего значения; остальные не меняются.",
)
_AHEAD = Text(" Only the years ahead are moved.", " Меняются только предстоящие годы.")
_FLAT_RATE = Text(
    "The capacity price floats with the base rate while the discount rate stands still, so a rise "
    "in rates looks like a gain.",
    "Цена на мощность следует за доходностью ДГО, а ставка дисконтирования неизменна, поэтому рост "
    "ставок выглядит как выигрыш.",
)
_TORNADO = Text(": what moves it most", ": что влияет сильнее всего")
_SPIDER = Text(": each factor over its range", ": весь диапазон факторов")
_STEPS = (0.5, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.5)
_MOST_ACROSS = 9
_LABEL_SPAN, _FIGURE_SPAN = 6, 2
_SMALLEST_CHARTS, _LARGEST_CHARTS = 14 * pages.LINE, 24 * pages.LINE


def write_page(paper: Pages, links: Links) -> None:
    layout, appraisal = links.layout, links.appraisal
    paper.start(_TITLE, _NOTE + (_AHEAD if appraisal.has_date else ""))
    if not (
        appraisal.project.settings.contract or appraisal.has_date
    ):  # a value's rate follows the base rate
        paper.add([pages.paragraph(_FLAT_RATE, pages.QUIET)])
    paper.skip()
    tables = [_two_way_table(links, grid)] if (grid := links.case_figures.grid) else []
    factors = _factor_table(links)
    if paper.room - sum(map(paper.height, [*tables, factors])) - 2 * pages.GAP >= _SMALLEST_CHARTS:
        tables.append(factors)  # the charts show the same, so a large two-way table may take its room
    for rows in tables:
        paper.add(rows)
        paper.skip()
    measure = headlines.figures(appraisal, [appraisal.headline])[0].heading
    shown = [
        replace(draw(layout, appraisal, CAPACITY), title=measure + title)
        for draw, title in ((tornado_chart, _TORNADO), (spider_chart, _SPIDER))
    ]
    paper.charts(shown, min(paper.room, _LARGEST_CHARTS))


def _factor_table(links: Links) -> list[Row]:
    title = MILLION_RUB.caption(CAPACITY[links.appraisal.headline].label)
    steps = [Text("Base", "База") if step == 1 else number(step - 1, "+.0%") for step in _STEPS]
    rows = [pages.header(_LABEL_SPAN, title, _FIGURE_SPAN, steps)]
    for factor in factors_that_act(links.appraisal):
        rows.append([Box(_LABEL_SPAN, inputs.FACTOR_LABELS[factor], pages.ROW)])
        for step in _STEPS:
            style = number_style(pages.TOTAL if step == 1 else pages.ROW, MILLION_RUB)
            rows[-1].append(Box(_FIGURE_SPAN, spider_point(links.layout, CAPACITY, factor, step), style))
    return rows


def _two_way_table(links: Links, grid: TwoWayTable) -> list[Row]:
    """A long table is turned so that its longer side runs across, in as many strips as that takes."""
    down, across, cells = grid.rows, grid.columns, grid.cells[CAPACITY]
    if len(down.values) > max(len(across.values), _MOST_ACROSS):
        down, across, cells = across, down, [list(column) for column in zip(*cells, strict=True)]
    line = indicator_line(grid.indicator, CAPACITY.name)
    unit = report_unit(line.unit)
    title = with_unit(line.label, unit)
    width = max(min(len(across.values), _MOST_ACROSS) * _FIGURE_SPAN, _LABEL_SPAN)
    span = width // min(len(across.values), _MOST_ACROSS)
    rows = [pages.header(_LABEL_SPAN, title, width, [_caption(across)])]
    for first in range(0, len(across.values), _MOST_ACROSS):
        strip = slice(first, first + _MOST_ACROSS)
        heads = (_axis_box(links, span, value, across.unit, pages.TOTAL) for value in across.values[strip])
        rows.append([Box(_LABEL_SPAN, _caption(down), pages.right(pages.TOTAL)), *heads])
        for value, figures in zip(down.values, cells, strict=True):
            boxes = (Box(span, figure, number_style(pages.ROW, unit)) for figure in figures[strip])
            rows.append([_axis_box(links, _LABEL_SPAN, value, down.unit, pages.TOTAL), *boxes])
    return rows


def _caption(axis: GridAxisCells) -> str:
    label = DECLARATIONS[axis.label].label if axis.label in DECLARATIONS else axis.label
    return with_unit(label, report_unit(axis.unit))


def _axis_box(links: Links, span: int, value: Live | str, unit: Unit, style: Style) -> Box:
    if isinstance(value, str):
        return Box(span, value, pages.right(style))
    return Box(span, links.typed(value, unit), number_style(style, report_unit(unit)))
