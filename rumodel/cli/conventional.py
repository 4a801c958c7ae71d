"""`rumodel conventional`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rumodel.cli.options import Assignments, Force, Json, Lang, Output, workbook_path
from rumodel.cli.publishing import publish
from rumodel.cli.terminal import Terminal
from rumodel.core.language import number

if TYPE_CHECKING:
    from rumodel.studies.conventional.result import Conventional
    from rumodel.studies.conventional.working import Step


def conventional(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The plant and its norms (.toml).")],
    assignments: Assignments = None,
    base_rate: Annotated[
        Path | None, typer.Option("--base-rate", metavar="FILE", help="A series for market.base_rate.")
    ] = None,
    inflation: Annotated[
        Path | None, typer.Option("--inflation", metavar="FILE", help="A series for market.inflation.")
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
    from rumodel.studies.conventional.result import conventional as price_plant

    changes: dict[str, Any] = {"market.price_index": None} if inflation else {}
    for key, series in (("base_rate", base_rate), ("inflation", inflation)):
        if series:
            changes[f"market.{key}"] = {"file": str(series.absolute())}
    result = price_plant(file, changes | parse_assignments(assignments or ()))
    if explain is None and year is None:
        publish(result, _report, file.stem, output, as_json, lang, force)
        return
    steps, terminal = result.explain(explain or "capacity_price", year), Terminal(lang)
    if output and (target := workbook_path(output, as_json, file.stem)):
        result.to_excel(target, lang=lang, force=force)
    if as_json:
        terminal.json({"steps": [step._asdict() for step in steps], "warnings": result.warnings})
    else:
        _show_working(terminal, steps)
        terminal.warnings(result.warnings)


def _show_working(terminal: Terminal, steps: list["Step"]) -> None:
    shown = set()
    for step in steps:
        indent, name = "  " * step.level, step.line + (f"[{step.year}]" if step.year else "")
        figure = "" if step.value is None else " = " + number(step.value, ",.7g")
        is_repeat = name in shown
        terminal.line(
            indent + name + figure + ("" if is_repeat else "  " + step.label + " (" + step.source + ")")
        )
        if step.with_numbers and not is_repeat:
            terminal.line(indent + "  = " + step.formula, "dim")
            terminal.line(indent + "  = " + step.with_numbers, "dim")
        shown.add(name)


def _report(terminal: Terminal, result: "Conventional") -> None:
    terminal.heading(result.plant.name)
    header, *rows = result.price_rows()
    terminal.table(header, rows)
    terminal.line()
    terminal.notes(result.notes)
    terminal.warnings(result.warnings)
