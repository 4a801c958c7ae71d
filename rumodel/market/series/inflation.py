"""Inflation in any of its many forms, turned into monthly rates that compound to December on December."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rumodel.core.arrays import Floats, Mask
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text, number
from rumodel.core.messages import Message, Option
from rumodel.market.series.averaging import Observations
from rumodel.market.series.fields import WEEKLY_CPI
from rumodel.market.series.periods import STEPS, Months, month_name, monthly_means
from rumodel.market.series.remarks import Remarks
from rumodel.readers import Taken, question
from rumodel.readers.numbers import is_number
from rumodel.readers.words import folded, says, spellings

# On the previous period, on a year earlier, on the previous December, and a price level.
_BASES = ("mom", "yoy", "ytd", "level")
# What each scale shows when prices stand still, and what it adds when they double.
_SCALES = {"index": (100, 100), "ratio": (1, 1), "percent": (0, 100), "fraction": (0, 1)}
_CALM_FROM = 12 * 2000  # since then monthly inflation has seldom reached 2%, nor yearly fallen below it
_HIGHEST_MONTH, _LOWEST_YEAR = 0.018, 0.015
_SMALLEST_INDEX = 60  # typical values below it are rates, or ratios
_MONTHLY_RANGE = (-0.2, 4)  # January 1992 brought 245%
_HIGHEST_TYPICAL_MONTH = 0.3


class Form(NamedTuple):
    basis: str
    scale: str = ""  # a level has none

    @property
    def name(self) -> str:
        return self.scale if self.basis == "mom" else f"{self.basis}-{self.scale}".rstrip("-")

    def rates(self, values: Floats) -> Floats:
        still, doubling = _SCALES[self.scale]
        return (values - still) / doubling


_FORMS = [*(Form(basis, scale) for basis in _BASES[:-1] for scale in _SCALES), Form("level")]


def monthly_inflation(found: Observations, unit: str | None, remarks: Remarks) -> tuple[Months, str]:
    """The rates, and the name of the form that the file has them in."""
    months, frequency, taken = found.months, found.frequency, found.reading.taken[0]
    typed = monthly_means(months, found.values, STEPS.get(frequency, 1))
    # A monthly figure may be repeated on every day of its month.
    is_finer = not np.allclose(typed.values[months - typed.start], found.values)
    if is_finer or frequency == "weekly":
        raise InputError(WEEKLY_CPI)
    if typed.step == 12 and months[0] % 12 not in (0, 11):
        finding = Text(
            "only one month of each year is given, which does not make a year's inflation",
            "дан лишь один месяц каждого года, а по нему годовую инфляцию не найти",
        )
        raise InputError(Message("one_month_a_year", finding))
    form = _form_of(typed, taken, unit)
    return _monthly_rates(typed, form, remarks), form.name


def _form_of(typed: Months, taken: Taken, unit: str | None) -> Form:
    """The words list the forms, and the values strike out those that they cannot have."""
    values = typed.values[:: typed.step]
    values = values[np.isfinite(values)]
    own = ["%" if taken.numbers.percent.any() else taken.numbers.unit, taken.series.name]
    row = taken.series.table.cells[taken.series.rows[0]]
    around = [" ".join(cell for cell in row[:40] if not is_number(cell)), taken.series.context]
    in_percent = any(says("inflation_scale.percent", text) for text in own)
    basis, scale = _basis_stated(own, around, values, typed.step), None
    if unit:
        asked, scale = _basis_named(unit.replace("-", " ")), next(iter(_named("scale", _SCALES, unit)), None)
        if not asked and not scale:
            finding = Text("{} is not a form of inflation", "{} — не вид инфляции").format(quoted(unit))
            raise InputError(question("wrong_unit", finding, _options(_FORMS)))
        basis = asked or (basis if basis in ("yoy", "ytd") else "mom")
    if basis == "level":
        return Form("level")
    left = [form for form in _FORMS if basis in (None, form.basis) and scale in (None, form.scale)]
    if typed.step == 12:  # a year on the year before is the same on any basis
        left = list(dict.fromkeys(Form("mom", form.scale) if form.scale else form for form in left))
    if not scale:
        left = [form for form in left if _fits_scale(form, values, typed.step, in_percent)]
    possible = [form for form in left if basis or _fits_basis(form, typed, values, in_percent)]
    if len(possible) == 1 and (basis or in_percent or _is_level(values, typed.step) is not None):
        return possible[0]
    finding = Text(
        "values such as {} do not show what form this inflation has: on the previous period, year on year (yoy), "
        "since December (ytd) or a level",
        "по значениям вроде {} не понять, в каком виде дана инфляция: к предыдущему периоду, год к году (yoy), "
        "к декабрю (ytd) или уровень цен (level)",
    ).format(number(values[len(values) // 2]))
    if not any(form.scale for form in left):  # its size is usual for no rate
        left = [form for form in _FORMS if form.basis == (basis or "mom") or form in left]
    raise InputError(question("which_unit", finding, _options(left)))


def _options(forms: list[Form]) -> list[Option]:
    return [Option("unit", form.name) for form in forms]


def _named(aspect: str, names: Iterable[str], text: str) -> list[str]:
    return [name for name in names if says(f"inflation_{aspect}.{name}", text)]


def _basis_named(text: str) -> str | None:
    named = _named("basis", _BASES, text)
    if named == ["yoy", "ytd"]:  # "on December of the previous year"
        return "ytd"
    return named[0] if len(named) == 1 else None


def _basis_stated(own: list[str], around: list[str], values: Floats, step: int) -> str | None:
    """The nearest text that names one decides. But a mention of an index's base does not make a rate a level."""
    is_small, in_percent = _typical(values) < _SMALLEST_INDEX, False
    for text in (*own, *around):
        in_percent |= says("inflation_scale.percent", text)
        if is_small and (in_percent or (text not in own and _is_level(values, step) is False)):
            text = spellings("inflation_basis.level").sub("", folded(text))
        if basis := _basis_named(text):
            return basis
    return None


