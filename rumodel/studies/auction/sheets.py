"""An auction's workbook: each lot's figures, the bids, supply curves, the winners, and the cost to consumers."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import accumulate, pairwise
from statistics import fmean

from rumodel.core.charts import NAVY, ORANGE, TEAL, Axis, Chart, Reference, Series, numbers
from rumodel.core.language import NOT_AVAILABLE, Language, Text
from rumodel.core.units import MILLION_RUB, MW, RUB_PER_KW, YEAR
from rumodel.model.capacity_price import capacity_price
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.native_charts import height_of
from rumodel.sheets.remarks import add_remarks_sheet
from rumodel.sheets.sheet import Live, Sheet, address
from rumodel.sheets.year_table import ALL_PASTED, PASTED, YearRow, YearSheet, add_year_table
from rumodel.studies.auction import tables
from rumodel.studies.auction.pricing import Outcome
from rumodel.studies.auction.selection import CHOICES, Lot

SUPPORT_COST = Text("Support cost to consumers", "Плата потребителей за мощность")
_OF_BIDS = [column.name for column in tables.BID_COLUMNS if column.label]
_OF_LOTS = [column.name for column in tables.LOT_COLUMNS if column.label]
CAPACITY, CAPEX, VALID, WON = map(_OF_BIDS.index, ("capacity_mw", "bid", "valid", "wins"))
_HEADER = 3
_CAPTION = Text(
    "Volumes, averages and curves follow these cells. The verdicts and prices do not: for those, run the "
    "auction again.",
    "Объёмы, средние и кривые следуют за этими ячейками. Итоги отбора и цены — нет: для них повторите расчёт.",
)


class BidsSheet:
    """Every bid with its verdict, lot by lot and from the cheapest."""

    def __init__(self, book: Book, result: Outcome) -> None:
        self.sheet = sheet = book.add_sheet(Text("Bids", "Заявки"), _CAPTION)
        sizes = (len(lot.verdicts) for lot in result.selection)
        self._first_row = dict(
            zip((lot.name for lot in result.selection), accumulate(sizes, initial=_HEADER + 1), strict=False)
        )
        end = sheet.table(_HEADER, *tables.bids(result).cells())
        for row in range(_HEADER, end):  # keeps the flag apart from the text beside it
            sheet.restyle(row, WON, replace(sheet.cells[row, WON].style, align="center"))
        first = address(_HEADER + 1, 0)
        sheet.highlight(f"{first}:{address(end - 1, WON)}", f"${address(_HEADER + 1, WON)}=1", styles.GOOD)
        sheet.widths |= {1: 28, 2: 17, CAPEX: 12, VALID: 11, WON: 11, WON + 1: 70}
        sheet.keep_in_view(_HEADER)

    def cells(self, lot: Lot, column: int) -> str:
        first = self._first_row[lot.name]
        return self.sheet.down(column, first, first + len(lot.verdicts) - 1)

    def cell(self, lot: Lot, position: int, column: int) -> str:
        return self.sheet.ref(self._first_row[lot.name] + position, column)


def build_auction(result: Outcome, language: Language = "en") -> Book:
    book = Book(language, result.title)
    note = Text("Bids are in rub/kW. ", "Заявки в руб./кВт. ") + PASTED
    widths = [20, *[13] * (_COLUMNS - 1)]
    summary = book.add_sheet(Text("Summary", "Итоги"), note, title=result.title, widths=widths, portrait=True)
    bids = BidsSheet(book, result)
    row = _write_lots(summary, result, bids)
    add_supply_curves(book, result, bids)
    if result.priced:
        _add_winners(book, result)
        payments = _add_years(book, result)
        _write_cost(book, summary, row, result, payments)
        book.names["out_support_cost"] = payments.sum_of()
    add_remarks_sheet(book, result.warnings, result.notes, result.files)
    return book


def _add_winners(book: Book, result: Outcome) -> None:
    caption = Text(
        "Under the capacity mechanism, at the lot's average valid bid. ",
        "По ДПМ ВИЭ, при средней допущенной заявке лота. ",
    )
    sheet = book.add_sheet(Text("Winners", "Победители"), caption + ALL_PASTED)
    table = tables.winners(result)
    sheet.table(_HEADER, *table.cells())
    sheet.widths |= dict.fromkeys(range(CAPEX, len(table.labelled)), 16) | {1: 28, 2: 17}
    sheet.keep_in_view(3)


def _add_years(book: Book, result: Outcome) -> YearSheet:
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


_COLUMNS = len(_OF_LOTS)


def _write_lots(sheet: Sheet, result: Outcome, bids: BidsSheet) -> int:
    """Returns the next free row."""
    end = sheet.table(_HEADER, *tables.lots(result).cells())
    columns = {column.name: column for column in tables.LOT_COLUMNS}
    for row, lot in enumerate(result.selection, _HEADER + 1):
        for name, formula in _formulas(sheet, row, lot, bids).items():
            column = columns[name]
            assert column.unit
            sheet.figure(row, _OF_LOTS.index(name), Live(formula, column.of(lot)), column.unit, bold=True)
    return sheet.paragraphs(end + 1, [CHOICES], _COLUMNS, styles.NOTE_PARAGRAPH) + 1


def _formulas(sheet: Sheet, row: int, lot: Lot, bids: BidsSheet) -> dict[str, str]:
    size, capex, valid, won = (bids.cells(lot, column) for column in (CAPACITY, CAPEX, VALID, WON))
    valid_mw, accepted_mw = (address(row, _OF_LOTS.index(name)) for name in ("valid_mw", "accepted_mw"))
    none = sheet.literal(NOT_AVAILABLE)
    return {
        "valid_mw": f"SUMPRODUCT({size},{valid})",
        "accepted_mw": f"SUMPRODUCT({size},{won})",
        "marginal_bid": f"IF({accepted_mw}>0,SUMPRODUCT(MAX({capex}*{won})),{none})",
        "average_bid": f"IF({valid_mw}>0,SUMPRODUCT({capex},{size},{valid})/{valid_mw},{none})",
        "average_winning_bid": f"IF({accepted_mw}>0,SUMPRODUCT({capex},{size},{won})/{accepted_mw},{none})",
    }


def _write_cost(book: Book, sheet: Sheet, row: int, result: Outcome, payments: YearSheet) -> None:
    label = SUPPORT_COST + Text(", all years, million rub", " за все годы, млн руб.")
    sheet.put(row, 0, label, styles.BOLD)
    totals = result.support_cost["total"]
    sheet.figure(row, _COLUMNS - 1, Live(payments.sum_of(), totals.sum()), MILLION_RUB, bold=True)
    by_year = [Live(payments.sum_of(year), paid) for year, paid in zip(payments.years, totals, strict=True)]
    series = Series(SUPPORT_COST, payments.years, by_year)
    chart = Chart("support_cost", "column", SUPPORT_COST, [series], Axis(YEAR), Axis(MILLION_RUB, low=0))
    book.add_chart(sheet, row + 2, chart, width=800)


_WIDTH, _ROWS = 520, 17
_CHART_ROWS_ON_A_PAGE = 2
_AXIS_STEP = 1000  # rub/kW


class _RunningTotals:
    """The workings sheet that adds up each lot's valid bids, from the cheapest."""

    def __init__(self, book: Book, bids: BidsSheet) -> None:
        note = Text("Workings of the charts.", "Вспомогательный лист диаграмм.")
        self._sheet = book.add_sheet(Text("Curve points", "Точки кривых"), note, portrait=True, workings=True)
        self._bids = bids
        self._row = self._sheet.header(
            3, [tables.LOT], [MW.caption(Text("Running total", "Нарастающий итог"))]
        )

    def add(self, lot: Lot) -> list[Live]:
        """The volume before the first valid bid, and after each."""
        sheet = self._sheet
        sheet.put(self._row, 0, lot.name)
        totals, volume = [Live(sheet.figure(self._row, 1, 0.0, MW), 0.0)], 0.0
        for position, bid in enumerate(lot.valid):
            volume += bid.capacity_mw
            formula = f"{address(self._row + position, 1)}+{self._bids.cell(lot, position, CAPACITY)}"
            totals.append(Live(sheet.figure(self._row + position + 1, 1, Live(formula, volume), MW), volume))
        self._row += len(totals) + 1
        return totals


