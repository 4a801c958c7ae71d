"""An auction: which bids win, what they are paid and what that costs consumers."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.appraisal.loading import AnyProject
from rumodel.core.language import Language, Text
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report, Table, first_of, heading, titled
from rumodel.core.units import MILLION_RUB
from rumodel.core.version import __version__
from rumodel.readers import Choices, TableLike, table_source
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.auction import tables
from rumodel.studies.auction.pricing import Outcome, hold_auction
from rumodel.studies.auction.sheets import SUPPORT_COST, build_auction
from rumodel.studies.portfolio.inputs import Base, as_base


def auction(
    file: TableLike,
    base: AnyProject | Base | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
) -> Auction:
    """Select the winners of an auction under the 2013 rules, and price them at their lot's average bid.

    Parameters
    ----------
    file : path or DataFrame
        One bid to a row, with `technology`, `commissioning_year`, `capacity_mw`, `bid_capex_rub_per_kw` and,
        optionally, `name`, `localization` and any other key of a project file.
    base : project, optional
        In any form that `rumodel.load` takes. It gives the auction year, the market and the financing. Without
        it, a bid takes the defaults of a project file.
    sheet : str, optional
        The table's sheet in an xlsx file.
    encoding, separator : str, optional
        For a text file that is not in UTF-8, UTF-16 or cp1251, or not divided by tabs, semicolons, bars or commas.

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
    choices = Choices(sheet=sheet, encoding=encoding, separator=separator)
    return Auction(hold_auction(table_source(file, "file"), as_base(base), choices))


@dataclass(frozen=True, repr=False, eq=False)
class Auction(Exportable):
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

    outcome: Outcome

    @property
    def lots(self) -> pd.DataFrame:
        return tables.lots(self.outcome).frame().set_index(["technology", "commissioning_year"]).astype(float)

    @property
    def winners(self) -> pd.DataFrame:
        return tables.winners(self.outcome).frame().set_index("row")

    @property
    def rejected(self) -> pd.DataFrame:
        """A `valid` bid lost on volume alone, and counts in the average."""
        return tables.rejected(self.outcome).frame().set_index("row")

    @property
    def capacity_price(self) -> pd.DataFrame:
        """A row for each year, a column for each winner's row of the file."""
        prices = pd.DataFrame({winner.bid.row: winner.prices for winner in self.outcome.priced}, dtype=float)
        return prices.sort_index().rename_axis(index="year", columns="row")

    @property
    def support_cost(self) -> pd.DataFrame:
        return self.outcome.support_cost

    @property
    def notes(self) -> list[Message]:
        return list(self.outcome.notes)

    @property
    def warnings(self) -> list[Message]:
        return list(self.outcome.warnings)

    def report(self) -> Report:
        outcome = self.outcome
        parts = tables.lots(outcome).parts()
        winners = tables.winners(outcome).without("localization", "capex_rub_per_kw", "average_bid")
        rejected = tables.rejected(outcome).without("capacity_mw", "bid", "localization", "valid")
        if winners.items:
            parts += [heading(Text("Winners", "Победители")), *winners.parts()]
        if rejected.items:
            parts += [heading(Text("Rejected", "Отклонены")), *rejected.parts()]
        if winners.items:
            cost = self.support_cost["total"]
            rows: list[list[str]] = [[str(year), MILLION_RUB.show(value)] for year, value in cost.items()]
            rows.append([Text("Total", "Итого"), MILLION_RUB.show(cost.sum())])
            parts += titled(SUPPORT_COST, Table([Text("Year", "Год"), MILLION_RUB.label], rows))
        title = outcome.title + Text(" (bids in rub/kW)", " (заявки в руб./кВт)")
        return Report(title, parts, first_of(self.notes), first_of(self.warnings))

    def to_book(self, lang: Language = "en") -> Book:
        return build_auction(self.outcome, lang)

    @property
    def input_paths(self) -> list[Path]:
        return self.outcome.sources

    def _content(self) -> dict[str, Any]:
        outcome = self.outcome
        return {
            "version": __version__,
            "lots": tables.lots(outcome).records(),
            "winners": [
                record | {"capacity_price": winner.prices, **as_json([], winner.warnings)}
                for record, winner in zip(tables.winners(outcome).records(), outcome.priced, strict=True)
            ],
            "rejected": tables.rejected(outcome).records(),
            "support_cost": self.support_cost.to_dict(),
            "files": [file.model_dump() for file in outcome.files],
            **as_json(self.notes, self.warnings),
        }
