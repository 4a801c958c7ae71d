"""The IRR workings. A spreadsheet's IRR() can fail or find the wrong root, so the root is located first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.units import COUNT, RATE
from rumodel.formula.irr import HALVINGS, RATE_GRID, NpvCurve, halvings, scan
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.sheet import Live, address

_CAPTION = Text(
    "Workings: find the nearest root on the side of the discount rate to which the NPV points, narrow it, and "
    "give it to IRR() as its guess.",
    "Вспомогательный лист: ищем ближайший корень с той стороны от ставки, куда указывает знак ЧДД, сужаем его и "
    "передаём функции ВСД.",
)
_HEADER, _SIDE = 3, 4
_FIRST_RATE = _SIDE + 2
_WIDTH = _FIRST_RATE + len(RATE_GRID) + 1
_START = _WIDTH + 2
_FINE = styles.PLAIN.showing(replace(RATE, decimals=7))


class IrrSheet:
    """A column for each IRR in the workbook."""

    def __init__(self, book: Book) -> None:
        self._sheet = sheet = book.add_sheet(
            Text("IRR workings", "Расчёт ВНД"), _CAPTION, widths=[34], workings=True
        )
        self._column = 0

        sheet.put(_HEADER, 0, None, styles.HEADER)
        sheet.put(_SIDE, 0, Text("Side: 1 above the rate, -1 below", "Сторона: 1 выше ставки, -1 ниже"))
        distances = Text("Distance to each rate past a root", "Расстояние до ставок за корнем")
        sheet.put(_FIRST_RATE - 1, 0, distances, styles.BOLD)
        for row, rate in enumerate(RATE_GRID, _FIRST_RATE):
            sheet.put(row, 0, rate, styles.FIXED.showing(RATE))
        sheet.put(_WIDTH, 0, Text("Span that holds the root", "Отрезок, содержащий корень"))
        parts = Text("Parts of the span, and the rate", "Число частей отрезка и ставка")
        sheet.put(_START - 1, 0, parts, styles.BOLD)
        for count in range(HALVINGS + 1):
            sheet.put(_START + count, 0, 2**count, styles.FIXED.showing(COUNT))
        sheet.frozen = _HEADER + 1, 1

    def search(self, title: str, cells: Sequence[str], tolerance: str, curve: NpvCurve, rate: float) -> str:
        """Writes a column, and returns the formula of the IRR itself. `cells` are those of the `Irr`'s parts."""
        flows, near, *purchase = cells

        def npv(at: str) -> str:
            if not purchase:
                return f"NPV({at},{flows})"
            times, price = purchase
            return f"(SUMPRODUCT({flows}/(1+{at})^{times})-SUM({price}))"

        self._column += 1
        sheet, column = self._sheet, self._column
        side, distances = scan(curve, rate)
        width = 0.0 if np.isnan(distances).all() else float(side * np.nanmin(distances))
        sign, span = (sheet.ref(row, column, sheet) for row in (_SIDE, _WIDTH))
        first, last = (_FIRST_RATE, column), (_WIDTH - 2, column)
        sheet.put(_HEADER, column, title, styles.HEADER_RIGHT)
        sheet.widths[column] = 18
        sheet.figure(_SIDE, column, Live(f"IF({npv(near)}<0,-1,1)", float(side)), COUNT)
        for row, distance in enumerate(distances.tolist(), _FIRST_RATE):
            at = f"$A{row + 1}"
            away = f"({at}-{near})*{sign}"
            formula = f'IF({away}>0,IF({npv(at)}*{sign}<0,{away},""),"")'
            sheet.put(row, column, Live(formula, distance if distance == distance else ""), _FINE)
        sheet.put(_WIDTH, column, Live(f"{sign}*MIN({sheet.span(first, last, sheet)})", width), _FINE)
        formula = near
        for row, bound in enumerate(halvings(curve, rate, side, width), _START):
            sheet.put(row, column, Live(formula, float(bound)), _FINE)
            middle = f"{address(row, column)}+{span}/$A{row + 2}"
            formula = f"IF({npv(middle)}*{sign}>0,{middle},{address(row, column)})"
        root = sheet.ref(_START + HALVINGS, column)
        own = f"IRR({flows},{root})"
        checked = root if purchase else f"IFERROR(IF(ABS({own}-{root})<{tolerance},{own},{root}),{root})"
        return f"IF(COUNT({sheet.span(first, last)})=0,{sheet.literal(NOT_AVAILABLE)},{checked})"
