"""Reading someone else's figures: rows of line, period and value, or a table with the periods across or down."""

from __future__ import annotations

import calendar
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from rumodel.auditing.line_names import lines_called, scheme_called
from rumodel.auditing.statement.measures import splits
from rumodel.auditing.statement.periods import (
    YEARS,
    Period,
    is_period,
    label_of,
    periods_of,
    year_of,
    year_within,
)
from rumodel.core.decoding import refuse_larger
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text, first_few
from rumodel.tables import Table, TableSource, read_table
from rumodel.tables.grid import folded
from rumodel.tables.headings import is_total
from rumodel.tables.numbers import decimal_mark, is_bare_number, is_missing, is_number, parse_numbers

LIMIT_BYTES = 5_000_000
LIMIT_FIGURES = 20_000

_HEADINGS = {
    "name": ("name", "имя", "code", "код"),
    "line": (
        "line",
        "line item",
        "item",
        "label",
        "indicator",
        "показатель",
        "строка",
        "статья",
        "наименование",
    ),
    "year": ("year", "год", "period", "период", "date", "дата", "расчетный период"),
    "month": ("month", "месяц", "расчетный месяц"),
    "quarter": ("quarter", "квартал"),
    "value": ("value", "amount", "figure", "value or total", "значение", "сумма", "величина"),
    "unit": ("unit", "units", "ед. изм.", "ед.изм.", "ед. изм", "единица", "единица измерения", "единицы"),
    "scheme": ("scheme", "схема"),
}
_MOST_LISTED = 20
_NUMBERING = re.compile(r"(№|#|no\b|n$|id\b|row$|номер).*|.*\b(№|no\.?|number|id)")
_EXPONENT = re.compile(r"\de([-+]?\d+)", re.IGNORECASE)


class Typed(NamedTuple):
    """A number as it stands in the file."""

    text: str
    value: float  # 12.4 for "12.4%"
    step: float  # what one in its last digit is worth
    percent: bool
    unit: str
    doubtful: bool  # 1,234 or 1.234, where the mark may as well separate thousands


class Statement(NamedTuple):
    name: str
    entries: list[Entry]
    captions: list[str]  # the title and headings, which may name a unit for all figures
    notes: list[Text]
    warnings: list[Text]
    unread: list[tuple[Text, int]]  # places that hold figures which are no entries, and how many


@dataclass(frozen=True, eq=False)
class Entry:
    """One filled cell. `typed` is None where it holds no number."""

    names: tuple[str, ...]  # a row may have both a name and a label
    label: str  # of its period, as typed
    text: str
    typed: Typed | None
    unit: str
    scheme: str
    row: int
    column: int
    period: Period | None = None
    adds: Literal["", "row", "column"] = ""  # a total; or, beside the periods, a line's single value
    may_be_wider: bool = False  # a total that may hold more than the cells beside it


def read_statement(path: TableSource, sheet: str | None = None) -> Statement:
    if isinstance(path, Path):
        refuse_larger(path, LIMIT_BYTES)
    expected = [name for names in _HEADINGS.values() for name in names]
    table = read_table(path, sheet=sheet, expected=[*expected, *map(str, YEARS)], keep_totals=True)
    if _is_headed_by_figures(table):  # a row with several years in it outbid the header
        table = read_table(path, sheet=sheet, expected=expected, keep_totals=True)
    columns = {role: found for role in _HEADINGS if (found := _column_for(table, role)) is not None}
    across = [
        column
        for column, parts in enumerate(table.headings)
        if any(map(is_period, parts)) and not _is_sum(parts)
    ]
    if across or not {"name", "line"} & columns.keys():
        _find_names(table, columns, across)
    figures = _figure_columns(table, columns, across)
    if np.count_nonzero(table.cells[:, figures].astype(bool)) > LIMIT_FIGURES:
        raise InputError(
            Text(
                "{}: too large: a statement may hold {:,} figures", "{}: слишком много чисел: предел — {:,}"
            ).format(table.name, LIMIT_FIGURES)
        )
    named = [table.header[columns[role]] for role in ("value", "line") if role in columns]
    skipped = Text("Row {} is passed over: {}.", "Строка {} пропущена: {}.")
    notes = [
        *(skipped.format(row, reason) for row, reason in table.skipped.items()),
        *_gaps(table, columns, figures),
    ]
    entries = list(_entries(table, columns, across, figures))
    periods = periods_of(entry.label for entry in entries)
    entries = [replace(entry, period=periods.get(entry.label)) for entry in entries]
    warnings = [f"{Path(path).name}: " + warning + "." for warning in table.warnings]
    unread = list(_unread(table, {*columns.values(), *figures}))
    return Statement(table.name, entries, [*named, table.title], notes, warnings, unread)


