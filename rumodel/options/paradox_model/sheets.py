"""The paradox model's workbook. Every figure in it is live."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.core.charts import Axis, Chart, Series
from rumodel.core.language import Text
from rumodel.options.paradox_model import decision, model
from rumodel.options.paradox_model.claims import CASE_TITLES, CASES, CHANGES
from rumodel.options.paradox_model.inputs import HORIZON, NUMERIC, SCHEME
from rumodel.options.result import LEGEND
from rumodel.options.sheets import POINTS_NOTE, OptionWorkbook
from rumodel.options.units import EUR, in_millions
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.layout import FIRST_YEAR, HEADER_ROW

_CAPACITY = Axis(decision.EXPECTED.unit, decision.EXPECTED.label)


def paradox_book(workbook: OptionWorkbook) -> Book:
    swept = workbook.result.settings["sweep"]
    points, sweep = model.sweep_of(swept)
    workbook.add_sheet(
        Text("Model", "Модель"), Text("Every figure is live.", "Все числа — формулы."), model.SECTIONS
    )
    cases = workbook.add_sheet(
        CASES.title,
        Text(
            "A blank keeps the figure on the Inputs sheet. Schemes: {}. Decisions: {}.",
            "Пусто — как в исходных данных. Схемы: {}. Решения: {}.",
        ).format(SCHEME.note, LEGEND),
        {Text("What each case changes", "Что меняется в варианте"): CHANGES, CASES.title: CASES.lines},
    )
    for column, title in enumerate(CASE_TITLES.values(), FIRST_YEAR):
        cases.put(HEADER_ROW, column, title, styles.HEADER_RIGHT)
    workbook.add_sheet(
        Text("Sweep", "Перебор"),
        POINTS_NOTE + Text(" Decisions: {}.", " Решения: {}.").format(LEGEND),
        {Text("Points", "Точки"): [points], sweep.title: sweep.lines},
    )
    workbook.add_sheet(
        Text("Horizon", "Горизонт"),
        POINTS_NOTE,
        {
            Text("Points", "Точки"): [model.HORIZONS, model.DRIFT_STEP],
            **{each.title: each.lines for each in model.AGAINST_HORIZON},
        },
    )
    workbook.limits.update(CHANGES.items())
    workbook.limits |= {points: NUMERIC[swept].limits, model.HORIZONS: HORIZON.limits}
    results = (decision.STATIC_NPV, decision.VALUE, decision.EXPECTED)
    workbook.layout.emphasised |= {*results, *(each[line] for each in (CASES, sweep) for line in results)}
    workbook.layout.emphasised |= {each[decision.EXPECTED] for each in model.AGAINST_HORIZON}
    return workbook.finish(
        [_horizon_chart(workbook), _cases_chart(workbook), *_sweep_charts(workbook, swept)]
    )


def _horizon_chart(workbook: OptionWorkbook) -> Chart:
    series = [
        workbook.series(sweep.title, model.HORIZONS, sweep[decision.EXPECTED])
        for sweep in model.AGAINST_HORIZON
    ]
    title = Text("Capacity built, by horizon", "Вводы в зависимости от горизонта")
    return Chart("horizon", "scatter", title, series, Axis(HORIZON.unit, HORIZON.label), _CAPACITY)


def _cases_chart(workbook: OptionWorkbook) -> Chart:
    built = Series(
        decision.EXPECTED.label, list(CASE_TITLES.values()), workbook.points(CASES[decision.EXPECTED])
    )
    title = Text("Capacity built in each case", "Вводы по вариантам")
    return Chart("cases", "bar", title, [built], y=_CAPACITY)


def _sweep_charts(workbook: OptionWorkbook, swept: str) -> Iterator[Chart]:
    points, sweep = model.sweep_of(swept)
    by_npv, with_option = Text("By NPV", "По ЧДД"), Text("With the option", "С опционом")
    for name, title, static, option, y in (
        ("value", Text("Value", "Стоимость"), decision.STATIC_NPV, decision.VALUE, Axis(in_millions(EUR))),
        ("capacity", Text("Capacity built", "Вводы"), decision.STATIC_CAPACITY, decision.EXPECTED, _CAPACITY),
    ):
        series = [
            workbook.series(with_option, points, sweep[option]),
            workbook.series(by_npv, points, sweep[static], line="dashed"),
        ]
        yield Chart(name, "scatter", title, series, Axis(points.unit, points.label), y)