def _typical(values: Floats) -> float:
    return float(np.median(np.abs(values[values != 0]))) if values.any() else 0.0


def _fits_scale(form: Form, values: Floats, step: int, in_percent: bool) -> bool:
    size, is_yearly = _typical(values), step == 12 or form.basis != "mom"
    is_near_one = not in_percent and 0.97 <= size <= (1.35 if is_yearly else 1.06) and values.min() > 0.95
    lowest_year = 0.35 if in_percent else 1
    return bool(
        {
            "": not in_percent and values.min() > 0,
            "index": 90 <= size <= 400 and values.min() > 50,
            "ratio": is_near_one and (is_yearly or (size < 1.03 and 0 < values.std() < 0.05)),
            "percent": not is_near_one
            and (lowest_year if is_yearly and form.basis != "ytd" else 0.02 * step) <= size < _SMALLEST_INDEX,
            "fraction": not in_percent and size <= (0.35 if is_yearly else _HIGHEST_MONTH * step),
        }[form.scale]
    )


def _fits_basis(form: Form, typed: Months, values: Floats, in_percent: bool) -> bool:
    """Judged against Russian inflation since 2000."""
    months = typed.by_year()[1]
    new_years = (months[1:, 0] - months[:-1, 11])[np.isfinite(months[1:, 0] + months[:-1, 11])]
    restarts = typed.step < 12 and len(new_years) > 0 and bool((new_years < 0).all())
    is_level = not in_percent and not restarts and _is_level(values, typed.step) is True
    if form.basis == "level" or is_level or typed.step == 12:
        return is_level == (form.basis == "level")
    if typed.end >= _CALM_FROM + 24:
        typed = typed.between(_CALM_FROM, typed.end)
    rates = form.rates(typed.by_year()[1])
    known, within, turns = (
        each[np.isfinite(each)]
        for each in (
            rates,
            np.diff(rates[:, :: typed.step], axis=1),
            rates[1:, 0] / np.fmax(rates[:-1, 11], 1e-9),
        )
    )
    # A running total climbs through each year, and falls back at every new one.
    is_running = (
        len(within) >= 3 and (within > 0).mean() > 0.75 and (turns < 0.5).all() and known.max() > _LOWEST_YEAR
    )
    size = float(np.median(known))
    if form.basis == "ytd" or is_running:
        return bool(form.basis == "ytd" and is_running and len(turns) and size < 0.2)
    if form.basis == "mom":
        return bool(size < _HIGHEST_MONTH * typed.step**0.5)
    return typed.start >= _CALM_FROM and typed.step == 1 and 0.03 <= size < 0.2 and len(known) >= 6


