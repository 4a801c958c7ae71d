"""What solving found: a value, a jump over the target, or that no value reaches it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

import pandas as pd

from rumodel.appraisal.result import Result
from rumodel.formula import Input
from rumodel.model.evaluate import SETTLED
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
class Answer:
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
        return float(self.target.figure(self.result.values))

    @property
    def held_lines(self) -> list[Input]:
        return [line for line in SETTLED if line.key in self.held and line.name in self.result.model]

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
