"""A published figure beside the computed one: what `rumodel validate` lists."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from rumodel.core.language import Text

Verdict = Literal["agrees", "disclosed", "differs"]

VERDICT_LABELS: dict[Verdict, Text] = {
    "agrees": Text("agrees", "совпадает"),
    "disclosed": Text("known difference", "известное расхождение"),
    "differs": Text("DIFFERS", "РАСХОДИТСЯ"),
}


@dataclass(frozen=True)
class Comparison:
    """Figures are in the unit that `label` names, and `tolerance` is absolute.

    `disclosed` marks a difference that is known and explained in its group's notes, and so is no failure.
    """

    label: str
    published: float
    computed: float
    tolerance: float
    decimals: int = 2
    disclosed: bool = False

    @property
    def difference(self) -> float:
        return self.computed - self.published

    @property
    def verdict(self) -> Verdict:
        if abs(self.difference) <= self.tolerance:
            return "agrees"
        return "disclosed" if self.disclosed else "differs"

    def to_dict(self) -> dict[str, Any]:
        names = ("label", "published", "computed", "difference", "tolerance", "verdict")
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class Group:
    """The figures of one published table or paper. `notes` say what was fitted or could not be reproduced."""

    title: str
    comparisons: Sequence[Comparison]
    notes: Sequence[str] = ()

    def to_dict(self) -> dict[str, Any]:
        rows = [comparison.to_dict() for comparison in self.comparisons]
        return {"title": self.title, "comparisons": rows, "notes": list(self.notes)}
