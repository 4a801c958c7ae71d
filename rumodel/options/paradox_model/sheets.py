"""The paradox model's workbook. Every figure in it is live."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.core.language import Text
from rumodel.options.paradox_model import decision, model
from rumodel.options.paradox_model.claims import CASE_TITLES, CASES, CHANGES
from rumodel.options.paradox_model.inputs import HORIZON, NUMERIC, SCHEME
from rumodel.options.result import LEGEND, captioned
from rumodel.options.sheets import POINTS_NOTE, Frame
from rumodel.options.units import EUR
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Axis, Chart, Series
from rumodel.sheets.layout import FIRST_YEAR, HEADER_ROW
from rumodel.sheets.sheet import Sheet

_CAPACITY = Axis(captioned(decision.EXPECTED.label, decision.EXPECTED.unit), "0.0")


def paradox_book(frame: Frame) -> Book:
    swept = frame.result.settings["sweep"]
    points, sweep = model.sweep_of(swept)
    frame.add_sheet(
        Text("Model", "Модель"), Text("Every figure is live.", "Все числа — формулы."), model.SECTIONS
    )
    cases = frame.add_sheet(
        CASES.title,
        Text(
            "A blank keeps the figure on the Inputs sheet. Schemes: {}. Decisions: {}.",
            "Пусто — как в исходных данных. Схемы: {}. Решения: {}.",
        ).format(SCHEME.note, LEGEND),
        {Text("What each case changes", "Что меняется в варианте"): CHANGES, CASES.title: CASES.lines},
    )
    for column, title in enumerate(CASE_TITLES.values(), FIRST_YEAR):
        cases.put(HEADER_ROW, column, title, styles.HEADER_RIGHT)
    frame.add_sheet(
        Text("Sweep", "Перебор"),
        POINTS_NOTE + Text(" Decisions: {}.", " Решения: {}.").format(LEGEND),
        {Text("Points", "Точки"): [points], sweep.title: sweep.lines},
    )
    frame.add_sheet(
        Text("Horizon", "Горизонт"),
        POINTS_NOTE,
        {
            Text("Points", "Точки"): [model.HORIZONS, model.DRIFT_STEP],
            **{each.title: each.lines for each in model.AGAINST_HORIZON},
        },
    )
    frame.limits.update(CHANGES.items())
    frame.limits |= {points: NUMERIC[swept].limits, model.HORIZONS: HORIZON.limits}
    results = (decision.STATIC_NPV, decision.VALUE, decision.EXPECTED)
    frame.layout.emphasised |= {*results, *(each[line] for each in (CASES, sweep) for line in results)}
    frame.layout.emphasised |= {each[decision.EXPECTED] for each in model.AGAINST_HORIZON}
    return frame.finish([_horizon_chart(frame), _cases_chart(frame, cases), *_sweep_charts(frame, swept)])


def _horizon_chart(frame: Frame) -> Chart:
    series = [
        each
        for sweep in model.AGAINST_HORIZON
        for each in frame.series(sweep.title, model.HORIZONS, sweep[decision.EXPECTED])
    ]
    title = Text("Capacity built, by horizon", "Вводы в зависимости от горизонта")
    return Chart("scatter", title, series, Axis(captioned(HORIZON.label, HORIZON.unit), "0"), _CAPACITY)


def _cases_chart(frame: Frame, cases: Sheet) -> Chart:
    names = cases.across(HEADER_ROW, FIRST_YEAR, FIRST_YEAR + len(CASE_TITLES) - 1)
    series = [Series(decision.EXPECTED.label, names, frame.layout.span(CASES[decision.EXPECTED]))]
    title = Text("Capacity built in each case", "Вводы по вариантам")
    values = Axis(_CAPACITY.title, "0", {"label_position": "high"})
    return Chart("bar", title, series, values, Axis(options={"reverse": True, "interval_unit": 1}))


def _sweep_charts(frame: Frame, swept: str) -> Iterator[Chart]:
    points, sweep = model.sweep_of(swept)
    number_format = "0.0%" if points.unit.percent else "General"
    x = Axis(captioned(points.label, points.unit), number_format, {"crossing": "min"})
    by_npv, with_option = Text("By NPV", "По ЧДД"), Text("With the option", "С опционом")
    value = Axis(Text("million {}", "млн {}").format(EUR.label), "#,##0.0,,")
    for title, static, option, y in (
        (Text("Value", "Стоимость"), decision.STATIC_NPV, decision.VALUE, value),
        (Text("Capacity built", "Вводы"), decision.STATIC_CAPACITY, decision.EXPECTED, _CAPACITY),
    ):
        series = frame.series(with_option, points, sweep[option])
        series += frame.series(by_npv, points, sweep[static], dashed=True)
        yield Chart("scatter", title + Text(": sweep of {}", ": перебор {}").format(swept), series, x, y)
