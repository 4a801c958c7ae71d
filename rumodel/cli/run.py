"""`rumodel run`."""

from dataclasses import replace
from typing import Annotated

from rumodel.cli.options import PROJECT_HELP, Loader, argument
from rumodel.cli.publishing import Publisher
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.report import Report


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
    said = [line for name, result in results.items() for line in out.save(result, name)]
    if out.as_json:
        content = {name: result.to_dict(out.lang) for name, result in results.items()}
        out.terminal.json(content if project is None else content.popitem()[1])
    else:
        for report in _with_notes_said_once([result.report() for result in results.values()]):
            out.terminal.line()
            out.terminal.show(report)
    out.tell(said)


def _with_notes_said_once(reports: list[Report]) -> list[Report]:
    """A note that every project has comes after the last."""
    *others, last = reports
    shared = [note for note in last.notes if all(note in report.notes for report in others)]
    own = [replace(each, notes=[note for note in each.notes if note not in shared]) for each in others]
    return [*own, last]
