"""The parts of a sheet: its title, its header, which may take several rows, and the rows below."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rumodel.core.arrays import Integers, Mask
from rumodel.core.errors import quoted
from rumodel.core.language import Text, year_ranges
from rumodel.core.messages import Message
from rumodel.readers.grid import Cells, Grid, column_letters, sample
from rumodel.readers.numbers import (
    Numbers,
    decimal_mark,
    is_bare_number,
    is_missing,
    is_number,
    parse_numbers,
)
from rumodel.readers.periods import MONTH, YEAR, parse_periods
from rumodel.readers.units import parse_measure
from rumodel.readers.words import clean, folded, is_total, says

_HEADER_WITHIN_ROWS = 60
_MOST_HEADING_ROWS = 4


@dataclass(frozen=True, eq=False)
class Table:
    """A grid with its header found. Rows are counted from the first below the header."""

    grid: Grid
    top: int  # the header's first row in the grid
    start: int  # the first row below it

    @property
    def cells(self) -> Cells:
        return self.grid.cells[self.start :]

    @property
    def rows(self) -> Integers:
        """The file's own numbers."""
        return self.grid.rows[self.start :]

    @cached_property
    def title_lines(self) -> list[str]:
        return [clean(" ".join(row)) for row in self.grid.cells[: self.top]]

    @property
    def title(self) -> str:
        return " ".join(self.title_lines)

    @cached_property
    def headings(self) -> list[tuple[str, ...]]:
        """Each column's heading from top to bottom. A merged upper cell reaches over the blanks to its right."""
        rows = [row for row in self.grid.cells[self.top : self.start] if not _numbers_columns(row)]
        parts: list[list[str]] = [[] for _ in self.grid.columns]
        for level, row in enumerate(rows):
            reaching = ""
            for column, cell in enumerate(row):
                is_above = any(lower[column] for lower in rows[level + 1 :])
                reaching = clean(cell) or (reaching if is_above else "")
                if reaching and reaching not in parts[column]:
                    parts[column].append(reaching)
                reaching = reaching if is_above else ""  # merged downwards, not across
        # In a form, a heading's merged cell may start one column before the merged cells of its figures.
        for column in np.flatnonzero(np.diff(self.grid.columns) == 1).tolist() if self.grid.sheet else ():
            if parts[column] and not parts[column + 1] and not any(sample(self.cells[:, column])):
                parts[column : column + 2] = [], parts[column]
        return [tuple(part) for part in parts]

    @cached_property
    def header(self) -> list[str]:
        return [", ".join(parts) for parts in self.headings]

    def letter(self, column: int) -> str:
        return column_letters(int(self.grid.columns[column]))

    def name_of(self, column: int) -> str:
        """How an option names the column: by its heading if no other has it, or else by its letter."""
        heading = self.header[column]
        is_own = heading and list(map(folded, self.header)).count(folded(heading)) == 1
        return heading if is_own else self.letter(column)

    def named(self, name: str) -> list[int]:
        """The columns with that heading or, failing that, that letter."""
        columns = range(len(self.header))
        found = [at for at in columns if folded(name) in map(folded, (self.header[at], *self.headings[at]))]
        return found or [at for at in columns if self.letter(at) == name.strip().upper()]

    def text(self, column: int) -> list[str]:
        return [clean(cell) for cell in self.cells[:, column]]

    def sample(self, column: int) -> Cells:
        """Enough of a column to tell what it holds, without blanks, totals and repeated headings."""
        cells = sample(self.cells[:, column])
        own = self.headings[column]
        return cells[[not (is_missing(cell) or is_total(cell) or clean(cell) in own) for cell in cells]]

    def holds_numbers(self, column: int) -> bool:
        cells = self.sample(column)
        return 2 * sum(map(is_number, cells)) >= max(len(cells), 1)

    def numbers(self, column: int, rows: Integers | slice = slice(None)) -> Numbers:
        return parse_numbers(self.cells[rows, column], self.decimal_mark)

    @cached_property
    def decimal_mark(self) -> str:
        return decimal_mark(self.cells)

    def at(self, message: Message, row: int, column: int | None = None) -> Message:
        """The message about a row, or about one of its cells."""
        return message.at(self.grid.place(self.start + row, column)).at(self.grid.name)

    def why_no_data(self, row: int) -> Text | None:
        """The reason to skip a row that repeats the header or is only a note."""
        cells = self.cells[row].tolist()
        first = next(filter(None, cells))
        if cells in self.grid.cells[self.top : self.start].tolist():
            return Text("the header again", "повтор заголовка")
        if _is_comment(first) or (row > self._last_full and len(cells) > 1):
            return Text("a note: {}", "примечание: {}").format(quoted(clean(first)))
        return None

    @cached_property
    def _last_full(self) -> int:
        rows = range(len(self.cells) - 1, -1, -1)
        return next((row for row in rows if sum(map(bool, self.cells[row])) > 1), len(self.cells))

    def spills(self) -> dict[int, Message]:
        """Rows that are longer than the header because an unquoted comma split a number in two."""
        headed = [column for column, heading in enumerate(self.header) if heading]
        if self.grid.separator not in (",", " ") or not headed:
            return {}
        finding = Text(
            "{} has more cells than the header. If a comma or a space stands inside a number, "
            "put the number in quotes or separate the columns with semicolons",
            "в {} больше ячеек, чем в заголовке. Если запятая или пробел стоит внутри числа, "
            "возьмите его в кавычки или разделите столбцы точкой с запятой",
        )
        beyond = self.cells[:, headed[-1] + 1 :]
        rows = [
            int(row) for row, column in np.argwhere(beyond != "")[:10_000] if beyond[row, column][0].isdigit()
        ]
        lines = {row: self.grid.separator.join(self.cells[row]) for row in rows}
        return {row: Message("split_number", finding.format(quoted(line))) for row, line in lines.items()}

    def hidden_among(self, rows: Integers) -> list[Message]:
        """What to say if some of the rows that were read are hidden."""
        counted = sorted(self.grid.hidden.intersection(self.rows[rows].tolist())) if self.grid.hidden else []
        said = Text(
            "hidden or filtered rows were counted: {}", "учтены скрытые или отфильтрованные строки: {}"
        )
        listed = textwrap.shorten(year_ranges(counted), 80, placeholder=" …")
        return [Message("hidden_rows", said.format(listed), place=self.grid.name)] if counted else []


