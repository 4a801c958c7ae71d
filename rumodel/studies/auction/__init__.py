"""An auction: which bids win, what they are paid and what that costs consumers."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from rumodel.appraisal.loading import AnyProject
from rumodel.core.language import Language
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.project.project import reference_project
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.auction.pricing import Outcome, bid_entry, hold_auction, lot_entry
from rumodel.studies.auction.report import build_report, lot_rows, rejection_rows, winner_rows
from rumodel.studies.auction.sheets import build_auction
from rumodel.studies.portfolio.inputs import Base, as_base
from rumodel.tables import TableLike, table_source


def auction(
    file: TableLike, base: AnyProject | Base | None = reference_project, *, sheet: str | None = None
) -> Auction:
    """Select the winners of an auction under the 2013 rules, and price them at their lot's average bid.

    Parameters
    ----------
    file : path or DataFrame
        One bid to a row, with `technology`, `commissioning_year`, `capacity_mw`, `bid_capex_rub_per_kw` and,
        optionally, `name`, `localization` and any other key of a project file.
    base : project, optional
        In any form that `rumodel.load` takes. It gives the auction year, the market and the financing. Without
        it, a bid takes them from the reference project of its technology.
    sheet : str, optional
        The table's sheet in an xlsx file.

    Returns
    -------
    Auction

    Examples
    --------
    >>> bids = pd.DataFrame({"name": ["Dear", "Cheap"], "bid_capex_rub_per_kw": [64000, 61000]})
    >>> bids = bids.assign(technology="wind", commissioning_year=2017, capacity_mw=300)
    >>> rumodel.auction(bids).winners["name"].tolist()
    ['Cheap']
    """
    return Auction(**vars(hold_auction(table_source(file, "file"), as_base(base), sheet)))


class Auction(Outcome, Exportable):
    """What `rumodel.auction` returns. Bids are in rub/kW, prices in rub/kW a month, money in nominal rubles.

    Attributes
    ----------
    lots : DataFrame
        The volumes and the marginal and average bids of each technology and commissioning year.
    winners, rejected : DataFrame
        The bids, by their row in the table.
    capacity_price, support_cost : DataFrame
        Each winner's price, and the payments to all winners, by year.

    Examples
    --------
    >>> bid = {"technology": "wind", "commissioning_year": 2017, "capacity_mw": 50, "bid_capex_rub_per_kw": 61000}
    >>> rumodel.auction(pd.DataFrame([bid])).lots["accepted_mw"].tolist()
    [50.0]
    """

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
