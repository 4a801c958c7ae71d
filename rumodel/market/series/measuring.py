"""A chosen column's numbers in the model's units, rub/kWh or fractions."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rumodel.core.arrays import Floats, pd
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.series import scales, vocabulary
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.cpi import monthly_rates, settle_form
from rumodel.market.series.kinds import BASE_RATE, KEY_RATE, PRICE, Kind
from rumodel.market.series.observations import Observations, first_expected, observations_of
from rumodel.market.series.periods import STEPS, Months, frequency_of, month_name, monthly_means, span_name
from rumodel.market.series.remarks import Remarks
from rumodel.market.series.spans import held_months
from rumodel.tables.grid import folded

_ODD_MONTH = 20  # times the typical month, or as many times less
_OTHER_UNIT = 70
_LARGEST_GROWTH = 200  # as an index, with the year before as 100
WEEKLY_CPI = Text(
    "this is weekly CPI, an estimate on a smaller basket: give the monthly index",
    "это недельный ИПЦ, оценка по сокращённой корзине: нужен месячный индекс",
)


@dataclass(frozen=True)
class Measured:
    observations: Observations  # for inflation, as typed
    months: Months
    frequency: str
    unit: str
    unit_label: Text
    given_from: int | None  # the first month that is someone's forecast


def measure_level(
    source: Candidate, kind: Kind, unit: str | None, remarks: Remarks, *, zoned: bool = False
) -> Measured:
    """A price or a yield. `zoned` says that "eur" in the heading is a price zone."""
    if kind is KEY_RATE:
        kind = BASE_RATE  # it has the same units and limits
    texts = [source.words, source.context_without_corner]
    stated = scales.scale_asked(kind, unit) if unit else scales.scale_stated(kind, texts)
    found = observations_of(source, lambda values: scales.could_be(kind, values, stated), remarks)
    found = _percent_throughout(found, remarks)
    in_cells = "%" if found.percent.any() else found.unit
    if kind is PRICE and _is_growth(source.words, found.values):
        raise InputError(
            Text(
                "the heading speaks of growth in percent, but a price in rubles is needed: choose another --column",
                "в заголовке указан рост в процентах, а нужна цена в рублях: выберите другой --column",
            )
        )
    if kind is PRICE and not unit:
        heading = source.words.replace("eur", "", 1) if zoned else source.words
        foreign = vocabulary.FOREIGN_MONEY.search(f"{heading}; {in_cells}")
        if foreign or in_cells == "%":
            raise InputError(
                Text(
                    "the prices seem not to be in rubles ('{}'). If they are, {}",
                    "похоже, цены не в рублях ('{}'). Если в рублях, {}",
                ).format(foreign[0] if foreign else "%", scales.advice_on_unit(kind, found.values))
            )
    if not unit or in_cells == "%":
        stated = scales.scale_stated(kind, [in_cells]) or stated
    in_corner = scales.scale_stated(kind, [folded(source.panel.corner)])
    if not stated and in_corner and scales.could_be(kind, found.values, in_corner):
        stated = in_corner  # the corner may speak of other series in the table, so it counts only if it fits
    if kind is BASE_RATE and found.values.any():
        reason = Text("a yield of zero, which means no trading", "нулевая доходность, то есть торгов не было")
        found = found.without(found.values == 0, reason, remarks)
    scale = scales.settle_scale(kind, found.values, stated, bool(unit), remarks)
    found = replace(found, values=found.values / scale.divisor)
    low, high = scales.POSSIBLE[kind]
    impossible = (found.values < low) | (found.values > high)
    found = found.without(impossible, Text("impossible value", "невозможное значение"), remarks, fault=True)
    frequency = frequency_of(found.dates)
    held = held_months(found, kind is BASE_RATE, remarks)
    months = held or monthly_means(found.dates.months, found.values, STEPS.get(frequency, 1))
    _check_one_unit(months, remarks)
    given_from = first_expected(found, months.step)
    return Measured(found, months, "held" if held else frequency, scale.name, scale.label, given_from)


def _is_growth(heading: str, values: Floats) -> bool:
    """As against a price that merely allows for growth."""
    if not vocabulary.GROWTH.search(heading) or scales.scale_stated(PRICE, [heading]):
        return False
    return scales.typical(values) < _LARGEST_GROWTH


def measure_inflation(source: Candidate, unit: str | None, remarks: Remarks) -> Measured:
    found = observations_of(source, lambda values: bool(np.all(np.abs(values) < 400)), remarks)
    found = _percent_throughout(found, remarks)
    frequency = frequency_of(found.dates)
    if frequency == "weekly" or vocabulary.WEEKLY.search(source.words):
        raise InputError(WEEKLY_CPI)
    months = found.dates.months
    typed = monthly_means(months, found.values, STEPS.get(frequency, 1))
    # A monthly figure repeated on every day of its month is fine; weekly rates would need compounding.
    if not np.allclose(typed.values[months - typed.start], found.values):
        raise InputError(
            Text(
                "inflation must be by month, quarter or year, but a month here has several values",
                "инфляция нужна по месяцам, кварталам или годам, а здесь в месяце несколько значений",
            )
        )
    texts = [
        "%" if found.percent.any() else found.unit,
        source.words,
        folded(source.remarks),
        source.context_without_corner,
        folded(source.panel.corner),
    ]
    form = settle_form(typed, texts, unit, remarks)
    if typed.step == 12 and found.dates.month[0] not in (1, 12):
        raise InputError(
            Text(
                "only one month of each year is given, which does not make a year's inflation",
                "дан лишь один месяц каждого года, а по нему годовую инфляцию не найти",
            )
        )
    if typed.step == 12 and form.basis != "level":
        remarks.note(
            Text("each year is taken as December on December", "каждый год принят как декабрь к декабрю")
        )
    rates = monthly_rates(typed, form, remarks)
    return Measured(found, rates, frequency, form.name, form.label, first_expected(found, typed.step))


def _percent_throughout(found: Observations, remarks: Remarks) -> Observations:
    """Where only some cells have a % sign, the others are percentages or fractions, by their size."""
    signed, bare = (scales.typical(found.values[which]) for which in (found.percent, ~found.percent))
    if not signed or not bare or bare > signed / 10:
        return found
    remarks.note(Text("cells without a % sign are taken as fractions", "ячейки без знака % приняты за доли"))
    return replace(found, values=np.where(found.percent, found.values, 100 * found.values))


def _check_one_unit(months: Months, remarks: Remarks) -> None:
    sizes = np.abs(months.values)
    usual = scales.typical(sizes[np.isfinite(sizes)])
    odd = (sizes > _ODD_MONTH * usual) | (sizes * _ODD_MONTH < usual)
    if not odd.any():
        return
    problem = Text(
        "the value for {} is far from the rest: does the unit change within the column?",
        "значение за {} резко отличается от остальных: не меняется ли единица внутри столбца?",
    ).format(month_name(months.start + int(odd.argmax())))
    if ((sizes > _OTHER_UNIT * usual) | ((sizes > 0) & (sizes * _OTHER_UNIT < usual))).any():
        raise InputError(problem)
    remarks.warn(problem)


_TIMES = 3
_NEIGHBOURHOOD = 5  # periods
_MOST_NAMED = 5


def spike_warnings(months: Months, frequency: str) -> list[Text]:
    if frequency not in ("monthly", "quarterly", "yearly"):
        return []  # a month's mean of many values owes little to any one of them
    periods = pd.Series(months.values, range(months.start, months.end)).iloc[:: months.step].dropna()
    usual = periods.rolling(_NEIGHBOURHOOD, center=True, min_periods=3).median()
    ratio = (periods / usual)[usual > 0]
    starts = ratio.index[(ratio > _TIMES) | (ratio < 1 / _TIMES)]
    if starts.empty:
        return []
    named = ", ".join(span_name(start, start + months.step, months.step) for start in starts[:_MOST_NAMED])
    message = Text(
        "over {} times above or below the periods around it, and used as written: {}. Is a digit or a "
        "decimal mark lost?",
        "более чем в {} раза отличается от соседних периодов и взято как записано: {}. Не потеряна ли цифра "
        "или запятая?",
    )
    return [message.format(_TIMES, named + (" …" if len(starts) > _MOST_NAMED else ""))]
