"""The outcome of an auction, and the tables that come of it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from rumodel.core.language import Language, Text
from rumodel.core.notebook import html_report
from rumodel.core.plain import plain
from rumodel.core.units import MILLION_RUB, MW, RATE, RUB_PER_KW, Unit
from rumodel.core.version import __version__
from rumodel.formula import Line
from rumodel.market import SourceFile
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
WHOLE_RUB_PER_KW = Unit(RUB_PER_KW.label, 0)
LOT_COLUMNS = {
    "target_volume_mw": (Text("Target, MW", "Цель, МВт"), MW),
    "valid_mw": (Text("Valid bids, MW", "Допущено, МВт"), MW),
    "accepted_mw": (Text("Accepted, MW", "Отобрано, МВт"), MW),
    "capex_limit_rub_per_kw": (Text("CAPEX limit", "Предел затрат"), WHOLE_RUB_PER_KW),
    "marginal_bid": (Text("Marginal bid", "Замык. заявка"), WHOLE_RUB_PER_KW),
    "average_bid": (Text("Average valid bid", "Средняя допущ."), WHOLE_RUB_PER_KW),
    "average_winning_bid": (Text("Average winning bid", "Средняя отобр."), WHOLE_RUB_PER_KW),
}
ROW, BIDDER, LOT = Text("Row", "Строка"), Text("Bid", "Заявка"), Text("Lot", "Лот")
BID_CAPEX = Text("Bid, rub/kW", "Заявка, руб./кВт")
FIRST_PRICE = Text("First-year price, rub/kW a month", "Цена 1-го года, руб./кВт в мес.")
NPV = Text("NPV, million rub", "ЧДД, млн руб.")
SUPPORT_COST = Text("Support cost to consumers", "Плата потребителей за мощность")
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
class Auction:
    """Bids are in rub/kW, capacity prices in rub/kW a month, money in nominal rubles."""

    selection: list[Lot]
    priced: list[Winner]
    input_paths: list[Path]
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
        entries = [_about(winner.lot, winner.bid) | winner.figures for winner in self.priced]
        return pd.DataFrame(entries, columns=[*_ABOUT, *FIGURES]).set_index("row")

    @property
    def rejected(self) -> pd.DataFrame:
        """By the row of the file. A `valid` bid lost on volume alone, and counts in the average."""
        return pd.DataFrame(self._rejections(), columns=[*_ABOUT, "valid", "codes", "reason"]).set_index(
            "row"
        )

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

    def lot_rows(self) -> list[list[str]]:
        """A header and the lots, ready to print. So are `winner_rows` and `rejection_rows`."""
        rows: list[list[str]] = [[LOT, *(label for label, _ in LOT_COLUMNS.values())]]
        for lot in self.selection:
            entry = lot_entry(lot)
            rows.append([lot.name, *(unit.show(entry[name]) for name, (_, unit) in LOT_COLUMNS.items())])
        return rows

    def winner_rows(self) -> list[list[str]]:
        units = {"first_year_price": first_year_price.unit, "npv": MILLION_RUB, "irr": RATE}
        rows: list[list[str]] = [
            [ROW, BIDDER, LOT, MW.label, BID_CAPEX, FIRST_PRICE, NPV, Text("IRR", "ВНД")]
        ]
        for lot, bid, _, figures, *_ in self.priced:
            about = [
                str(bid.row),
                bid.name,
                lot.name,
                MW.show(bid.capacity_mw),
                WHOLE_RUB_PER_KW.show(bid.capex),
            ]
            rows.append([*about, *(unit.show(figures[name]) for name, unit in units.items())])
        return rows

    def rejection_rows(self) -> list[list[str]]:
        rows = [[str(one.bid.row), one.bid.name, lot.name, one.reason] for lot, one in self.losers]
        return [[ROW, BIDDER, LOT, Text("Reason", "Причина")], *rows]

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        """What `rumodel auction --json` prints."""
        content = {
            "version": __version__,
            "lots": [lot_entry(lot) for lot in self.selection],
            "winners": [
                _about(one.lot, one.bid)
                | one.figures
                | {"capacity_price": one.prices, "warnings": one.warnings}
                for one in self.priced
            ],
            "rejected": self._rejections(),
            "support_cost": self.support_cost.to_dict(),
            "files": [file.model_dump() for file in self.files],
            "notes": self.notes,
            "warnings": self.warnings,
        }
        return dict(plain(content, lang))

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the workbook. An input, or a workbook that was edited, is replaced only with `force`."""
        from rumodel.studies.auction.sheets import build_auction

        return build_auction(self, lang).save(path, force=force, inputs=self.input_paths)

    def _rejections(self) -> list[dict[str, Any]]:
        return [
            _about(lot, one.bid) | {"valid": one.is_valid, "codes": list(one.reasons), "reason": one.reason}
            for lot, one in self.losers
        ]

    def _shown(self) -> list[pd.DataFrame]:
        tables = (self.lot_rows(), self.winner_rows(), self.rejection_rows())
        return [pd.DataFrame(rows, columns=header).set_index(header[0]) for header, *rows in tables if rows]

    def __repr__(self) -> str:
        return "\n\n".join([self.title, *(table.to_string(max_rows=20) for table in self._shown())])

    def _repr_html_(self) -> str:
        return html_report(self.title, *self._shown(), *self.warnings[:10])


def lot_entry(lot: Lot) -> dict[str, Any]:
    names = ("technology", "commissioning_year", *LOT_RULES)
    return {name: getattr(lot, name) for name in names} | lot.figures


def _about(lot: Lot, bid: Bid) -> dict[str, Any]:
    values = (
        bid.row,
        bid.name,
        lot.technology,
        lot.commissioning_year,
        bid.capacity_mw,
        bid.capex,
        bid.localization,
    )
    return dict(zip(_ABOUT, values, strict=True))
