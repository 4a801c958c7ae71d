"""The stretch of a series to which a forecast is fitted."""

from __future__ import annotations

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.forecast.plausibility import EXTREME_RATE
from rumodel.market.series.kinds import PRICE, Kind
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import Months, span_name
from rumodel.market.series.remarks import Remarks

_CALM_YEARS = 5  # a crisis is left out only if this many years follow it


def fitting_window(kind: Kind, months: Months, options: ForecastOptions, remarks: Remarks) -> Months:
    start = _month(options.fit_from, 1) if options.fit_from else months.start
    end = _month(options.fit_to, 12) + 1 if options.fit_to else months.end
    window = months.between(start, end)
    if not len(window.values):  # less than one period: part of a year, given year on year
        window = Months(months.start, months.values).between(start, end)
    if not len(window.values):
        raise InputError(
            Text(
                "nothing is recorded from {} to {}: the data cover {}. Check --fit-from and --fit-to",
                "нет данных с {} по {}: ряд охватывает {}. Проверьте --fit-from и --fit-to",
            ).format(options.fit_from or "…", options.fit_to or "…", span_name(months.start, months.end))
        )
    return window if options.fit_from or kind is PRICE else _after_crisis(kind, window, remarks)


def _month(period: str, in_a_bare_year: int) -> int:
    year, _, month = period.partition("-")
    return 12 * int(year) + int(month or in_a_bare_year) - 1


def _after_crisis(kind: Kind, window: Months, remarks: Remarks) -> Months:
    """The rates of the 1990s would swamp any fit."""
    years, months = window.by_year()
    extreme = np.flatnonzero(kind.to_years(months) > EXTREME_RATE)
    if not len(extreme) or extreme[-1] + _CALM_YEARS >= len(years):
        return window
    last = years[extreme[-1]]
    remarks.note(
        Text(
            "the fit starts after {}, the last year above {:.0%}; --fit-from changes that",
            "модель оценена после {} года, последнего выше {:.0%}; начало задаётся через --fit-from",
        ).format(last, EXTREME_RATE)
    )
    return window.between(12 * (last + 1), window.end)
