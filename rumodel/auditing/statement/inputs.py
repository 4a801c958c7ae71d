"""Reading someone else's figures into entries, one for each cell. Nothing here knows the project."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from rumodel.auditing.statement.columns import (
    Layout,
    find_layout,
    is_headed_by_figures,
)
from rumodel.auditing.statement.periods import YEARS, Period, is_period, label_of, periods_of, year_within
from rumodel.auditing.statement.renaming import renamed, ways_to_name
from rumodel.auditing.statement.rows import Row, rows_of
from rumodel.auditing.statement.vocabulary import (
    ROLE_HEADINGS,
    USUAL_HEADINGS,
    is_document_heading,
    is_figure,
    what_is_totalled,
)
from rumodel.core.decoding import refuse_larger
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text, first_few
from rumodel.tables import Table, TableSource, read_table
from rumodel.tables.numbers import decimal_mark, is_bare_number, is_missing, parse_numbers

LIMIT_BYTES = 5_000_000
LIMIT_FIGURES = 20_000

_MOST_LISTED = 20
_EXPONENT = re.compile(r"\de([-+]?\d+)", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_LARGE_AMOUNT = re.compile(r"\d{1,3}([ ,.]\d{3}){2}\b|\d{6}[.,]\d|'\d{6,}'")


class Typed(NamedTuple):
    """A number as it stands in the file."""

    text: str
    value: float  # 12.4 for "12.4%"
    step: float  # what one in its last digit is worth
    percent: bool
    unit: str
    doubtful: bool  # 1,234 or 1.234, where the mark may as well separate thousands


class Naming(NamedTuple):
    """All that the file says about what a cell holds."""

    names: tuple[str, ...]  # of its row
    heading: str  # of its column; empty where that is a period or a total
    unit: str
    scheme: str


@dataclass(frozen=True, eq=False)
class Entry:
    """One cell. `typed` is None where it holds no number."""

    naming: Naming
    label: str  # of its period, as typed
    text: str
    typed: Typed | None
    row: int
    column: int
    buyer: str
    document: str
    record: Hashable  # shared by the volume, price, amount and VAT of one sale
    period: Period | None = None
    adds: Literal["", "row", "column"] = ""  # a total; or, beside the periods, a line's single value
    leads: bool = False  # a total that stands above its parts
    may_be_wider: bool = False  # a total that may hold more than the cells beside it

    @property
    def is_blank(self) -> bool:
        return self.typed is None and is_missing(self.text)


class Unread(NamedTuple):
    """A place that holds figures which are no entries."""

    problem: Text
    figures: int
    is_refused: bool = True  # unless the user asks to pass over it


class Statement(NamedTuple):
    name: str
    title: str
    header: list[str]  # as the file has it
    layout: Layout
    entries: list[Entry]
    notes: list[Text]
    warnings: list[Text]
    unread: list[Unread]

    def dated(self, days_are_months: bool) -> Statement:
        periods = periods_of((entry.label for entry in self.entries), days_are_months)
        return self._replace(
            entries=[replace(entry, period=periods.get(entry.label)) for entry in self.entries]
        )

    def datings(self) -> list[Statement]:
        """With its periods read in each way that is open: 31.12.2025 may stand for the year or for December."""
        labels = {entry.label for entry in self.entries}
        is_decided = self.layout.roles.keys() & {"year", "quarter"} and not self.layout.buyers
        if is_decided or periods_of(labels) == periods_of(labels, days_are_months=True):
            return [self.dated(False)]
        return [self.dated(False), self.dated(True)]


def read_statement(source: TableSource, sheet: str | None, meanings: Mapping[str, str]) -> Statement:
    """`meanings` is `--column`: what each of the file's own headings stands for."""
    as_typed = _read_table(source, sheet, meanings)
    table = renamed(as_typed, meanings) if meanings else as_typed
    chosen = {column for column, parts in enumerate(table.headings) if parts is not as_typed.headings[column]}
    layout = find_layout(table, chosen)
    if sum(bool(_DIGIT.search(cell)) for cell in table.cells[:, layout.figures].ravel()) > LIMIT_FIGURES:
        raise InputError(
            Text(
                "{}: too large: a statement may hold {:,} figures", "{}: слишком много чисел: предел — {:,}"
            ).format(table.name, LIMIT_FIGURES)
        )
    skipped = Text("Row {} is passed over: {}.", "Строка {} пропущена: {}.")
    notes = [skipped.format(row, reason) for row, reason in list(table.skipped.items())[:_MOST_LISTED]]
    return Statement(
        name=table.name,
        title=table.title,
        header=as_typed.header,
        layout=layout,
        entries=list(_entries(table, layout)),
        notes=notes,
        warnings=[f"{Path(source).name}: " + warning + "." for warning in table.warnings],
        unread=list(_unread(as_typed, layout)),
    )


