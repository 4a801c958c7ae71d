"""Market inputs that rest on observations: a user's file, or else the recorded figures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text, year_ranges
from rumodel.market.forecast.result import METHOD_LABELS, Forecast, Year
from rumodel.market.forecast.shipped import fitted, recorded_forecast
from rumodel.market.past_years import warn_of_replaced_records, with_past_years_marked
from rumodel.market.paths import NOT_GIVEN, MarketPath, recorded
from rumodel.market.series.kinds import Kind
from rumodel.market.series.options import METHODS, ForecastOptions
from rumodel.market.series.periods import without_gaps
from rumodel.market.series.remarks import Remarks

if TYPE_CHECKING:  # the readers load only when a file is read
    from rumodel.market.series.reader import Series


def forecast_of(
    series: Series, options: ForecastOptions, zone: int, until: int, remarks: Remarks
) -> Forecast:
    return with_past_years_marked(_carried_on(series, options, until, remarks), series, series.zone or zone)


def _carried_on(series: Series, options: ForecastOptions, until: int, remarks: Remarks) -> Forecast:
    """The file's own estimates and forecasts are given: they are neither fitted nor tested, and the last carries on."""
    from rumodel.market.forecast.projection import project  # slow to import

    months = series.months
    if series.given_from is None:
        return project(series.kind, months, options, until, remarks)
    years, rows = months.by_year()
    values = series.kind.to_years(without_gaps(rows.ravel()).reshape(-1, 12))
    given = {
        year: Year(value=round(value, 12), status="given")
        for year, value in zip(years, values, strict=True)
        if year >= series.given_from // 12
    }
    remarks.note(
        Text(
            "estimates and forecasts are taken as given, and are not fitted: {}",
            "оценки и прогнозы приняты как заданные и не используются при подборе параметров прогноза: {}",
        ).format(year_ranges(list(given)))
    )
    if gaps := months.between(series.given_from - months.step, months.end).gaps():
        remarks.warn(
            Text(
                "nothing is given for {}: filled by interpolation",
                "нет значений за {}: заполнено интерполяцией",
            ).format(", ".join(gaps[:6]))
        )
    history = months.between(months.start, series.given_from)
    is_fitted = len(history.values) > 0 and options.forecast in METHODS
    if is_fitted:
        found = project(series.kind, history, options, until, remarks)
        return found.model_copy(update={"years": found.years | given})
    as_outlook = options.model_copy(update={"forecast": "outlook"})
    found = project(series.kind, history if len(history.values) else months, as_outlook, until, Remarks())
    carried = dict.fromkeys(
        range(years.stop, until + 1), Year(value=given[years[-1]].value, status="forecast")
    )
    flat = {"method": "flat", "chosen": "asked", "parameters": {}, "years": found.years | given | carried}
    return found.model_copy(update=flat | ({} if len(history.values) else {"errors": {}, "origins": []}))


def source_of(series: Series) -> Text:
    return Text("{}, '{}' ({}), {} to {}", "{}, '{}' ({}), с {} по {}").format(
        series.file_names, series.column[:120], series.unit_label, series.first, series.last
    )


def remark_on_reading(series: Series, source: Text, remarks: Remarks) -> None:
    skipped = (Text("skipped, {}", "пропущено, {}").format(one) for one in series.dropped)
    remarks.note(Text("read from {}", "прочитано из {}").format(source), *series.notes, *skipped)
    remarks.warn(*series.warnings)


def forecast_path(
    series: Series, forecast: Forecast, options: ForecastOptions, zone: int, years: range
) -> MarketPath:
    from rumodel.market.forecast.projection import persistence_of

    history = series.months.between(series.months.start, series.given_from or series.months.end)
    has_own = options.forecast == "outlook" and len(history.values)
    own = persistence_of(series.kind, history, options) if has_own else None
    persistence = own[0] if own else fitted(series.kind, zone).persistence
    return _path(forecast, source_of(series), years, options.forecast, persistence)


