"""A series with its forecast, as `rumodel series` shows it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from rumodel.core.errors import InputError, naming
from rumodel.core.fields import YEAR
from rumodel.core.language import Text, first_few
from rumodel.core.report import Part, Report, Reported, Table, heading
from rumodel.core.settings import validated
from rumodel.market import Market, MarketSection, outlook
from rumodel.market.forecast.result import CONFIDENCE, METHOD_LABELS, STATUS_LABELS, Forecast, Year
from rumodel.market.observed import default_path, forecast_of, forecast_path
from rumodel.market.paths import finished_paths
from rumodel.market.series.kinds import INFLATION, PRICE
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import FREQUENCIES
from rumodel.market.series.reader import Series
from rumodel.market.series.remarks import Remarks

_NONE = Text("none", "нет")
_MOST_GAPS = 12


_YEARS_AHEAD = 25


def forecast_series(series: Series, until: str | None, **options: str | None) -> SeriesForecast:
    """`options` are those of ForecastOptions, and the outlook's long-run values."""

    assumed = validated(
        MarketSection,
        {line.name: value for line in outlook.ASSUMPTIONS if (value := options.pop(line.name, None))},
        str(series.path),
    )
    asked = validated(ForecastOptions, options, str(series.path))
    if assumed.model_fields_set and asked.forecast != "outlook":
        raise InputError(
            Text(
                "the long-run values need --forecast outlook",
                "долгосрочные значения действуют только с --forecast outlook",
            )
        )
    last_year = YEAR.parse_as("--until", until) if until else (series.months.end - 1) // 12 + _YEARS_AHEAD
    remarks = Remarks(list(series.notes), list(series.warnings))
    with naming(str(series.path)):
        forecast = forecast_of(series, asked, last_year, remarks)
        if asked.forecast == "outlook":
            forecast = _with_outlook(series, forecast, asked, assumed)
    return SeriesForecast(series, forecast, remarks)


def _with_outlook(
    series: Series, forecast: Forecast, asked: ForecastOptions, assumed: MarketSection
) -> Forecast:
    """A price grows with the recorded inflation and its outlook."""
    key = series.kind.key
    if key not in outlook.PATHS:
        raise InputError(
            Text(
                "the key rate's outlook follows the base rate, so it needs a project: rumodel run PROJECT "
                "--key-rate FILE",
                "в сценарии ключевая ставка следует за доходностью ДГО, поэтому нужен проект: rumodel run ПРОЕКТ "
                "--key-rate ФАЙЛ",
            )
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
class SeriesForecast(Reported):
    series: Series
    forecast: Forecast
    remarks: Remarks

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
        headers = [Text("Method", "Метод"), "--forecast", Text("Error, {}", "Ошибка, {}").format(unit.label)]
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
            "fit": forecast.fit.model_dump(),
            "forecast": {
                **forecast.model_dump(include={"method", "chosen", "parameters", "seasonal"}),
                "confidence": CONFIDENCE,
                "intervals": {
                    year: [one.low, one.high] for year, one in years.items() if one.low is not None
                },
            },
            "backtest": {"origins": forecast.origins, "errors": forecast.errors},
            "notes": self.remarks.notes,
            "warnings": self.remarks.warnings,
        }


def _facts(series: Series) -> list[tuple[Text, str]]:
    gaps = series.months.gaps()
    span = Text("{} to {}; {} values: {:,}", "с {} по {}; {} значения: {:,}").format(
        series.first, series.last, FREQUENCIES[series.frequency], series.count
    )
    skipped: list[str] = [one.describe() for one in series.skipped]
    return [
        (Text("Format", "Формат"), series.layout),
        *([(Text("Sheet", "Лист"), series.sheet)] if series.sheet else []),
        (Text("Column", "Столбец"), series.column),
        (Text("Unit in the file", "Единица в файле"), series.unit_label),
        (Text("Span", "Период"), span),
        (Text("Gaps", "Пропуски"), first_few(gaps, _MOST_GAPS) or _NONE),
        *((Text("Skipped", "Пропущено"), text) for text in skipped or [_NONE]),
    ]
