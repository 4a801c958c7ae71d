"""`rumodel run`."""

from typing import Annotated

from rumodel.cli.options import PROJECT_HELP, Loader, argument
from rumodel.cli.publishing import Publisher
from rumodel.core.errors import InputError
from rumodel.core.language import Text


def run(
    out: Publisher,
    load: Loader,
    project: Annotated[str | None, argument("PROJECT", PROJECT_HELP + " Default: those three.")] = None,
) -> None:
    """Compute a project, print a summary and write its live workbook."""
    from rumodel.appraisal.result import run as run_project
    from rumodel.project.rules import TECHNOLOGIES

    if project is None and out.output and out.output.suffix.lower() == ".xlsx":
        raise InputError(
            Text(
                "-o {}: with no PROJECT three workbooks are written, so give a folder",
                "-o {}: без PROJECT записываются три книги, поэтому укажите папку",
            ).format(out.output)
        )
    results = {}
    for loaded in map(load, TECHNOLOGIES if project is None else [project]):
        is_workbook = loaded.path and loaded.path.suffix.lower().startswith(".xls")
        results[loaded.stem + ("-rerun" if is_workbook else "")] = run_project(loaded)
    for name, result in results.items():
        out.check(name, result.input_paths)
    for name, result in results.items():
        if out.as_json:
            out.save(result, name)
        else:
            out.terminal.line()
            out.publish(result, name)
    if out.as_json:
        content = {name: result.to_dict(out.lang) for name, result in results.items()}
        out.terminal.json(content if project is None else content.popitem()[1])