def file_path(
    series: Series, options: ForecastOptions, zone: int, years: range, needed_from: int, remarks: Remarks
) -> MarketPath:
    of_forecast = Remarks()
    forecast = forecast_of(series, options, zone, years[-1], of_forecast)
    path = forecast_path(series, forecast, options, zone, years)
    remark_on_reading(series, path.source, remarks)
    remarks.note(*of_forecast.notes)
    remarks.warn(*of_forecast.warnings)
    warn_of_replaced_records(series, series.zone or zone, needed_from, remarks)
    record = recorded(series.kind, series.zone or zone)
    if known := [
        year for year in record.values if year in years and path.status_in(year) in ("forecast", "outlook")
    ]:
        remarks.note(
            Text(
                "the file ends before {}, so that is forecast although rumodel has recorded figures for it",
                "файл кончается раньше, поэтому за {} взят прогноз, хотя в rumodel есть фактические данные",
            ).format(year_ranges(known))
        )
    first = min(forecast.years)
    return with_early_years(path, record, needed_from, years, (first, forecast.years[first].value), remarks)


def default_path(
    kind: Kind, zone: int, method: str, years: range, needed_from: int, remarks: Remarks
) -> MarketPath:
    record, shipped = recorded(kind, zone), fitted(kind, zone)
    _check_reaches_back(record, needed_from)
    forecast = shipped.forecast
    if method in METHODS:
        forecast = recorded_forecast(kind, zone, method, years[-1], remarks)
    last = max(record.values)
    needed = {year: one for year, one in forecast.years.items() if year <= max(years[-1], last)}
    source = record.source + Text(", to {}", ", по {} год").format(last)
    path = _path(forecast.model_copy(update={"years": needed}), source, years, method, shipped.persistence)
    remarks.note(NOT_GIVEN.format(path.source))
    return path


def _path(
    forecast: Forecast, source: Text, years: range, method: str | None, persistence: float
) -> MarketPath:
    """Under the outlook a path holds only its known years, and the last of them even if it is before `years`."""
    used = {year: one for year, one in forecast.years.items() if year in years}
    is_projected = any(one.status in ("part", "forecast") for one in used.values())
    onward: dict[str, Any] = {}
    if method == "outlook":
        last = max(year for year, one in forecast.years.items() if one.status != "forecast")
        used = {year: one for year, one in forecast.years.items() if min(years.start, last) <= year <= last}
        onward = {"outlook_from": last + 1, "persistence": persistence}
    if is_projected:
        source += Text("; forecast: {}", "; прогноз: {}").format(
            METHOD_LABELS["outlook" if onward else forecast.method]
        )
    values = {year: one.value for year, one in used.items()}
    status = {year: one.status for year, one in used.items()}
    return MarketPath(
        values=values, status=status, source=source, forecast=forecast if is_projected else None, **onward
    )


def _check_reaches_back(record: MarketPath, year: int) -> None:
    if year < min(record.values):
        raise InputError(
            Text(
                "the model needs values from {}, but the recorded figures start in {}: give the earlier years",
                "модели нужны значения с {} года, а фактические данные начинаются с {}: задайте ранние годы",
            ).format(year, min(record.values))
        )


def with_early_years(
    path: MarketPath,
    record: MarketPath,
    needed_from: int,
    years: range,
    first: tuple[int, float],
    remarks: Remarks,
) -> MarketPath:
    """Recorded figures, and a straight line over any years between their end and the user's `first` year and value."""
    if not (lacking := range(needed_from, min(first[0], years.stop))):
        return path
    _check_reaches_back(record, lacking.start)
    file_start = first[0]
    known = {year: value for year, value in record.values.items() if year < file_start} | dict([first])
    values = np.interp(lacking, list(known), list(known.values())).tolist()
    if filled := [year for year in lacking if year in known]:
        remarks.note(
            Text(
                "it starts in {}; recorded figures are used for {} ({})",
                "ряд начинается с {} года; за {} взяты фактические данные ({})",
            ).format(file_start, year_ranges(filled), record.source)
        )
    if bridged := [year for year in lacking if year not in known]:
        remarks.warn(
            Text(
                "neither your figures nor the recorded ones cover {}: filled by interpolation",
                "ни в ваших, ни в фактических данных нет значений за {}: заполнено интерполяцией",
            ).format(year_ranges(bridged))
        )
    status = {year: "recorded" if year in known else "forecast" for year in lacking}
    early = dict(zip(lacking, values, strict=True))
    return path.model_copy(update={"values": early | path.values, "status": status | path.status})
