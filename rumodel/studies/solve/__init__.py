"""The value of one input at which an indicator reaches a target."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.core.language import Language
from rumodel.core.language import Text as Text
from rumodel.core.messages import Message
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
    return Solution(**vars(find_answer(as_project(project), unknown, target, scheme)))


class Solution(Answer, Exportable):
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

    question, answer, held_note = property(wording.question), property(wording.answer), property(wording.held)
    own_remarks = property(wording.own_remarks)

    @property
    def notes(self) -> list[Message]:
        return [*wording.notes(self), *self.result.notes]

    @property
    def warnings(self) -> list[Message]:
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
            "year": self.unknown.year,
            "value": self.value,
            "start": self.start,
            "scheme": self.target.scheme,
            "target": {self.target.name: self.target.value},
            "achieved": None if self.reach else self.achieved,
            "held": self.held,
            "set": self.assignments,
            "searched": [self.unknown.low, self.unknown.high],
            "jump": self.jump._asdict() if self.jump else None,
            "reach": self.reach._asdict() if self.reach else None,
            "other_borders": self.other_borders,
            "indicators": self.result.indicators.to_dict(),
            "notes": self.notes,
            "warnings": self.warnings,
        }
