"""Choosing the output among a file's series: one column, a column of totals, or the sum of the turbines."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text, first_few, join
from rumodel.market.metering import vocabulary
from rumodel.market.metering.unit import unit_named, unit_stated
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.choice import called, listed, run_on
from rumodel.market.series.options import ReadOptions
from rumodel.market.series.remarks import Remarks
from rumodel.tables.grid import folded
from rumodel.tables.numbers import parse_numbers

# The series that add up to the plant's output over one stretch of time; usually just one.
Addends = list[Candidate]

_YEAR = re.compile(r"\b(19|20)\d\d\b")
_SERIAL_NUMBER = re.compile(r"(?<!\d)(?!(19|20)\d\d(?!\d))\d+|(?<= )[a-h]\b")
_NUMBERED_PLANT = re.compile(rf"({vocabulary.PLANT.pattern})\W*\d")
_RATING = re.compile(r"\w+ \d[\d.,]* ?([mk]wp?|[мк]вт)\b")
_LOSSES = 0.05  # a plant's total may differ so much from the sum of its turbines
_SAME_FLOW = 0.01  # two meters that agree so closely measure the same energy


def choose_output(found: list[Candidate], options: ReadOptions, remarks: Remarks) -> list[Addends]:
    """One entry for each sheet that continues the series."""
    if options.scenario:
        wanted = folded(options.scenario)
        found = _preferred(found, lambda one: one.scenario == wanted)
    if options.column and (addends := _sum_asked(found, options.column)):
        return [addends]
    left = called(found, options.column) if options.column else _likely(found, remarks)
    tables: dict[int, list[Candidate]] = {}
    for one in left:
        tables.setdefault(id(one.panel), []).append(one)
    parts = [_resolved(table, remarks) for table in tables.values()]
    if len(parts) == 1 or _continue_each_other([part[0] for part in parts]):
        return parts
    if any(len(part) > 1 for part in parts):
        raise InputError(_several(left))
    return [_resolved([part[0] for part in parts], remarks)]


def _sum_asked(found: list[Candidate], column: str) -> Addends:
    """`--column "North + South"`, unless that is one heading."""
    names = column.split(" + ")
    if len(names) == 1 or any(folded(column) in one.words for one in found):
        return []
    return list(dict.fromkeys(one for name in names for one in called(found, name)))


def _likely(found: list[Candidate], remarks: Remarks) -> list[Candidate]:
    left = [one for one in found if not vocabulary.NEVER_OUTPUT.search(one.words)]
    if not left:
        raise InputError(
            Text(
                "no series looks like metered output. If one of these is, choose it with --column: {}",
                "ни один ряд не похож на выработку. Если она среди них, выберите её через --column: {}",
            ).format(listed(found))
        )
    left = _preferred(left, lambda one: bool(unit_stated(one) or vocabulary.LIKE_OUTPUT.search(one.words)))
    left = _preferred(left, lambda one: not _suggests_something_else(one))
    if len(left) == 1 and _suggests_something_else(left[0]):
        remarks.warn(
            Text(
                "{} is taken as the plant's output, though its heading suggests something else",
                "ряд {} принят за выработку, хотя по заголовку это нечто иное",
            ).format(quoted(left[0].label))
        )
    return _preferred(
        left, lambda one: bool(vocabulary.LIKE_OUTPUT.search(one.words) or unit_named(one.words))
    )


def _suggests_something_else(one: Candidate) -> bool:
    """A rating such as "capacity 90 MW" describes the plant, and not the column."""
    words = vocabulary.NET_OF.sub("", _RATING.sub("", one.words))
    return bool(vocabulary.SELDOM_OUTPUT.search(words))


def _preferred(left: list[Candidate], test: Callable[[Candidate], bool]) -> list[Candidate]:
    return [one for one in left if test(one)] or left


def _is_counter(one: Candidate) -> bool:
    return bool(vocabulary.CUMULATIVE.search(one.words) or re.search(r"total yield|\be.?total", one.words))


def _is_energy(one: Candidate) -> bool:
    unit = unit_stated(one)
    return unit is not None and unit.is_energy


_PREFERENCES: tuple[Callable[[Candidate], bool], ...] = (
    lambda one: unit_stated(one) is not None,
    lambda one: not vocabulary.TAKEN_CHANNEL.search(one.words),
    lambda one: not re.search(r"разност|difference", one.words),  # of readings, before the meter's ratio
    lambda one: not _is_counter(one),
    lambda one: not vocabulary.INVERTER_COUNTER.search(one.words),
    lambda one: not vocabulary.AT_START.search(one.words),
    lambda one: bool(vocabulary.OUTPUT.search(one.words)),
    lambda one: bool(vocabulary.DELIVERED.search(one.words) or vocabulary.SENT_CHANNEL.search(one.words)),
    _is_energy,
)


def _resolved(left: list[Candidate], remarks: Remarks) -> Addends:
    offered = left
    for test in _PREFERENCES:
        left = _preferred(left, test) if len(left) > 1 else left
    if len(left) > 1:
        left = _total_among(left) or left
    if len(left) > 1 and not _are_generating_units(left):
        raise InputError(_several(left))
    if not vocabulary.TOTAL.search(left[0].words):
        _warn_of_blank_units(left[0], remarks)
    if len(left) > 1:
        remarks.note(
            Text("the output is the sum of {} series: {}", "выработка равна сумме рядов ({}): {}").format(
                len(left), first_few([quoted(_name(one, left)) for one in left], 6)
            )
        )
    elif others := [one for one in offered if one not in left]:
        remarks.note(
            Text(
                "{} is taken as the plant's output, and nothing is added to it. --column chooses another: {}",
                "выработкой объекта считается только {}. Другой ряд можно выбрать через --column: {}",
            ).format(quoted(_name(left[0], offered)), listed(others))
        )
    return left


def _warn_of_blank_units(chosen: Candidate, remarks: Remarks) -> None:
    stem = _stem(chosen.column.words)
    blank = [one for one in chosen.panel.columns if stem and not one.numeric and _stem(one.words) == stem]
    if blank:
        remarks.warn(
            Text(
                "these columns hold no numbers, and count as no output: {}",
                "в этих столбцах нет чисел, и выработка по ним принята нулевой: {}",
            ).format(first_few([quoted(", ".join(one.heading)) for one in blank], 6))
        )


def _name(one: Candidate, among: list[Candidate]) -> str:
    has_sheets = len({each.panel.grid.sheet for each in among}) > 1
    return f"{one.panel.grid.sheet}: {one.label}" if has_sheets else one.label


def _total_among(left: list[Candidate]) -> Addends:
    """The one series that is named as the total, or that equals the sum of the rest."""
    totals = [one for one in left if vocabulary.TOTAL.search(folded(_name(one, left)))]
    if len(totals) == 1:
        return totals
    if len(left) < 3 or len(_stems(left)) == 1:
        return []
    sums = [_sum_of(one) for one in left]
    largest = max(sums)
    return [left[sums.index(largest)]] if abs(sum(sums) - 2 * largest) < _LOSSES * largest else []


def _sum_of(one: Candidate) -> float:
    rows = one.at[one.panel.dates.found[one.at]]
    unit = unit_stated(one)
    values = parse_numbers(one.column.cells[rows], one.panel.decimal_mark).values
    return float(np.nansum(values)) * (unit.size if unit else 1)


def _stem(name: str) -> str:
    """The name without its serial number."""
    return " ".join(re.findall(r"\w+", _SERIAL_NUMBER.sub("", folded(name))))


def _stems(left: list[Candidate]) -> set[str]:
    return {_stem(_name(one, left)) for one in left}


def _are_generating_units(left: list[Candidate]) -> bool:
    """Turbines or inverters of one plant, as against different plants, scenarios, or two meters of one flow."""
    names = [folded(_name(one, left)) for one in left]
    if len(set(names)) < len(names) or any(one.scenario for one in left):
        return False
    first = left[0]
    keys = folded(" ".join(heading for heading, _ in first.keys))
    if all(one.column is first.column for one in left) and vocabulary.GENERATING_UNIT.search(keys):
        plants = {
            value for one in left for heading, value in one.keys if vocabulary.PLANT.search(folded(heading))
        }
        return len(plants) <= 1 and not any(vocabulary.TOTAL.search(folded(one.keys[-1][1])) for one in left)
    if len(_stems(left)) > 1 or vocabulary.ALTERNATIVE.search(names[0]):
        return False
    if vocabulary.GENERATING_UNIT.search(names[0]):
        return True
    if len(left) == 2 and vocabulary.METER.search(names[0]):
        return abs(_sum_of(left[0]) - _sum_of(left[1])) > _SAME_FLOW * _sum_of(left[0])
    is_of_plants = _NUMBERED_PLANT.search(names[0]) or vocabulary.PLANT.search(keys)
    is_of_sheets = len({one.panel.grid.sheet for one in left}) > 1  # "Sheet1" and "Sheet2" may be copies
    return not is_of_plants and not is_of_sheets


def _continue_each_other(firsts: list[Candidate]) -> bool:
    """Tables that follow one another in time, or that have one heading and different spans."""
    dates = [one.panel.dates.take(one.at) for one in firsts]
    spans = sorted((each.moments[each.found].min(), each.moments[each.found].max()) for each in dates)
    if all(earlier[1] < later[0] for earlier, later in pairwise(spans)):
        return True
    are_units = all(vocabulary.GENERATING_UNIT.search(folded(one.panel.grid.sheet)) for one in firsts)
    return len({_YEAR.sub("", one.words) for one in firsts}) == 1 and run_on(firsts) and not are_units


def _several(left: list[Candidate]) -> Text:
    if len(scenarios := dict.fromkeys(one.scenario for one in left if one.scenario)) > 1:
        return Text(
            "the table has several scenarios: {}. Choose one with --scenario",
            "в таблице несколько сценариев: {}. Выберите один через --scenario",
        ).format(", ".join(map(quoted, scenarios)))
    sheets = {one.panel.grid.sheet for one in left}
    ways = ["--sheet"] * (len(sheets) > 1) + ["--column"] * (len(left) > len(sheets))
    message = Text(
        "several series could be the output: {}. Choose one with {}",
        "выработкой могут быть несколько рядов: {}. Выберите один через {}",
    ).format(listed(left), join(Text(" and ", " и "), ways))
    if len(sheets) > 1 or left[0].position == left[1].position:
        return message
    letters = f"{left[0].position} + {left[1].position}"
    return message + Text(
        ', or add columns up with --column "{}"', ' или сложите столбцы: --column "{}"'
    ).format(letters)
