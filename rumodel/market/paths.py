"""The market as the model takes it: yearly values, each with its status and source."""

from __future__ import annotations

from pathlib import Path

from pydantic import Field

from rumodel.core.language import Text
from rumodel.market.forecast.result import Forecast, Record, Status


class SourceFile(Record):
    name: str
    sha256: str
    path: Path | None = Field(default=None, exclude=True)  # a workbook must hold no machine's paths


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
