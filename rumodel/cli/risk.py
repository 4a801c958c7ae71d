"""`rumodel risk`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rumodel.cli.options import (
    Force,
    Json,
    Lang,
    Loader,
    Output,
    ProjectArgument,
    with_project_options,
    workbook_path,
)
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Language, Text

if TYPE_CHECKING:
    from rumodel.studies.risk.result import RiskResult

_CASE_HELP = (
    "1 (default): all factors random but the base rate; 2: local content settled; 3: no CAPEX overrun; "
    "4: a good site (managed); 5: a random base rate. Each builds on the one before."
)
_SETUP_HELP = (
    "published: Table 8's constants replace the market inputs (default for an unchanged reference project). "
    "own: vary around the project's own inputs."
)
_FIX_HELP = (
    "Hold a factor fixed; may be repeated: electricity_price, price_index, inflation, base_rate, capex, "
    "capacity_factor, localization, opex."
)


@with_project_options
def risk(
    load: Loader,
    project: ProjectArgument,
    case: Annotated[int | None, typer.Option(metavar="N", help=_CASE_HELP)] = None,
    draws: Annotated[
        str | None, typer.Option(metavar="N", help="Number of draws: 100,000 by default, at most 5,000,000.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Seed of the draws; 1 by default.")] = None,
    setup: Annotated[str | None, typer.Option(metavar="published|own", help=_SETUP_HELP)] = None,
    fix: Annotated[list[str] | None, typer.Option(metavar="FACTOR", help=_FIX_HELP)] = None,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="FACTOR", help="Make a factor random; may be repeated.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Also save every draw as CSV.")] = None,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Analyse a project's risk: Datar-Mathews simulation, fuzzy pay-off and the decision tree."""
    from rumodel.sheets.book import check_target
    from rumodel.studies.risk.draws import check_csv_target
    from rumodel.studies.risk.plan import make_plan
    from rumodel.studies.risk.result import RiskResult
    from rumodel.studies.risk.simulation import simulate

    loaded = load(project)
    plan = make_plan(loaded, case=case, draws=draws, seed=seed, setup=setup, fix=fix or (), vary=vary or ())
    target = workbook_path(output, as_json, f"{loaded.stem}-risk")
    if target:
        check_target(target, force=force, inputs=loaded.input_paths)
    if csv:
        check_csv_target(csv, force=force, inputs=loaded.input_paths)

    with _progress(Text("Simulating", "Испытания"), plan.draws, lang) as advance:
        result = RiskResult(simulate(plan, progress=advance))
    if csv:
        with _progress(Text("Saving the draws", "Запись испытаний"), plan.draws, lang) as advance:
            result.to_csv(csv, force=force, progress=advance)
    if target:
        with _progress(Text("Writing the workbook", "Запись книги"), None, lang):
            result.to_excel(target, lang=lang, force=force)

    terminal = Terminal(lang)
    if as_json:
        terminal.json(result.to_dict(lang))
        return
    _report(terminal, result)
    if csv:
        terminal.line(Text("Draws: {}", "Испытания: {}").format(csv), "green")
    terminal.written(target)


@contextmanager
def _progress(title: Text, total: int | None, lang: Language) -> Iterator[Callable[[int], None]]:
    """A bar on stderr, shown only on a terminal and gone when the work is done."""
    from rich.progress import Progress

    terminal = Terminal(lang, stderr=True)
    if not terminal.console.is_terminal:
        yield lambda done: None
        return
    with Progress(console=terminal.console, transient=True) as bar:
        task = bar.add_task(terminal.styled(title).plain, total=total)
        yield lambda done: bar.advance(task, done)


def _report(terminal: Terminal, result: "RiskResult") -> None:
    from rumodel.studies.risk import report

    terminal.heading(result.plan.project.name)
    terminal.line(result.plan.setup_note)
    for table in report.tables(result):
        terminal.heading(table.title)
        terminal.table(table.headers, table.rows, left=range(table.text_columns))
    terminal.heading(report.verdict(result))
    terminal.line()
    terminal.notes(result.notes)
    terminal.warnings(result.warnings)
