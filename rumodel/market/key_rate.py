"""The Bank of Russia's key rate, over which loans float. It has no forecast of its own: it follows the base rate."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.forecast.result import Status
from rumodel.market.observed import remark_on_reading, source_of, with_early_years
from rumodel.market.past_years import unconfirmed_years, warn_of_replaced_records
from rumodel.market.paths import MarketPath, recorded
from rumodel.market.series.kinds import KEY_RATE
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import month_name, without_gaps
from rumodel.market.series.remarks import Remarks
from rumodel.market.typed import table_path

if TYPE_CHECKING:  # the readers load only when a file is read
    from rumodel.market.series.reader import Series


def typed_key_rate(given: float | dict[int, float], years: range, remarks: Remarks) -> MarketPath:
    """The last rate carries on."""
    if not isinstance(given, dict):
        return table_path(given, years, years.start)
    first = min(given)
    return _with_recorded_years(table_path(given, years, first), (first, given[first]), years, remarks)


def refuse_forecast_options(options: ForecastOptions) -> None:
    for name in ForecastOptions.model_fields:
        if getattr(options, name):
            raise InputError(
                Text(
                    "{} does not apply to the key rate: after its file it follows the base rate",
                    "{} не относится к ключевой ставке: после конца файла она следует за доходностью ДГО",
                ).format(name)
            )


def key_rate_from_file(series: Series, years: range, remarks: Remarks) -> MarketPath:
    """Each year's mean of monthly means. A rate holds until it is changed, so the nearest one completes a year."""
    months = series.months
    source = source_of(series) + Text("; then it follows the base rate", "; далее следует за доходностью ДГО")
    remark_on_reading(series, source, remarks)
    warn_of_replaced_records(series, 1, years.start, remarks)
    if gaps := months.gaps():
        remarks.warn(
            Text(
                "nothing is given for {}: filled by interpolation",
                "нет значений за {}: заполнено интерполяцией",
            ).format(", ".join(gaps[:6]))
        )
    own_years, rows = months.by_year()
    means = without_gaps(rows.ravel()).reshape(-1, 12).mean(axis=1).round(12).tolist()
    values = dict(zip(own_years, means, strict=True))
    status: dict[int, Status] = {}
    unconfirmed = unconfirmed_years(series, values, 1)
    for year, row in zip(own_years, rows, strict=True):
        is_given = year in unconfirmed or (series.given_from is not None and year >= series.given_from // 12)
        status[year] = "given" if is_given else "recorded" if np.isfinite(row).all() else "part"
    completed = Text(
        "{} is a part year: the rate of {} holds for the rest of it",
        "{} год неполный: для остальных месяцев взята ставка за {}",
    )
    if months.start % 12:
        first = months.start // 12
        if first in recorded(KEY_RATE, 1).values and len(values) > 1:
            del values[first], status[first]  # the recorded mean of the whole year is better
        else:
            remarks.note(completed.format(first, month_name(months.start)))
    if months.end % 12:
        remarks.note(completed.format(months.end // 12, month_name(months.end - 1)))
    path = MarketPath(values=values, status=status, source=source, outlook_from=own_years.stop)
    return _with_recorded_years(path, min(values.items()), years, remarks)


def _with_recorded_years(
    path: MarketPath, first: tuple[int, float], years: range, remarks: Remarks
) -> MarketPath:
    """Years before the recorded ones stay blank, and so take the base rate."""
    record = recorded(KEY_RATE, 1)
    return with_early_years(path, record, max(years.start, min(record.values)), years, first, remarks)
