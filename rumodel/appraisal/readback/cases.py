"""The scenarios and the two-way table of an edited workbook, as a project file would give them."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rumodel.appraisal.cases import freeze_base_case, with_case_changes
from rumodel.appraisal.readback.edits import Written
from rumodel.appraisal.readback.settings import setting_from
from rumodel.appraisal.workbook.case_inputs import CaseInputs, KeyCells, Owner
from rumodel.appraisal.workbook.case_keys import agree, finished_series
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.formula import Evaluation, Input, Line
from rumodel.market import outlook
from rumodel.model.evaluate import evaluate, evaluation_of
from rumodel.model.inputs import QUARTERLY
from rumodel.model.scheme import CAPACITY
from rumodel.project.file import input_key
from rumodel.project.project import Project

_NOT_A_SCENARIO = Text(
    "{}: scenario {}: no project file gives what the workbook now has for {}. Fill in its row for every year, or "
    "clear it",
    "{}: сценарий {}: то, что теперь задано в книге для {}, нельзя записать в файл проекта. Заполните строку за "
    "все годы или очистите её",
)


def with_case_edits(
    project: Project, written: Written, edited: Collection[Line], values: Evaluation
) -> Project:
    """`project` has the base case's edits already, and `values` has the workbook's present inputs."""
    if written.cases is None or not written.cases.cells or not edited:
        return project
    document, inputs = project.settings.document(), written.cases
    base = freeze_base_case(project, evaluate(project)) if inputs.scenario_owners else project
    for owner in inputs.scenario_owners:
        scenario = _Scenario(inputs, owner, written, values)
        document["scenarios"][owner.name] = scenario.changes(
            project.settings.scenarios[owner.name], base, edited
        )
    for owner, own in inputs.cells.items():
        for cells in own.values():
            if owner.position is not None and cells.single in edited:
                document["grid"][owner.name]["values"][owner.position] = _own_setting(cells, values, written)
    return project.changed({name: document[name] for name in ("scenarios", "grid") if name in document})


class _Scenario:
    def __init__(self, inputs: CaseInputs, owner: Owner, written: Written, values: Evaluation) -> None:
        self._name, self._cells, self._written, self._values = (
            owner.name,
            inputs.cells[owner],
            written,
            values,
        )
        self._settings = inputs.settings
        self._shown = replace(inputs.scenarios[owner.name], base=values, computed=None).values

    def changes(self, stated: Mapping[str, Any], base: Project, edited: Collection[Line]) -> dict[str, Any]:
        """The scenario's keys after the edits. `stated` has them as written, and `base` is what it starts from."""
        changes = dict(stated)
        for key, cells in self._cells.items():
            if any(cell in edited for cell in cells):
                changes = self._restated(changes, key)
        # An edit of the base case shows through a scenario's blank years, which a file's table would hide.
        disagreeing = self._disagreeing(base, changes)
        for key in disagreeing:
            if not self._settings[key].is_metered:
                changes = self._restated(changes, key, always=True)
        if disagreeing and (left := self._disagreeing(base, changes)):
            raise InputError(_NOT_A_SCENARIO.format(base.origin, self._name, left[0]))
        return changes

    def _restated(self, changes: Mapping[str, Any], key: str, *, always: bool = False) -> dict[str, Any]:
        parts = [key]
        if (whole := self._settings[key].lines[0].key) in QUARTERLY:  # all its quarters make one setting
            key, parts = whole, [name for name, own in self._settings.items() if own.lines[0].key == whole]
        others = {name: value for name, value in changes.items() if input_key(name) != key}
        cells = [self._cells[part] for part in parts if part in self._cells]
        if not always and not any(self._values.number(each.in_use) for each in cells):
            return others
        if key in QUARTERLY:
            value = setting_from(QUARTERLY[key], self._shown, self._written)
        else:
            value = self._setting(cells[0] if cells else KeyCells(self._settings[key], None, None, None))
        return others | {key: "default" if value is None else value}

    def _setting(self, cells: KeyCells) -> Any:
        own, values = cells.setting, self._values
        has_single = cells.single is not None and not math.isnan(values.number(cells.single))
        has_years = cells.row is not None and not all(map(math.isnan, values[cells.row]))
        if has_single and not has_years:
            return _own_setting(cells, values, self._written)
        if own.row is not None and own.is_series:
            return self._series(own.row)
        return setting_from(
            [line for line in own.lines if line.name in values.inputs], self._shown, self._written
        )

    def _series(self, line: Input) -> dict[int, float] | None:
        """Every year with its outlook, since a file's table goes on after its last year by other rules."""
        series = self._shown[finished_series(line)].tolist()
        if line is outlook.regulator_price:  # where it is blank, the market's price stands for it
            prices = self._shown[outlook.price_path].tolist()
            series = [price if math.isnan(own) else own for own, price in zip(series, prices, strict=True)]
        years = zip(self._shown.years, series, strict=True)
        return {year: value for year, value in years if not math.isnan(value)} or None

    def _disagreeing(self, base: Project, changes: Mapping[str, Any]) -> list[str]:
        """The keys through which these changes give other cash flows than the workbook's scenario."""
        case = with_case_changes(base, changes, f"scenarios.{self._name}")
        years = self._values.years
        computed, flows = evaluation_of(case, range(years[0], years[-1] + 1)), CAPACITY["equity_cash_flow"]
        if np.allclose(computed[flows], self._shown[flows], rtol=1e-10, atol=1e-3, equal_nan=True):
            return []
        return [key for key, own in self._settings.items() if not agree(own, self._shown, computed, case)]


def _own_setting(cells: KeyCells, values: Evaluation, written: Written) -> Any:
    """A key from its cells alone, with nothing of the base case."""
    return setting_from([cell for cell in (cells.single, cells.row) if cell is not None], values, written)
