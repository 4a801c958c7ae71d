"""A statement's totals: whether each is the sum of its parts, and what the model has for the same periods.

Each group of cells is added up once, however many totals may refer to it, so time grows with the rows.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain

from rumodel.appraisal.result import Result
from rumodel.auditing.line_names import words
from rumodel.auditing.statement.arithmetic import Amount
from rumodel.auditing.statement.comparing import ByPeriod, origins
from rumodel.auditing.statement.expected import (
    PAYMENT,
    VOLUME,
    amount_in,
    is_in_model,
    is_summed,
    net_line,
    vat_in,
    vat_on,
    with_vat,
)
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.inputs import Entry, left_out
from rumodel.auditing.statement.lines import NotInModelError
from rumodel.auditing.statement.matching import Matching
from rumodel.auditing.statement.periods import Period, spans_of
from rumodel.auditing.statement.scaling import NOISE, Stated
from rumodel.auditing.statement.sums import Sums
from rumodel.core.language import Text

_MOST_CAUSES = 24
_Key = tuple[Period | None, str | None, tuple[str, ...] | None]  # a period, a buyer and names; None for any


def check_totals(
    matching: Matching, sums: Sums, findings: Sequence[Finding], result: Result
) -> list[Finding]:
    checker = _Checker(sums, findings, result)
    totals, figures = set(matching.totals), ByPeriod(sums.figures)
    outer = {figure for figure in sums.figures if figure.line.unit.flow and figures.within(figure)}
    lanes: dict[tuple[str, int], list[Entry]] = {
        (total.adds, _lane(total, total.adds)): [] for total in totals
    }
    for entry in matching.statement.entries:
        for direction in ("row", "column"):
            lane = lanes.get((direction, _lane(entry, direction)))
            is_part = entry.adds != direction and (entry.typed or entry.is_blank)
            if (
                lane is not None
                and (is_part or (entry in totals and entry.adds == direction))
                and sums.figure_of.get(entry) not in outer
            ):
                lane.append(entry)
    found: dict[Entry, Finding | None] = {}
    # Rows come first, since the total in the corner adds up their totals.
    for (direction, _), entries in sorted(lanes.items(), key=lambda pair: pair[0][0] != "row"):
        for total, candidates in _Lane(entries, direction, checker).totals():
            found[total] = checker.finding(total, candidates)
    for total in matching.totals:
        if not found.get(total):
            problem = Text("this total has no parts to add up.", "у этого итога нет слагаемых.")
            # Parts that are blank or cancelled are reported as missing, which is no reason to refuse the file.
            is_explained = bool(checker.missing or sums.incomplete)
            matching.pass_over(
                total.row, NotInModelError("total", left_out(problem) if is_explained else problem)
            )
    return [finding for total in matching.totals if (finding := found.get(total))]


def _lane(entry: Entry, direction: str) -> int:
    return entry.row if direction == "row" else entry.column


@dataclass(eq=False)
class _Group:
    """Cells that a total may stand for."""

    entries: Sequence[Entry]
    checker: _Checker

    @cached_property
    def typed(self) -> Amount:
        numbers = [entry.typed for entry in self.entries if entry.typed]
        return Amount(math.fsum(each.value for each in numbers), math.fsum(each.step for each in numbers) / 2)

    @cached_property
    def cells(self) -> list[Stated]:
        """Of the lines that were compared. A row's total stands for the cells that it adds up."""
        behind, sums = self.checker.behind, self.checker.sums
        entries = chain.from_iterable(behind.get(entry, (entry,)) for entry in self.entries)
        return [sums.cells[entry] for entry in entries if entry in sums.figure_of]

    @cached_property
    def largest(self) -> Stated:
        return max(self.cells, key=lambda cell: abs(cell.amounts[0]))

    @cached_property
    def is_one_line(self) -> bool:
        return all(cell.line is self.largest.line for cell in self.cells)

    @cached_property
    def scale(self) -> float:
        """From the typed unit to the model's. Where VAT is taken out, it is not the same in all years."""
        if self.is_one_line and self.largest.was_gross and self.is_all_compared and self.typed.value:
            return math.fsum(cell.amounts[0] for cell in self.cells) / self.typed.value
        return self.largest.scale

    @cached_property
    def is_all_compared(self) -> bool:
        known = self.checker.sums.figure_of, self.checker.behind
        return all(entry.typed is None or any(entry in each for each in known) for entry in self.entries)

    @cached_property
    def figures(self) -> Counter[Stated]:
        """Each with the number of its cells that are here."""
        return Counter(self.checker.sums.figure_of[cell.entries[0]] for cell in self.cells)

    @cached_property
    def model(self) -> float:
        """NaN unless the group holds whole figures: the model has none for one buyer."""
        if not self.is_all_compared:
            return math.nan
        amounts = []
        for figure, count in self.figures.items():
            if is_summed(figure.line) and count < len(figure.entries):
                return math.nan
            if figure not in self.checker.sums.repeats:
                to_same_scale = 1 if figure.line is self.largest.line else self.scale / figure.scale
                amounts.append(figure.amounts[1] * to_same_scale * (1 if is_summed(figure.line) else count))
        return math.fsum(amounts)

    @cached_property
    def span(self) -> Period | None:
        periods = {entry.period for entry in self.entries} | {cell.period for cell in self.cells}
        months = [month for period in periods if period for month in (period.months[0], period.months[-1])]
        return Period.between(min(months), max(months)) if months else None

    @cached_property
    def causes(self) -> list[Stated]:
        return origins(self.checker.findings[figure] for figure in self.figures)[:_MOST_CAUSES]