def _is_sum(texts: Iterable[str]) -> bool:
    """Whether a label says "total", and is not the name of a line such as "Total CAPEX"."""
    return any(
        is_total(text) and not lines_called(text) and not any(lines_called(name) for name, _ in splits(text))
        for text in texts
    )


def _column_for(table: Table, role: str) -> int | None:
    """Of a year and a date, or a line and a label, the one listed first. Two value columns are an error."""
    if role == "value":
        return table.find(*_HEADINGS[role])
    header = [folded(heading) for heading in table.header]
    exact = [header.index(name) for name in _HEADINGS[role] if name in header]
    return exact[0] if exact else table.find(*_HEADINGS[role])


def _is_headed_by_figures(table: Table) -> bool:
    return any(is_bare_number(text) and not is_period(text) for text in table.header)


def _find_names(table: Table, columns: dict[str, int], across: list[int]) -> None:
    """Under any other heading, or none, the names are in the first column that holds no figures."""
    is_year_column = len(across) == 1 and all(map(year_of, table.text(across[0])))
    if is_year_column or _is_headed_by_figures(table):
        raise _no_layout(table)  # the first row of figures was taken for a header
    for role in ("year", "month", "quarter") if across else ():
        if role in columns and not any(map(is_period, table.text(columns[role]))):
            del columns[role]  # the corner of a table with the periods across
    if not {"name", "line"} & columns.keys() and (across or "value" in columns):
        free = (at for at in range(len(table.header)) if at not in (*columns.values(), *across))
        wordy = [at for at in free if any(re.search(r"[^\W\d]{2}", cell) for cell in table.text(at))]
        if not wordy:
            raise _no_layout(table)
        columns["line"] = wordy[0]


def _figure_columns(table: Table, columns: dict[str, int], across: list[int]) -> list[int]:
    if across or "value" in columns:
        sums = (at for at, parts in enumerate(table.headings) if across and _is_sum(parts))
        return sorted({*across, *sums, *([columns["value"]] if "value" in columns else [])})
    is_dated = bool({"year", "month", "quarter"} & columns.keys())
    if not is_dated and all(is_period(cell) or is_total(cell) for cell in table.text(0)):
        columns["year"], is_dated = 0, True
    others = [
        at
        for at, heading in enumerate(table.header)
        if at not in columns.values() and not _NUMBERING.fullmatch(folded(heading))
    ]
    has_names = bool({"name", "line"} & columns.keys())
    if has_names and len(others) == 1:
        columns["value"] = others[0]
    elif has_names or not is_dated:
        raise _no_layout(table)
    return others


