"""A sheet as a rectangle of cells that remember where they stood."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from rumodel.core.arrays import Integers, Mask
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile

LIMIT_BYTES = 200_000_000
LIMIT_ROWS = 5_000_000
LIMIT_CELLS = 100_000_000  # as many as the byte limit holds; stops one far-off cell from filling the memory
_BATCH_ROWS = 500  # small, so that rows are freed before the garbage collector would walk them

_UNRECORDED = SourceFile(name="", sha256="")

Cells = NDArray[np.object_]


class Number(str):
    """A cell that was stored as a number. It is read by its `value`, and its text serves headings and messages."""

    __slots__ = ("value",)
    value: float  # as it is shown: 12.4 for 12.4%

    @classmethod
    def of(cls, stored: float | str, percent: bool = False) -> Number:
        value = float(f"{float(stored) * 100:.15g}") if percent else float(stored)
        cell = cls(repr(value).removesuffix(".0") + "%" * percent)
        cell.value = value
        return cell


class Moment(str):
    """A cell that was stored as a date, with or without a time."""

    __slots__ = ("value",)
    value: datetime

    @classmethod
    def of(cls, stored: datetime) -> Moment:
        cell = cls(stored.isoformat(" ", "seconds").removesuffix(" 00:00:00"))
        cell.value = stored
        return cell


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells without the empty rows and columns. `rows` and `columns` are the file's own numbers, from 1."""

    cells: Cells
    rows: Integers
    columns: Integers
    name: str  # of the file, for messages
    sheet: str = ""
    source: SourceFile = _UNRECORDED  # what a result records of the file
    form: str = ""  # such as "cp1251 text, separated by semicolons"
    separator: str = ""
    from_1904: bool = False  # where the workbook's day numbers start
    hidden: frozenset[int] = frozenset()  # rows

    def place(self, row: int, column: int | None = None) -> Text:
        """A row or a cell, by its position in `cells`, as a message names it."""
        place = Text("row {}", "строка {}").format(int(self.rows[row]))
        if column is not None:
            place += Text(", column {}", ", столбец {}").format(column_letters(int(self.columns[column])))
        return Text("sheet {}, ", "лист {}, ").format(quoted(self.sheet)) + place if self.sheet else place


def grid_of(records: Iterable[Sequence[str]], name: str, sheet: str = "") -> Grid:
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
    return Grid(cells, np.concatenate(row_numbers), used + 1, name, sheet)


def _rectangle(flat: Cells, blocks: list[tuple[int, int]], height: int, width: int) -> Cells:
    if len(flat) == height * width:
        return flat.reshape(height, width)
    cells, row, at = np.full((height, width), "", dtype=object), 0, 0
    for rows, columns in blocks:
        cells[row : row + rows, :columns] = flat[at : at + rows * columns].reshape(rows, columns)
        row, at = row + rows, at + rows * columns
    return cells


def too_many_rows(name: str) -> InputError:
    finding = Text(
        "too large: the limit is {:,} rows and {:,} cells",
        "файл слишком велик: предел — {:,} строк и {:,} ячеек",
    )
    return InputError(Message("too_large", finding.format(LIMIT_ROWS, LIMIT_CELLS), place=name))


def cells_of(texts: Iterable[str]) -> Cells:
    return np.fromiter(texts, dtype=object)


def stored_as(kind: type[str], cells: Cells) -> Mask:
    """Which cells are of the type `Number` or `Moment`."""
    if kind not in set(map(type, cells.tolist())):
        return np.zeros(len(cells), dtype=bool)
    return np.array([type(cell) is kind for cell in cells])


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
