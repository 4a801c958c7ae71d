"""A plant's metered output: from a file as a meter or a SCADA system exports it, to kWh in each month."""

from rumodel.market.metering.reader import read_metering, read_output
from rumodel.market.metering.record import Metering, with_typed_years
from rumodel.market.metering.result import OutputSeries

__all__ = ["Metering", "OutputSeries", "read_metering", "read_output", "with_typed_years"]
