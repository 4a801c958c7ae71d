"""From cells to one figure for each line and period: buyers are summed, reversals netted and repeats set apart."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from rumodel.appraisal.result import Result
from rumodel.auditing.line_names import words
from rumodel.auditing.statement.expected import (
    LOAD,
    PAYMENT,
    PRICE,
    VAT_RATE,
    VOLUME,
    is_by_period,
    is_in_model,
    is_summed,
    net_line,
    paid_months,
    share_of,
    yearly_value,
)
from rumodel.auditing.statement.inputs import Entry
from rumodel.auditing.statement.lines import SALES, NotInModelError
from rumodel.auditing.statement.matching import Matching
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import Stated
from rumodel.auditing.statement.vocabulary import has
from rumodel.core.errors import quoted
from rumodel.core.language import Text, first_few
from rumodel.core.messages import Message
from rumodel.core.units import RUB
from rumodel.formula import Line
from rumodel.model import market, operations
from rumodel.readers.units import measure_in

_AVERAGED = (operations.capacity_factor, market.electricity_price, market.base_rate)
_VOLUMES = {sale.get("volume") for sale in SALES.values()}
_SOLD = {VAT_RATE: PAYMENT} | {line: sale["amount"] for sale in SALES.values() for line in sale.values()}
_MOST_LISTED = 10
_MOST_TRIED_ALONE = 20  # of a period's reversals, after they have been tried together
_FEWEST_FOR_A_MEDIAN = 4
_SAME_FACTOR = 0.01
_CLOSE = 1e-5  # a price may have been rounded to the kopek per kW

_Groups = dict[tuple[Line, Period | None], list[Stated]]


@dataclass
class Sums:
    figures: list[Stated] = field(default_factory=list)
    repeats: dict[Stated, Stated] = field(default_factory=dict)  # each with the cell that it repeats
    exceptions: dict[Stated, Stated] = field(default_factory=dict)  # a row's price, with the other rows'
    incomplete: dict[Stated, Entry] = field(default_factory=dict)  # each with a blank cell of its sales
    cells: dict[Entry, Stated] = field(default_factory=dict)
    figure_of: dict[Entry, Stated] = field(default_factory=dict)  # the figure that a cell has gone into


def sum_up(matching: Matching, result: Result) -> Sums:
    sums = Sums(cells={cell.entries[0]: cell for cell in matching.cells})
    groups: _Groups = {}
    for cell in matching.cells:
        groups.setdefault((cell.line, cell.period), []).append(cell)
    usual, holes = _UsualSums(groups), _holes(matching, result)
    _move_late_reversals(groups, matching, usual)
    _set_repeats_apart(groups, sums, usual)
    matching.notes += _equal_payments(groups, usual)
    by_year: dict[tuple[Line, int | None], list[Stated]] = {}
    for cells in filter(None, groups.values()):
        figure = _added(cells) if is_summed(cells[0].line) else _agreed(cells, matching, sums)
        if figure.line is VOLUME:
            figure = replace(figure, model=figure.model * _volume_factor(figure, groups, result))
        if (
            is_summed(figure.line)
            and is_by_period(figure.line, result)
            and (figure.line, figure.period) in holes
        ):
            sums.incomplete[figure] = holes.pop((figure.line, figure.period or Period(0)))
        elif figure.is_part_of_year and not is_by_period(figure.line, result):
            by_year.setdefault((figure.line, figure.year), []).append(figure)
        else:
            sums.figures.append(figure)
    for (line, year), parts in by_year.items():
        if whole := _whole_year(parts, result):
            sums.figures.append(whole)
            continue
        problem = Text(
            "the model has {} only by the year, and these periods do not add up to the whole of {}.",
            "в модели {} есть только по годам, а из этих периодов {} год не складывается.",
        ).format(line.name, year)
        count = sum(len(part.entries) for part in parts)
        matching.pass_over(parts[0].row, NotInModelError(problem, problem), count)
    for (line, period), blank in holes.items():
        share, model = share_of(line, period, result) or 1, yearly_value(line, period.year, result)
        is_known = is_by_period(line, result) or period.is_year
        sums.incomplete[
            Stated(line, period, 0.0, 0, model if is_known else math.nan, "", blank.row, share)
        ] = blank
    for figure in (*sums.figures, *sums.exceptions, *sums.repeats, *sums.incomplete):
        sums.figure_of.update(dict.fromkeys(figure.entries, figure))
    return sums


def _holes(matching: Matching, result: Result) -> dict[tuple[Line, Period], Entry]:
    """Blank cells of a sale whose other figures are there. A price or a volume counts only if other rows have one.

    A reversal or a correction needs no volume or price, and a penalty no VAT.
    """
    sales: dict[tuple[Hashable, Line], list[Stated]] = {}
    for cell in matching.cells:
        sales.setdefault(_sale(cell), []).append(cell)
    filled = {cell.line for cell in matching.cells}
    holes: dict[tuple[Line, Period], Entry] = {}
    for entry, line in matching.blanks:
        assert entry.period is not None
        others = [cell for cell in sales.get(_sale_of(entry, line), []) if cell.value]
        is_correction = any(cell.value < 0 for cell in others) or has(
            "correction", f"{entry.document} {entry.naming.names}"
        )
        is_expected = line.unit is RUB or not is_correction
        if (
            others
            and is_expected
            and (line in filled or line.unit is RUB)
            and yearly_value(line, entry.period.year, result)
        ):
            holes.setdefault((line, entry.period), entry)
    return holes


def _sale_of(entry: Entry, line: Line) -> tuple[Hashable, Line]:
    """The same for the volume, price, amount, VAT and gross sum of one row."""
    return entry.record, _SOLD.get(line, net_line(line))


def _sale(cell: Stated) -> tuple[Hashable, Line]:
    return _sale_of(cell.entries[0], cell.line)


def _is_amount(line: Line) -> bool:
    return is_summed(line) and is_in_model(line)


class _UsualSums:
    """What most periods of each year come to in the file. The model has no say in how rows are counted."""

    def __init__(self, groups: _Groups) -> None:
        by_year: dict[tuple[Line, int | None], list[float]] = {}
        for (line, _), cells in groups.items():
            if cells and _is_amount(line) and cells[0].model:
                by_year.setdefault((line, cells[0].year), []).append(math.fsum(cell.value for cell in cells))
        self._medians = {
            key: median(sums) for key, sums in by_year.items() if len(sums) >= _FEWEST_FOR_A_MEDIAN
        }

    def are_met_by(self, cells: Sequence[Stated], more: float = 0) -> bool:
        """`more` is an amount that is added to them."""
        summed, usual = _added(cells), self._medians.get((cells[0].line, cells[0].year), math.nan)
        return summed.agrees_with(usual - more / summed.share, _CLOSE)


def _move_late_reversals(groups: _Groups, matching: Matching, usual: _UsualSums) -> None:
    """A reversal is often dated later than what it corrects.

    It is moved back if that makes both periods like the file's others, or if it can correct only one period.
    """
    payments = {period: cells for (line, period), cells in groups.items() if line is PAYMENT and period}
    wrong = sorted(period for period, cells in payments.items() if not usual.are_met_by(cells))
    moved: dict[tuple[Hashable, Line], Stated] = {}  # each with a cell of the period that it goes to
    for period in list(wrong):
        reversals = [cell for cell in payments[period] if cell.value < 0]
        others = [cell for cell in payments[period] if cell.value >= 0]
        if others and not usual.are_met_by(others):
            continue
        is_only = not others and sum(each < period for each in payments) == 1
        for batch in [reversals, *([cell] for cell in reversals[:_MOST_TRIED_ALONE])]:
            amount = math.fsum(cell.amounts[0] for cell in batch)
            earlier = [each for each in wrong if each < period]
            fitting = [each for each in earlier if is_only or usual.are_met_by(payments[each], amount)]
            if fitting and not any(_sale(cell) in moved for cell in batch):
                moved |= {_sale(cell): payments[fitting[0]][0] for cell in batch}
                wrong.remove(fitting[0])
    if not moved:
        return
    leaving = {
        cell: groups[cell.line, moved[_sale(cell)].period]
        for cell in matching.cells
        if is_summed(cell.line) and _sale(cell) in moved and (cell.line, moved[_sale(cell)].period) in groups
    }
    for cell, into in leaving.items():
        value, rounding = (each * cell.share / into[0].share for each in (cell.value, cell.rounding))
        into.append(replace(into[0], value=value, rounding=rounding, entries=cell.entries, row=cell.row))
    for key, cells in groups.items():
        groups[key] = [cell for cell in cells if cell not in leaving]
    rows = [f"{cell.row} ({into[0].period})" for cell, into in leaving.items() if cell.line is PAYMENT]
    note = Text(
        "A reversal is netted against the earlier period that it puts right: row {}.",
        "Сторно отнесено к более раннему периоду, который оно исправляет: строка {}.",
    )
    matching.notes.append(
        Message("reversal_moved", note.format(first_few(rows, _MOST_LISTED)), severity="note")
    )


def _set_repeats_apart(groups: _Groups, sums: Sums, usual: _UsualSums) -> None:
    """A row that is listed twice is left out of its period's sum, with its volume and VAT.

    The model has no figure for such a row.
    """
    repeated: dict[tuple[Hashable, Line], Stated] = {}
    amounts_first = sorted(groups, key=lambda key: not _is_amount(key[0]) or key[0] in _VOLUMES)
    for key in (key for key in amounts_first if is_summed(key[0])):
        cells = groups[key]
        originals = {cell: repeated[_sale(cell)] for cell in cells if _sale(cell) in repeated}
        if _is_amount(key[0]) and len(cells) > 1 and not originals:
            originals = _repeats(cells, usual)
        for cell, original in originals.items():
            repeat = replace(cell, model=math.nan)
            sums.repeats[repeat] = original
            repeated.setdefault(_sale(cell), repeat)
        groups[key] = [cell for cell in cells if cell not in originals]


def _repeats(cells: Sequence[Stated], usual: _UsualSums) -> dict[Stated, Stated]:
    """One buyer's document that stands twice is a repeat, and so is a period's only row.

    Other equal amounts are separate payments, unless the period is like the file's others only without them.
    """
    of_buyers = _copies([cell for cell in cells if cell.entries[0].buyer], by_document=True)
    if usual.are_met_by(cells):
        return of_buyers
    copies = _copies(cells, by_document=False)
    if usual.are_met_by([cell for cell in cells if cell not in copies]):
        return copies
    return _copies(cells, by_document=True) if len(cells) == 2 else of_buyers


def _equal_payments(groups: _Groups, usual: _UsualSums) -> list[Message]:
    """Those that both count, although the file's other periods do not bear that out."""
    unusual = (
        cells
        for (line, _), cells in groups.items()
        if line is PAYMENT and cells[1:] and not usual.are_met_by(cells)
    )
    rows = [str(cell.row) for cells in unusual for cell in _copies(cells, by_document=False)]
    note = Text(
        "An amount that comes again in one period is counted as another payment: row {}.",
        "Сумма, которая повторяется в одном периоде, учтена как отдельный платёж: строка {}.",
    )
    return (
        [Message("equal_payments", note.format(first_few(rows, _MOST_LISTED)), severity="note")]
        if rows
        else []
    )


