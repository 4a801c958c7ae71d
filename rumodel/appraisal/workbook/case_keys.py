"""The keys of a project file as a scenario sees them: the inputs that each fills, and how keys act on each other."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.workbook.editable import METERED
from rumodel.formula import (
    Evaluation,
    Input,
    Line,
)
from rumodel.market import outlook
from rumodel.model import inputs
from rumodel.model.evaluate import default_rule
from rumodel.model.sources import PROJECT_FILE
from rumodel.project.file import DECLARATIONS, INSTEAD_OF
from rumodel.project.project import Project


class Setting(NamedTuple):
    """A key of the project file, with the model's inputs that it fills: a single value, a row of years or both."""

    key: str
    single: Input | None
    row: Input | None

    @property
    def lines(self) -> list[Input]:
        return [line for line in (self.single, self.row) if line is not None]

    @property
    def is_series(self) -> bool:
        return self.row is not None and self.row.section == "market"

    @property
    def is_metered(self) -> bool:
        return self.row in METERED


def finished_series(line: Input) -> Line:
    """A market input with its blank years filled in."""
    return outlook.key_rate_path if line is outlook.key_rate else outlook.PATHS.get(line.short_key, line)


def agree(own: Setting, one: Evaluation, other: Evaluation, project: Project) -> bool:
    """Whether a key acts alike in both. A market series counts with its outlook, in the years that are used."""
    if own.row is not None and own.is_series:
        line = finished_series(own.row)
        first = project.needed_from.get(own.row.short_key, project.timeline.start)
        used = [first <= year < project.years.stop for year in one.years]
        return same_figures(one[line][used], other[line][used])
    return all(same_figures(one[line], other[line]) for line in own.lines if line.name in one.inputs)


def settings_of(appraisal: Appraisal) -> dict[str, Setting]:
    """In the model's order. A key's further lines, such as those by quarter, stand under their own names."""
    further = {inputs.metered_share, *chain(*inputs.QUARTERLY.values())}
    by_key: dict[str, list[Input]] = {}
    for line in appraisal.model.inputs:
        if line.key:
            by_key.setdefault(line.name if line in further else line.key, []).append(line)
    return {
        key: Setting(
            key,
            next((line for line in lines if not line.yearly), None),
            next((line for line in lines if line.yearly), None),
        )
        for key, lines in by_key.items()
    }


def leaders_of(project: Project, settings: Iterable[Setting]) -> dict[str, str]:
    """For each key that the project leaves out, the key whose value it takes."""
    found = {}
    for own in settings:
        if own.single is not None and (rule := default_rule(project, own.single)):
            found[own.key] = f"rules.{rule}"
    return found


def statutory_rate(key: str) -> Setting:
    """A tax rate by law is no line of the model: it acts only through the input that defaults to it."""
    return Setting(key, Input.declared(DECLARATIONS[key], PROJECT_FILE), None)


def excluding_keys(own: Setting) -> list[tuple[str, ...]]:
    """The sets of keys that take this one out. A series that is taken out gets a row of its own instead."""
    return [] if own.is_series else [keys for keys, other in INSTEAD_OF.items() if other == own.key]


def outlook_terms(own: Setting) -> list[Input]:
    """The first year of a series' outlook and its persistence, which follow from the series."""
    short = own.key.removeprefix("market.")
    return [terms[short] for terms in (outlook.STARTS, outlook.PERSISTENCE) if short in terms]


def same_figures(one: ArrayLike | None, other: ArrayLike | None) -> bool:
    one, other = np.asarray(one, dtype=float), np.asarray(other, dtype=float)
    return one.tobytes() == other.tobytes() or np.allclose(one, other, rtol=1e-12, atol=0, equal_nan=True)
