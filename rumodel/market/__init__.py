"""The [market] section, and the yearly prices, inflation and base rate that it stands for."""

from rumodel.market.forecast.result import STATUS_LABELS, Status
from rumodel.market.paths import Market, MarketPath
from rumodel.market.resolve import resolve_market
from rumodel.market.section import MarketSection

__all__ = ["STATUS_LABELS", "Market", "MarketPath", "MarketSection", "Status", "resolve_market"]
