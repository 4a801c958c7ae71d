"""A file of any supported format as grids, one a sheet. The content tells the format, not the extension."""

from __future__ import annotations

import hashlib
import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from rumodel.core.arrays import pd
from rumodel.core.errors import InputError, quoted
from rumodel.core.files import decode, read_bytes, too_large
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.core.provenance import SourceFile
from rumodel.core.xlsx import OLE_MARK, ZIP_MARK
from rumodel.readers.delimited import read_delimited
from rumodel.readers.frames import MemoryTable, TableLike, table_source
from rumodel.readers.grid import LIMIT_BYTES, Grid, cells_of, grid_of
from rumodel.readers.schema import question
from rumodel.readers.words import folded, says
from rumodel.readers.workbooks import Chooser, read_xls, read_xlsx

_LIMIT_PAGE = 10_000_000  # a web page is parsed whole, at many times its size in memory
_AS_TEXT = "\u2060"
_PAGE = re.compile(r"\s*<(?s:.*?)\b(table|html)\b", re.IGNORECASE)
_RECORDS = re.compile(r'\s*(<\?xml|<(\w+)[\s>](?s:.{0,5000}?)</|\{\s*"|\[\s*[\[{])')  # not <DATE>,<CLOSE>


def read_file(
    source: TableLike,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    limit_bytes: int = LIMIT_BYTES,
) -> list[Grid]:
    """A file, DataFrame or Series: a grid for each visible sheet that holds anything, or only for `sheet`.

    `sheet` is a name, or else a position from 1.
    """
    source = table_source(source)
    if isinstance(source, MemoryTable):
        name = str.__str__(source)
        record = SourceFile(name=name, sha256=source.sha256)
        grids = [replace(source.grid(), form=f"pandas {source.form}")]
    else:
        name, content = str(source), read_bytes(source, limit_bytes)
        record = source_file(source, content)
        grids = _grids(content, name, _chooser(sheet, name), encoding, separator)
    grids = [_in_columns(grid) for grid in grids if grid.cells.size]
    if not any(grid.cells.size for grid in grids):
        raise InputError(Message("empty", Text("is empty", "нет данных"), place=name))
    return [replace(grid, source=record) for grid in grids if grid.cells.size]


def source_file(path: Path, content: bytes) -> SourceFile:
    return SourceFile(name=path.name, sha256=hashlib.sha256(content).hexdigest(), path=path)


def _grids(
    content: bytes, name: str, choose: Chooser, encoding: str | None, separator: str | None
) -> list[Grid]:
    if content.startswith(b"%PDF"):
        raise _no_table("PDF", name)
    for mark, read, kind in ((ZIP_MARK, read_xlsx, "xlsx"), (OLE_MARK, read_xls, "xls")):
        if content.startswith(mark):
            form = Text("{} workbook", "книга {}").format(kind)
            return [replace(grid, form=form) for grid in read(content, name, choose)]
    text, encoding = decode(content, name, encoding)
    if _PAGE.match(text[:200_000]):
        return _read_page(text, name, choose)
    if _RECORDS.match(text):
        raise _no_table("XML" if text.lstrip().startswith("<") else "JSON", name)
    grid = read_delimited(text, name, separator)
    return [replace(grid, form=Text("{} text, ", "текст {}, ").format(encoding) + grid.form)]


def _read_page(text: str, name: str, choose: Chooser) -> list[Grid]:
    if len(text) > _LIMIT_PAGE:
        raise too_large(name, len(text), _LIMIT_PAGE)
    # An invisible mark in each cell keeps pandas from making numbers: they are read by our own rules.
    text = re.sub(r"(?i)<td\b[^<>]*>", lambda tag: tag[0] + _AS_TEXT, text)
    try:
        frames = pd.read_html(
            io.StringIO(text),
            flavor="lxml",
            thousands=None,  # type: ignore[arg-type]
            keep_default_na=False,
        )
    except (ValueError, SyntaxError):
        raise _no_table("HTML", name) from None
    titles, grids = [str(number) for number in range(1, len(frames) + 1)], []
    for title in choose(titles, titles):
        frame = frames[int(title) - 1]
        levels = [] if frame.columns.dtype.kind == "i" else range(frame.columns.nlevels)
        header = [
            [re.sub(r"^Unnamed: .*", "", str(one)) for one in frame.columns.get_level_values(level)]
            for level in levels
        ]
        rows = [*header, *frame.fillna("").astype(str).to_numpy().tolist()]
        grid = grid_of(([cell.replace(_AS_TEXT, "").strip() for cell in row] for row in rows), name)
        grids.append(replace(grid, sheet=title * (len(titles) > 1), form=Text("web page", "веб-страница")))
    return grids


def _no_table(form: str, name: str) -> InputError:
    finding = Text(
        "is {}, and holds no table that can be read", "это {}, и в нём нет таблицы, которую можно прочесть"
    )
    remedy = Text("Save the data as CSV or .xlsx", "Сохраните данные как CSV или .xlsx")
    return InputError(Message("not_a_table", finding.format(form), remedy, place=name))


def _in_columns(grid: Grid) -> Grid:
    """Excel leaves each line of a CSV file in one cell if it expects another separator."""
    header = re.split("[,;]", grid.cells[0, 0])
    if (
        len(header) == grid.cells.shape[1] > 1
        and not any(grid.cells[0, 1:])
        and len(header[0].split()) == 1
        and says("period.any", header[0])
    ):
        return replace(grid, cells=np.vstack([cells_of(header), grid.cells[1:]]))  # only the header was so
    lines = grid.cells[:, 0].tolist()
    if grid.cells.shape[1] > 1 or 2 * sum(bool(re.search("[,;]", line)) for line in lines) <= len(lines):
        return grid
    split = read_delimited("\n".join(" ".join(line.splitlines()) for line in lines), grid.name)
    rows = grid.rows[split.rows - 1]
    return replace(grid, cells=split.cells, rows=rows, columns=split.columns, separator=split.separator)


def _chooser(wanted: str | None, name: str) -> Chooser:
    def choose(titles: list[str], visible: list[str]) -> list[str]:
        if not wanted:
            return visible
        found = [title for title in titles if folded(title) == folded(wanted)]
        if not found and re.fullmatch(r"[0-9]{1,4}", wanted):
            found = [title for title in titles if title.lstrip("0") == wanted]
            found = found or [title for position, title in enumerate(titles, 1) if position == int(wanted)]
        if found:
            return found[:1]
        finding = Text("no sheet {}", "нет листа {}").format(quoted(wanted))
        raise InputError(
            question("no_such_sheet", finding, [Option("sheet", title) for title in titles]).at(name)
        )

    return choose
