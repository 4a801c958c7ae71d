"""A sheet as a rectangle of text that remembers where each cell stood."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from rumodel.core.arrays import Integers
from rumodel.core.errors import InputError
from rumodel.core.language import Text, year_ranges

LIMIT_BYTES = 200_000_000
LIMIT_ROWS = 5_000_000
LIMIT_CELLS = 100_000_000  # as many as the byte limit holds; stops one far-off cell from filling the memory

Cells = NDArray[np.object_]

_BATCH_ROWS = 500  # small, so that rows are freed before the garbage collector would walk them
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\ufeff]")


class Stored(str):
    """A number that a workbook stored as one, so that its point is surely a decimal point."""

    __slots__ = ()


class Stored1904(Stored):
    """A number from a workbook whose days count from 1904."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """Cells without the empty rows and columns. `rows` and `columns` are the file's own numbers, from 1."""

    cells: Cells
    rows: Integers
    columns: Integers
    sheet: str = ""
    separator: str = ""
    turned: bool = False
    hidden: frozenset[int] = frozenset()  # rows
    unsaved: tuple[tuple[int, int], ...] = ()  # the row and column of each formula with no saved result

    def hidden_among(self, rows: Iterable[int]) -> list[Text]:
        """What to say if some of the rows that were read are hidden."""
        counted = sorted(self.hidden.intersection(rows)) if self.hidden else []
        said = Text(
            "hidden or filtered rows were counted: {}", "учтены скрытые или отфильтрованные строки: {}"
        )
        return [said.format(textwrap.shorten(year_ranges(counted), 80, placeholder=" …"))] if counted else []

    @property
    def unsaved_problem(self) -> Text:
        row, column = self.unsaved[0]
        return Text(
            "cell {} holds a formula with no saved result ({:,} in all): open the file in Excel or LibreOffice "
            "and save it",
            "в ячейке {} формула без сохранённого результата (всего таких {:,}): откройте файл в Excel или "
            "LibreOffice и сохраните",
        ).format(f"{self.sheet}!{column_letters(column)}{row}", len(self.unsaved))

    def transposed(self) -> Grid:
        return replace(self, cells=self.cells.T, rows=self.columns, columns=self.rows, turned=not self.turned)


def grid_of(records: Iterable[Sequence[str]], name: str, sheet: str = "", separator: str = "") -> Grid:
    flat: list[str] = []
    blocks: list[tuple[int, int]] = []  # how many rows, and how wide
    row_numbers = [np.zeros(0, dtype=np.int64)]
    stream, seen, kept, width = iter(records), 0, 0, 0
    while batch := list(islice(stream, _BATCH_ROWS)):
        numbers = np.arange(seen + 1, seen + 1 + len(batch))
        seen += len(batch)
        if not all(map(any, batch)):
            numbers, batch = numbers[list(map(any, batch))], list(filter(any, batch))
        widths = set(map(len, batch))
        widest = max(widths, default=0)
        kept, width = kept + len(batch), max(width, widest)
        if seen > LIMIT_ROWS + _BATCH_ROWS or kept * width > LIMIT_CELLS:
            raise too_many_rows(name)
        if len(widths) > 1:
            batch = [[*record, *[""] * (widest - len(record))] for record in batch]
        flat.extend(chain.from_iterable(batch))
        blocks.append((len(batch), widest))
        row_numbers.append(numbers)
    cells = _rectangle(np.fromiter(flat, dtype=object, count=len(flat)), blocks, kept, width)
    used = np.array([column for column in range(width) if any(cells[:, column])], dtype=np.int64)
    cells = cells if len(used) == width else cells[:, used]
    return Grid(cells, np.concatenate(row_numbers), used + 1, sheet, separator)


def _rectangle(flat: Cells, blocks: list[tuple[int, int]], height: int, width: int) -> Cells:
    if len(flat) == height * width:
        return flat.reshape(height, width)
    cells, row, at = np.full((height, width), "", dtype=object), 0, 0
    for rows, columns in blocks:
        cells[row : row + rows, :columns] = flat[at : at + rows * columns].reshape(rows, columns)
        row, at = row + rows, at + rows * columns
    return cells


def too_many_rows(name: str) -> InputError:
    return InputError(
        Text(
            "{}: too large: the limit is {:,} rows and {:,} cells",
            "{}: файл слишком велик: предел — {:,} строк и {:,} ячеек",
        ).format(name, LIMIT_ROWS, LIMIT_CELLS)
    )


def clean(cell: str) -> str:
    """The text on one line, without control characters or stray spaces."""
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).split())


def folded(cell: str) -> str:
    """The text as it is compared: letter case, ё and underscores make no difference."""
    return clean(cell.replace("_", " ")).lower().replace("ё", "е")


def sample(cells: Cells, most: int = 200) -> Cells:
    """The first cells, and others from all along, so that a verdict on a column does not read all of it."""
    if len(cells) <= most:
        return cells
    spread = np.linspace(most // 4, len(cells) - 1, most - most // 4).astype(int)
    return np.concatenate([cells[: most // 4], cells[spread]])


def column_letters(number: int) -> str:
    letters = ""
    while number:
        number, last = divmod(number - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


@cache
def column_index(letters: str) -> int:
    """From 0. ValueError unless they name a column."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters.upper(), 0) - 1