def _copies(cells: Sequence[Stated], by_document: bool) -> dict[Stated, Stated]:
    """The same buyer and amount again, unless a reversal has cancelled the first."""
    alike: dict[Hashable, list[Stated]] = {}
    for cell in (cell for cell in cells if cell.value):
        entry = cell.entries[0]
        key = words(entry.buyer), by_document and entry.document, f"{abs(cell.value):.12g}"
        alike.setdefault(key, []).append(cell)
    found: dict[Stated, Stated] = {}
    for same in alike.values():
        balance = sum(1 if cell.value > 0 else -1 for cell in same)
        standing = [cell for cell in same if cell.value * balance > 0][-abs(balance) :]
        found |= dict.fromkeys(standing[1:], standing[0]) if standing else {}
    return found


def _added(cells: Sequence[Stated]) -> Stated:
    if len(cells) == 1:
        return cells[0]
    return replace(
        cells[0],
        value=float(f"{math.fsum(cell.value for cell in cells):.15g}"),
        rounding=math.fsum(cell.rounding for cell in cells),
        text=f"{cells[0].text} + …",
        entries=tuple(cell.entries[0] for cell in cells),
    )


def _volume_factor(volume: Stated, groups: _Groups, result: Result) -> float:
    """A volume is the plant's capacity, unless the file's own price and payment show that it is more.

    It may be for all of the period's months, and after the load coefficient.
    """
    assert volume.period is not None
    months, load = paid_months(PAYMENT, volume.period, result), result.values.number(LOAD, volume.year)
    prices, payments = (groups.get((line, volume.period)) for line in (PRICE, PAYMENT))
    if not months or not prices or not payments or not (product := prices[0].value * 1000 * volume.value):
        naming = volume.entries[0].naming
        return months if "month" in measure_in(f"{naming.heading} {naming.unit}").marks else min(months, 1)
    outside = _added(payments).amounts[0] / product  # what the payment has that the volume has not
    factors = (
        factor for factor in (months * load, months, load, 1) if abs(outside - factor) < _SAME_FACTOR * factor
    )
    return months * load / next(factors, months * load or 1)


