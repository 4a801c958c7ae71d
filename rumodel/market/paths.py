"""The market as the model takes it: yearly values, each with its status and source."""

from __future__ import annotations

from functools import cache

from pydantic import Field

from rumodel.core.language import Text
from rumodel.core.provenance import Record, SourceFile
from rumodel.core.resources import read_data
from rumodel.market.forecast.result import Forecast, Status
from rumodel.market.series.kinds import PRICE, Kind


class MarketPath(Record):
    """One input by year, in rub/kWh or as a fraction."""

    values: dict[int, float]
    status: dict[int, Status]
    source: Text
    forecast: Forecast | None = None


class Market(Record):
    paths: dict[str, MarketPath]
    warnings: list[Text] = Field(default_factory=list)
    notes: list[Text] = Field(default_factory=list)
    files: list[SourceFile] = Field(default_factory=list)


@cache
def recorded(kind: Kind, zone: int) -> MarketPath:
    name = f"price_zone_{zone}" if kind is PRICE else kind.name.replace("-", "_")
    table = read_data("recorded.toml")[name]
    values = {int(year): round(value / table["divisor"], 10) for year, value in table["years"].items()}
    return MarketPath(values=values, status=dict.fromkeys(values, "recorded"), source=Text(*table["source"]))
