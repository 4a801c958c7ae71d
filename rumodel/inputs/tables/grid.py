"""A sheet as a rectangle of text that remembers where each cell stood."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from rumodel.errors import InputError
from rumodel.language import Text

LIMIT_BYTES = 200_000_000
LIMIT_ROWS = 5_000_000
LIMIT_CELLS = 100_000_000  # as many as the byte limit holds; stops one far-off cell from filling the memory

Cells = NDArray[np.object_]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

_BATCH_ROWS = 500  # small, so that rows are freed before the garbage collector would walk them
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\ufeff]")


class Stored(str):
    """A number that a workbook stored as one, so that its point is surely a decimal point."""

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

    def transposed(self) -> Grid:
        return replace(self, cells=self.cells.T, rows=self.columns, columns=self.rows, turned=not self.turned)


def grid_of(records: Iterable[Sequence[str]], name: str, sheet: str = "", separator: str = "") -> Grid:
    blocks, row_numbers = [], []
    stream, seen, kept, width = iter(records), 0, 0, 0
    while batch := list(islice(stream, _BATCH_ROWS)):
        widths = set(map(len, batch))
        widest = max(widths)
        width = max(width, widest)
        if seen + len(batch) > LIMIT_ROWS + _BATCH_ROWS or (kept + len(batch)) * width > LIMIT_CELLS:
            raise too_many_rows(name)
        if len(widths) > 1:
            batch = [[*record, *[""] * (widest - len(record))] for record in batch]
        block = np.array(batch, dtype=object).reshape(len(batch), widest)
        filled = np.flatnonzero(block.astype(bool).any(axis=1))
        blocks.append(block[filled])
        row_numbers.append(filled + seen + 1)
        seen, kept = seen + len(batch), kept + len(filled)
    cells, at = np.full((kept, width), "", dtype=object), 0
    for block in blocks:
        cells[at : at + len(block), : block.shape[1]] = block
        at += len(block)
    used = np.array([column for column in range(width) if any(cells[:, column])], dtype=np.int64)
    rows = np.concatenate(row_numbers) if row_numbers else np.zeros(0, dtype=np.int64)
    return Grid(cells if len(used) == width else cells[:, used], rows, used + 1, sheet, separator)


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
