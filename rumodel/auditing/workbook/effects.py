"""What a fault or a changed rule does to the figures that a project leads with."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from rumodel.auditing.workbook.subject import Subject
from rumodel.formula import Evaluation, Line
from rumodel.model import timing
from rumodel.model.evaluate import DEFAULT_RULES, input_values, shown_schemes
from rumodel.model.inputs import SCHEDULES
from rumodel.project.rules import RulesSection, shipped_rules
from rumodel.sheets.calculator import ErrorValue, UnknownFormulaError, calculate
from rumodel.sheets.faults import COSMETIC, Fault
from rumodel.sheets.recalculation import UNKNOWN_VALUE, Recalculation
from rumodel.sheets.saved import Formula, is_number, same_number

Effect = dict[
    str, float
]  # by the full name of a line, in its unit. What cannot be computed is NaN or left out
_OF_ONE_CELL = ("overwritten", "altered", "deleted")


class ChangedRule(NamedTuple):
    key: str
    value: float
    on_record: float
    effect: Effect


def _leading_lines(subject: Subject, values: Evaluation) -> list[Line]:
    """NPV, or the value and the equity value of a running plant; then the lowest DSCR, if there is a loan."""
    if subject.project is None:
        return []
    names = ("value", "equity_value") if values.number(timing.has_date) else ("npv",)
    lines = []
    for scheme in shown_schemes(subject.project):
        lines += [scheme[name] for name in names]
        if math.isfinite(values.number(scheme["min_dscr"])):
            lines.append(scheme["min_dscr"])
    return lines


def _value_of(fault: Fault, cells: Recalculation) -> Any:
    """An altered formula is worked out, since the result that is saved with it may be the old formula's."""
    if not isinstance(fault.found, Formula):
        return 0.0 if fault.found is None else fault.found
    try:
        return calculate(*cells.operands(fault.where))
    except UnknownFormulaError:
        return UNKNOWN_VALUE


class Effects:
    """Each effect is that of one change alone, on `values`, which has the workbook's present inputs."""

    def __init__(self, subject: Subject, values: Evaluation) -> None:
        self._subject, self._values = subject, values
        self.leading = _leading_lines(subject, values)
        schemes = shown_schemes(subject.project) if subject.project else ()
        self._lines = [*self.leading, *(scheme["npv"] for scheme in schemes)]

    def of_fault(self, fault: Fault, cells: Recalculation) -> Effect:
        model = self._subject.written.model
        typed = {
            cell: _value_of(cell, cells)
            for cell in fault.cells
            if cell.line in model.lines and (cell.drives_model or cell.kind in _OF_ONE_CELL)
        }
        if any(value is UNKNOWN_VALUE or isinstance(value, ErrorValue) for value in typed.values()):
            return {}
        driving = {(str(cell.line), cell.year): value for cell, value in typed.items() if cell.drives_model}
        if not all(map(is_number, driving.values())) or not (
            driving or fault.kind in (*_OF_ONE_CELL, *COSMETIC)
        ):
            return {}
        effect = self._gain(self._values.overridden(driving) if driving else self._values, self._values)
        # A cell that only shows a figure moves nothing else, but the reader still sees another figure.
        for cell, value in typed.items():
            line = model[str(cell.line)]
            if cell.shows_model and not line.yearly and is_number(value) and not effect.get(line.name):
                effect[line.name] = value - self._values.number(line)
        return effect

    def of_changed_rules(self) -> Iterator[ChangedRule]:
        written, project, values = self._subject.written, self._subject.project, self._values
        for line, on_record in written.on_record(values).items():
            value = values.number(line)
            if not same_number(None if math.isnan(value) else value, on_record):
                effect = self._gain(values, values.changed({line.name: on_record}))
                yield ChangedRule(line.name, value, on_record, effect)
        for key, value, shipped in project.rule_overrides if project else ():
            if project and key not in written.model and value != shipped:  # it acts through inputs left out
                settings = project.settings.model_copy(update={"rules": RulesSection()})
                inputs = input_values(replace(project, rule_book=shipped_rules(), settings=settings))
                followers = [
                    line for each in SCHEDULES if DEFAULT_RULES.get(each.usual) == key for line in each
                ]
                effect = self._gain(
                    values, values.changed({line.name: inputs[line.name] for line in followers})
                )
                yield ChangedRule(key, value, math.nan if shipped is None else shipped, effect)

    def _gain(self, values: Evaluation, over: Evaluation) -> Effect:
        return {line.name: values.number(line) - over.number(line) for line in self._lines}
