"""The Sensitivity sheet, in the layout of the thesis's macro, with a spider chart for each scheme."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.spider import FACTORS, STEP_LINES, STEPS, spider_points
from rumodel.appraisal.workbook.variants import add_workings
from rumodel.core.charts import Axis, Chart, Series, numbers
from rumodel.core.language import NOT_AVAILABLE, Text, number
from rumodel.core.units import FACTOR, MILLION_RUB, RUB
from rumodel.formula import sum_product
from rumodel.model import inputs, operations, timing
from rumodel.model.scheme import CAPACITY, PREMIUM, Scheme
from rumodel.model.stages import Stage
from rumodel.sheets import styles, validation
from rumodel.sheets.layout import Layout, Place
from rumodel.sheets.native_charts import height_of
from rumodel.sheets.sheet import Live, Sheet

_STEP_ROW, _FIRST_FACTOR_ROW = 1, 2
_MULTIPLIER_COLUMN = 1  # B
FIRST_COLUMN = {CAPACITY: 2, PREMIUM: 14}  # C and O
_STEP = styles.HEADER.showing(replace(FACTOR, decimals=1))
_TORNADO_STEPS = (0.8, 1.2)
_CHART_ROWS, _SPIDER_WIDTH = 19, 620
_FIRST_CHART_ROW = _FIRST_FACTOR_ROW + len(FACTORS) + 3
_CAPEX_AHEAD = sum_product(operations.planned_share, timing.is_ahead)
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
        sheet.put(row, 0, inputs.FACTOR_LABELS[factor])
        layout.places[inputs.multipliers[factor]] = Place(sheet, row, _MULTIPLIER_COLUMN)
    sheet.put(
        _FIRST_FACTOR_ROW + len(FACTORS) + 1,
        0,
        _CAPTION,
        styles.NOTE_PARAGRAPH,
        span=FIRST_COLUMN[PREMIUM] - 1,
    )
    sheet.widths |= dict.fromkeys(range(2, 25), 7.0) | {0: 20, FIRST_COLUMN[PREMIUM] - 1: 1.5}
    sheet.frozen, sheet.pages_tall = (_FIRST_FACTOR_ROW, _MULTIPLIER_COLUMN + 1), 1
    return sheet


def write_sensitivity(sheet: Sheet, layout: Layout, appraisal: Appraisal) -> None:
    first_step = FIRST_COLUMN[CAPACITY]
    steps = {line: Place(sheet, _STEP_ROW, column) for column, line in enumerate(STEP_LINES, first_step)}
    name = Text("Spider workings", "Расчёт чувствительности")
    with_steps = replace(layout, places=layout.places | steps)
    workings = add_workings(with_steps, appraisal, name, [appraisal.headline], has_many_blocks=True)
    points = spider_points(appraisal.values, appraisal.spider_values)
    for order, scheme in enumerate(appraisal.schemes):
        first, title = FIRST_COLUMN[scheme], _title(appraisal, scheme)
        sheet.put(0, first, MILLION_RUB.caption(title), styles.SECTION, span=len(STEPS))
        for position, step in enumerate(STEPS):
            repeated = Live(sheet.ref(_STEP_ROW, first_step + position, sheet), step)
            sheet.put(_STEP_ROW, first + position, step if scheme is CAPACITY else repeated, _STEP)
        npv = scheme[appraisal.headline]
        for (factor, step), point in points.items():
            centre = Live(layout.ref(npv), layout.values.number(npv))
            if step == 1:
                figure = centre
            elif factor in factors_that_act(appraisal):
                figure = workings.live(point, npv)
            else:
                figure = _with_no_capex_ahead(sheet, layout, centre)
            row, column = _FIRST_FACTOR_ROW + FACTORS.index(factor), first + STEPS.index(step)
            sheet.figure(row, column, figure, MILLION_RUB, bold=step == 1)
        top, height = _FIRST_CHART_ROW + order * _CHART_ROWS, height_of(_CHART_ROWS)
        layout.book.add_chart(
            sheet, top, spider_chart(layout, appraisal, scheme), width=_SPIDER_WIDTH, height=height
        )
        tornado = tornado_chart(layout, appraisal, scheme)
        layout.book.add_chart(sheet, top, tornado, offset=_SPIDER_WIDTH + 15, width=520, height=height)
    sheet.validations.append(("C2:M2", validation.unchangeable(sheet.language)))


def factors_that_act(appraisal: Appraisal) -> list[str]:
    """No multiplier moves the CAPEX of a plant that has spent it."""
    is_spent = appraisal.has_date and not appraisal.values.number(_CAPEX_AHEAD)
    return [factor for factor in FACTORS if not (is_spent and factor == "capex")]


def _with_no_capex_ahead(sheet: Sheet, layout: Layout, centre: Live) -> Live:
    """A point that needs no block of its own, unless the date is moved back into construction."""
    formula = f"IF({layout.spell(_CAPEX_AHEAD, sheet)}=0,{centre.formula},{sheet.literal(NOT_AVAILABLE)})"
    return centre._replace(formula=formula)


def spider_point(layout: Layout, scheme: Scheme, factor: str, step: float) -> Live:
    """A link to one point of the grid, once that is written."""
    sheet, row, _ = layout.places[inputs.multipliers[factor]]
    column = FIRST_COLUMN[scheme] + STEPS.index(step)
    return Live(sheet.ref(row, column), sheet.cells[row, column].value)


def spider_chart(layout: Layout, appraisal: Appraisal, scheme: Scheme) -> Chart:
    series = [
        Series(
            inputs.FACTOR_LABELS[factor],
            STEPS,
            [spider_point(layout, scheme, factor, step) for step in STEPS],
            markers=True,
        )
        for factor in factors_that_act(appraisal)
    ]
    x = Axis(FACTOR, Text("Multiplier", "Множитель"), low=STEPS[0], high=STEPS[-1], step=0.1)
    return Chart(_chart_name("spider", scheme), "scatter", _title(appraisal, scheme), series, x, Axis(RUB))


def tornado_chart(layout: Layout, appraisal: Appraisal, scheme: Scheme) -> Chart:
    """The widest bar, as the workbook was written, is at the top."""
    changes = {
        factor: [_change(layout, scheme, factor, step) for step in _TORNADO_STEPS]
        for factor in factors_that_act(appraisal)
    }
    order = sorted(changes, key=lambda factor: -max(np.nan_to_num(np.abs(numbers(changes[factor])))))
    names = [inputs.FACTOR_LABELS[factor] for factor in order]
    series = [
        Series("× " + number(step), names, [changes[factor][side] for factor in order])
        for side, step in enumerate(_TORNADO_STEPS)
    ]
    y = Axis(RUB, Text("Change", "Изменение"))
    return Chart(_chart_name("tornado", scheme), "tornado", _title(appraisal, scheme), series, Axis(), y)


def _change(layout: Layout, scheme: Scheme, factor: str, step: float) -> Live:
    moved, centre = (spider_point(layout, scheme, factor, each) for each in (step, 1.0))
    after, before = numbers([moved, centre])
    return Live(f"{moved.formula}-{centre.formula}", after - before)


def _title(appraisal: Appraisal, scheme: Scheme) -> Text:
    label = scheme[appraisal.headline].label
    return scheme.label + ": " + label if len(appraisal.schemes) > 1 else label


def _chart_name(name: str, scheme: Scheme) -> str:
    return name if scheme is CAPACITY else f"{scheme.name}_{name}"
