"""What a workbook keeps of the data that it was made from."""

from __future__ import annotations






from typing import Literal

from pydantic import BaseModel, ConfigDict

from rumodel.core.language import Text, join
from rumodel.market.series.kinds import KINDS



from pathlib import Path

from pydantic import Field

from rumodel.core.language import Text
from rumodel.market.forecast.result import Forecast, Record, Status


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)


class SourceFile(Record):
    name: str
    sha256: str
    path: Path | None = Field(default=None, exclude=True)  # a workbook must hold no machine's paths
