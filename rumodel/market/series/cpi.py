"""Inflation in any of its many forms, turned into monthly rates that compound to December on December."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from rumodel.core.arrays import Floats, Mask
from rumodel.core.errors import InputError
from rumodel.core.language import Text, number
from rumodel.market.series.periods import Months, month_name
from rumodel.market.series.remarks import Remarks
from rumodel.market.series.scales import typical, unknown_unit
from rumodel.tables.grid import folded

UNITS = ["index", "percent", "fraction", "ratio", "level", "yoy", "yoy-index", "yoy-percent", "ytd"]
_BASIS_WORDS = {
    "mom": r"пред\w*\.? (месяц|период|квартал)|\bм/м\b|\bза месяц|\bm[/o-]?m\b|month.(on|over|to).month"
    r"|prev\w*\.? (month|period|quarter)|monthly (change|rate|inflation)|месячная инфляци|\b(qoq|кв/кв)\b",
    "yoy": r"\bг/г\b|\by[/o-]y\b|year.(on|over).year|same (month|period)|12.month|\bpc1\b|год к году"
    r"|(соотв|аналогичн)\w*\.? месяц|годовом выражении|годовая инфляци"
    r"|annual ((per ?cent(age)? )?change|rate|inflation|%)"
    r"|year (earlier|ago)|(previous|prior|last) year|к (пред|прошл)\w*\.? году|за (12 мес|год)|\bannual$",
    "ytd": r"к декабрю|с начала года|\bytd\b|year.to.date|december",
    "mean": r"(соотв|аналогичн)\w*\.? период",
    "level": r"(19|20)\d\d ?(г\.?|год)? ?= ?1(00)?\b|\blevel\b|базисн|уровень цен",
}
_BASES = {
    "mom": Text("on the previous period", "к предыдущему периоду"),
    "yoy": Text("year on year", "год к году"),
    "ytd": Text("on the previous December", "к декабрю предыдущего года"),
    "level": Text("a price level", "уровень цен"),
}
# Each scale's label, what it shows when prices stand still, and what it adds when they double.
_SCALES = {
    "index": (Text("index, no change = 100", "индекс, без изменения = 100"), 100, 100),
    "ratio": (Text("ratio, no change = 1", "коэффициент, без изменения = 1"), 1, 1),
    "percent": (Text("percent", "проценты"), 0, 100),
    "fraction": (Text("fraction", "доли единицы"), 0, 1),
}
_SCALE_WORDS = {
    "index": r"index|индекс|100",
    "ratio": r"ratio|коэф",
    "percent": r"%|per ?cent|pct|процент",
    "fraction": r"fraction|дол[яи]",
}
# Since then Russian monthly inflation has seldom reached 2%, nor yearly fallen below it.
_CALM_FROM = 12 * 2000
_LOWEST_YEAR = 0.015
_SMALLEST_INDEX = 60  # typical values below it are rates, or ratios
_OWN_TEXTS = 2  # the unit in the cells, and the heading


@dataclass(frozen=True)
class Form:
    basis: str
    scale: str = ""

    @property
    def name(self) -> str:
        return self.scale if self.basis == "mom" else f"{self.basis}-{self.scale}".rstrip("-")

    @property
    def label(self) -> Text:
        return _SCALES[self.scale][0] + ", " + _BASES[self.basis] if self.scale else _BASES[self.basis]

    def rates(self, values: Floats) -> Floats:
        _, still, doubling = _SCALES[self.scale]
        return (values - still) / doubling


def basis_named(text: str) -> str | None:
    named = [basis for basis, words in _BASIS_WORDS.items() if re.search(words, text)]
    if named == ["yoy", "ytd"]:  # "on December of the previous year"
        return "ytd"
    return named[0] if len(named) == 1 else None


def _basis_stated(texts: list[str], values: Floats, step: int) -> str | None:
    """The nearest text that names one decides. But a mention of an index's base does not make a rate a level."""
    is_small = typical(values) < _SMALLEST_INDEX
    in_percent = False
    for position, text in enumerate(texts):
        in_percent |= bool(re.search(_SCALE_WORDS["percent"], text))
        is_own = position < _OWN_TEXTS
        if is_small and (in_percent or (not is_own and _is_level(values, step) is False)):
            text = re.sub(_BASIS_WORDS["level"], "", text)
        if basis := basis_named(text):
            return basis
    return None


