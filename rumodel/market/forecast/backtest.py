"""Rolling-origin backtest: what each method would have forecast at past year ends, against what came."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from rumodel.market.forecast.extension import extend
from rumodel.market.forecast.methods import FEWEST_POINTS, METHODS
from rumodel.market.forecast.result import BACKTEST_YEARS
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


def backtest(kind: Kind, window: Months, origins: Iterable[int]) -> dict[str, float]:
    """Each method's mean absolute error in yearly figures. No method sees a month after its origin."""
    years, months = window.by_year()
    actual = dict(zip(years, kind.to_years(months), strict=True))
    errors: dict[str, list[float]] = {method: [] for method in METHODS}
    for origin in origins:
        past = window.between(window.start, 12 * (origin + 1))
        for method, found in errors.items():
            ahead = extend(kind, past, method, 12 * (origin + 1 + BACKTEST_YEARS)).months.values
            forecast = kind.to_years(ahead[-12 * BACKTEST_YEARS :].reshape(-1, 12))
            found += [
                abs(value - actual.get(year, np.nan)) for year, value in enumerate(forecast, origin + 1)
            ]
    return {method: float(np.nanmean(found)) for method, found in errors.items() if found}
