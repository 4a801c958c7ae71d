"""Eq. 9: the regulator's expected price, from last year's weighted nodal price and the growth of fuel prices."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from rumodel.core.arrays import Integers
from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.fields import value_in
from rumodel.core.language import Text, first_few
from rumodel.core.messages import Message, Option
from rumodel.market.paths import MarketPath
from rumodel.market.section import SupplyPoint
from rumodel.market.series.averaging import Observations
from rumodel.market.series.doubts import doubts_of_heading, impossible_figures, refuse_or_warn
from rumodel.market.series.fields import field_of, in_zone
from rumodel.market.series.kinds import PRICE
from rumodel.market.series.remarks import Remarks
from rumodel.readers import Choices, Field, Grid, Reading, Series, question
from rumodel.readers.proposal import choose, find_series, measured, named, option_for
from rumodel.readers.units import splits
from rumodel.readers.words import folded, spellings

_VOLUME = Field("volume", Text("volumes", "объёмы"), "supply_point.volume", usual=(0, np.inf), many=True)
_OUTPUT = replace(_VOLUME, words="supply_point.output")
_MOST_UNMATCHED = 0.05


@dataclass(frozen=True)
class WeightedYear:
    price: float  # rub/kWh
    months: int  # how many of the twelve have observations


def weighted_prices(
    given: SupplyPoint, prices: list[Grid], volumes: list[Grid] | None, remarks: Remarks
) -> dict[int, WeightedYear]:
    """`volumes` are those of a file of their own."""
    zones = (partial(in_zone, given.zone),) if given.zone else ()
    price = replace(field_of(PRICE, given), many=True, conventions=zones, has_ranges=False)
    found = find_series(prices, [price], given.choices)
    with naming(prices[0].name):
        # Beside a file of volumes, columns may be headed by their nodes alone.
        is_bare = volumes and not given.column and not named(found, price)
        nodes = found if is_bare else choose(found, price, given.column)
    others = [one for one in found if one not in nodes]
    if volumes:
        others = find_series(volumes, [_VOLUME], Choices(date_format=given.date_format))
    with naming((volumes or prices)[0].name):
        pairs = _pairs(nodes, _volumes_among(others, given))
    months, money, energy = [], [], []
    for node, weight in pairs:
        said = Remarks()
        with naming(prices[0].name):
            of_price = Reading([measured(node, price, given.unit)])
        of_volume = Reading([measured(weight, _VOLUME, None)])
        paid, sold = (Observations(one, bool(given.as_is), said) for one in (of_price, of_volume))
        with naming((volumes or prices)[0].name):
            doubts = [*doubts_of_heading(node, PRICE, given), *impossible_figures(paid, PRICE)]
            refuse_or_warn(doubts, bool(given.as_is), said)
            at_price, at_volume = _same_hours(paid, sold, said)
        remarks.warn(*said.warnings)
        if node is pairs[0][0]:  # the other nodes would only repeat it
            remarks.note(of_price.note.at(Path(prices[0].name).name))
        months.append(paid.months[at_price])
        energy.append(sold.values[at_volume])
        money.append(paid.values[at_price] * energy[-1])
    month = np.concatenate(months)
    revenue, produced = (np.bincount(month // 12, np.concatenate(parts)) for parts in (money, energy))
    covered = np.bincount(np.unique(month) // 12)
    if not produced.any():
        raise InputError(Message("zero_volumes", Text("all volumes are zero", "все объёмы нулевые")))
    return {
        int(year): WeightedYear(float(revenue[year] / produced[year]), int(covered[year]))
        for year in np.flatnonzero(produced)
    }


def _volumes_among(found: list[Series], given: SupplyPoint) -> list[Series]:
    """Eq. 9 weights by production, so another volume serves only in a file that has none."""
    if given.volume_column:
        return choose(found, _VOLUME, given.volume_column)
    if volumes := named(found, _OUTPUT) or named(found, _VOLUME) or (found if given.volume_file else []):
        return volumes
    options = [Option("volume_column", option_for(one, found).value) for one in found[:10]]
    finding = Text("no column of volumes was found", "не найден столбец объёмов")
    raise InputError(question("no_volumes", finding, [*options, Option("volume_file")]))


def _node(series: Series, by_heading: bool) -> tuple[object, ...]:
    """The labels of its rows, and what is left of its heading without the words for price, volume and unit."""
    name = splits(spellings("supply_point.quantity").sub(" ", folded(series.heading)))[-1][0]
    return tuple(folded(cell) for _, cell in series.labels), frozenset(name.split() if by_heading else ())


def _pairs(nodes: list[Series], weights: list[Series]) -> list[tuple[Series, Series]]:
    """Each node's prices with its volumes: by the node in the rows, by the node in the heading, or the only one."""
    if len(nodes) == len(weights) == 1:
        return [(nodes[0], weights[0])]
    by_heading = any(len({one.heading for one in side}) > 1 for side in (nodes, weights))
    by_node: dict[object, list[Series]] = {}
    for weight in weights:
        by_node.setdefault(_node(weight, by_heading), []).append(weight)
    if unpaired := [quoted(one.name) for one in nodes if len(by_node.get(_node(one, by_heading), ())) != 1]:
        finding = Text("cannot tell which volumes belong to {}", "неясно, какие объёмы относятся к {}")
        remedy = Text(
            "Name each node alike in both, or give {} and {}",
            "Одинаково назовите узлы у цен и объёмов или задайте {} и {}",
        )
        options = [Option("column"), Option("volume_column")]
        raise InputError(Message("unpaired_volumes", finding.format(first_few(unpaired, 6)), remedy, options))
    return [(node, by_node[_node(node, by_heading)][0]) for node in nodes]


