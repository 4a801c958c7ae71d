"""A file of any supported format as grids, one a sheet. The content tells the format, not the extension."""

from __future__ import annotations

import hashlib
import json
import re
from dataclasses import dataclass, replace
from pathlib import Path

from rumodel.core.decoding import decode, read_bytes
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.provenance import SourceFile
from rumodel.tables.delimited import SEPARATOR_NAMES, read_delimited
from rumodel.tables.frames import MemoryTable, TableLike, table_source
from rumodel.tables.grid import LIMIT_BYTES, Grid, Stored, folded, grid_of
from rumodel.tables.records import MARKUP, read_markup
from rumodel.tables.workbooks import Xls, sheet_grid
from rumodel.tables.xlsx import OLE_MARK, ZIP_MARK, Xlsx


@dataclass(frozen=True)
class TableFile:
    name: str
    sha256: str
    dialect: Text
    grids: list[Grid]
    path: Path | None = None  # a DataFrame or Series has none

    @property
    def source_file(self) -> SourceFile:
        """What a result records of it."""
        return SourceFile(name=self.path.name if self.path else self.name, sha256=self.sha256, path=self.path)


def read_file(source: TableLike, sheet: str | None = None, folder: Path = Path()) -> TableFile:
    """A file, DataFrame or Series: the visible sheets that hold anything, or only `sheet`.

    `sheet` is a name, or else a position from 1. A relative path starts from `folder`.
    """
    source = table_source(source, folder=folder)
    file = _read_memory(source) if isinstance(source, MemoryTable) else _read_path(source, sheet)
    filled = [grid for grid in file.grids if grid.cells.size]
    if not filled:
        problems = (grid.unsaved_problem for grid in file.grids if grid.unsaved)
        raise InputError(f"{file.name}: " + next(problems, Text("is empty", "нет данных")))
    return replace(file, grids=filled)


def _read_memory(table: MemoryTable) -> TableFile:
    dialect = Text("pandas {}", "pandas {}").format(table.form)
    return TableFile(
        str.__str__(table),
        table.sha256,
        dialect,
        [grid_of(zip(*json.loads(table.content, parse_float=Stored, parse_int=Stored), strict=True), table)],
    )


def _read_path(path: Path, sheet: str | None) -> TableFile:
    name, content = str(path), read_bytes(path, LIMIT_BYTES)
    if content.startswith(b"%PDF"):
        raise InputError(
            Text(
                "{}: is a PDF, not a table: save the data as CSV or .xlsx",
                "{}: это PDF, а не таблица: сохраните данные как CSV или .xlsx",
            ).format(name)
        )
    if content.startswith((ZIP_MARK, OLE_MARK)):
        workbook = Xlsx(content, name) if content.startswith(ZIP_MARK) else Xls(content, name)
        visible = [title for title in workbook.sheets if title not in workbook.hidden_sheets]
        grids = [
            sheet_grid(workbook, title)
            for title in ([_named(list(workbook.sheets), sheet, name)] if sheet else visible)
        ]
        form = "xls" if isinstance(workbook, Xls) else "Strict Open XML" if workbook.is_strict else "xlsx"
        dialect = Text("{} workbook", "книга {}").format(form)
        if len(filled := [grid for grid in grids if grid.cells.size]) == 1:
            grids = [_in_columns(filled[0], name)]
    else:
        text, encoding = decode(content, name)
        if MARKUP.match(text):
            grids, dialect = read_markup(text, name)
            if sheet and len(grids) > 1:
                chosen = _named([grid.sheet for grid in grids], sheet, name)
                grids = [grid for grid in grids if grid.sheet == chosen]
        else:
            grids = [read_delimited(text, name)]
            separator = SEPARATOR_NAMES.get(grids[0].separator, quoted(grids[0].separator))
            dialect = Text("{} text, separated by {}", "текст {}, разделитель — {}").format(
                encoding, separator
            )
    return TableFile(name, hashlib.sha256(content).hexdigest(), dialect, grids, path)


def _in_columns(grid: Grid, name: str) -> Grid:
    """Excel leaves each line of a CSV file in one cell if it expects another separator."""
    lines = grid.cells[:, 0].tolist()
    if grid.cells.shape[1] > 1 or 2 * sum(bool(re.search("[,;]", line)) for line in lines) <= len(lines):
        return grid
    split = read_delimited("\n".join(" ".join(line.splitlines()) for line in lines), name)
    return replace(split, rows=grid.rows[split.rows - 1], sheet=grid.sheet)


def _named(titles: list[str], wanted: str, name: str) -> str:
    found = [title for title in titles if folded(title) == folded(wanted)]
    if not found and re.fullmatch(r"[0-9]{1,4}", wanted):
        found = [title for title in titles if title.lstrip("0") == wanted]
        found = found or [title for position, title in enumerate(titles, 1) if position == int(wanted)]
    if not found:
        raise InputError(
            Text("{}: no sheet {}. Its sheets: {}", "{}: нет листа {}. Листы книги: {}").format(
                name, quoted(wanted), ", ".join(map(quoted, titles))
            )
        )
    return found[0]
