"""`rumodel run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rumodel.cli.options import (
    PROJECT_HELP,
    Force,
    Json,
    Lang,
    Loader,
    Output,
    with_project_options,
    workbook_path,
)
from rumodel.cli.terminal import Terminal
from rumodel.errors import InputError
from rumodel.language import Text

if TYPE_CHECKING:
    from rumodel.analysis.result import Result


@with_project_options
def run(
    load: Loader,
    project: Annotated[
        str | None, typer.Argument(metavar="PROJECT", help=PROJECT_HELP + " Default: those three.")
    ] = None,
    output: Output = None,
    as_json: Json = False,
    lang: Lang = "en",
    force: Force = False,
) -> None:
    """Compute a project, print a summary and write its live workbook."""
    from rumodel.analysis.result import run as run_project
    from rumodel.inputs.rules import TECHNOLOGIES
    from rumodel.workbook.book import check_target

    if project is None and output and output.suffix.lower() == ".xlsx":
        raise InputError(
            Text(
                "-o {}: with no PROJECT three workbooks are written, so give a folder",
                "-o {}: без PROJECT записываются три книги, поэтому укажите папку",
            ).format(output)
        )
    results = [run_project(load(source)) for source in (TECHNOLOGIES if project is None else [project])]
    targets = [workbook_path(output, as_json, _workbook_name(result)) for result in results]
    for result, target in zip(results, targets, strict=True):
        if target:
            check_target(target, force=force, inputs=result.project.input_paths)
    terminal = Terminal(lang)
    for result, target in zip(results, targets, strict=True):
        if target:
            with terminal.working(Text("Writing the workbook", "Запись книги")):
                result.to_excel(target, lang=lang, force=force)
        if not as_json:
            _report(terminal, result, target)
    if as_json:
        content = {result.project.stem: result.to_dict(lang) for result in results}
        terminal.json(content if project is None else content.popitem()[1])


def _workbook_name(result: "Result") -> str:
    path = result.project.path
    return result.project.stem + ("-rerun" if path and path.suffix.lower().startswith(".xls") else "")


def _report(terminal: Terminal, result: "Result", target: Path | None) -> None:
    from rumodel.model import discounting, given, operations
    from rumodel.model.scheme import SCHEMES
    from rumodel.model.stages import first_year_price

    terminal.heading(result.project.name)
    terminal.line(
        Text(
            "Commissioning {}, CAPEX {:,.0f} rub/kW, discount rate {:.5g}%",
            "Ввод в {} году, капитальные затраты {:,.0f} руб./кВт, ставка дисконтирования {:.5g}%",
        ).format(
            result.project.settings.project.commissioning_year,
            result.values.number(operations.capex_per_kw),
            100 * result.values.number(discounting.discount_rate),
        )
    )
    terminal.line()
    terminal.table(["", "", *(scheme.label for scheme in SCHEMES)], result.indicator_rows(), left=(0, 1))
    terminal.line()
    for line in (first_year_price, given.feed_in_premium, discounting.lcoe):
        figure = line.label + ": " + line.unit.show(result.values.number(line)) + " " + line.unit.label
        is_matched = line is given.feed_in_premium and result.project.settings.finance.feed_in_premium is None
        terminal.line(
            figure + (Text(", set to make both NPVs equal", ", уравнивает оба ЧДД") if is_matched else "")
        )
    terminal.notes(result.notes)
    terminal.warnings(result.warnings)
    terminal.written(target)
