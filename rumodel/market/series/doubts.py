"""Figures that are known to be doubtful. They are refused, unless the user takes them as they are."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from rumodel.core.arrays import pd
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.market.series.averaging import Observations
from rumodel.market.series.fields import maturity_of, other_basis, zone_in, zone_of
from rumodel.market.series.kinds import BASE_RATE, INFLATION, KEY_RATE, PRICE, Kind
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.periods import Months, span_name
from rumodel.market.series.remarks import Remarks
from rumodel.readers import Series, question
from rumodel.readers.words import says

_MODEL_BASIS = {
    PRICE: Text("the day-ahead price in nominal rubles, net of VAT", "цена РСВ в текущих рублях без НДС"),
    INFLATION: Text(
        "all consumer prices, December on December", "все потребительские цены, декабрь к декабрю"
    ),
    BASE_RATE: Text("the year's mean nominal yield", "средняя за год номинальная доходность"),
    KEY_RATE: Text("the year's mean key rate", "средняя за год ключевая ставка"),
}
_SHORTEST_MATURITY = 7  # years
_POSSIBLE_PRICE, _POSSIBLE_RATE = (-5, 200), (-0.05, 3)
_TIMES = 3
_NEIGHBOURHOOD = 5  # periods
_MOST_NAMED = 5


def refuse_or_warn(doubts: list[Message], as_is: bool, remarks: Remarks) -> None:
    if doubts and not as_is:
        remedy = Text("Correct it, or accept it with {}", "Исправьте это или примите как есть: {}")
        raise InputError(*(one.changed(remedy=remedy, options=[Option("as_is", True)]) for one in doubts))
    remarks.warn(*doubts)


def doubts_of_heading(series: Series, kind: Kind, options: ReadOptions) -> Iterator[Message]:
    name = quoted(series.name)
    if words := other_basis(series, kind):
        finding = Text(
            "{} states another basis ({}), while the model takes {}",
            "у ряда {} другая основа ({}), а модели нужно: {}",
        )
        yield Message("other_basis", finding.format(name, quoted(words), _MODEL_BASIS[kind]))
    is_short = (maturity_of(series) or _SHORTEST_MATURITY) < _SHORTEST_MATURITY
    if kind is BASE_RATE and (is_short or says("key_rate.names", series.name)):
        finding = Text(
            "{} is a short-term rate, while the rules use the yield of long government bonds",
            "{} — краткосрочная ставка, а в правилах используется доходность ДГО",
        )
        yield Message("short_term_rate", finding.format(name))
    if kind is not PRICE:
        return
    # Only beside a column for Siberia does "eur" mean Europe.
    if says("electricity_price.euros", series.name) and 2 not in map(zone_in, series.table.header):
        yield Message("not_rubles", Text("{} seems to be in euros", "похоже, ряд {} в евро").format(name))
    if (
        options.zone
        and not zone_of(series)
        and zone_in(Path(series.table.grid.name).stem) == 3 - options.zone
    ):
        finding = Text("the file's name speaks of the other zone", "в имени файла названа другая зона")
        yield Message("other_zone", finding)


def impossible_figures(found: Observations, kind: Kind) -> list[Message]:
    """They are left out of `found`. If most are impossible, the unit is at fault."""
    low, high = _POSSIBLE_PRICE if kind is PRICE else _POSSIBLE_RATE
    impossible = (found.values < low) | (found.values > high)
    if not impossible.any():
        return []
    finding, taken = Text("an impossible value", "невозможное значение"), found.reading.taken[0]
    place = found.cell(impossible.argmax())
    if impossible.mean() >= 0.5:
        options = [Option("unit", unit) for unit in taken.field.units if unit != taken.unit]
        raise InputError(question("which_unit", finding + f" ({taken.unit})", options).at(place))
    found.skip(impossible, finding)
    return [Message("impossible_value", finding, place=place)]


def outliers(found: Observations, months: Months, frequency: str) -> Iterator[Message]:
    """Periods that are three times above or below those around them. A month of cheap hours is no outlier."""
    periods = pd.Series(months.values, range(months.start, months.end)).iloc[:: months.step].dropna()
    usual = periods.rolling(_NEIGHBOURHOOD, center=True, min_periods=2).median()
    if len(periods) == 2:
        usual[:] = periods.min()
    ratio = (periods / usual)[usual > 0]
    lowest = 1 / _TIMES if frequency not in ("hourly", "daily") else 1 / _TIMES**4
    finding = Text(
        "{} is over {} times above or below the periods around it, as if a digit or a decimal mark were lost",
        "{} более чем в {} раза отличается от соседних периодов, как если бы потерялась цифра или запятая",
    )
    for start in ratio.index[(ratio > _TIMES) | (ratio < lowest)][:_MOST_NAMED]:
        own = np.flatnonzero((found.months >= start) & (found.months < start + months.step))
        if len(own):
            place = found.cell(own[np.abs(found.values[own] - usual[start]).argmax()])
            period = span_name(start, start + months.step, months.step)
            yield Message("outlier", finding.format(period, _TIMES), place=place)
