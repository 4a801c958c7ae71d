"""The inputs in which two runs differ, laid on a timeline that covers both."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rumodel.appraisal.result import Result
from rumodel.core.language import Text, join, number, year_ranges
from rumodel.formula import Evaluation, Input
from rumodel.market import outlook
from rumodel.model import given, rules
from rumodel.model.evaluate import DEFAULT_RULES, DERIVED_INPUTS, evaluation_of, setting
from rumodel.model.given import SCHEDULES
from rumodel.model.stages import model
from rumodel.project.project import Project

Inputs = dict[str, ArrayLike]

# These make sense only together: a later start with the earlier schedule would spend nothing.
_TIMELINE = (
    given.first_investment_year,
    given.commissioning_year,
    given.commissioning_month,
    given.delay_months,
    given.life_years,
    given.capex_share,
    rules.contract_years,
    rules.price_index_base_year,
)
_FINISHED = {line: outlook.PATHS[line.short_key] for line in outlook.KNOWN if line.short_key in outlook.PATHS}
_UNSEEN = (*outlook.ASSUMPTIONS, *(schedule.by_year for schedule in SCHEDULES))
_SCHEDULE_OF = {schedule.usual: schedule for schedule in SCHEDULES}
_NOT_GIVEN = Text("not given", "не задано")
_SAME = 1e-12  # a workbook keeps 15 digits


class Change(NamedTuple):
    """One input that differs. For a yearly one, `before` and `after` are of the first of the `years`."""

    line: Input
    before: float
    after: float
    years: tuple[int, ...] = ()
    is_settled: bool = False  # left out of both projects, so it moved with the rest

    @property
    def key(self) -> str:
        return self.line.key or self.line.name

    @property
    def text(self) -> Text:
        figures = join(" → ", map(self._shown, (self.before, self.after)))
        figures += "" if math.isnan(self.after) else self.line.unit.suffix
        if len(self.years) > 1:
            span = Text("{} in {}; differs in {}", "{} в {}; отличия: {}")
            return span.format(figures, self.years[0], year_ranges(self.years))
        if self.years:
            return Text("{} in {}", "{} в {}").format(figures, self.years[0])
        return figures + (
            Text(", worked out for each run", ", подобрано в каждом расчёте") if self.is_settled else ""
        )

    def _shown(self, value: float) -> Text:
        if math.isnan(value):
            return _NOT_GIVEN
        # With more digits than the unit has, where they would otherwise look the same.
        if self.line.unit.show(self.before) != self.line.unit.show(self.after):
            return self.line.unit.show(value)
        return number(100 * value, ",.12g") + "%" if self.line.unit.percent else number(value, ",.12g")


class Move(NamedTuple):
    """The changes of one step, and the inputs to set for it."""

    changes: list[Change]
    inputs: Inputs
    is_timeline: bool = False


@dataclass(frozen=True)
class Pair:
    first: Project
    second: Project
    before: Evaluation
    after: Evaluation

    @classmethod
    def of(cls, first: Result, second: Result) -> Pair:
        spans = first.project.timeline, second.project.timeline
        years = range(min(span.start for span in spans), max(span.stop for span in spans))

        def on_both_timelines(result: Result) -> Evaluation:
            settled = {line.name: result.values[line] for line in DERIVED_INPUTS}
            values = evaluation_of(result.project, years).changed(settled)
            # The outlook's years are compared as values, like any others.
            return values.changed({known.name: values[path] for known, path in _FINISHED.items()})

        return cls(first.project, second.project, on_both_timelines(first), on_both_timelines(second))

    def moves(self) -> Iterator[Move]:
        """The timeline first, then the other inputs in the workbook's order, and the premium last."""

        lines = [line for line in model().inputs if line.key and line not in (*_TIMELINE, *_UNSEEN)]
        lines.sort(key=lambda line: line is given.feed_in_premium)
        changes = {line: change for line in lines if (change := self._change(line))}
        # What is the same wherever both projects use it differs only in the years that it covers.
        carried = self._inputs(
            *_TIMELINE, *outlook.ASSUMPTIONS, *outlook.FIXED, *(line for line in lines if line not in changes)
        )
        carried |= {line.name: self._extended(line) for line in changes if line.yearly}
        yield Move(
            [change for line in _TIMELINE if (change := self._change(line))], carried, is_timeline=True
        )
        steps: dict[str, list[Input]] = {}
        for line in changes:
            steps.setdefault(self._step_of(line), []).append(line)
        for together in steps.values():
            yield Move([changes[line] for line in together], self._inputs(*together))

    def _step_of(self, line: Input) -> str:
        """CAPEX moves with its limit, and a default with its rule: apart, their large effects only cancel."""
        if line is rules.capex_limit:
            return given.capex.name
        return DEFAULT_RULES[line] if line in DEFAULT_RULES and self._is_left_out(line) else line.name

    def _is_left_out(self, line: Input) -> bool:
        return setting(self.first, line) is None and setting(self.second, line) is None

    def _inputs(self, *lines: Input) -> Inputs:
        parts = (part for line in lines for part in _SCHEDULE_OF.get(line, (line,)))
        return {part.name: self.after.inputs[part.name] for part in parts}

    def _extended(self, line: Input) -> ArrayLike:
        """The first project's market values, with the second's for the years that only the second needs."""
        row, own = self.before[line], self._years_used(self.first, line)
        if np.isnan(row).all() or line is given.regulator_price or not line.key.startswith("market."):
            return row
        return np.where(np.isnan(row) & ~np.isin(self.before.years, own), self.after[line], row)

    def _change(self, line: Input) -> Change | None:
        if line.key.startswith("debt.") and not (self.first.settings.debt or self.second.settings.debt):
            return None
        if line is given.capex_share:
            return self._schedule_change()
        if not line.yearly and line not in _SCHEDULE_OF:
            before, after = self.before.number(line), self.after.number(line)

            is_settled = line in DERIVED_INPUTS and self._is_left_out(line)
            return None if _is_same(before, after) else Change(line, before, after, is_settled=is_settled)
        formula = _SCHEDULE_OF[line].value if line in _SCHEDULE_OF else line
        shared = [
            year for year in self._years_used(self.first, line) if year in self._years_used(self.second, line)
        ]
        pairs = {
            year: (self.before.number(formula, year), self.after.number(formula, year)) for year in shared
        }
        years = tuple(year for year, pair in pairs.items() if not _is_same(*pair))
        if not years:
            return None
        is_constant = line in _SCHEDULE_OF and len(set(map(str, pairs.values()))) == 1
        return Change(line, *pairs[years[0]], () if is_constant else years)

    def _schedule_change(self) -> Change | None:
        if self.first.settings.project.capex_schedule == self.second.settings.project.capex_schedule:
            return None
        rows = (np.nan_to_num(values[given.capex_share]) for values in (self.before, self.after))
        differing = {
            year: pair for year, *pair in zip(self.before.years, *rows, strict=True) if not _is_same(*pair)
        }
        if not differing:
            return None
        before, after = next(iter(differing.values()))
        return Change(given.capex_share, before, after, tuple(differing))

    @staticmethod
    def _years_used(project: Project, line: Input) -> range:
        usual = project.settings.project.commissioning_year
        if line is given.other_costs or _SCHEDULE_OF.get(line) in given.FROM_THE_FIRST_INVESTMENT:
            usual = project.first_investment_year
        return range(project.needed_from.get(line.key.removeprefix("market."), usual), project.years.stop)


def _is_same(before: float, after: float) -> bool:
    return math.isclose(before, after, rel_tol=_SAME) or (math.isnan(before) and math.isnan(after))
