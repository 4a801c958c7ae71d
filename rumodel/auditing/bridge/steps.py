"""The bridge from one run's NPV to another's, one input at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from rumodel.appraisal.result import Result
from rumodel.appraisal.warnings import standing_warnings
from rumodel.auditing.bridge.changes import Change, Pair
from rumodel.core.language import Text, join, number
from rumodel.core.report import plain
from rumodel.core.units import MILLION_RUB
from rumodel.formula import Evaluation
from rumodel.model.evaluate import npvs
from rumodel.model.scheme import SCHEMES
from rumodel.project.project import TECHNOLOGY_LABELS

BySchemes = dict[str, float]

_TIMELINE = Text("Timeline", "Сроки")
_ORDER_MATTERS = Text(
    "Each step keeps the steps above it, so its effect depends on the order; the total does not.",
    "Каждый шаг сохраняет предыдущие, поэтому его влияние зависит от порядка, а итог не зависит.",
)
_OWN_FIRST_YEAR = Text(
    "Each NPV is discounted to its own project's first year of investment.",
    "Каждый ЧДД приведён к первому году инвестиций своего проекта.",
)


class Step(NamedTuple):
    label: Text
    changes: list[Change]
    effect: BySchemes
    npv: BySchemes  # after this step

    @property
    def text(self) -> Text:
        about = (
            ("" if each.line.label == self.label else each.line.label + ": ") + each.text
            for each in self.changes
        )
        return join("; ", about)


def steps_between(pair: Pair) -> Iterator[Step]:
    values = Evaluation(pair.before.inputs, pair.before.years, formula_overrides=pair.after.formula_overrides)
    earlier = npvs(pair.before)
    labels: list[Text] = []
    changes: list[Change] = []
    for move in pair.moves():
        values = values.changed(move.inputs)
        if move.changes:
            labels.append(_TIMELINE if move.is_timeline else move.changes[0].line.label)
            changes += move.changes
        npv = npvs(values)
        # Half of a switch, such as from a discount rate to WACC, has no NPV and waits for the other half.
        if changes and all(map(math.isfinite, npv.values())):
            yield Step(join(", ", labels), changes, {name: npv[name] - earlier[name] for name in npv}, npv)
            earlier, labels, changes = npv, [], []


@dataclass(frozen=True, repr=False, eq=False)
class Crossing:
    """`inputs` lists what differs; `table` has each step's effect on NPV and the NPV after it, in rubles."""

    first: Result
    second: Result
    steps: list[Step]
    faulty: list[Text]  # the verdicts on those of the two that are workbooks with faults

    @property
    def ok(self) -> bool:
        """Whether the two runs have the same inputs, and neither is a workbook with faults."""
        return not self.steps and not self.faulty

    @property
    def names(self) -> tuple[str, str]:
        first, second = self.first.project, self.second.project
        if first.name != second.name:
            return first.name, second.name
        files = Path(first.origin).name, Path(second.origin).name
        marks = files if files[0] != files[1] else ("1", "2")
        return first.name + f" ({marks[0]})", second.name + f" ({marks[1]})"

    @property
    def title(self) -> Text:
        return Text("From {} to {}", "От «{}» к «{}»").format(*self.names)

    @property
    def start(self) -> BySchemes:
        return npvs(self.first.values)

    @property
    def end(self) -> BySchemes:
        return npvs(self.second.values)

    @cached_property
    def inputs(self) -> pd.DataFrame:
        rows = [self._facts(change) for step in self.steps for change in step.changes]
        return pd.DataFrame(plain(rows), columns=["key", "label", "unit", "before", "after", "years", "text"])

    @cached_property
    def table(self) -> pd.DataFrame:
        none = dict.fromkeys(self.start, math.nan)
        rows = [("start", none, self.start), *((step.label, step.effect, step.npv) for step in self.steps)]
        parts = {
            "effect": pd.DataFrame([effect for _, effect, _ in rows]),
            "npv": pd.DataFrame([npv for _, _, npv in rows]),
        }
        return pd.concat(parts, axis="columns").set_axis(pd.Index([str(row[0]) for row in rows], name="step"))

    @property
    def notes(self) -> list[Text]:
        first, second = self.first.project, self.second.project
        notes = [_ORDER_MATTERS] if len(self.steps) > 1 else []
        if first.first_investment_year != second.first_investment_year:
            notes.append(_OWN_FIRST_YEAR)
        technologies = [TECHNOLOGY_LABELS[each.settings.project.technology] for each in (first, second)]
        if len(set(technologies)) > 1:
            through_rules = Text(
                "The technology differs ({} → {}); it acts through the rule values.",
                "Технология различается ({} → {}); она действует через нормативы.",
            )
            notes.append(through_rules.format(*technologies))
        variants = [(each.settings.scenarios, each.settings.grid, each.held) for each in (first, second)]
        if variants[0] != variants[1]:
            notes.append(
                Text(
                    "The scenarios or the two-way table differ too, but enter no NPV here.",
                    "Сценарии или таблица тоже различаются, но в этот ЧДД не входят.",
                )
            )
        if first.settings.risk != second.settings.risk:
            notes.append(
                Text(
                    "[risk] differs too, but enters no NPV.",
                    "Раздел [risk] тоже различается, но в ЧДД не входит.",
                )
            )
        return notes + [name + ": " + note for name, each in self._named() for note in each.project.notes]

    @property
    def warnings(self) -> list[Text]:
        return [
            name + ": " + note for name, each in self._named() for note in standing_warnings(each.project)
        ]

    @property
    def verdict(self) -> Text:
        said = Text("The two runs have the same inputs.", "Исходные данные двух расчётов совпадают.")
        if self.steps:
            said = Text("Inputs that differ: {}.", "Различается исходных величин: {}.").format(
                len(self.inputs)
            )
        details = Text(" `rumodel audit` on it lists them.", " Их перечислит `rumodel audit`.")
        return join(" ", [said, *(verdict + details for verdict in self.faulty)])

    def rows(self) -> list[list[str]]:
        """The start, each step and the end in million rubles, ready to print."""

        def shown(figures: BySchemes, spec: str) -> list[str]:
            return [number(figure / 1e6, spec) for figure in figures.values()]

        npv = Text("NPV", "ЧДД")
        return [
            [npv, self.names[0], *shown(self.start, "z,.2f")],
            *([step.label, step.text, *shown(step.effect, "+z,.2f")] for step in self.steps),
            [npv, self.names[1], *shown(self.end, "z,.2f")],
        ]

    @property
    def headers(self) -> list[str]:
        money = (MILLION_RUB.caption(scheme.label) for scheme in SCHEMES)
        return [Text("Step", "Шаг"), Text("Change", "Изменение"), *money]

    def _named(self) -> Iterator[tuple[str, Result]]:
        return zip(self.names, (self.first, self.second), strict=True)

    @staticmethod
    def _facts(change: Change) -> dict[str, Any]:
        about = {"key": change.key, "label": change.line.label, "unit": change.line.unit.label}
        return about | {name: getattr(change, name) for name in ("before", "after", "years", "text")}
