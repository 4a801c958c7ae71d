"""`rumodel portfolio`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rumodel.cli.options import Force, Json, Lang, Loader, Output, with_project_options
from rumodel.cli.publishing import MOST_LINES, BaseOption, SheetOption, first_of, print_rows, publish
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text

if TYPE_CHECKING:
    from rumodel.studies.portfolio import Portfolio


@with_project_options
def portfolio(
    load: Loader,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="CSV or xlsx: a project in each row, columns named like project-file keys."
        ),
    ],
    base: BaseOption = None,
    rank_by: Annotated[
        str, typer.Option("--rank-by", metavar="NAME", help="npv, irr, pi, dpp, lcoe, equity_irr and so on.")
    ] = "npv",
    scheme: Annotated[
        str, typer.Option("--scheme", metavar="capacity|premium", help="The scheme to rank under.")
    ] = "capacity",
    sheet: SheetOption = None,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Rank many projects and sum their cash flows.

    `rumodel init --template portfolio` writes an example. A bad row is reported and left out.
    """
    from rumodel.studies.portfolio import portfolio as run_portfolio

    with Terminal(lang).working(Text("Computing the projects", "Расчёт проектов")):
        result = run_portfolio(
            file, load(base) if base else load, rank_by=rank_by, scheme=scheme, sheet=sheet
        )
    publish(result, _report, f"{file.stem}-ranked", output, as_json, lang, force)


def _report(terminal: Terminal, result: "Portfolio") -> None:
    from rumodel.core.units import MILLION_RUB, RATE
    from rumodel.model.scheme import SCHEMES

    terminal.heading(result.title)
    terminal.line(result.order)
    terminal.line()
    print_rows(terminal, result.ranking_rows(MOST_LINES), (2, 3), len(result.members))
    terminal.line()
    rows: list[list[str]] = []
    for name, label in result.total_labels.items():
        unit = RATE if name == "irr" else MILLION_RUB
        figures = (unit.show(result.totals[scheme.name][name]) for scheme in SCHEMES)
        rows.append([label, "" if unit.percent else unit.label, *figures])
    terminal.table(["", "", *(scheme.label for scheme in SCHEMES)], rows, left=(0, 1))
    terminal.line()
    terminal.notes(first_of(result.notes))
    terminal.warnings(first_of(result.warnings))
    for message in first_of([row.message for row in result.bad_rows]):
        terminal.line(message, "red")
