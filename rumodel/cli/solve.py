"""`rumodel solve`."""

from typing import TYPE_CHECKING, Annotated

import typer

from rumodel.cli.options import Force, Json, Lang, Loader, Output, ProjectArgument, with_project_options
from rumodel.cli.publishing import publish
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text

if TYPE_CHECKING:
    from rumodel.studies.solve import Solution


@with_project_options
def solve(
    load: Loader,
    project: ProjectArgument,
    unknown: Annotated[
        str,
        typer.Option(
            "--for",
            metavar="KEY",
            help="bid, capex, capacity_factor, price, premium, or a key of the project file.",
        ),
    ],
    target: Annotated[
        str,
        typer.Option(
            "--target",
            metavar="NAME=VALUE",
            help="Such as irr=0.15. Also pi, dpp, payback, lcoe; with a loan, equity_irr, equity_npv, min_dscr.",
        ),
    ] = "npv=0",
    scheme: Annotated[
        str | None,
        typer.Option(
            "--scheme", metavar="capacity|premium", help="Default: capacity; premium with --for premium."
        ),
    ] = None,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Find the break-even bid, CAPEX, capacity factor, price or premium.

    Try: rumodel solve wind --for bid --target npv=0
    """
    from rumodel.studies.solve import solve as solve_project

    loaded = load(project)
    solution = solve_project(loaded, unknown, target, scheme=scheme)
    publish(solution, _report, f"{loaded.stem}-solved", output, as_json, lang, force)


def _report(terminal: Terminal, solution: "Solution") -> None:
    from rumodel.studies.solve.wording import comparison

    terminal.heading(solution.question)
    terminal.line(solution.answer, "bold")
    terminal.line()
    if not solution.reach:
        header, *rows = comparison(solution)
        terminal.table(header, rows)
        terminal.line()
    terminal.line(solution.held_note)
    if not solution.reach:
        terminal.line(Text("To repeat, add to `rumodel run`:", "Чтобы повторить, добавьте к `rumodel run`:"))
        terminal.line("  " + solution.set_options)
    terminal.notes(solution.notes)
    terminal.warnings(solution.warnings)
