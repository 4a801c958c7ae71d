"""`rumodel.audit`. It stands above the studies, since it checks their workbooks too."""

from __future__ import annotations

import os
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.loading import AnyProject, FileName
from rumodel.appraisal.result import as_result
from rumodel.auditing.bridge import Bridge, build_bridge
from rumodel.auditing.line_names import find_scheme
from rumodel.auditing.statement import StatementAudit
from rumodel.auditing.statement.outcome import check_statement
from rumodel.auditing.workbook import WorkbookAudit
from rumodel.auditing.workbook.examining import examine
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.project.project import Project
from rumodel.project.rules import TECHNOLOGIES
from rumodel.sheets.record import is_rumodel_workbook
from rumodel.studies.conventional.sheets import written_plant

_WORKBOOKS = (".xlsx", ".xlsm")


def audit(
    source: AnyProject,
    against: AnyProject | None = None,
    *,
    tolerance: float | str = "0.5%",
    sheet: str | None = None,
    scheme: str = "capacity",
    skip_unknown: bool = False,
) -> WorkbookAudit | StatementAudit | Bridge:
    """Check a workbook; or, `against` a statement or another project, compare the two.

    The keywords are for statements: `scheme` is taken for lines that name none, and `skip_unknown` passes
    over figures that the model lacks, with a warning, instead of refusing the file.
    """
    if against is None:
        if isinstance(source, Appraisal | Project | Mapping) or Path(source).suffix.lower() not in _WORKBOOKS:
            raise InputError(
                Text(
                    "{}: is not a workbook. Audit an .xlsx that rumodel wrote, or add --against FILE to compare "
                    "figures",
                    "{}: это не книга. Укажите .xlsx, записанный rumodel, или добавьте --against ФАЙЛ для сверки цифр",
                ).format(source if isinstance(source, str | PathLike) else "source")
            )
        return audit_workbook(Path(source))
    if isinstance(against, Appraisal | Project | Mapping) or _names_a_project(against):
        runs = as_result(source), as_result(against)
        paths = dict.fromkeys(
            path for each in runs if (path := each.project.path) and path.suffix.lower() in _WORKBOOKS
        )
        return build_bridge(
            *runs, faulty=[found.verdict for found in map(audit_workbook, paths) if not found.ok]
        )
    checked = check_statement(
        as_result(source),
        Path(against),
        tolerance=tolerance,
        sheet=sheet,
        scheme=find_scheme(scheme),
        skip_unknown=skip_unknown,
    )
    return StatementAudit(**vars(checked))


def audit_workbook(path: Path) -> WorkbookAudit:
    return WorkbookAudit(**vars(examine(path, written_plant)))


def _names_a_project(name: FileName) -> bool:
    if isinstance(name, str) and name.lower() in TECHNOLOGIES:
        return True
    suffix = Path(name).suffix.lower()
    if suffix in _WORKBOOKS:
        return is_rumodel_workbook(Path(name))
    return suffix == ".toml" or os.path.isdir(name)  # noqa: PTH112 (unlike Path, never raises)