def _agreed(cells: Sequence[Stated], matching: Matching, sums: Sums) -> Stated:
    """A price or a rate that several rows give. In a register, a row that gives another is a finding."""
    counts = Counter(cell.value for cell in cells)
    is_register = matching.statement.layout.is_register and cells[0].line.yearly
    usual = max(cells, key=lambda cell: (counts[cell.value], cell.is_exact)) if is_register else cells[0]
    alike = []
    for cell in cells:
        if cell.equals(usual) or (is_register and not cell.value):  # a correction may leave its price at zero
            alike.append(cell.entries[0])
        elif is_register:
            sums.exceptions[cell] = usual
        else:
            twice = Text("{} is {} here, but {} in row {}", "{} здесь равно {}, но {} в строке {}")
            matching.refuse(
                cell.row, twice.format(cell.name, quoted(cell.text), quoted(usual.text), usual.row)
            )
    return replace(usual, entries=tuple(alike))


def _whole_year(parts: Sequence[Stated], result: Result) -> Stated | None:
    """One figure from a line's periods within a year. None unless they cover the plant's months, each once."""
    first, year = parts[0], Period(parts[0].year or 0)
    months = [month for part in parts if part.period for month in part.period.months]
    needed = set(year.months) & set(result.project.operating_months) or set(year.months)
    adds_up = first.line.unit.flow or first.line in _AVERAGED
    if len(set(months)) < len(months) or needed - set(months) or not adds_up:
        return None
    weights = [
        part.share if first.line.unit.flow else len(needed & set(part.period.months)) / len(needed)
        for part in parts
        if part.period
    ]
    value, rounding = (
        math.fsum(weight * getattr(part, name) for weight, part in zip(weights, parts, strict=True))
        for name in ("value", "rounding")
    )
    entries = tuple(entry for part in parts for entry in part.entries)
    text = first.text.removesuffix(" + …") + " …"
    return replace(first, period=year, value=value, rounding=rounding, share=1, text=text, entries=entries)
