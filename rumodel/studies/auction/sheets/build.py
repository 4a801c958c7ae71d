"""Assembling an auction's workbook."""

from __future__ import annotations

from rumodel.core.language import Language, Text
from rumodel.core.units import MILLION_RUB, MW, YEAR, shown_unit
from rumodel.model.capacity_price import capacity_price
from rumodel.sheets.book import Book
from rumodel.sheets.remarks import add_remarks_sheet
from rumodel.sheets.sheet import Content
from rumodel.sheets.year_table import ALL_PASTED, YearRow, YearTable, add_year_table
from rumodel.studies.auction.result import BID_CAPEX, BIDDER, FIGURES, LOT, ROW, WHOLE_RUB_PER_KW, Auction
from rumodel.studies.auction.sheets.bids import BidsSheet
from rumodel.studies.auction.sheets.summary import write_cost, write_lots
from rumodel.studies.auction.sheets.supply import add_supply_curves


def build_auction(result: Auction, language: Language = "en") -> Book:
    book = Book(language, result.title)
    summary = book.add_sheet(Text("Summary", "Итоги"))
    bids = BidsSheet(book, result)
    row = write_lots(summary, result, bids)
    add_supply_curves(book, result, bids)
    if result.priced:
        _add_winners(book, result)
        payments = _add_years(book, result)
        write_cost(summary, row, result, payments)
        book.names["out_support_cost"] = payments.sum_of()
    add_remarks_sheet(book, result.warnings, result.notes, result.files)
    return book


def _add_winners(book: Book, result: Auction) -> None:
    sheet = book.add_sheet(Text("Winners", "Победители"))
    caption = Text(
        "Under the capacity mechanism, at the lot's average valid bid. ",
        "По ДПМ ВИЭ, при средней допущенной заявке лота. ",
    )
    sheet.heading(sheet.name, caption + ALL_PASTED)
    units = [shown_unit(line.unit) for line in FIGURES.values()]
    labels = [line.label + ", " + unit.label for line, unit in zip(FIGURES.values(), units, strict=True)]
    rows: list[list[Content]] = [
        [lot.name, bid.name, bid.row, bid.capacity_mw, bid.capex, *figures.values()]
        for lot, bid, _, figures, *_ in result.priced
    ]
    headers = [LOT, BIDDER, ROW, MW.label, BID_CAPEX, *labels]
    sheet.table(3, headers, rows, [None, None, YEAR, MW, WHOLE_RUB_PER_KW, *units])
    sheet.widths |= dict.fromkeys(range(4, len(headers)), 16) | {0: 17, 1: 28}
    sheet.frozen, sheet.printed_on_every_page = (4, 0), (3, 0)


def _add_years(book: Book, result: Auction) -> YearTable:
    """The sheets of prices and of payments; returns the latter."""
    years = result.support_cost.index.tolist()
    prices = [YearRow(one.bid.row, one.bid.name, one.prices) for one in result.priced]
    caption = Text("Rubles per kW a month.", "Руб./кВт в месяц.")
    add_year_table(book, capacity_price.label, caption, years, prices, capacity_price.unit, summed=False)
    payments = [YearRow(one.bid.row, one.bid.name, one.payments) for one in result.priced]
    caption = Text(
        "Capacity payments after the load coefficient, million rubles.",
        "Плата за мощность с учётом коэффициента загрузки, млн руб.",
    )
    name = Text("Support cost", "Плата потребителей")
    return add_year_table(book, name, caption, years, payments, MILLION_RUB, summed=True)
