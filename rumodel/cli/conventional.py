"""`rumodel conventional`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rumodel.cli.options import Assignments, Force, Json, Lang, Output
from rumodel.cli.publishing import publish
from rumodel.cli.terminal import Terminal

if TYPE_CHECKING:
    from rumodel.analysis.conventional import Conventional


def conventional(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The plant and its norms (.toml).")],
    assignments: Assignments = None,
    base_rate: Annotated[
        Path | None, typer.Option("--base-rate", metavar="FILE", help="A series for market.base_rate.")
    ] = None,
    inflation: Annotated[
        Path | None, typer.Option("--inflation", metavar="FILE", help="A series for market.inflation.")
    ] = None,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Compute the Decree 238 capacity price of a gas, coal, hydro or nuclear plant.

    `rumodel init --template conventional` writes a file with every key.
    """
    from rumodel.analysis.conventional import conventional as price_plant
    from rumodel.inputs.settings import parse_assignments

    changes: dict[str, Any] = {"market.price_index": None} if inflation else {}
    for key, series in (("base_rate", base_rate), ("inflation", inflation)):
        if series:
            changes[f"market.{key}"] = {"file": str(series.absolute())}
    result = price_plant(file, changes | parse_assignments(assignments or ()))
    publish(result, _report, file.stem, output, as_json, lang, force)


def _report(terminal: Terminal, result: "Conventional") -> None:
    terminal.heading(result.plant.name)
    header, *rows = result.price_rows()
    terminal.table(header, rows)
    terminal.line()
    terminal.notes(result.notes)
    terminal.warnings(result.warnings)