def _read_table(source: TableSource, sheet: str | None, meanings: Mapping[str, str]) -> Table:
    if isinstance(source, Path):
        refuse_larger(source, LIMIT_BYTES)
    expected = [*(name for names in ROLE_HEADINGS.values() for name in names), *USUAL_HEADINGS, *meanings]
    table = read_table(source, sheet=sheet, expected=[*expected, *map(str, YEARS)], keep_totals=True)
    if is_headed_by_figures(table):  # a row with several years in it outbid the header
        return read_table(source, sheet=sheet, expected=expected, keep_totals=True)
    return table


def _entries(table: Table, layout: Layout) -> Iterator[Entry]:
    figures = layout.figures
    mark = decimal_mark(table.cells[:, figures].reshape(1, -1))
    has_line_columns = len(layout.headings) > 1 and not layout.periods
    mentions: Counter[Hashable] = Counter()
    for row in rows_of(table, layout):
        for column in figures:
            cell = table.cells[row.index, column]
            label = _label(table, layout, row, column)
            if not cell and not label:
                continue
            heading = layout.headings.get(column, "")
            record: Hashable = row.index
            if not has_line_columns:  # the volume and the amount of one sale are then in rows of their own
                mention = label, row.buyer, row.document, row.names
                mentions[mention] += 1
                record = *mention[:3], mentions[mention]
            is_beside = column in layout.totals or (layout.periods and column not in layout.periods)
            yield Entry(
                naming=Naming(row.names, heading, row.unit, row.scheme),
                label=label,
                text=cell.strip(),
                typed=_typed(cell, mark) if cell else None,
                row=table.rows[row.index],
                column=column,
                buyer=row.buyer,
                document=row.document,
                record=record,
                adds="column" if row.is_total else "row" if is_beside else "",
                leads=row.leads,
                may_be_wider=column not in layout.totals,
            )


def _label(table: Table, layout: Layout, row: Row, column: int) -> str:
    heading = table.headings[column]
    if column in layout.periods:
        return label_of((*heading, *row.dating), row.year)
    if layout.periods:
        totalled = what_is_totalled(" ".join(heading))
        return label_of((totalled,), row.year) if is_period(totalled) else year_within(totalled)
    return label_of(row.dating, row.year)


def gaps_note(entries: list[Entry], layout: Layout) -> list[Text]:
    """A dash, "n/a" or a year without its value is not taken for zero, and must not pass unnoticed."""
    has_one_figure_a_row = len(layout.figures) == 1 and not layout.periods
    gaps = [entry for entry in entries if entry.text or (has_one_figure_a_row and not layout.buyers)]
    rows = list(dict.fromkeys(str(entry.row) for entry in gaps))
    note = Text("Cells without a number are not compared: row {}.", "Ячейки без числа не сверены: строка {}.")
    return [note.format(first_few(rows, _MOST_LISTED, ", ..."))] if rows else []


def _unread(table: Table, layout: Layout) -> Iterator[Unread]:
    for column, heading in enumerate(table.header):
        is_ignored = column in layout.ignored
        if column in layout.used and not is_ignored:
            continue
        count = sum(is_figure(cell) and not is_period(cell) for cell in table.text(column))
        if count and is_ignored:
            left_out = Text(
                "the column {} is left out with --column.", "столбец {} исключён параметром --column."
            )
            yield Unread(left_out.format(quoted(heading)), count, is_refused=False)
        elif count:
            problem = Text(
                "the column {} is no period, line or total. ",
                "столбец {} не период, не показатель и не итог. ",
            )
            yield Unread(problem.format(quoted(heading)) + ways_to_name(heading), count)
    labelled = zip(["", *table.above], table.above, strict=False)
    above = [cell for label, cell in labelled if not is_document_heading(label.rstrip(": "))]
    if count := sum(is_bare_number(cell) and not is_period(cell) for cell in above):
        yield Unread(Text("figures stand above the header.", "над заголовком стоят числа."), count)
    for row, reason in table.skipped.items():
        if _LARGE_AMOUNT.search(reason):
            problem = Text("row {} holds a figure outside the table.", "в строке {} число стоит вне таблицы.")
            yield Unread(problem.format(row), 1, is_refused=False)
    for sheet in table.other_sheets:
        problem = Text(
            "the sheet {} holds figures too; --sheet chooses one.",
            "на листе {} тоже есть числа; лист задаёт --sheet.",
        )
        yield Unread(problem.format(quoted(sheet)), 1)


@lru_cache(maxsize=4096, typed=True)
def _typed(cell: str, mark: str) -> Typed | None:
    """Each cell is read alone, since neighbours hold other lines in other units."""
    numbers = parse_numbers(np.array([cell], dtype=object), mark)
    if mark:
        numbers = numbers.disambiguated(lambda values: True)
    value = float(numbers.values[0])
    if not math.isfinite(value) or abs(value) > 1e30:
        return None
    exponent = _EXPONENT.search(cell)
    step = 10.0 ** (min(int(exponent[1]) if exponent else 0, 30) - int(numbers.decimals[0]))
    return Typed(cell.strip(), value, step, bool(numbers.percent[0]), numbers.unit, bool(numbers.doubtful[0]))
