"""What a workbook keeps of the data that it was made from."""

from __future__ import annotations

from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)


class SourceFile(Record):
    name: str
    sha256: str
    path: Path | None = Field(default=None, exclude=True)  # a workbook must hold no machine's paths
