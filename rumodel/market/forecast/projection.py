"""A series carried to a given year: choose the window and the method, forecast, and say what to distrust."""

from __future__ import annotations

from typing import Literal

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.forecast.backtest import backtest, origins_in
from rumodel.market.forecast.extension import extend, extend_back, whole_years
from rumodel.market.forecast.methods import FEWEST_POINTS, trend
from rumodel.market.forecast.plausibility import EXTREME_RATE, implausible
from rumodel.market.forecast.result import Forecast, Line
from rumodel.market.series.kinds import PRICE, Kind
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import Months, month_name, span_name
from rumodel.market.series.remarks import Remarks

_AMPLE_YEARS = 5
_TIE_DIGITS = 10


def project(kind: Kind, months: Months, options: ForecastOptions, until: int, remarks: Remarks) -> Forecast:
    """Yearly figures from the first recorded year to `until`, or to the last recorded year if later."""
    window = fitting_window(kind, months, options, remarks)
    line, origins = _line(kind, window), origins_in(window)
    errors = backtest(kind, window, origins)
    method, chosen = _method(options.forecast, errors, line.observations)
    last_year = max(until, (months.end - 1) // 12)
    after = extend(kind, window, method, 12 * (last_year + 1))
    before = np.zeros(0)
    if months.start % 12:
        opening = window if window.start == months.start else months.between(months.start, months.start + 12)
        before = extend_back(kind, opening, method if opening is window else "flat", months.start % 12)
    forecast = Forecast(
        kind=kind.name,
        method=method,
        chosen=chosen,
        parameters=after.fit.parameters,
        seasonal=bool(after.pattern.any()),
        fit=line,
        errors=errors,
        origins=origins,
        years=whole_years(kind, months, before, after, last_year),
    )
    _remark_on_parts(months, remarks)
    if 12 * (until + 1) > months.end:
        _remark_on_future(kind, forecast, months, window, remarks)
    return forecast


def _line(kind: Kind, window: Months) -> Line:
    values = kind.to_line(window.values[:: window.step])
    count = int(np.isfinite(values).sum())
    found = trend(values, window.step, 0).parameters if count > 1 else {}
    return Line(
        alpha=found.get("alpha"),
        beta=found.get("beta"),
        r_squared=found.get("r_squared"),
        start=month_name(window.start),
        end=month_name(window.end - 1),
        observations=count,
    )


def _method(
    asked: str, errors: dict[str, float], points: int
) -> tuple[str, Literal["backtest", "asked", "fallback"]]:
    if asked != "auto" and points >= FEWEST_POINTS[asked]:
        return asked, "asked"
    if asked == "auto" and errors:
        return min(errors, key=lambda method: round(errors[method], _TIE_DIGITS)), "backtest"
    return "flat", "fallback"


def _remark_on_parts(months: Months, remarks: Remarks) -> None:
    if gaps := months.gaps():
        remarks.warn(
            Text(
                "nothing is recorded for {}: filled by interpolation",
                "нет данных за {}: заполнено интерполяцией",
            ).format(", ".join(gaps[:6]) + ", …" * (len(gaps) > 6))
        )
    estimated = Text(
        "{} is a part year: {} is estimated by the forecast", "{} год неполный: {} оценено по прогнозу"
    )
    if months.start % 12:
        year = months.start // 12
        remarks.note(estimated.format(year, span_name(12 * year, months.start)))
    if months.end % 12:
        year = months.end // 12
        remarks.note(estimated.format(year, span_name(months.end, 12 * year + 12)))


def _remark_on_future(
    kind: Kind, forecast: Forecast, months: Months, window: Months, remarks: Remarks
) -> None:
    span = span_name(window.start, window.end, window.step)
    if forecast.chosen == "fallback":
        remarks.warn(
            Text(
                "too little data ({}) to fit and test a forecast, so it is flat: the last level carries on",
                "слишком мало данных ({}) для оценки и проверки прогноза, поэтому продлён последний уровень (flat)",
            ).format(span)
        )
    elif forecast.fit.observations * window.step < 12 * _AMPLE_YEARS:
        remarks.warn(
            Text(
                "the forecast rests on too little data: under {} years ({})",
                "прогноз опирается на слишком короткий ряд: менее {} лет ({})",
            ).format(_AMPLE_YEARS, span)
        )
    future = {year: one.value for year, one in forecast.years.items() if 12 * year >= months.end}
    remarks.warn(*implausible(kind, future))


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
