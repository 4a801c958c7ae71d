"""The four forecasting methods. Each takes a value a period, with NaN for gaps and no seasonality."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from statsmodels.regression.linear_model import OLS, yule_walker
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from rumodel.core.arrays import Floats
from rumodel.market.forecast.result import HIGHEST_AUTOCORRELATION
from rumodel.market.series.periods import without_gaps


@dataclass(frozen=True)
class Fit:
    mean: Floats  # for each period ahead
    parameters: dict[str, float]
    covariance: Floats | None = None  # of the forecast's errors
    freedom: float = 0  # degrees of freedom behind that covariance


def trend(values: Floats, step: int, horizon: int) -> Fit:
    """Ordinary least squares on the month counter. A gap keeps its numbers."""
    counter = step * np.arange(len(values) + horizon) + (step + 1) / 2  # at the middle of each period
    design = np.column_stack([np.ones_like(counter), counter])
    known = np.flatnonzero(np.isfinite(values))
    fitted = OLS(values[known], design[known]).fit()
    parameters = {"alpha": float(fitted.params[0]), "beta": float(fitted.params[1])}
    parameters |= _r_squared(values[known], fitted.resid)
    future = design[len(values) :]
    if len(known) < 3:
        return Fit(future @ fitted.params, parameters)
    # Market series stray from a line for years on end. Taking the residuals as independent would give a
    # narrow and false interval, so they are taken as AR(1).
    persistence = _unbiased(max(0, _persistence(fitted.resid)), len(known), fitted_terms=2)
    weights = np.linalg.pinv(design[known])
    of_line = weights @ persistence ** np.abs(np.subtract.outer(known, known)) @ weights.T
    ahead = np.arange(horizon)
    covariance = future @ of_line @ future.T + persistence ** np.abs(np.subtract.outer(ahead, ahead))
    return Fit(
        future @ fitted.params, parameters, fitted.scale * covariance, _freedom(len(known) - 2, persistence)
    )


def damped(values: Floats, step: int, horizon: int) -> Fit:
    """Exponential smoothing with additive errors and a damped additive trend."""
    values = without_gaps(values)
    centre, spread = values.mean(), values.std()
    if _is_constant(values):
        return flat(values, step, horizon)
    # A flat likelihood stops the optimiser early; the backtest judges the fit.
    with warnings.catch_warnings(action="ignore"):
        # Standardised, because the optimiser's tolerances are absolute.
        fitted = ETSModel((values - centre) / spread, trend="add", damped_trend=True).fit(disp=False)
    level, slope = centre + spread * fitted.level[-1], spread * fitted.slope[-1]
    carried = np.cumsum(fitted.damping_trend ** np.arange(1, horizon + 1))
    parameters = {
        "level": level,
        "slope": slope / step,
        "smoothing_level": fitted.smoothing_level,
        "smoothing_trend": fitted.smoothing_trend,
        "damping": fitted.damping_trend,
    } | _r_squared(values, spread * fitted.resid)
    responses = np.concatenate([[1], fitted.smoothing_level + fitted.smoothing_trend * carried])[:horizon]
    freedom = max(1, len(values) - 5)
    variance = spread**2 * fitted.sse / freedom
    return Fit(level + slope * carried, parameters, variance * _accumulated(responses), freedom)


def autoregression(values: Floats, step: int, horizon: int) -> Fit:
    """AR(1) about the mean, by Yule-Walker, whose estimate always reverts."""
    values = without_gaps(values)
    mean, persistence = float(values.mean()), _persistence(values)
    residuals = (values[1:] - mean) - persistence * (values[:-1] - mean)
    powers = persistence ** np.arange(horizon + 1.0)
    # The interval also allows for the error in the mean, to which the forecast tends.
    lasting = _unbiased(persistence, len(values), fitted_terms=1)
    of_mean = min(1 / (len(values) * (1 - lasting) ** 2), 1 / (1 - lasting**2))
    covariance = _accumulated(lasting ** np.arange(horizon, dtype=np.float64)) + of_mean * np.outer(
        1 - powers[1:], 1 - powers[1:]
    )
    return Fit(
        mean + (values[-1] - mean) * powers[1:],
        {"mean": mean, "persistence": persistence} | _r_squared(values[1:], residuals),
        residuals @ residuals / max(1, len(residuals) - 2) * covariance,
        _freedom(len(residuals) - 2, lasting),
    )


def flat(values: Floats, step: int, horizon: int) -> Fit:
    """The last twelve months carry on. Its interval is that of a random walk from year to year."""
    values, a_year = without_gaps(values), 12 // step
    level = float(values[-a_year:].mean())
    changes = np.diff(values[len(values) % a_year :].reshape(-1, a_year).mean(axis=1))
    if len(changes) < 2:
        return Fit(np.full(horizon, level), {"level": level})
    years_ahead = np.arange(horizon) // a_year + 1
    covariance = np.mean(changes**2) * np.minimum.outer(years_ahead, years_ahead)
    return Fit(np.full(horizon, level), {"level": level}, covariance, len(changes))


# The simplest first, so that it wins a tie.
METHODS: dict[str, Callable[[Floats, int, int], Fit]] = {
    "flat": flat,
    "trend": trend,
    "autoregression": autoregression,
    "damped": damped,
}
FEWEST_POINTS = {"flat": 1, "trend": 3, "autoregression": 4, "damped": 5}


def _is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) < 1e-10)


def _persistence(values: Floats) -> float:
    if _is_constant(values):
        return 0.0
    with warnings.catch_warnings(action="ignore", category=FutureWarning):  # about the type of its result
        estimate = yule_walker(values, order=1, method="mle")[0][0]
    return float(np.clip(estimate, -HIGHEST_AUTOCORRELATION, HIGHEST_AUTOCORRELATION))


def _unbiased(persistence: float, count: int, fitted_terms: int) -> float:
    """The estimate without its first-order bias, which is downwards and would narrow an interval."""
    bias = (fitted_terms + (3 + fitted_terms) * persistence) / count
    return float(np.clip(persistence + bias, -HIGHEST_AUTOCORRELATION, max(persistence, 1 - 2 / count)))


def _freedom(independent: int, persistence: float) -> float:
    """Correlated residuals tell less about their variance than as many independent ones."""
    return max(min(independent, 3), 1, independent * (1 - persistence**2) / (1 + persistence**2))


def _r_squared(values: Floats, residuals: Floats) -> dict[str, float]:
    if _is_constant(values):
        return {}
    return {"r_squared": float(1 - residuals @ residuals / (len(values) * values.var()))}


def _accumulated(responses: Floats) -> Floats:
    """The covariance of errors that add up unit shocks, each felt `responses[k]` after k periods."""
    lags = np.subtract.outer(*[np.arange(len(responses))] * 2)
    felt: Floats = np.where(lags >= 0, responses[lags], 0)
    return felt @ felt.T
