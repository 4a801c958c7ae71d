"""A plant's metered output: from a file as a meter or a SCADA system exports it, to kWh in each month."""

from __future__ import annotations

from pathlib import Path

from rumodel.core.errors import InputError
from rumodel.market.metering.plant import Plant
from rumodel.market.metering.record import Metering, with_typed_years
from rumodel.market.metering.years import ALWAYS, MeteredYears
from rumodel.market.series.options import ReadOptions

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
    """A project's metered output. Messages name the options as `rumodel run` has them."""
    # A project without a file starts sooner without the readers.
    from rumodel.market.metering.reader import read_for_plant
    from rumodel.market.resolve import as_options_of
    from rumodel.tables import table_sources

    plant = Plant(1000 * capacity_mw, technology, operating)
    try:
        return read_for_plant(table_sources(names, "generation", folder), options, plant).metering
    except InputError as error:
        raise InputError(as_options_of("generation", error.message)) from None
