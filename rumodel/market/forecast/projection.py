"""A series carried to a given year: choose the window and the method, forecast, and say what to distrust."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.market.forecast.backtest import backtest, least_reach, origins_in
from rumodel.market.forecast.extension import extend, extend_back, whole_years
from rumodel.market.forecast.methods import FEWEST_POINTS, METHODS, trend
from rumodel.market.forecast.result import (
    EXTREME_RATE,
    FEWEST_ORIGINS,
    Forecast,
    TrendLine,
    Year,
    implausible,
)
from rumodel.market.recorded import AR1, recorded_series, yearly_ar1
from rumodel.market.series.kinds import PRICE, Kind
from rumodel.market.series.options import ForecastOptions
from rumodel.market.series.periods import Months, month_name, span_name
from rumodel.market.series.remarks import Remarks, interpolated

_AMPLE_YEARS = 5
_TIE_DIGITS = 10


def project(kind: Kind, months: Months, options: ForecastOptions, until: int, remarks: Remarks) -> Forecast:
    """Yearly figures from the first recorded year to `until`, or to the last recorded year if later.

    Under the outlook this is `auto`'s forecast, which only completes a part year and stands beside it.
    """
    window = fitting_window(kind, months, options, remarks)
    line, origins = _line(kind, window), origins_in(window)
    errors = backtest(kind, window, origins)
    mean_errors = {method: float(np.nanmean(np.abs(own))) for method, own in errors.items()}
    last_year = max(until, (months.end - 1) // 12)
    for method, chosen in _methods(options.forecast or "auto", mean_errors, len(origins), line.observations):
        after = extend(kind, window, method, 12 * (last_year + 1))
        years = whole_years(kind, months, _before(kind, months, window, method), after, last_year)
        if chosen == "asked" or not implausible(kind, _future(years, months)):
            break
    else:
        method, years = "recorded_mean", _at_recorded_mean(kind, years, months, remarks)
    forecast = Forecast(
        kind=kind.name,
        method=method,
        chosen=chosen,
        parameters=after.fit.parameters if method in METHODS else {},
        seasonal=bool(after.pattern.any()),
        fit=line,
        errors=mean_errors,
        origins=origins,
        years=_widened(kind, years, errors.get(method), (window.end - 1) // 12),
    )
    _remark_on_parts(months, remarks)
    if 12 * (until + 1) > months.end and options.forecast != "outlook":
        _remark_on_future(kind, forecast, months, window, remarks)
    return forecast


def _before(kind: Kind, months: Months, window: Months, method: str) -> Floats:
    """The months that complete the first year."""
    if not months.start % 12:
        return np.zeros(0)
    opening = window if window.start == months.start else months.between(months.start, months.start + 12)
    return extend_back(kind, opening, method if opening is window else "flat", months.start % 12)


def _future(years: Mapping[int, Year], months: Months) -> dict[int, float]:
    return {year: one.value for year, one in years.items() if 12 * year >= months.end}


def _widened(
    kind: Kind, years: Mapping[int, Year], errors: Floats | None, last_fitted: int
) -> dict[int, Year]:
    widened = dict(years)
    for year, one in years.items():
        if one.status == "forecast" and year > last_fitted and (errors is not None or one.low is None):
            ahead = year - last_fitted
            reach = _recorded_reach(kind, one.value, ahead) if errors is None else least_reach(errors, ahead)
            low = one.value - reach if kind.compounds else max(one.value - reach, min(one.value, 0))
            bounds = {
                "low": min(low, one.low if one.low is not None else low),
                "high": max(one.value + reach, one.high or 0),
            }
            widened[year] = one.model_copy(update={name: round(bound, 12) for name, bound in bounds.items()})
    return widened


def _recorded_reach(kind: Kind, level: float, years_ahead: int) -> float:
    """For a series too short to show its own spread: a random walk with the steps of the recorded figures."""
    record = np.array(list(recorded_series(kind).final.values()))
    steps = np.diff(record) * (abs(level) / record[:-1] if kind is PRICE else 1)
    return least_reach(steps[:, None], years_ahead)


def _at_recorded_mean(
    kind: Kind, years: Mapping[int, Year], months: Months, remarks: Remarks
) -> dict[int, Year]:
    """For a series that ends in a crisis or in deflation, from which no method leads anywhere plausible."""
    record = list(recorded_series(kind).final.values())
    mean, last = float(np.mean(record)), years[(months.end - 1) // 12].value
    finding = Text(
        "no method gives a plausible path from {:.3g}, so the years ahead take the mean of the recorded figures",
        "ни один метод не даёт правдоподобного прогноза от уровня {:.3g}, поэтому взято среднее фактических данных",
    )
    remedy = Text("Give a table by year, or a method with {}", "Задайте таблицу по годам или метод: {}")
    remarks.warn(Message("no_plausible_forecast", finding.format(last), remedy, [Option("forecast")]))
    ahead = Year(value=mean, status="forecast", low=min(0, last), high=max(last, 2 * max(record)))
    return {year: ahead if 12 * year >= months.end else one for year, one in years.items()}


def persistence_of(kind: Kind, months: Months, options: ForecastOptions) -> AR1 | None:
    yearly = kind.to_years(fitting_window(kind, months, options, Remarks()).by_year()[1])
    return yearly_ar1(yearly[np.isfinite(yearly)])


def _line(kind: Kind, window: Months) -> TrendLine:
    values = kind.to_line(window.values[:: window.step])
    count = int(np.isfinite(values).sum())
    found = trend(values, window.step, 0).parameters if count > 1 else {}
    return TrendLine(
        alpha=found.get("alpha"),
        beta=found.get("beta"),
        r_squared=found.get("r_squared"),
        start=month_name(window.start),
        end=month_name(window.end - 1),
        observations=count,
    )


def _methods(
    asked: str, errors: dict[str, float], origins: int, points: int
) -> list[tuple[str, Literal["backtest", "asked", "fallback"]]]:
    """In the order in which they are tried."""
    if asked in FEWEST_POINTS:
        return [(asked, "asked")] if points >= FEWEST_POINTS[asked] else [("flat", "fallback")]
    if origins < FEWEST_ORIGINS:
        return [("flat", "fallback")]
    return [
        (method, "backtest")
        for method in sorted(errors, key=lambda method: round(errors[method], _TIE_DIGITS))
    ]


def _remark_on_parts(months: Months, remarks: Remarks) -> None:
    if gaps := months.gaps():
        remarks.warn(interpolated(gaps))
    estimated = Text(
        "{} is a part year: {} is estimated by the forecast", "{} год неполный: {} оценено по прогнозу"
    )
    if months.start % 12:
        year = months.start // 12
        remarks.note(Message("part_year", estimated.format(year, span_name(12 * year, months.start))))
    if months.end % 12:
        year = months.end // 12
        remarks.note(Message("part_year", estimated.format(year, span_name(months.end, 12 * year + 12))))


def _remark_on_future(
    kind: Kind, forecast: Forecast, months: Months, window: Months, remarks: Remarks
) -> None:
    span = span_name(window.start, window.end, window.step)
    if forecast.chosen == "fallback":
        finding = Text(
            "too little data ({}) to fit and test a forecast, so it is flat: the last level carries on",
            "слишком мало данных ({}) для оценки и проверки прогноза, поэтому продлён последний уровень (flat)",
        ).format(span)
        remarks.warn(Message("flat_forecast", finding))
    elif np.isfinite(window.values).sum() < 12 * _AMPLE_YEARS:
        finding = Text(
            "the forecast rests on too little data: under {} years ({})",
            "прогноз опирается на слишком короткий ряд: менее {} лет ({})",
        ).format(_AMPLE_YEARS, span)
        remarks.warn(Message("short_history", finding))
    remarks.warn(*implausible(kind, _future(forecast.years, months)))


_CALM_YEARS = 5  # a crisis is left out only if this many years follow it


def fitting_window(kind: Kind, months: Months, options: ForecastOptions, remarks: Remarks) -> Months:
    start = _month(options.fit_from, 1) if options.fit_from else months.start
    end = _month(options.fit_to, 12) + 1 if options.fit_to else months.end
    window = months.between(start, end)
    if not len(window.values):  # less than one period: part of a year, given year on year
        window = Months(months.start, months.values).between(start, end)
    if not len(window.values):
        finding = Text(
            "nothing is recorded from {} to {}: the data cover {}", "нет данных с {} по {}: ряд охватывает {}"
        ).format(options.fit_from or "…", options.fit_to or "…", span_name(months.start, months.end))
        remedy = Text("Check {} and {}", "Проверьте {} и {}")
        raise InputError(Message("empty_fit", finding, remedy, [Option("fit_from"), Option("fit_to")]))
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
    finding = Text(
        "the fit starts after {}, the last year above {:.0%}",
        "модель оценена после {} года, последнего выше {:.0%}",
    ).format(last, EXTREME_RATE)
    remedy = Text("{} changes that", "Начало задаётся через {}")
    remarks.note(Message("fit_after_crisis", finding, remedy, [Option("fit_from")]))
    return window.between(12 * (last + 1), window.end)
