"""The seasonal pattern, taken out before fitting and put back afterwards, so that it cannot tilt a year."""

from __future__ import annotations

import numpy as np
from scipy.special import fdtrc
from statsmodels.regression.linear_model import OLS

from rumodel.market.series.kinds import Floats
from rumodel.market.series.periods import Months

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
