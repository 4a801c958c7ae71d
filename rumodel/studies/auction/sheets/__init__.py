"""An auction's workbook: each lot's figures, the winners, and the cost to consumers."""

from __future__ import annotations

from rumodel.core.language import NOT_AVAILABLE, Language, Text
from rumodel.core.units import MILLION_RUB, MW, YEAR, shown_unit
from rumodel.model.capacity_price import capacity_price
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import IN_MILLIONS as IN_MILLIONS
from rumodel.sheets.charts import Axis, Chart, Series, in_millions
from rumodel.sheets.remarks import add_remarks_sheet
from rumodel.sheets.sheet import Content, Live, Sheet, address
from rumodel.sheets.year_table import ALL_PASTED, PASTED, YearRow, YearTable, add_year_table
from rumodel.studies.auction.outcome import FIGURES, Outcome, lot_entry
from rumodel.studies.auction.report import (
    BID_CAPEX,
    BIDDER,
    LOT,
    LOT_COLUMNS,
    ROW,
    SUPPORT_COST,
    WHOLE_RUB_PER_KW,
)
from rumodel.studies.auction.selection import CHOICES, Lot
from rumodel.studies.auction.sheets.bids import CAPACITY, CAPEX, VALID, WON, BidsSheet
from rumodel.studies.auction.sheets.supply import add_supply_curves


def build_auction(result: Outcome, language: Language = "en") -> Book:
    book = Book(language, result.title)
    note, widths = (
        Text("Bids are in rub/kW. ", "Заявки в руб./кВт. ") + PASTED,
        [20, *[13] * len(LOT_COLUMNS)],
    )
    summary = book.add_sheet(Text("Summary", "Итоги"), note, title=result.title, widths=widths, portrait=True)
    bids = BidsSheet(book, result)
    row = _write_lots(summary, result, bids)
    add_supply_curves(book, result, bids)
    if result.priced:
        _add_winners(book, result)
        payments = _add_years(book, result)
        _write_cost(summary, row, result, payments)
        book.names["out_support_cost"] = payments.sum_of()
    add_remarks_sheet(book, result.warnings, result.notes, result.files)
    return book


def _add_winners(book: Book, result: Outcome) -> None:

    caption = Text(
        "Under the capacity mechanism, at the lot's average valid bid. ",
        "По ДПМ ВИЭ, при средней допущенной заявке лота. ",
    )
    sheet = book.add_sheet(Text("Winners", "Победители"), caption + ALL_PASTED)
    units = [shown_unit(line.unit) for line in FIGURES.values()]
    labels = [line.label + ", " + unit.label for line, unit in zip(FIGURES.values(), units, strict=True)]
    rows: list[list[Content]] = [
        [lot.name, bid.name, bid.row, bid.capacity_mw, bid.capex, *figures.values()]
        for lot, bid, _, figures, *_ in result.priced
    ]
    headers = [LOT, BIDDER, ROW, MW.label, BID_CAPEX, *labels]
    sheet.table(3, headers, rows, [None, None, YEAR, MW, WHOLE_RUB_PER_KW, *units])
    sheet.widths |= dict.fromkeys(range(4, len(headers)), 16) | {0: 17, 1: 28}
    sheet.keep_in_view(3)


def _add_years(book: Book, result: Outcome) -> YearTable:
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


_COLUMNS = len(LOT_COLUMNS) + 1


def _write_lots(sheet: Sheet, result: Outcome, bids: BidsSheet) -> int:
    """Returns the next free row."""

    labels, units = zip(*LOT_COLUMNS.values(), strict=True)
    entries = [lot_entry(lot) for lot in result.selection]
    rows = [
        [lot.name, *(NOT_AVAILABLE if entry[name] is None else entry[name] for name in LOT_COLUMNS)]
        for lot, entry in zip(result.selection, entries, strict=True)
    ]
    end = sheet.table(3, [LOT, *labels], rows, [None, *units])
    for row, (lot, entry) in enumerate(zip(result.selection, entries, strict=True), 4):
        for name, formula in _formulas(sheet, row, lot, bids).items():
            sheet.figure(row, _column(name), Live(formula, entry[name]), LOT_COLUMNS[name][1], bold=True)
    return sheet.paragraphs(end + 1, [CHOICES], _COLUMNS, styles.NOTE_PARAGRAPH) + 1


def _column(name: str) -> int:
    return 1 + list(LOT_COLUMNS).index(name)


def _formulas(sheet: Sheet, row: int, lot: Lot, bids: BidsSheet) -> dict[str, str]:
    size, capex, valid, won = (bids.cells(lot, column) for column in (CAPACITY, CAPEX, VALID, WON))
    valid_mw, accepted_mw = (address(row, _column(name)) for name in ("valid_mw", "accepted_mw"))
    none = sheet.literal(NOT_AVAILABLE)
    return {
        "valid_mw": f"SUMPRODUCT({size},{valid})",
        "accepted_mw": f"SUMPRODUCT({size},{won})",
        "marginal_bid": f"IF({accepted_mw}>0,SUMPRODUCT(MAX({capex}*{won})),{none})",
        "average_bid": f"IF({valid_mw}>0,SUMPRODUCT({capex},{size},{valid})/{valid_mw},{none})",
        "average_winning_bid": f"IF({accepted_mw}>0,SUMPRODUCT({capex},{size},{won})/{accepted_mw},{none})",
    }


def _write_cost(sheet: Sheet, row: int, result: Outcome, payments: YearTable) -> None:
    label = SUPPORT_COST + Text(", all years, million rub", " за все годы, млн руб.")
    sheet.put(row, 0, label, styles.BOLD)
    total = result.support_cost["total"].sum()
    sheet.figure(row, _COLUMNS - 1, Live(payments.sum_of(), total), MILLION_RUB, bold=True)
    series = Series(SUPPORT_COST, payments.year_cells, payments.sum_cells)
    axes = Axis(number_format="0"), in_millions(min=0)
    sheet.chart(row + 2, 0, Chart("column", SUPPORT_COST, [series], *axes, width=800))
