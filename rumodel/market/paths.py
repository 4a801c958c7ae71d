"""The market as the model takes it: yearly values, each with its status and source."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from rumodel.core.language import Text
from rumodel.core.provenance import Record, SourceFile
from rumodel.core.resources import read_data
from rumodel.formula import Evaluation, Input
from rumodel.market import outlook
from rumodel.market.forecast.result import Forecast, Status
from rumodel.market.section import MarketSection
from rumodel.market.series.kinds import PRICE, Kind


class MarketPath(Record):
    """One input by year, in rub/kWh or as a fraction."""

    values: dict[int, float]
    status: dict[int, Status]
    source: Text
    forecast: Forecast | None = None
    outlook_from: int | None = None  # from this year on, one that has no value follows the outlook
    persistence: float | None = None

    def status_in(self, year: int) -> Status | None:
        return self.status.get(year, "outlook" if self.outlook_from and year >= self.outlook_from else None)


class Market(Record):
    paths: dict[str, MarketPath]
    warnings: list[Text] = Field(default_factory=list)
    notes: list[Text] = Field(default_factory=list)
    files: list[SourceFile] = Field(default_factory=list)


def record_name(kind: Kind, zone: int) -> str:
    return f"price_zone_{zone}" if kind is PRICE else kind.name.replace("-", "_")


@cache
def recorded(kind: Kind, zone: int) -> MarketPath:
    table = read_data("recorded.toml")[record_name(kind, zone)]
    values = {int(year): round(value / table["divisor"], 10) for year, value in table["years"].items()}
    return MarketPath(values=values, status=dict.fromkeys(values, "recorded"), source=Text(*table["source"]))


def market_inputs(market: Market, section: MarketSection, years: range) -> dict[Input, ArrayLike]:
    """The value of every input of `outlook`; NaN is a blank."""
    none = MarketPath(values={}, status={}, source=Text("", ""))

    def path(key: str) -> MarketPath:
        return market.paths.get(key.removeprefix("market."), none)

    values: dict[Input, Any] = {
        outlook.year: years,
        outlook.real_yield: outlook.REAL_YIELD,
        **{line: [path(line.key).values.get(year) for year in years] for line in outlook.KNOWN},
        **{line: getattr(section, line.name) for line in outlook.ASSUMPTIONS},
        **{line: path(key).outlook_from for key, line in outlook.STARTS.items()},
        **{line: path(key).persistence for key, line in outlook.PERSISTENCE.items()},
    }
    return {line: np.array(value, dtype=float) for line, value in values.items()}


def finished_paths(market: Market, section: MarketSection, years: range) -> Evaluation:
    return Evaluation(
        {line.name: value for line, value in market_inputs(market, section, years).items()}, years
    )
