"""The Sensitivity sheet, in the layout of the thesis's macro, with a spider chart for each scheme."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.spider import FACTORS, STEP_LINES, STEPS, spider_points
from rumodel.appraisal.workbook.variants import add_workings
from rumodel.core.language import Text, number
from rumodel.core.units import FACTOR, MILLION_RUB
from rumodel.model import given
from rumodel.model.scheme import CAPACITY, PREMIUM, Scheme
from rumodel.model.stages import Stage
from rumodel.sheets import styles, validation
from rumodel.sheets.charts import IN_MILLIONS, Axis, Chart, Series, height_of, in_millions
from rumodel.sheets.layout import Layout, Place
from rumodel.sheets.sheet import Live, Sheet

_STEP_ROW, _FIRST_FACTOR_ROW = 1, 2
_MULTIPLIER_COLUMN = 1  # B
FIRST_COLUMN = {CAPACITY: 2, PREMIUM: 14}  # C and O
_STEP = styles.HEADER.showing(replace(FACTOR, decimals=1))
_TORNADO_STEPS = (0.8, 1.2)
_CHART_ROWS = 19
_FIRST_CHART_ROW = _FIRST_FACTOR_ROW + len(FACTORS) + 3
_CAPTION = Text(
    "Every point is live. Column B multiplies its factor throughout the model; the steps in row 2 apply on top "
    "of it. The premium and the average bid stay put.",
    "Все точки пересчитываются. Столбец B умножает фактор во всей модели; шаги строки 2 действуют поверх него. "
    "Надбавка и средняя заявка не меняются.",
)


def add_sensitivity_sheet(layout: Layout, stage: Stage) -> Sheet:
    sheet = layout.book.add_sheet(stage.title)
    sheet.header(_STEP_ROW, [Text("Factor", "Фактор")], [Text("Multiplier", "Множитель")])
    for row, factor in enumerate(FACTORS, _FIRST_FACTOR_ROW):
        sheet.put(row, 0, given.FACTOR_LABELS[factor])
        layout.places[given.multipliers[factor]] = Place(sheet, row, _MULTIPLIER_COLUMN)
    sheet.put(_FIRST_FACTOR_ROW + len(FACTORS) + 1, 0, _CAPTION, styles.NOTE)
    sheet.widths |= dict.fromkeys(range(2, 25), 7.0) | {0: 20, FIRST_COLUMN[PREMIUM] - 1: 1.5}
    sheet.frozen, sheet.pages_tall = (_FIRST_FACTOR_ROW, _MULTIPLIER_COLUMN + 1), 1
    return sheet


def write_sensitivity(sheet: Sheet, layout: Layout, appraisal: Appraisal) -> None:
    first_step = FIRST_COLUMN[CAPACITY]
    steps = {line: Place(sheet, _STEP_ROW, column) for column, line in enumerate(STEP_LINES, first_step)}
    name = Text("Spider workings", "Расчёт чувствительности")
    with_steps = replace(layout, places=layout.places | steps)
    workings = add_workings(with_steps, appraisal, name, [appraisal.headline])
    points = spider_points(appraisal.values, appraisal.spider_values)
    measure = Text(": value", ": стоимость") if appraisal.has_date else Text(": NPV", ": ЧДД")
    for order, scheme in enumerate(appraisal.schemes):
        first, title = FIRST_COLUMN[scheme], scheme.label + measure
        sheet.put(0, first, MILLION_RUB.caption(title), styles.SECTION, span=len(STEPS))
        for position, step in enumerate(STEPS):
            repeated = Live(sheet.ref(_STEP_ROW, first_step + position, sheet), step)
            sheet.put(_STEP_ROW, first + position, step if scheme is CAPACITY else repeated, _STEP)
        npv = scheme[appraisal.headline]
        for (factor, step), point in points.items():
            figure = (
                Live(layout.ref(npv), point.values.number(npv)) if step == 1 else workings.live(point, npv)
            )
            row, column = _FIRST_FACTOR_ROW + FACTORS.index(factor), first + STEPS.index(step)
            sheet.figure(row, column, figure, MILLION_RUB, bold=step == 1)
        top, below = (_FIRST_CHART_ROW + count * _CHART_ROWS for count in (order, len(appraisal.schemes)))
        sheet.chart(top, 0, _chart(sheet, scheme, title))
        sheet.chart(top, 0, _tornado(sheet, scheme, title, below), offset=770)
    sheet.validations.append(("C2:M2", validation.unchangeable(sheet.language)))


def _tornado(sheet: Sheet, scheme: Scheme, title: Text, top: int) -> Chart:
    """Its table stands below the charts, from the narrowest bar as the workbook was written."""
    first = FIRST_COLUMN[scheme]

    def change(row: int, step: float) -> tuple[str, float]:
        cells = [(row, first + STEPS.index(each)) for each in (step, 1.0)]
        moved, centre = (float(sheet.cells[cell].value or 0) for cell in cells)
        return "-".join(sheet.ref(*cell, sheet) for cell in cells), moved - centre

    rows = sorted(
        range(_FIRST_FACTOR_ROW, _FIRST_FACTOR_ROW + len(FACTORS)),
        key=lambda row: max(abs(change(row, step)[1]) for step in _TORNADO_STEPS),
    )
    sheet.put(top, first, Text("Tornado: ", "Торнадо: ") + title, styles.SECTION, span=len(STEPS))
    series = []
    for at, row in enumerate(rows, top + 2):
        sheet.put(at, first, given.FACTOR_LABELS[FACTORS[row - _FIRST_FACTOR_ROW]], span=4)
    for column, step in enumerate(_TORNADO_STEPS, first + 4):
        sheet.put(top + 1, column, step, _STEP)
        for at, row in enumerate(rows, top + 2):
            sheet.figure(at, column, Live(*change(row, step)), MILLION_RUB)
        names, figures = (sheet.down(each, top + 2, top + 1 + len(rows)) for each in (first, column))
        series.append(Series("× " + number(step), names, figures, options={"overlap": 100}))
    x = Axis(Text("Change, ", "Изменение, ") + MILLION_RUB.label, IN_MILLIONS)
    return Chart("bar", title, series, x, Axis(), width=640, height=height_of(_CHART_ROWS))


def _chart(sheet: Sheet, scheme: Scheme, title: Text) -> Chart:
    first = FIRST_COLUMN[scheme]

    def across(row: int) -> str:
        return sheet.across(row, first, first + len(STEPS) - 1)

    series = [
        Series(given.FACTOR_LABELS[factor], across(_STEP_ROW), across(row), markers=True)
        for row, factor in enumerate(FACTORS, _FIRST_FACTOR_ROW)
    ]
    x = Axis(Text("Multiplier", "Множитель"), "0.0", {"min": STEPS[0], "max": STEPS[-1], "major_unit": 0.1})
    return Chart("scatter", title, series, x, in_millions(), 755, height_of(_CHART_ROWS))
