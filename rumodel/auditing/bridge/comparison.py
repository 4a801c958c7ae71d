"""Two runs and all that differs between them, with the tables and the verdict that come of it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.appraisal.appraisal import indicator_names
from rumodel.appraisal.plain_words import label_of, scenario_title
from rumodel.appraisal.result import Result
from rumodel.auditing.bridge.changes import Change, is_same
from rumodel.auditing.bridge.scenarios import ScenarioChange
from rumodel.auditing.bridge.steps import EQUITY_VALUE, NEW, OLD, VALUE, BySchemes, NpvStep, ValueStep
from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.core.report import plain
from rumodel.formula import Line
from rumodel.market import outlook
from rumodel.model import inputs
from rumodel.model.evaluate import npvs
from rumodel.model.indicator import Indicator
from rumodel.model.scheme import Scheme
from rumodel.model.stages import INDICATOR_TRAITS
from rumodel.project.project import TECHNOLOGY_LABELS

_ORDER_MATTERS = Message(
    "order_of_steps",
    Text(
        "Each step keeps the steps above it, so its effect depends on the order; the total does not.",
        "Каждый шаг сохраняет предыдущие, поэтому его влияние зависит от порядка, а итог не зависит.",
    ),
    severity="note",
)
_OWN_FIRST_YEAR = Message(
    "own_first_year",
    Text(
        "Each NPV is discounted to its own project's first year of investment.",
        "Каждый ЧДД приведён к первому году инвестиций своего проекта.",
    ),
    severity="note",
)
_THROUGH_NET_DEBT = Message(
    "through_net_debt",
    Text(
        "Loans and cash do not enter the enterprise value. They reach the equity value in the last steps.",
        "Долги и денежные средства не входят в стоимость бизнеса. На стоимость акционерного капитала они влияют "
        "на последних шагах.",
    ),
    severity="note",
)
_RISK_DIFFERS = Message(
    "risk_differs",
    Text(
        "The settings of the risk analysis differ. They are not compared here.",
        "Настройки анализа рисков различаются. Здесь они не сравниваются.",
    ),
    key="risk",
    severity="note",
)


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    first: Result
    second: Result
    steps: list[NpvStep]
    faulty: list[Text]  # the verdicts on those of the two that are workbooks with faults
    value_steps: list[ValueStep]  # empty unless both have a valuation date
    scenario_changes: list[ScenarioChange]
    grid_change: Text | None

    @property
    def ok(self) -> bool:
        """Whether the runs have the same inputs, scenarios and two-way table, and neither has faults."""
        return not self._differences() and not self.faulty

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
    def schemes(self) -> tuple[Scheme, ...]:
        """Those that both runs compare."""
        return min(self.first.schemes, self.second.schemes, key=len)

    @property
    def start(self) -> BySchemes:
        return npvs(self.first.values, self.schemes)

    @property
    def end(self) -> BySchemes:
        return npvs(self.second.values, self.schemes)

    @property
    def value_rows(self) -> list[ValueStep]:
        """The old figures, each step and the new figures; empty unless both runs have a valuation date."""
        if not self.value_steps:
            return []
        ends = []
        for label, (name, run) in zip((OLD, NEW), self._named(), strict=True):
            date = inputs.valuation_date.unit.show(run.values.number(inputs.valuation_date))
            about = Text("{}, at {}", "{}, на {}").format(name, date)
            ends.append(ValueStep(label, about, run.values.number(VALUE), run.values.number(EQUITY_VALUE)))
        return [ends[0], *self.value_steps, ends[1]]

    @property
    def indicator_lines(self) -> list[Indicator]:
        """The indicators that either run has, under the capacity mechanism."""
        names = indicator_names([self.first.project, self.second.project])
        return [INDICATOR_TRAITS[name] for name in names]

    @property
    def changes(self) -> list[Change]:
        return [change for step in self.steps for change in step.changes]

    @property
    def inputs(self) -> pd.DataFrame:
        """A row for each input that differs. For one that varies by year, the first year that differs."""
        rows = list(map(change_facts, self.changes))
        return pd.DataFrame(plain(rows), columns=["key", "label", "unit", "before", "after", "years", "text"])

    @property
    def table(self) -> pd.DataFrame:
        """Each step's effect on the NPV and the NPV after it, in rubles: `table["effect"]["capacity"]`."""
        none = dict.fromkeys(self.start, math.nan)
        parts = {
            "effect": pd.DataFrame([none, *(step.effect for step in self.steps)]),
            "npv": pd.DataFrame([self.start, *(step.npv for step in self.steps)]),
        }
        labels = ["start", *(str(step.label) for step in self.steps)]
        return pd.concat(parts, axis="columns").set_axis(pd.Index(labels, name="step"))

    @property
    def value_bridge(self) -> pd.DataFrame | None:
        """The old `value` and `equity_value`, each change and the new ones, in rubles. None without dates."""
        rows = plain([value_facts(row) for row in self.value_rows])
        return pd.DataFrame(rows).set_index("step") if rows else None

    @property
    def notes(self) -> list[Message]:
        return [*self.own_notes, *merged_remarks(self.names, self.first.notes, self.second.notes)]

    @property
    def own_notes(self) -> list[Message]:
        """How to read the bridge, without the projects' own notes."""
        first, second = self.first.project, self.second.project
        notes = [_ORDER_MATTERS] if len(self.steps) > 1 else []
        if self.value_steps and (self.first.has_debt or self.second.has_debt):
            notes.append(_THROUGH_NET_DEBT)
        if not self.value_steps and first.first_investment_year != second.first_investment_year:
            notes.append(_OWN_FIRST_YEAR)
        technologies = [TECHNOLOGY_LABELS[each.settings.project.technology] for each in (first, second)]
        if len(set(technologies)) > 1:
            through_rules = Text(
                "The technology differs ({} → {}); it acts through the rule values.",
                "Технология различается ({} → {}); она действует через нормативы.",
            )
            notes.append(Message("technology_differs", through_rules.format(*technologies), severity="note"))
        if first.settings.risk != second.settings.risk:
            notes.append(_RISK_DIFFERS)
        return notes

    @property
    def warnings(self) -> list[Message]:
        return [*self.own_warnings, *merged_remarks(self.names, self.first.warnings, self.second.warnings)]

    @property
    def own_warnings(self) -> list[Message]:
        undated = [name for name, run in self._named() if not run.has_date]
        no_date = Text(
            "{} has no valuation date, so only the NPV is compared, not the value.",
            "{}: не задана дата оценки, поэтому сравнивается только ЧДД, а не стоимость.",
        )
        found = (
            [Message("no_date", no_date.format(*undated), key="valuation.date")] if len(undated) == 1 else []
        )
        old, new = self.first.project.settings, self.second.project.settings
        from_files = ["project.generation"]
        if not new.states("market.file"):
            from_files += ["market.file", *(line.key for line in outlook.PATH_OF)]
        left_out = [key for key in from_files if old.states(key) and not new.states(key)]
        if left_out:
            forgotten = Message(
                "files_left_out",
                Text(
                    "The old run has its own data, and the new one has not: {}.",
                    "В прежнем расчёте заданы свои данные, а в новом нет: {}.",
                ).format(join(", ", map(label_of, left_out))),
                Text(
                    "If you gave files on the command line before, give them again, or their absence shows as a "
                    "change.",
                    "Если раньше файлы передавались в командной строке, укажите их снова, иначе их отсутствие "
                    "выглядит как изменение.",
                ),
                key=left_out[0],
            )
            found.append(forgotten)
        return found

    @property
    def summary(self) -> Text:
        same = Text("The two runs have the same inputs.", "Исходные данные двух расчётов совпадают.")
        return join(" ", self._differences() or [same])

    @property
    def verdict(self) -> Text:
        details = Text(" `rumodel audit` on it lists them.", " Их перечислит `rumodel audit`.")
        return join(" ", [self.summary, *(verdict + details for verdict in self.faulty)])

    def _differences(self) -> list[Text]:
        found = []
        if keys := {change.key for change in self.changes}:
            found.append(
                Text("Inputs that differ: {}.", "Различается исходных величин: {}.").format(len(keys))
            )
        elif moved := [line.label for line in self.indicator_lines if self._has_moved(line)]:
            held = Text(
                "The stated inputs are the same, yet these differ: {}. A scenario keeps its base case's loan "
                "and net debt, and a project does not.",
                "Заданные величины совпадают, но различаются: {}. Сценарий сохраняет кредит и чистый долг "
                "базового варианта, а проект — нет.",
            )
            found.append(held.format(join("; ", moved)))
        if self.scenario_changes:
            names = ", ".join(scenario_title(change.name) for change in self.scenario_changes)
            found.append(Text("Scenarios that differ: {}.", "Различаются сценарии: {}.").format(names))
        if self.grid_change:
            found.append(Text("The two-way table differs.", "Различается таблица двух факторов."))
        return found

    def _has_moved(self, line: Line) -> bool:
        before, after = self.first.values.number(line), self.second.values.number(line)
        a_ruble = 1.0 if line.unit.flow else 0.0  # a sum near zero keeps the rounding of its large parts
        return not is_same(before, after) and not math.isclose(before, after, rel_tol=1e-8, abs_tol=a_ruble)

    def _named(self) -> Iterator[tuple[str, Result]]:
        return zip(self.names, (self.first, self.second), strict=True)


def merged_remarks(names: Sequence[str], old: list[Message], new: list[Message]) -> list[Message]:
    """Remarks on both runs once, then those on one run after its name."""
    shared = [text for text in new if text in old]
    only_old = [text.at(names[0]) for text in old if text not in shared]
    only_new = [text.at(names[1]) for text in new if text not in shared]
    return [*shared, *only_old, *only_new]


def change_facts(change: Change) -> dict[str, Any]:
    about = {"key": change.key, "label": change.line.label, "unit": change.line.unit.label}
    return about | {name: getattr(change, name) for name in ("before", "after", "years", "text")}


def value_facts(row: ValueStep) -> dict[str, Any]:
    return {"step": row.label, "value": row.value, "equity_value": row.equity_value}
