"""The series that a table holds: each is the figures that share a heading and the labels of their rows."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rumodel.core.arrays import Integers, Mask
from rumodel.readers.grid import Cells
from rumodel.readers.numbers import Numbers, is_number, parse_numbers
from rumodel.readers.patterns import factorize, positions_by_code
from rumodel.readers.periods import DAY, SECOND, YEAR, Periods
from rumodel.readers.table import Table
from rumodel.readers.timeline import Timeline
from rumodel.readers.words import clean, folded, is_total, says

_MOST_SERIES = 20_000


@dataclass(frozen=True, eq=False)
class Series:
    """Its cells are `rows` by `columns`. It has several columns where the periods run across."""

    table: Table
    timeline: Timeline
    heading: str
    labels: tuple[tuple[str, str], ...]  # the heading of each column of labels, and what its rows have there
    rows: Integers
    columns: list[int]
    is_whole_column: bool = False  # no label tells its rows from others

    @cached_property
    def name(self) -> str:
        """A label that is only a number keeps its heading, as in "zone 1"."""
        labels = [f"{heading} {cell}".strip() if is_number(cell) else cell for heading, cell in self.labels]
        return ", ".join(filter(None, [*labels, self.heading]))

    @property
    def caption(self) -> str:
        """For the notes that a workbook keeps. It leaves out labels that were not needed, which may be private."""
        is_telling = self.heading and not says("table.general", self.heading)
        return self.heading if self.is_whole_column and is_telling else self.name

    @cached_property
    def context(self) -> str:
        """What stands around the table: its title, its sheet's name, and the corner of its header."""
        table, sheet = self.table, self.table.grid.sheet
        corner = [
            table.header[at] for at in self.timeline.columns if not says("period.any", table.header[at])
        ]
        corner += [heading for heading, _ in self.labels if self.timeline.of_columns]
        return ", ".join(
            filter(None, [table.title, "" if says("table.default_sheet", sheet) else sheet, *corner])
        )

    @property
    def is_total(self) -> bool:
        return any(map(is_total, (self.heading, *(cell for _, cell in self.labels))))

    @cached_property
    def numbers(self) -> Numbers:
        """Column by column, as typed."""
        cells = self.table.cells[self.rows[:, None], self.columns].ravel(order="F")
        return parse_numbers(cells, self.table.decimal_mark)

    @cached_property
    def periods(self) -> Periods:
        """In the order of `numbers`."""
        each = [self.timeline.at(self.rows, column) for column in self.columns]
        if len(each) == 1:
            return each[0]
        lasts = [one.last or Periods.blank(len(self.rows)) for one in each]
        last = Periods(np.hstack([one.parts for one in lasts])) if any(one.last for one in each) else None
        return Periods(np.hstack([one.parts for one in each]), last)


def series_in(table: Table, timeline: Timeline) -> list[Series]:
    taken = {*timeline.columns, *timeline.unused}
    free = [at for at in range(len(table.header)) if at not in taken and len(table.sample(at))]
    free = [at for at in free if not says("table.row_number", table.header[at])]
    figures = [at for at in free if at in timeline.of_columns or _holds_figures(table, at)]
    labels = [at for at in free if at not in figures and not says("table.notes", table.header[at])]
    if not timeline.columns or (timeline.of_columns and not timeline.of_rows.has(YEAR).any()):
        figures = [at for at in figures if at in timeline.of_columns]
    by_name: dict[object, list[int]] = {}
    for at in figures:
        by_name.setdefault(folded(timeline.names[at]) if at in timeline.of_columns else at, []).append(at)
    groups = _row_groups(table, timeline, labels, figures) if figures else []
    return [
        Series(table, timeline, timeline.names[columns[0]], named, rows, columns, len(groups) == 1)
        for named, rows in groups[:_MOST_SERIES]
        for columns in by_name.values()
    ]


