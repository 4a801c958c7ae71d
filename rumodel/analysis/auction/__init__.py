"""An auction: which bids win, what they are paid and what that costs consumers."""

from rumodel.analysis.auction.result import Auction
from rumodel.analysis.auction.run import auction

__all__ = ["Auction", "auction"]
