"""The outcome of an auction, and the tables that come of it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from rumodel.core.language import Text
from rumodel.core.provenance import SourceFile
from rumodel.core.units import MW
from rumodel.formula import Line
from rumodel.model import given, operations
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import first_year_price
from rumodel.project.project import Project
from rumodel.studies.auction.inputs import Bid
from rumodel.studies.auction.selection import LOT_RULES, Lot, Verdict

FIGURES: dict[str, Line] = {
    "capex_rub_per_kw": operations.capex_per_kw,
    "average_bid": given.average_bid,
    "first_year_price": first_year_price,
    "npv": CAPACITY["npv"],
    "irr": CAPACITY["irr"],
}
_ABOUT = ("row", "name", "technology", "commissioning_year", "capacity_mw", "bid", "localization")


class Winner(NamedTuple):
    lot: Lot
    bid: Bid
    project: Project  # with the lot's average bid
    figures: dict[str, float]
    prices: dict[int, float]  # rub/kW a month
    payments: dict[int, float]  # rubles
    warnings: list[Text]


@dataclass(frozen=True, repr=False, eq=False)
class Outcome:
    """Bids are in rub/kW, capacity prices in rub/kW a month, money in nominal rubles."""

    selection: list[Lot]
    priced: list[Winner]
    sources: list[Path]
    files: list[SourceFile]
    notes: list[Text]
    warnings: list[Text]

    @property
    def lots(self) -> pd.DataFrame:
        """A row for each technology and commissioning year."""
        table = pd.DataFrame([lot_entry(lot) for lot in self.selection])
        return table.set_index(["technology", "commissioning_year"]).astype(float)

    @property
    def winners(self) -> pd.DataFrame:
        """By the row of the file."""
        entries = [bid_entry(winner.lot, winner.bid) | winner.figures for winner in self.priced]
        return pd.DataFrame(entries, columns=[*_ABOUT, *FIGURES]).set_index("row")

    @property
    def rejected(self) -> pd.DataFrame:
        """By the row of the file. A `valid` bid lost on volume alone, and counts in the average."""
        return pd.DataFrame(self.rejections(), columns=[*_ABOUT, "valid", "codes", "reason"]).set_index("row")

    @property
    def capacity_price(self) -> pd.DataFrame:
        """A row for each year, a column for each winner's row of the file."""
        prices = pd.DataFrame({winner.bid.row: winner.prices for winner in self.priced}, dtype=float)
        return prices.sort_index().rename_axis(index="year", columns="row")

    @cached_property
    def support_cost(self) -> pd.DataFrame:
        """The capacity payments to all winners: a row for each year, a column for each technology and "total"."""
        paid = [year for winner in self.priced for year in winner.payments]
        years = range(min(paid, default=0), max(paid, default=-1) + 1)
        sums: dict[str, dict[int, float]] = {}
        for winner in self.priced:
            column = sums.setdefault(winner.lot.technology, dict.fromkeys(years, 0.0))
            for year, payment in winner.payments.items():
                column[year] += payment
        table = pd.DataFrame(sums, index=pd.Index(years, name="year"), dtype=float)
        return table.assign(total=table.sum(axis="columns"))

    @property
    def title(self) -> Text:
        bids = sum(len(lot.verdicts) for lot in self.selection)
        volume = sum(lot.figures["accepted_mw"] for lot in self.selection)
        return Text(
            "Auction: {:,} of {:,} bids win, {} MW", "Отбор: прошло заявок {:,} из {:,} на {} МВт"
        ).format(len(self.priced), bids, MW.show(volume))

    @cached_property
    def losers(self) -> list[tuple[Lot, Verdict]]:
        return [(lot, verdict) for lot in self.selection for verdict in lot.verdicts if not verdict.has_won]

    def rejections(self) -> list[dict[str, Any]]:
        return [
            bid_entry(lot, one.bid)
            | {"valid": one.is_valid, "codes": list(one.reasons), "reason": one.reason}
            for lot, one in self.losers
        ]


def lot_entry(lot: Lot) -> dict[str, Any]:
    names = ("technology", "commissioning_year", *LOT_RULES)
    return {name: getattr(lot, name) for name in names} | lot.figures


def bid_entry(lot: Lot, bid: Bid) -> dict[str, Any]:
    offer = bid.capacity_mw, bid.capex, bid.localization
    return dict(zip(_ABOUT, (bid.row, bid.name, lot.technology, lot.commissioning_year, *offer), strict=True))
