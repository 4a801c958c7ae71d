"""A live flag that says when the inputs are no longer those that the pasted values and sentences rest on."""

from __future__ import annotations

import math
from dataclasses import dataclass

from rumodel.core.language import Text
from rumodel.core.units import COUNT
from rumodel.options.settings import Schema
from rumodel.sheets import styles
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Sheet, address

CURRENT = Text("The inputs are those of the run.", "Исходные данные те же, что при расчёте.")
STALE = Text(
    "Inputs have changed: formulas are up to date, but sentences and grey values are not. Run rumodel again.",
    "Данные изменены: формулы пересчитаны, а текст и серые значения устарели. Повторите расчёт в rumodel.",
)
INVALID = Text(
    "The inputs break a condition of the model: see the end of the Inputs sheet.",
    "Данные нарушают условие модели: см. конец листа «Исходные данные».",
)
_WIDE_ENOUGH = 5  # columns


@dataclass(frozen=True)
class Status:
    """The cells that count changed inputs and say whether the model's conditions are met."""

    changed: str
    valid: str

    def show(self, sheet: Sheet, row: int) -> None:
        current, stale, invalid = map(sheet.literal, (CURRENT, STALE, INVALID))
        sheet.formula(
            row,
            0,
            f"IF({self.valid}=0,{invalid},IF({self.changed}>0,{stale},{current}))",
            CURRENT,
            styles.NOTE,
        )
        cell = sheet.ref(row, 0, sheet)
        sheet.highlight(
            f"{address(row, 0)}:{address(row, _WIDE_ENOUGH - 1)}", f"{cell}<>{current}", styles.BAD
        )


def add_status(layout: Layout, schema: Schema) -> Status:
    sheet = layout.book.add_sheet(Text("As run", "При расчёте"), workings=True)
    sheet.heading(Text("The inputs of the run", "Исходные данные на момент расчёта"))
    sheet.portrait = True
    sheet.widths |= {0: 40, 1: 16, 2: 12}
    count = styles.PLAIN.showing(COUNT)
    headers = (Text("Key", "Ключ"), Text("As run", "При расчёте"), Text("Changed", "Изменено"))
    first = row = sheet.table(2, headers, (), (None, COUNT, COUNT))
    for parameter in schema.parameters:
        value, now, then = layout.values.number(parameter), layout.ref(parameter), address(row, 1)
        sheet.put(row, 0, parameter.name)
        sheet.put(row, 1, None if math.isnan(value) else value, styles.VALUE.showing(parameter.unit))
        sheet.formula(row, 2, f"IF({now}={then},0,1)", 0, count)
        row += 1
    sheet.put(row, 0, Text("Inputs changed", "Изменено значений"), styles.BOLD)
    sheet.formula(row, 2, f"SUM({sheet.span((first, 2), (row - 1, 2), sheet)})", 0, count)
    sheet.put(row + 1, 0, Text("Conditions met (1 = yes)", "Условия выполнены (1 = да)"), styles.BOLD)
    sheet.formula(
        row + 1, 2, f"MIN({','.join(layout.ref(each.flag) for each in schema.conditions)})", 1, count
    )
    status = Status(sheet.ref(row, 2), sheet.ref(row + 1, 2))
    layout.book.names |= {"out_inputs_changed": status.changed, "out_conditions_met": status.valid}
    return status
