"""The cells that hold what each scenario changes, and the formulas that bring them into the model.

A cell stands for one key of the project file. While it is filled it acts as that key does in a scenario's table:
it replaces the base case's value, takes out a key that it excludes, and moves an input that defaults to it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.cases import Case, is_bid_held
from rumodel.appraisal.workbook.case_keys import (
    Setting,
    agree,
    excluding_keys,
    leaders_of,
    outlook_terms,
    same_figures,
    settings_of,
    statutory_rate,
)
from rumodel.appraisal.workbook.editable import limits_for
from rumodel.core.fields import Range, dotted
from rumodel.core.language import Text
from rumodel.core.units import FLAG
from rumodel.formula import (
    NONE,
    Expr,
    Input,
    Line,
    Source,
    all_of,
    any_of,
    count,
    given_or,
    if_,
    is_given,
)
from rumodel.formula.expression import Number
from rumodel.formula.variant import Variant
from rumodel.market import outlook
from rumodel.model import inputs
from rumodel.model.frozen_debt import held_lines
from rumodel.project.file import input_key

SOURCE = Source(Text("scenario", "сценарий"), "input")
_SWITCH = Range(0, 1, whole=True)
_IGNORES_BASE = Text(": ignore the base case", ": не брать из базового варианта")

_AXES = {
    "rows": Text("Two-way table, row {}", "Таблица, строка {}"),
    "columns": Text("Two-way table, column {}", "Таблица, столбец {}"),
}

Axis = Literal["rows", "columns"]


class Owner(NamedTuple):
    """A scenario, or a position on an axis of the two-way table. `prefix` starts the names of its cells."""

    prefix: str
    name: str
    position: int | None = None

    @property
    def label(self) -> str:
        if self.name not in _AXES or self.position is None:
            return self.name
        return _AXES[self.name].format(self.position + 1)


class CaseSetting(NamedTuple):
    """What a case says of one key. With `ignores_base`, its blanks mean that nothing is given."""

    single: float = math.nan
    row: ArrayLike | None = None
    ignores_base: bool = False

    @property
    def is_filled(self) -> bool:
        return self.row is not None or not math.isnan(self.single)


@dataclass(frozen=True, eq=False)
class KeyCells:
    """Where one owner sets one key."""

    setting: Setting
    single: Input | None
    row: Input | None
    ignores_base: Input | None

    def __iter__(self) -> Iterator[Input]:
        return (cell for cell in (self.single, self.row, self.ignores_base) if cell is not None)

    @property
    def in_use(self) -> Expr:
        """Whether the owner sets the key at all."""
        signs = [] if self.single is None else [is_given(self.single)]
        signs += [] if self.row is None else [count(self.row) > 0]
        signs += [] if self.ignores_base is None else [self.ignores_base.equals(1)]
        return _any(signs)


class CaseInputs:
    """Every scenario has a cell for each key that any of them changes, and for each multiplier."""

    def __init__(self, appraisal: Appraisal) -> None:
        self._appraisal, self._project = appraisal, appraisal.project
        self._base_inputs = {line: appraisal.values[line] for line in appraisal.model.inputs}
        if is_bid_held(self._project):  # as every case has it
            self._base_inputs[inputs.bid] = appraisal.values[inputs.capex]
        self.settings = settings_of(appraisal)
        self._leaders = leaders_of(self._project, self.settings.values())
        self.settings |= {
            key: statutory_rate(key) for key in self._leaders.values() if key not in self.settings
        }
        self.values: dict[str, ArrayLike] = {}
        self.limits: dict[Line, Range] = {}
        self.cells: dict[Owner, dict[str, KeyCells]] = {}

        cases = appraisal.cases
        self.scenario_owners = [
            Owner(f"scenario_{number}", case.name) for number, case in enumerate(cases.scenarios, 1)
        ]
        self._add_scenario_cells()
        table_cells = self._add_table_cells()
        self.base = appraisal.values.extended(self.values)
        self.scenarios = {
            case.name: self._variant(case, self.cells[owner])
            for owner, case in zip(self.scenario_owners, cases.scenarios, strict=True)
        }
        self.table = [
            [self._variant(case, cells) for case, cells in zip(*across, strict=True)]
            for across in zip(cases.cells, table_cells, strict=True)
        ]

    @property
    def inputs(self) -> list[Input]:
        return [cell for own in self.cells.values() for cells in own.values() for cell in cells]

    @property
    def scenario_inputs(self) -> list[Input]:
        return [
            cell for owner in self.scenario_owners for cells in self.cells[owner].values() for cell in cells
        ]

    def axis(self, axis: Axis) -> list[Input | None]:
        """The cell of each value along an axis; None where the value is no number of the model's."""
        grid = self._project.settings.grid
        assert grid is not None
        key, values = dotted(getattr(grid, axis).key), getattr(grid, axis).values
        found = [self.cells[_on_axis(axis, position)].get(key) for position in range(len(values))]
        return [cells.single if cells and cells.single in self.limits else None for cells in found]

    def _add_scenario_cells(self) -> None:
        stated = [self._stated(case) for case in self._appraisal.cases.scenarios]
        multipliers = {line.key for line in inputs.multipliers.values()}
        self.cells |= {owner: {} for owner in self.scenario_owners}
        for key, own in self.settings.items():
            said = [each[key] for each in stated if key in each]
            if said or key in multipliers:
                for owner, each in zip(self.scenario_owners, stated, strict=True):
                    editable = not own.is_metered  # a scenario can only name a file for it
                    self.cells[owner][key] = self._key_cells(owner, own, each.get(key), said, editable)

    def _add_table_cells(self) -> list[list[dict[str, KeyCells]]]:
        """Only an axis's own key can be edited. What else that key changes is fixed."""
        grid, table = self._project.settings.grid, self._appraisal.cases.cells
        if grid is None:
            return []
        stated = [[self._stated(case) for case in across] for across in table]
        axis_keys = {"rows": dotted(grid.rows.key), "columns": dotted(grid.columns.key)}
        found: list[list[dict[str, KeyCells]]] = []
        for row, across in enumerate(stated):
            found.append([])
            for column, own in enumerate(across):
                down, along = _on_axis("rows", row), _on_axis("columns", column)
                self.cells |= {owner: {} for owner in (down, along) if owner not in self.cells}
                cells = {}
                for key, said in own.items():
                    if key != axis_keys["columns"] and _is_shared(key, across):
                        owner = down
                    elif _is_shared(key, [each[column] for each in stated]):
                        owner = along
                    else:
                        owner = Owner(f"{down.prefix}_{along.prefix}", table[row][column].name, row)
                    known = self.cells.setdefault(owner, {})
                    if key not in known:
                        editable = key == axis_keys.get(owner.name) and said.row is None
                        editable = editable and not math.isnan(said.single)
                        known[key] = self._key_cells(owner, self.settings[key], said, [said], editable)
                    cells[key] = known[key]
                found[row].append(cells)
        return found

    def _stated(self, case: Case) -> dict[str, CaseSetting]:
        """The case's own keys, and the other inputs that differ from the base case's without following a cell."""
        named = {input_key(key) for key in case.keys}
        found = {key: self._said(case, own) for key, own in self.settings.items() if key in named}
        found = {key: said for key, said in found.items() if said.is_filled or said.ignores_base}
        filled = {key for key, said in found.items() if said.is_filled}
        differing = self._differing(case)
        for key, own in self.settings.items():
            if key in found or differing.isdisjoint([*own.lines, *outlook_terms(own)]):
                continue
            is_excluded = any(filled.issuperset(keys) for keys in excluding_keys(own))
            if not is_excluded and self._leaders.get(key) not in filled:
                found[key] = self._said(case, own)
        return found

    def _differing(self, case: Case) -> set[Line]:
        return {
            line for line, value in self._base_inputs.items() if not same_figures(case.values[line], value)
        }

    def _said(self, case: Case, own: Setting) -> CaseSetting:
        single = math.nan
        if own.single is not None and own.single.name in self._appraisal.model:
            single = case.values.number(own.single)
        elif isinstance(typed := case.project.settings.value_of(own.lines[0].key), int | float):
            return CaseSetting(float(typed))  # one number for all years, or a tax rate by law
        elif own.row is None:
            return CaseSetting()
        if own.row is None or np.isnan(case.values[own.row]).all():
            return CaseSetting(single, ignores_base=math.isnan(single))
        return CaseSetting(single, case.values[own.row], math.isnan(single) and self._needs_blanks(case, own))

    def _needs_blanks(self, case: Case, own: Setting) -> bool:
        """Whether the case would come out wrong if the blank years of its row followed the base case."""
        assert own.row is not None
        base, row = self._appraisal.values, case.values[own.row]
        followed = {line.name: case.values[line] for line in self._appraisal.model.inputs}
        followed |= {line.name: base[line] for line in outlook_terms(own)}
        followed[own.row.name] = np.where(np.isnan(row), base[own.row], row)
        return not agree(own, base.changed(followed), case.values, self._project)

    def _key_cells(
        self,
        owner: Owner,
        own: Setting,
        said: CaseSetting | None,
        everyone: Sequence[CaseSetting],
        editable: bool,
    ) -> KeyCells:
        """`everyone` has what all who share the table's row say of the key, which decides the kinds of cell."""
        said, first = said or CaseSetting(), own.lines[0]
        limits = limits_for(first, self._project) if editable else None

        def cell(name: str, line: Input, value: ArrayLike, yearly: bool = False) -> Input:
            name, key = f"{owner.prefix}_{name}", f"{owner.prefix}.{own.key}"
            made = Input(
                name,
                line.label,
                line.unit,
                SOURCE,
                key=key,
                handle=name,
                yearly=yearly,
                declaration=line.declaration,
            )
            self.values[name] = value
            if limits:
                self.limits[made] = _SWITCH if line not in own.lines else limits
            return made

        single = row = switch = None
        if own.single is not None or any(not math.isnan(each.single) for each in everyone):
            single = cell(first.handle, first, said.single)
        if own.row is not None and any(each.row is not None for each in everyone):
            blank = np.full(len(self._project.timeline), math.nan)
            row = cell(own.row.name, own.row, blank if said.row is None else said.row, yearly=True)
        if any(each.ignores_base for each in everyone):
            line = Input("", first.label + _IGNORES_BASE, FLAG, SOURCE)
            switch = cell(f"{first.handle}_ignores_base", line, 1.0 if said.ignores_base else math.nan)
        return KeyCells(own, single, row, switch)

    def _variant(self, case: Case, cells: Mapping[str, KeyCells]) -> Variant:
        model, changes = self._appraisal.model, dict[Line, Expr]()
        for key, own in self.settings.items():
            changes |= self._formulas(own, cells)
            if key in cells and (switch := cells[key].ignores_base) is not None:
                for line in outlook_terms(own):
                    theirs = Number(case.values.number(line))
                    changes[line] = if_(switch.equals(1), theirs, given_or(line, NONE))
        changes = {line: formula for line, formula in changes.items() if line.name in model}
        differing = self._differing(case)
        for line in outlook.KEY_RATE_FIXED:  # no key gives these: they follow from the two series of rates
            if line in differing:
                changes[line] = Number(case.values.number(line))
        for scheme in self._appraisal.schemes:
            for held in held_lines(scheme):
                released = [cells[key].in_use for key in cells if key in held.released_by]
                changes[held.input] = if_(_any(released), NONE, held.source) if released else held.source
        variant = Variant(case.name, self.base, changes)
        # The engine's batch has the figures already, unless the two differ in a year that nothing uses.
        if differing <= changes.keys() and all(
            same_figures(self.base[replacement], case.values[line])
            for line, replacement in variant.replacements.items()
        ):
            return Variant(case.name, self.base, changes, case.values)
        return variant

    def _formulas(self, own: Setting, cells: Mapping[str, KeyCells]) -> dict[Line, Expr]:
        """Each input of a key: its own cell, or else the cell of the key that it defaults to, or else the base case."""
        mine, leader = cells.get(own.key), cells.get(self._leaders.get(own.key, ""))
        singles = [each.single for each in (leader, mine) if each is not None and each.single is not None]
        left_out = [
            _all([cells[key].in_use for key in keys])
            for keys in excluding_keys(own)
            if set(keys) <= cells.keys()
        ]
        if mine is not None and mine.ignores_base is not None:
            left_out.append(mine.ignores_base.equals(1))
        holds_bid = own.single is inputs.bid and inputs.capex.key in cells
        if mine is None and not singles and not left_out and not holds_bid:
            return {}
        formulas: dict[Line, Expr] = {}
        for line in own.lines:
            formula = given_or(line, if_(inputs.bid_follows_capex, NONE, inputs.capex) if holds_bid else NONE)
            if left_out:
                formula = if_(_any(left_out), NONE, formula)
            for single in singles:
                # One value for all years leaves none of the base case's single years in force.
                is_by_year = line is own.row and own.single is not None
                formula = if_(is_given(single), NONE if is_by_year else single, formula)
            if line is own.row and mine is not None and mine.row is not None:
                formula = given_or(mine.row, formula)
            formulas[line] = formula
        return formulas


def _on_axis(axis: Axis, position: int) -> Owner:
    return Owner(f"{axis.removesuffix('s')}_{position + 1}", axis, position)


def _is_shared(key: str, along: Sequence[Mapping[str, CaseSetting]]) -> bool:
    """Whether all these cells of the table say the same of a key."""
    if not all(key in each for each in along):
        return False
    first = along[0][key]
    return all(
        same_figures(each[key].single, first.single) and same_figures(each[key].row, first.row)
        for each in along[1:]
    )


def _any(conditions: Sequence[Expr]) -> Expr:
    return any_of(*conditions) if len(conditions) > 1 else conditions[0]


def _all(conditions: Sequence[Expr]) -> Expr:
    return all_of(*conditions) if len(conditions) > 1 else conditions[0]
