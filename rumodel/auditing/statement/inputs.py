"""Reading someone else's figures: rows of line, year and value, or a table with the years across or down."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rumodel.core.decoding import too_large
from rumodel.core.errors import InputError
from rumodel.core.fields import FIRST_YEAR, LAST_YEAR
from rumodel.core.language import Text
from rumodel.core.spelling import quoted
from rumodel.tables import Table, read_table
from rumodel.tables.grid import folded
from rumodel.tables.numbers import decimal_mark, is_bare_number, is_missing, parse_numbers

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
    "year": ("year", "год", "period", "период", "date", "дата"),
    "value": ("value", "amount", "figure", "value or total", "значение", "сумма", "величина"),
    "unit": ("unit", "units", "ед. изм.", "ед.изм.", "ед. изм", "единица", "единица измерения", "единицы"),
    "scheme": ("scheme", "схема"),
}
_MOST_LISTED = 20
_YEARS = range(FIRST_YEAR, LAST_YEAR + 1)
# A date counts only where it plainly stands for its whole year.
_YEAR = re.compile(
    r"'?(?:fy ?|cy ?|year |(?:0?1[./-]0?1|31[./-]12|12/31)[./-])?(\d)[ ,.]?(\d{3})"
    r"(?:[.,]0+|[-/.](?:01[-/.]01|12[-/.]31)| ?(?:г\.?|год|[aefbпфо]))?"
    r"(?:,? ?\(?(?:факт|отч[её]т|оценка|прогноз|план|бюджет|actual|estimate|forecast|budget)\)?)?\*?"
)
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


@dataclass(frozen=True)
class Entry:
    """One filled cell. `typed` is None where it holds no number."""

    names: tuple[str, ...]  # a row may have both a name and a label
    year: str
    text: str
    typed: Typed | None
    unit: str
    scheme: str
    row: int
    is_total: bool = False  # beside the years, so it counts only for a line with one value


def year_of(cell: str) -> int | None:
    found = _YEAR.fullmatch(cell.lower())
    return int(found[1] + found[2]) if found and int(found[1] + found[2]) in _YEARS else None


def read_statement(path: Path, sheet: str | None = None) -> Statement:
    if path.is_file() and path.stat().st_size > LIMIT_BYTES:
        raise too_large(str(path), path.stat().st_size, LIMIT_BYTES)
    expected = [name for names in _HEADINGS.values() for name in names]
    table = read_table(path, sheet=sheet, expected=[*expected, *map(str, _YEARS)])
    if _is_headed_by_figures(table):  # a row with several years in it outbid the header
        table = read_table(path, sheet=sheet, expected=expected)
    columns = {role: found for role in _HEADINGS if (found := _column_for(table, role)) is not None}
    years = {column: year for column, parts in enumerate(table.headings) if (year := _year_in(parts))}
    if years or not {"name", "line"} & columns.keys():
        _find_names(table, columns, years)
    figures = _figure_columns(table, columns, years)
    if np.count_nonzero(table.cells[:, figures].astype(bool)) > LIMIT_FIGURES:
        raise InputError(
            Text(
                "{}: too large: a statement may hold {:,} figures", "{}: слишком много чисел: предел — {:,}"
            ).format(table.name, LIMIT_FIGURES)
        )
    named = [table.header[columns[role]] for role in ("value", "line") if role in columns]
    skipped = Text("Row {} is passed over: {}.", "Строка {} пропущена: {}.")
    notes = [skipped.format(row, reason) for row, reason in table.skipped.items()]
    notes += [*_gaps(table, columns, figures), *_unread(table, {*columns.values(), *figures})]
    return Statement(table.name, list(_entries(table, columns, years, figures)), [*named, table.title], notes)


def _column_for(table: Table, role: str) -> int | None:
    """Of a year and a date, or a line and a label, the one listed first. Two value columns are an error."""
    if role == "value":
        return table.find(*_HEADINGS[role])
    header = [folded(heading) for heading in table.header]
    exact = [header.index(name) for name in _HEADINGS[role] if name in header]
    return exact[0] if exact else table.find(*_HEADINGS[role])


def _is_headed_by_figures(table: Table) -> bool:
    return any(is_bare_number(text) and not year_of(text) for text in table.header)


def _year_in(heading: tuple[str, ...]) -> str:
    return next((part for part in heading if year_of(part)), "")


def _find_names(table: Table, columns: dict[str, int], years: dict[int, str]) -> None:
    """Under any other heading, or none, the names are in the first column that holds no figures."""
    is_year_column = len(years) == 1 and all(map(year_of, table.text(next(iter(years)))))
    if is_year_column or _is_headed_by_figures(table):
        raise _no_layout(table)  # the first row of figures was taken for a header
    if years:
        columns.pop("year", None)  # the corner of a table with the years across
    if not {"name", "line"} & columns.keys() and (years or "value" in columns):
        free = (at for at in range(len(table.header)) if at not in (*columns.values(), *years))
        wordy = [at for at in free if any(re.search(r"[^\W\d]{2}", cell) for cell in table.text(at))]
        if not wordy:
            raise _no_layout(table)
        columns["line"] = wordy[0]


def _figure_columns(table: Table, columns: dict[str, int], years: dict[int, str]) -> list[int]:
    if years or "value" in columns:
        return [*years, *([columns["value"]] if "value" in columns else [])]
    if "year" not in columns and all(map(year_of, table.text(0))):
        columns["year"] = 0
    others = [at for at in range(len(table.header)) if at not in columns.values()]
    has_names = bool({"name", "line"} & columns.keys())
    if has_names and len(others) == 1:
        columns["value"] = others[0]
    elif has_names or "year" not in columns:
        raise _no_layout(table)
    return others


def _entries(
    table: Table, columns: dict[str, int], years: dict[int, str], figures: list[int]
) -> Iterator[Entry]:
    mark = decimal_mark(table.cells[:, figures].reshape(1, -1))
    blank = [""] * len(table.rows)
    texts = {role: table.text(columns[role]) if role in columns else blank for role in _HEADINGS}
    names: tuple[str, ...] = ()
    for index, row in enumerate(table.rows):
        own = tuple(filter(None, (texts["name"][index], texts["line"][index])))
        names = own or (names if texts["year"][index] else ())  # a name merged down over its years
        for column in figures:
            cell = table.cells[index, column]
            if not cell or is_missing(cell):
                continue
            is_line_column = not years and column != columns.get("value")
            yield Entry(
                names=(table.header[column],) if is_line_column else names,
                year=years.get(column, texts["year"][index]),
                text=cell.strip(),
                typed=_typed(cell, mark),
                unit=texts["unit"][index],
                scheme=texts["scheme"][index],
                row=row,
                is_total=bool(years) and column not in years,
            )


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
    return [note.format(_listed(rows))] if rows else []


def _unread(table: Table, used: set[int]) -> list[Text]:
    headings = [quoted(heading) for at, heading in enumerate(table.header) if at not in used]
    note = Text("Columns that are not read: {}.", "Не прочитаны столбцы: {}.")
    return [note.format(_listed(headings))] if headings else []


def _listed(texts: list[str]) -> str:
    return ", ".join(texts[:_MOST_LISTED]) + (", ..." if len(texts) > _MOST_LISTED else "")


def _typed(cell: str, mark: str) -> Typed | None:
    """Each cell is read alone, since neighbours hold other lines in other units."""
    numbers = parse_numbers(np.array([cell], dtype=object), mark)
    if mark:
        numbers = numbers.settled(lambda values: True)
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
