"""The Sensitivity sheet, in the layout of the thesis's macro, with a spider chart for each scheme."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.spider import FACTORS, STEP_LINES, STEPS, spider_points
from rumodel.appraisal.workbook.workings import add_workings
from rumodel.core.language import Text, number
from rumodel.core.units import FACTOR, MILLION_RUB
from rumodel.model import given
from rumodel.model.scheme import CAPACITY, PREMIUM, Scheme
from rumodel.model.stages import Stage
from rumodel.sheets import styles, validation
from rumodel.sheets.charts import IN_MILLIONS, Axis, Chart, Series
from rumodel.sheets.layout import Layout, Place
from rumodel.sheets.sheet import Sheet

_STEP_ROW, _FIRST_FACTOR_ROW = 1, 2
_MULTIPLIER_COLUMN = 1  # B
FIRST_COLUMN = {CAPACITY: 2, PREMIUM: 14}  # C and O
_STEP = styles.HEADER.showing(replace(FACTOR, decimals=1))
_TORNADO_STEPS = (0.8, 1.2)
_CHART_ROWS = 19
_CAPTION = Text(
    "Every point is live. Column B multiplies its factor throughout the model; the steps in row 2 apply on top "
    "of it. The premium and the average bid stay put.",
    "Все точки пересчитываются. Столбец B умножает фактор во всей модели; шаги строки 2 действуют поверх него. "
    "Надбавка и средняя заявка не меняются.",
)


def add_sensitivity_sheet(layout: Layout, stage: Stage) -> Sheet:
    sheet = layout.book.add_sheet(stage.title)
    sheet.put(0, 0, stage.title, styles.TITLE)
    sheet.put(_STEP_ROW, 0, Text("Factor", "Фактор"), styles.HEADER)
    sheet.put(_STEP_ROW, _MULTIPLIER_COLUMN, Text("Multiplier", "Множитель"), styles.HEADER_RIGHT)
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
    workings = add_workings(
        replace(layout, places=layout.places | steps), appraisal, name, [appraisal.headline]
    )
    points = spider_points(appraisal.values, appraisal.spider_values)
    for order, scheme in enumerate(appraisal.schemes):
        first = FIRST_COLUMN[scheme]
        title = scheme.label + (
            Text(": value", ": стоимость") if appraisal.has_date else Text(": NPV", ": ЧДД")
        )
        sheet.put(0, first, title + ", " + MILLION_RUB.label, styles.SECTION, span=len(STEPS))
        for position, step in enumerate(STEPS):
            if scheme is CAPACITY:
                sheet.put(_STEP_ROW, first + position, step, _STEP)
            else:
                sheet.formula(
                    _STEP_ROW,
                    first + position,
                    sheet.ref(_STEP_ROW, first_step + position, sheet),
                    step,
                    _STEP,
                )
        npv = scheme[appraisal.headline]
        for (factor, step), point in points.items():
            cell = layout.ref(npv) if step == 1 else workings.ref(point, npv)
            style = (styles.BOLD if step == 1 else styles.PLAIN).showing(MILLION_RUB)
            row, column = _FIRST_FACTOR_ROW + FACTORS.index(factor), first + STEPS.index(step)
            sheet.formula(row, column, cell, point.values.number(npv), style)
        top = _FIRST_FACTOR_ROW + len(FACTORS) + 3 + order * _CHART_ROWS
        sheet.chart(top, 0, _chart(sheet, scheme, title))
        sheet.chart(
            top,
            0,
            _tornado(
                sheet,
                scheme,
                title,
                _FIRST_FACTOR_ROW + len(FACTORS) + 3 + len(appraisal.schemes) * _CHART_ROWS,
            ),
            offset=770,
        )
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
            sheet.formula(at, column, *change(row, step), styles.PLAIN.showing(MILLION_RUB))
        names, figures = (
            sheet.span((top + 2, each), (top + 1 + len(rows), each)) for each in (first, column)
        )
        series.append(Series("× " + number(step), names, figures, options={"overlap": 100}))
    x = Axis(Text("Change, ", "Изменение, ") + MILLION_RUB.label, IN_MILLIONS)
    return Chart("bar", title, series, x, Axis(), width=640, height=_CHART_ROWS * 18 - 10)


def _chart(sheet: Sheet, scheme: Scheme, title: Text) -> Chart:
    first = FIRST_COLUMN[scheme]

    def across(row: int) -> str:
        return sheet.span((row, first), (row, first + len(STEPS) - 1))

    series = [
        Series(given.FACTOR_LABELS[factor], across(_STEP_ROW), across(row), markers=True)
        for row, factor in enumerate(FACTORS, _FIRST_FACTOR_ROW)
    ]
    x = Axis(Text("Multiplier", "Множитель"), "0.0", {"min": STEPS[0], "max": STEPS[-1], "major_unit": 0.1})
    return Chart(
        "scatter",
        title,
        series,
        x,
        Axis(MILLION_RUB.label, IN_MILLIONS),
        width=755,
        height=_CHART_ROWS * 18 - 10,
    )
