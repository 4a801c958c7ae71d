"""What solving found: a value, a jump over the target, or that no value reaches it."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pandas as pd

from rumodel.appraisal.result import Result
from rumodel.core.language import Language, Text
from rumodel.core.notebook import html_report
from rumodel.core.plain import plain
from rumodel.core.version import __version__
from rumodel.studies.solve import wording
from rumodel.studies.solve.target import Target
from rumodel.studies.solve.unknown import Unknown


class Jump(NamedTuple):
    """At `at` the indicator leaps from `missed` to `met`. `first_met` is a round value just past it."""

    at: float
    missed: float
    met: float
    first_met: float


class Reach(NamedTuple):
    """What the indicator can be over the whole range, and where it comes closest to the target."""

    lowest: float
    highest: float
    closest_at: float
    closest: float
    always_met: bool


@dataclass(frozen=True, repr=False, eq=False)
class Solution:
    """`value` is None unless `status` is "solved". `result` is the project run at the answer."""

    unknown: Unknown
    target: Target
    start: float
    value: float | None
    is_floor: bool  # whether the target is met above the answer, rather than below
    jump: Jump | None
    reach: Reach | None
    other_borders: list[float]
    held: dict[str, float]
    before: Result
    result: Result
    curve: pd.DataFrame

    @property
    def status(self) -> Literal["solved", "jump", "unreachable"]:
        return "jump" if self.jump else "unreachable" if self.value is None else "solved"

    @property
    def key(self) -> str:
        return self.unknown.key

    @property
    def achieved(self) -> float:
        """The indicator in `result`."""
        return self.result.values.number(self.target.line)

    @property
    def changes(self) -> dict[str, float]:
        """What turns the project into that of `result`: for `Project.changed`, or for `--set`."""
        answer = self.jump.first_met if self.jump else self.value
        return ({} if answer is None else {self.key: answer}) | self.held

    @property
    def set_options(self) -> str:
        return " ".join(f"--set {key}={value!r}" for key, value in self.changes.items())

    @property
    def indicators(self) -> pd.DataFrame:
        """Under the target's scheme, before solving and at the answer."""
        runs = {"before": self.before, "after": self.result}
        return pd.DataFrame({name: run.indicators[self.target.scheme] for name, run in runs.items()})

    @property
    def question(self) -> Text:
        return wording.question(self)

    @property
    def answer(self) -> Text:
        return wording.answer(self)

    @property
    def held_note(self) -> Text:
        return wording.held(self)

    @property
    def own_remarks(self) -> list[Text]:
        """The notes and warnings about solving, without the project's."""
        return [*wording.notes(self), *wording.warnings(self)]

    @property
    def notes(self) -> list[Text]:
        return [*wording.notes(self), *self.result.notes]

    @property
    def warnings(self) -> list[Text]:
        return [*wording.warnings(self), *self.result.warnings]

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        """What `rumodel solve --json` prints."""
        content = {
            "name": self.before.project.name,
            "version": __version__,
            "status": self.status,
            "message": self.answer,
            "key": self.key,
            "value": self.value,
            "start": self.start,
            "scheme": self.target.scheme,
            "target": {self.target.indicator: self.target.value},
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
        return dict(plain(content, lang))

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the project's live workbook at the answer, with a sheet about the solution in front."""
        from rumodel.studies.solve.sheets import build_solution

        return build_solution(self, lang).book.save(path, force=force, inputs=self.before.project.input_paths)

    def __repr__(self) -> str:
        return "\n".join([self.question, self.answer, self.set_options, *self.warnings])

    def _repr_html_(self) -> str:
        header, *rows = wording.comparison(self)
        table = pd.DataFrame(rows, columns=header).set_index("").rename_axis(None)
        return html_report(self.question, self.answer, table, self.set_options, *self.warnings)
