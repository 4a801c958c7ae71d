"""`rumodel.audit` and `rumodel.compare`. They stand above the studies, since they check their workbooks too."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from rumodel.appraisal.loading import AnyProject, as_project, is_project
from rumodel.appraisal.result import Result, run
from rumodel.auditing.workbook import WorkbookAudit
from rumodel.auditing.workbook.subject import Subject
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.readers import TableLike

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
    date_format: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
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
    date_format, decimal, encoding, separator : str, optional
        How the file writes dates ("dmy" or "mdy"), fractions ("." or ","), letters and columns, if a refusal asks.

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
                Message(
                    "not_a_workbook",
                    Text("is not a workbook.", "это не книга."),
                    Text(
                        "Audit an .xlsx that rumodel wrote, or give a statement to compare with as {}",
                        "Укажите .xlsx, записанный rumodel, или задайте таблицу для сверки через {}",
                    ),
                    [Option("against")],
                    place=str(source) if isinstance(source, str | PathLike) else "source",
                )
            )
        return audit_workbook(Path(source))
    if is_project(against):
        return _bridge(_result_of(source, "source"), _result_of(against, "against"))
    from rumodel.auditing.statement import audit_statement
    from rumodel.auditing.statement.inputs import Options

    options = Options(
        sheet=sheet,
        date_format=date_format,
        encoding=encoding,
        separator=separator,
        meanings={} if columns is None else columns,
        decimal=decimal,
        skip_unknown=skip_unknown,
    )
    return audit_statement(source, cast("TableLike", against), tolerance, scheme, options)


def compare(old: AnyProject, new: AnyProject) -> Bridge:
    """Change one project into another an input at a time, and give the effect of each step.

    If both have a valuation date, the enterprise value and the equity value are bridged: first the date, then
    the other inputs, and net debt last. The NPV is bridged in any case.

    Parameters
    ----------
    old, new : project
        Each in any form that `rumodel.load` takes, or a loaded project, or a result. A workbook is audited
        too, and the verdict says if it has faults.

    Returns
    -------
    Bridge
        `value_bridge` and `table` hold the steps in rubles, and `inputs` lists what differs.

    Examples
    --------
    >>> old = rumodel.load("wind", {"valuation.date": "2020-12-31", "valuation.indicative": True})
    >>> new = old.changed({"valuation.date": "2021-03-31", "finance.discount_rate": 0.14})
    >>> rumodel.compare(old, new).value_bridge.index.tolist()
    ['Old', 'Cash of the period', 'Time', 'Discount rate', 'Bank debt', 'Cash', 'New']
    """
    return _bridge(_result_of(old, "old"), _result_of(new, "new"))


def _result_of(given: AnyProject, argument: str) -> Result:
    return given if isinstance(given, Result) else run(as_project(given, argument))


def _bridge(old: Result, new: Result) -> Bridge:
    from rumodel.auditing.bridge import build_bridge

    paths = dict.fromkeys(
        path for each in (old, new) if (path := each.project.path) and path.suffix.lower() in _WORKBOOKS
    )
    return build_bridge(
        old, new, faulty=[found.verdict for found in map(audit_workbook, paths) if not found.ok]
    )


def audit_workbook(path: Path) -> WorkbookAudit:
    return WorkbookAudit.of(path, _conventional_plant)


def _conventional_plant(content: Mapping[str, Any], path: Path) -> Subject:
    from rumodel.studies.conventional.prices import Prices
    from rumodel.studies.conventional.sheets import build_conventional, recorded_plant, written_plant

    plant = recorded_plant(content, path)
    written = written_plant(plant)
    return Subject(written, lambda language: build_conventional(Prices(plant, written.values), language).book)
