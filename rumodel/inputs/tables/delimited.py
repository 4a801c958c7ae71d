"""CSV and its kin: find the separator, then split."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from rumodel.errors import InputError
from rumodel.inputs.tables.grid import LIMIT_ROWS, Grid, grid_of, too_many_rows
from rumodel.language import Text

SEPARATOR_NAMES = {
    "\t": Text("tabs", "табуляция"),
    ";": Text("semicolons", "точка с запятой"),
    "|": Text("bars", "вертикальная черта"),
    ",": Text("commas", "запятая"),
    " ": Text("spaces", "пробелы"),
}
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 300_000, 300
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
_FIGURE = re.compile(r"[-+−]?\d[\d\s.,:/%T-]*")
_ROOM_FOR_HEADINGS = 100


def read_delimited(text: str, name: str) -> Grid:
    if max(text.count("\n"), text.count("\r")) > LIMIT_ROWS + _ROOM_FOR_HEADINGS:
        raise too_many_rows(name)
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(text)
    try:
        if separator == " " and (inner := _separator(unwrapped := _unwrapped(text))) != " ":
            text, separator = unwrapped, inner
        if separator == " ":
            return grid_of(map(_words, _lines(text)), name, separator=separator)
        return grid_of(_records(text, separator, name), name, separator=separator)
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            Text(
                "{}: cannot be split into cells; is a quotation mark left open? ({})",
                "{}: не удаётся разбить на ячейки; возможно, не закрыта кавычка ({})",
            ).format(name, error)
        ) from None


def _lines(text: str) -> Iterable[str]:
    # StringIO would hold four bytes a character.
    return io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")


def _records(text: str, separator: str, name: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    if '"' not in text:
        yield from reader
        return
    line = 0
    for row, record in enumerate(reader, 1):
        if reader.line_num > line + 1 and any(_swallowed_rows(cell, separator) for cell in record):
            raise InputError(
                Text(
                    "{}: row {}: a quotation mark is left open, so the rows after it run together",
                    "{}: строка {}: не закрыта кавычка, и следующие строки слились в одну",
                ).format(name, row)
            )
        line = reader.line_num
        yield record


def _swallowed_rows(cell: str, separator: str) -> bool:
    later = [line.split(separator) for line in cell.splitlines()[1:] if separator in line]
    figures = [sum(bool(_FIGURE.fullmatch(part.strip())) for part in parts) for parts in later]
    return max(figures, default=0) >= 2 or sum(map(bool, figures)) >= 2


def _unwrapped(text: str) -> str:
    """Excel puts a whole line in quotes when it resaves a file whose separator it did not know."""
    if not text.lstrip().startswith('"') and '\n"' not in text:
        return text
    return "\n".join("\x1f".join(record) for record in csv.reader(_lines(text), delimiter="\x1f"))


def _words(line: str) -> list[str]:
    line = line.strip()
    return re.split(r"\s{2,}", line) if "  " in line else re.split(r" (?!\d\d?:\d\d)", line)


def _separator(text: str) -> str:
    """Of the separators that divide most lines, the one that leaves the most whole numbers and dates."""
    lines = list(islice(filter(str.strip, _lines(text[:_SAMPLE_CHARACTERS])), _SAMPLE_LINES))
    split = {mark: _split(lines, mark) for mark in SEPARATOR_NAMES if mark != " "}
    divided = {mark: sum(len(record) > 1 for record in records) for mark, records in split.items()}
    usual = [mark for mark, count in divided.items() if count and 2 * count >= max(divided.values())]
    if not usual:
        return " "
    best = max(usual, key=lambda mark: sum(_figures(split[mark])))
    by_spaces = [_words(line) for line in lines]
    if best == "," and divided[best] < len(lines) and _share(by_spaces) > max(0.7, _share(split[best])):
        spaced_dates = sum(len(record) > 1 and "," not in record[0] for record in by_spaces)
        return " " if spaced_dates == len(lines) else best  # the commas are decimal
    return best


def _split(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
    except csv.Error:
        return []


def _figures(records: list[list[str]]) -> list[bool]:
    return [bool(_FIGURE.fullmatch(cell.strip())) for record in records for cell in record]


def _share(records: list[list[str]]) -> float:
    figures = _figures(records)
    return sum(figures) / max(len(figures), 1)
