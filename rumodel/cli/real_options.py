"""`rumodel options`: the real-option models."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rumodel.cli.options import PROJECT_HELP, Assignments, Command, Force, Json, Lang, Output, workbook_path
from rumodel.cli.publishing import publish
from rumodel.core.language import Language

if TYPE_CHECKING:
    from rumodel.options.result import OptionResult

app = typer.Typer(
    no_args_is_help=True, help="Real-option models: when to build, how large, and under which support scheme."
)

SettingsFile = Annotated[
    Path | None,
    typer.Argument(
        metavar="FILE",
        help="Settings (.toml); the base case without it. `rumodel init --template MODEL` writes one with every key.",
        show_default=False,
    ),
]


@app.command(cls=Command)
def timing(
    file: SettingsFile = None,
    project: Annotated[
        str | None,
        typer.Option(
            "--project", metavar="PROJECT", help=f"Take cost, output, size and return from it. {PROJECT_HELP}"
        ),
    ] = None,
    assignments: Assignments = None,
    as_json: Json = False,
    output: Output = None,
    force: Force = False,
    lang: Lang = "en",
) -> None:
    """When to build and how large, under a regulated return, a tariff, a premium or certificates.

    Try --set price=9 --set site_cap_mw=1000. Other keys: discount_rate, volatility, premium, capacity_mw.
    """
    from rumodel import options

    loaded = None
    if project is not None:
        from rumodel.appraisal.loading import load

        loaded = load(project)
    _publish(options.timing(file, _changes(assignments), project=loaded), as_json, output, force, lang)


@app.command(cls=Command)
def paradox(
    file: SettingsFile = None,
    assignments: Assignments = None,
    as_json: Json = False,
    output: Output = None,
    force: Force = False,
    lang: Lang = "en",
) -> None:
    """How the option to wait overturns what the NPV says about support, uncertainty and progress.

    Try --set support_drift=-0.02. Other keys: discount_rate, scheme, tariff, horizon_years, sweep.
    """
    from rumodel import options

    _publish(options.paradox(file, _changes(assignments)), as_json, output, force, lang)


@app.command(cls=Command)
def lattice(
    file: SettingsFile = None,
    assignments: Assignments = None,
    as_json: Json = False,
    output: Output = None,
    force: Force = False,
    lang: Lang = "en",
) -> None:
    """How a deadline to build changes Japanese solar investment, and FIT against FIP.

    Try --set period_years=none. Other keys: discount_rate, steps, tariff_mode, premium.
    """
    from rumodel import options

    _publish(options.lattice(file, _changes(assignments)), as_json, output, force, lang)


def _changes(assignments: list[str] | None) -> dict[str, Any]:
    from rumodel.core.settings import parse_assignments

    return parse_assignments(assignments or ())


def _publish(result: "OptionResult", as_json: bool, output: Path | None, force: bool, lang: Language) -> None:
    publish(result, workbook_path(output, as_json, result.schema.name), as_json, lang, force)
