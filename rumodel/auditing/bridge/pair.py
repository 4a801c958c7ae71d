"""The inputs of two runs on a timeline that covers both, and the moves that lead from one to the other."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, cast

import numpy as np
from numpy.typing import ArrayLike

from rumodel.auditing.bridge.changes import Change, is_same
from rumodel.core.declaration import Declaration
from rumodel.core.language import Text
from rumodel.formula import Evaluation, Input
from rumodel.market import outlook
from rumodel.model import inputs
from rumodel.model.evaluate import (
    DERIVED_INPUTS,
    edition_of,
    evaluation_of,
    first_year_of,
    setting,
    shown_schemes,
    with_derived_inputs,
)
from rumodel.model.inputs import SCHEDULES
from rumodel.model.scheme import PREMIUM, Scheme
from rumodel.model.stages import model
from rumodel.project.file import DECLARATIONS
from rumodel.project.project import Project
from rumodel.project.sections.common import TIMELINE

# The outlook's years are compared as values, like any others, so its assumptions are no steps of their own.
_UNSEEN = (*outlook.ASSUMPTIONS, *(schedule.by_year for schedule in SCHEDULES))
_SCHEDULE_OF = {schedule.usual: schedule for schedule in SCHEDULES}
_SAME_SOLUTION = 1e-9  # a derived input may be found by iteration


class Move(NamedTuple):
    """The changes of one step, and the inputs to set for it."""

    label: Text
    changes: list[Change]
    inputs: dict[str, ArrayLike]


class Computed(Protocol):
    """A run, or one of its scenarios."""

    @property
    def project(self) -> Project: ...

    @property
    def values(self) -> Evaluation: ...


@dataclass(frozen=True)
class Side:
    """One of the two runs."""

    project: Project
    values: Evaluation

    @classmethod
    def of(cls, run: Computed, other: Computed, years: range) -> Side:
        """`run` on the shared `years`, with blank adjustments for the lines that only `other` adjusts."""
        project, own = run.project, edition_of(run.project).adjustments
        if missing := [line for line in edition_of(other.project).adjustments if line not in own]:
            project = project.changed({f"adjustments.{line.name}": {} for line in missing})
        derived = {line.name: run.values[line] for line in DERIVED_INPUTS}
        values = evaluation_of(project, years).changed(derived)
        return cls(
            project, values.changed({line.name: values[path] for line, path in outlook.PATH_OF.items()})
        )

    def derives(self, line: Input) -> bool:
        """Whether the model worked an input out: it is left out, or still as it was written into a workbook."""
        if line not in DERIVED_INPUTS:
            return False
        if setting(self.project, line) is None:
            return True
        if line.key not in self.project.derived_keys:
            return False
        afresh = with_derived_inputs(self.values.changed({line.name: math.nan}))
        return math.isclose(afresh.number(line), self.values.number(line), rel_tol=_SAME_SOLUTION)

    def uses(self, line: Input) -> bool:
        """Left out, a loan's terms and the key rate still have values, which mean nothing until they are used."""
        settings = self.project.settings
        if line is outlook.key_rate:
            return settings.states(line.key) or bool(self.values.number(inputs.over_key_rate))
        return line.section != "debt" or settings.debt is not None

    def years_used(self, line: Input) -> range:
        needed_from = self.project.needed_from if line.section == "market" else {}
        first = needed_from.get(line.short_key) or first_year_of(self.project, line)
        return range(first, self.project.years.stop)


