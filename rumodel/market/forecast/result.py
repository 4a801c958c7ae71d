"""A forecast as it is reported and kept in a workbook, and what makes one implausible."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.core.provenance import Record
from rumodel.market.outlook import HIGHEST_PERSISTENCE
from rumodel.market.series.kinds import INFLATION, KINDS, PRICE, Kind

Status = Literal["given", "recorded", "provisional", "part", "forecast", "outlook", "edited"]

CONFIDENCE = 0.95
BACKTEST_YEARS = 5
HIGHEST_AUTOCORRELATION = 0.99  # from one period to the next
FEWEST_ORIGINS = 3  # for a backtest to choose a method

STATUS_LABELS: dict[Status, Text] = {
    "given": Text("given", "задано"),
    "recorded": Text("recorded", "факт"),
    "provisional": Text("provisional", "предварит."),
    "part": Text("part year", "оценка"),
    "forecast": Text("forecast", "прогноз"),
    "outlook": Text("outlook", "сценарий"),
    "edited": Text("edited", "изменено"),
}
METHOD_LABELS = {
    "trend": Text("linear trend", "линейный тренд"),
    "damped": Text("damped smoothing", "сглаживание с затуханием"),
    "autoregression": Text("autoregression", "авторегрессия"),
    "flat": Text("flat", "без изменений"),
    "outlook": Text("the outlook, an assumption", "долгосрочный сценарий, допущение"),
    "recorded_mean": Text("the mean of the recorded figures", "среднее фактических данных rumodel"),
}
_CHOICE_LABELS = {
    "backtest": Text(
        "lowest backtest error among plausible paths", "наименьшая ошибка ретропрогноза среди правдоподобных"
    ),
    "asked": Text("as asked", "задан пользователем"),
    "given": Text("the file's last forecast carries on", "продлён последний прогноз из файла"),
    "fallback": Text("too little data for another method", "для других методов мало данных"),
}
_PARAMETER_LABELS = {
    "alpha": Text("alpha", "альфа"),
    "beta": Text("beta", "бета"),
    "level": Text("level", "уровень"),
    "slope": Text("slope", "наклон"),
    "smoothing_level": Text("level smoothing", "сглаживание уровня"),
    "smoothing_trend": Text("slope smoothing", "сглаживание наклона"),
    "damping": Text("damping", "затухание"),
    "mean": Text("long-run mean", "долгосрочное среднее"),
    "long_run": Text("long-run level", "долгосрочный уровень"),
    "persistence": Text("persistence", "коэффициент авторегрессии"),
    "r_squared": Text("R²", "R²"),
}


class TrendLine(Record):
    """The thesis's regression, alpha + beta × m, in Table 7's units, with m = 1 in the month `start`."""

    alpha: float | None
    beta: float | None
    r_squared: float | None
    start: str
    end: str
    observations: int


class Year(Record):
    value: float
    status: Status
    low: float | None = None  # the prediction interval
    high: float | None = None


class Forecast(Record):
    kind: str
    method: str
    chosen: Literal["backtest", "asked", "given", "fallback"]
    parameters: dict[str, float]  # the method's own, in Table 7's units
    seasonal: bool
    fit: TrendLine | None  # None if the outlook simply follows the recorded figures
    errors: dict[str, float]  # each method's mean absolute error in yearly figures
    origins: list[int]  # the years at whose ends the backtest forecast
    years: dict[int, Year]

    def facts(self) -> list[tuple[Text, Text]]:
        """How the forecast was made, as labelled lines for a report."""
        if self.fit is None:
            return [(Text("Method", "Метод"), METHOD_LABELS[self.method])]
        in_units = Text(" (values in: {})", " (единица: {})").format(KINDS[self.kind].line_unit)
        return [
            (Text("Method", "Метод"), METHOD_LABELS[self.method] + " (" + _CHOICE_LABELS[self.chosen] + ")"),
            (Text("Fitted on", "Период оценки"), self._window(self.fit)),
            (
                Text("Parameters", "Параметры"),
                self._parameters() + (in_units if self.method != "outlook" and self.parameters else ""),
            ),
            (Text("Plain monthly line", "Простой месячный тренд"), self._line(self.fit)),
        ]

    def _parameters(self) -> Text:
        cap = HIGHEST_PERSISTENCE if self.method == "outlook" else HIGHEST_AUTOCORRELATION
        parts = []
        for name, value in self.parameters.items():
            parts.append(Text("{} {:.6g}", "{} {:.6g}").format(_PARAMETER_LABELS[name], value))
            if name == "persistence" and abs(value) >= cap:
                parts[-1] += Text(
                    " (the cap, not a fitted value)", " (верхний предел, а не результат подбора)"
                )
        return join("; ", parts) if parts else Text("none", "нет")

    def _window(self, fit: TrendLine) -> Text:
        window = Text("{} to {}; observations: {:,}", "с {} по {}; наблюдений: {:,}").format(
            fit.start, fit.end, fit.observations
        )
        return window + (
            Text("; seasonally adjusted", "; с поправкой на сезонность") if self.seasonal else ""
        )

    def _line(self, fit: TrendLine) -> Text:
        if fit.alpha is None:
            return Text("too few observations", "слишком мало наблюдений")
        line = Text("alpha {:.4f}; beta {:z.4f}", "альфа {:.4f}; бета {:z.4f}").format(fit.alpha, fit.beta)
        if fit.r_squared is None:
            return line
        return line + Text("; R² {:.4f}", "; R² {:.4f}").format(fit.r_squared)

    def describe_backtest(self) -> Text:
        if not self.origins:
            return Text("Too little data for a backtest.", "Для ретропрогноза мало данных.")
        return Text(
            "Mean absolute error of yearly figures, forecast up to {} years ahead from each year end of {}.",
            "Средняя абсолютная ошибка годовых значений при прогнозе до {} лет вперёд с конца каждого года: {}.",
        ).format(BACKTEST_YEARS, "–".join(dict.fromkeys(map(str, (self.origins[0], self.origins[-1])))))


_LASTING_YEARS = 3
EXTREME_RATE = 0.3


def implausible(kind: Kind, projected: Mapping[int, float]) -> list[Message]:
    negative = [year for year, value in projected.items() if value < 0]
    extreme = [year for year, value in projected.items() if value > EXTREME_RATE and kind is not PRICE]
    found = []
    if kind is INFLATION and len(negative) >= _LASTING_YEARS:
        found.append(
            Text(
                "the forecast turns into lasting deflation from {} ({} in {}), which is implausible",
                "прогноз переходит в длительную дефляцию с {} года ({} в {} году), что неправдоподобно",
            ).format(negative[0], Text("{:.1%}", "{:.1%}").format(projected[negative[-1]]), negative[-1])
        )
    if kind is not INFLATION and negative:
        found.append(
            Text(
                "the forecast turns negative in {}, which is implausible",
                "прогноз становится отрицательным в {} году, что неправдоподобно",
            ).format(negative[0])
        )
    if len(extreme) >= _LASTING_YEARS:
        found.append(
            Text(
                "the forecast stays above {:.0%} a year from {}, which is implausible",
                "прогноз держится выше {:.0%} в год с {} года, что неправдоподобно",
            ).format(EXTREME_RATE, extreme[0])
        )
    return [Message("implausible_forecast", finding) for finding in found]
