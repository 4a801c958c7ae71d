"""The records and cells of older workbooks, brought to today's form. No other module asks for a workbook's format.

The settings in a record have a format of their own, which `project.upgrade` sees to.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from rumodel.appraisal.readback.edits import Written
from rumodel.appraisal.workbook.defaults import TYPED
from rumodel.core import version
from rumodel.core.language import Text, printable
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Input, given_or
from rumodel.model import inputs, loan_terms, operations
from rumodel.readers import MemoryTable
from rumodel.readers.in_settings import with_tables
from rumodel.sheets.blueprint import FIXED, INPUT, Blueprint, Planned
from rumodel.sheets.layout import Selection, defined_name
from rumodel.sheets.record import WorkbookRecord, read_record, refusing_damaged_record
from rumodel.sheets.saved import SavedWorkbook
from rumodel.sheets.sheet import Position

_FIRST_RELEASE_OF_FORMAT_3 = (0, 4, 0)
_ADDED_TO_A_PROJECT: dict[str, Any] = {
    "settled": [],
    "metering": None,
    "held": {},
    "held_net_debt": {},
    "scenario": None,
    "room": 0,
    "read_before": {},
    "documents": {},
}
_FIXED_IN_FORMAT_1 = ("in_auction_year", "in_commissioning_year")


def upgraded_record(saved: SavedWorkbook) -> WorkbookRecord:
    record = read_record(saved)
    if record.format == version.WORKBOOK_FORMAT or "settings" not in record.content:
        return record
    content = _ADDED_TO_A_PROJECT | record.content
    with refusing_damaged_record(saved.path):
        if (scenarios := content["settings"].get("scenarios")) and "scenario_order" not in content:
            in_order = {name: scenarios[name] for name in _order_of_columns(content["blueprint"], scenarios)}
            content["settings"] |= {"scenarios": in_order | scenarios}
        tables = [MemoryTable(form, cells) for form, cells in content.get("tables", ())]  # kept whole by 0.3
        content["settings"] = with_tables(content["settings"], tables)
        market = content["market"]
        content["market"] = market | {
            name: list(map(_with_its_key, market.get(name, ()))) for name in ("notes", "warnings")
        }
    return replace(record, content=content)


def _with_its_key(sentences: list[str]) -> dict[str, Any]:
    """A message of the market was kept as a sentence in each language, which began with the key of its series."""
    key = sentences[0].partition(": ")[0]
    finding = Text(*(sentence.partition(": ")[2] for sentence in sentences))
    return Message("recorded", finding, key=key, place=key).to_record()


def _order_of_columns(blueprint: dict[str, Any], names: Collection[str]) -> list[str]:
    """Release 0.2 sorted its record's keys, and kept the order only in the headings of Scenarios, from D4 on."""
    by_heading = {printable(name): name for name in names}
    sheet = blueprint["names"].get("out_scenario_1_capacity_npv", "").rpartition("!")[0].strip("'")
    cells = dict(blueprint["sheets"]).get(sheet, [])
    return [by_heading[text] for row, column, _, _, text, *_ in cells if row == 3 and column >= 3]


def is_of_an_earlier_release(record: WorkbookRecord) -> bool:
    """Such a workbook cannot be built again. One that names a release older than its format is not believed."""
    named, today = (
        tuple(map(int, re.findall(r"\d{1,4}", text)[:3])) for text in (record.version, version.__version__)
    )
    return record.format < version.WORKBOOK_FORMAT or _FIRST_RELEASE_OF_FORMAT_3 <= named < today


def with_pasted_defaults(written: Written, record: WorkbookRecord) -> Written:
    """Formats 1 and 2 pasted a default where today's yellow cell is blank."""
    if record.format == version.WORKBOOK_FORMAT:
        return written
    values, usual = written.values, inputs.capacity_factor.usual
    pasted = {typed.name: values[line] for line, typed in TYPED.items() if typed.name in written.model}
    capacity_factor = values.number(given_or(usual, operations.usual_capacity_factor))
    return replace(written, values=values.changed(pasted | {usual.name: capacity_factor}))


def recorded_blueprint(saved: SavedWorkbook, record: WorkbookRecord, written: Written | None) -> Blueprint:
    """What was written into the cells. Format 1 kept no record of that, so only its inputs are known."""
    with refusing_damaged_record(saved.path):
        if record.format == 1 and written is not None:
            return _inputs_of_format_1(saved, written)
        packed = record.content["blueprint"]
        if record.format == 2:  # it did not record how much room its cells had, or their conditional formats
            names = [name for name, _ in packed["sheets"]]
            fronts: dict[str, Any] = {
                name: [[], []] for name in names if name in (names[0], "Summary", "Итоги")
            }
            packed = {"folded": {}, "fronts": fronts} | packed
        return Blueprint.unpacked(packed)


def _inputs_of_format_1(saved: SavedWorkbook, written: Written) -> Blueprint:
    values = _as_format_1_wrote_them(written.values) if written.cases else written.values
    years = [int(saved.value(where)) for where in saved.named("row_year")]
    sheets: dict[str, dict[Position, Planned]] = defaultdict(dict)
    names = {}
    for line in written.model.inputs:
        name = defined_name(line)
        if name not in saved.names or line not in written.limits or isinstance(line, Selection):
            continue
        names[name], role = saved.names[name], FIXED if name in _FIXED_IN_FORMAT_1 else INPUT
        for where, year in zip(saved.named(name), years if line.yearly else [None], strict=False):
            if year is None or year >= _first_year_in_format_1(line, written):
                value = values.number(line, year)
                content = None if math.isnan(value) else value
                sheets[where.sheet][where[1:]] = Planned(content, None, role, line.name, year)
    return Blueprint(dict(sheets), names, inputs_only=True)


def _first_year_in_format_1(line: Input, written: Written) -> float:
    """The years before it had no cell."""
    if written.cases is None or line.declaration is None or line.section == "market":
        return written.open_years.get(line, written.values.years)[0]
    is_of_operation = line.declaration.first_year == "commissioning"
    return written.values.number(
        inputs.commissioning_year if is_of_operation else inputs.first_investment_year
    )


def _as_format_1_wrote_them(values: Evaluation) -> Evaluation:
    """It left a year blank that has the usual value, and wrote the tenor in."""
    blanked = {
        row.name: np.where(values[row] == values[usual], np.nan, values[row])
        for usual, row in inputs.SCHEDULES
    }
    return values.changed(blanked | {inputs.debt_tenor.name: values[loan_terms.tenor]})
