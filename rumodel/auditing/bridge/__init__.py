"""Two runs compared: which inputs differ, and how each moves the NPV from one to the other."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from rumodel.appraisal.result import Result
from rumodel.auditing.bridge.changes import Pair
from rumodel.auditing.bridge.sheets import bridge_book
from rumodel.auditing.bridge.steps import Crossing, steps_between
from rumodel.core.language import Language, Text
from rumodel.core.report import Report, Sentence, Table
from rumodel.sheets.book import Book, Exportable


def build_bridge(first: Result, second: Result, faulty: list[Text]) -> Bridge:
    return Bridge(first, second, list(steps_between(Pair.of(first, second))), faulty)


class Bridge(Crossing, Exportable):
    """`inputs` lists what differs; `table` has each step's effect on NPV and the NPV after it, in rubles."""

    def report(self) -> Report:
        verdict = Sentence(self.verdict, "good" if self.ok else "strong")
        return Report(
            self.title, [Table(self.headers, self.rows(), (0, 1))], self.notes, self.warnings, [verdict]
        )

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
        return {
            "kind": "bridge",
            "ok": self.ok,
            "start": {"name": self.names[0], "npv": self.start},
            "end": {"name": self.names[1], "npv": self.end},
            "inputs": [self._facts(change) for step in self.steps for change in step.changes],
            "steps": steps,
            "notes": self.notes,
            "warnings": self.warnings,
        }
