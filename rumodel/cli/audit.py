"""`rumodel audit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rumodel.cli import audit_workbook
from rumodel.cli.options import (
    Force,
    Json,
    Lang,
    Loader,
    Output,
    ProjectArgument,
    with_project_options,
)
from rumodel.cli.publishing import publish
from rumodel.cli.terminal import Terminal
from rumodel.cli.validate import DIFFERENCES_FOUND
from rumodel.core.errors import InputError
from rumodel.core.language import Text

if TYPE_CHECKING:
    from rumodel.auditing.bridge import Bridge
    from rumodel.auditing.statement import StatementAudit

_PANEL = "Reading a statement"
_MOST_PRINTED = 60


@with_project_options
def audit(
    load: Loader,
    project: ProjectArgument,
    against: Annotated[
        str | None,
        typer.Option(
            "--against", metavar="FILE", help="A statement of figures (CSV or xlsx), or another project."
        ),
    ] = None,
    tolerance: Annotated[
        str,
        typer.Option(
            metavar="RATE", help="Allowed beyond the rounding of each figure.", rich_help_panel=_PANEL
        ),
    ] = "0.5%",
    scheme: Annotated[
        str,
        typer.Option(metavar="capacity|premium", help="For lines that name none.", rich_help_panel=_PANEL),
    ] = "capacity",
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet to read.", rich_help_panel=_PANEL)
    ] = None,
    skip_unknown: Annotated[
        bool,
        typer.Option(
            "--skip-unknown", help="Pass over lines and years that the model lacks.", rich_help_panel=_PANEL
        ),
    ] = False,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Check a workbook's formulas, or compare the model with a statement or with another project.

    --set and the market files change PROJECT only. Exits with 1 if anything differs.
    """
    if against is None:
        if load.changes_anything:
            raise InputError(
                Text(
                    "{}: a workbook is audited as it stands: --set and the file options need --against",
                    "{}: книга проверяется как есть: --set и параметры файлов работают только с --against",
                ).format(project)
            )
        audit_workbook.report(Path(project), output, as_json, lang, force)
        return
    from rumodel.auditing.bridge import Bridge
    from rumodel.auditing.questions import audit as compare

    loaded = load(project)
    outcome = compare(
        loaded, against, tolerance=tolerance, sheet=sheet, scheme=scheme, skip_unknown=skip_unknown
    )
    kind = "bridge" if isinstance(outcome, Bridge) else "findings"
    publish(outcome, _report, f"{loaded.stem}-{kind}", output, as_json, lang, force, only_on_request=True)
    if not outcome.ok:
        raise typer.Exit(DIFFERENCES_FOUND)


def _report(terminal: Terminal, outcome: "Bridge | StatementAudit") -> None:
    from rumodel.auditing.bridge import Bridge

    terminal.heading(outcome.title)
    verdict = (
        _print_steps(terminal, outcome) if isinstance(outcome, Bridge) else _print_findings(terminal, outcome)
    )
    terminal.line()
    terminal.notes(outcome.notes)
    terminal.warnings(outcome.warnings)
    for sentence in verdict:
        terminal.line(sentence, "green" if outcome.ok else "bold")


def _print_steps(terminal: Terminal, bridge: "Bridge") -> list[Text]:
    terminal.table(bridge.headers, bridge.rows(), left=(0, 1))
    return [bridge.verdict]


def _print_findings(terminal: Terminal, outcome: "StatementAudit") -> list[Text]:
    """A short statement is shown whole. Of a long one, the differences; and of many, those that are no echo."""
    from rumodel.auditing.statement.wording import HEADERS, diagnosis, off_by

    findings = outcome.findings if len(outcome.findings) <= _MOST_PRINTED // 3 else outcome.differing
    chosen = set(map(id, sorted(findings, key=lambda finding: finding.verdict == "follows")[:_MOST_PRINTED]))
    rows = [
        (
            *(figure.line.name, str(figure.year or ""), unit.show(figure.value), unit.show(figure.model)),
            *(unit.label, off_by(figure), diagnosis(finding), outcome.source(finding).short),
        )
        for finding in findings
        if id(finding) in chosen
        for figure, unit in [(finding.figure, finding.figure.line.unit)]
    ]
    if rows:
        terminal.table(HEADERS, rows, left=(0, 4, 6, 7))
    if len(findings) > len(rows):
        terminal.line(audit_workbook.AND_MORE.format(len(findings) - len(rows)))
    return outcome.conclusions
