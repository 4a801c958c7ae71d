"""CSV and its kin: find the separator, then split."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.tables.date_spellings import spelling_of
from rumodel.tables.grid import LIMIT_ROWS, Grid, grid_of, too_many_rows
from rumodel.tables.patterns import pattern_of

SEPARATOR_NAMES = {
    "\t": Text("tabs", "табуляция"),
    ";": Text("semicolons", "точка с запятой"),
    "|": Text("bars", "вертикальная черта"),
    ",": Text("commas", "запятая"),
    " ": Text("spaces", "пробелы"),
}
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 300_000, 300
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
_FIGURE = re.compile(r"[-+−]?\d[\d \xa0\u202f.,:/%T–—-]*")
_TWO_FIGURES = re.compile(r"[\d)%*][;\t|][-−(]*\d")
_SEPARATING_COMMA = re.compile(r"\s,|,[^\s\d]|\d, +\d")  # neither in a number nor in a phrase
_ROOM_FOR_HEADINGS = 100
_LARGE_ROWS = 1000


def read_delimited(text: str, name: str) -> Grid:
    if max(text.count("\n"), text.count("\r")) > LIMIT_ROWS + _ROOM_FOR_HEADINGS:
        raise too_many_rows(name)
    text = text.rstrip()
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(text)
    try:
        if separator == " " and (inner := _separator(unwrapped := _unwrapped(text))) != " ":
            text, separator = unwrapped, inner
        if separator == " ":
            return grid_of(map(_words, _lines(text)), name, separator=separator)
        return _split_plain(text, separator) or _split_all(text, separator, name)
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


def _split_plain(text: str, separator: str) -> Grid | None:
    """A full rectangle without quotes or padding, which most large files are, splits twice as fast."""
    if '"' in text or separator + " " in text:
        return None
    text = text.replace("\r\n", "\n") if "\r" in text else text
    height, width = text.count("\n") + 1, text.count(separator, 0, text.find("\n")) + 1
    if height < _LARGE_ROWS or "\r" in text or text.count(separator) != height * (width - 1):
        return None
    # Each line's end becomes a cell, so that a long line cannot make up for a short one unseen.
    flat = text.replace("\n", f"{separator}\n{separator}").split(separator)
    flat.append("\n")
    cells = np.fromiter(flat, dtype=object, count=len(flat)).reshape(height, width + 1)
    if flat[width :: width + 1].count("\n") != height or not all(flat[width + 1 :: width + 1]):
        return None
    if not all(any(cells[:, column]) for column in range(width)):
        return None
    return Grid(cells[:, :width], np.arange(1, height + 1), np.arange(1, width + 1), separator=separator)


def _split_all(text: str, separator: str, name: str) -> Grid:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    grid = grid_of(reader, name, separator=separator)
    if '"' in text and len(grid.rows) and reader.line_num > grid.rows[-1]:  # some cell may span lines
        for row, record in zip(grid.rows, grid.cells, strict=True):
            if any(_swallowed_rows(cell, separator) for cell in record if "\n" in cell or "\r" in cell):
                raise InputError(
                    Text(
                        "{}: row {}: a quotation mark is left open, so the rows after it run together",
                        "{}: строка {}: не закрыта кавычка, и следующие строки слились в одну",
                    ).format(name, int(row))
                )
    return grid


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
    best = max(usual, key=lambda mark: sum(_figures(split[mark])) - _unsplit_figures(split[mark]))
    return " " if best == "," and _commas_are_decimal(lines, split[best]) else best


def _commas_are_decimal(lines: list[str], by_commas: list[list[str]]) -> bool:
    """Whether spaces divide the columns, as in "2020-01 1200,5" but not in "Jan 2020,1200"."""
    by_spaces = list(map(_words, lines))
    if any(map(_SEPARATING_COMMA.search, lines)) or any(len(one) < 2 or "," in one[0] for one in by_spaces):
        return False
    if lead := _dated(by_spaces) - _dated(by_commas):
        return lead > 0
    return any(len(record) == 1 for record in by_commas)


def _dated(records: list[list[str]]) -> int:
    return sum(bool(spelling_of(pattern_of(record[0]), False)) for record in records)


def _split(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
    except csv.Error:
        return []


def _unsplit_figures(records: list[list[str]]) -> int:
    """Cells such as "0;4", which splitting "5,0-6,0;4,0" at its commas would leave."""
    return sum(bool(_TWO_FIGURES.search(cell)) for record in records for cell in record)


def _figures(records: list[list[str]]) -> list[bool]:
    return [bool(_FIGURE.fullmatch(cell.strip())) for record in records for cell in record]
