"""A statement's numbers in the model's units.

A unit that is stated is taken at its word. Otherwise the model's unit holds, unless the figures are impossible in it.
The model's own figures play no part.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from rumodel.auditing.statement.expected import PRICE, VAT_RATE, VOLUME, vat_in
from rumodel.auditing.statement.inputs import Entry, Typed
from rumodel.auditing.statement.lines import LineAndUnit, conversion
from rumodel.auditing.statement.periods import Period
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.core.units import RUB_PER_KWH, YEARS
from rumodel.formula import Line
from rumodel.model import capacity_price, operations
from rumodel.model.costs import COSTS
from rumodel.readers import question
from rumodel.readers.units import parse_measure

NOISE = 1e-9  # binary rounding, relative to the figure
ROUNDED_PRICE = 1e-7  # a price is rounded to the kopek per MW before it is multiplied
# What a statement may show with a minus: the costs that EBITDA subtracts, and the outgoings below it.
_OUTGOINGS = ("capex", "depreciation", "profit_tax", "interest", "debt_service", "debt_fee")
_COSTS = {*_OUTGOINGS, *(cost.name for cost in COSTS)}
_STEPPED = (capacity_price.load_coefficient, capacity_price.localization_coefficient, VAT_RATE)


class Matched(NamedTuple):
    """`model` is the year's figure, of which `share` falls in the entry's period."""

    entry: Entry
    typed: Typed
    model: float
    share: float = 1


@dataclass(frozen=True, eq=False)
class Stated:
    """A statement's figure in the model's unit. The true one lies within `rounding` of `value`.

    `value` and `model` are at the year's rate, so that formulas can take them; times `share` they are the period's.
    """

    line: Line
    period: Period | None
    value: float
    rounding: float
    model: float
    text: str
    row: int
    share: float = 1
    entries: tuple[Entry, ...] = ()  # the cells that it was read from
    scale: float = 1  # the period's amount for a typed 1
    was_gross: bool = False  # VAT has been taken out of it

    @property
    def year(self) -> int | None:
        return self.period.year if self.period else None

    @property
    def name(self) -> str:
        return self.line.name + (f"[{self.period}]" if self.period else "")

    @property
    def amounts(self) -> tuple[float, float]:
        """As stated and in the model, for its own period."""
        return self.value * self.share, self.model * self.share

    @property
    def is_exact(self) -> bool:
        """Whether it is the model's figure, as far as its digits show."""
        return self.agrees_with(self.model, ROUNDED_PRICE if self.line.unit.flow else 0)

    @property
    def is_part_of_year(self) -> bool:
        return self.period is not None and not self.period.is_year

    @property
    def is_total(self) -> bool:
        return self.line.yearly and any(entry.adds for entry in self.entries[:1])

    def equals(self, other: Stated) -> bool:
        """Whether the two are the same, at the year's rate, but for their rounding."""
        return abs(self.value - other.value) <= self.rounding + other.rounding + ROUNDED_PRICE * abs(
            self.value
        )

    def agrees_with(self, expected: float, tolerance: float) -> bool:
        return abs(self.value - expected) <= (tolerance + NOISE) * abs(expected) + self.rounding + NOISE

    @property
    def relative(self) -> float:
        """The difference as a share of the model's figure."""
        return (self.value - self.model) / abs(self.model) if self.model else math.nan if self.value else 0.0


