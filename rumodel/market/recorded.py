"""The recorded yearly figures that ship in data/."""

from __future__ import annotations

from functools import cache

from rumodel.core.language import Text
from rumodel.core.resources import read_data
from rumodel.market.paths import MarketPath
from rumodel.market.series.kinds import PRICE, Kind


@cache
def recorded(kind: Kind, zone: int) -> MarketPath:
    name = f"price_zone_{zone}" if kind is PRICE else kind.name.replace("-", "_")
    table = read_data("recorded.toml")[name]
    values = {int(year): round(value / table["divisor"], 10) for year, value in table["years"].items()}
    return MarketPath(values=values, status=dict.fromkeys(values, "recorded"), source=Text(*table["source"]))