def _entries(table: Table, columns: dict[str, int], across: list[int], figures: list[int]) -> Iterator[Entry]:
    mark = decimal_mark(table.cells[:, figures].reshape(1, -1))
    blank = [""] * len(table.rows)
    texts = {role: table.text(columns[role]) if role in columns else blank for role in _HEADINGS}
    sums = {
        column
        for column in figures
        if _is_sum(table.headings[column]) and (across or column != columns.get("value"))
    }
    names: tuple[str, ...] = ()
    scheme, year = "", year_within(table.title)
    for index, row in enumerate(table.rows):
        own = tuple(filter(None, (texts["name"][index], texts["line"][index])))
        dating = [texts["year"][index], _spelt(texts["month"][index], 12), _spelt(texts["quarter"][index], 4)]
        year = str(year_of(dating[0]) or year)  # written once above its months
        names = own or (names if any(dating) else ())  # a name merged down over its years
        filled = [column for column in figures if not is_missing(table.cells[index, column])]
        if not filled and own and scheme_called(own[0]):
            scheme = own[0]
        is_sum_row = _is_sum((*own, *dating)) or (
            not any(dating) and not own and _is_sum(table.cells[index, :1])
        )
        for column in filled:
            heading, cell = table.headings[column], table.cells[index, column]
            is_line_column = not across and column != columns.get("value")
            is_sum_column = column in sums or (across and column not in across)
            adds: Literal["", "row", "column"] = "column" if is_sum_row else "row" if is_sum_column else ""
            label = label_of([*(heading if column in across else ()), *dating], year)
            yield Entry(
                names=(table.header[column],) if is_line_column else names,
                label=year_within(" ".join((*own, *dating) if is_sum_row else heading)) if adds else label,
                text=cell.strip(),
                typed=_typed(cell, mark),
                unit=texts["unit"][index],
                scheme=texts["scheme"][index] or scheme,
                row=row,
                column=column,
                adds=adds,
                may_be_wider=column not in sums,
            )


def _spelt(cell: str, count: int) -> str:
    """A month or a quarter that is given by its number, by its name."""
    if not cell.isdecimal() or not 1 <= int(cell[:9]) <= count:
        return cell
    return calendar.month_abbr[int(cell)] if count == 12 else f"Q{cell}"


def _gaps(table: Table, columns: dict[str, int], figures: list[int]) -> list[Text]:
    """A dash, "n/a" or a year without its value is not taken for zero, and must not pass unnoticed."""
    needs_value = (
        table.text(columns["year"]) if {"year", "value"} <= columns.keys() else [""] * len(table.rows)
    )
    rows = [
        str(row)
        for row, cells, year in zip(table.rows, table.cells[:, figures], needs_value, strict=True)
        if any(is_missing(cell) if cell else year for cell in cells)
    ]
    note = Text("Cells without a number are not compared: row {}.", "Ячейки без числа не сверены: строка {}.")
    return [note.format(first_few(rows, _MOST_LISTED, ", ..."))] if rows else []


def _unread(table: Table, used: set[int]) -> Iterator[tuple[Text, int]]:
    def count(cells: Iterable[str]) -> int:
        return sum(is_number(cell) and not is_period(cell) for cell in cells)

    for at, heading in enumerate(table.header):
        if at not in used and not _NUMBERING.fullmatch(folded(heading)) and (held := count(table.text(at))):
            problem = Text(
                "the column {} is no period, line or total.", "столбец {} не период, не показатель и не итог."
            )
            yield problem.format(quoted(heading)), held
    if held := count(filter(is_bare_number, table.above)):
        yield Text("figures stand above the header.", "над заголовком стоят числа."), held
    for sheet in table.other_sheets:
        problem = Text(
            "the sheet {} holds figures too; --sheet chooses one.",
            "на листе {} тоже есть числа; лист задаёт --sheet.",
        )
        yield problem.format(quoted(sheet)), 1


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


def _no_layout(table: Table) -> InputError:
    return InputError(
        Text(
            "{}: the header must name the columns line, year and value, or have the years across, but is {}. "
            "`rumodel init --template statement` writes a blank statement",
            "{}: в заголовке нужны столбцы «показатель», «год» и «значение» или годы по столбцам, а стоит {}. "
            "Пустой образец запишет `rumodel init --template statement`",
        ).format(table.name, quoted(", ".join(table.header)))
    )
