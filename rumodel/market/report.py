"""A series with its forecast, as `rumodel series` shows it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from rumodel.core.arrays import pd
from rumodel.core.charts import Chart
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import YEAR
from rumodel.core.language import Language, Text, first_few
from rumodel.core.messages import Message, Option, as_json
from rumodel.core.plotting import Plottable
from rumodel.core.report import Part, Report, Reported, Table, heading
from rumodel.core.settings import validated
from rumodel.market import Market, MarketSection, outlook
from rumodel.market.forecast.charts import backtest_chart, path_chart
from rumodel.market.forecast.result import CONFIDENCE, METHOD_LABELS, STATUS_LABELS, Forecast, Year
from rumodel.market.observed import default_path, forecast_of, forecast_path
from rumodel.market.past_years import warn_of_replaced_records
from rumodel.market.paths import finished_paths
from rumodel.market.series.kinds import INFLATION, PRICE, Kind
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import FREQUENCIES
from rumodel.market.series.remarks import Remarks
from rumodel.market.series.result import MarketSeries

_NONE = Text("none", "нет")
_MOST_GAPS = 12
_YEARS_AHEAD = 25


@dataclass(frozen=True, repr=False)
class ForecastableSeries(MarketSeries, Plottable):
    """A market series as it was read. `monthly` and `yearly` hold its values, in rub/kWh or as fractions.

    `notes` and `warnings` say what the reading assumed. `plot` draws the series with its default forecast.
    It may be given to `load` in place of its file, with the options that it was read with.
    """

    read_as: dict[str, Any] = field(default_factory=dict)  # its files and options, as a project file has them

    def as_input(self, kind: Kind | None) -> dict[str, Any]:
        _check_kind(self, kind)
        return self.read_as

    def forecast(
        self,
        method: str = "auto",
        *,
        until: int | None = None,
        fit_from: int | str | None = None,
        fit_to: int | str | None = None,
        long_run_inflation: float | str | None = None,
        long_run_base_rate: float | str | None = None,
        real_price_growth: float | str | None = None,
    ) -> SeriesForecast:
        """Carry the series into the future, as `rumodel series` does.

        Parameters
        ----------
        method : {"auto", "outlook", "trend", "damped", "autoregression", "flat"}
            ``"auto"`` takes the plausible method with the lowest backtest error.
        until : int, optional
            The last year of the forecast. By default it is 25 years after the series' end.
        fit_from, fit_to : int or str, optional
            The first and the last year or month that is fitted, such as ``2015`` or ``"2015-04"``.
        long_run_inflation, long_run_base_rate, real_price_growth : float or str, optional
            The assumptions of the outlook, as fractions a year or as text such as ``"4%"``.

        Returns
        -------
        SeriesForecast
            Its ``yearly`` table has each year's value (rub/kWh or a fraction), status and interval.

        Examples
        --------
        >>> prices = pd.Series([1.4, 1.5, 1.6, 1.7], index=[2020, 2021, 2022, 2023], name="rub/kWh")
        >>> forecast = rumodel.read_series(prices, "price").forecast("trend", until=2025)
        >>> forecast.yearly["value"].round(2).tolist()
        [1.4, 1.5, 1.6, 1.7, 1.8, 1.9]
        """
        return forecast_series(
            self,
            until,
            forecast=method,
            fit_from=fit_from,
            fit_to=fit_to,
            long_run_inflation=long_run_inflation,
            long_run_base_rate=long_run_base_rate,
            real_price_growth=real_price_growth,
        )

    def _chart_groups(self, lang: Language) -> list[list[Chart]]:
        return self.forecast()._chart_groups(lang)


def _check_kind(series: MarketSeries, kind: Kind | None) -> None:
    if kind is not series.kind:
        finding = Text("this is another series: {}", "это другой ряд: {}")
        raise InputError(Message("other_series", finding.format(series.kind.label)))


def forecast_series(
    series: MarketSeries, until: int | str | None, **options: float | str | None
) -> SeriesForecast:
    """`options` are those of ForecastOptions, and the outlook's long-run values."""
    long_run = {line.name: options.pop(line.name, None) for line in outlook.ASSUMPTIONS}
    given = {name: value for name, value in long_run.items() if value not in (None, "")}
    assumed = validated(MarketSection, given, str(series.path))
    asked = validated(ForecastOptions, options, str(series.path))
    if assumed.model_fields_set and asked.forecast != "outlook":
        finding = Text(
            "the long-run values act only on the outlook", "долгосрочные значения действуют только в сценарии"
        )
        raise InputError(
            Message("no_effect", finding, Text("Give {}", "Задайте {}"), [Option("forecast", "outlook")])
        )
    last_year = YEAR.parse_as("until", until) if until else (series.months.end - 1) // 12 + _YEARS_AHEAD
    remarks = Remarks(list(series.notes), list(series.warnings))
    with naming(str(series.path)):
        forecast = forecast_of(series, asked, 1, last_year, remarks)
        warn_of_replaced_records(series, series.zone or 1, 0, remarks)
        if asked.forecast == "outlook":
            forecast = _with_outlook(series, forecast, asked, assumed)
    return SeriesForecast(series, forecast, remarks)


