"""Whether a statement's totals are the sums of their parts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from operator import attrgetter

import numpy as np

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.inputs import Entry, Typed
from rumodel.auditing.statement.scaling import NOISE, Stated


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
