"""Market inputs that rest on observations: a user's file, or else the recorded figures."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.forecast.result import METHOD_LABELS, Forecast, Status
from rumodel.market.paths import MarketPath, recorded
from rumodel.market.series.kinds import Kind
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import Months
from rumodel.market.series.reader import Series
from rumodel.market.series.remarks import Remarks


def file_path(
    series: Series, options: ForecastOptions, zone: int, years: range, needed_from: int, remarks: Remarks
) -> MarketPath:
    from rumodel.market.forecast.projection import project

    of_forecast = Remarks()
    forecast = project(series.kind, series.months, options, years[-1], of_forecast)
    source = Text("{}, '{}' ({}), {} to {}", "{}, '{}' ({}), с {} по {}").format(
        series.path.name, series.column[:120], series.unit_label, series.first, series.last
    )
    path = _path(forecast, source, years)
    skipped = (Text("skipped, {}", "пропущено, {}").format(one) for one in series.dropped)
    remarks.note(Text("read from {}", "прочитано из {}").format(path.source), *series.notes, *skipped)
    remarks.note(*of_forecast.notes)
    remarks.warn(*series.warnings, *of_forecast.warnings)
    record = recorded(series.kind, series.zone or zone)
    if known := [year for year in record.values if path.status.get(year) == "forecast"]:
        remarks.note(
            Text(
                "the file ends before {}, so that is forecast although rumodel has recorded figures for it",
                "файл кончается раньше, поэтому за {} взят прогноз, хотя в rumodel есть фактические данные",
            ).format(_span(known))
        )
    lacking = range(needed_from, min(min(forecast.years), years.stop))
    if not lacking:
        return path
    values, status = _early_years(record, lacking, forecast, remarks)
    return path.model_copy(update={"values": values | path.values, "status": status | path.status})


def default_path(kind: Kind, zone: int, years: range, needed_from: int, remarks: Remarks) -> MarketPath:
    record = recorded(kind, zone)
    _check_reaches_back(record, needed_from)
    forecast, said = _recorded_forecast(kind, zone, years[-1])
    path = _path(forecast, record.source + Text(", to {}", ", по {} год").format(max(record.values)), years)
    remarks.note(Text("not given, so taken from: {}", "не задано, поэтому взято: {}").format(path.source))
    remarks.warn(*said.warnings)
    return path


@lru_cache(maxsize=256)
def _recorded_forecast(kind: Kind, zone: int, until: int) -> tuple[Forecast, Remarks]:
    from rumodel.market.forecast.projection import project

    record, remarks = recorded(kind, zone).values, Remarks()
    yearly = np.array(list(record.values()))
    monthly = (1 + yearly) ** (1 / 12) - 1 if kind.compounds else yearly
    months = Months(12 * min(record), np.repeat(monthly, 12), step=12)
    return project(kind, months, ForecastOptions(), until, remarks), remarks


def _path(forecast: Forecast, source: Text, years: range) -> MarketPath:
    used = {year: one for year, one in forecast.years.items() if year in years}
    projected = any(one.status != "recorded" for one in used.values())
    if projected:
        source += Text("; forecast: {}", "; прогноз: {}").format(METHOD_LABELS[forecast.method])
    return MarketPath(
        values={year: one.value for year, one in used.items()},
        status={year: one.status for year, one in used.items()},
        source=source,
        forecast=forecast if projected else None,
    )


def _check_reaches_back(record: MarketPath, year: int) -> None:
    if year < min(record.values):
        raise InputError(
            Text(
                "the model needs values from {}, but the recorded figures start in {}: give the earlier years",
                "модели нужны значения с {} года, а фактические данные начинаются с {}: задайте ранние годы",
            ).format(year, min(record.values))
        )


def _early_years(
    record: MarketPath, lacking: range, forecast: Forecast, remarks: Remarks
) -> tuple[dict[int, float], dict[int, Status]]:
    """Recorded figures, and a straight line over any years between their end and the file's start."""
    _check_reaches_back(record, lacking.start)
    file_start = min(forecast.years)
    known = {year: value for year, value in record.values.items() if year < file_start}
    known[file_start] = forecast.years[file_start].value
    values = np.interp(lacking, list(known), list(known.values())).tolist()
    if filled := [year for year in lacking if year in known]:
        remarks.note(
            Text(
                "the file starts in {}; recorded figures are used for {} ({})",
                "файл начинается с {} года; за {} взяты фактические данные ({})",
            ).format(file_start, _span(filled), record.source)
        )
    if bridged := [year for year in lacking if year not in known]:
        remarks.warn(
            Text(
                "neither the file nor the recorded figures cover {}: filled by interpolation",
                "ни в файле, ни в фактических данных нет значений за {}: заполнено интерполяцией",
            ).format(_span(bridged))
        )
    return dict(zip(lacking, values, strict=True)), {
        year: "recorded" if year in known else "forecast" for year in lacking
    }


def _span(years: list[int]) -> str:
    return f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])
