"""The sheets of an .xlsx or an old .xls workbook as grids of text."""

from __future__ import annotations

import io
import re
from array import array
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.tables.grid import Grid, Stored, Stored1904, too_many_rows
from rumodel.tables.xlsx import Concealed, ErrorValue, Look, StoredCell, Xlsx, guarded

_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\[(?![hms]+\])[^\]]*\]')
_LARGEST_RECTANGLE = 30_000_000
_LAST_DAY = 2_900_000  # of the year 9839


class Xls:
    """The format of Excel 97, read like an Xlsx. Only results are kept in it for formulas."""

    def __init__(self, content: bytes, name: str) -> None:
        import xlrd

        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(
                Text(
                    "{}: is protected by a password: save it without one",
                    "{}: защищён паролем: сохраните его без пароля",
                ).format(name)
            )
        with guarded(name):
            self._book = xlrd.open_workbook(
                file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
        self.name, self.settings = name, {"date1904": str(self._book.datemode)}
        self.sheets = dict.fromkeys(self._book.sheet_names(), "")
        self.hidden_sheets = {sheet.name for sheet in self._book.sheets() if sheet.visibility}

    def read(self, sheet: str, take: Callable[[StoredCell], None]) -> Concealed:
        import xlrd

        book, found = self._book, self._book.sheet_by_name(sheet)
        with guarded(self.name):
            for row in range(found.nrows):
                for column, cell in enumerate(found.row(row)):
                    if (value := cell.value) == "":
                        continue
                    if cell.ctype == xlrd.XL_CELL_ERROR:
                        value = ErrorValue(xlrd.error_text_from_code[value])
                    shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
                    usual = "dd.mm.yyyy" if cell.ctype == xlrd.XL_CELL_DATE else "General"
                    take(StoredCell(row, column, value, None, Look(shown or usual)))
        return Concealed({row for row, about in found.rowinfo_map.items() if about.hidden})


def sheet_grid(workbook: Xlsx | Xls, sheet: str) -> Grid:
    from_1904 = workbook.settings.get("date1904") in ("1", "true")
    rows, columns, texts = array("q"), array("q"), []
    unsaved: list[tuple[int, int]] = []
    zeros: list[tuple[int, int]] = []
    results = 0

    def take(cell: StoredCell) -> None:
        nonlocal results
        if cell.formula is not None:
            results += bool(cell.value)
            if cell.value in (None, 0):
                (unsaved if cell.value is None else zeros).append((cell.row + 1, cell.column + 1))
        if text := _text(cell.value, cell.look.number_format, from_1904):
            rows.append(cell.row + 1)
            columns.append(cell.column + 1)
            texts.append(text)

    concealed = workbook.read(sheet, take)
    if not results and workbook.settings.get("fullCalcOnLoad") in ("1", "true"):
        unsaved += zeros  # programs that cannot calculate save a zero for every formula
    (used_rows, down), (used_columns, across) = (
        np.unique(each, return_inverse=True) for each in (rows, columns)
    )
    if len(used_rows) * len(used_columns) > _LARGEST_RECTANGLE:
        raise too_many_rows(workbook.name)
    cells = np.full((len(used_rows), len(used_columns)), "", dtype=object)
    cells[down, across] = np.fromiter(texts, dtype=object, count=len(texts))
    return Grid(
        cells,
        used_rows,
        used_columns,
        sheet,
        hidden=frozenset(row + 1 for row in concealed.rows),
        unsaved=tuple(unsaved),
    )


def _text(value: str | float | bool | None, number_format: str, from_1904: bool) -> str:
    if not isinstance(value, float):
        return "" if value is None else value.strip() if isinstance(value, str) else str(bool(value)).lower()
    kind = _kind(number_format)
    if kind == "percent":
        return Stored(f"{value * 100:.15g}%")
    if kind == "number" or not 0 <= value < _LAST_DAY:
        return (Stored1904 if from_1904 else Stored)(repr(value).removesuffix(".0"))
    if kind == "duration" or value < 1:
        return "{}:{:02}".format(*divmod(round(value * 1440), 60))
    # To the second: hours made by adding 1/24 fall just short.
    moment = (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + timedelta(
        seconds=round(value * 86_400)
    )
    return moment.isoformat(" ").removesuffix(" 00:00:00")


@lru_cache(maxsize=256)
def _kind(number_format: str) -> str:
    codes = _LITERALS.sub("", number_format.split(";")[0]).lower().replace("general", "")
    if "[" in codes:
        return "duration"
    return "date" if re.search("[dmyhs]", codes) else "percent" if "%" in codes else "number"
