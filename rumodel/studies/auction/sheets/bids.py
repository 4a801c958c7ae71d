"""The Bids sheet: every bid with its verdict, lot by lot and from the cheapest."""

from __future__ import annotations

from dataclasses import replace

from rumodel.core.language import Text
from rumodel.core.units import FLAG, MW, RATE, YEAR
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Content, address
from rumodel.studies.auction.outcome import Outcome
from rumodel.studies.auction.report import BID_CAPEX, BIDDER, LOT, ROW, WHOLE_RUB_PER_KW
from rumodel.studies.auction.selection import Lot

CAPACITY, CAPEX, VALID, WON = 3, 4, 6, 7
_HEADER = 3
_CAPTION = Text(
    "Volumes, averages and curves follow these cells. The verdicts and prices do not: for those, run the "
    "auction again.",
    "Объёмы, средние и кривые следуют за этими ячейками. Итоги отбора и цены — нет: для них повторите расчёт.",
)
_COLUMNS = {
    LOT: None,
    BIDDER: None,
    ROW: YEAR,
    MW.label: MW,
    BID_CAPEX: WHOLE_RUB_PER_KW,
    Text("Local content", "Локализация"): RATE,
    Text("Valid, 1 = yes", "Допущена, 1 = да"): FLAG,
    Text("Wins, 1 = yes", "Отобрана, 1 = да"): FLAG,
    Text("Reason for rejection", "Причина отклонения"): None,
}


class BidsSheet:
    def __init__(self, book: Book, result: Outcome) -> None:
        self.sheet = sheet = book.add_sheet(Text("Bids", "Заявки"), _CAPTION)
        self._first_row: dict[str, int] = {}
        rows: list[list[Content]] = []
        for lot in result.selection:
            self._first_row[lot.name] = _HEADER + 1 + len(rows)
            for verdict in lot.verdicts:
                bid = verdict.bid
                offer = lot.name, bid.name, bid.row, bid.capacity_mw, bid.capex, bid.localization
                rows.append([*offer, verdict.is_valid, verdict.has_won, verdict.reason or None])
        end = sheet.table(_HEADER, list(_COLUMNS), rows, list(_COLUMNS.values()))
        for row in range(_HEADER, end):  # keeps the flag apart from the text beside it
            sheet.restyle(row, WON, replace(sheet.cells[row, WON].style, align="center"))
        first = address(_HEADER + 1, 0)
        sheet.highlight(f"{first}:{address(end - 1, WON)}", f"${address(_HEADER + 1, WON)}=1", styles.GOOD)
        sheet.widths |= {0: 17, 1: 28, CAPEX: 12, VALID: 11, WON: 11, WON + 1: 70}
        sheet.keep_in_view(_HEADER)

    def cells(self, lot: Lot, column: int) -> str:
        first = self._first_row[lot.name]
        return self.sheet.down(column, first, first + len(lot.verdicts) - 1)

    def cell(self, lot: Lot, position: int, column: int) -> str:
        return self.sheet.ref(self._first_row[lot.name] + position, column)
