"""Eq. 9: the regulator's expected price, from last year's weighted nodal price and the growth of fuel prices."""

from __future__ import annotations

from rumodel.core.errors import InputError
from rumodel.core.fields import value_in
from rumodel.core.language import Text
from rumodel.market.nodal import WeightedYear
from rumodel.market.paths import MarketPath
from rumodel.market.section import SupplyPoint
from rumodel.market.series.remarks import Remarks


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
