"""A plain table, a header and rows, found among titles, footnotes and other sheets."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.language import Text
from rumodel.core.provenance import SourceFile
from rumodel.tables.files import read_file
from rumodel.tables.frames import TableLike
from rumodel.tables.grid import Cells, Grid, clean, folded
from rumodel.tables.headings import check_no_spill, headings, spills
from rumodel.tables.numbers import Numbers, decimal_mark, is_bare_number, parse_numbers

_HEADER_WITHIN_ROWS = 50
_TOTAL = re.compile(r"(grand total|totals?|итого|всего):?")
_UNIT = re.compile(r"[(\[].*[)\]]|%|units?|text|ед\. ?изм\.?|(руб|rub|тыс|млн|mw|kw|мвт|квт|год|year)\b.*")


@dataclass(frozen=True)
class Table:
    name: str  # the file, for messages
    sha256: str
    sheet: str  # empty for a text file
    title: str  # whatever stands above the header
    headings: list[tuple[str, ...]]  # of each column, from top to bottom
    cells: Cells  # text, a row for each of `rows`; a workbook's percentages come as "12.4%"
    rows: list[int]  # the file's own row numbers
    skipped: dict[int, Text]  # rows below the header that are not data, with the reason
    spilled: dict[int, Text]  # rows with more cells than the header, which only `keep_spills` lets through
    warnings: list[Text]
    above: list[str]  # the cells above the header
    other_sheets: list[str]  # that hold numbers too
    source_file: SourceFile  # what a result records of it

    @property
    def header(self) -> list[str]:
        return [", ".join(parts) for parts in self.headings]

    def find(self, *names: str) -> int | None:
        """The column headed by one of the names, with or without a unit after a comma or in brackets."""
        wanted = set(map(folded, names))
        found = [column for column, parts in enumerate(self.headings) if wanted & _names(parts)]
        exact = [column for column in found if folded(self.header[column]) in wanted]
        found = exact or found
        if len(found) > 1:
            raise InputError(
                Text(
                    "{}: more than one column stands for {}: {}", "{}: несколько столбцов означают {}: {}"
                ).format(self.name, quoted(names[0]), ", ".join(quoted(self.header[one]) for one in found))
            )
        return found[0] if found else None

    def text(self, column: int) -> list[str]:
        return [clean(cell) for cell in self.cells[:, column]]

    def numbers(self, column: int, low: float = -math.inf, high: float = math.inf) -> Numbers:
        """The column's numbers; the caller reports the `unreadable` ones and checks `unit`.

        The usual range, `low` to `high`, only settles whether 1,234 is a thousand or one; it is not enforced.
        """
        numbers = parse_numbers(self.cells[:, column], self._decimal_mark)
        numbers = numbers.disambiguated(lambda values: bool(np.all((low <= values) & (values <= high))))
        if numbers.doubtful.any():
            first = int(numbers.doubtful.argmax())
            raise InputError(self.place(first, column) + ": " + doubtful_mark(self.cells[first, column]))
        return numbers

    def place(self, index: int, column: int | None = None) -> Text:
        """The start of a message about the row at `index`, or about one of its cells."""
        row = Text("{}: row {}", "{}: строка {}").format(self.name, self.rows[index])
        if column is None:
            return row
        return row + Text(", column {}", ", столбец {}").format(quoted(self.header[column]))

    @cached_property
    def _decimal_mark(self) -> str:
        return decimal_mark(self.cells)


def doubtful_mark(cell: str) -> Text:
    return Text(
        "the mark in {} may separate thousands or decimals, and nothing in the file says which: "
        "write the numbers without thousands marks, and with a decimal point",
        "знак в {} может отделять и тысячи, и дробную часть, а по файлу этого не понять: "
        "запишите числа без разделителей разрядов и с десятичной точкой",
    ).format(quoted(cell))


def read_table(
    source: TableLike,
    *,
    sheet: str | None = None,
    expected: Iterable[str] = (),
    keep_spills: bool = False,
    keep_totals: bool = False,
) -> Table:
    """The table of a file or DataFrame. `expected` headings, in any language, help to find its sheet and its header."""
    file, wanted = read_file(source, sheet), set(map(folded, expected))
    found = [(*_header_row(grid, wanted), grid) for grid in file.grids]
    found = [entry for entry in found if entry[1] + 1 < len(entry[2].rows)] or found
    best = max(matches for matches, _, _ in found)
    found = [entry for entry in found if entry[0] == best]
    found = [entry for entry in found if any(map(is_bare_number, entry[2].cells[:100].ravel()))] or found
    if len(found) > 1:
        raise InputError(
            Text(
                "{}: several sheets hold a table: {}. Choose one with --sheet",
                "{}: таблицы есть на нескольких листах: {}. Выберите лист параметром --sheet",
            ).format(file.name, ", ".join(quoted(grid.sheet) for _, _, grid in found))
        )
    _, top, grid = found[0]
    top, start = _header_span(grid, top)
    with naming(file.name):
        if grid.unsaved:
            raise InputError(grid.unsaved_problem)
        if not keep_spills:
            check_no_spill(grid, grid.cells[top:start], start)
    skipped = _not_data(grid, top, start, keep_totals)
    kept = [index for index in range(start, len(grid.rows)) if index not in skipped]
    if not kept:
        raise InputError(
            Text("{}: has no rows below its header", "{}: под заголовком нет строк").format(file.name)
        )
    used = np.flatnonzero(grid.cells[[*range(top, start), *kept]].astype(bool).any(axis=0))
    return Table(
        name=file.name,
        sha256=file.sha256,
        sheet=grid.sheet,
        title=clean(" ".join(grid.cells[:top].ravel())),
        headings=headings(grid.cells[top:start][:, used]),
        cells=grid.cells[kept][:, used],
        rows=grid.rows[kept].tolist(),
        skipped={int(grid.rows[index]): reason for index, reason in skipped.items()},
        spilled=dict(spills(grid, grid.cells[top:start], start)),
        warnings=grid.hidden_among(grid.rows[kept].tolist()),
        above=[cell for cell in grid.cells[:top].ravel() if cell],
        other_sheets=[
            other.sheet
            for other in file.grids
            if other is not grid and any(map(is_bare_number, other.cells[:100].ravel()))
        ],
        source_file=file.source_file,
    )


def _names(parts: Iterable[str]) -> set[str]:
    whole = [folded(part) for part in parts]
    return {*whole, " ".join(whole), ", ".join(whole), *(re.split(r" ?[,(\[]", part)[0] for part in whole)}


def _header_row(grid: Grid, wanted: set[str]) -> tuple[int, int]:
    """How many expected headings the header has, and its index: without any, the first full row."""
    top = grid.cells[:_HEADER_WITHIN_ROWS]
    filled = top.astype(bool).sum(axis=1)
    usual = np.median(filled[filled > 1]) if (filled > 1).any() else 1
    matches = [
        sum(bool(wanted & _names([cell])) for cell in row if cell)
        if 2 * count > usual and not _is_comment(row[0])
        else 0
        for row, count in zip(top, filled, strict=True)
    ]
    if max(matches):
        index = max(range(len(top)), key=lambda row: (matches[row], filled[row]))
        return matches[index], index
    full = (filled + (top[:, 0] == "") >= usual) & (filled >= min(2, usual))
    uncommented = full & [not _is_comment(row[0]) for row in top]
    index = int((uncommented if uncommented.any() else full).argmax())
    figures = [cell for cell in top[index] if is_bare_number(cell) and not re.fullmatch(r"20\d\d", cell)]
    return 0, index - 1 if index and figures and filled[index - 1] > 1 else index  # a header with gaps


def _header_span(grid: Grid, row: int) -> tuple[int, int]:
    """The header's first row and the first row of data."""
    cells, top, start = grid.cells, row, row + 1
    if row and grid.rows[row - 1] + 1 == grid.rows[row]:
        blanks_filled_above = any(
            above and not cell for above, cell in zip(cells[row - 1], cells[row], strict=True)
        )
        if blanks_filled_above and sum(map(bool, cells[row - 1])) > 1:
            top -= 1
    if start + 1 < len(cells) and not any(map(is_bare_number, cells[start])):
        second = [folded(cell) for cell in cells[start] if cell]
        if not cells[start, 0] or all(map(_UNIT.fullmatch, second)) or cells[start, 0] == cells[row, 0]:
            start += 1
    return top, start


def _is_comment(cell: str) -> bool:
    return cell.startswith(("# ", "```"))


def _not_data(grid: Grid, top: int, start: int, keep_totals: bool) -> dict[int, Text]:
    skipped, header = {}, grid.cells[top:start].tolist()
    filled = grid.cells.astype(bool).sum(axis=1)
    last_full = int(np.flatnonzero(filled > 1).max(initial=0))
    for index, row in enumerate(grid.cells[start:].tolist(), start):
        first = next(filter(None, row))
        if _is_comment(first) or (index > last_full and filled[top:start].max() > 1):
            skipped[index] = Text("a note: {}", "примечание: {}").format(quoted(clean(first)))
        elif row in header:
            skipped[index] = Text("the header again", "повтор заголовка")
        elif not keep_totals and _TOTAL.fullmatch(folded(first)):
            skipped[index] = Text("a total", "итоговая строка")
    return skipped
