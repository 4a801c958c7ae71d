"""The charts of a forecast: its path with the prediction interval, and its backtest."""

from __future__ import annotations

from collections.abc import Mapping

from rumodel.core.charts import NAVY, ORANGE, PURPLE, TEAL, Axis, Chart, Interval, Point, Series
from rumodel.core.language import Text
from rumodel.core.units import YEAR
from rumodel.market.forecast.result import CONFIDENCE, METHOD_LABELS, Forecast, Year
from rumodel.market.series.kinds import KINDS

HISTORY, FORECAST = Text("Recorded", "Факт"), Text("Statistical forecast", "Статистический прогноз")
GIVEN = Text("Your figures", "Ваши значения")
OUTLOOK = Text("Outlook, used", "Сценарий, в расчёте")
_COLORS = {HISTORY: NAVY, GIVEN: PURPLE, FORECAST: ORANGE, OUTLOOK: TEAL}
_MOST_HISTORY = 25  # years


def shown_years(forecast: Forecast) -> dict[int, Year]:
    """From the start of the fit, unless the history is very long."""
    known = [year for year, one in forecast.years.items() if one.status not in ("forecast", "outlook")]
    first = max(int(forecast.fit.start[:4]) if forecast.fit else 0, max(known, default=0) - _MOST_HISTORY)
    return {year: one for year, one in forecast.years.items() if year >= first}


def origin_of(year: Year) -> Text:
    """A user's own figure may be a forecast, so it is never shown as recorded."""
    origins = {
        "recorded": HISTORY,
        "provisional": HISTORY,
        "given": GIVEN,
        "edited": GIVEN,
        "outlook": OUTLOOK,
    }
    return origins.get(year.status, FORECAST)


def path_chart(name: str, title: Text, forecast: Forecast, outlook: Mapping[int, Point]) -> Chart:
    """`outlook` holds the years in which a project uses the outlook in place of the statistical forecast."""
    shown = shown_years(forecast)
    paths: dict[Text, dict[int, Point]] = {origin: {} for origin in _COLORS}
    for year, one in shown.items():
        paths[origin_of(one)][year] = one.value
    paths[OUTLOOK].update(outlook)
    series = [
        Series(origin, list(shown), [path.get(year) for year in shown], _COLORS[origin], markers=True)
        for origin, path in paths.items()
        if path
    ]
    intervals = []
    if sum(one.low is not None for one in shown.values()) > 1:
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
