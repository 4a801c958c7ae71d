"""How the scenarios and the two-way tables of two runs differ."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, Literal, NamedTuple

from rumodel.appraisal.appraisal import axis_value
from rumodel.appraisal.cases import Case
from rumodel.appraisal.plain_words import scenario_label
from rumodel.appraisal.result import Result
from rumodel.auditing.bridge.changes import Change
from rumodel.auditing.bridge.pair import Pair
from rumodel.core.fields import dotted
from rumodel.core.language import Text, join, number
from rumodel.formula import Input
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import indicator_line, model
from rumodel.project.file import input_key

_ADDED = Text("Only in the new run", "Только в новом расчёте")
_REMOVED = Text("Only in the old run", "Только в прежнем расчёте")
GRID = Text("Two-way table", "Таблица двух факторов")


class ScenarioChange(NamedTuple):
    name: str
    status: Literal["added", "removed", "changed"]
    changes: list[Change]
    old: Case | None
    new: Case | None

    @property
    def label(self) -> Text:
        return scenario_label(self.name)

    @property
    def text(self) -> Text:
        if self.status == "changed":
            return join("; ", (change.named_text for change in self.changes))
        return _ADDED if self.status == "added" else _REMOVED


def scenario_changes(old: Result, new: Result, of_base: Collection[Input]) -> Iterator[ScenarioChange]:
    """A scenario that only follows its base case's changes, `of_base`, has not changed itself."""
    before, after = ({case.name: case for case in run.cases.scenarios} for run in (old, new))
    for name in before | after:
        if name not in after:
            yield ScenarioChange(name, "removed", [], before[name], None)
        elif name not in before:
            yield ScenarioChange(name, "added", [], None, after[name])
        elif changes := _own_changes(before[name], after[name], of_base):
            yield ScenarioChange(name, "changed", changes, before[name], after[name])


def _own_changes(old: Case, new: Case, of_base: Collection[Input]) -> list[Change]:
    """Values are compared, not their spelling, since a workbook writes a scenario out year by year."""
    stated = set(map(input_key, (*old.keys, *new.keys)))
    changes = [change for move in Pair.of(old, new).moves for change in move.changes]
    return [change for change in changes if change.key in stated or change.line not in of_base]


def grid_change(old: Result, new: Result) -> Text | None:
    """In words; None if both have the same two-way table, or neither has one."""
    before, after = _grid_parts(old), _grid_parts(new)
    if not before or not after:
        return _REMOVED if before else _ADDED if after else None
    differing = [
        part + ": " + before[part] + " → " + after[part] for part in before if before[part] != after[part]
    ]
    return join("; ", differing) if differing else None


def _grid_parts(run: Result) -> dict[Text, Text]:
    grid, cells = run.project.settings.grid, run.cases.cells
    if grid is None:
        return {}
    return {
        Text("Rows", "Строки"): _axis(grid.rows.key, [row[0] for row in cells]),
        Text("Columns", "Столбцы"): _axis(grid.columns.key, cells[0]),
        Text("Indicator", "Показатель"): indicator_line(run.cases.indicator, CAPACITY.name).label,
    }


def _axis(key: str, cases: list[Case]) -> Text:
    label = next((line.label for line in model().inputs if line.key == dotted(key)), dotted(key))
    values = join("; ", (_shown(axis_value(case.project, key)) for case in cases))
    return Text("{} ({})", "{} ({})").format(label, values)


def _shown(value: Any) -> str:
    return value if isinstance(value, str) else number(value, ",.12g")
