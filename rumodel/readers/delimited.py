"""CSV and its kin: find the separator, then split."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

import numpy as np

from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.readers.grid import LIMIT_ROWS, Grid, grid_of, too_many_rows
from rumodel.readers.numbers import is_number

_NAMES = {
    "\t": Text("tabs", "табуляция"),
    ";": Text("semicolons", "точка с запятой"),
    "|": Text("bars", "вертикальная черта"),
    ",": Text("commas", "запятая"),
}
_SPELT_OUT = {"tab": "\t", "\\t": "\t", "space": " "}
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 300_000, 300
_ROOM_FOR_HEADINGS = 100
_LARGE_ROWS = 1000


def read_delimited(text: str, name: str, separator: str | None = None) -> Grid:
    if max(text.count("\n"), text.count("\r")) > LIMIT_ROWS + _ROOM_FOR_HEADINGS:
        raise too_many_rows(name)
    text = text.rstrip()
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], separator or declared[1]
    separator = _SPELT_OUT.get(separator or "", separator)
    if separator and (len(separator) != 1 or separator in '"\r\n'):
        finding = Text(
            "a separator is one character, tab or space", "разделитель — это один знак, tab или space"
        )
        raise InputError(Message("bad_separator", finding, place=name))
    try:
        separator = separator or _separator(text, name)
        grid = _split_plain(text, separator, name) or _split_all(text, separator, name)
    except csv.Error:
        raise InputError(_open_quote().at(name)) from None
    form = Text("separated by {}", "разделитель — {}").format(_NAMES.get(separator, quoted(separator)))
    return replace(grid, separator=separator, form=form)


def _lines(text: str) -> Iterable[str]:
    # StringIO would hold four bytes a character.
    return io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")


def _separator(text: str, name: str) -> str:
    """The first that divides most rows. Titles and notes need not be divided, so rows with digits go first."""
    lines = list(islice(filter(str.strip, _lines(text[:_SAMPLE_CHARACTERS])), _SAMPLE_LINES))
    divided = Counter(mark for mark in _NAMES for line in lines if len(_split(line, mark)) > 1)
    if divided:
        return next(mark for mark in _NAMES if 2 * divided[mark] >= max(divided.values()))
    if 2 * sum(len(line.split()) > 1 and is_number(line.split()[-1]) for line in lines) > len(lines):
        finding = Text(
            "no tab, semicolon, bar or comma divides its rows", "в строках нет обычных разделителей"
        )
        remedy = Text("If spaces do, give {}", "Если столбцы разделены пробелами, задайте {}")
        raise InputError(
            Message("which_separator", finding, remedy, [Option("separator", "space")], place=name)
        )
    return ","


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _split_plain(text: str, separator: str, name: str) -> Grid | None:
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
    return Grid(cells[:, :width], np.arange(1, height + 1), np.arange(1, width + 1), name)


def _split_all(text: str, separator: str, name: str) -> Grid:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    grid = grid_of(reader, name)
    if '"' in text and len(grid.rows) and reader.line_num > grid.rows[-1]:  # some cell may span lines
        for row, record in enumerate(grid.cells):
            if any(_swallowed_rows(cell, separator) for cell in record if "\n" in cell or "\r" in cell):
                raise InputError(_open_quote().at(grid.place(row)).at(name))
    return grid


def _swallowed_rows(cell: str, separator: str) -> bool:
    later = [part for line in cell.splitlines()[1:] if separator in line for part in line.split(separator)]
    return sum(bool(re.fullmatch(r"[-+−]?\d[\d\s.,:/%-]*", part.strip())) for part in later) >= 2


def _open_quote() -> Message:
    finding = Text(
        "a quotation mark is left open, so the rows after it run together",
        "не закрыта кавычка, и следующие строки слились в одну",
    )
    return Message("open_quote", finding)
