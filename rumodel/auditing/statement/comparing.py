"""A finding for every figure: against the model, and against the statement's other figures."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.arithmetic import Amount, Slip, find_slips, payments_for
from rumodel.auditing.statement.expected import (
    LOAD,
    PAYMENT,
    PENALTY,
    PRICE,
    VAT_RATE,
    VOLUME,
    VatLine,
    is_by_period,
    is_in_model,
    net_line,
    paid_months,
    payment_per_price,
    vat_in,
    vat_on,
)
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import NOISE, ROUNDED_PRICE, Stated
from rumodel.auditing.statement.sums import Sums
from rumodel.auditing.statement.tracing import trace
from rumodel.core.language import Text, join
from rumodel.formula import Line

_MOST_SLIPS = 4
_KOPEK_PER_KW = 1e-5  # what rounding a price so far may do, as a share of it


class ByPeriod:
    """A statement's figures by line and period."""

    def __init__(self, figures: Iterable[Stated]) -> None:
        self._by_line: dict[Line, dict[Period | None, Stated]] = {}
        self._by_year: dict[tuple[Line, int | None], list[Stated]] = {}
        for figure in figures:
            self._by_line.setdefault(figure.line, {})[figure.period] = figure
            self._by_year.setdefault((figure.line, figure.year), []).append(figure)

    def get(self, line: Line, period: Period | None) -> Stated | None:
        return self._by_line.get(line, {}).get(period)

    def of(self, line: Line) -> list[Stated]:
        return list(self._by_line.get(line, {}).values())

    def in_year(self, line: Line, year: int | None) -> list[Stated]:
        return self._by_year.get((line, year), [])

    def during(self, line: Line, period: Period) -> Stated | None:
        """A price or a coefficient that holds throughout the period."""
        wider = (
            each for each in self.in_year(line, period.year) if each.period and each.period.contains(period)
        )
        return self.get(line, period) or next(wider, None)

    def within(self, figure: Stated) -> list[Stated]:
        """The shorter periods of its line that lie inside its own."""
        period = figure.period
        others = (each for each in self.in_year(figure.line, figure.year) if each is not figure)
        return [each for each in others if period and each.period and period.contains(each.period)]


def compare(sums: Sums, result: Result, tolerance: float) -> list[Finding]:
    """In the order of the calculation."""
    figures, slips = ByPeriod(sums.figures), find_slips(sums, result)
    slips = {figure: own for figure, own in slips.items() if figure not in sums.incomplete}
    strict = {*slips, *_standing_out(sums.figures, figures, result)}
    strict |= {volume for volume in figures.of(VOLUME) if volume.value > volume.model}  # oversold
    strict |= set(_held_to_their_price(figures, strict, result))
    traced = trace([figure for figure in sums.figures if is_in_model(figure.line)], result, tolerance, strict)
    found = {finding.figure: finding for finding in traced}
    others = sorted((each for each in sums.figures if each not in found), key=_order_in_a_register)
    for figure in others:
        agrees = figure.agrees_with(figure.model, 0 if figure in strict else tolerance)
        found[figure] = Finding(figure, "agrees" if agrees else "first")
        if not agrees and figure.line is VOLUME and figure.value > figure.model > 0:
            oversold = Text(
                "{:,.3f} MW is billed, and the plant has {:,.3f}",
                "выставлено {:,.3f} МВт, а у объекта {:,.3f}",
            )
            found[figure] = Finding(figure, "first", detail=oversold.format(figure.value, figure.model))
    odd_prices: dict[Period | None, list[Stated]] = {}
    for cell, usual in sums.exceptions.items():
        detail = Text("row {} has {}, where row {} has {}", "в строке {} стоит {}, а в строке {} — {}")
        found[cell] = Finding(cell, "first", detail=detail.format(cell.row, cell.text, usual.row, usual.text))
        odd_prices.setdefault(cell.period, []).extend([cell] * (cell.line is PRICE))
    for figure, own in slips.items():
        found[figure] = _with_slips(found[figure], own)
    for payment in figures.of(PAYMENT):
        if found[payment].differs and payment not in slips:
            found[payment] = _payment(
                found[payment], figures, found, odd_prices.get(payment.period, []), result
            )
    for figure in others:
        if isinstance(figure.line, VatLine) and figure not in slips:
            found[figure] = _vat(found[figure], figure.line, figures, found)
    for figure in sorted(sums.figures, key=lambda figure: figure.period.length if figure.period else 0):
        if figure.line.unit.flow and (parts := figures.within(figure)):
            found[figure] = _against_its_months(found[figure], parts, figures, found)
    for figure, blank in sums.incomplete.items():
        detail = Text("row {} has no figure for it", "в строке {} нет этого числа").format(blank.row)
        found[figure] = Finding(figure, "missing", detail=detail, wrong_row=blank.row)
    for cell, original in sums.repeats.items():
        detail = Text("row {} repeats row {}", "строка {} повторяет строку {}").format(cell.row, original.row)
        if cell.line is original.line:
            found[cell] = Finding(cell, "twice", causes=[original], detail=detail)
        else:  # the volume or the VAT of such a row
            found[cell] = Finding(cell, "follows", causes=[original])
    return sorted(found.values(), key=lambda finding: finding.figure.line is not VOLUME)


