"""The inputs that someone has changed in a workbook."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rumodel.appraisal.workbook.case_inputs import SOURCE, CaseInputs
from rumodel.appraisal.workbook.defaults import LiveDefaults
from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Range
from rumodel.core.language import Text, join, number
from rumodel.core.messages import Message
from rumodel.core.units import DATE, YEAR
from rumodel.formula import Evaluation, Input, Line, Model
from rumodel.sheets.blueprint import INPUT, Blueprint
from rumodel.sheets.layout import Selection, defined_name
from rumodel.sheets.saved import Formula, Location, SavedWorkbook, is_number, same_number

_UNUSED_YEAR = Text("is in a year that the model does not use", "относится к году, которого нет в расчёте")


@dataclass(frozen=True)
class Written:
    """Today's model on the inputs that a workbook was written from."""

    model: Model
    values: Evaluation
    limits: Mapping[Line, Range]
    open_years: Mapping[Line, Sequence[int]]
    on_record: Callable[
        [Evaluation], Mapping[Input, float]
    ]  # each rule's shipped value, or NaN, for some inputs
    headline: str = ""  # what its spider shows
    cases: CaseInputs | None = None  # the cells of its scenarios and table
    defaults: LiveDefaults | None = None  # its inputs that follow others

    def edited(self, edits: Sequence[Edit]) -> Evaluation:
        """The model on the workbook's present inputs."""
        changed = {edit.line.name: self.values[edit.line].copy() for edit in edits}
        for edit in edits:
            changed[edit.line.name][() if edit.year is None else self.values.years.index(edit.year)] = (
                edit.after
            )
        values = self.values.changed(changed)
        return self.defaults.followed(values) if self.defaults and edits else values

    def may_be_blank(self, line: Input) -> bool:
        if self.cases is not None and line.source is SOURCE:
            return line.yearly or line in self.cases.scenario_inputs
        return line.may_be_blank

    def years_of(self, line: Line) -> Sequence[int | None]:
        return self.open_years.get(line, self.values.years) if line.yearly else [None]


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
            if isinstance(self.line, Selection):
                return self.line.labels[int(value)]
            return self.line.unit.show(value) if self.line.unit in (DATE, YEAR) else number(value, ",.10g")

        return self.subject + ": " + shown(self.before) + " → " + shown(self.after)


def find_edits(
    saved: SavedWorkbook, written: Written, blueprint: Blueprint, *, skip_lost: bool = False
) -> Iterator[Edit]:
    """The yellow cells that no longer hold what was written there.

    Defined names find them, and the workbook's own blueprint gives their years and first values. So neither an
    inserted row nor the layout of the release that wrote it makes a difference.
    """
    for line, limits in written.limits.items():
        assert isinstance(line, Input)
        if (name := defined_name(line)) not in blueprint.names:  # the input is newer than the workbook
            continue
        cells, planned = saved.named(name), blueprint.named(name)
        if not cells or len(cells) != len(planned):
            if skip_lost:
                continue
            lost = Text(
                "the cells of {} (the name {}) have been deleted, or columns were put among them",
                "ячейки строки {} (имя {}) удалены, или между ними вставлены столбцы",
            ).format("'" + line.label + "'", name)
            raise InputError(Message("input_cells_lost", lost, key=line.key).at(str(saved.path)))
        for cell, where in zip(planned, cells, strict=True):
            first, found = (_as_number(line, content) for content in (cell.content, saved.value(where)))
            before = first if is_number(first) else math.nan
            if cell.role == INPUT and not same_number(found, before):
                found = float(found) if isinstance(found, bool) else found
                after = float(found) if is_number(found) else math.nan
                problem = _problem(found, limits, written.may_be_blank(line))
                if problem and isinstance(line, Selection):
                    problem = Text("must be one of: {}", "допустимы значения: {}").format(
                        join(", ", line.labels)
                    )
                is_unused = cell.year not in written.years_of(line)
                yield Edit(line, cell.year, where, before, after, _UNUSED_YEAR if is_unused else problem)


def _as_number(line: Input, content: Any) -> Any:
    """A drop-down list's label as its position. Whatever else such a cell holds is text, even a number."""
    if not isinstance(line, Selection):
        return content
    position = line.position(content)
    return str(content) if position is None else float(position)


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
