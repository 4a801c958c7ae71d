"""The recorded yearly figures of data/recorded.toml."""

from __future__ import annotations

from functools import cache

from rumodel.core.language import Text
from rumodel.core.resources import read_data
from rumodel.market.series.kinds import PRICE, Kind


def record_name(kind: Kind, zone: int) -> str:
    return f"price_zone_{zone}" if kind is PRICE else kind.key


@cache
def recorded_values(kind: Kind, zone: int = 1) -> dict[int, float]:
    """By year, in rub/kWh or as fractions. Only prices differ by zone."""
    table = read_data("recorded.toml")[record_name(kind, zone)]
    return {int(year): round(value / table["divisor"], 10) for year, value in table["years"].items()}


def recorded_source(kind: Kind, zone: int = 1) -> Text:
    return Text(*read_data("recorded.toml")[record_name(kind, zone)]["source"])
