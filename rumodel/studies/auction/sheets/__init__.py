"""The workbook of an auction."""

from rumodel.studies.auction.sheets.build import build_auction

__all__ = ["build_auction"]
