"""A statement's numbers in the model's units.

Where the file leaves the scale open, one reading is chosen for the whole line: the usual one, unless another
brings more of its figures near the model's. Any other choice is reported.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from rumodel.auditing.statement.expected import VOLUME, is_summed
from rumodel.auditing.statement.inputs import Entry, Typed
from rumodel.auditing.statement.lines import Reading
from rumodel.auditing.statement.measures import conversion
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.vat import VAT_RATE, vat_in
from rumodel.core.language import Text
from rumodel.core.units import RUB_PER_KWH, YEARS
from rumodel.formula import Line
from rumodel.model import capacity_price
from rumodel.model.costs import COSTS
from rumodel.tables.measures import parse_measure

NOISE = 1e-9  # binary rounding, relative to the figure
ROUNDED_PRICE = 1e-7  # a price is rounded to the kopek per MW before it is multiplied
_NEAR = 3  # within this factor, a figure is taken to be on the model's scale
# What a statement may show with a minus: the costs that EBITDA subtracts, and the outgoings below it.
_COSTS = {cost.name for cost in COSTS} | {
    "capex",
    "depreciation",
    "profit_tax",
    "interest",
    "debt_service",
    "debt_fee",
}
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


class _Choice(NamedTuple):
    factor: float
    note: str = ""


def in_model_units(reading: Reading, entries: Sequence[Matched]) -> tuple[list[Stated], list[Text]]:
    """A figure for each entry, and notes on how they were read."""
    line = reading.line

    def read(choices: tuple[_Choice, ...]) -> list[Stated]:
        return [_stated(reading, entry, *(choice.factor for choice in choices)) for entry in entries]

    options = list(product(_marks(entries), _scales(line, reading.unit, entries), _signs(line)))
    chosen = min(options, key=lambda choices: _count_far(read(choices))) if options[1:] else options[0]
    notes = [each.note for each in chosen if each.note]
    if reading.includes_vat and vat_in(None, line):
        notes.append(Text("VAT is taken out, at each year's rate", "НДС исключён по ставке каждого года"))
    return read(chosen), [Text("{}: {}.", "{}: {}.").format(line.name, note) for note in notes]


def _marks(entries: Sequence[Matched]) -> list[_Choice]:
    doubtful = [entry.typed.text for entry in entries if entry.typed.doubtful]
    if not doubtful:
        return [_Choice(1)]
    decimal = Text("the comma in {} is read as a decimal mark", "запятая в {} прочитана как десятичная")
    thousands = Text("the mark in {} is read as separating thousands", "знак в {} отделяет тысячи")
    return [
        _Choice(1, decimal.format(doubtful[0]) if "," in doubtful[0] else ""),
        _Choice(1000, thousands.format(doubtful[0])),
    ]


def _scales(line: Line, unit: str, entries: Sequence[Matched]) -> list[_Choice]:
    measure, own = parse_measure(unit), parse_measure(line.unit.label)
    assert measure is not None
    assert own is not None
    fractions = _Choice(1, Text("read as fractions, though marked %", "прочитано в долях, хотя указаны %"))
    percents = _Choice(0.01, Text("no unit is given; read in percent", "единица не указана; взяты проценты"))
    if "percent" in measure.marks:
        return [_Choice(0.01), fractions]
    if not unit and line.unit.percent:
        above_one = any(abs(entry.typed.value) > 1 and not entry.typed.percent for entry in entries)
        return [percents, _Choice(1)] if above_one else [_Choice(1), percents]
    if not unit and line is VOLUME:
        return [
            _Choice(1),
            _Choice(0.001, Text("no unit is given; read in kW", "единица не указана; взяты кВт")),
        ]
    if not unit and len(own.kinds) == 2:
        larger = Text("MWh", "МВт·ч") if line.unit is RUB_PER_KWH else Text("MW", "МВт")
        note = Text("no unit is given; read in rub/{}", "единица не указана; взяты руб./{}").format(larger)
        return [_Choice(1), _Choice(0.001, note)] if own.size == 1 else [_Choice(1)]
    return [_Choice(conversion(measure, line.unit) or 1)]


def _signs(line: Line) -> list[_Choice]:
    note = Text("costs are shown as negative, so the sign is turned", "затраты даны с минусом, знак обращён")
    return [_Choice(1), _Choice(-1, note)] if line.name.rpartition(".")[2] in _COSTS else [_Choice(1)]


def _stated(reading: Reading, matched: Matched, mark: float, scale: float, sign: float) -> Stated:
    line, entry, typed = reading.line, matched.entry, matched.typed
    period = entry.period if line.yearly else None
    factor = (mark if typed.doubtful else 1) * (0.01 if typed.percent else scale) / matched.share
    if reading.includes_vat:
        factor /= 1 + vat_in(period and period.year, line)
    typed_unit, own_unit = parse_measure(reading.unit), parse_measure(line.unit.label)
    if period and line.unit.flow and typed_unit and "month" in typed_unit.marks:
        factor *= period.length / 12  # the unit was turned into a year's
    step = typed.step * factor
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


def _count_far(cells: Sequence[Stated]) -> int:
    """Of the figures that are not on the model's scale. The rows of a period's buyers count as one figure."""
    sums: dict[object, tuple[float, float]] = {}
    for cell in cells:
        key = cell.period if is_summed(cell.line) else cell
        sums[key] = sums.get(key, (0, 0))[0] + cell.value, cell.model
    ratios = [value / model for value, model in sums.values() if value and model and not math.isnan(model)]
    return sum(not 1 / _NEAR < ratio < _NEAR for ratio in ratios)
