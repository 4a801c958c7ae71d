"""An auction's tables: its lots, its bids, and those that win or are rejected."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from rumodel.core.language import Text
from rumodel.core.result_table import Column, ResultTable
from rumodel.core.units import FLAG, MILLION_RUB, MW, RATE, RUB_PER_KW, YEAR, Unit
from rumodel.formula import Line
from rumodel.model import inputs, operations
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import first_year_price
from rumodel.studies.auction.pricing import Outcome, Placed, Winner
from rumodel.studies.auction.selection import Lot

WHOLE_RUB_PER_KW = replace(RUB_PER_KW, decimals=0)
LOT = Text("Lot", "Лот")
TARGET, LIMIT = Text("Target, MW", "Цель, МВт"), Text("CAPEX limit", "Предел затрат")


def _of_lot(name: str, label: str | None = None, unit: Unit | None = None) -> Column[Lot]:
    """A rule that is not on record is NaN, like a figure that has no bid to come from."""

    def value(lot: Lot) -> Any:
        found = lot.figures[name] if name in lot.figures else getattr(lot, name)
        return math.nan if found is None else found

    return Column(name, label, value, unit)


def _of_winner(name: str, label: str, line: Line, unit: Unit) -> Column[Winner]:
    return Column(name, label, lambda winner: winner.figures[line.name], unit)


LOT_COLUMNS: list[Column[Lot]] = [
    Column(None, LOT, lambda lot: lot.name),
    _of_lot("technology"),
    _of_lot("commissioning_year"),
    _of_lot("target_volume_mw", TARGET, MW),
    _of_lot("offered_mw"),
    _of_lot("valid_mw", Text("Valid bids, MW", "Допущено, МВт"), MW),
    _of_lot("accepted_mw", Text("Accepted, MW", "Отобрано, МВт"), MW),
    _of_lot("required_localization"),
    _of_lot("capex_limit_rub_per_kw", LIMIT, WHOLE_RUB_PER_KW),
    _of_lot("marginal_bid", Text("Marginal bid", "Замык. заявка"), WHOLE_RUB_PER_KW),
    _of_lot("average_bid", Text("Average valid bid", "Средняя допущ."), WHOLE_RUB_PER_KW),
    _of_lot("average_winning_bid", Text("Average winning bid", "Средняя отобр."), WHOLE_RUB_PER_KW),
]
# A winner and a bid with its verdict both have a lot and a bid.
_OF_A_BID: list[Column[Any]] = [
    Column("row", Text("Row", "Строка"), lambda each: each.bid.row, YEAR),
    Column("name", Text("Bid", "Заявка"), lambda each: each.bid.name),
    Column(None, LOT, lambda each: each.lot.name),
    Column("technology", None, lambda each: each.lot.technology),
    Column("commissioning_year", None, lambda each: each.lot.commissioning_year),
    Column("capacity_mw", MW.label, lambda each: each.bid.capacity_mw, MW),
    Column("bid", Text("Bid, rub/kW", "Заявка, руб./кВт"), lambda each: each.bid.capex, WHOLE_RUB_PER_KW),
    Column("localization", Text("Local content", "Локализация"), lambda each: each.bid.localization, RATE),
]
_OF_A_WINNER = [
    _of_winner(
        "capex_rub_per_kw",
        Text("CAPEX, rub/kW", "Затраты, руб./кВт"),
        operations.capex_per_kw,
        WHOLE_RUB_PER_KW,
    ),
    _of_winner(
        "average_bid",
        Text("Average bid, rub/kW", "Средняя заявка, руб./кВт"),
        inputs.average_bid,
        WHOLE_RUB_PER_KW,
    ),
    _of_winner(
        "first_year_price",
        Text("First-year price, rub/kW a month", "Цена 1-го года, руб./кВт в мес."),
        first_year_price,
        first_year_price.unit,
    ),
    _of_winner("npv", Text("NPV, million rub", "ЧДД, млн руб."), CAPACITY["npv"], MILLION_RUB),
    _of_winner("irr", Text("IRR", "ВНД"), CAPACITY["irr"], RATE),
]
BID_COLUMNS: list[Column[Placed]] = [
    *_OF_A_BID,
    Column("valid", Text("Valid, 1 = yes", "Допущена, 1 = да"), lambda each: each.verdict.is_valid, FLAG),
    Column("wins", Text("Wins, 1 = yes", "Отобрана, 1 = да"), lambda each: each.verdict.has_won, FLAG),
    Column("codes", None, lambda each: list(each.verdict.reasons)),
    Column(
        "reason", Text("Reason for rejection", "Причина отклонения"), lambda each: each.verdict.reason or None
    ),
]


def lots(outcome: Outcome) -> ResultTable[Lot]:
    return ResultTable(LOT_COLUMNS, outcome.selection)


def bids(outcome: Outcome) -> ResultTable[Placed]:
    """Lot by lot, and from the cheapest."""
    return ResultTable(BID_COLUMNS, [Placed(lot, each) for lot in outcome.selection for each in lot.verdicts])


def winners(outcome: Outcome) -> ResultTable[Winner]:
    return ResultTable([*_OF_A_BID, *_OF_A_WINNER], outcome.priced)


def rejected(outcome: Outcome) -> ResultTable[Placed]:
    losers = [each for each in bids(outcome).items if not each.verdict.has_won]
    return ResultTable(BID_COLUMNS, losers).without("wins")
