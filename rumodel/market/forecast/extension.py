"""One method applied to one window of months."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rumodel.market.forecast.methods import METHODS, Fit
from rumodel.market.forecast.season import in_months, last_year_pattern, seasonal_pattern
from rumodel.market.series.kinds import Floats, Kind
from rumodel.market.series.periods import Months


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
