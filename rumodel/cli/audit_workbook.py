"""`rumodel audit workbook.xlsx`."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from rumodel.cli.publishing import publish
from rumodel.cli.terminal import Terminal
from rumodel.cli.validate import DIFFERENCES_FOUND
from rumodel.core.errors import InputError
from rumodel.core.language import Language, Text, join, number

if TYPE_CHECKING:
    from rumodel.auditing.workbook.audit import WorkbookAudit
    from rumodel.auditing.workbook.tampering import Fault

_MOST_PRINTED = 50
AND_MORE = Text("And {:,} more: -o or --json lists them all.", "И ещё {:,}: полный список дают -o и --json.")


def report(path: Path, output: Path | None, as_json: bool, lang: Language, force: bool) -> None:
    from rumodel.auditing.workbook.audit import audit_workbook

    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(
            Text(
                "{}: is not a workbook. Audit an .xlsx that rumodel wrote, or add --against FILE to compare figures",
                "{}: это не книга. Укажите .xlsx, записанный rumodel, или добавьте --against ФАЙЛ для сверки цифр",
            ).format(path)
        )
    with Terminal(lang).working(Text("Checking every formula", "Проверка всех формул")):
        audit = audit_workbook(path)
    publish(audit, _report, f"{path.stem}-findings", output, as_json, lang, force, only_on_request=True)
    if not audit.ok:
        raise typer.Exit(DIFFERENCES_FOUND)


def _report(terminal: Terminal, audit: "WorkbookAudit") -> None:
    from rumodel.auditing.workbook.audit import EDITED_INPUTS

    terminal.line(audit.verdict, "green" if audit.ok else "bold red")
    for fault, effect in audit.findings[:_MOST_PRINTED]:
        _print_fault(terminal, fault, effect)
    if len(audit.findings) > _MOST_PRINTED:
        terminal.heading(AND_MORE.format(len(audit.findings) - _MOST_PRINTED))
    if audit.edits:
        terminal.heading(EDITED_INPUTS)
    for edit in audit.edits:
        terminal.line(f"  {edit.where}: " + edit.describe())
    terminal.notes(audit.notes)


def _print_fault(terminal: Terminal, fault: "Fault", effect: dict[str, float]) -> None:
    from rumodel.auditing.workbook.audit import shown
    from rumodel.auditing.workbook.tampering import KIND_LABELS
    from rumodel.model.scheme import SCHEMES

    terminal.heading(f"{fault.where}: " + KIND_LABELS[fault.kind])
    if fault.line is not None:
        terminal.line(
            "  " + fault.line.label + f" ({fault.line.name})" + (f", {fault.year}" if fault.year else "")
        )
    terminal.line(Text("  expected: {}", "  ожидалось: {}").format(shown(fault.expected)))
    terminal.line(Text("  found: {}", "  в ячейке: {}").format(shown(fault.found)))
    effects = (scheme.label + " " + number(effect[scheme.name], "+z,.0f") for scheme in SCHEMES)
    terminal.line(Text("  effect on NPV, rub: {}", "  влияние на ЧДД, руб.: {}").format(join("; ", effects)))
