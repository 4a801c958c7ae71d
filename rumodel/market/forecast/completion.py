"""Whole years from recorded and forecast months, each with its status and prediction interval."""

from __future__ import annotations

import numpy as np
from scipy.special import stdtrit

from rumodel.market.forecast.extension import Extension
from rumodel.market.forecast.methods import without_gaps
from rumodel.market.forecast.result import CONFIDENCE, Status, Year
from rumodel.market.forecast.season import in_months
from rumodel.market.series.kinds import Floats, Kind
from rumodel.market.series.periods import Months

_DIGITS = 12  # so that a yearly figure, spread over months and put together again, is the one typed


def whole_years(
    kind: Kind, recorded: Months, before: Floats, after: Extension, until: int
) -> dict[int, Year]:
    """`before` completes the first year. Recorded months stay as they are, even after the fitting window."""
    season = in_months(after.pattern, recorded.start, recorded.end)
    inside = without_gaps(recorded.values - season) + season
    future = after.months.values[recorded.end - after.months.start :]
    first_year = recorded.start // 12
    months = np.concatenate([before, inside, future])[: 12 * (until + 1 - first_year)].reshape(-1, 12)
    known = np.isfinite(recorded.by_year()[1]).sum(axis=1)
    years = {}
    for offset, value in enumerate(kind.to_years(months)):
        year, count = first_year + offset, known[offset] if offset < len(known) else 0
        status: Status = "recorded" if count == 12 else "part" if count else "forecast"
        low, high = _interval(kind, value, after, np.arange(max(12 * year, recorded.end), 12 * year + 12))
        years[year] = Year(value=round(value, _DIGITS), status=status, low=low, high=high)
    return years


def _interval(
    kind: Kind, value: float, after: Extension, months: np.typing.NDArray[np.int64]
) -> tuple[float | None, float | None]:
    """From the covariance of the year's forecast months, since their errors do not cancel out."""
    if after.fit.covariance is None or not len(months):
        return None, None
    periods = (months - after.months.start) // after.months.step
    deviation = np.sqrt(max(0, after.fit.covariance[np.ix_(periods, periods)].sum())) / kind.line_scale
    reach = stdtrit(after.fit.freedom, (1 + CONFIDENCE) / 2) * deviation
    if kind.compounds:
        low, high = (1 + value) * np.exp(np.array([-1, 1]) * min(reach, 50)) - 1
    else:
        low, high = max(value - reach / 12, min(value, 0)), value + reach / 12  # not below zero
    return round(float(low), _DIGITS), round(float(high), _DIGITS)