class _RunningTotal(_Group):
    """All that stands above a total. Only the sum is kept, since each total has another such group."""

    def __init__(self, last: _Group, typed: Amount) -> None:
        super().__init__(last.entries, last.checker)
        self.typed, self.is_all_compared = typed, False


class _Lane:
    """One column or one row of the file, split at its totals."""

    def __init__(self, entries: Sequence[Entry], direction: str, checker: _Checker) -> None:
        self.checker = checker
        self._totals: list[Entry] = []
        blocks: list[list[Entry]] = [[]]
        for entry in entries:
            if entry.adds == direction:
                self._totals.append(entry)
                blocks.append([])
            else:
                blocks[-1].append(entry)
        self._blocks = [_Group(block, checker) for block in blocks]
        self._parts = list(chain.from_iterable(blocks))
        self._has_nested_totals = any(not block for block in blocks[1:-2])
        self._indexes: dict[tuple[bool, bool], dict[object, dict[Period | None, list[Entry]]]] = {}
        self._groups: dict[_Key, _Group] = {}

    def totals(self) -> Iterator[tuple[Entry, list[_Group]]]:
        """Each total with what it may be the total of, the likeliest first."""
        running = accumulate((block.typed for block in self._blocks), Amount.plus)
        last_part: Entry | None = None
        for position, (total, so_far) in enumerate(zip(self._totals, running, strict=False)):
            block = self._blocks[position]
            last_part = block.entries[-1] if block.entries else last_part
            groups = [group for group in self._candidates(position, last_part) if group.cells]
            if position and not total.period and block.cells:
                groups.append(_RunningTotal(block, so_far))
            yield total, groups

    def _candidates(self, position: int, last_part: Entry | None) -> Iterator[_Group]:
        total, before, after = self._totals[position], *self._blocks[position : position + 2]
        period, buyer, names = total.period, words(total.buyer) or None, total.naming.names or None
        if total.adds == "row":
            buyer, names = None, None
        if total.leads or buyer or names:
            yield self._group((period, buyer, names))
        if total.leads or last_part is None:
            yield self._inside(after, period)
        elif before.entries:
            yield self._inside(before, period)
        if total.leads:
            return
        yield self._group((period, None, None))
        if last_part is None:
            return
        yield self._group((period, None, last_part.naming.names))
        # A total of subtotals may be for a buyer or a quarter. The last one is for all, unless others were not.
        if not before.entries and (position + 1 < len(self._totals) or self._has_nested_totals):
            own = last_part.period
            wider = [period] if period or not own else [None, own, *map(own.widened, (3, 6, 12))]
            for each in wider:
                yield self._group((each, None, None))
                yield self._group((each, words(last_part.buyer), None))

    def _inside(self, block: _Group, period: Period | None) -> _Group:
        if period is None:
            return block
        return _Group([entry for entry in block.entries if _falls_in(entry.period, period)], self.checker)

    def _group(self, key: _Key) -> _Group:
        if key not in self._groups:
            period, buyer, names = key
            by_period = self._index(buyer is not None, names is not None).get((buyer, names), {})
            chosen = (entries for own, entries in by_period.items() if not period or _falls_in(own, period))
            self._groups[key] = _Group(list(chain.from_iterable(chosen)), self.checker)
        return self._groups[key]

    def _index(self, by_buyer: bool, by_names: bool) -> dict[object, dict[Period | None, list[Entry]]]:
        if (by_buyer, by_names) not in self._indexes:
            index = self._indexes[by_buyer, by_names] = {}
            for entry in self._parts:
                key = words(entry.buyer) if by_buyer else None, entry.naming.names if by_names else None
                index.setdefault(key, {}).setdefault(entry.period, []).append(entry)
        return self._indexes[by_buyer, by_names]


def _falls_in(own: Period | None, period: Period) -> bool:
    return own is None or period.contains(own)


