"""The inputs that someone has changed in a workbook."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rumodel.appraisal.workbook.case_inputs import SOURCE, CaseInputs
from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Range
from rumodel.core.language import Text, number
from rumodel.formula import Evaluation, Input, Line, Model
from rumodel.sheets.blueprint import Blueprint
from rumodel.sheets.format_1 import format_1_blueprint
from rumodel.sheets.layout import defined_name
from rumodel.sheets.record import WorkbookRecord, refusing_damaged_record
from rumodel.sheets.saved import Formula, Location, SavedWorkbook, is_number, same_number


@dataclass(frozen=True)
class Written:
    """Today's model on the inputs that a workbook was written from."""

    model: Model
    values: Evaluation
    limits: Mapping[Line, Range]
    open_years: Mapping[Line, Sequence[int]]
    kind: str  # which of format 1's layouts it would have, with its `own_years`
    own_years: Sequence[int]
    on_record: Mapping[Input, float]  # the shipped value of each rule; NaN where there is none
    texts: Mapping[str, str] = field(default_factory=dict)
    headline: str = ""  # what its spider shows
    cases: CaseInputs | None = None  # the cells of its scenarios and table
    blanks_follow_base: bool = False  # in a scenario; release 0.2 wrote a cell only for what was changed

    def may_be_blank(self, line: Input) -> bool:
        if self.cases is not None and line.source is SOURCE:
            return line.yearly or (self.blanks_follow_base and line in self.cases.scenario_inputs)
        return line.may_be_blank

    def years_of(self, line: Line) -> Sequence[int | None]:
        return self.open_years.get(line, self.values.years) if line.yearly else [None]

    def blueprint(self, saved: SavedWorkbook, record: WorkbookRecord) -> Blueprint:
        def given_as(name: str) -> dict[int | None, float]:
            line = self.model[name]
            return {year: self.values.number(line, year) for year in self.years_of(line)}

        if record.format > 1:
            return read_blueprint(saved, record)
        years = range(self.values.years[0], self.values.years[-1] + 1)
        return format_1_blueprint(
            saved, record.language, self.kind, years, self.own_years, given_as, self.texts
        )


def read_blueprint(saved: SavedWorkbook, record: WorkbookRecord) -> Blueprint:
    with refusing_damaged_record(saved.path):
        return Blueprint.unpacked(record.content["blueprint"])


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
        key = f" ({self.line.key})" if self.line.source is SOURCE else ""
        return self.line.label + key + (f", {self.year}" if self.year else "")

    def describe(self) -> Text:
        def shown(value: float) -> Text:
            if math.isnan(value):
                return Text("blank", "пусто")
            return self.line.unit.show(value) if self.line.unit.is_date else number(value, ",.10g")

        return self.subject + ": " + shown(self.before) + " → " + shown(self.after)


def find_edits(
    saved: SavedWorkbook, written: Written, names: Collection[str], *, skip_lost: bool = False
) -> Iterator[Edit]:
    """Changes to the yellow cells. Their defined `names` find them, so inserted rows do no harm."""
    for line, limits in written.limits.items():
        assert isinstance(line, Input)
        if defined_name(line) not in names:  # the input is newer than the workbook
            continue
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
            if year in written.years_of(line) and not same_number(found, before):
                found = float(found) if isinstance(found, bool) else found
                after = float(found) if is_number(found) else math.nan
                yield Edit(
                    line, year, where, before, after, _problem(found, limits, written.may_be_blank(line))
                )


def _problem(found: Any, limits: Range, may_be_blank: bool) -> str | None:
    if found is None:
        return None if may_be_blank else Text("is blank", "ячейка пуста")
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


def with_edits(values: Evaluation, edits: Sequence[Edit]) -> Evaluation:
    """The model on the workbook's present inputs."""
    changed = {edit.line.name: values[edit.line].copy() for edit in edits}
    for edit in edits:
        changed[edit.line.name][() if edit.year is None else values.years.index(edit.year)] = edit.after
    return values.changed(changed)
