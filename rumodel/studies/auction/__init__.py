"""An auction: which bids win, what they are paid and what that costs consumers."""

from rumodel.studies.auction.result import Auction
from rumodel.studies.auction.run import auction

__all__ = ["Auction", "auction"]
