"""A live flag that says when the inputs are no longer those that the pasted values and sentences rest on."""

from __future__ import annotations

import math
from dataclasses import dataclass

from rumodel.core.language import Text
from rumodel.core.units import COUNT
from rumodel.options.settings import Schema
from rumodel.sheets import styles
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Live, Sheet, address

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
        formula = f"IF({self.valid}=0,{invalid},IF({self.changed}>0,{stale},{current}))"
        sheet.put(row, 0, Live(formula, CURRENT), styles.NOTE)
        cells = f"{address(row, 0)}:{address(row, _WIDE_ENOUGH - 1)}"
        sheet.highlight(cells, f"{sheet.ref(row, 0, sheet)}<>{current}", styles.BAD)


def add_status(layout: Layout, schema: Schema) -> Status:
    title = Text("The inputs of the run", "Исходные данные на момент расчёта")
    sheet = layout.book.add_sheet(
        Text("As run", "При расчёте"), title=title, widths=(40, 16, 12), portrait=True, workings=True
    )
    first = row = sheet.header(
        2, [Text("Key", "Ключ")], [Text("As run", "При расчёте"), Text("Changed", "Изменено")]
    )
    for parameter in schema.parameters:
        value = layout.values.number(parameter)
        sheet.put(row, 0, parameter.name)
        sheet.figure(row, 1, None if math.isnan(value) else value, parameter.unit)
        sheet.figure(row, 2, Live(f"IF({layout.ref(parameter)}={address(row, 1)},0,1)", 0), COUNT)
        row += 1
    sheet.put(row, 0, Text("Inputs changed", "Изменено значений"), styles.BOLD)
    changed = sheet.figure(row, 2, Live(f"SUM({sheet.span((first, 2), (row - 1, 2), sheet)})", 0), COUNT)
    sheet.put(row + 1, 0, Text("Conditions met (1 = yes)", "Условия выполнены (1 = да)"), styles.BOLD)
    flags = ",".join(layout.ref(each.flag) for each in schema.conditions)
    valid = sheet.figure(row + 1, 2, Live(f"MIN({flags})", 1), COUNT)
    layout.book.names |= {"out_inputs_changed": changed, "out_conditions_met": valid}
    return Status(changed, valid)
