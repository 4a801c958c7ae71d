"""A project's variants in its workbook: the cells that hold what each scenario changes, and the live blocks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rumodel.appraisal.cases import Case
from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.workbook.editable import limits_for
from rumodel.core.arrays import Floats
from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.formula import NONE, Expr, Input, Line, Source, if_, is_given
from rumodel.formula.expression import Number
from rumodel.formula.variant import Variant
from rumodel.model import market, timing
from rumodel.model.stages import indicator_line
from rumodel.sheets.layout import Layout
from rumodel.sheets.workings import Workings

_SOURCE = Source(Text("scenario", "сценарий"), "input")


class CaseInput(NamedTuple):
    """Stands for the input `line` in a scenario, named by `owner`, or at a position on the axis "rows" or "columns"."""

    line: Input
    owner: str
    position: int | None
    value: Floats


class CaseInputs:
    def __init__(self, appraisal: Appraisal) -> None:
        self._appraisal = appraisal
        self._lines = [line for line in appraisal.model.inputs if "held_" not in line.name]
        self.cells: dict[Input, CaseInput] = {}
        self._by_name: dict[str, Input] = {}
        cases = appraisal.cases
        self.scenarios = {
            case.name: self._variant(case, dict.fromkeys(case.keys, (f"scenario_{at}", case.name, None)))
            for at, case in enumerate(cases.scenarios, 1)
        }
        self.table: list[list[Variant]] = [[] for _ in cases.cells]
        for row, across in enumerate(cases.cells):
            for column, case in enumerate(across):
                down, along = (f"row_{row + 1}", "rows", row), (f"column_{column + 1}", "columns", column)
                self.table[row].append(self._variant(case, dict(zip(case.keys, (down, along), strict=True))))

    @property
    def values(self) -> dict[str, ArrayLike]:
        return {cell.name: own.value for cell, own in self.cells.items()}

    @property
    def limits(self) -> dict[Line, Range]:
        project = self._appraisal.project
        return {cell: limits for cell, own in self.cells.items() if (limits := limits_for(own.line, project))}

    def _variant(self, case: Case, owners: Mapping[str, tuple[str, str, int | None]]) -> Variant:
        base, changes = self._appraisal.values, dict[Line, Expr]()
        for line in self._lines:
            value = case.values[line]
            own = next((owner for key, owner in owners.items() if f"{key}.".startswith(f"{line.key}.")), None)
            if own is None and np.array_equal(value, base[line], equal_nan=True):
                continue
            is_one_number = line.section == "market" and isinstance(
                case.project.settings.value_of(line.key), float
            )
            if np.isnan(value).all():
                changes[line] = NONE
            elif line.yearly and not is_one_number:
                row = self._cell(line, value, *(own or next(iter(owners.values()))))
                changes[line] = if_(is_given(row), row, NONE)
            elif own:
                changes[line] = self._cell(line, np.asarray(value.flat[0]), *own)
            else:  # it follows a key that is changed, as OPEX follows its norm
                prefixes = tuple(name + "_" for name, *_ in owners.values())
                named = (cell for cell in self.cells if cell.name.startswith(prefixes))
                leaders = [cell for cell in named if np.array_equal(self.cells[cell].value, value)]
                changes[line] = leaders[0] if leaders else Number(float(value.flat[0]))
        for scheme in self._appraisal.schemes:
            changes[scheme["held_loan"]] = scheme["loan"] if case.project.held else NONE
            changes[scheme["held_repayment"]] = scheme["debt_repayment"] if case.project.held else NONE
            changes[scheme["held_net_debt"]] = scheme["net_debt"] if case.project.held_net_debt else NONE
        return Variant(case.name, base, changes, case.values)

    def _cell(self, line: Input, value: Floats, prefix: str, owner: str, position: int | None) -> Input:
        name = f"{prefix}_{line.name if value.ndim else line.handle}"
        if name not in self._by_name:
            key, yearly = f"{prefix}.{line.key}", bool(value.ndim)
            cell = Input(name, line.label, line.unit, _SOURCE, key=key, handle=name, yearly=yearly)
            self._by_name[name], self.cells[cell] = cell, CaseInput(line, owner, position, value)
        return self._by_name[name]


def add_workings(layout: Layout, appraisal: Appraisal, name: Text, results: Iterable[str]) -> Workings:
    """`results` are the short names of the lines wanted from each block, under every scheme."""
    # Before the first investment only the market, the calendar and a price year's index are other than zero.
    early = {*appraisal.stages["market"], *timing.MONTH_COUNTS, *timing.THE_PAST}
    early |= {line for line in appraisal.model if line.during is None and market.price_index in line.uses}
    start = appraisal.project.first_investment_year
    lines = [indicator_line(result, scheme.name) for result in results for scheme in appraisal.schemes]
    return Workings(layout, name, appraisal.model, lines, lambda line: 0 if line in early else start)
