"""An auction in words and rows."""

from __future__ import annotations

from rumodel.core.language import Text
from rumodel.core.report import Report, Table, first_of, heading, long_table, titled
from rumodel.core.units import MILLION_RUB, MW, RATE, RUB_PER_KW, Unit
from rumodel.model.stages import first_year_price
from rumodel.studies.auction.pricing import Outcome, lot_entry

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


def build_report(outcome: Outcome) -> Report:
    parts = long_table(lot_rows(outcome), (0,))
    if outcome.priced:
        parts += [heading(Text("Winners", "Победители")), *long_table(winner_rows(outcome), (1, 2))]
    if outcome.losers:
        parts += [heading(Text("Rejected", "Отклонены")), *long_table(rejection_rows(outcome), (1, 2, 3))]
    if outcome.priced:
        cost = outcome.support_cost["total"]
        rows: list[list[str]] = [[str(year), MILLION_RUB.show(value)] for year, value in cost.items()]
        rows.append([Text("Total", "Итого"), MILLION_RUB.show(cost.sum())])
        parts += titled(SUPPORT_COST, Table([Text("Year", "Год"), MILLION_RUB.label], rows))
    title = outcome.title + Text(" (bids in rub/kW)", " (заявки в руб./кВт)")
    return Report(title, parts, first_of(outcome.notes), first_of(outcome.warnings))


def lot_rows(outcome: Outcome) -> list[list[str]]:
    """A header and the lots, ready to print. So are `winner_rows` and `rejection_rows`."""
    rows: list[list[str]] = [[LOT, *(label for label, _ in LOT_COLUMNS.values())]]
    for lot in outcome.selection:
        entry = lot_entry(lot)
        rows.append([lot.name, *(unit.show(entry[name]) for name, (_, unit) in LOT_COLUMNS.items())])
    return rows


def winner_rows(outcome: Outcome) -> list[list[str]]:
    units = {"first_year_price": first_year_price.unit, "npv": MILLION_RUB, "irr": RATE}
    rows: list[list[str]] = [[ROW, BIDDER, LOT, MW.label, BID_CAPEX, FIRST_PRICE, NPV, Text("IRR", "ВНД")]]
    for lot, bid, _, figures, *_ in outcome.priced:
        offer = MW.show(bid.capacity_mw), WHOLE_RUB_PER_KW.show(bid.capex)
        shown = (unit.show(figures[name]) for name, unit in units.items())
        rows.append([str(bid.row), bid.name, lot.name, *offer, *shown])
    return rows


def rejection_rows(outcome: Outcome) -> list[list[str]]:
    rows = [[str(one.bid.row), one.bid.name, lot.name, one.reason] for lot, one in outcome.losers]
    return [[ROW, BIDDER, LOT, Text("Reason", "Причина")], *rows]
