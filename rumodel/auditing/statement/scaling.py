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

from rumodel.auditing.statement.inputs import Entry, Typed
from rumodel.auditing.statement.measures import conversion, parse_measure
from rumodel.auditing.statement.periods import Period
from rumodel.core.fields import value_in
from rumodel.core.language import Text
from rumodel.core.units import RUB_PER_KWH, YEARS
from rumodel.formula import Line
from rumodel.model import capacity_price

NOISE = 1e-9  # binary rounding, relative to the figure
_NEAR = 3  # within this factor, a figure is taken to be on the model's scale
_COSTS = {
    "opex",
    "capex",
    "other_costs",
    "depreciation",
    "property_tax",
    "profit_tax",
    "late_penalty",
    "interest",
    "debt_service",
    "debt_fee",
}
_STEPPED = (capacity_price.load_coefficient, capacity_price.localization_coefficient)
VAT = {2004: 0.18, 2019: 0.20, 2026: 0.22}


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

    def agrees_with(self, expected: float, tolerance: float) -> bool:
        return abs(self.value - expected) <= (tolerance + NOISE) * abs(expected) + self.rounding + NOISE

    @property
    def relative(self) -> float:
        """The difference as a share of the model's figure."""
        return (self.value - self.model) / abs(self.model) if self.model else math.nan if self.value else 0.0


def vat_in(year: int | None) -> float:
    """The general rate (Tax Code art. 164; secondary)."""
    return value_in(VAT, year or max(VAT)) or VAT[min(VAT)]


class _Choice(NamedTuple):
    factor: float
    note: str = ""


def in_model_units(line: Line, unit: str, entries: Sequence[Matched]) -> tuple[list[Stated], list[Text]]:
    def read(choices: tuple[_Choice, ...]) -> list[Stated]:
        return [_stated(line, unit, entry, *(choice.factor for choice in choices)) for entry in entries]

    options = product(_marks(entries), _scales(line, unit, entries), _signs(line))
    chosen = min(options, key=lambda choices: sum(map(_is_far, read(choices))))
    notes = [each.note for each in chosen if each.note]
    if "vat" in _marks_of(unit):
        notes.append(Text("VAT is taken out, at each year's rate", "НДС исключён по ставке каждого года"))
    return read(chosen), [Text("{}: {}.", "{}: {}.").format(line.name, note) for note in notes]


def _marks_of(unit: str) -> frozenset[str]:
    measure = parse_measure(unit)
    return measure.marks if measure else frozenset()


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
    if not unit and len(own.kinds) == 2:
        larger = Text("MWh", "МВт·ч") if line.unit is RUB_PER_KWH else Text("MW", "МВт")
        note = Text("no unit is given; read in rub/{}", "единица не указана; взяты руб./{}").format(larger)
        return [_Choice(1), _Choice(0.001, note)] if own.size == 1 else [_Choice(1)]
    return [_Choice(conversion(measure, line.unit) or 1)]


def _signs(line: Line) -> list[_Choice]:
    note = Text("costs are shown as negative, so the sign is turned", "затраты даны с минусом, знак обращён")
    return [_Choice(1), _Choice(-1, note)] if line.name.rpartition(".")[2] in _COSTS else [_Choice(1)]


def _stated(line: Line, unit: str, matched: Matched, mark: float, scale: float, sign: float) -> Stated:
    entry, typed, marks = matched.entry, matched.typed, _marks_of(unit)
    period = entry.period if line.yearly else None
    factor = (mark if typed.doubtful else 1) * (0.01 if typed.percent else scale) / matched.share
    if "vat" in marks:
        factor /= 1 + vat_in(period and period.year)
    if period and line.unit.flow and "month" in marks:
        factor *= period.length / 12  # the unit was turned into a year's
    step = typed.step * factor
    # A coefficient of 1 or a payback of 16 years is exact, not somewhere within a half of it.
    measure = parse_measure(line.unit.label)
    is_count = measure is not None and not measure.kinds and (step >= 1 or line.unit is YEARS)
    rounding = 0 if is_count or line in _STEPPED else step / 2
    value = float(f"{typed.value * factor * sign:.15g}")
    return Stated(
        line, period, value + 0.0, rounding, matched.model, typed.text, entry.row, matched.share, (entry,)
    )


def _is_far(figure: Stated) -> bool:
    if figure.value == 0 or figure.model == 0 or math.isnan(figure.model):
        return False
    return not 1 / _NEAR < figure.value / figure.model < _NEAR
