"""Opening a workbook from outside, within limits, and reading its sheets as grids."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rumodel.core.decoding import read_bytes, too_large
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.tables.grid import LIMIT_BYTES, Grid, Stored, grid_of

if TYPE_CHECKING:
    from openpyxl import Workbook

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0"  # both the old .xls format and a workbook with a password
_LITERALS = re.compile(r'"[^"]*"|\\.|_.')


def open_xlsx(path: Path, *, data_only: bool = True, read_only: bool = False) -> Workbook:
    """The workbook, with cached values or with formulas. InputError if too large, locked or damaged.

    A `read_only` workbook is parsed as it is read: do that inside `with guarded(name)`.
    """
    return load_xlsx(read_bytes(path, LIMIT_BYTES), str(path), data_only=data_only, read_only=read_only)


def load_xlsx(content: bytes, name: str, *, data_only: bool = True, read_only: bool = True) -> Workbook:
    import openpyxl

    if content.startswith(OLE_MARK):
        raise InputError(
            Text(
                "{}: is an old .xls file or is protected by a password: save it as a plain .xlsx",
                "{}: файл в старом формате .xls или защищён паролем: сохраните его как обычный .xlsx",
            ).format(name)
        )
    with guarded(name):
        # zipfile never yields more than a member's declared size, so the declared sizes can be trusted.
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unzipped = sum(member.file_size for member in archive.infolist())
        if unzipped > LIMIT_BYTES:
            raise too_large(name, unzipped, LIMIT_BYTES)
        return openpyxl.load_workbook(
            io.BytesIO(content), read_only=read_only, data_only=data_only, keep_links=False
        )


@contextmanager
def guarded(name: str) -> Iterator[None]:
    """A damaged workbook makes openpyxl raise almost any exception; this makes it one InputError."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                Text(
                    "{}: is not an .xlsx workbook, or is damaged ({})",
                    "{}: это не книга .xlsx, или она повреждена ({})",
                ).format(name, type(error).__name__)
            ) from None


def sheet_grid(sheet: Any, name: str) -> Grid:
    with guarded(name):
        sheet.reset_dimensions()  # some programs write a wrong size, which would cut the table short
        return grid_of(map(_record, sheet.iter_rows()), name, sheet=sheet.title)


def _record(row: tuple[Any, ...]) -> list[str]:
    record = ["" if cell.value is None else _text(cell) for cell in row]
    while record and not record[-1]:
        record.pop()
    return record


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        if "%" in _LITERALS.sub("", cell.number_format or ""):
            return Stored(f"{value * 100:.15g}%")
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime):
        value += timedelta(milliseconds=500)  # hours made by adding 1/24 fall just short
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value).strip()
