"""A published figure beside the computed one: what `rumodel validate` lists."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Literal

from rumodel.core.language import Text, number
from rumodel.core.report import NOTE, Part, Report, Reported, heading, titled
from rumodel.core.result_table import Column, ResultTable

Verdict = Literal["agrees", "disclosed", "differs", "explained", "indicative"]

VERDICT_LABELS: dict[Verdict, Text] = {
    "agrees": Text("agrees", "совпадает"),
    "disclosed": Text("known difference", "известное расхождение"),
    "differs": Text("DIFFERS", "РАСХОДИТСЯ"),
    "explained": Text("cause found", "причина найдена"),
    "indicative": Text("same order", "тот же порядок"),
}


@dataclass(frozen=True)
class PublishedFigure:
    """Figures are in the unit that `label` names, and `tolerance` is absolute.

    `disclosed` marks a difference that is known and explained in its group's notes, and so is no failure.
    `if_close` is the verdict within the tolerance. It is not "agrees" where closeness does not confirm the model.
    """

    label: str
    published: float
    computed: float
    tolerance: float
    decimals: int = 2
    disclosed: bool = False
    if_close: Verdict = "agrees"

    @property
    def difference(self) -> float:
        return self.computed - self.published

    @property
    def verdict(self) -> Verdict:
        if abs(self.difference) <= self.tolerance:
            return self.if_close
        return "disclosed" if self.disclosed else "differs"


def _figure(name: str, label: Text, spec: str) -> Column[PublishedFigure]:
    """`spec` is the format of its numbers, with {} for a row's own decimals."""
    of = attrgetter(name)
    return Column(name, label, of, show=lambda row: number(of(row), spec.format(row.decimals)))


_COLUMNS: list[Column[PublishedFigure]] = [
    Column("label", "", lambda row: row.label),
    _figure("published", Text("Published", "Опубликовано"), ",.10g"),
    _figure("computed", Text("Computed", "Рассчитано"), "z,.{}f"),
    _figure("difference", Text("Difference", "Разница"), "+z,.{}f"),
    _figure("tolerance", Text("Allowed", "Допуск"), ",.4g"),
    Column("verdict", None, lambda row: row.verdict),
    Column(None, "", lambda row: VERDICT_LABELS[row.verdict]),
]


@dataclass(frozen=True)
class PublishedTable:
    """The figures of one published table or paper. `notes` say what was fitted or could not be reproduced."""

    title: str
    comparisons: Sequence[PublishedFigure]
    notes: Sequence[str] = ()

    def to_dict(self) -> dict[str, Any]:
        rows = ResultTable(_COLUMNS, self.comparisons).records()
        return {"title": self.title, "comparisons": rows, "notes": list(self.notes)}


@dataclass(frozen=True, repr=False)
class Validation(Reported):
    groups: Sequence[PublishedTable]

    @property
    def counts(self) -> dict[str, int]:
        verdicts = [comparison.verdict for group in self.groups for comparison in group.comparisons]
        return {verdict: verdicts.count(verdict) for verdict in VERDICT_LABELS}

    @property
    def ok(self) -> bool:
        return not self.counts["differs"]

    def report(self) -> Report:
        parts: list[Part] = []
        for group in self.groups:
            parts += titled(group.title, ResultTable(_COLUMNS, group.comparisons).printed())
            parts += [NOTE + note for note in group.notes]
        verdict = Text(
            "{agrees} figures agree, {disclosed} differ as disclosed above, {differs} differ unexplained. Not counted "
            "among these: {explained} that only show the cause of a published figure, and {indicative} from the press.",
            "Совпадает: {agrees}; известных расхождений: {disclosed}; необъяснённых: {differs}. Не входят в это число: "
            "объяснения опубликованных цифр ({explained}) и данные прессы ({indicative}).",
        )
        return Report("", parts, verdict=[heading(verdict.format(**self.counts))])

    def _content(self) -> dict[str, Any]:
        return {"ok": self.ok, "counts": self.counts, "groups": [each.to_dict() for each in self.groups]}
