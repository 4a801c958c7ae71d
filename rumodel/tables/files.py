"""A file of any supported format as grids, one a sheet. The content tells the format, not the extension."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass, replace
from pathlib import Path

from rumodel.core.decoding import decode, read_bytes
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.spelling import quoted
from rumodel.tables.delimited import SEPARATOR_NAMES, read_delimited
from rumodel.tables.grid import LIMIT_BYTES, Grid, folded
from rumodel.tables.xlsx import OLE_MARK, ZIP_MARK, load_xlsx, sheet_grid

_MARKUP = re.compile(r'\s*(<(\?xml|!doctype|html|table|head|meta)|%PDF|\{\s*"|\[\s*[\[{])', re.IGNORECASE)


@dataclass(frozen=True)
class TableFile:
    name: str
    sha256: str
    dialect: Text
    grids: list[Grid]


def read_file(path: Path, sheet: str | None = None) -> TableFile:
    """The visible sheets that hold anything, or only `sheet`: a name, or else a position from 1."""
    name, content = str(path), read_bytes(path, LIMIT_BYTES)
    if content.startswith((ZIP_MARK, OLE_MARK)):
        grids, dialect = _sheets(content, name, sheet), Text("xlsx workbook", "книга xlsx")
        if len(filled := [grid for grid in grids if grid.cells.size]) == 1:
            grids = [_in_columns(filled[0], name)]
    else:
        text, encoding = decode(content, name)
        if _MARKUP.match(text):
            raise InputError(
                Text(
                    "{}: is a web page, XML, JSON or PDF, not a table: save it as CSV or .xlsx",
                    "{}: это веб-страница, XML, JSON или PDF, а не таблица: сохраните её как CSV или .xlsx",
                ).format(name)
            )
        grids = [read_delimited(text, name)]
        separator = SEPARATOR_NAMES.get(grids[0].separator, quoted(grids[0].separator))
        dialect = Text("{} text, separated by {}", "текст {}, разделитель — {}").format(encoding, separator)
    grids = [grid for grid in grids if grid.cells.size]
    if not grids:
        raise InputError(Text("{}: is empty", "{}: нет данных").format(name))
    return TableFile(name, hashlib.sha256(content).hexdigest(), dialect, grids)


def _in_columns(grid: Grid, name: str) -> Grid:
    """Excel leaves each line of a CSV file in one cell if it expects another separator."""
    lines = grid.cells[:, 0].tolist()
    if grid.cells.shape[1] > 1 or 2 * sum(bool(re.search("[,;]", line)) for line in lines) <= len(lines):
        return grid
    split = read_delimited("\n".join(" ".join(line.splitlines()) for line in lines), name)
    return replace(split, rows=grid.rows[split.rows - 1], sheet=grid.sheet)


def _sheets(content: bytes, name: str, wanted: str | None) -> list[Grid]:
    sheets = load_xlsx(content, name).worksheets
    if wanted is None:
        return [sheet_grid(sheet, name) for sheet in sheets if sheet.sheet_state == "visible"]
    found = [sheet for sheet in sheets if folded(sheet.title) == folded(wanted)]
    if not found and re.fullmatch(r"[0-9]{1,4}", wanted):
        found = [sheet for sheet in sheets if sheet.title.lstrip("0") == wanted]
        found = found or [sheet for position, sheet in enumerate(sheets, 1) if position == int(wanted)]
    if not found:
        raise InputError(
            Text("{}: no sheet {}. Its sheets: {}", "{}: нет листа {}. Листы книги: {}").format(
                name, quoted(wanted), ", ".join(quoted(sheet.title) for sheet in sheets)
            )
        )
    return [sheet_grid(found[0], name)]
