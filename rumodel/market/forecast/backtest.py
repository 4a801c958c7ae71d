"""Rolling-origin backtest: what each method would have forecast at past year ends, against what came."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from rumodel.core.arrays import Floats
from rumodel.market.forecast.extension import extend
from rumodel.market.forecast.methods import FEWEST_POINTS, METHODS
from rumodel.market.forecast.result import BACKTEST_YEARS, CONFIDENCE
from rumodel.market.series.kinds import Kind
from rumodel.market.series.periods import Months

_MOST_ORIGINS = 10
_FEWEST_MONTHS = 24


def origins_in(window: Months) -> list[int]:
    """The latest year ends with enough data before them, and a whole year recorded after."""
    years, months = window.by_year()
    whole = {year for year, row in zip(years, months, strict=True) if np.isfinite(row).all()}
    fewest = max(_FEWEST_MONTHS, max(FEWEST_POINTS.values()) * window.step)
    known = np.cumsum(np.isfinite(months).sum(axis=1))
    usable = [year for year, count in zip(years, known, strict=True) if count >= fewest and year + 1 in whole]
    return usable[-_MOST_ORIGINS:]


def backtest(kind: Kind, window: Months, origins: Sequence[int]) -> dict[str, Floats]:
    """Each method's errors in yearly figures, by origin and years ahead. No method sees a month after its origin."""
    years, months = window.by_year()
    actual = dict(zip(years, kind.to_years(months), strict=True))
    errors = {method: np.empty((len(origins), BACKTEST_YEARS)) for method in METHODS if origins}
    for row, origin in enumerate(origins):
        past = window.between(window.start, 12 * (origin + 1))
        for method, found in errors.items():
            ahead = extend(kind, past, method, 12 * (origin + 1 + BACKTEST_YEARS)).months.values
            forecast = kind.to_years(ahead[-12 * BACKTEST_YEARS :].reshape(-1, 12))
            found[row] = [value - actual.get(year, np.nan) for year, value in enumerate(forecast, origin + 1)]
    return errors


def least_reach(errors: Floats, years_ahead: int) -> float:
    """Half the width that a method's past errors call for. Beyond them it grows like a random walk."""
    tested = np.isfinite(errors).sum(axis=0)
    spreads = np.sqrt(np.nansum(errors**2, axis=0) / np.maximum(tested, 1))[tested > 0]
    growth = math.sqrt(max(1, years_ahead / len(spreads)))
    # Errors from neighbouring origins share their surprises, so about half of them count.
    return float(
        stdtrit(max(2, len(errors) / 2), (1 + CONFIDENCE) / 2) * spreads[:years_ahead].max() * growth
    )
