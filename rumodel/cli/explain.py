"""`rumodel explain`."""

from typing import TYPE_CHECKING, Annotated

import typer

from rumodel.cli.options import Json, Lang, Loader, ProjectArgument, with_project_options
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text, translate

if TYPE_CHECKING:
    from rumodel.auditing.explanation import Explanation
    from rumodel.project.project import Project


@with_project_options
def explain(
    load: Loader,
    project: ProjectArgument,
    line: Annotated[
        str | None,
        typer.Argument(
            metavar="LINE",
            help="A line's name, such as capacity_price or premium.npv, its key or its label. Default: list them.",
        ),
    ] = None,
    year: Annotated[
        int | None, typer.Option("--year", metavar="YEAR", help="Default: the year of commissioning.")
    ] = None,
    depth: Annotated[
        int | None,
        typer.Option("--depth", metavar="N", help="Levels of the tree. Default: down to the inputs."),
    ] = None,
    as_json: Json = False,
    lang: Lang = "en",
) -> None:
    """Show one figure's formula, numbers, source and workbook cell, and all that it rests on."""
    from rumodel.auditing.questions import explain as explain_line

    terminal, loaded = Terminal(lang), load(project)
    if line is None:
        _list_lines(terminal, loaded, as_json)
    elif as_json:
        terminal.json(explain_line(loaded, line, year=year, depth=depth).to_dict(lang))
    else:
        _report(terminal, explain_line(loaded, line, year=year, depth=depth))


def _report(terminal: Terminal, explanation: "Explanation") -> None:
    terminal.heading(explanation.result.project.name + ": " + explanation.title)
    summary = explanation.summary()
    width = max(len(translate(caption, terminal.language)) for caption, _ in summary) + 2
    for caption, text in summary:
        terminal.line(translate(caption, terminal.language).ljust(width) + text)
    terminal.notes(explanation.notes)
    terminal.warnings(explanation.warnings)
    if outline := explanation.outline():
        terminal.heading(Text("It rests on", "Зависит от"))
        for line in outline:
            terminal.line(line)


def _list_lines(terminal: Terminal, project: "Project", as_json: bool) -> None:
    from rumodel.appraisal.register import HEADERS, register
    from rumodel.appraisal.result import run

    model = run(project).model
    stages = {
        title: lines
        for title, entries in register(project).items()
        if (lines := [entry for entry in entries if entry.name in model])
    }
    if as_json:
        listed = [
            {"line": entry.name, "label": entry.label, "unit": entry.unit, "stage": title}
            | {
                "yearly": model[entry.name].yearly,
                "formula": entry.formula,
                "source": entry.citation.to_dict(),
            }
            for title, entries in stages.items()
            for entry in entries
        ]
        terminal.json({"lines": listed})
        return
    for title, entries in stages.items():
        terminal.heading(title)
        rows = [(entry.name, entry.label, entry.unit, entry.citation.short) for entry in entries]
        terminal.table([*HEADERS[:3], Text("Source", "Источник")], rows, left=range(4))
