"""The auditor's two questions: where does this figure come from, and do those figures agree?"""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, overload

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.loading import AnyProject, FileName, as_project
from rumodel.appraisal.result import Result, run
from rumodel.appraisal.workbook.cell_names import cell_namer
from rumodel.appraisal.workbook.record import is_rumodel_workbook
from rumodel.auditing.bridge import Bridge, build_bridge
from rumodel.auditing.explanation import Explanation, explain_figure
from rumodel.auditing.line_names import find_scheme
from rumodel.auditing.statement import StatementAudit, audit_statement
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import YEAR
from rumodel.core.language import Text
from rumodel.project.project import Project
from rumodel.project.rules import TECHNOLOGIES

if TYPE_CHECKING:
    from rumodel.auditing.workbook.audit import WorkbookAudit


def explain(
    project: AnyProject, line: str, *, year: int | None = None, depth: int | None = None
) -> Explanation:
    """One figure's formula, numbers, source and workbook cell, with the tree of what it rests on.

    `line` is a name, a key of the project file or a label. `depth` cuts the tree short.
    """
    with naming("year"):
        year = None if year is None else int(YEAR.parse(year))
    result = _result(project)
    return explain_figure(result, line, year, depth, cell_namer(result))


@overload
def audit(source: FileName) -> WorkbookAudit: ...
@overload
def audit(
    source: AnyProject,
    against: AnyProject,
    *,
    tolerance: float | str = ...,
    sheet: str | None = ...,
    scheme: str = ...,
    skip_unknown: bool = ...,
) -> StatementAudit | Bridge: ...
def audit(
    source: AnyProject,
    against: AnyProject | None = None,
    *,
    tolerance: float | str = "0.5%",
    sheet: str | None = None,
    scheme: str = "capacity",
    skip_unknown: bool = False,
) -> WorkbookAudit | StatementAudit | Bridge:
    """Check a workbook's formulas; or, `against` a statement or another project, compare the two.

    The keywords are for statements: `scheme` is taken for lines that name none, and `skip_unknown` passes
    over lines and years that the model lacks, with a warning, instead of refusing the file.
    """
    if against is None:
        from rumodel.auditing.workbook.audit import audit_workbook

        if isinstance(source, Appraisal | Project | Mapping):
            raise InputError(
                Text(
                    "audit a workbook by its file name, or give `against`: a statement or another project",
                    "укажите имя файла книги или `against`: отчёт для сверки либо другой проект",
                )
            )
        return audit_workbook(Path(source))
    if isinstance(against, Appraisal | Project | Mapping) or _names_a_project(against):
        return build_bridge(_result(source), _result(against))
    return audit_statement(
        _result(source),
        Path(against),
        tolerance=tolerance,
        sheet=sheet,
        scheme=find_scheme(scheme),
        skip_unknown=skip_unknown,
    )


def _names_a_project(name: FileName) -> bool:
    if isinstance(name, str) and name.lower() in TECHNOLOGIES:
        return True
    suffix = Path(name).suffix.lower()
    if suffix in (".xlsx", ".xlsm"):
        return is_rumodel_workbook(Path(name))
    return suffix == ".toml" or os.path.isdir(name)  # noqa: PTH112 (unlike Path, never raises)


def _result(project: AnyProject) -> Result:
    return project if isinstance(project, Result) else run(as_project(project))