def _holds_figures(table: Table, column: int) -> bool:
    heading = table.header[column]
    is_key = len(heading.split()) < 4 and says("table.key", heading) and not any(map(str.isdigit, heading))
    cells = table.sample(column)
    is_numbering = len(set(cells)) < len(cells) or not table.headings[0] or column == 0
    is_numbering |= all(cell.isdecimal() and len(cell) < 3 for cell in cells)
    is_round = says("period.round", heading) and not any(map(str.isdigit, heading))
    return table.holds_numbers(column) and not (is_key and is_numbering) and not is_round


def _row_groups(
    table: Table, timeline: Timeline, labels: list[int], figures: list[int]
) -> list[tuple[tuple[tuple[str, str], ...], Integers]]:
    """Rows are divided by those labels that tell apart the rows of one period. Other labels only describe them."""
    periods, count = timeline.of_rows, len(table.cells)
    dated = periods.found if timeline.columns else _have_figures(table, figures)
    groups, named = np.zeros(count, dtype=np.int64), []
    moments = (32 * periods.months + periods.parts[DAY]) * 100_000 + periods.parts[SECOND]
    texts = [(table.header[at], _labels(table.cells[:, at], dated)) for at in labels]
    if not dated.all():
        texts.append(("", _sections(table, dated, figures)))
    distinct = _count_distinct(moments[dated], groups[dated]) if texts else 0
    for heading, cells in texts:
        codes, values = factorize(cells)
        values = np.array([clean(value) for value in values], dtype=object)
        codes = factorize(np.array(list(map(folded, values)), dtype=object))[0][first := codes]
        is_constant = len(np.unique(codes[dated])) == 1
        if not is_constant and timeline.columns and distinct == dated.sum():
            continue
        divided = factorize(groups * len(values) + codes)[0]
        more = _count_distinct(moments[dated], divided[dated])
        if is_constant or more > distinct or not timeline.columns:
            if is_constant:  # undated rows with another label are of another kind, such as redemptions
                is_kind = np.array([bool(heading and value) and not is_total(value) for value in values])
                is_other = is_kind[first] & (codes != codes[dated.argmax()])
                divided = factorize(2 * groups + is_other)[0]
            groups, distinct = divided, more
            named.append((heading, values[first]))
    found = []
    for rows in positions_by_code(groups) if groups.any() else [np.arange(count)]:
        if dated[rows].any() or _have_figures(table, figures, rows).any():
            example = rows[dated[rows].argmax()]
            found.append(
                (tuple((heading, cells[example]) for heading, cells in named if cells[example]), rows)
            )
    return found


def _labels(cells: Cells, dated: Mask) -> Cells:
    """A label that is written once, at the head of its block of rows, holds down the block."""
    written = np.flatnonzero(cells != "")
    if (
        not 1 < len(written) <= dated.sum() / 2
        or written[0] > dated.argmax()
        or len(set(cells[written])) < len(written)
    ):
        return cells
    return cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]


def _count_distinct(moments: Integers, groups: Integers) -> int:
    return len(factorize(moments * (groups.max(initial=0) + 1) + groups)[1])


def _have_figures(table: Table, figures: list[int], rows: Integers | slice = slice(None)) -> Mask:
    filled: Mask = (table.cells[rows][:, figures] != "").any(axis=1)
    return filled


def _sections(table: Table, dated: Mask, figures: list[int]) -> np.typing.NDArray[np.object_]:
    """For each row, the last line above it that has words and no figures."""
    undated = np.flatnonzero(~dated)
    lines = np.full(len(dated) + 1, "", dtype=object)
    starts = np.zeros(len(dated), dtype=np.int64)
    for row in undated[~_have_figures(table, figures, undated)][:_MOST_SERIES]:
        line = " ".join(filter(None, table.cells[row]))
        if not re.match(r"\d+[-./]\d+[-./]", line):  # a broken row of figures heads nothing
            lines[row + 1], starts[row] = line, row + 1
    return lines[np.maximum.accumulate(starts)]
