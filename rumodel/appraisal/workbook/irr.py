"""The IRR workings. A spreadsheet's IRR() can fail or find the wrong root, so the root is located first."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.units import COUNT, FACTOR, RATE, RUB_BALANCE
from rumodel.formula import Line
from rumodel.formula.expression import Irr
from rumodel.formula.irr import HALVINGS, RATE_GRID, halvings, present_value, scan
from rumodel.model.constants import check_tolerance
from rumodel.sheets import styles
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Sheet, address

_CAPTION = Text(
    "Workings: find the sign change nearest the discount rate, narrow it, and give it to IRR() as its guess.",
    "Вспомогательный лист: ищем смену знака у ставки дисконтирования, сужаем её и передаём функции ВСД.",
)
_HEADER_ROW = 4
_FIRST_RATE = _HEADER_ROW + 1
_LAST_RATE = _FIRST_RATE + len(RATE_GRID) - 1
_STEP_ROW = _LAST_RATE + 3
_SIGN_ROW = _STEP_ROW + 1
_FIRST_BOUND = _SIGN_ROW + 3

_WIDE_RANGE = styles.PLAIN.showing(replace(RUB_BALANCE, decimals=3, scientific=True))
_BOUND = styles.PLAIN.showing(replace(RATE, decimals=9))


def add_irr_sheet(layout: Layout) -> None:
    """Two columns for each IRR line that has been placed."""
    sheet = layout.book.add_sheet(Text("IRR workings", "Расчёт ВНД"), workings=True)
    sheet.heading(sheet.name, _CAPTION)
    sheet.put(_HEADER_ROW - 1, 0, None, styles.HEADER)
    sheet.put(_HEADER_ROW, 0, Text("Rate", "Ставка"), styles.HEADER_RIGHT)
    for row, rate in enumerate(RATE_GRID, _FIRST_RATE):
        sheet.put(row, 0, rate, styles.FIXED.showing(RATE))
    sheet.put(_STEP_ROW, 0, Text("Step that holds the root", "Шаг, содержащий корень"))
    sheet.put(_SIGN_ROW, 0, Text("Sign at its lower end", "Знак на его нижнем конце"))
    sheet.put(_FIRST_BOUND - 1, 0, Text("Halving", "Деление пополам"), styles.HEADER_RIGHT)
    for count in range(HALVINGS + 1):
        sheet.put(_FIRST_BOUND + count, 0, count, styles.PLAIN.showing(COUNT))
    searches = [(line, line.formula) for line in layout.places if isinstance(line.formula, Irr)]
    for position, (line, search) in enumerate(searches):
        layout.irr_formulas[search] = _add_search(layout, sheet, 1 + 2 * position, line, search)
    sheet.widths |= dict.fromkeys(range(1 + 2 * len(searches)), 19.0)
    sheet.frozen, sheet.printed_on_every_page, sheet.portrait = (_FIRST_RATE, 1), (_HEADER_ROW - 1, 0), True


def _add_search(layout: Layout, sheet: Sheet, column: int, line: Line, search: Irr) -> str:
    """Writes the columns, and returns the formula of the IRR itself."""
    flows = layout.values[search.flows]
    values, distances = scan(flows, layout.values.number(search.near))
    cells, near = layout.span(search.flows), layout.ref(search.near)
    sheet.put(_HEADER_ROW - 1, column, line.name, replace(styles.HEADER, align="center"), span=2)
    sheet.put(_HEADER_ROW, column, Text("NPV(), rub", "ЧПС(), руб."), styles.HEADER_RIGHT)
    sheet.put(_HEADER_ROW, column + 1, Text("Distance to a root", "Расстояние до корня"), styles.HEADER_RIGHT)
    for row, value in enumerate(values, _FIRST_RATE):
        sheet.formula(row, column, f"NPV($A{row + 1},{cells})", value, _WIDE_RANGE)
    for row, distance in enumerate(distances, _FIRST_RATE):
        low, high, at_low, at_high = (
            f"$A{row + 1}",
            f"$A{row + 2}",
            address(row, column),
            address(row + 1, column),
        )
        estimate = f"{low}+({high}-{low})*{at_low}/({at_low}-{at_high})"
        formula = f'IF(SIGN({at_low})=SIGN({at_high}),"",ABS({estimate}-{near}))'
        sheet.formula(
            row, column + 1, formula, "" if np.isnan(distance) else distance, styles.PLAIN.showing(FACTOR)
        )
    _narrow(sheet, column, cells, flows, distances)

    found = sheet.span((_FIRST_RATE, column + 1), (_LAST_RATE - 1, column + 1))
    root, there = sheet.ref(_FIRST_BOUND + HALVINGS, column), layout.places[line].sheet
    own = f"IRR({layout.span(search.flows, seen_from=there)},{root})"
    checked = f"IFERROR(IF(ABS({own}-{root})<{layout.ref(check_tolerance)},{own},{root}),{root})"
    return f"IF(COUNT({found})=0,{sheet.literal(NOT_AVAILABLE)},{checked})"


def _narrow(sheet: Sheet, column: int, cells: str, flows: np.ndarray, distances: np.ndarray) -> None:
    bounds = halvings(flows, distances)
    rates = sheet.span((_FIRST_RATE, 0), (_LAST_RATE, 0), sheet)
    found = sheet.span((_FIRST_RATE, column + 1), (_LAST_RATE - 1, column + 1), sheet)
    step, sign = sheet.ref(_STEP_ROW, column, sheet), sheet.ref(_SIGN_ROW, column, sheet)
    first_low = bounds[0][0]
    whole = styles.PLAIN.showing(COUNT)
    nearest = f"IF(COUNT({found})=0,1,MATCH(MIN({found}),{found},0))"
    sheet.formula(_STEP_ROW, column, nearest, int(np.searchsorted(RATE_GRID, first_low)) + 1, whole)
    at_low = f"SIGN(NPV({address(_FIRST_BOUND, column)},{cells}))"
    sheet.formula(_SIGN_ROW, column, at_low, float(np.sign(present_value(flows, first_low))), whole)
    for side, title in enumerate((Text("From", "От"), Text("To", "До"))):
        sheet.put(_FIRST_BOUND - 1, column + side, title, styles.HEADER_RIGHT)
    formulas = [f"INDEX({rates},{step})", f"INDEX({rates},{step}+1)"]
    for row, pair in enumerate(bounds, _FIRST_BOUND):
        for side in (0, 1):
            sheet.formula(row, column + side, formulas[side], float(pair[side]), _BOUND)
        low, high = address(row, column), address(row, column + 1)
        middle = f"AVERAGE({low},{high})"
        root_is_above = f"SIGN(NPV({middle},{cells}))={sign}"
        formulas = [f"IF({root_is_above},{middle},{low})", f"IF({root_is_above},{high},{middle})"]
