"""The [market] section, and the yearly prices, inflation and base rate that it stands for."""

from rumodel.inputs.forecast.result import STATUS_LABELS, Status
from rumodel.inputs.market.paths import Market, MarketPath, SourceFile
from rumodel.inputs.market.resolve import resolve_market
from rumodel.inputs.market.section import MarketSection

__all__ = ["STATUS_LABELS", "Market", "MarketPath", "MarketSection", "SourceFile", "Status", "resolve_market"]
