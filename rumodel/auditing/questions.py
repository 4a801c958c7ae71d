"""`rumodel.explain`: where does this figure come from?"""

from __future__ import annotations

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.appraisal.result import Result, run
from rumodel.appraisal.workbook.build import cell_namer
from rumodel.auditing.explanation import Explanation, explain_figure
from rumodel.core.errors import naming
from rumodel.core.fields import YEAR


def explain(
    project: AnyProject, line: str, *, year: int | None = None, depth: int | None = None
) -> Explanation:
    """One figure's formula, numbers, source and workbook cell, with the tree of what it rests on.

    `line` is a name, a key of the project file or a label. `depth` cuts the tree short.
    """
    with naming("year"):
        year = None if year is None else int(YEAR.parse(year))
    result = as_result(project)
    return explain_figure(result, line, year, depth, cell_namer(result))


def as_result(project: AnyProject) -> Result:
    return project if isinstance(project, Result) else run(as_project(project))
