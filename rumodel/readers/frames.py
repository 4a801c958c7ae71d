"""A pandas DataFrame or Series in place of a file. It becomes the grid that a workbook of it would give."""

from __future__ import annotations

import hashlib
import json
import math
import re
import sys
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np

from rumodel.core.arrays import pd
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.readers.grid import LIMIT_CELLS, LIMIT_ROWS, Grid, Number, grid_of, too_many_rows
from rumodel.readers.periods import FIRST_YEAR, LAST_YEAR

if TYPE_CHECKING:
    Frame: TypeAlias = pd.DataFrame | pd.Series[Any]
    TableLike: TypeAlias = str | PathLike[str] | Frame
else:  # without importing pandas
    Frame = Any
    TableLike = str | PathLike[str] | Frame

_Cell = str | int | float


class MemoryTable(str):
    """A copy of a DataFrame or Series that settings hold in place of a file's name.

    As text it is the name that messages use, such as "<Series 3f9a1c2e>". The name comes from the content, so
    two tables are equal when their cells are.
    """

    form: str  # "DataFrame" or "Series"
    content: str  # JSON: a list of cells for each column, headings first
    sha256: str

    def __new__(cls, form: str, content: str) -> MemoryTable:
        sha256 = hashlib.sha256(content.encode()).hexdigest()
        table = super().__new__(cls, f"<{form} {sha256[:8]}>")
        table.form, table.content, table.sha256 = form, content, sha256
        return table

    def __reduce__(self) -> tuple[type[MemoryTable], tuple[str, str]]:
        return MemoryTable, (self.form, self.content)

    def __deepcopy__(self, memo: dict[int, Any]) -> MemoryTable:
        return self

    def grid(self) -> Grid:
        columns = json.loads(self.content, parse_float=Number.of, parse_int=Number.of)
        return grid_of(zip(*columns, strict=True), str.__str__(self))


class SeriesByYear(dict[int, Any]):
    """A Series by year among settings: a table of the years that are given, and a file where a key takes one."""

    as_file: MemoryTable

    @classmethod
    def of(cls, series: Frame) -> SeriesByYear:
        given = series.dropna()
        table = cls(zip(map(int, given.index.tolist()), given.to_numpy().tolist(), strict=True))
        table.as_file = memory_table(series)
        return table


TableSource = Path | MemoryTable


def is_frame(given: object) -> TypeGuard[Frame]:
    """Whether it is a DataFrame or a Series. Neither can exist unless pandas has been imported."""
    return "pandas" in sys.modules and isinstance(given, pd.DataFrame | pd.Series)


def is_in_memory(given: object) -> bool:
    """Whether it is a DataFrame, a Series or a copy of one."""
    return isinstance(given, MemoryTable | SeriesByYear) or is_frame(given)


def table_source(given: TableLike, argument: str = "file", folder: Path = Path()) -> TableSource:
    """A file's path, starting from `folder`, or a copy of a DataFrame or Series. TypeError names `argument`."""
    if isinstance(given, MemoryTable):
        return given
    if isinstance(given, SeriesByYear):
        return given.as_file
    if is_frame(given):
        return memory_table(given)
    if isinstance(given, str) and re.fullmatch(r"<(Series|DataFrame) [0-9a-f]{8}>", given):
        raise InputError(
            Text(
                "{}: this table was given in Python, and only its name was saved: give it again",
                "{}: эта таблица была передана из Python, и сохранено только её имя: задайте её снова",
            ).format(given)
        )
    if isinstance(given, str | PathLike):
        return folder / given
    raise TypeError(
        f"{argument} must be a file name, a pandas DataFrame or a Series, but is {type(given).__name__}"
    )


def table_sources(
    given: TableLike | Sequence[TableLike], argument: str, folder: Path = Path()
) -> list[TableSource]:
    """The same for one table, or for a list of those that hold the parts of one series."""
    parts: Any = given if isinstance(given, Sequence) and not isinstance(given, str) and given else [given]
    return [table_source(part, argument, folder) for part in parts]


def memory_table(given: Frame) -> MemoryTable:
    form = "Series" if isinstance(given, pd.Series) else "DataFrame"
    if len(given) > LIMIT_ROWS or given.size > LIMIT_CELLS:
        raise too_many_rows(f"<{form}>")
    if given.empty:
        return MemoryTable(form, "[]")
    if isinstance(given, pd.Series):
        given = given.to_frame("value" if given.name is None else given.name)
    # Columns that are merely numbered have their headings, if any, among the rows.
    levels = [given.columns.get_level_values(level) for level in range(given.columns.nlevels)]
    headings = [_cells(level) for level in levels if not _is_numbering(level)]
    columns: list[list[_Cell]] = []
    for level in range(given.index.nlevels):
        labels = given.index.get_level_values(level)
        if not _is_numbering(labels):
            heading: list[_Cell] = [*[""] * (len(headings) - 1), _index_heading(labels)]
            columns.append(heading[: len(headings)] + _cells(labels))
    for position in range(given.shape[1]):
        columns.append([row[position] for row in headings] + _cells(pd.Index(given.iloc[:, position])))
    return MemoryTable(form, json.dumps(columns, separators=(",", ":")))


def holds_years(labels: pd.Index[Any]) -> bool:
    return labels.dtype.kind in "iuf" and bool(labels.isin(range(FIRST_YEAR, LAST_YEAR + 1)).all())


def _is_numbering(labels: pd.Index[Any]) -> bool:
    """Positions that pandas gave, which are no part of the data."""
    if labels.name is not None or labels.dtype.kind not in "iu" or holds_years(labels):
        return False
    return bool(labels.min() < 100 * FIRST_YEAR) or isinstance(labels, pd.RangeIndex)  # 202001 is a month


def _index_heading(labels: pd.Index[Any]) -> str:
    if labels.name is not None:
        return str(labels.name)
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        return "date"
    return "year" if holds_years(labels) else ""


def _cells(values: pd.Index[Any]) -> list[_Cell]:
    if isinstance(values, pd.PeriodIndex) and values.freqstr not in ("M", "Q-DEC", "Y-DEC"):
        values = values.to_timestamp()
    if isinstance(values, pd.DatetimeIndex):
        moments = values.tz_localize(None).to_numpy().astype("datetime64[s]")
        known = ~np.isnat(moments)
        has_time = (moments[known] != moments[known].astype("datetime64[D]")).any()
        spelt = np.datetime_as_string(moments, unit="s" if has_time else "D")
        return [text.replace("T", " ") for text in np.where(known, spelt, "").tolist()]
    if values.dtype == np.float32:  # by way of text, so that 0.1 does not become 0.10000000149
        values = pd.Index(values.to_numpy().astype(str).astype(float))
    return [_cell(value) for value in values.tolist()]


def _cell(value: object) -> _Cell:
    if isinstance(value, float):
        if not math.isfinite(value):
            return "" if math.isnan(value) else str(value)
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, Real | Decimal):
        return _cell(float(value))
    if isinstance(value, datetime):
        return value.replace(tzinfo=None).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return value.isoformat() if isinstance(value, date) else str(value)
