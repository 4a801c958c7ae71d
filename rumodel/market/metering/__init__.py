"""A plant's metered output: from a file as a meter or a SCADA system exports it, to kWh in each month."""

from __future__ import annotations

from pathlib import Path

from rumodel.core.errors import options_under
from rumodel.market.metering.limits import Plant
from rumodel.market.metering.years import ALWAYS, KEY, MeteredYears, Metering, with_typed_years
from rumodel.market.series.options import ReadOptions
from rumodel.readers import table_sources

__all__ = ["MeteredYears", "Metering", "read_metering", "with_typed_years"]


def read_metering(
    names: str | list[str],
    options: ReadOptions,
    folder: Path,
    capacity_mw: float,
    *,
    technology: str | None = None,
    operating: range = ALWAYS,
) -> Metering:
    """A project's metered output."""
    from rumodel.market.metering.reader import read_for_plant  # a project without a file starts sooner

    plant = Plant(1000 * capacity_mw, technology, operating)
    with options_under(KEY, "--generation-"):
        return read_for_plant(table_sources(names, "generation", folder), options, plant).metering
