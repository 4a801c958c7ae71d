"""The value of one input at which an indicator reaches a target."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.appraisal.result import Result
from rumodel.core.arrays import pd
from rumodel.core.language import Language
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.solve import report as wording
from rumodel.studies.solve.sheets import build_solution
from rumodel.studies.solve.solving import Answer, find_answer
from rumodel.studies.solve.target import TargetLike


def solve(
    project: AnyProject, unknown: str, target: TargetLike | None = None, *, scheme: str | None = None
) -> Solution:
    """Find the value of one input at which an indicator reaches a target.

    Parameters
    ----------
    project : project
        In any form that `rumodel.load` takes, or a loaded project, or a result.
    unknown : str
        "bid", "capex", "opex", "capacity_factor", "price", "premium", a key of the project file, or one year
        of a key's table, such as "debt.balance_rub:2026".
    target : str or dict, optional
        Such as "irr=15%", {"min_dscr": 1.2} or "capacity_price:2026=1420". Money is in rubles. The default is
        "npv=0"; for the bid of a project with stated prices, it is that the formula gives those prices.
    scheme : {"capacity", "premium"}, optional
        The default is "capacity", unless the unknown is the premium.

    Returns
    -------
    Solution
        Its `value` is in the input's own unit. The average bid, the price factor and the premium are held as
        they were before solving.

    Examples
    --------
    >>> solution = rumodel.solve("wind", "discount_rate", "npv=0")
    >>> solution.status, round(solution.value, 4)
    ('solved', 0.1348)
    """
    return Solution(find_answer(as_project(project), unknown, target, scheme))


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Exportable):
    """What `rumodel.solve` returns.

    Attributes
    ----------
    status : {"solved", "jump", "unreachable"}
    key : str
        The key that was solved for. It may be a multiplier.
    value : float or None
        The answer, in that key's unit; None unless the status is "solved".
    changes : dict
        The answer and the `held` inputs, for `Project.changed`.
    before, result : Result
        The project before solving, and at the answer.
    indicators, curve : DataFrame
        The indicators of those two, and the target's figure against the unknown.

    Examples
    --------
    >>> solution = rumodel.solve("wind", "capex", "irr=15%")
    >>> round(float(solution.indicators["after"]["irr"]), 4)
    0.15
    """

    found: Answer

    @property
    def status(self) -> str:
        return self.found.status

    @property
    def key(self) -> str:
        return self.found.key

    @property
    def value(self) -> float | None:
        return self.found.value

    @property
    def changes(self) -> dict[str, Any]:
        return self.found.changes

    @property
    def held(self) -> dict[str, float]:
        return dict(self.found.held)

    @property
    def before(self) -> Result:
        return self.found.before

    @property
    def result(self) -> Result:
        return self.found.result

    @property
    def curve(self) -> pd.DataFrame:
        """The target's figure at values of the unknown around its present value and the answer."""
        index = pd.Index(self.found.points, name=self.found.unknown.name)
        return pd.DataFrame({self.found.target.name: list(self.found.points.values())}, index=index)

    @property
    def indicators(self) -> pd.DataFrame:
        """Under the target's scheme, before solving and at the answer."""
        runs = {"before": self.before, "after": self.result}
        return pd.DataFrame({name: run.indicators[self.found.target.scheme] for name, run in runs.items()})

    @property
    def notes(self) -> list[Message]:
        return [*wording.notes(self.found), *self.result.notes]

    @property
    def warnings(self) -> list[Message]:
        return [*wording.warnings(self.found), *self.result.warnings]

    def report(self) -> Report:
        return Report(wording.question(self.found), wording.parts(self.found), self.notes, self.warnings)

    def to_book(self, lang: Language = "en") -> Book:
        return build_solution(self.found, lang).book

    @property
    def input_paths(self) -> list[Path]:
        return self.before.project.input_paths

    def _content(self) -> dict[str, Any]:
        found = self.found
        return {
            "name": found.before.project.name,
            "version": __version__,
            "status": found.status,
            "message": wording.answer(found),
            "key": found.key,
            "year": found.unknown.year,
            "value": found.value,
            "start": found.unknown.start,
            "scheme": found.target.scheme,
            "target": {found.target.name: found.target.value},
            "achieved": None if found.reach else found.achieved,
            "held": found.held,
            "set": found.assignments,
            "searched": [found.unknown.low, found.unknown.high],
            "jump": found.jump._asdict() if found.jump else None,
            "reach": found.reach._asdict() if found.reach else None,
            "other_borders": found.other_borders,
            "indicators": found.result.indicators.to_dict(),
            **as_json(self.notes, self.warnings),
        }