def _order_in_a_register(figure: Stated) -> tuple[bool, bool, str, Period | None]:
    line = figure.line
    return isinstance(line, VatLine), isinstance(line, VatLine) and line.is_gross, line.name, figure.period


def _standing_out(all_figures: Sequence[Stated], figures: ByPeriod, result: Result) -> Iterator[Stated]:
    """The model is the same in every month of a year. A month that departs from the others gets no tolerance.

    Nor does a year among exact years, in a statement of payments alone.
    """
    lines = {figure.line for figure in all_figures}
    is_of_payments = all(
        net_line(line) in (PAYMENT, PENALTY, PRICE, LOAD, VOLUME, VAT_RATE) for line in lines
    )
    for line in (line for line in lines if is_by_period(line, result)):
        own = [each for each in figures.of(line) if each.model and (each.is_part_of_year or is_of_payments)]
        exact = [figure for figure in own if figure.is_exact]
        finest = min((figure.rounding / abs(figure.model) for figure in exact), default=math.inf)
        for figure in own:
            if figure.is_exact or (line is PAYMENT and _is_from_rounded_volume(figure, figures, result)):
                continue
            peers = [each for each in figures.in_year(line, figure.year) if each is not figure and each.model]
            beside_exact = any(each.is_exact and not each.equals(figure) for each in peers)
            among_exact = len(exact) > 2 * (len(own) - len(exact)) and finest + _KOPEK_PER_KW < abs(
                figure.relative
            )
            if beside_exact or among_exact or usual_month(figure, peers):
                yield figure


def usual_month(figure: Stated, peers: Sequence[Stated]) -> Stated | None:
    """What most of the year's other periods have, if the figure has something else."""
    for candidate in peers:
        alike = sum(candidate.equals(each) for each in peers)
        if alike >= 2 and 2 * alike > len(peers) + 1 and not candidate.equals(figure):
            return candidate
    return None


def _is_from_rounded_volume(payment: Stated, figures: ByPeriod, result: Result) -> bool:
    """Buyers' volumes are rounded, and may come to a kilowatt more or less than the plant has."""
    volume = figures.get(VOLUME, payment.period)
    if not volume or not volume.is_exact or not volume.model:
        return False
    return payment.agrees_with(payment.model * volume.value / volume.model, ROUNDED_PRICE)


def _held_to_their_price(figures: ByPeriod, strict: set[Stated], result: Result) -> Iterator[Stated]:
    """Payments that are not their own price times their volume, or whose price or volume stands out."""
    for payment in figures.of(PAYMENT):
        assert payment.period is not None
        price, volume = figures.during(PRICE, payment.period), figures.get(VOLUME, payment.period)
        products = _products(payment, figures, result)
        if (
            price in strict
            or volume in strict
            or (price and not any(map(Amount.of(payment).equals, products)))
        ):
            yield payment


def _products(payment: Stated, figures: ByPeriod, result: Result) -> list[Amount]:
    """The period's stated price times its stated volume, and times the plant's capacity if that agrees."""
    period = payment.period
    assert period is not None
    price, load = figures.during(PRICE, period), figures.during(LOAD, period)
    volume = figures.get(VOLUME, period)
    per_kw = Amount.of(price) if price else Amount(result.values.number(PRICE, period.year), 0)
    coefficient = load.value if load else result.values.number(LOAD, period.year)
    products = []
    if not volume or volume.is_exact:
        products.append(per_kw.times(payment_per_price(period, result) * coefficient))
    if volume:
        months = paid_months(PAYMENT, period, result)
        rounding = 0 if volume.is_exact else per_kw.value * volume.rounding
        product = per_kw.times(volume.value).plus(Amount(0, rounding))
        products += payments_for(product, months, coefficient)
    return products