def doubtful_mark(cell: str) -> Message:
    finding = Text(
        "the mark in {} may separate thousands or decimals, and nothing in the file says which",
        "знак в {} может отделять и тысячи, и дробную часть, а по файлу этого не понять",
    )
    remedy = Text(
        "Write the numbers without thousands marks, and with a decimal point",
        "Запишите числа без разделителей разрядов и с десятичной точкой",
    )
    return Message("doubtful_mark", finding.format(quoted(cell)), remedy)


def unreadable(cell: str) -> Message:
    return Message("unreadable_number", Text("{} is not a number", "{} — не число").format(quoted(cell)))


def find_table(grid: Grid, is_heading: Callable[[str], bool] | None = None, title_rows: int = 0) -> Table:
    """The header is the row that has the headings which a client knows, or else the last above the figures."""
    cells = grid.cells[:_HEADER_WITHIN_ROWS]
    last = _row_of_known(cells, is_heading, title_rows) if is_heading else None
    if last is None:
        last = _row_above_figures(grid)
    if last < 0:
        return Table(grid, 0, 0)
    top = last
    while top and last - top + 1 < _MOST_HEADING_ROWS and _continues_header(grid, top - 1):
        top -= 1
    while last + 2 < len(cells) and _is_lower_heading(cells[last], cells[last + 1], is_heading):
        last += 1
    return Table(grid, top, last + 1)


def _row_of_known(cells: Cells, is_heading: Callable[[str], bool], first: int) -> int | None:
    filled = (cells != "").sum(axis=1)
    usual = np.median(filled[filled > 1]) if (filled > 1).any() else 1
    for index, row in enumerate(cells[first:], first):
        known = sum(is_heading(cell) for cell in row if cell)
        # A title such as "Technology, wind" has one known word and its value.
        is_enough = known > 1 or (known and filled[index] + (row[0] == "") >= usual)
        if is_enough and 2 * filled[index] > usual and not _is_comment(row[0]):
            return index
    return None


