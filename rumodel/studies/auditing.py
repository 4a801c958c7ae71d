"""`rumodel.audit`. It stands above the studies, since it checks their workbooks too."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from rumodel.appraisal.loading import AnyProject, is_project
from rumodel.appraisal.result import as_result
from rumodel.auditing.workbook import WorkbookAudit
from rumodel.auditing.workbook.subject import Subject
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.tables import TableLike

# These, and the conventional plant, are imported where they are used, so that a workbook's audit starts sooner.
if TYPE_CHECKING:
    from rumodel.auditing.bridge import Bridge
    from rumodel.auditing.statement import StatementAudit

_WORKBOOKS = (".xlsx", ".xlsm")


def audit(
    source: AnyProject,
    against: AnyProject | TableLike | None = None,
    *,
    tolerance: float | str = "0.5%",
    sheet: str | None = None,
    scheme: str = "capacity",
    skip_unknown: bool = False,
    columns: Mapping[str, str] | None = None,
) -> WorkbookAudit | StatementAudit | Bridge:
    """Check a workbook, or compare a project with a statement or with another project.

    Parameters
    ----------
    source : str, path, dict, Project or Result
        A workbook that rumodel wrote. With `against`, a project in any form that `load` takes.
    against : str, path, DataFrame, Series, dict, Project or Result, optional
        A statement of figures, or another project. The other arguments are for statements.
    tolerance : float or str
        What is allowed beyond the rounding of each figure, as a fraction of the model's or as "0.5%".
    sheet : str, optional
        The sheet to read.
    scheme : {"capacity", "premium"}
        The scheme of the lines that name none.
    skip_unknown : bool
        Pass over figures that the model lacks, with a warning, instead of refusing the statement.
    columns : dict, optional
        What a statement's headings mean, as `--column` says it: {"Accrued": "capacity.support"}. A value is a
        line, or period, buyer, document, item, amount, net, vat, gross, volume, price or ignore.

    Returns
    -------
    WorkbookAudit, StatementAudit or Bridge
        Each has `ok`, which is false if anything differs.

    Examples
    --------
    >>> path = rumodel.run("wind").to_excel("wind.xlsx")
    >>> rumodel.audit(path).ok
    True
    """
    if against is None:
        if not isinstance(source, str | PathLike) or Path(source).suffix.lower() not in _WORKBOOKS:
            raise InputError(
                Text(
                    "{}: is not a workbook. Audit an .xlsx that rumodel wrote, or add --against FILE to compare "
                    "figures",
                    "{}: это не книга. Укажите .xlsx, записанный rumodel, или добавьте --against ФАЙЛ для сверки цифр",
                ).format(source if isinstance(source, str | PathLike) else "source")
            )
        return audit_workbook(Path(source))
    if is_project(against):
        from rumodel.auditing.bridge import build_bridge

        runs = as_result(source), as_result(against)
        paths = dict.fromkeys(
            path for each in runs if (path := each.project.path) and path.suffix.lower() in _WORKBOOKS
        )
        return build_bridge(
            *runs, faulty=[found.verdict for found in map(audit_workbook, paths) if not found.ok]
        )
    from rumodel.auditing.statement import audit_statement

    return audit_statement(
        source,
        cast("TableLike", against),
        tolerance=tolerance,
        sheet=sheet,
        scheme=scheme,
        skip_unknown=skip_unknown,
        columns=columns,
    )


def audit_workbook(path: Path) -> WorkbookAudit:
    return WorkbookAudit.of(path, _conventional_plant)


def _conventional_plant(content: Mapping[str, Any], path: Path) -> Subject:
    from rumodel.studies.conventional.prices import Prices
    from rumodel.studies.conventional.sheets import build_conventional, recorded_plant, written_plant

    plant = recorded_plant(content, path)
    written = written_plant(plant)
    return Subject(written, lambda language: build_conventional(Prices(plant, written.values), language).book)