def _with_outlook(
    series: MarketSeries, forecast: Forecast, asked: ForecastOptions, assumed: MarketSection
) -> Forecast:
    """A price grows with the recorded inflation and its outlook."""
    key = series.kind.key
    if key not in outlook.PATHS:
        finding = Text(
            "the key rate's outlook follows the base rate, so it needs a project",
            "в сценарии ключевая ставка следует за доходностью ДГО, поэтому нужен проект",
        )
        remedy = Text("Run one with the file as {}", "Рассчитайте проект, задав файл как {}")
        raise InputError(
            Message("outlook_needs_project", finding, remedy, [Option("key_rate", None, "market")])
        )
    years = range(min(forecast.years), max(forecast.years) + 1)
    paths = {"inflation": default_path(INFLATION, 1, "outlook", years, years.stop, Remarks())}
    path = paths[key] = forecast_path(series, forecast, asked, series.zone or 1, years)
    values = finished_paths(Market(paths=paths), assumed, years)
    ahead = {
        year: Year(value=values.number(outlook.PATHS[key], year), status="outlook")
        for year in years
        if year not in path.values
    }
    level = outlook.long_run_inflation if series.kind is INFLATION else outlook.base_rate_level
    parameters = (
        {} if series.kind is PRICE else {"long_run": values.number(level), "persistence": path.persistence}
    )
    outcome = {"parameters": parameters, "years": forecast.years | ahead}
    return forecast.model_copy(update={"method": "outlook", "chosen": "asked", **outcome})


@dataclass(frozen=True, repr=False)
class SeriesForecast(Reported, Plottable):
    """A series by year, carried into the future. `plot` draws it with its interval, and its backtest.

    It may be given to `load` as a market series, which then takes its years as a table.
    """

    series: MarketSeries
    forecast: Forecast
    remarks: Remarks

    @property
    def yearly(self) -> pd.DataFrame:
        """A row for each year: `value`, `status`, and the 95% prediction interval from `low` to `high`."""
        rows = [one.model_dump() for one in self.forecast.years.values()]
        table = pd.DataFrame(rows, index=pd.Index(list(self.forecast.years), name="year"))
        return table.astype({"low": float, "high": float})

    def as_input(self, kind: Kind | None) -> dict[int, float]:
        """Its value in each year, for a market input of that kind."""
        _check_kind(self.series, kind)
        return {year: one.value for year, one in self.forecast.years.items()}

    def _chart_groups(self, lang: Language) -> list[list[Chart]]:
        path = path_chart("forecast", self.series.kind.label, self.forecast, {})
        return [[path, backtest_chart("backtest", self.forecast)]]

    def report(self) -> Report:
        series, forecast, unit = self.series, self.forecast, self.series.kind.unit
        interval = Text("{:.0%} interval", "Интервал {:.0%}").format(CONFIDENCE)
        years = []
        for year, one in forecast.years.items():
            bounds = "" if one.low is None else unit.show(one.low) + " … " + unit.show(one.high)
            years.append([str(year), unit.show(one.value), STATUS_LABELS[one.status], bounds])
        errors = [
            [METHOD_LABELS[method], method, unit.show(error)] for method, error in forecast.errors.items()
        ]
        headers = [
            Text("Method", "Метод"),
            Text("Name", "Имя"),
            Text("Error, {}", "Ошибка, {}").format(unit.label),
        ]
        parts: list[Part] = [
            *(label + ": " + text for label, text in _facts(series)),
            heading(Text("Yearly values, {}", "Значения по годам, {}").format(unit.label)),
            Table(
                [Text("Year", "Год"), Text("Value", "Значение"), Text("Status", "Статус"), interval],
                years,
                (0, 2),
            ),
            heading(Text("Forecast", "Прогноз")),
            *(label + ": " + text for label, text in forecast.facts()),
            heading(Text("Backtest", "Ретропрогноз")),
            forecast.describe_backtest(),
            *([Table(headers, errors, (0, 1))] if errors else []),
        ]
        return Report(
            series.kind.label + ": " + series.file_names, parts, self.remarks.notes, self.remarks.warnings
        )

    def _content(self) -> dict[str, Any]:
        forecast, years = self.forecast, self.forecast.years
        return self.series._content() | {
            "yearly": {year: one.value for year, one in years.items()},
            "status": {year: one.status for year, one in years.items()},
            "fit": forecast.fit and forecast.fit.model_dump(),
            "forecast": {
                **forecast.model_dump(include={"method", "chosen", "parameters", "seasonal"}),
                "confidence": CONFIDENCE,
                "intervals": {
                    year: [one.low, one.high] for year, one in years.items() if one.low is not None
                },
            },
            "backtest": {"origins": forecast.origins, "errors": forecast.errors},
            **as_json(self.remarks.notes, self.remarks.warnings),
        }


def _facts(series: MarketSeries) -> list[tuple[Text, str]]:
    gaps = series.months.gaps()
    span = Text("{} to {}; {} values: {:,}", "с {} по {}; {} значения: {:,}").format(
        series.first, series.last, FREQUENCIES[series.frequency], series.count
    )
    skipped: list[str] = [one.describe() for one in series.skipped]
    return [
        *([(Text("Sheet", "Лист"), series.sheet)] if series.sheet else []),
        (Text("Column", "Столбец"), series.column),
        (Text("Unit in the file", "Единица в файле"), series.unit),
        (Text("Span", "Период"), span),
        (Text("Gaps", "Пропуски"), first_few(gaps, _MOST_GAPS) or _NONE),
        *((Text("Skipped", "Пропущено"), text) for text in skipped or [_NONE]),
    ]
