"""Reading someone else's figures into entries, one for each cell. Nothing here knows the project."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from rumodel.auditing.line_names import no_such_line, suggested_lines
from rumodel.auditing.statement.columns import FIGURE, TOTAL, UNKNOWN, ColumnRole, TableLayout, find_layout
from rumodel.auditing.statement.periods import Period, when_is, year_within
from rumodel.auditing.statement.rows import RowSubject, rows_of
from rumodel.auditing.statement.vocabulary import (
    IGNORE,
    has,
    is_called,
    is_figure,
    label_role,
    meaning_of,
    names_a_line,
    says_total,
    what_is,
)
from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.language import Text, first_few, join
from rumodel.core.messages import Message, Option
from rumodel.readers import Choices, Questions, Table, TableSource, question, read_file
from rumodel.readers.grid import cells_of
from rumodel.readers.numbers import decimal_mark, is_bare_number, is_missing, parse_numbers
from rumodel.readers.records import Records, find_records
from rumodel.readers.words import what_is_totalled

LIMIT_BYTES = 5_000_000
LIMIT_FIGURES = 20_000
_LIMIT_ROWS = 100_000

_MOST_LISTED = 20
_SKIP = Option("skip_unknown", True)
_MEANINGS = "period, buyer, document, item, amount, net, vat, gross, volume, price, ignore"
_EXPONENT = re.compile(r"\de([-+]?\d+)", re.IGNORECASE)
_LARGE_AMOUNT = re.compile(r"\d{1,3}([ ,.]\d{3}){2}\b|\d{6}[.,]\d|'\d{6,}'")


@dataclass(frozen=True)
class Options(Choices):
    """How a statement is to be read."""

    meanings: Mapping[str, str] = field(default_factory=dict)  # of the file's own headings and names
    decimal: str | None = None
    skip_unknown: bool = False


class Typed(NamedTuple):
    """A number as it stands in the file."""

    text: str
    value: float  # 12.4 for "12.4%"
    step: float  # what one in its last digit is worth
    percent: bool
    unit: str
    doubtful: bool  # 1,234, where the comma may as well separate thousands


class Naming(NamedTuple):
    """All that the file says about what a cell holds."""

    names: tuple[str, ...]  # of its row
    heading: str  # of its column; empty where that is a period or a total
    unit: str
    currency: str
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
    is_cancelled: bool = False  # its figure does not count, and is left out
    basis: str = ""  # of a total: "vat", "gross" or "net" where it says so

    @property
    def is_blank(self) -> bool:
        return self.typed is None and is_missing(self.text)


class Unread(NamedTuple):
    """A place that holds figures which are no entries. With options, it stops the audit until one is given."""

    message: Message
    figures: int


class Statement(NamedTuple):
    name: str
    title: str
    layout: TableLayout
    entries: list[Entry]
    notes: list[Message]
    warnings: list[Message]
    unread: list[Unread]
    questions: Questions


def read_statement(source: TableSource, options: Options) -> Statement:
    grids = read_file(source, options.sheet, options.encoding, options.separator, LIMIT_BYTES)
    records = find_records(grids, lambda text: _is_heading(text, options.meanings), _LIMIT_ROWS)
    table, name, questions = records.table, grids[0].name, Questions()
    if spills := table.spills():
        raise InputError(*(table.at(message, row) for row, message in list(spills.items())[:3]))
    with naming(name):
        _check_options(table, options)
        layout = find_layout(table, options.meanings, options.date_format, questions)
        figures = table.cells[:, [column.at for column in layout.of(FIGURE, TOTAL)]]
        if sum(any(map(str.isdigit, cell)) for cell in figures.ravel()) > LIMIT_FIGURES:
            limit = Text("too large: a statement may hold {:,} figures", "слишком много чисел: предел — {:,}")
            raise InputError(Message("too_large", limit.format(LIMIT_FIGURES)))
    rows = list(rows_of(table, layout, options.meanings, options.date_format, questions))
    mark = (
        options.decimal
        or decimal_mark(figures.reshape(1, -1))
        or "," * (table.grid.separator == ";" and "." not in "".join(figures.ravel()))
    )
    entries = list(_entries(table, layout, (row for row in rows if not row.is_balance), mark))
    warnings = table.hidden_among(np.arange(len(table.rows)))
    unread = list(_unread(records, layout, rows))
    return Statement(
        name, table.title, layout, entries, list(_notes(records, layout, rows)), warnings, unread, questions
    )


def _is_heading(text: str, meanings: Mapping[str, str]) -> bool:
    is_given = any(is_called(text, given) for given in meanings)
    return is_given or bool((label_role(text) and not re.search(r"\d", text)) or has("amount", text))


def _check_options(table: Table, options: Options) -> None:
    if options.decimal not in (None, ".", ","):
        raise InputError(
            Text("the decimal mark is a point or a comma", "десятичный знак — точка или запятая")
        )
    texts = {*table.header, *map(table.name_of, range(len(table.header)))}
    texts |= (
        {cell for cell in table.grid.cells[table.top :].ravel() if not is_bare_number(cell)}
        if options.meanings
        else set()
    )
    for given, meaning in options.meanings.items():
        is_status = has("posted", meaning) or has("cancelled", meaning)
        if not (
            is_status
            or label_role(meaning)
            or meaning_of(meaning)
            or names_a_line(meaning)
            or says_total(meaning)
        ):
            others = Text("Besides a line, it may be: {}", "Кроме строки модели, допустимы: {}").format(
                _MEANINGS
            )
            raise InputError(Message("bad_meaning", no_such_line(meaning), others, place=quoted(given)))
        if not any(is_called(text, given) for text in texts):
            finding = Text("there is no heading {}. The headings are {}", "заголовка {} нет. Заголовки: {}")
            listed = ", ".join(map(quoted, table.header[:_MOST_LISTED]))
            raise InputError(Message("no_such_heading", finding.format(quoted(given), listed)))


def _entries(table: Table, layout: TableLayout, rows: Iterable[RowSubject], mark: str) -> Iterator[Entry]:
    columns = layout.of(FIGURE, TOTAL)
    captions = {column.caption for column in layout.of(FIGURE) if column.period or not layout.runs_across}
    mentions: Counter[Hashable] = Counter()
    for row in rows:
        for column in columns:
            cell, period = table.cells[row.index, column.at], _period(layout, row, column)
            if not cell and not period and not row.label:
                continue
            record: Hashable = row.index, column.period
            if len(captions) < 2:  # the volume and the amount of one sale are then in rows of their own
                mention = period, row.buyer, row.document, row.names
                mentions[mention] += 1
                record = *mention[:3], mentions[mention]
            is_beside = column.role == TOTAL or (layout.runs_across and not column.period)
            heading = column.caption if column.role == FIGURE else ""
            cell = "" if row.is_cancelled else cell.strip() and cell
            yield Entry(
                naming=Naming(
                    row.names, heading, *(row.cells.get(role, "") for role in ("unit", "currency", "scheme"))
                ),
                label=row.label or (column.name if column.period else ""),
                text=cell.strip(),
                typed=_typed(cell, mark) if cell else None,
                row=int(table.rows[row.index]),
                column=column.at,
                buyer=row.buyer,
                document=row.document,
                record=record,
                period=period if period and period.year else None,
                adds="column" if row.total else "row" if is_beside else "",
                leads=row.leads,
                may_be_wider=column.role != TOTAL,
                is_cancelled=row.is_cancelled,
                basis=row.total.removeprefix("sum"),
            )


def _period(layout: TableLayout, row: RowSubject, column: ColumnRole) -> Period | None:
    """The row and the heading may each give a part: the month and the year."""
    across = column.period
    if not across and layout.runs_across:
        when = when_is(what_is_totalled(column.caption))
        across = when.period if when else Period(year) if (year := year_within(column.caption)) else None
        return across and across._replace(year=across.year or row.year)
    if not across:
        return row.period
    if across.is_year and row.period and not row.period.is_year:
        return row.period._replace(year=across.year)
    return across._replace(year=across.year or row.year)


def _notes(records: Records, layout: TableLayout, rows: list[RowSubject]) -> Iterator[Message]:
    read = {
        "period" if one.period else quoted(one.name): one for one in layout.columns if one.role != "remark"
    }
    yield records.note(
        join(", ", (f"{name} = {one.role}" for name, one in list(read.items())[:_MOST_LISTED]))
    )
    for row, reason in list(records.skipped.items())[:_MOST_LISTED]:
        skipped = Text("Row {} is passed over: {}.", "Строка {} пропущена: {}.")
        yield Message("skipped_row", skipped.format(row, reason), severity="reading")
    if cancelled := [str(records.table.rows[row.index]) for row in rows if row.is_cancelled]:
        note = Text(
            "A cancelled document does not count: row {}.", "Аннулированный документ не учтён: строка {}."
        )
        yield Message("cancelled_rows", note.format(first_few(cancelled, _MOST_LISTED)), severity="note")


def _unread(records: Records, layout: TableLayout, rows: list[RowSubject]) -> Iterator[Unread]:
    table = records.table
    for column in layout.of(UNKNOWN, IGNORE, "balance"):
        count, name = sum(is_figure(cell) for cell in table.text(column.at)), quoted(column.name)
        if count and column.role == UNKNOWN:
            finding = Text(
                "the column {} is no period, line or total.", "столбец {} не период, не показатель и не итог."
            )
            yield Unread(what_is(column.name, finding.format(name) + suggested_lines(column.caption)), count)
        elif count:
            yield Unread(
                left_out(Text("the column {} is left out.", "столбец {} исключён.").format(name)), count
            )
    read = [column.at for column in layout.of(FIGURE, TOTAL)]
    if count := sum(
        is_figure(cell) for row in rows if row.is_balance for cell in table.cells[row.index, read]
    ):
        yield Unread(
            left_out(
                Text("the model has no balance of accounts with buyers.", "в модели нет сальдо расчётов.")
            ),
            count,
        )
    above = [cell for cell in table.grid.cells[: table.top].ravel() if cell]
    unlabelled = [
        cell for label, cell in zip(["", *above], above, strict=False) if label_role(label) != "document"
    ]
    if count := sum(is_bare_number(cell) and not when_is(cell) for cell in unlabelled):
        yield Unread(
            not_in_model(Text("figures stand above the header.", "над заголовком стоят числа.")), count
        )
    for row, reason in records.skipped.items():
        if _LARGE_AMOUNT.search(reason):
            finding = Text("row {} holds a figure outside the table.", "в строке {} число стоит вне таблицы.")
            yield Unread(left_out(finding.format(row)), 1)
    for sheet in records.other_sheets:
        finding = Text("the sheet {} holds figures too.", "на листе {} тоже есть числа.").format(
            quoted(sheet)
        )
        yield Unread(question("which_sheet", finding, [Option("sheet", table.grid.sheet), _SKIP]), 1)


def left_out(finding: str) -> Message:
    """About figures that are counted as passed over, and do not stop the audit."""
    return Message("left_out", finding)


def not_in_model(finding: str) -> Message:
    remedy = Text("{} passes over such figures.", "{} пропускает такие числа.")
    return Message("not_in_model", finding, remedy, [_SKIP])


@lru_cache(maxsize=4096, typed=True)
def _typed(cell: str, mark: str) -> Typed | None:
    """Each cell is read alone, since neighbours hold other lines in other units."""
    numbers = parse_numbers(cells_of([cell]), mark)
    if mark or "," not in cell:  # a point is decimal unless the file shows otherwise
        numbers = numbers.disambiguated(lambda values: True)
    value = float(numbers.values[0])
    if not math.isfinite(value) or abs(value) > 1e30:
        return None
    exponent = _EXPONENT.search(cell)
    step = 10.0 ** (min(int(exponent[1]) if exponent else 0, 30) - int(numbers.decimals[0]))
    return Typed(cell.strip(), value, step, bool(numbers.percent[0]), numbers.unit, bool(numbers.doubtful[0]))