def _is_level(values: Floats, step: int) -> bool | None:
    """A level climbs on and on, which an index of change does only for a while. None: it may be either."""
    if values.min() <= 0:
        return False
    size, growth = _typical(values), np.diff(np.log(values))
    hundreds = 100 * values if size < 20 else values
    if len(values) < 2:
        return None if size > 140 else False
    if (growth >= 0).mean() < 0.8 or growth.mean() < 0.001 * step:
        return None if size > 1000 else False
    if size < 20 and not 0.9 <= values[0] <= 1.3:  # rising percentages, unless they rise for years
        return None if len(values) * step > 36 and len(values) > 6 and (growth > 0).all() else False
    if size < 20 and np.median(growth) > 0.04 * step**0.7:
        return False
    starts_at_base = hundreds[0] == 100 and len(values) > 3
    beyond_any_index = hundreds.min() < 98.5 or hundreds.max() > 140
    return True if starts_at_base or beyond_any_index or len(values) >= (24 if step == 1 else 8) else None


def _monthly_rates(typed: Months, form: Form, remarks: Remarks) -> Months:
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
        finding = Text(
            "one value of a price level gives no inflation", "по одному уровню цен инфляцию не найти"
        )
        raise InputError(Message("one_level", finding))
    _check(rates, (rates.values < _MONTHLY_RANGE[0]) | (rates.values > _MONTHLY_RANGE[1]), form)
    if np.nanmedian(rates.values) > _HIGHEST_TYPICAL_MONTH:
        _check(rates, rates.values > _HIGHEST_TYPICAL_MONTH, form)
    return rates


def _check(months: Months, impossible: Mask, form: Form) -> None:
    if impossible.any():
        finding = Text(
            "the value for {} is impossible when read as {}",
            "значение за {} невозможно, если читать его как {}",
        ).format(month_name(months.start + int(impossible.argmax())), form.name)
        raise InputError(question("which_unit", finding, _options([one for one in _FORMS if one != form])))


def _steps(levels: Floats, step: int) -> Floats:
    """Growth from each period's level to the next. Across a gap it is even, so the total stays exact."""
    known = np.flatnonzero(np.isfinite(levels))
    logs = np.interp(np.arange(len(levels)), known, np.log(levels[known]), right=np.nan)
    return np.repeat(np.expm1(np.diff(logs) / step), step)


def _from_levels(levels: Months, remarks: Remarks) -> Months:
    if gaps := levels.gaps():
        finding = Text(
            "no level for {}: growth is spread evenly", "нет уровня за {}: рост распределён равномерно"
        )
        remarks.warn(Message("gaps_interpolated", finding.format(", ".join(gaps[:5]))))
    if levels.step > 1:
        finding = Text(
            "each level is taken as that of its period's end", "каждый уровень отнесён к концу периода"
        )
        remarks.note(Message("levels_at_end", finding, severity="reading"))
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
                finding = Text(
                    "{} has no December: its months so far take the latest year-on-year rate",
                    "за {} год нет декабря: для прошедших месяцев взят последний темп год к году",
                )
                remarks.note(Message("no_december", finding.format(year)))
    last = int(np.flatnonzero(np.isfinite(rates.ravel()))[-1])
    return Months(12 * years.start, rates.ravel()[: last + 1], 12)
