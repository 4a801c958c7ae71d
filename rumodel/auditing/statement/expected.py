"""The model's figure for any period, and for the volume and the VAT that a register has and the model leaves out.

The model is yearly, so a year's payments fall evenly to its paid months.
"""

from __future__ import annotations

from functools import cache

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.periods import Period, spans_of
from rumodel.core.fields import value_in
from rumodel.core.language import Text
from rumodel.core.units import MW, RATE
from rumodel.formula import Input, Line
from rumodel.model import capacity_price, inputs, operations
from rumodel.model.sources import DEFINITION, TAX_CODE, secondary
from rumodel.model.stages import model

PRICE, LOAD = capacity_price.capacity_price, capacity_price.load_coefficient
PAYMENT, PENALTY = model()["capacity.support"], model()["capacity.late_penalty"]
VOLUME = Input("capacity_volume", Text("Capacity supplied", "Объём мощности"), MW, DEFINITION, yearly=True)


def _volume(name: str) -> Line:
    return VOLUME


VOLUME.lookup = _volume  # so that a pickled audit gets the very same line back


VAT_RATES = {2004: 0.18, 2019: 0.20, 2026: 0.22}  # the general rate, from the year in which it took effect
_SOURCE = secondary(TAX_CODE + Text(", art. 164", ", ст. 164"))
VAT_RATE = Input("vat_rate", Text("VAT rate", "Ставка НДС"), RATE, _SOURCE, yearly=True)


def vat_in(year: int | None, line: Line | None = None) -> float:
    """The rate of the year. A penalty is taken to bear none."""
    if line is not None and line.name.endswith("late_penalty"):
        return 0
    return value_in(VAT_RATES, year or max(VAT_RATES)) or VAT_RATES[min(VAT_RATES)]


class VatLine(Input):
    """The VAT on a line of the model, or that line with its VAT."""

    def __init__(self, net: Line, is_gross: bool) -> None:
        suffix = Text(", with VAT", ", с НДС") if is_gross else Text(", VAT", ", НДС")
        name = net.name + ("_with_vat" if is_gross else "_vat")
        super().__init__(name, net.label + suffix, net.unit, _SOURCE, yearly=True)
        self.net, self.is_gross = net, is_gross

    def factor(self, rate: float) -> float:
        """What the net amount is multiplied by."""
        return 1 + rate if self.is_gross else rate


@cache
def vat_on(net: Line) -> VatLine:
    return VatLine(net, is_gross=False)


@cache
def with_vat(net: Line) -> VatLine:
    return VatLine(net, is_gross=True)


def net_line(line: Line) -> Line:
    return line.net if isinstance(line, VatLine) else line


def is_in_model(line: Line) -> bool:
    """A register's volume and VAT are worked out from the model's lines, but are not among them."""
    return line not in (VOLUME, VAT_RATE) and not isinstance(line, VatLine)


def is_summed(line: Line) -> bool:
    """Whether several rows for one period add up, as those of buyers do."""
    return line.yearly and (line.unit.flow or line is VOLUME)


def is_by_period(line: Line, result: Result) -> bool:
    """Whether the model has a figure for each month: a price, what a price is made of, or a payment."""
    if net_line(line) in (PAYMENT, PENALTY, VOLUME, VAT_RATE):
        return True
    return line in result.stages["capacity_price"] and not line.unit.flow


def yearly_value(line: Line, year: int, result: Result) -> float:
    if isinstance(line, VatLine):
        return result.values.number(line.net, year) * line.factor(vat_in(year, line.net))
    if line is VAT_RATE:
        return vat_in(year)
    return result.values.number(inputs.capacity_mw) if line is VOLUME else result.values.number(line, year)


def paid_months(line: Line, period: Period, result: Result) -> int:
    """How many of the period's months the line's payments fall in."""
    return _overlap(period.months, result.project.paid_months.get(net_line(line).name, period.months))


def share_of(line: Line, period: Period, result: Result) -> float:
    """The period's amount over that of the year in which it starts.

    For a line that is not by period, its months' even share serves only to guess the scale.
    """
    if period.is_year or not line.unit.flow:
        return 1
    return paid_months(line, period, result) / max(paid_months(line, Period(period.year), result), 1)


def amount_in(line: Line, period: Period, result: Result) -> float:
    """The model's amount of a flow in the period, which may reach over several years."""
    parts = [part for part in spans_of(period.months) if part.year in result.project.years]
    return sum(yearly_value(line, part.year, result) * share_of(line, part, result) for part in parts)


def payment_per_price(period: Period, result: Result) -> float:
    """What a price of one ruble per kW a month comes to in the period, before the load coefficient."""
    return result.values.number(operations.capacity_kw) * paid_months(PAYMENT, period, result)


def _overlap(first: range, second: range) -> int:
    return len(range(max(first.start, second.start), min(first.stop, second.stop)))
