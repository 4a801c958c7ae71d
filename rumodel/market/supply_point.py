"""Eq. 9: the regulator's expected price, from last year's weighted nodal price and the growth of fuel prices."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from rumodel.core.errors import InputError, naming
from rumodel.core.fields import value_in
from rumodel.core.language import Text
from rumodel.market.paths import MarketPath
from rumodel.market.section import SupplyPoint
from rumodel.market.series import vocabulary
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.choice import called, in_zone, likeliest, listed, zones_of
from rumodel.market.series.kinds import PRICE
from rumodel.market.series.measuring import measure_level
from rumodel.market.series.observations import Observations, observations_of
from rumodel.market.series.reader import candidates_of, where
from rumodel.market.series.remarks import Remarks
from rumodel.tables import TableFile

_PRODUCTION = re.compile(r"production|generation|output|производств|выработк|генераци")
_UNIT_WORDS = re.compile(r"rub|руб|[mk]wh?|[мк]втч?|ч|h|per|за|at|of|в")
_MOST_UNMATCHED = 0.05


@dataclass(frozen=True)
class WeightedYear:
    price: float  # rub/kWh
    months: int  # how many of the twelve have observations


def weighted_prices(
    given: SupplyPoint, prices: TableFile, volumes: TableFile, remarks: Remarks
) -> dict[int, WeightedYear]:
    with naming(prices.name):
        found = candidates_of(prices, given)
        zones = zones_of(found)
        nodes = called(found, given.column) if given.column else likeliest(found, PRICE)
        nodes = in_zone(nodes, zones, given, remarks) if given.zone else nodes
    with naming(volumes.name):
        priced = set(nodes)
        others = found if volumes is prices else candidates_of(volumes, given)
        others = [one for one in others if one not in priced]
        pairs = _pairs(nodes, _volume_columns(others, given))
    months, money, energy = [], [], []
    for node, weight in pairs:
        said = Remarks()
        with naming(where(prices, node)):
            price = measure_level(node, PRICE, given.unit, said, zoned=zones[node] is not None).observations
        with naming(where(volumes, weight)):
            volume = observations_of(weight, lambda values: bool(np.all(values >= 0)), said)
            at_price, at_volume = _same_hours(price, volume, said)
        remarks.warn(*said.warnings)
        if node is pairs[0][0]:  # the other nodes would only repeat it
            remarks.note(*node.panel.dates.notes, *said.notes)
        months.append(price.dates.months[at_price])
        energy.append(volume.values[at_volume])
        money.append(price.values[at_price] * energy[-1])
    month = np.concatenate(months)
    paid, produced = (np.bincount(month // 12, np.concatenate(parts)) for parts in (money, energy))
    covered = np.bincount(np.unique(month) // 12)
    if not produced.any():
        raise InputError(Text("{}: all volumes are zero", "{}: все объёмы нулевые").format(volumes.name))
    return {
        int(year): WeightedYear(float(paid[year] / produced[year]), int(covered[year]))
        for year in np.flatnonzero(produced)
    }


def _volume_columns(found: list[Candidate], given: SupplyPoint) -> list[Candidate]:
    if given.volume_column:
        return called(found, given.volume_column)
    for words in (_PRODUCTION, vocabulary.VOLUME):
        if named := [one for one in found if words.search(one.column.words)]:
            return named
    if not given.volume_file:
        raise InputError(
            Text(
                "no column of volumes was found: give volume_column or volume_file",
                "не найден столбец объёмов: задайте volume_column или volume_file",
            )
        )
    return found


def _node(candidate: Candidate) -> tuple[frozenset[str], tuple[str, ...]]:
    """What is left of a heading without the words for price, volume and unit; and the rows' own key."""
    words = re.findall(r"[^\W_]+", candidate.column.words)
    patterns = (vocabulary.NAMES[PRICE].search, vocabulary.VOLUME.search, _UNIT_WORDS.fullmatch)
    rest = frozenset(word for word in words if not any(matches(word) for matches in patterns))
    return rest, tuple(value.lower() for _, value in candidate.keys)


def _pairs(nodes: list[Candidate], weights: list[Candidate]) -> list[tuple[Candidate, Candidate]]:
    """Each node's prices with its volumes: by the node in the rows, by the node in the heading, or the only one."""
    one_column_each = all(len({one.column for one in side}) == 1 for side in (nodes, weights))
    if len(nodes) == len(weights) == 1:
        return [(nodes[0], weights[0])]

    def name(candidate: Candidate) -> object:
        return _node(candidate)[1] if one_column_each else _node(candidate)

    by_node: dict[object, list[Candidate]] = {}
    for weight in weights:
        by_node.setdefault(name(weight), []).append(weight)
    if unpaired := [node for node in nodes if len(by_node.get(name(node), ())) != 1]:
        raise InputError(
            Text(
                "cannot tell which volumes belong to {}. Found: {}. Give column and volume_column, "
                "or name each node alike in both",
                "неясно, какие объёмы относятся к {}. Найдены: {}. Задайте column и volume_column "
                "или одинаково назовите узлы у цен и объёмов",
            ).format(listed(unpaired), listed(weights))
        )
    return [(node, by_node[name(node)][0]) for node in nodes]


def _same_hours(
    price: Observations, volume: Observations, remarks: Remarks
) -> tuple[np.typing.NDArray[np.intp], np.typing.NDArray[np.intp]]:
    if (volume.values < 0).any():
        raise InputError(
            volume.shown((volume.values < 0).argmax()) + Text(": a negative volume", ": отрицательный объём")
        )
    common, at_price, at_volume = np.intersect1d(
        price.dates.moments, volume.dates.moments, assume_unique=True, return_indices=True
    )
    shared_years = np.intersect1d(price.dates.year, volume.dates.year)
    expected = max(int(np.isin(one.dates.year, shared_years).sum()) for one in (price, volume))
    problem = Text(
        "{:,} of {:,} hours lack either a price or a volume", "у {:,} из {:,} часов нет цены или объёма"
    ).format(expected - len(common), expected)
    if not len(common):
        raise InputError(Text("prices and volumes share no hour", "у цен и объёмов нет общих часов"))
    if expected - len(common) > _MOST_UNMATCHED * expected:
        raise InputError(problem + Text(". Write 0 for an idle hour", ". Для часов простоя пишите 0"))
    if expected > len(common):
        remarks.warn(problem + Text(", and are left out", ", и они не учтены"))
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
            remarks.note(
                Text("part years are not used: {}", "неполные годы не использованы: {}").format(
                    ", ".join(map(str, part_years))
                )
            )
    else:
        remarks.warn(
            Text(
                "no year of nodal prices is whole, so the season may bias the weighted price",
                "ни один год узловых цен не полон, поэтому сезонность может исказить средневзвешенную цену",
            )
        )
    first = min(weighted) + 1
    values = {year: value for year, value in market_price.values.items() if year < first}
    status = {year: market_price.status[year] for year in values}
    if needed_from < first:
        remarks.note(
            Text(
                "eq. 9 applies from {}; before that the regulator's price is the market price",
                "формула 9 действует с {} года; до этого цена регулятора равна рыночной",
            ).format(first)
        )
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
