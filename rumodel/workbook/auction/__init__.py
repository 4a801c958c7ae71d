"""The workbook of an auction."""

from rumodel.workbook.auction.build import build_auction

__all__ = ["build_auction"]
