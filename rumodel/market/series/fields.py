"""What each kind of market series is called, and the conventions that say which of several is meant."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.market.series.kinds import BASE_RATE, INFLATION, KEY_RATE, PRICE, Kind
from rumodel.market.series.options import ReadOptions
from rumodel.readers import Choices, Field, Grid, Series, question
from rumodel.readers.proposal import find_series, latest_round, named, option_for
from rumodel.readers.words import folded, says, spellings

Convention = Callable[[list[Series]], list[Series]]
_WANTED_MATURITY = 10  # years
WEEKLY_CPI = Message(
    "weekly_cpi",
    Text("this is inflation by week or by day", "это инфляция по неделям или дням"),
    Text("Give it by month, quarter or year", "Задайте её по месяцам, кварталам или годам"),
)
# The units of bare figures; then where the median usually lies, and where it may, in rub/kWh or as a fraction.
_OF_RATES = (("percent", "fraction"), (0.005, 0.6), (0.003, 1.5))
_UNITS = {
    PRICE: (("rub/MWh", "rub/kWh"), (0.2, 20), (0.05, 50)),
    BASE_RATE: _OF_RATES,
    KEY_RATE: _OF_RATES,
    INFLATION: ((), (0, 400), None),  # as typed, since its form is settled with its periods
}


def field_of(kind: Kind, options: ReadOptions) -> Field:
    field = Field(kind.key, kind.label, f"{kind.key}.names", f"{kind.key}.not_if", *_UNITS[kind])
    conventions: list[Convention] = [
        _those(lambda one: one.heading == kind.key),  # in a table of rumodel's own results
        partial(_in_scenario, options.scenario),
        _saying("series.russia"),
        latest_round,
        _saying("series.median"),
        _those(lambda one: not other_basis(one, kind)),
    ]
    if kind is PRICE:
        conventions.insert(0, partial(in_zone, options.zone))
    if kind is BASE_RATE:
        conventions.append(partial(_of_maturity, _maturity_asked(kind, options)))
    if kind is INFLATION:
        conventions.insert(0, _not_weekly)
        conventions.append(_saying("inflation_basis.mom"))  # every other form is derived from it
    variants = ("series.scenario", "series.variants", f"{kind.key}.variants")
    return replace(field, conventions=tuple(conventions), variants=variants, has_ranges=True)


def kinds_named(grids: list[Grid], options: ReadOptions) -> set[Kind]:
    """The kinds of series that the headings of a table of forecasts name."""
    fields = {kind: field_of(kind, options) for kind in _UNITS}
    found = find_series(grids, list(fields.values()), options.choices)
    if options.scenario and not any(map(scenario_of, found)):
        finding = Text("names no scenarios, but {} is asked for", "сценариев в таблице нет, а запрошен {}")
        raise InputError(
            Message("which_scenario", finding.format(quoted(options.scenario)), place=grids[0].name)
        )
    return {kind for kind, field in fields.items() if named(found, field)}


def _those(test: Callable[[Series], bool]) -> Convention:
    return lambda left: list(filter(test, left))


def _saying(words: str) -> Convention:
    return _those(lambda one: says(words, one.name))


def _not_weekly(left: list[Series]) -> list[Series]:
    kept = [one for one in left if not says("inflation.weekly", f"{one.name}; {one.context}")]
    if not kept:
        raise InputError(WEEKLY_CPI)
    return kept


def other_basis(series: Series, kind: Kind) -> str:
    """The words that state another basis than the model's. The title counts unless the heading states the model's."""
    said = series.name if says(f"{kind.key}.own_basis", series.name) else f"{series.name}; {series.context}"
    found = spellings(f"{kind.key}.other_basis").search(folded(said))
    return found[0] if found else ""


def choices_of(kind: Kind, options: ReadOptions) -> Choices:
    """A `column` such as "5y" names a maturity, however the file spells it."""
    return replace(options.choices, column=None) if _maturity_asked(kind, options) else options.choices


def _maturity_asked(kind: Kind, options: ReadOptions) -> float | None:
    column = options.column or ""
    return _maturity_in(column) if kind is BASE_RATE and len(column) < 10 and column[:1].isdigit() else None


def _of_maturity(asked: float | None, left: list[Series]) -> list[Series]:
    fitting = [one for one in left if maturity_of(one) == (asked or _WANTED_MATURITY)]
    if asked and not fitting:
        finding = Text("no yield has a maturity of {:g} years", "нет доходности со сроком {:g} лет").format(
            asked
        )
        raise InputError(question("no_such_series", finding, [option_for(one, left) for one in left]))
    return fitting


def maturity_of(series: Series) -> float | None:
    return next(filter(None, map(_maturity_in, (series.heading, *(cell for _, cell in series.labels)))), None)


def _maturity_in(text: str) -> float | None:
    """In years."""
    for words, years in (("base_rate.months", 1 / 12), ("base_rate.years", 1)):
        if found := spellings(words).search(folded(text)):
            return round(float(re.findall(r"\d+(?:\.\d+)?", found[0].replace(",", "."))[0]) * years, 6)
    return None


def zone_in(*texts: str) -> int | None:
    """From the first text that names just one price zone."""
    for text in texts:
        zones = [zone for zone in (1, 2) if says(f"electricity_price.zone_{zone}", text)]
        if len(zones) == 1:
            return zones[0]
    return None


def zone_of(series: Series) -> int | None:
    return zone_in(series.name, series.table.grid.sheet, series.context)


def in_zone(zone: int | None, left: list[Series]) -> list[Series]:
    """A zone is never chosen for the user."""
    zones = [zone_of(one) for one in left]
    if zone is None:
        if {1, 2} <= set(zones):
            finding = Text("the file has prices of both zones", "в файле есть цены обеих ценовых зон")
            raise InputError(question("which_zone", finding, [Option("zone", 1), Option("zone", 2)]))
        return left
    if set(zones) == {3 - zone}:
        finding = Text(
            "zone {} is asked for, but {} is for the other zone",
            "запрошена зона {}, но {} относится к другой",
        ).format(zone, quoted(left[0].name))
        raise InputError(question("other_zone", finding, [Option("zone", 3 - zone)]))
    wanted = zone if zone in zones else None
    return [one for one, own in zip(left, zones, strict=True) if own == wanted]


def scenario_of(series: Series) -> str:
    named = [cell for heading, cell in series.labels if says("series.scenario_heading", heading)]
    texts = (folded(series.name), folded(series.table.grid.sheet))
    named += [found[0] for text in texts if (found := spellings("series.scenario").search(text))]
    return folded(named[0]) if named else ""


def _in_scenario(name: str | None, left: list[Series]) -> list[Series]:
    """Figures that are the same in every scenario name none."""
    scenarios = [scenario_of(one) for one in left]
    known = list(dict.fromkeys(filter(None, scenarios)))
    chosen = known if name is None else [one for one in known if one == folded(name)]
    chosen = chosen or [one for one in known if folded(name or "") in one]
    if known and len(chosen) != 1:
        finding = Text("the table has several scenarios", "в таблице несколько сценариев")
        if name and not chosen:
            finding = Text("the table has no scenario {}", "в таблице нет сценария {}").format(quoted(name))
        raise InputError(question("which_scenario", finding, [Option("scenario", one) for one in known]))
    return [one for one, own in zip(left, scenarios, strict=True) if own in ("", *chosen)]
