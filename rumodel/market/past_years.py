"""Years that are over, in a table of forecasts. An old forecast of them is not a record of what happened."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rumodel.core.language import Text, join
from rumodel.market.forecast.result import Forecast
from rumodel.market.recorded import recorded_values
from rumodel.market.series.kinds import BASE_RATE, PRICE
from rumodel.market.series.remarks import Remarks

if TYPE_CHECKING:  # the readers load only when a file is read
    from rumodel.market.series.reader import Series

_MOST_NAMED = 5


def unconfirmed_years(series: Series, values: dict[int, float], zone: int) -> set[int]:
    """Of the past years in `values`, those that neither the file calls actual nor the recorded figures bear out."""
    if not series.is_forecast:
        return set()
    record = recorded_values(series.kind, zone)
    rounding = 0.005 if series.kind is PRICE else 0.00055
    agreeing = {
        year for year in values.keys() & record.keys() if abs(values[year] - record[year]) <= rounding
    }
    return values.keys() - agreeing - series.actual_years


def with_past_years_marked(forecast: Forecast, series: Series, zone: int) -> Forecast:
    """The unconfirmed years are the user's own figures, and have the status "given"."""
    past = {year: one.value for year, one in forecast.years.items() if one.status == "recorded"}
    marked = {
        year: forecast.years[year].model_copy(update={"status": "given"})
        for year in unconfirmed_years(series, past, zone)
    }
    return forecast.model_copy(update={"years": forecast.years | marked})


def warn_of_replaced_records(series: Series, zone: int, from_year: int, remarks: Remarks) -> None:
    if not series.is_forecast:
        return
    kind, record = series.kind, recorded_values(series.kind, zone)
    years, months = series.months.by_year()
    differences = []
    for year, value in zip(years, kind.to_years(months).tolist(), strict=True):
        if year < from_year or year not in record:
            continue
        # The recorded price and yield are only one of several measures of each, so they get more room.
        tolerance = 0.05 * record[year] if kind is PRICE else 0.01 if kind is BASE_RATE else 0.0025
        if abs(value - record[year]) > tolerance:
            shown = Text("{:.2f}", "{:.2f}") if kind is PRICE else Text("{:.1%}", "{:.1%}")
            differences.append(
                Text("{} for {}, where {} is recorded", "{} за {} год при фактических {}").format(
                    shown.format(value), year, shown.format(record[year])
                )
            )
    if differences:
        named = join("; ", [*differences[:_MOST_NAMED], *["…"] * (len(differences) > _MOST_NAMED)])
        remarks.warn(
            Text(
                "the file gives {}. Its figures are used. If the forecast is out of date, delete these years from it",
                "в файле указано {}. Взяты значения из файла. Если прогноз устарел, удалите из него эти годы",
            ).format(named)
        )
