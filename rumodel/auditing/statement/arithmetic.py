"""Checking each row of a register against itself: volume times price, VAT, and the gross sum."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.expected import LOAD, PAYMENT, net_line, paid_months, vat_in, vat_on, with_vat
from rumodel.auditing.statement.lines import SALES
from rumodel.auditing.statement.scaling import NOISE, Stated
from rumodel.auditing.statement.sums import Sums
from rumodel.core.language import Text
from rumodel.core.units import RUB
from rumodel.formula import Line

KW_PER_MW = 1000
_KOPEK = 0.01  # a product is rounded to it, whatever digits are shown
_FACTORS = {sale["amount"]: (sale["price"], sale["volume"]) for sale in SALES.values() if "price" in sale}


class Amount(NamedTuple):
    """Rubles, and how far rounding may have moved them."""

    value: float
    rounding: float

    @classmethod
    def of(cls, cell: Stated) -> Amount:
        return cls(cell.value * cell.share, cell.rounding * cell.share)

    def times(self, factor: float) -> Amount:
        return Amount(self.value * factor, self.rounding * abs(factor))

    def plus(self, other: Amount) -> Amount:
        return Amount(self.value + other.value, self.rounding + other.rounding)

    def equals(self, other: Amount) -> bool:
        return abs(self.value - other.value) <= self.rounding + other.rounding + _KOPEK + NOISE * abs(
            self.value
        )


class Slip(NamedTuple):
    """A cell that the rest of its row contradicts."""

    cell: Stated
    excess: float  # over what the row gives, in the cell's unit
    problem: Text


def find_slips(sums: Sums, result: Result) -> dict[Stated, list[Slip]]:
    """By the figure that each has gone into."""
    rows: dict[Hashable, dict[Line, Stated]] = {}
    for entry, cell in sums.cells.items():
        if entry in sums.figure_of and cell.period:
            rows.setdefault(entry.record, {})[cell.line] = cell
    slips: dict[Stated, list[Slip]] = {}
    for row in rows.values():
        for line in [line for line in row if line.unit is RUB and net_line(line) is line]:
            if sums.figure_of[row[line].entries[0]] not in sums.repeats:
                for slip in _slips_in(row, line, sums, result):
                    slips.setdefault(sums.figure_of[slip.cell.entries[0]], []).append(slip)
    return slips


def _slips_in(row: Mapping[Line, Stated], line: Line, sums: Sums, result: Result) -> Iterator[Slip]:
    """One wrong cell is one slip, whether the cells after it were worked out from it or from the right figure."""

    def is_exact(cell: Stated) -> bool:
        return sums.figure_of[cell.entries[0]].is_exact

    cell = row[line]
    net, rate = Amount.of(cell), vat_in(cell.year, line)
    vat_cell, gross_cell = row.get(vat_on(line)), row.get(with_vat(line))
    nets = [net]  # from any of which the VAT may have been worked out
    products = _products(row, line, result)
    if products and not any(map(net.equals, products)):
        product = min(products, key=lambda each: abs(each.value - net.value))
        problem = Text(
            "row {}: the amount is {:,.2f} rub, but its price × volume is {:,.2f}",
            "строка {}: сумма равна {:,.2f} руб., а цена × объём дают {:,.2f}",
        ).format(cell.row, net.value, product.value)
        suspects = [row[factor] for factor in _FACTORS[line] if is_exact(cell) and not is_exact(row[factor])]
        yield Slip(suspects[0], 0, problem) if suspects else Slip(cell, net.value - product.value, problem)
        nets.append(product)
    elif rate and (implied := _net_implied(cell, vat_cell, gross_cell, rate, sums)):
        problem = Text(
            "row {}: the amount is {:,.2f} rub, but the row's VAT figures belong to {:,.2f}",
            "строка {}: сумма равна {:,.2f} руб., а НДС в этой строке посчитан от {:,.2f}",
        ).format(cell.row, net.value, implied.value)
        yield Slip(cell, net.value - implied.value, problem)
        nets.append(implied)
    vats = [each.times(rate) for each in nets]
    if vat_cell:
        vat = Amount.of(vat_cell)
        if not any(map(vat.equals, vats)):
            problem = Text(
                "row {}: VAT is {:,.2f} rub, but {:.0%} of the net amount is {:,.2f}",
                "строка {}: НДС равен {:,.2f} руб., а {:.0%} от суммы без НДС дают {:,.2f}",
            ).format(vat_cell.row, vat.value, rate, vats[0].value)
            yield Slip(vat_cell, vat.value - vats[0].value, problem)
        vats.insert(0, vat)
    if gross_cell:
        gross, grosses = Amount.of(gross_cell), [each.plus(vat) for each in nets for vat in vats]
        if not any(map(gross.equals, grosses)):
            problem = Text(
                "row {}: the sum with VAT is {:,.2f} rub, but the net amount and its VAT come to {:,.2f}",
                "строка {}: сумма с НДС равна {:,.2f} руб., а сумма без НДС и налог дают {:,.2f}",
            ).format(gross_cell.row, gross.value, grosses[0].value)
            yield Slip(gross_cell, gross.value - grosses[0].value, problem)


def _products(row: Mapping[Line, Stated], line: Line, result: Result) -> list[Amount]:
    """Price times volume. For capacity, also times the months and the load coefficient, where those may apply."""
    if line not in _FACTORS or not all(factor in row for factor in _FACTORS[line]):
        return []
    price, volume = (Amount.of(row[factor]) for factor in _FACTORS[line])
    rounding = abs(price.value) * volume.rounding + abs(volume.value) * price.rounding
    product, period = Amount(price.value * volume.value, rounding), row[line].period
    if not product.value:  # a correction of the amount alone
        return []
    if line is not PAYMENT or period is None:
        return [product]
    load = row[LOAD].value if LOAD in row else result.values.number(LOAD, period.year)
    return payments_for(product, paid_months(PAYMENT, period, result), load)


def payments_for(product: Amount, months: int, load: float) -> list[Amount]:
    """A volume in MW may or may not hold the period's months and the load coefficient."""
    return [product.times(KW_PER_MW * factor) for factor in (1, months, load, months * load)]


def _net_implied(
    cell: Stated, vat_cell: Stated | None, gross_cell: Stated | None, rate: float, sums: Sums
) -> Amount | None:
    """The net amount that the VAT figures belong to, if it is the stated one that is out of step with them."""
    others = [(each, factor) for each, factor in ((vat_cell, rate), (gross_cell, 1 + rate)) if each]
    implied = [Amount.of(each).times(1 / factor) for each, factor in others]
    if not implied or any(map(Amount.of(cell).equals, implied)):
        return None
    if len(implied) == 2:
        return implied[1] if implied[0].equals(implied[1]) else None
    net_figure, other_figure = (sums.figure_of[each.entries[0]] for each in (cell, others[0][0]))
    return implied[0] if other_figure.is_exact and not net_figure.is_exact else None