def settle_form(typed: Months, texts: list[str], unit: str | None, remarks: Remarks) -> Form:
    """`texts` are what the file says of the column, nearest first."""
    values = typed.values[:: typed.step]
    values = values[np.isfinite(values)]
    basis, scale = _basis_stated(texts, values, typed.step), None
    if unit:
        asked = basis_named(folded(unit).replace("-", " "))
        scale = next((name for name, words in _SCALE_WORDS.items() if re.search(words, folded(unit))), None)
        if not asked and not scale:
            raise InputError(unknown_unit(unit, UNITS))
        basis = asked or (basis if basis in ("yoy", "ytd") else "mom")
    if basis == "level":
        return Form("level")
    if typed.step == 12 and basis:
        basis = "mom"
    in_percent = any(re.search(_SCALE_WORDS["percent"], text) for text in texts[:_OWN_TEXTS])
    told = bool(basis and scale)
    if basis is None and typed.step < 12 and _restarts_each_january(typed, in_percent):
        basis = "ytd"
    if basis is None and not in_percent and (level := _is_level(values, typed.step)) is not False:
        basis = "level" if level else None
    else:
        scale = scale or _scale(values, typed.step, basis, in_percent)
        basis = basis or (_basis(typed, Form("mom", scale)) if scale else None)
    if basis not in _BASES or (basis != "level" and not scale):
        raise InputError(
            Text(
                "values such as {} do not show what form this inflation has. Give --unit: index (100.5), "
                "percent (0.5) or fraction (0.005) on the previous period; yoy; ytd; or level",
                "по значениям вроде {} не понять, в каком виде дана инфляция. Задайте --unit: index (100,5), "
                "percent (0,5) или fraction (0,005) к предыдущему периоду; yoy; ytd; level",
            ).format(number(values[len(values) // 2]))
        )
    form = Form(basis, scale or "")
    if not told:
        remarks.note(
            Text("values such as {} are taken as: {}", "значения вроде {} прочитаны как: {}").format(
                number(values[len(values) // 2]), form.label
            )
        )
    return form


def _restarts_each_january(typed: Months, in_percent: bool) -> bool:
    """An index since December climbs through each year, and falls back at every new one."""
    _, months = typed.by_year()
    within = np.diff(months[:, :: typed.step], axis=1)
    within, turns = within[np.isfinite(within)], months[1:, 0] - months[:-1, 11]
    turns = turns[np.isfinite(turns)]
    if not len(turns) or not len(within):
        return False
    decembers = months[np.isfinite(months[:, 11]), 11]
    scale = _scale(decembers, 12, "ytd", in_percent)
    if not scale or np.median(Form("ytd", scale).rates(decembers)) < _LOWEST_YEAR:
        return False  # a season that only looks like it
    return bool((turns < -2 * np.abs(within).mean()).all() and (within > 0).mean() > 0.75)


def _is_level(values: Floats, step: int) -> bool | None:
    """A level climbs on and on, which an index of change does only for a while. None: it may be either."""
    if values.min() <= 0:
        return False
    size, growth = typical(values), np.diff(np.log(values))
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


def _scale(values: Floats, step: int, basis: str | None, in_percent: bool) -> str | None:
    size, yearly = typical(values), step == 12 or basis in ("yoy", "ytd", "mean")
    if 90 <= size <= 400 and values.min() > 50:
        return "index"
    if size >= _SMALLEST_INDEX:
        return None
    if in_percent:
        return "percent" if size > (0.35 if step == 12 or basis == "yoy" else 0.02) else None
    if 0.97 <= size <= (1.35 if yearly else 1.06) and values.min() > 0.95:
        return "ratio" if yearly or (np.ptp(values) > 0 and np.std(values) < 0.05 and size < 1.03) else None
    if yearly:
        return "percent" if size >= 1 else "fraction" if size <= 0.35 else None
    if size < 0.018 * step:
        return "fraction"
    return "percent" if size >= (0.08 if basis else 0.2) else None


def _basis(typed: Months, form: Form) -> str | None:
    if typed.step == 12:
        return "mom"
    if typed.end >= _CALM_FROM + 24:
        typed = typed.between(_CALM_FROM, typed.end)
    _, months = typed.by_year()
    rates = form.rates(months)
    known = rates[np.isfinite(rates)]
    januaries = (rates[1:, 0] < 0.5 * rates[:-1, 11])[np.isfinite(rates[1:, 0] + rates[:-1, 11])]
    within = np.diff(rates[:, :: typed.step], axis=1)
    within = within[np.isfinite(within)]
    if len(within) >= 3 and (within > 0).mean() > 0.75 and januaries.all() and known.max() > 0.025:
        return "ytd" if len(januaries) else None
    size = float(np.median(known))
    if size < 0.018 * typed.step**0.5:
        return "mom"
    calm = typed.start >= _CALM_FROM and typed.step == 1
    return "yoy" if calm and size >= 0.03 and len(known) >= 6 else None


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


def _check(months: Months, impossible: Mask, form: Form) -> None:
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
