"""The charts of a forecast: its path with the prediction interval, and its backtest."""

from __future__ import annotations

from collections.abc import Mapping

from rumodel.core.charts import NAVY, ORANGE, TEAL, Axis, Chart, Interval, Point, Series
from rumodel.core.language import Text
from rumodel.core.units import YEAR
from rumodel.market.forecast.result import CONFIDENCE, METHOD_LABELS, Forecast, Year
from rumodel.market.series.kinds import KINDS

HISTORY, FORECAST = Text("Recorded", "Факт"), Text("Statistical forecast", "Статистический прогноз")
OUTLOOK = Text("Outlook, used", "Сценарий, в расчёте")
_MOST_HISTORY = 25  # years


def shown_years(forecast: Forecast) -> dict[int, Year]:
    """From the start of the fit, unless the history is very long."""
    known = [year for year, one in forecast.years.items() if one.status not in ("forecast", "outlook")]
    first = max(int(forecast.fit.start[:4]), max(known, default=0) - _MOST_HISTORY)
    return {year: one for year, one in forecast.years.items() if year >= first}


def is_history(year: Year) -> bool:
    return year.status in ("recorded", "given")


def path_chart(name: str, title: Text, forecast: Forecast, outlook: Mapping[int, Point]) -> Chart:
    """`outlook` holds the years in which a project uses the outlook in place of the statistical forecast."""
    shown = shown_years(forecast)
    history = {year: one.value for year, one in shown.items() if is_history(one)}
    assumed = {year: one.value for year, one in shown.items() if one.status == "outlook"}
    projected = {year: one.value for year, one in shown.items() if year not in history | assumed}
    paths: list[tuple[Text, Mapping[int, Point], str]] = [
        (HISTORY, history, NAVY),
        (FORECAST, projected, ORANGE),
        (OUTLOOK, outlook or assumed, TEAL),
    ]
    series = [
        Series(label, list(shown), [path.get(year) for year in shown], color, markers=True)
        for label, path, color in paths
        if path
    ]
    intervals = []
    if any(one.low is not None for one in shown.values()):
        label = Text("{:.0%} prediction interval", "Интервал прогноза {:.0%}").format(CONFIDENCE)
        intervals.append(
            Interval(label, [one.low for one in shown.values()], [one.high for one in shown.values()])
        )
    title += Text(": history and forecast", ": факт и прогноз")
    return Chart(
        name, "line", title, series, Axis(YEAR), Axis(KINDS[forecast.kind].unit), intervals=intervals
    )


def backtest_chart(name: str, forecast: Forecast) -> Chart:
    methods = [METHOD_LABELS[method] for method in forecast.errors]
    errors = Series(Text("Error", "Ошибка"), methods, list(forecast.errors.values()), TEAL)
    title = Text("Backtest: mean absolute error", "Ретропрогноз: средняя абсолютная ошибка")
    return Chart(name, "bar", title, [errors], y=Axis(KINDS[forecast.kind].unit, low=0))
