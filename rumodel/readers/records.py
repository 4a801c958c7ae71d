"""A table whose rows are records, such as projects or payments, and whose client knows its headings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from rumodel.core.errors import InputError
from rumodel.core.language import Text, join
from rumodel.core.messages import Message, Option
from rumodel.readers.grid import Grid
from rumodel.readers.numbers import is_bare_number, is_missing
from rumodel.readers.proposal import how_read
from rumodel.readers.schema import question
from rumodel.readers.table import Table, find_table

_NO_VALUE = Text("a row with no value", "строка без значений")


@dataclass(frozen=True)
class Records:
    table: Table  # without the rows that are skipped
    skipped: dict[int, Text]  # the reason, by the file's own row number
    other_sheets: list[str]  # that hold numbers too

    def without(self, reasons: dict[int, Text]) -> Records:
        """`reasons` are by position in the table."""
        table, grid = self.table, self.table.grid
        kept = [row for row in range(len(grid.rows)) if row - table.start not in reasons]
        if len(kept) == table.start:
            finding = Text("has no rows below its header", "под заголовком нет строк")
            raise InputError(Message("no_rows", finding, place=grid.name))
        skipped = self.skipped | {int(table.rows[row]): reason for row, reason in reasons.items()}
        grid = replace(grid, cells=grid.cells[kept], rows=grid.rows[kept])
        return Records(replace(table, grid=grid), dict(sorted(skipped.items())), self.other_sheets)

    def note(self, *meanings: str) -> Message:
        """How the file was read, in one line."""
        said = join("; ", [*how_read([self.table]), *meanings])
        return Message("how_read", said + ".", severity="reading", place=self.table.grid.source.name)


def find_records(grids: Sequence[Grid], is_heading: Callable[[str], bool], most_rows: int) -> Records:
    """The one sheet that has known headings and figures below them, less its notes and repeated headers."""
    tables = [find_table(grid, is_heading) for grid in grids]
    with_figures = [table for table in tables if any(map(is_bare_number, table.grid.cells[:100].ravel()))]
    tables = [table for table in tables if len(table.cells)] or tables
    tables = [
        one for one in tables if any(is_heading(part) for parts in one.headings for part in parts)
    ] or tables
    tables = [table for table in tables if table in with_figures] or tables
    table, name = tables[0], grids[0].name
    if len(tables) > 1:
        finding = Text("several sheets hold a table", "таблицы есть на нескольких листах")
        options = [Option("sheet", table.grid.sheet) for table in tables]
        raise InputError(question("which_sheet", finding, options).at(name))
    if len(table.cells) > most_rows:
        finding = Text("has {:,} rows, and the limit is {:,}", "строк в файле: {:,}, а предел — {:,}")
        remedy = Text("Split the file", "Разделите файл")
        raise InputError(
            Message("too_large", finding.format(len(table.cells), most_rows), remedy, place=name)
        )
    records = Records(table, {}, [other.grid.sheet for other in with_figures if other is not table])
    reasons = {row: _NO_VALUE for row, cells in enumerate(table.cells) if all(map(is_missing, cells))}
    return records.without(
        reasons | {row: why for row in range(len(table.cells)) if (why := table.why_no_data(row))}
    )
