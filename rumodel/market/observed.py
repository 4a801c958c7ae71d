"""Market inputs that rest on observations: a user's file, or else the recorded figures."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text, year_ranges
from rumodel.core.messages import Message
from rumodel.market.forecast.result import METHOD_LABELS, Forecast, Year, implausible
from rumodel.market.past_years import warn_of_replaced_records, with_past_years_marked, with_recorded_past
from rumodel.market.paths import MarketPath, not_given, recorded
from rumodel.market.recorded import recorded_ar1
from rumodel.market.series.kinds import Kind
from rumodel.market.series.options import METHODS, ForecastOptions
from rumodel.market.series.periods import Months, without_gaps
from rumodel.market.series.remarks import Remarks, interpolated

if TYPE_CHECKING:  # the readers load only when a file is read
    from rumodel.market.series.result import MarketSeries

_LAST_YEAR = 2125  # past the end of any project


def forecast_of(
    series: MarketSeries, options: ForecastOptions, zone: int, until: int, remarks: Remarks
) -> Forecast:
    return with_past_years_marked(_carried_on(series, options, until, remarks), series, series.zone or zone)


def _carried_on(series: MarketSeries, options: ForecastOptions, until: int, remarks: Remarks) -> Forecast:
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
    finding = Text(
        "estimates and forecasts are taken as given, and are not fitted: {}",
        "оценки и прогнозы приняты как заданные и не используются при подборе параметров прогноза: {}",
    )
    remarks.note(Message("forecasts_given", finding.format(year_ranges(list(given))), severity="reading"))
    if gaps := months.between(series.given_from - months.step, months.end).gaps():
        remarks.warn(interpolated(gaps))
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
    flat = {"method": "flat", "chosen": "given", "parameters": {}, "years": found.years | given | carried}
    unfitted = {} if len(history.values) else {"errors": {}, "origins": [], "seasonal": False}
    return found.model_copy(update=flat | unfitted)


def source_of(series: MarketSeries) -> Text:
    return Text("{}, '{}' ({}), {} to {}", "{}, '{}' ({}), с {} по {}").format(
        series.file_names, series.column[:120], series.unit, series.first, series.last
    )


def remark_on_reading(series: MarketSeries, remarks: Remarks) -> None:
    skipped = Text("skipped, {}", "пропущено, {}")
    remarks.note(*series.notes)
    remarks.note(
        *(
            Message("skipped_rows", skipped.format(one.describe()), severity="reading")
            for one in series.skipped
        )
    )
    remarks.warn(*series.warnings)


def forecast_path(
    series: MarketSeries, forecast: Forecast, options: ForecastOptions, zone: int, years: range
) -> MarketPath:
    from rumodel.market.forecast.projection import persistence_of

    history = series.months.between(series.months.start, series.given_from or series.months.end)
    has_own = options.forecast == "outlook" and len(history.values)
    own = persistence_of(series.kind, history, options) if has_own else None
    persistence = (own or recorded_ar1(series.kind, zone)).persistence
    return _path(forecast, source_of(series), years, options.forecast, persistence)


def file_path(
    series: MarketSeries,
    options: ForecastOptions,
    zone: int,
    years: range,
    needed_from: int,
    remarks: Remarks,
    *,
    past_stands: bool,
) -> MarketPath:
    of_forecast = Remarks()
    forecast = forecast_of(series, options, zone, years[-1], of_forecast)
    path = forecast_path(series, forecast, options, zone, years)
    remark_on_reading(series, remarks)
    remarks.note(*of_forecast.notes)
    remarks.warn(*of_forecast.warnings)
    record = recorded(series.kind, series.zone or zone)
    if past_stands:
        path = with_recorded_past(path, series.kind, range(needed_from, years.stop), remarks)
    else:
        warn_of_replaced_records(series, series.zone or zone, needed_from, remarks)
    if known := [
        year for year in record.values if year in years and path.status_in(year) in ("forecast", "outlook")
    ]:
        finding = Text(
            "the file ends before {}, so that is forecast although there are recorded figures for it",
            "файл кончается раньше, поэтому за {} взят прогноз, хотя есть фактические данные",
        )
        remarks.note(Message("recorded_years_forecast", finding.format(year_ranges(known))))
    first = min(forecast.years)
    return with_early_years(path, record, needed_from, years, (first, forecast.years[first].value), remarks)


def default_path(
    kind: Kind, zone: int, method: str, years: range, needed_from: int, remarks: Remarks
) -> MarketPath:
    record = recorded(kind, zone)
    _check_reaches_back(record, needed_from)
    known = {year: Year(value=value, status=record.status[year]) for year, value in record.values.items()}
    if method == "outlook":
        nothing_fitted: dict[str, Any] = {"parameters": {}, "fit": None, "errors": {}, "origins": []}
        forecast = Forecast(
            kind=kind.name, method=method, chosen="asked", seasonal=False, years=known, **nothing_fitted
        )
    else:
        forecast = _recorded_forecast(kind, zone, method)
        ahead = {year: one for year, one in forecast.years.items() if year in years}
        forecast = forecast.model_copy(update={"years": dict(sorted((ahead | known).items()))})
        remarks.warn(
            *implausible(kind, {year: one.value for year, one in ahead.items() if year not in known})
        )
    path = _path(forecast, record.source, years, method, recorded_ar1(kind, zone).persistence)
    remarks.note(not_given(path.source))
    return path


@cache
def _recorded_forecast(kind: Kind, zone: int, method: str) -> Forecast:
    from rumodel.market.forecast.projection import project

    months = Months.of_years(kind, recorded(kind, zone).values)
    return project(kind, months, ForecastOptions(forecast=method), _LAST_YEAR, Remarks())


def continued_by_method(
    table: dict[int, float], kind: Kind, method: str, source: Text, years: range, remarks: Remarks
) -> MarketPath:
    from rumodel.market.forecast.projection import project

    found = project(kind, Months.of_years(kind, table), ForecastOptions(forecast=method), years[-1], remarks)
    given = {year: Year(value=value, status="given") for year, value in table.items()}
    return _path(found.model_copy(update={"years": found.years | given}), source, years, method, None)


def _path(
    forecast: Forecast, source: Text, years: range, method: str | None, persistence: float | None
) -> MarketPath:
    """Under the outlook a path holds only its known years, and the last of them even if it is before `years`."""
    used = {year: one for year, one in forecast.years.items() if year in years}
    is_projected = any(one.status in ("part", "forecast") for one in used.values())
    onward: dict[str, Any] = {}
    if method == "outlook":
        last = max(year for year, one in forecast.years.items() if one.status != "forecast")
        used = {year: one for year, one in forecast.years.items() if min(years.start, last) <= year <= last}
        onward = {"outlook_from": last + 1, "persistence": persistence}
        is_projected |= last < years[-1]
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
    file_start = first[0]
    if lacking := range(needed_from, min(file_start, years.stop)):
        _check_reaches_back(record, lacking.start)
    # Years that are not needed are filled too, since a workbook's commissioning can be moved into them.
    early_years = range(max(min(needed_from, years.start), min(record.values)), min(file_start, years.stop))
    known = {year: value for year, value in record.values.items() if year < file_start} | dict([first])
    values = np.interp(early_years, list(known), list(known.values())).tolist()
    if filled := [year for year in lacking if year in known]:
        finding = Text(
            "it starts in {}; recorded figures are used for {} ({})",
            "ряд начинается с {} года; за {} взяты фактические данные ({})",
        ).format(file_start, year_ranges(filled), record.source)
        remarks.note(Message("early_years_recorded", finding))
    if bridged := [year for year in lacking if year not in known]:
        finding = Text(
            "neither your figures nor the recorded ones cover {}: filled by interpolation",
            "ни в ваших, ни в фактических данных нет значений за {}: заполнено интерполяцией",
        )
        remarks.warn(Message("years_bridged", finding.format(year_ranges(bridged))))
    status = {year: record.status.get(year, "forecast") for year in early_years}
    early = dict(zip(early_years, values, strict=True))
    return path.model_copy(update={"values": early | path.values, "status": status | path.status})