class _Checker:
    def __init__(self, sums: Sums, findings: Sequence[Finding], result: Result) -> None:
        self.sums, self.result = sums, result
        self.findings = {finding.figure: finding for finding in findings}
        absent = (finding.figure for finding in findings if finding.verdict == "missing")
        self.missing = [figure for figure in absent if figure not in sums.incomplete]
        self.behind: dict[Entry, Sequence[Entry]] = {}  # the cells that a row's total adds up

    def finding(self, total: Entry, candidates: Sequence[_Group]) -> Finding | None:
        assert total.typed is not None
        stated = Amount(total.typed.value, total.typed.step / 2)
        if taxed := [
            found for group in candidates if (found := self._on_another_basis(total, stated, group))
        ]:
            return next((found for found in taxed if found.verdict != "total"), taxed[0])
        readings = [
            (group, group.typed.times(1 / count), count) for group in candidates for count in _divisors(group)
        ]
        if not readings:
            return None
        exact = (each for each in readings if _is_same(stated, each[1]))
        group, summed, count = next(exact, None) or min(
            readings, key=lambda each: abs(each[1].value - stated.value)
        )
        if total.adds == "row":
            self.behind[total] = group.entries
        line, missing = group.largest.line, self._missing_in(total.period or group.span, group)
        months = {month for each in missing if each.period for month in each.period.months}
        absent = spans_of(months.intersection(total.period.months) if total.period else months)
        model = group.model + sum(amount_in(line, period, self.result) for period in absent)
        value, rounding = stated.plus(Amount(0, summed.rounding)).times(group.scale)
        is_volume_short = bool(missing) and line is VOLUME
        figure = Stated(
            line,
            total.period if group.is_one_line else None,
            value,
            rounding,
            math.nan if is_volume_short else model / count,
            total.typed.text,
            total.row,
            entries=(total,),
        )
        recomputed, causes = summed.value * group.scale, [*missing, *group.causes]
        if not _is_same(stated, summed):
            if causes and figure.is_exact:  # the total is right, and a part is not
                return Finding(figure, "follows", recomputed, causes)
            return self._of_all_years(figure, group) or Finding(figure, "total", recomputed)
        if not causes or figure.is_exact or math.isnan(figure.model):
            return Finding(figure, "agrees", recomputed)
        if (total.period and group.is_one_line) or missing:
            return Finding(figure, "follows", recomputed, causes)
        # A bare "Total" claims only to be the sum of the cells beside it.
        detail = Text(
            "with its parts, whose differences it includes", "с суммой слагаемых и включает их расхождения"
        )
        return Finding(figure, "agrees", recomputed, detail=detail)

    def _on_another_basis(self, total: Entry, stated: Amount, group: _Group) -> Finding | None:
        """A footer that gives the VAT on a column's sum, or that sum with or without its VAT."""
        line, own = group.largest.line, "gross" if group.largest.was_gross else "net"
        if (
            total.basis in ("", own)
            or not is_in_model(line)
            or not line.unit.flow
            or isinstance(group, _RunningTotal)
        ):
            return None
        factors = {
            cell: (total.basis != "vat") + (total.basis != "net") * vat_in(cell.year, line)
            for cell in group.cells
        }
        summed = Amount(
            *(math.fsum(Amount.of(cell)[at] * factor for cell, factor in factors.items()) for at in (0, 1))
        )
        summed = summed.plus(Amount(0, 0.005 * len(factors)))  # each row's VAT is rounded to the kopek
        scale = group.largest.scale * (1 + vat_in(group.largest.year, line) * group.largest.was_gross)
        net = math.fsum(cell.amounts[0] for cell in group.cells)
        value, rounding = stated.times(scale).plus(Amount(0, summed.rounding))
        figure = Stated(
            {"vat": vat_on(line), "gross": with_vat(line), "net": line}[total.basis],
            total.period,
            value,
            rounding,
            group.model * summed.value / net if net else math.nan,
            total.text,
            total.row,
            entries=(total,),
        )
        return Finding(figure, "agrees" if _is_same(stated.times(scale), summed) else "total", summed.value)

    def _missing_in(self, period: Period | None, group: _Group) -> list[Stated]:
        line = group.largest.line
        paid = PAYMENT if line is VOLUME else net_line(line)
        if period is None or math.isnan(group.model):
            return []
        own = (each for each in self.missing if each.line is paid and each.period)
        return [each for each in own if each.period and set(each.period.months) & set(period.months)]

    def _of_all_years(self, figure: Stated, group: _Group) -> Finding | None:
        """A line's "Value" that is more than the years beside it is the sum of all the project's years."""
        total, line = figure.entries[0], figure.line
        is_open = total.adds == "row" and total.may_be_wider and line.unit.flow and is_in_model(line)
        if not is_open or group.span is None or abs(figure.value) <= abs(group.typed.value * group.scale):
            return None
        whole = replace(figure, model=float(self.result.values[line].sum()))
        return Finding(whole, "agrees") if whole.is_exact else None


def _divisors(group: _Group) -> list[int]:
    """Under prices or volumes, a "total" may be their mean."""
    line = group.largest.line
    if line.unit.flow:
        return [1]
    return [1, len(group.figures) if is_summed(line) else len(group.cells)]


def _is_same(stated: Amount, summed: Amount) -> bool:
    return abs(stated.value - summed.value) <= stated.rounding + summed.rounding + NOISE * abs(summed.value)