def add_supply_curves(book: Book, result: Outcome, bids: BidsSheet) -> None:
    lots = [lot for lot in result.selection if lot.valid]
    if not lots:
        return
    caption = Text(
        "Valid bids from the cheapest. A skipped bid stays on the curve, so a winner may lie past the target.",
        "Допущенные заявки от самой дешёвой. Пропущенная остаётся на кривой, поэтому победитель может оказаться "
        "правее цели.",
    )
    sheet = book.add_sheet(Text("Supply curves", "Кривые предложения"), caption)
    totals = _RunningTotals(book, bids)
    for position, lot in enumerate(lots):
        row = 3 + position // 2 * _ROWS
        chart = _supply_curve(f"supply_curve_{position + 1}", lot, bids, totals.add(lot))
        book.add_chart(
            sheet, row, chart, offset=position % 2 * (_WIDTH + 10), width=_WIDTH, height=height_of(_ROWS)
        )
        if position and position % (2 * _CHART_ROWS_ON_A_PAGE) == 0:
            sheet.page_breaks.append(row)


def _supply_curve(name: str, lot: Lot, bids: BidsSheet, totals: list[Live]) -> Chart:
    volumes, prices, winning_volumes, winning_prices = [], [], [], []
    for position, (start, end) in enumerate(pairwise(totals)):
        verdict = lot.verdicts[position]
        price = Live(bids.cell(lot, position, CAPEX), verdict.bid.capex)
        volumes += [start, end]
        prices += [price, price]
        if verdict.has_won:
            winning_volumes.append(
                Live(f"AVERAGE({start.formula},{end.formula})", fmean(numbers([start, end])))
            )
            winning_prices.append(price)
    series = [Series(Text("Valid bids", "Допущенные заявки"), volumes, prices, NAVY)]
    if winning_prices:
        winners = Text("Winners", "Победители")
        series.append(Series(winners, winning_volumes, winning_prices, ORANGE, "none", markers=True))

    target, limit = lot.target_volume_mw, lot.capex_limit_rub_per_kw
    marks = []
    if target is not None:
        marks.append(Reference(tables.TARGET, target, "x", TEAL))
    if limit is not None:
        marks.append(Reference(tables.LIMIT, limit))
    cheapest, dearest = lot.valid[0].capex, limit or lot.valid[-1].capex
    margin = max((dearest - cheapest) / 10, _AXIS_STEP / 2)
    low = max(math.floor((cheapest - margin) / _AXIS_STEP), 0) * _AXIS_STEP
    high = math.ceil((dearest + margin) / _AXIS_STEP) * _AXIS_STEP
    return Chart(
        name, "scatter", lot.name, series, Axis(MW, low=0), Axis(RUB_PER_KW, low=low, high=high), marks
    )
