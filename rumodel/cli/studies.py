"""`rumodel risk`, `solve`, `auction`, `portfolio` and `conventional`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rumodel.cli.options import (
    Assignments,
    BaseOption,
    Force,
    Json,
    Lang,
    Loader,
    Output,
    ProjectArgument,
    SheetOption,
    with_project_options,
    workbook_path,
)
from rumodel.cli.publishing import publish, save, show
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text

_CASE_HELP = (
    "The thesis's cases; 1 is the default in format 1. 1: all factors random but the base rate; 2: local content "
    "settled; 3: no CAPEX overrun; "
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
    from rumodel.studies.risk import risk as analyse
    from rumodel.studies.risk.draws import check_csv_target

    loaded, terminal = load(project), Terminal(lang)
    if target := workbook_path(output, as_json, f"{loaded.stem}-risk"):
        check_target(target, force=force, inputs=loaded.input_paths)
    if csv:
        check_csv_target(csv, force=force, inputs=loaded.input_paths)
    with terminal.working(Text("Simulating", "Испытания")) as advance:
        result = analyse(
            loaded,
            case=case,
            draws=draws,
            seed=seed,
            setup=setup,
            fix=fix or (),
            vary=vary or (),
            progress=advance,
        )
    if csv:
        with terminal.working(Text("Saving the draws", "Запись испытаний")) as advance:
            result.to_csv(csv, force=force, progress=advance)
    publish(result, target, as_json, lang, force)
    if csv and not as_json:
        terminal.line(Text("Draws: {}", "Испытания: {}").format(csv), "green")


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
            help="Such as irr=15%, value=7e9, min_dscr=1.3 or another indicator; "
            "or any line in a year: capacity_price:2026=1420.",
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
    publish(solution, workbook_path(output, as_json, f"{loaded.stem}-solved"), as_json, lang, force)


_BIDS_HELP = "CSV or xlsx with columns technology, commissioning_year, capacity_mw, bid_capex_rub_per_kw, localization."


@with_project_options
def auction(
    load: Loader,
    bids: Annotated[Path, typer.Argument(metavar="BIDS", help=_BIDS_HELP)],
    base: BaseOption = None,
    sheet: SheetOption = None,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Select an auction's winners under the 2013 rules, price them and sum the cost to consumers.

    `rumodel init --template auction` writes an example.
    """
    from rumodel.studies.auction import auction as run_auction

    with Terminal(lang).working(Text("Selecting and pricing the bids", "Отбор заявок и расчёт цен")):
        result = run_auction(bids, load(base) if base else load, sheet=sheet)
    publish(result, workbook_path(output, as_json, f"{bids.stem}-outcome"), as_json, lang, force)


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
    publish(result, workbook_path(output, as_json, f"{file.stem}-ranked"), as_json, lang, force)


def conventional(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The plant and its norms (.toml).")],
    assignments: Assignments = None,
    base_rate: Annotated[
        list[Path] | None, typer.Option("--base-rate", metavar="FILE", help="A series for market.base_rate.")
    ] = None,
    inflation: Annotated[
        list[Path] | None, typer.Option("--inflation", metavar="FILE", help="A series for market.inflation.")
    ] = None,
    explain: Annotated[
        str | None,
        typer.Option(
            "--explain", metavar="LINE", help="Show how a line, such as capacity_price, is worked out."
        ),
    ] = None,
    year: Annotated[
        int | None, typer.Option("--year", metavar="YEAR", help="For --explain. Default: the first year.")
    ] = None,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Compute the Decree 238 capacity price of a gas, coal, hydro or nuclear plant.

    `rumodel init --template conventional` writes a file with every key.
    """
    from rumodel.core.settings import parse_assignments
    from rumodel.studies.conventional import conventional as price_plant
    from rumodel.studies.conventional.report import Working

    changes: dict[str, Any] = {"market.price_index": None} if inflation else {}
    for key, series in (("base_rate", base_rate), ("inflation", inflation)):
        if series:
            changes[f"market.{key}"] = {"file": [str(path.absolute()) for path in series]}
    result = price_plant(file, changes | parse_assignments(assignments or ()))
    if explain is None and year is None:
        publish(result, workbook_path(output, as_json, file.stem), as_json, lang, force)
        return
    working = Working(result.explain(explain or "capacity_price", year), result.warnings)
    save(result, workbook_path(output, True, file.stem), lang, force)
    show(working, as_json, lang)
