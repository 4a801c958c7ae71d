"""Evaluating different projects together, each as one scenario of the same model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rumodel.formula import Evaluation
from rumodel.formula.variant import members, stacked
from rumodel.model.evaluate import edition_of, input_values, settled
from rumodel.project.project import Project

_BATCH = 1000  # projects; bounds the memory that a large table takes


def scenarios(projects: Sequence[Project], years: range) -> Iterator[Evaluation]:
    """Each project's values over `years`, which cover them all."""
    for start in range(0, len(projects), _BATCH):
        part = projects[start : start + _BATCH]
        computed = {}
        for edition in set(map(edition_of, part)):
            inputs = [input_values(project, years) for project in part if edition_of(project) is edition]
            computed[edition] = iter(
                members(settled(Evaluation(stacked(inputs), years, stand_ins=edition.stand_ins)), len(inputs))
            )
        yield from (next(computed[edition_of(project)]) for project in part)
