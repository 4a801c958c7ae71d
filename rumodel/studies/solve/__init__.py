"""The value of one input at which an indicator reaches a target."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.core.language import Language, Text
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.solve import report as wording
from rumodel.studies.solve.sheets import build_solution
from rumodel.studies.solve.solving import Answer, find_answer


def solve(
    project: AnyProject,
    unknown: str,
    target: str | Mapping[str, float | str] = "npv=0",
    *,
    scheme: str | None = None,
) -> Solution:
    """The value of `unknown` (bid, capex, capacity_factor, price, premium or a key) that meets `target`.

    The average bid and the premium stay as they were before solving.
    """
    return Solution(**vars(find_answer(as_project(project), unknown, target, scheme)))


class Solution(Answer, Exportable):
    """`value` is None unless `status` is "solved". `result` is the project run at the answer."""

    question, answer, held_note = property(wording.question), property(wording.answer), property(wording.held)
    own_remarks = property(wording.own_remarks)

    @property
    def notes(self) -> list[Text]:
        return [*wording.notes(self), *self.result.notes]

    @property
    def warnings(self) -> list[Text]:
        return [*wording.warnings(self), *self.result.warnings]

    def report(self) -> Report:
        return Report(self.question, wording.parts(self), self.notes, self.warnings)

    def to_book(self, lang: Language = "en") -> Book:
        return build_solution(self, lang).book

    @property
    def input_paths(self) -> list[Path]:
        return self.before.project.input_paths

    def _content(self) -> dict[str, Any]:
        return {
            "name": self.before.project.name,
            "version": __version__,
            "status": self.status,
            "message": self.answer,
            "key": self.key,
            "value": self.value,
            "start": self.start,
            "scheme": self.target.scheme,
            "target": {self.target.name: self.target.value},
            "achieved": None if self.reach else self.achieved,
            "held": self.held,
            "set": [f"{key}={value!r}" for key, value in self.changes.items()],
            "searched": [self.unknown.low, self.unknown.high],
            "jump": self.jump._asdict() if self.jump else None,
            "reach": self.reach._asdict() if self.reach else None,
            "other_borders": self.other_borders,
            "indicators": self.result.indicators.to_dict(),
            "notes": self.notes,
            "warnings": self.warnings,
        }
