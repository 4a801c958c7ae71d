"""The inputs that someone has changed in a workbook."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rumodel.core.errors import InputError
from rumodel.core.fields import Range
from rumodel.core.language import Text, number
from rumodel.core.spelling import quoted
from rumodel.formula import Input
from rumodel.model import given, rules
from rumodel.sheets.layout import Layout, defined_name
from rumodel.sheets.saved import Formula, Location, SavedWorkbook

_MAY_BE_BLANK = {*given.OPTIONAL, rules.capex_limit}


@dataclass(frozen=True)
class Edit:
    """NaN is a blank. With a `problem`, the cell holds nothing that the model could take."""

    line: Input
    year: int | None
    where: Location
    before: float
    after: float
    problem: str | None = None

    @property
    def subject(self) -> Text:
        return self.line.label + (f", {self.year}" if self.year else "")

    def describe(self) -> Text:
        before, after = (
            Text("blank", "пусто") if math.isnan(value) else number(value, ",.10g")
            for value in (self.before, self.after)
        )
        return self.subject + ": " + before + " → " + after


def is_number(found: Any) -> bool:
    return isinstance(found, int | float)


def same_number(found: Any, written: float) -> bool:
    """Spreadsheets save 15 digits, so a resave moves the last one."""
    if math.isnan(written):
        return found is None
    return is_number(found) and math.isclose(found, written, rel_tol=2e-14)


def find_edits(saved: SavedWorkbook, written: Layout, *, skip_lost: bool = False) -> Iterator[Edit]:
    """Changes to the yellow cells. Their defined names find them, so inserted rows do no harm."""
    for line, limits in written.limits.items():
        assert isinstance(line, Input)
        years: list[int | None] = list(written.values.years) if line.yearly else [None]
        cells = saved.named(defined_name(line))
        if len(cells) != len(years):
            if skip_lost:
                continue
            raise InputError(
                Text(
                    "{}: the cells of {} (the name {}) have been deleted, or columns were put among them",
                    "{}: ячейки строки {} (имя {}) удалены, или между ними вставлены столбцы",
                ).format(saved.path, "'" + line.label + "'", defined_name(line))
            )
        for year, where in zip(years, cells, strict=True):
            before, found = written.values.number(line, year), saved.value(where)
            if year in written.open_years.get(line, years) and not same_number(found, before):
                after = float(found) if is_number(found) else math.nan
                yield Edit(line, year, where, before, after, _problem(line, found, limits))


def _problem(line: Input, found: Any, limits: Range) -> str | None:
    if found is None:
        return None if line.yearly or line in _MAY_BE_BLANK else Text("is blank", "ячейка пуста")
    if isinstance(found, Formula):
        return Text(
            "holds a formula with no saved result: open the workbook in Excel or LibreOffice and save it",
            "содержит формулу без сохранённого результата: откройте книгу в Excel или LibreOffice и сохраните",
        )
    if not is_number(found):
        return Text("must be a number, but holds {}", "должно быть числом, а в ячейке {}").format(
            quoted(found)
        )
    try:
        limits.parse(float(found))
    except InputError as error:
        return error.message
    return None
