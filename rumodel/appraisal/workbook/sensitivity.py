"""The Sensitivity sheet, in the layout of the thesis's macro, with a spider chart for each scheme."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.spider import FACTORS, STEP_LINES, STEPS, spider_points
from rumodel.appraisal.workbook.workings import add_workings
from rumodel.core.language import Text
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
    sheet.frozen = _FIRST_FACTOR_ROW, _MULTIPLIER_COLUMN + 1
    return sheet


def write_sensitivity(sheet: Sheet, layout: Layout, appraisal: Appraisal) -> None:
    first_step = FIRST_COLUMN[CAPACITY]
    steps = {line: Place(sheet, _STEP_ROW, column) for column, line in enumerate(STEP_LINES, first_step)}
    name = Text("Spider workings", "Расчёт чувствительности")
    workings = add_workings(replace(layout, places=layout.places | steps), appraisal, name, ["npv"])
    points = spider_points(appraisal.values)
    for scheme, first in FIRST_COLUMN.items():
        sheet.put(0, first, _title(scheme) + ", " + MILLION_RUB.label, styles.SECTION, span=len(STEPS))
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
        npv = scheme["npv"]
        for (factor, step), point in points.items():
            cell = layout.ref(npv) if step == 1 else workings.ref(point, npv)
            style = (styles.BOLD if step == 1 else styles.PLAIN).showing(MILLION_RUB)
            row, column = _FIRST_FACTOR_ROW + FACTORS.index(factor), first + STEPS.index(step)
            sheet.formula(row, column, cell, point.values.number(npv), style)
        offset = 0 if scheme is CAPACITY else 770
        sheet.chart(_FIRST_FACTOR_ROW + len(FACTORS) + 3, 0, _chart(sheet, scheme), offset=offset)
    sheet.validations.append(("C2:M2", validation.unchangeable(sheet.language)))


def _title(scheme: Scheme) -> Text:
    return scheme.label + Text(": NPV", ": ЧДД")


def _chart(sheet: Sheet, scheme: Scheme) -> Chart:
    first = FIRST_COLUMN[scheme]

    def across(row: int) -> str:
        return sheet.span((row, first), (row, first + len(STEPS) - 1))

    series = [
        Series(given.FACTOR_LABELS[factor], across(_STEP_ROW), across(row), markers=True)
        for row, factor in enumerate(FACTORS, _FIRST_FACTOR_ROW)
    ]
    x = Axis(Text("Multiplier", "Множитель"), "0.0", {"min": STEPS[0], "max": STEPS[-1], "major_unit": 0.1})
    return Chart(
        "scatter", _title(scheme), series, x, Axis(MILLION_RUB.label, IN_MILLIONS), width=755, height=500
    )
