"""An auction: which bids win, what they are paid and what that costs consumers."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any

from rumodel.core.language import Language
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.project.project import reference_project
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.auction.pricing import Outcome, bid_entry, hold_auction, lot_entry
from rumodel.studies.auction.report import build_report, lot_rows, rejection_rows, winner_rows
from rumodel.studies.auction.sheets import build_auction
from rumodel.studies.portfolio.inputs import Base


def auction(
    file: str | PathLike[str], base: Base = reference_project, *, sheet: str | None = None
) -> Auction:
    """Select the winners from a CSV or xlsx table of bids, and price them at their lot's average bid.

    `base`, a loaded project, gives the auction year, the market and the financing. Without one, a bid takes
    them from the reference project of its technology.
    """
    return Auction(**vars(hold_auction(Path(file), base, sheet)))


class Auction(Outcome, Exportable):
    """Bids are in rub/kW, capacity prices in rub/kW a month, money in nominal rubles."""

    lot_rows, winner_rows, rejection_rows = lot_rows, winner_rows, rejection_rows

    def report(self) -> Report:
        return build_report(self)

    def to_book(self, lang: Language = "en") -> Book:
        return build_auction(self, lang)

    @property
    def input_paths(self) -> list[Path]:
        return self.sources

    def _content(self) -> dict[str, Any]:
        return {
            "version": __version__,
            "lots": [lot_entry(lot) for lot in self.selection],
            "winners": [
                bid_entry(one.lot, one.bid)
                | one.figures
                | {"capacity_price": one.prices, "warnings": one.warnings}
                for one in self.priced
            ],
            "rejected": self.rejections(),
            "support_cost": self.support_cost.to_dict(),
            "files": [file.model_dump() for file in self.files],
            "notes": self.notes,
            "warnings": self.warnings,
        }
