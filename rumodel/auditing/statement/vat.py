"""VAT, which the model leaves out: its rates, and the lines that a register's VAT columns are compared with."""

from __future__ import annotations

from functools import cache

from rumodel.core.fields import value_in
from rumodel.core.language import Text
from rumodel.core.units import RATE
from rumodel.formula import Input, Line
from rumodel.model.sources import TAX_CODE, secondary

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
