"""Inflation in any form, turned into monthly rates that compound to December on December."""

from __future__ import annotations

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.series.cpi_forms import Form
from rumodel.market.series.kinds import Floats
from rumodel.market.series.periods import Months, month_name
from rumodel.market.series.remarks import Remarks

_MONTHLY_RANGE = (-0.2, 4)  # January 1992 brought 245%
_HIGHEST_TYPICAL_MONTH = 0.3


def monthly_rates(typed: Months, form: Form, remarks: Remarks) -> Months:
    growth = typed.values if form.basis == "level" else 1 + form.rates(typed.values)
    _check(typed, growth <= 0, form)
    if form.basis == "level":
        rates = _from_levels(typed, remarks)
    elif form.basis == "mom":
        rates = Months(typed.start, growth ** (1 / typed.step) - 1, typed.step)
    elif form.basis == "ytd":
        rates = _from_year_to_date(Months(typed.start, growth, typed.step))
    else:
        rates = _from_year_on_year(Months(typed.start, growth, typed.step), remarks)
    rates = rates.between(rates.start, rates.end) if form.basis != "yoy" else rates
    if not len(rates.values):
        raise InputError(
            Text("one value of a price level gives no inflation", "по одному уровню цен инфляцию не найти")
        )
    _check(rates, (rates.values < _MONTHLY_RANGE[0]) | (rates.values > _MONTHLY_RANGE[1]), form)
    if np.nanmedian(rates.values) > _HIGHEST_TYPICAL_MONTH:
        _check(rates, rates.values > _HIGHEST_TYPICAL_MONTH, form)
    return rates


def _check(months: Months, impossible: np.typing.NDArray[np.bool_], form: Form) -> None:
    if impossible.any():
        raise InputError(
            Text(
                "the value for {} is impossible when read as: {}. Correct it, or give --unit",
                "значение за {} невозможно, если читать его как: {}. Исправьте его или задайте --unit",
            ).format(month_name(months.start + int(impossible.argmax())), form.label)
        )


def _steps(levels: Floats, step: int) -> Floats:
    """Growth from each period's level to the next. Across a gap it is even, so the total stays exact."""
    known = np.flatnonzero(np.isfinite(levels))
    logs = np.interp(np.arange(len(levels)), known, np.log(levels[known]), right=np.nan)
    return np.repeat(np.expm1(np.diff(logs) / step), step)


def _from_levels(levels: Months, remarks: Remarks) -> Months:
    if gaps := levels.gaps():
        remarks.warn(
            Text(
                "no level for {}: growth is spread evenly", "нет уровня за {}: рост распределён равномерно"
            ).format(", ".join(gaps[:5]))
        )
    if levels.step > 1:
        remarks.note(
            Text("each level is taken as that of its period's end", "каждый уровень отнесён к концу периода")
        )
    return Months(levels.start + levels.step, _steps(levels.values[:: levels.step], levels.step), levels.step)


def _from_year_to_date(growth: Months) -> Months:
    years, rows = growth.by_year()
    rates = [_steps(np.concatenate([[1], row[:: growth.step]]), growth.step) for row in rows]
    return Months(12 * years.start, np.concatenate(rates), growth.step)


def _from_year_on_year(growth: Months, remarks: Remarks) -> Months:
    """December's figure is the year's. The months cannot be recovered, so the series becomes yearly."""
    years, rows = growth.by_year()
    rates = np.full_like(rows, np.nan)
    for year, row, rate in zip(years, rows, rates, strict=True):
        if len(known := np.flatnonzero(np.isfinite(row))):
            rate[: known[-1] + 1] = row[known[-1]] ** (1 / 12) - 1
            if known[-1] < 11:
                remarks.note(
                    Text(
                        "{} has no December: its months so far take the latest year-on-year rate",
                        "за {} год нет декабря: для прошедших месяцев взят последний темп год к году",
                    ).format(year)
                )
    last = int(np.flatnonzero(np.isfinite(rates.ravel()))[-1])
    return Months(12 * years.start, rates.ravel()[: last + 1], 12)
