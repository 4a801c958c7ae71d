"""`rumodel compare`, `risk`, `solve`, `auction`, `portfolio` and `conventional`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from rumodel.cli.options import (
    PROJECT_HELP,
    Assignments,
    EncodingOption,
    Loader,
    ProjectArgument,
    SeparatorOption,
    SheetOption,
    argument,
    changes_of,
    option,
)
from rumodel.cli.publishing import Publisher
from rumodel.core.errors import InputError
from rumodel.core.language import Text

if TYPE_CHECKING:
    from rumodel.studies.portfolio.inputs import Base

_CASE_HELP = (
    "The thesis's cases. 1: all factors random but the base rate; 2: local content "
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
_DRAWS_HELP = "Number of draws: 100,000 by default, at most 5,000,000."
_FOR_HELP = (
    "bid, purchase_price, capex, capacity_factor, price (of electricity), premium, a key of the project file, "
    "or one year of its table: debt.balance_rub:2026."
)
_TARGET_HELP = (
    "Such as irr=15%, value=7e9, min_dscr=1.3 or another indicator; "
    "or any line in a year: capacity_price:2026=1420. "
    "Default: npv=0, or with --for bid the prices stated in the project."
)
_SCHEME_HELP = "Default: capacity; premium with --for premium."
_BIDS_HELP = "CSV or xlsx with columns technology, commissioning_year, capacity_mw, bid_capex_rub_per_kw, localization."
_ROWS_HELP = (
    "Project files or workbooks; or a CSV or xlsx table with a project in each row and columns named like "
    "project-file keys; or both."
)
_RANK_HELP = "npv, value, irr, lcoe, min_dscr and so on. Default: npv, or value for project files with dates."
_BASE_HELP = f"Gives what the rows leave out. {PROJECT_HELP} Default: the defaults of a project file."
_EXPLAIN_HELP = "Show how a line, such as capacity_price, is worked out."
_NEW_HELP = "The later version, in any of those forms. Default: OLD with the changes that the options make."
BaseOption = Annotated[str | None, option("PROJECT", _BASE_HELP, "--base", "--project")]


def compare(
    out: Publisher,
    load: Loader,
    old: Annotated[str, argument("OLD", PROJECT_HELP)],
    new: Annotated[str | None, argument("NEW", _NEW_HELP)] = None,
) -> None:
    """Explain why the value moved from one version of a project to another, one input at a time.

    --set, --scenario and the file options change NEW only.
    Try: rumodel compare wind --set project.capex_rub_per_kw=60000
    """
    from rumodel.studies.auditing import compare as compare_projects

    if new is None and not load.changes_anything:
        raise InputError(
            Text(
                "{}: there is nothing to compare it with. Name a second project, or change this one with --set",
                "{}: сравнивать не с чем. Укажите второй проект или измените этот через --set",
            ).format(old)
        )
    with out.terminal.working(Text("Comparing", "Сравнение")):
        result = compare_projects(old, load(new or old))
    out.publish(result, f"{result.second.project.stem}-compared")


def risk(
    out: Publisher,
    load: Loader,
    project: ProjectArgument,
    case: Annotated[int | None, option("N", _CASE_HELP)] = None,
    draws: Annotated[str | None, option("N", _DRAWS_HELP)] = None,
    seed: Annotated[int | None, option("N", "Seed of the draws; 1 by default.")] = None,
    setup: Annotated[str | None, option("published|own", _SETUP_HELP)] = None,
    fix: Annotated[list[str] | None, option("FACTOR", _FIX_HELP)] = None,
    vary: Annotated[list[str] | None, option("FACTOR", "Make a factor random; may be repeated.")] = None,
    csv: Annotated[Path | None, option("FILE", "Also save every draw as CSV.")] = None,
) -> None:
    """Analyse a project's risk: Datar-Mathews simulation, fuzzy pay-off and the decision tree."""
    from rumodel.studies.risk import risk as run_risk
    from rumodel.studies.risk.draws import check_csv_target

    loaded = load(project)
    name = f"{loaded.stem}-risk"
    out.check(name, loaded.input_paths)
    if csv:
        check_csv_target(csv, force=out.force, inputs=loaded.input_paths)

    with out.terminal.working(Text("Simulating", "Испытания")) as advance:
        result = run_risk(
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
        with out.terminal.working(Text("Saving the draws", "Запись испытаний")) as advance:
            result.to_csv(csv, force=out.force, progress=advance, lang=out.lang)
    out.publish(result, name)
    if csv and not out.as_json:
        out.terminal.line(Text("Draws: {}", "Испытания: {}").format(csv), "green")


def solve(
    out: Publisher,
    load: Loader,
    project: ProjectArgument,
    unknown: Annotated[str, option("KEY", _FOR_HELP, "--for")],
    target: Annotated[str | None, option("NAME=VALUE", _TARGET_HELP)] = None,
    scheme: Annotated[str | None, option("capacity|premium", _SCHEME_HELP)] = None,
) -> None:
    """Find the bid, the purchase price or any other input that meets a target.

    Try: rumodel solve wind --for bid --target npv=0
    """
    from rumodel.studies.solve import solve as solve_project

    loaded = load(project)
    out.publish(solve_project(loaded, unknown, target, scheme=scheme), f"{loaded.stem}-solved")


def auction(
    out: Publisher,
    load: Loader,
    bids: Annotated[Path, argument("BIDS", _BIDS_HELP)],
    base: BaseOption = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    separator: SeparatorOption = None,
) -> None:
    """Select an auction's winners under the 2013 rules, price them and sum the cost to consumers.

    `rumodel init --template auction` writes an example.
    """
    from rumodel.studies.auction import auction as run_auction

    with out.terminal.working(Text("Selecting and pricing the bids", "Отбор заявок и расчёт цен")):
        result = run_auction(bids, _base(load, base), sheet=sheet, encoding=encoding, separator=separator)
    out.publish(result, f"{bids.stem}-outcome")


def portfolio(
    out: Publisher,
    load: Loader,
    files: Annotated[list[str], argument("FILE...", _ROWS_HELP)],
    base: BaseOption = None,
    rank_by: Annotated[str | None, option("NAME", _RANK_HELP)] = None,
    scheme: Annotated[str, option("capacity|premium", "The scheme to rank under.")] = "capacity",
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    separator: SeparatorOption = None,
) -> None:
    """Rank several projects, sum their values, debt and cash flows, and give the combined DSCR.

    --set, --scenario and the market files apply to every project file, and to the table's base.
    `rumodel init --template portfolio` writes an example table. A bad row is reported and left out.
    """
    from rumodel.appraisal.loading import is_project
    from rumodel.studies.portfolio import portfolio as run_portfolio

    if len(files) > 1:
        _refuse_shared_records(load)
    with out.terminal.working(Text("Computing the projects", "Расчёт проектов")):
        sources = [load(name) if is_project(name) else Path(name) for name in files]
        result = run_portfolio(
            sources,
            _base(load, base),
            rank_by=rank_by,
            scheme=scheme,
            sheet=sheet,
            encoding=encoding,
            separator=separator,
        )
    table = next((source for source in sources if isinstance(source, Path)), None)
    out.publish(result, f"{table.stem}-ranked" if table else "portfolio")


def _base(load: Loader, name: str | None) -> "Base":
    from rumodel.studies.portfolio.inputs.entries import default_base

    return load(name) if name else lambda technology: load(default_base(technology))


def _refuse_shared_records(load: Loader) -> None:
    from rumodel.project.file import input_key
    from rumodel.project.inheritance import OF_ONE_PLANT

    changes = changes_of(load.chosen["assignments"])
    shared = [key for key, value in changes.items() if input_key(key) in OF_ONE_PLANT and value != "default"]
    if shared := [*shared, *(["--generation"] if load.chosen["generation"] else [])]:
        raise InputError(
            Text(
                "{}: is a record of one plant, and would apply to every file. Put it in that plant's project file",
                "{}: это данные одного объекта, а они применились бы ко всем файлам. Внесите их в файл его проекта",
            ).format(shared[0])
        )


def conventional(
    out: Publisher,
    file: Annotated[Path, argument("FILE", "The plant and its norms (.toml).")],
    assignments: Assignments = None,
    base_rate: Annotated[list[Path] | None, option("FILE", "A series for market.base_rate.")] = None,
    inflation: Annotated[list[Path] | None, option("FILE", "A series for market.inflation.")] = None,
    explain: Annotated[str | None, option("LINE", _EXPLAIN_HELP)] = None,
    year: Annotated[int | None, option("YEAR", "For --explain. Default: the first year.", "--year")] = None,
) -> None:
    """Compute the Decree 238 capacity price of a gas, coal, hydro or nuclear plant.

    `rumodel init --template conventional` writes a file with every key.
    """
    from rumodel.studies.conventional import conventional as price_plant
    from rumodel.studies.conventional.prices import Working

    changes: dict[str, Any] = {"market.price_index": None} if inflation else {}
    for key, series in (("base_rate", base_rate), ("inflation", inflation)):
        if series:
            changes[f"market.{key}"] = {"file": [str(path.absolute()) for path in series]}
    result = price_plant(file, changes | changes_of(assignments))
    if explain is None and year is None:
        out.publish(result, file.stem)
        return
    working = Working.of(result, explain or "capacity_price", year)
    said = out.save(result, file.stem, only_if_asked=True)
    out.show(working)
    out.tell(said)
