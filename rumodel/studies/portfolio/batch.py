"""Evaluating different projects together, each as one scenario of the same model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from rumodel.formula import Evaluation
from rumodel.formula.variant import members
from rumodel.model.evaluate import input_values, settled
from rumodel.project.project import Project

_BATCH = 1000  # projects; bounds the memory that a large table takes


def scenarios(projects: Sequence[Project], years: range) -> Iterator[Evaluation]:
    """Each project's values over `years`, which cover them all."""
    for start in range(0, len(projects), _BATCH):
        inputs = [input_values(project, years) for project in projects[start : start + _BATCH]]
        stacked = {name: _stacked([one[name] for one in inputs]) for name in inputs[0]}
        yield from members(settled(Evaluation(stacked, years)), len(inputs))


def _stacked(values: list[ArrayLike]) -> ArrayLike:
    """Projects on the last axis. What they all share stays single, so that it is computed once."""
    table = np.array(values, dtype=float)
    is_shared = np.array_equal(table, np.broadcast_to(table[0], table.shape), equal_nan=True)
    return table[0] if is_shared else np.ascontiguousarray(table.T)
