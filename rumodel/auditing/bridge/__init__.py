"""Two runs compared: which inputs differ, and how each moves the value and the NPV from one to the other."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from rumodel.appraisal.result import Result
from rumodel.auditing.bridge.comparison import Comparison, change_facts, value_facts
from rumodel.auditing.bridge.pair import Pair
from rumodel.auditing.bridge.report import build_report
from rumodel.auditing.bridge.scenarios import grid_change, scenario_changes
from rumodel.auditing.bridge.sheets import bridge_book
from rumodel.auditing.bridge.steps import npv_steps, value_steps
from rumodel.core.language import Language, Text
from rumodel.core.messages import as_json
from rumodel.core.report import Report
from rumodel.sheets.book import Book, Exportable


def build_bridge(first: Result, second: Result, faulty: list[Text]) -> Bridge:
    pair = Pair.of(first, second)
    steps = list(npv_steps(pair))
    changed = {change.line for step in steps for change in step.changes}
    # A run that is itself one scenario has none of its own, which is no difference.
    are_base_cases = not (first.project.scenario or second.project.scenario)
    return Bridge(
        first=first,
        second=second,
        steps=steps,
        faulty=faulty,
        value_steps=list(value_steps(pair)) if first.has_date and second.has_date else [],
        scenario_changes=list(scenario_changes(first, second, changed)) if are_base_cases else [],
        grid_change=grid_change(first, second) if are_base_cases else None,
    )


class Bridge(Comparison, Exportable):
    """What `rumodel.compare` returns, and `rumodel.audit` against a project. Money is in rubles.

    Attributes
    ----------
    value_bridge : DataFrame or None
        The old `value` and `equity_value`, each step's change and the new figures, under the capacity
        mechanism. None unless both projects have a valuation date.
    table : DataFrame
        Each step's `effect` on the NPV and the `npv` after it, under each scheme.
    inputs : DataFrame
        The inputs that differ, with their values `before` and `after`.
    ok : bool
        Whether the inputs, the scenarios and the two-way table are the same, and neither run has faults.
    first, second : Result
        The old run and the new one.

    Examples
    --------
    >>> bridge = rumodel.compare("wind", rumodel.load("wind", {"project.localization_met": False}))
    >>> round(float(bridge.table["effect"]["capacity"].sum()) / 1e6, 1)
    -218.4
    """

    def report(self) -> Report:
        return build_report(self)

    def to_book(self, lang: Language = "en") -> Book:
        return bridge_book(self, lang)

    @property
    def file_name(self) -> str:
        return f"{self.first.project.stem}-bridge"

    @property
    def input_paths(self) -> list[Path]:
        return [*self.first.input_paths, *self.second.input_paths]

    def _content(self) -> dict[str, Any]:
        steps = [
            {"label": label, "keys": [each.key for each in changes], "effect": effect, "npv": npv}
            for label, changes, effect, npv in self.steps
        ]
        scenarios = [
            {"name": one.name, "status": one.status, "inputs": list(map(change_facts, one.changes))}
            for one in self.scenario_changes
        ]
        return {
            "kind": "bridge",
            "ok": self.ok,
            "verdict": self.verdict,
            "start": {"name": self.names[0], "npv": self.start},
            "end": {"name": self.names[1], "npv": self.end},
            "inputs": list(map(change_facts, self.changes)),
            "steps": steps,
            "value_bridge": list(map(value_facts, self.value_rows)) or None,
            "scenarios": scenarios,
            "grid": self.grid_change,
            **as_json(self.notes, self.warnings),
        }
