"""Supply curves: each lot's valid bids as steps, against its target volume and CAPEX limit."""

from __future__ import annotations

import math

from rumodel.core.language import Text
from rumodel.core.units import MW, RUB_PER_KW
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Axis, Chart, Series
from rumodel.sheets.sheet import Sheet, address
from rumodel.studies.auction.outcome import Outcome
from rumodel.studies.auction.report import LOT_COLUMNS
from rumodel.studies.auction.selection import Lot
from rumodel.studies.auction.sheets.bids import CAPACITY, CAPEX, BidsSheet

_WIDTH, _ROWS = 520, 17
_CHART_ROWS_ON_A_PAGE = 2
_AXIS_STEP = 1000  # rub/kW

Figure = tuple[str | None, float]  # a formula, or None for a pasted value; and the number


class _Points:
    """The workings sheet that the charts draw on: one block of x and y for each series."""

    def __init__(self, book: Book) -> None:
        self.sheet: Sheet = book.add_sheet(Text("Curve points", "Точки кривых"), workings=True)
        self.sheet.heading(self.sheet.name, Text("Workings of the charts.", "Вспомогательный лист диаграмм."))
        self.row = self.sheet.table(3, ["", MW.label, RUB_PER_KW.label], [], [None, MW, RUB_PER_KW])
        self.sheet.portrait = True

    def add(self, name: str, points: list[tuple[Figure, Figure]]) -> tuple[str, str]:
        first, last = self.row, self.row + len(points) - 1
        self.sheet.put(first, 0, name)
        for row, point in enumerate(points, first):
            for column, ((formula, value), unit) in enumerate(zip(point, (MW, RUB_PER_KW), strict=True), 1):
                if formula:
                    self.sheet.formula(row, column, formula, value, styles.PLAIN.showing(unit))
                else:
                    self.sheet.put(row, column, value, styles.VALUE.showing(unit))
        self.row = last + 2
        return self.sheet.span((first, 1), (last, 1)), self.sheet.span((first, 2), (last, 2))


def add_supply_curves(book: Book, result: Outcome, bids: BidsSheet) -> None:
    if not (lots := [lot for lot in result.selection if lot.valid]):
        return
    sheet = book.add_sheet(Text("Supply curves", "Кривые предложения"))
    caption = Text(
        "Valid bids from the cheapest. A skipped bid stays on the curve, so a winner may lie past the target.",
        "Допущенные заявки от самой дешёвой. Пропущенная остаётся на кривой, поэтому победитель может оказаться "
        "правее цели.",
    )
    sheet.heading(sheet.name, caption)
    points = _Points(book)
    for position, lot in enumerate(lots):
        row = 3 + position // 2 * _ROWS
        sheet.chart(row, 0, _chart(lot, bids, points), offset=position % 2 * (_WIDTH + 10))
        if position and position % (2 * _CHART_ROWS_ON_A_PAGE) == 0:
            sheet.page_breaks.append(row)


def _chart(lot: Lot, bids: BidsSheet, points: _Points) -> Chart:
    steps: list[tuple[Figure, Figure]] = []
    winners: list[tuple[Figure, Figure]] = []
    reached: Figure = (None, 0.0)
    for position, verdict in enumerate(lot.verdicts[: len(lot.valid)]):
        left, right = (address(points.row + len(steps) + offset, 1) for offset in (0, 1))
        height = bids.cell(lot, position, CAPEX), verdict.bid.capex
        end = reached[1] + verdict.bid.capacity_mw
        steps += [(reached, height), ((f"{left}+{bids.cell(lot, position, CAPACITY)}", end), height)]
        if verdict.has_won:
            winners.append(((f"AVERAGE({left},{right})", (reached[1] + end) / 2), height))
        reached = right, end

    target, limit = lot.target_volume_mw, lot.capex_limit_rub_per_kw
    heights = [lot.valid[0].capex, limit or lot.valid[-1].capex]
    room = max((heights[1] - heights[0]) / 10, _AXIS_STEP / 2)
    low = max(math.floor((heights[0] - room) / _AXIS_STEP), 0) * _AXIS_STEP
    high = math.ceil((heights[1] + room) / _AXIS_STEP) * _AXIS_STEP

    def series(name: str, marks: list[tuple[Figure, Figure]]) -> tuple[str, str, str]:
        return name, *points.add(lot.name + ": " + name, marks)

    drawn = [Series(*series(Text("Valid bids", "Допущенные заявки"), steps), styles.NAVY)]
    if winners:
        drawn.append(
            Series(*series(Text("Winners", "Победители"), winners), styles.ORANGE, markers=True, joined=False)
        )
    if target is not None:
        upright = series(
            LOT_COLUMNS["target_volume_mw"][0], [((None, target), (None, y)) for y in (low, high)]
        )
        drawn.append(Series(*upright, styles.TEAL, dashed=True))
    if limit is not None:
        ends = (0.0, max(reached[1], target or 0))
        level = series(LOT_COLUMNS["capex_limit_rub_per_kw"][0], [((None, x), (None, limit)) for x in ends])
        drawn.append(Series(*level, styles.RED, dashed=True))
    x, y = Axis(MW.label, "#,##0", {"min": 0}), Axis(RUB_PER_KW.label, "#,##0", {"min": low, "max": high})
    return Chart("scatter", lot.name, drawn, x, y, _WIDTH, _ROWS * 18 - 10)