def _row_above_figures(grid: Grid) -> int:
    """The last row of headings above the first row that is like the body, or -1."""
    cells = sample(grid.cells, 4 * _HEADER_WITHIN_ROWS)
    flat, shape = cells.ravel(), cells.shape
    periods = parse_periods(flat, probing=True)
    period, number = periods.found.reshape(shape), np.fromiter(map(is_number, flat), bool).reshape(shape)
    blank = np.fromiter(map(is_missing, flat), bool).reshape(shape)
    words = ~(period | number | blank)
    if not number.any():  # a blank form, or a table of words
        filled = (cells != "").sum(axis=1)
        return int((filled == filled.max()).argmax())
    below_first = np.maximum.accumulate(period | number, axis=0)
    figures = 2 * (period | number).sum(axis=0) > (below_first & ~blank).sum(axis=0)
    dated = figures & (period.sum(axis=0) > 4 * (number & ~period).sum(axis=0))
    dated &= (
        (period & ~number).any(axis=0) | (period.sum(axis=0) > 1) | (np.arange(shape[1]) == 0)
    )  # no lone year
    numeric = figures & ~dated if (figures & ~dated).any() else figures & number.any(axis=0)
    years = np.where(number, periods.parts[YEAR].reshape(shape), 0)
    whole_years = np.where(periods.has(MONTH), 0, periods.parts[YEAR]).reshape(shape)
    last = -1
    for index, row in enumerate(cells[:_HEADER_WITHIN_ROWS]):
        unlike = (words[index] & figures) | (period[index] & ~number[index] & numeric)
        # Periods all along a row are headings, even if the few figures under some of them look like dates.
        is_across = not period[index, 0] and 2 * (period[index] & ~number[index]).sum() > max(len(row), 4)
        run = whole_years[index][whole_years[index] > 0]
        is_across |= len(run) >= min(3, max(len(row), 2)) and bool((np.diff(run) == 1).all())
        is_dated = (period[index] & dated & ~numeric).any() and not is_across
        if _is_comment(row[0]) and not all(row):
            continue
        if not is_dated and (
            is_across or _lists_years(years[index], numeric & ~blank[index], last) or _numbers_columns(row)
        ):
            last = index
        elif not unlike.any():
            if (number[index] & numeric).any() and (is_dated or not (dated & ~numeric).any()):
                break
            if index == last + 1 and not row[0] and _are_rising(row[number[index]]):
                last = index
        elif not is_dated and _heads_figures(row, unlike, number[index] & numeric, words[index] & figures):
            last = index
    return last


def _heads_figures(row: Cells, unlike: Mask, numbers: Mask, words: Mask) -> bool:
    """Numbers among headings are maturities, hours or zones. A line with only its first cell is a title."""
    if not numbers.any():
        return bool(any(row[1:]) or len(row) == 1 or says("period.any", row[0]))
    is_counting = _are_rising(row[numbers]) and not re.search(r"\d", row[0])
    is_named = any(says("period.any", cell) or says("table.key", cell) for cell in row[words])
    return is_counting or is_named or bool(unlike.sum() > numbers.sum())


def _are_rising(numbers: Cells) -> bool:
    return len(numbers) > 2 and bool((np.diff(parse_numbers(numbers).values) > 0).all())


def _lists_years(years: Integers, filled: Mask, last_heading: int) -> bool:
    """Years in a row are headings if they follow one another. A single one is, only if no heading came before."""
    listed = years[filled & (years > 0)]
    if 2 * len(listed) < max(filled.sum(), 1):
        return False
    steps = np.abs(np.diff(listed))
    return bool(np.median(steps[steps > 0]) in (1, 5)) if steps.any() else last_heading < 0


def _numbers_columns(row: Cells) -> bool:
    """Official forms number their columns under the headings."""
    filled = [cell.strip() for cell in row if cell]
    return (
        row[0] != ""
        and filled[:3] == ["1", "2", "3"]
        and all(re.fullmatch(r"\d\d?\w?", one) for one in filled)
    )


def _continues_header(grid: Grid, row: int) -> bool:
    """Whether a row belongs to the header below it, and not to the title."""
    cells, below = grid.cells[row], grid.cells[row + 1]
    if grid.rows[row] + 1 < grid.rows[row + 1] or not any(cells[1:]) or _is_comment(cells[0]):
        return False
    if sum(map(bool, cells)) == 1 and not any(cells[:3]):
        return False  # a remark in the right-hand corner
    if grid.separator == "," and cells[0] and not all(cells) and all(below):
        return False  # a title that its own commas have split
    figures = [cell for cell in cells if is_bare_number(cell) and not re.fullmatch(r"(19|20)\d\d", cell)]
    return not cells[0].endswith(":") and len(figures) != 1


def _is_lower_heading(upper: Cells, row: Cells, is_heading: Callable[[str], bool] | None) -> bool:
    """A row of units, of columns' numbers, or of the headings that a merged one stands over."""
    if _numbers_columns(row):
        return True
    if not any(row[1:]) or any(map(is_bare_number, row)):
        return False
    are_units = all(
        re.fullmatch(r"[(\[].*[)\]]|text", cell) or parse_measure(cell) for cell in row[1:] if cell
    )
    fills_gaps = any(cell and not above for above, cell in zip(upper, row, strict=True))
    is_filled = not all(map(is_missing, row[1:]))
    return is_filled and bool(
        row[0] == upper[0]
        or (are_units and not re.search(r"\d", row[0]))
        or (fills_gaps and (not row[0] or (is_heading and is_heading(row[0]))))
    )


def _is_comment(cell: str) -> bool:
    return cell.startswith(("# ", "```"))
