"""What is known of the plant whose output is read."""

from __future__ import annotations

from dataclasses import dataclass

from rumodel.market.metering.years import ALWAYS


@dataclass(frozen=True)
class Plant:
    capacity_kw: float | None = None
    technology: str | None = None
    operating: range = ALWAYS  # months, counted from January of the year 0
    capacity_setting: str = "project.capacity_mw"  # as messages name it