def _with_slips(finding: Finding, slips: Sequence[Slip]) -> Finding:
    figure = finding.figure
    more = Text("; rows with such a slip: {:,}", "; строк с такой ошибкой: {:,}").format(len(slips))
    named = join("; ", (slip.problem for slip in slips[:_MOST_SLIPS])) + (more if slips[_MOST_SLIPS:] else "")
    finding = replace(finding, detail=named, wrong_row=slips[0].cell.row)
    if finding.verdict in ("first", "further") and not isinstance(figure.line, VatLine):
        return finding
    excess = math.fsum(slip.excess for slip in slips)
    return replace(finding, verdict="arithmetic", recomputed=figure.value - excess / figure.share, causes=())


def origins(findings: Iterable[Finding]) -> list[Stated]:
    """The figures where the differences among these start."""
    starts = (
        origin
        for finding in findings
        if finding.differs
        for origin in (finding.causes if finding.verdict == "follows" else [finding.figure])
    )
    return list(dict.fromkeys(starts))


def _payment(
    finding: Finding,
    figures: ByPeriod,
    found: Mapping[Stated, Finding],
    odd_prices: list[Stated],
    result: Result,
) -> Finding:
    """A payment may follow from its volume, or from one buyer's price, which the model's formula does not see."""
    payment = finding.figure
    assert payment.period is not None
    price, volume = figures.during(PRICE, payment.period), figures.get(VOLUME, payment.period)
    products = _products(payment, figures, result)
    is_product = any(map(Amount.of(payment).equals, products))
    if odd_prices or (volume and found[volume].differs and is_product):
        upstream = [found[each] for each in (volume, price, *odd_prices) if each]
        return replace(finding, verdict="follows", recomputed=payment.value, causes=origins(upstream))
    if price and finding.verdict == "first" and not is_product:
        detail = Text(
            "its own price × volume is {:,.2f} rub", "цена × объём из того же файла дают {:,.2f} руб."
        )
        return replace(finding, detail=detail.format(products[0].value))
    return finding


def _vat(finding: Finding, line: VatLine, figures: ByPeriod, found: Mapping[Stated, Finding]) -> Finding:
    """No row contradicts itself here, so the figure stands or falls with its net amount."""
    figure = finding.figure
    net = figures.get(line.net, figure.period)
    if net is None or figure.is_exact:
        return finding
    vat = figures.get(vat_on(line.net), figure.period) if line.is_gross else None
    expected = Amount.of(net).times(line.factor(vat_in(figure.year, line.net)))
    if causes := origins(found[each] for each in (net, vat) if each):
        return Finding(figure, "follows", expected.value / figure.share, causes)
    if Amount.of(figure).equals(expected):
        return Finding(figure, "agrees")
    detail = Text("the net amount gives {:,.2f} rub", "по сумме без НДС выходит {:,.2f} руб.").format(
        expected.value
    )
    return Finding(figure, "arithmetic", expected.value / figure.share, detail=detail)


def _against_its_months(
    finding: Finding, parts: Sequence[Stated], figures: ByPeriod, found: Mapping[Stated, Finding]
) -> Finding:
    """A quarter or a year that stands among its own months is their total."""
    figure = finding.figure
    finest = [part for part in parts if not figures.within(part)]
    months = sorted(month for part in finest if part.period for month in part.period.months)
    if figure.period is None or months != list(figure.period.months):
        return finding
    summed = math.fsum(part.amounts[0] for part in finest)
    rounding = math.fsum(part.rounding * part.share for part in finest) + NOISE * abs(summed)
    causes = origins(found[part] for part in finest)
    if Amount.of(figure).equals(Amount(summed, rounding)):
        return (
            Finding(figure, "follows", summed / figure.share, causes)
            if causes and not figure.is_exact
            else finding
        )
    return finding if causes and figure.is_exact else Finding(figure, "total", summed / figure.share)