def _same_hours(price: Observations, volume: Observations, remarks: Remarks) -> tuple[Integers, Integers]:
    if (volume.values < 0).any():
        place = volume.cell((volume.values < 0).argmax())
        raise InputError(
            Message("negative_volume", Text("a negative volume", "отрицательный объём"), place=place)
        )
    common, at_price, at_volume = np.intersect1d(
        price.moments, volume.moments, assume_unique=True, return_indices=True
    )
    shared_years = np.intersect1d(price.months // 12, volume.months // 12)
    expected = max(int(np.isin(one.months // 12, shared_years).sum()) for one in (price, volume))
    finding = Text(
        "{:,} of {:,} hours lack either a price or a volume", "у {:,} из {:,} часов нет цены или объёма"
    ).format(expected - len(common), expected)
    if not len(common):
        finding = Text("prices and volumes share no hour", "у цен и объёмов нет общих часов")
    if not len(common) or expected - len(common) > _MOST_UNMATCHED * expected:
        remedy = Text("Write 0 for an idle hour", "Для часов простоя пишите 0")
        raise InputError(Message("unmatched_hours", finding, remedy))
    if expected > len(common):
        remarks.warn(Message("unmatched_hours", finding + Text(", and are left out", ", и они не учтены")))
    return at_price, at_volume


def supply_point_path(
    given: SupplyPoint,
    weighted: dict[int, WeightedYear],
    market_price: MarketPath,
    years: range,
    needed_from: int,
    remarks: Remarks,
) -> MarketPath:
    """A year with no prices of its own passes its expected price on. Earlier years take the market price."""
    if any(one.months == 12 for one in weighted.values()):
        part_years = [year for year, one in weighted.items() if one.months < 12]
        weighted = {year: one for year, one in weighted.items() if year not in part_years}
        if part_years:
            finding = Text("part years are not used: {}", "неполные годы не использованы: {}")
            remarks.note(Message("part_year", finding.format(", ".join(map(str, part_years)))))
    else:
        finding = Text(
            "no year of nodal prices is whole, so the season may bias the weighted price",
            "ни один год узловых цен не полон, поэтому сезонность может исказить средневзвешенную цену",
        )
        remarks.warn(Message("part_year", finding))
    first = min(weighted) + 1
    values = {year: value for year, value in market_price.values.items() if year < first}
    status = {year: market_price.status[year] for year in values}
    if needed_from < first:
        finding = Text(
            "eq. 9 applies from {}; before that the regulator's price is the market price",
            "формула 9 действует с {} года; до этого цена регулятора равна рыночной",
        )
        remarks.note(Message("supply_point_starts", finding.format(first)))
    # The first year needed may rest on an observed year before it, and then on every year's growth since.
    start = max((year + 1 for year in weighted if year < needed_from), default=first)
    expected = 0.0
    for year in range(start, years.stop):
        if (growth := value_in(given.fuel_growth, year)) is None:
            raise InputError(
                Text("fuel_growth is needed from {}", "fuel_growth нужен начиная с {} года").format(year)
            )
        expected = (weighted[year - 1].price if year - 1 in weighted else expected) * (1 + growth)
        if year in years:
            values[year], status[year] = expected, "forecast"
    source = Text(
        "Eq. 9: last year's nodal prices, weighted by volume ({} to {}), times the growth of fuel prices",
        "Формула 9: узловые цены прошлого года, взвешенные по объёму (с {} по {}), с ростом цен на топливо",
    ).format(min(weighted), max(weighted))
    return MarketPath(values=values, status=status, source=source)
