"""Parts and wholes: how a year's figure falls to its months, and whether a statement's totals add up."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from operator import attrgetter

import numpy as np

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.inputs import Entry, Typed
from rumodel.auditing.statement.periods import Period
from rumodel.auditing.statement.scaling import NOISE, Stated
from rumodel.formula import Line
from rumodel.model import market, operations

_AVERAGED = (operations.capacity_factor, market.electricity_price, market.base_rate)


def is_by_period(line: Line, result: Result) -> bool:
    """Whether the model has a figure for each month: a price, what a price is made of, or a payment."""
    return line.name in result.project.paid_months or (
        line in result.stages["capacity_price"] and not line.unit.flow
    )


def share_of(line: Line, period: Period, result: Result) -> float:
    """For a line that is not by period, its months' even share serves only to guess the scale."""
    if period.length == 12 or not line.unit.flow:
        return 1
    paid = result.project.paid_months.get(line.name, Period(period.year).months)
    return len(set(period.months) & set(paid)) / max(len(set(Period(period.year).months) & set(paid)), 1)


def whole_year(parts: Sequence[Stated], result: Result) -> Stated | None:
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
    return replace(
        first, period=year, value=value, rounding=rounding, share=1, text=f"{first.text} …", entries=entries
    )


def added_up(
    total: Entry, entries: Sequence[Entry], figures: Mapping[Entry, Stated], result: Result
) -> Stated | None:
    """The total, with the sum of its parts as the model's figure. None if it has no parts."""
    assert total.typed is not None
    candidates = [
        _against(total, total.typed, parts, figures)
        for parts in _groups(total, entries)
        if any(part in figures for part in parts)
    ]
    if not candidates:
        return None
    first = candidates[0]
    if not first.line.unit.flow:  # "total" or "average" under prices
        candidates.append(
            replace(first, model=first.model / len(next(filter(None, _groups(total, entries)))))
        )
    elif total.adds == "row" and total.may_be_wider:
        since = np.cumsum(result.values[first.line][result.values.years.index(_first_year(total, entries)) :])
        candidates += [
            replace(first, model=float(each))
            for each in (*since, result.values[first.line].sum())
            if abs(each) > abs(first.model)
        ]
    return next((each for each in candidates if each.agrees_with(each.model, NOISE)), first)


def _first_year(total: Entry, entries: Sequence[Entry]) -> int:
    return min(entry.period.year for entry in entries if entry.row == total.row and entry.period)


def _groups(total: Entry, entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    """What it may be the total of, the likeliest first: since the last total, everything, or what follows."""
    axis, along = ("row", "column") if total.adds == "row" else ("column", "row")
    line = [entry for entry in entries if getattr(entry, axis) == getattr(total, axis) and entry.typed]
    line.sort(key=attrgetter(along))

    def is_part(entry: Entry) -> bool:
        return entry.adds != total.adds and (
            not total.period or not entry.period or entry.period.year == total.period.year
        )

    before, after = line[: line.index(total)], line[line.index(total) + 1 :]
    yield list(takewhile(is_part, reversed(before)))
    yield list(filter(is_part, before if before else after))
    yield [entry for entry in before if is_part(entry) and entry.names == total.names]
    if not before:
        yield list(takewhile(is_part, after))


def _against(total: Entry, typed: Typed, parts: list[Entry], figures: Mapping[Entry, Stated]) -> Stated:
    numbers = [part.typed for part in parts if part.typed]
    known = [(figures[part], part.typed.value) for part in parts if part in figures and part.typed]
    figure, as_typed = max(known, key=lambda pair: abs(pair[1]))
    scale = figure.amounts[0] / as_typed if as_typed else 1

    rounding = sum(each.step for each in (typed, *numbers)) / 2 * abs(scale)
    stated, summed = typed.value * scale, sum(each.value for each in numbers) * scale
    return Stated(
        figure.line, total.period, stated, rounding, summed, typed.text, total.row, entries=(total,)
    )
