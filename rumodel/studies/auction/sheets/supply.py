"""Supply curves: each lot's valid bids as steps, against its target volume and CAPEX limit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from rumodel.core.language import Text
from rumodel.core.units import MW, RUB_PER_KW
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Axis, Chart, Series, height_of
from rumodel.sheets.sheet import Live, address
from rumodel.studies.auction.outcome import Outcome
from rumodel.studies.auction.report import LOT_COLUMNS
from rumodel.studies.auction.selection import Lot
from rumodel.studies.auction.sheets.bids import CAPACITY, CAPEX, BidsSheet

_WIDTH, _ROWS = 520, 17
_CHART_ROWS_ON_A_PAGE = 2
_AXIS_STEP = 1000  # rub/kW

Point = tuple[float | Live, float | Live]


class _Points:
    """The workings sheet that the charts draw on: one block of x and y for each series."""

    def __init__(self, book: Book) -> None:
        note = Text("Workings of the charts.", "Вспомогательный лист диаграмм.")
        self.sheet = book.add_sheet(Text("Curve points", "Точки кривых"), note, portrait=True, workings=True)
        self.row = self.sheet.header(3, [""], [MW.label, RUB_PER_KW.label])

    def series(self, lot: Lot, name: str, points: Sequence[Point], color: str, **look: Any) -> Series:
        first, last = self.row, self.row + len(points) - 1
        self.sheet.put(first, 0, lot.name + ": " + name)
        for row, (x, y) in enumerate(points, first):
            self.sheet.figure(row, 1, x, MW)
            self.sheet.figure(row, 2, y, RUB_PER_KW)
        self.row = last + 2
        return Series(name, self.sheet.down(1, first, last), self.sheet.down(2, first, last), color, **look)


def add_supply_curves(book: Book, result: Outcome, bids: BidsSheet) -> None:
    if not (lots := [lot for lot in result.selection if lot.valid]):
        return

    caption = Text(
        "Valid bids from the cheapest. A skipped bid stays on the curve, so a winner may lie past the target.",
        "Допущенные заявки от самой дешёвой. Пропущенная остаётся на кривой, поэтому победитель может оказаться "
        "правее цели.",
    )
    sheet = book.add_sheet(Text("Supply curves", "Кривые предложения"), caption)
    points = _Points(book)
    for position, lot in enumerate(lots):
        row = 3 + position // 2 * _ROWS
        sheet.chart(row, 0, _chart(lot, bids, points), offset=position % 2 * (_WIDTH + 10))
        if position and position % (2 * _CHART_ROWS_ON_A_PAGE) == 0:
            sheet.page_breaks.append(row)


def _chart(lot: Lot, bids: BidsSheet, points: _Points) -> Chart:
    steps: list[Point] = []
    winners: list[Point] = []
    start: float | Live = 0.0
    volume = 0.0
    for position, verdict in enumerate(lot.verdicts[: len(lot.valid)]):
        left, right = (address(points.row + len(steps) + offset, 1) for offset in (0, 1))
        height = Live(bids.cell(lot, position, CAPEX), verdict.bid.capex)
        end = volume + verdict.bid.capacity_mw
        steps += [(start, height), (Live(f"{left}+{bids.cell(lot, position, CAPACITY)}", end), height)]
        if verdict.has_won:
            winners.append((Live(f"AVERAGE({left},{right})", (volume + end) / 2), height))
        start, volume = Live(right, end), end

    target, limit = lot.target_volume_mw, lot.capex_limit_rub_per_kw
    heights = [lot.valid[0].capex, limit or lot.valid[-1].capex]
    room = max((heights[1] - heights[0]) / 10, _AXIS_STEP / 2)
    low = max(math.floor((heights[0] - room) / _AXIS_STEP), 0) * _AXIS_STEP
    high = math.ceil((heights[1] + room) / _AXIS_STEP) * _AXIS_STEP
    series = partial(points.series, lot)
    drawn = [series(Text("Valid bids", "Допущенные заявки"), steps, styles.NAVY)]
    if winners:
        drawn.append(
            series(Text("Winners", "Победители"), winners, styles.ORANGE, markers=True, joined=False)
        )
    if target is not None:
        upright = [(target, low), (target, high)]
        drawn.append(series(LOT_COLUMNS["target_volume_mw"][0], upright, styles.TEAL, dashed=True))
    if limit is not None:
        level = [(0, limit), (max(volume, target or 0), limit)]
        drawn.append(series(LOT_COLUMNS["capex_limit_rub_per_kw"][0], level, styles.RED, dashed=True))
    x, y = Axis(MW.label, "#,##0", {"min": 0}), Axis(RUB_PER_KW.label, "#,##0", {"min": low, "max": high})
    return Chart("scatter", lot.name, drawn, x, y, _WIDTH, height_of(_ROWS))
