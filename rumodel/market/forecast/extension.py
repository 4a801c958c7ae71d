"""One method applied to one window of months, with the seasons taken out and put back, and the years that result."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc, stdtrit
from statsmodels.regression.linear_model import OLS

from rumodel.core.arrays import Floats, Integers
from rumodel.market.forecast.methods import METHODS, Fit
from rumodel.market.forecast.result import CONFIDENCE, Status, Year
from rumodel.market.series.kinds import Kind
from rumodel.market.series.periods import Months, without_gaps


@dataclass(frozen=True)
class Extension:
    months: Months  # those that follow the window
    fit: Fit  # a value a period, in Table 7's units
    pattern: Floats


def extend(kind: Kind, window: Months, method: str, end: int) -> Extension:
    """The forecast from the end of the window up to the month `end`."""
    pattern = seasonal_pattern(window)
    if method == "flat" and not pattern.any():
        pattern = last_year_pattern(window)
    adjusted = window.values - in_months(pattern, window.start, window.end)
    horizon = max(1, -(-(end - window.end) // window.step))
    fit = METHODS[method](kind.to_line(adjusted[:: window.step]), window.step, horizon)
    ahead = np.repeat(kind.from_line(fit.mean), window.step)
    ahead += in_months(pattern, window.end, window.end + len(ahead))
    return Extension(Months(window.end, ahead, window.step), fit, pattern)


def extend_back(kind: Kind, window: Months, method: str, count: int) -> Floats:
    """The `count` months before the window, by the same method with time reversed."""
    reverse = replace(window, start=-window.end, values=window.values[::-1])
    return extend(kind, reverse, method, reverse.end + count).months.values[:count][::-1]


_SIGNIFICANCE = 0.01


def seasonal_pattern(window: Months) -> Floats:
    """What each calendar month adds, summing to zero. All zeros unless two years of data clearly show it."""
    values, a_year = window.values[:: window.step], 12 // window.step
    known = np.flatnonzero(np.isfinite(values))
    seasons = (window.start // window.step + known) % a_year
    if a_year == 1 or len(known) < 2 * a_year or len(set(seasons)) < a_year:
        return np.zeros(12)
    line = OLS(values[known], np.column_stack([np.ones(len(known)), known])).fit()
    both = OLS(values[known], np.column_stack([np.eye(a_year)[seasons], known])).fit()
    explained = (line.ssr - both.ssr) / (a_year - 1)
    if (
        explained < 1e-18
        or fdtrc(a_year - 1, both.df_resid, explained / max(both.scale, 1e-30)) > _SIGNIFICANCE
    ):
        return np.zeros(12)
    pattern: Floats = np.repeat(both.params[:a_year] - both.params[:a_year].mean(), window.step)
    return pattern


def last_year_pattern(window: Months) -> Floats:
    """With one to two years of data, the last twelve months are the only evidence of the seasons."""
    last = window.values[-12:]
    if not 12 <= len(window.values) < 24 or np.isnan(last).any():
        return np.zeros(12)
    pattern: Floats = np.roll(last - last.mean(), window.end % 12)
    return pattern


def in_months(pattern: Floats, start: int, end: int) -> Floats:
    return pattern[np.arange(start, end) % 12]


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
    kind: Kind, value: float, after: Extension, months: Integers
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