@dataclass(frozen=True)
class Pair:
    old: Side
    new: Side

    @classmethod
    def of(cls, old: Computed, new: Computed) -> Pair:
        spans = old.project.timeline, new.project.timeline
        years = range(min(span.start for span in spans), max(span.stop for span in spans))
        return cls(Side.of(old, new, years), Side.of(new, old, years))

    @property
    def before(self) -> Evaluation:
        return self.old.values

    @property
    def after(self) -> Evaluation:
        return self.new.values

    @property
    def schemes(self) -> tuple[Scheme, ...]:
        """Those that both runs compare."""
        return min(shown_schemes(self.old.project), shown_schemes(self.new.project), key=len)

    @cached_property
    def _inputs(self) -> list[Input]:
        adjustments = edition_of(self.new.project).adjustments.values()
        return [*model().inputs, *(row for adjustment in adjustments for row in adjustment.inputs)]

    def under_new_rules(self, values: Evaluation) -> Evaluation:
        """The same inputs with the formulas of the new run's edition of the rules."""
        return Evaluation(values.inputs, values.years, formula_overrides=self.after.formula_overrides)

    @cached_property
    def moves(self) -> list[Move]:
        """The timeline first, then the other inputs in the workbook's order, and the premium last."""
        lines = [line for line in self._inputs if line.key and line not in _UNSEEN]
        lines.remove(inputs.feed_in_premium)
        lines += [inputs.feed_in_premium] if PREMIUM in self.schemes else []
        changes = [
            change for line in (inputs.first_investment_year, *lines) if (change := self._change(line))
        ]
        # The timeline moves as one: a later start with the earlier schedule would spend nothing.
        of_timeline = [change for change in changes if _is_of_timeline(change.line)]
        changes = [change for change in changes if not _is_of_timeline(change.line)]
        changed_keys = {change.key for change in changes}
        steps: dict[str, list[Change]] = {}
        for change in changes:
            steps.setdefault(self._step_of(change.line, changed_keys), []).append(change)
        later = [
            Move(_label(together), together, self._new_inputs({change.key for change in together}))
            for together in steps.values()
        ]
        # Whatever no later step sets is the same wherever both runs use it, and differs only in its years.
        pending = {name for move in later for name in move.inputs}
        first = {name: value for name, value in self.after.inputs.items() if name not in pending}
        first |= {change.line.name: self._extended(change.line) for change in changes if change.line.yearly}
        return [Move(TIMELINE, of_timeline, first), *later]

    def _step_of(self, line: Input, changed_keys: set[str]) -> str:
        """The key that an input moves with. Apart from it, their effects would be large and only cancel."""
        declared = _declared(line)
        if declared.goes_with in changed_keys:
            return declared.goes_with
        is_left_out = all(setting(side.project, line) is None for side in (self.old, self.new))
        return f"rules.{declared.default_rule}" if declared.default_rule and is_left_out else line.key

    def _new_inputs(self, keys: set[str]) -> dict[str, ArrayLike]:
        return {line.name: self.after.inputs[line.name] for line in self._inputs if line.key in keys}

    def _extended(self, line: Input) -> ArrayLike:
        """The old run's market values, with the new one's for the years that only the new one needs."""
        row = self.before[line]
        if np.isnan(row).all() or line is inputs.regulator_price or line.section != "market":
            return row
        is_missing = np.isnan(row) & ~np.isin(self.before.years, self.old.years_used(line))
        return np.where(is_missing, self.after[line], row)

    def _change(self, line: Input) -> Change | None:
        if not (self.old.uses(line) or self.new.uses(line)):
            return None
        if line is inputs.capex_share:
            return self._capex_schedule_change()
        if line.yearly or line in _SCHEDULE_OF:
            return self._yearly_change(line)
        before, after = self.before.number(line), self.after.number(line)
        if is_same(before, after):
            return None
        return Change(line, before, after, is_derived=self.old.derives(line) and self.new.derives(line))

    def _yearly_change(self, line: Input) -> Change | None:
        formula = _SCHEDULE_OF[line].value if line in _SCHEDULE_OF else line
        shared = [year for year in self.old.years_used(line) if year in self.new.years_used(line)]
        pairs = {
            year: (self.before.number(formula, year), self.after.number(formula, year)) for year in shared
        }
        years = tuple(year for year, pair in pairs.items() if not is_same(*pair))
        if not years:
            return None
        before, after = pairs[years[0]]
        is_uniform = all(is_same(pairs[year][0], before) and is_same(pairs[year][1], after) for year in years)
        is_one_number = line in _SCHEDULE_OF and is_uniform and len(years) == len(shared)
        gaps = {year: abs(pairs[year][1] - pairs[year][0]) for year in years}
        most = max(years, key=gaps.__getitem__)
        is_comparable = not is_uniform and not any(map(math.isnan, gaps.values()))
        largest = Change(line, *pairs[most], (most,)) if is_comparable else None
        return Change(
            line, before, after, () if is_one_number else years, is_uniform=is_uniform, largest=largest
        )

    def _capex_schedule_change(self) -> Change | None:
        """A list of shares follows the year of commissioning, and has not changed just because that has."""
        old, new = (side.project.settings.project.capex_schedule for side in (self.old, self.new))
        before, after = (np.nan_to_num(values[inputs.capex_share]) for values in (self.before, self.after))
        differing = [at for at in range(len(before)) if not is_same(before[at], after[at])]
        if old == new or not differing:
            return None
        years = tuple(self.before.years[at] for at in differing)
        return Change(inputs.capex_share, before[differing[0]], after[differing[0]], years)


def _declared(line: Input) -> Declaration:
    return DECLARATIONS.get(line.key) or cast(Declaration, line.declaration)


def _is_of_timeline(line: Input) -> bool:
    if line in (inputs.first_investment_year, inputs.commissioning_year):
        return True
    return _declared(line).goes_with == inputs.commissioning_year.key


def _label(changes: list[Change]) -> Text:
    """The first input's, or the heading of their group if several of its keys move together."""
    keys = {change.key for change in changes}
    group, *others = {_declared(change.line).group for change in changes}
    return group if group and not others and len(keys) > 1 else changes[0].line.label
