"""The Bank of Russia's key rate, over which loans float. It has no forecast of its own: it follows the base rate."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.market.forecast.result import Status
from rumodel.market.manual import table_path
from rumodel.market.observed import remark_on_reading, source_of, with_early_years
from rumodel.market.past_years import unconfirmed_years, warn_of_replaced_records, with_recorded_past
from rumodel.market.paths import MarketPath, recorded
from rumodel.market.series.kinds import KEY_RATE
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import month_name, without_gaps
from rumodel.market.series.remarks import Remarks, interpolated

if TYPE_CHECKING:  # the readers load only when a file is read
    from rumodel.market.series.result import MarketSeries


_THEN = Text("; then it follows the base rate", "; далее следует за доходностью ДГО")


def typed_key_rate(table: dict[int, float], years: range, remarks: Remarks, *, holds: bool) -> MarketPath:
    first, last = min(table), max(table)
    source = Text("Project file: by year to {}", "Файл проекта: по годам до {}").format(last) + _THEN
    path = MarketPath(
        values=table, status=dict.fromkeys(table, "given"), source=source, outlook_from=last + 1
    )
    if holds:
        path = table_path(table, years, first)
    return _with_recorded_years(path, (first, table[first]), years, remarks)


def refuse_forecast_options(options: ForecastOptions) -> None:
    finding = Text(
        "the key rate has no forecast of its own: after its file it follows the base rate",
        "у ключевой ставки нет своего прогноза: после конца файла она следует за доходностью ДГО",
    )
    for name in ForecastOptions.model_fields:
        if getattr(options, name):
            raise InputError(Message("no_effect", finding, Text("Remove {}", "Уберите {}"), [Option(name)]))


def key_rate_from_file(
    series: MarketSeries, years: range, remarks: Remarks, *, past_stands: bool
) -> MarketPath:
    """Each year's mean of monthly means. A rate holds until it is changed, so the nearest one completes a year."""
    months = series.months
    source = source_of(series) + _THEN
    remark_on_reading(series, remarks)
    if gaps := months.gaps():
        remarks.warn(interpolated(gaps))
    own_years, rows = months.by_year()
    means = without_gaps(rows.ravel()).reshape(-1, 12).mean(axis=1).round(12).tolist()
    values = dict(zip(own_years, means, strict=True))
    status: dict[int, Status] = {}
    unconfirmed = unconfirmed_years(series, values, 1)
    for year, row in zip(own_years, rows, strict=True):
        is_given = year in unconfirmed or (series.given_from is not None and year >= series.given_from // 12)
        is_whole = np.isfinite(row).all() and year not in {month // 12 for month in series.part_months}
        status[year] = "given" if is_given else "recorded" if is_whole else "part"
    completed = Text(
        "{} is a part year: the rate of {} holds for the rest of it",
        "{} год неполный: для остальных месяцев взята ставка за {}",
    )
    if months.start % 12:
        first = months.start // 12
        if first in recorded(KEY_RATE, 1).values and len(values) > 1:
            del values[first], status[first]  # the recorded mean of the whole year is better
        else:
            remarks.note(Message("part_year", completed.format(first, month_name(months.start))))
    path = MarketPath(values=values, status=status, source=source, outlook_from=own_years.stop)
    if past_stands:
        path = with_recorded_past(path, KEY_RATE, years, remarks)
    else:
        warn_of_replaced_records(series, 1, years.start, remarks)
    if months.end % 12 and path.status[own_years[-1]] != "recorded":
        remarks.note(Message("part_year", completed.format(own_years[-1], month_name(months.end - 1))))
    return _with_recorded_years(path, min(values.items()), years, remarks)


def _with_recorded_years(
    path: MarketPath, first: tuple[int, float], years: range, remarks: Remarks
) -> MarketPath:
    """Years before the recorded ones stay blank, and so take the base rate."""
    record = recorded(KEY_RATE, 1)
    return with_early_years(path, record, max(years.start, min(record.values)), years, first, remarks)
