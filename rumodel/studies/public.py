"""`run`, `risk` and `solve` as the package offers them: for a loaded project, or for anything `load` takes."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.project.project import Project
from rumodel.studies import solve as solving
from rumodel.studies.risk import result as risk_result

Options = ParamSpec("Options")
Outcome = TypeVar("Outcome")


def _for_any_project(
    study: Callable[Concatenate[Project, Options], Outcome],
) -> Callable[Concatenate[AnyProject, Options], Outcome]:
    @functools.wraps(study)
    def wrapper(project: AnyProject, *arguments: Options.args, **options: Options.kwargs) -> Outcome:
        return study(as_project(project), *arguments, **options)

    return wrapper  # type: ignore[return-value]  # Concatenate cannot name the first argument


risk = _for_any_project(risk_result.risk)
solve = _for_any_project(solving.solve)
