"""The market as the model takes it: yearly values, each with its status and source."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from rumodel.language import Text

Status = Literal["given", "recorded", "part", "forecast", "edited"]

STATUS_LABELS: dict[Status, Text] = {
    "given": Text("given", "задано"),
    "recorded": Text("recorded", "факт"),
    "part": Text("part year", "оценка"),
    "forecast": Text("forecast", "прогноз"),
    "edited": Text("edited", "изменено"),
}


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)


class SourceFile(_Record):
    name: str
    sha256: str
    path: Path | None = Field(default=None, exclude=True)  # a workbook must hold no machine's paths


class MarketPath(_Record):
    """One input by year, in rub/kWh or as a fraction."""

    values: dict[int, float]
    status: dict[int, Status]
    source: Text


class Market(_Record):
    paths: dict[str, MarketPath]
    warnings: list[Text] = []
    notes: list[Text] = []
    files: list[SourceFile] = []