def in_model_units(reading: LineAndUnit, entries: Sequence[Matched]) -> tuple[list[Stated], list[Message]]:
    """A figure for each entry, and notes on how they were read."""
    line, typed = reading.line, [entry.typed for entry in entries]
    readings = {}
    for mark in (1, 1000) if any(each.doubtful for each in typed) else (1,):
        values = [
            each.value * (mark if each.doubtful else 1) for each in typed if each.value and not each.percent
        ]
        scale, note = _scale(reading, median(map(abs, values)) if values else 0)
        readings[tuple(f"{value * scale:.12g}" for value in values)] = mark, scale, note
    if len(readings) > 1:
        finding = Text(
            "the comma in {} may separate thousands or decimals",
            "запятая в {} может отделять и тысячи, и дробную часть",
        ).format(quoted(next(each.text for each in typed if each.doubtful)))
        raise InputError(question("which_decimal", finding, [Option("decimal", mark) for mark in ".,"]))
    ((mark, scale, note),) = readings.values()
    notes, sign = {"unit_assumed": note}, 1
    if line.name.rpartition(".")[2] in _COSTS and sum(each.value for each in typed) < 0:
        sign = -1
        notes["sign_turned"] = Text(
            "costs are shown as negative, so the sign is turned", "затраты даны с минусом, знак обращён"
        )
    if reading.includes_vat and vat_in(None, line):
        notes["vat_taken_out"] = Text(
            "VAT is taken out, at each year's rate", "НДС исключён по ставке каждого года"
        )
    said = [
        Message(code, note + ".", severity="reading", place=line.name) for code, note in notes.items() if note
    ]
    return [_stated(reading, entry, mark, scale, sign) for entry in entries], said


def _scale(reading: LineAndUnit, typical: float) -> tuple[float, str]:
    """The factor to the model's unit, and a note if that is not the unit which the file states or the model has."""
    line, measure, own = reading.line, parse_measure(reading.unit), parse_measure(reading.line.unit.label)
    assert measure is not None
    assert own is not None
    if reading.unit:
        return conversion(measure, line.unit) or 1, ""
    # The largest that a median can be in the model's unit, and what a larger one is in.
    if line.unit.percent:
        largest, scale, unit = 1, 0.01, Text("percent", "проценты")
    elif line is VOLUME:
        largest, scale, unit = 500, 0.001, Text("kW", "кВт")
    elif line.unit is RUB_PER_KWH:
        largest, scale, unit = 50, 0.001, Text("rub/MWh", "руб./МВт·ч")
    elif own.kinds == {"money", "power"} and own.size == 1:
        largest, scale, unit = (
            30_000 if line.unit is PRICE.unit else 500_000,
            0.001,
            Text("rub/MW", "руб./МВт"),
        )
    else:
        return 1, ""
    note = Text("no unit is given; read in {}", "единица не указана; взяты {}").format(unit)
    return (scale, note) if typical > largest else (1, "")


def _stated(reading: LineAndUnit, matched: Matched, mark: float, scale: float, sign: float) -> Stated:
    line, entry, typed = reading.line, matched.entry, matched.typed
    period = entry.period if line.yearly else None
    factor = (mark if typed.doubtful else 1) * (0.01 if typed.percent else scale) / matched.share
    if reading.includes_vat:
        factor /= 1 + vat_in(period and period.year, line)
    typed_unit, own_unit = parse_measure(reading.unit), parse_measure(line.unit.label)
    if period and line.unit.flow and typed_unit and "month" in typed_unit.marks:
        factor *= period.length / 12  # the unit was turned into a year's
    step = typed.step * factor
    if line is VOLUME:  # capacity is billed to the kilowatt, so "30" is 30.000 MW
        step = min(step, 0.001)
    elif line is operations.generation and reading.is_billed:
        step = min(step, 1 / matched.share)
    # A coefficient of 1 or a payback of 16 years is exact, not somewhere within a half of it.
    is_count = own_unit is not None and not own_unit.kinds and (step >= 1 or line.unit is YEARS)
    return Stated(
        line,
        period,
        value=float(f"{typed.value * factor * sign:.15g}") + 0.0,
        rounding=0 if is_count or line in _STEPPED else step / 2,
        model=matched.model,
        text=typed.text,
        row=entry.row,
        share=matched.share,
        entries=(entry,),
        scale=factor * sign * matched.share,
        was_gross=reading.includes_vat,
    )
