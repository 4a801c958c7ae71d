"""Years that are over, in a user's file. An old forecast of them is not a record of what happened."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rumodel.core.language import Text, join, year_ranges
from rumodel.core.messages import Message, Option
from rumodel.market.forecast.result import Forecast
from rumodel.market.paths import MarketPath, recorded
from rumodel.market.recorded import recorded_series
from rumodel.market.series.kinds import BASE_RATE, PRICE, Kind
from rumodel.market.series.remarks import Remarks

if TYPE_CHECKING:  # the readers load only when a file is read
    from rumodel.market.series.result import MarketSeries

_MOST_NAMED = 5
_ROUNDING = 0.00055  # of a rate that is published to a tenth of a point


def unconfirmed_years(series: MarketSeries, values: dict[int, float], zone: int) -> set[int]:
    """Of the past years in `values`, those that neither the file calls actual nor the recorded figures bear out."""
    if not series.is_forecast:
        return set()
    record = recorded_series(series.kind, zone).final
    rounding = 0.005 if series.kind is PRICE else _ROUNDING
    agreeing = {
        year for year in values.keys() & record.keys() if abs(values[year] - record[year]) <= rounding
    }
    return values.keys() - agreeing - series.actual_years


def with_past_years_marked(forecast: Forecast, series: MarketSeries, zone: int) -> Forecast:
    """The unconfirmed years are the user's own figures, and have the status "given". One that ends early is a part."""
    past = {year: one.value for year, one in forecast.years.items() if one.status == "recorded"}
    marked = {
        year: forecast.years[year].model_copy(update={"status": "given"})
        for year in unconfirmed_years(series, past, zone)
    }
    for year in past.keys() & {month // 12 for month in series.part_months}:
        marked[year] = forecast.years[year].model_copy(update={"status": "part"})
    return forecast.model_copy(update={"years": forecast.years | marked})


def warn_of_replaced_records(series: MarketSeries, zone: int, from_year: int, remarks: Remarks) -> None:
    if not series.is_forecast:
        return
    kind, record = series.kind, recorded_series(series.kind, zone).final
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
        finding = Text(
            "the file gives {}. Its figures are used", "в файле указано {}. Взяты значения из файла"
        ).format(named)
        remedy = Text(
            "If the forecast is out of date, delete these years from it",
            "Если прогноз устарел, удалите из него эти годы",
        )
        remarks.warn(Message("recorded_years_replaced", finding, remedy))


def with_recorded_past(path: MarketPath, kind: Kind, years: range, remarks: Remarks) -> MarketPath:
    """An official figure replaces a file's. A stand-in or a provisional one only fills a year that it lacks."""
    record, series = recorded(kind, 1), recorded_series(kind)
    taken = {
        year: value
        for year, value in record.values.items()
        if year >= min(path.values)
        and (
            (year in series.final and year >= series.official_from)
            or path.status_in(year) in ("forecast", "outlook")
        )
    }
    replaced = [
        year
        for year in taken
        if year in years and abs(path.values.get(year, taken[year]) - taken[year]) > _ROUNDING
    ]
    if replaced:
        finding = Text(
            "the recorded figures stand for {}, in place of the file's",
            "за {} взяты фактические данные вместо значений из файла",
        ).format(year_ranges(replaced))
        remedy = Text("To keep the file's, give {}", "Чтобы оставить значения из файла, задайте {}")
        remarks.note(Message("recorded_past", finding, remedy, [Option("past", "own", "market", flag="")]))
    if not taken:
        return path
    return path.model_copy(
        update={
            "values": dict(sorted((path.values | taken).items())),
            "status": path.status | {year: record.status[year] for year in taken},
            "outlook_from": path.outlook_from and max(path.outlook_from, max(taken) + 1),
            "source": path.source
            + Text("; for {}: {}", "; за {}: {}").format(year_ranges(list(taken)), record.source),
        }
    )
