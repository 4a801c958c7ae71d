"""A plant's metered output: from a file as a meter or a SCADA system exports it, to kWh in each month."""

from rumodel.market.metering.reader import read_metering
from rumodel.market.metering.record import Metering, with_typed_years

__all__ = ["Metering", "read_metering", "with_typed_years"]
