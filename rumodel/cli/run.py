"""`rumodel run`."""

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
from rumodel.cli.publishing import publish, save
from rumodel.cli.terminal import Terminal
from rumodel.core.errors import InputError
from rumodel.core.language import Text

if TYPE_CHECKING:
    from rumodel.appraisal.result import Result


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
    from rumodel.appraisal.result import run as run_project
    from rumodel.project.rules import TECHNOLOGIES
    from rumodel.sheets.book import check_target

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
        if as_json:
            save(result, target, lang, force)
        else:
            terminal.line()
            publish(result, target, as_json, lang, force)
    if as_json:
        content = {result.project.stem: result.to_dict(lang) for result in results}
        terminal.json(content if project is None else content.popitem()[1])


def _workbook_name(result: "Result") -> str:
    path = result.project.path
    return result.project.stem + ("-rerun" if path and path.suffix.lower().startswith(".xls") else "")
