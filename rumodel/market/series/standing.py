"""Which figures of a file are someone's forecast, and which it calls actual."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rumodel.market.series.averaging import Observations
from rumodel.market.series.fields import scenario_of
from rumodel.readers import Series
from rumodel.readers.proposal import round_of
from rumodel.readers.words import says

_MOST_LABELLED = 5000  # figures; nobody labels hours as forecasts


class Standing(NamedTuple):
    given_from: int | None  # the first month that is labelled as a forecast, or whose period is not over
    is_forecast: bool  # then its past years may be an old forecast too, unless they are `actual_years`
    actual_years: frozenset[int]


def standing_of(found: Observations, step: int) -> Standing:
    months, today = found.months // step * step, date.today()
    is_expected = months + step > 12 * today.year + today.month - (step == 12)
    is_actual = np.zeros(len(months), dtype=bool)
    for at in range(len(months) if len(months) <= _MOST_LABELLED else 0):
        series = found.reading.taken[found["series"][at]].series
        said = _words_beside(series, found["row"][at], found["column"][at])
        expected, actual = (
            any(says(key, text) for text in said) for key in ("series.expected", "series.actual")
        )
        if last := _last_actual_year(series, found["row"][at]):
            expected, actual = months[at] // 12 > last, months[at] // 12 <= last
        is_expected[at] |= (expected or says("series.scenario", said[0])) and not actual
        is_actual[at] = actual and not expected
    given_from = int(months[is_expected].min()) if is_expected.any() else None
    is_forecast = given_from is not None and step == 12
    for series in (taken.series for taken in found.reading.taken):
        said = [series.name, series.context, Path(series.table.grid.name).stem]
        if says("series.expected", "; ".join(said)) or scenario_of(series) or round_of(series):
            is_forecast |= step > 1 or not says("series.actual", "; ".join(said))
    return Standing(given_from, is_forecast, frozenset(np.unique(months[is_actual] // 12).tolist()))


def _words_beside(series: Series, row: int, column: int) -> list[str]:
    """A figure's heading, its cell, and the cells of its row that are no other figures."""
    table, cells = series.table, series.table.cells[row]
    others = [at for at in range(min(len(cells), 40)) if at not in series.timeline.of_columns]
    return [
        table.header[column] if series.timeline.of_columns else "",
        series.name,
        *cells[[column, *others]],
    ]


def _last_actual_year(series: Series, row: int) -> int | None:
    """The IMF's tables have a column for it."""
    if not says("series.last_actual", series.table.header[-1]):
        return None
    cell = series.table.cells[row, -1]
    return int(cell) if cell.isdecimal() else None
