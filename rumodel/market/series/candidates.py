"""Every series that a table holds: each column of numbers, for each zone, maturity or node among its rows."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rumodel.core.arrays import Integers
from rumodel.market.series import vocabulary
from rumodel.market.series.panel import Column, Panel, labels_of, scenario_in, standing_columns
from rumodel.market.series.timeline import filled_down
from rumodel.tables.grid import clean, column_letters, folded, sample
from rumodel.tables.patterns import factorize, positions_by_code

_MOST_GROUPS = 20_000


@dataclass(frozen=True, eq=False)
class Candidate:
    panel: Panel
    column: Column
    at: Integers  # its rows in the panel
    keys: tuple[tuple[str, str], ...]  # the heading and value of each column that singles those rows out
    remarks: str  # text that is the same in all its rows, such as a unit or a name
    row_scenario: str = ""
    last_recorded: int = 0  # the year, where the table states it
    notes: str = ""  # what the table says of it under a heading such as "Notes"

    @property
    def scenario(self) -> str:
        named = vocabulary.SCENARIO.search(f"{self.words}; {folded(self.panel.grid.sheet)}")
        return self.row_scenario or (named[0] if named else "")

    @cached_property
    def label(self) -> str:
        keys = [value if len(value) > 6 else f"{heading} {value}".strip() for heading, value in self.keys]
        return ", ".join(filter(None, [*self.column.heading, *keys, self.row_scenario]))

    @cached_property
    def words(self) -> str:
        return folded(self.label)

    @cached_property
    def context(self) -> str:
        """What the table says of it, apart from its own heading."""
        return f"{self.context_without_corner}; {folded(self.panel.corner)}"

    @cached_property
    def context_without_corner(self) -> str:
        return folded(f"{self.remarks}; {self.panel.title}; {self.panel.grid.sheet}; {self.notes}")

    @property
    def position(self) -> str:
        """The column's letter, or the row's number where dates run across."""
        place = int(self.column.places[0])
        return str(place) if self.panel.grid.turned else column_letters(place)


def candidates_in(panel: Panel) -> list[Candidate]:
    zones = [column for column in panel.columns if _is_zone(column)]
    if zones:
        blank = (panel.date_cells == "") & zones[0].cells.astype(bool)
        panel = replace(panel, dates=filled_down(panel.dates, blank))
    standing = standing_columns(panel)
    labels = np.array(labels_of(standing), dtype=object)
    scenarios = np.array([scenario_in(label) for label in labels], dtype=object)
    if standing:  # a year that is merged over its scenarios
        panel = replace(panel, dates=filled_down(panel.dates, (panel.date_cells == "") & labels.astype(bool)))
    keys, codes = _keys(panel, zones, standing)
    stated = np.flatnonzero(
        [bool(vocabulary.LAST_RECORDED_YEAR.search(folded(cell))) for cell in panel.date_cells[-3:]]
    ) + max(len(codes) - 3, 0)
    others = [column for column in panel.columns if column not in keys]
    values = [column for column in others if column.numeric and not _is_counter(column)]
    texts = [column for column in others if not column.numeric]
    of_notes = [column for column in texts if vocabulary.NOTES.fullmatch(column.words)]
    found = []
    for at in positions_by_code(codes) if keys else [np.arange(len(codes))]:
        dated = at[panel.dates.found[at]]
        if not len(dated):
            continue
        named = tuple((" ".join(key.heading[-1:]), clean(key.cells[dated[0]])) for key in keys)
        remarks = _constant_text([column for column in texts if column not in of_notes], dated)
        notes = _constant_text(of_notes, dated)
        at = np.setdiff1d(at, stated) if len(stated) else at
        # Rows of no scenario, such as the recorded years, belong to each.
        for scenario in [*filter(None, dict.fromkeys(scenarios[dated] if standing else ()))] or [""]:
            own = at[np.isin(scenarios[at], ["", scenario])] if scenario else at
            found += [
                Candidate(
                    panel,
                    column,
                    own,
                    named,
                    remarks,
                    scenario,
                    _year_in(column, stated),
                    notes or column.note,
                )
                for column in values
            ]
    return found


def _constant_text(columns: list[Column], rows: Integers) -> str:
    distinct = (set(sample(column.cells[rows], 20)) for column in columns)
    return "; ".join(cells.pop() for cells in distinct if len(cells) == 1)


def _year_in(column: Column, rows: Integers) -> int:
    return next((int(cell) for cell in column.cells[rows] if re.fullmatch(r"\d{4}", cell.strip())), 0)


def _is_zone(column: Column) -> bool:
    filled = {folded(cell) for cell in sample(column.cells, 60)} - {"", *map(folded, column.heading)}
    if vocabulary.ZONE.search(column.words) and filled and filled <= {"1", "2", "1.0", "2.0", "i", "ii"}:
        return vocabulary.zone_named(column.words) is None
    return bool(filled) and 2 * sum(bool(vocabulary.zone_named(cell)) for cell in filled) > len(filled)


def _is_counter(column: Column) -> bool:
    """Row numbers, such as pandas writes without a heading."""
    if column.words and not vocabulary.COUNTER.fullmatch(column.words):
        return False
    first = [cell.strip() for cell in column.cells[:5]]
    return first in ([str(start + row) for row in range(len(first))] for start in (0, 1))


def _keys(panel: Panel, zones: list[Column], standing: list[Column]) -> tuple[list[Column], Integers]:
    """The columns that tell apart rows of the same date, and a code for each of their combinations."""
    dated, keys = panel.dates.found, list(zones)
    codes = np.zeros(len(dated), dtype=np.int64)
    for zone in zones:
        codes = _combined(codes, zone)
    moments = panel.dates.moments[dated]

    def distinct(groups: Integers) -> int:
        return len(factorize(moments * (_MOST_GROUPS + 1) + groups[dated])[1])

    possible = [
        column
        for column in panel.columns
        if column not in (*zones, *standing)
        and (not column.numeric or _is_key_heading(column) or _holds_maturities(column))
    ]
    told_apart = distinct(codes) if possible else 0
    for column in sorted(
        possible, key=lambda one: (not _is_key_heading(one), bool(vocabulary.NOTES.fullmatch(one.words)))
    ):
        if told_apart == len(moments):
            break
        finer = _combined(codes, column)
        if finer.max() < _MOST_GROUPS and (more := distinct(finer)) > 1.2 * told_apart:
            keys.append(column)
            codes, told_apart = finer, more
    return keys, codes


def _is_key_heading(column: Column) -> bool:
    return bool(vocabulary.KEY.search(column.words)) and vocabulary.kind_named(column.words) is None


def _holds_maturities(column: Column) -> bool:
    cells = [folded(cell) for cell in column.cells[:10]]
    return all(cell[-1:].isalpha() and vocabulary.maturity_named(cell) for cell in cells)


def _combined(codes: Integers, column: Column) -> Integers:
    own, distinct = factorize(column.cells)
    alike, _ = factorize(np.array([folded(cell) for cell in distinct], dtype=object))
    return factorize(codes * len(distinct) + alike[own])[0]
