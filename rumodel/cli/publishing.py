"""How the commands with one result end: a workbook, and a report or JSON."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, Protocol, TypeVar

import typer

from rumodel.cli.options import PROJECT_HELP, workbook_path
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Language, Text
from rumodel.core.report import Report

MOST_LINES = 30  # of any one list in the terminal

BaseOption = Annotated[
    str | None,
    typer.Option(
        "--base",
        "--project",
        metavar="PROJECT",
        help=f"Gives what the rows leave out. {PROJECT_HELP} Default: the reference project of each row's technology.",
    ),
]
SheetOption = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of an xlsx file.")
]


class Publishable(Protocol):
    def to_dict(self, lang: Language = ...) -> dict[str, Any]: ...

    def to_excel(self, path: Path, *, lang: Language = ..., force: bool = ...) -> Path: ...


Outcome = TypeVar("Outcome", bound=Publishable)


class Result(Publishable, Protocol):
    def report(self) -> Report: ...


def hand_over(
    result: Result,
    name: str,
    output: Path | None,
    as_json: bool,
    lang: Language,
    force: bool,
    *,
    only_on_request: bool = False,
) -> None:
    """With `only_on_request`, a workbook is written only for `-o`, as it always is under `--json`."""
    publish(
        result,
        lambda terminal, _: terminal.show(result.report()),
        name,
        output,
        as_json,
        lang,
        force,
        only_on_request=only_on_request,
    )


def publish(
    outcome: Outcome,
    report: Callable[[Terminal, Outcome], None],
    name: str,
    output: Path | None,
    as_json: bool,
    lang: Language,
    force: bool,
    *,
    only_on_request: bool = False,
) -> None:
    """With `only_on_request`, a workbook is written only for `-o`, as it always is under `--json`."""
    terminal, target = Terminal(lang), workbook_path(output, as_json or only_on_request, name)
    if target:
        with terminal.working(Text("Writing the workbook", "Запись книги")):
            outcome.to_excel(target, lang=lang, force=force)
    if as_json:
        terminal.json(outcome.to_dict(lang))
    else:
        report(terminal, outcome)
        terminal.written(target)


def and_more(count: int) -> list[Text]:
    """The line that ends a list of `count` items cut to MOST_LINES, if it was cut."""
    more = Text("... and {:,} more, in the workbook and in --json.", "... и ещё {:,}: см. книгу или --json.")
    return [more.format(count - MOST_LINES)] if count > MOST_LINES else []


def first_of(texts: Sequence[str]) -> list[str]:
    return [*texts[:MOST_LINES], *and_more(len(texts))]


def print_rows(
    terminal: Terminal, rows: Sequence[Sequence[str]], left: Iterable[int], count: int = 0
) -> None:
    """A header and the first rows, of `count` if more exist than are passed."""
    terminal.table(rows[0], rows[1 : MOST_LINES + 1], left=left)
    for line in and_more(max(count, len(rows) - 1)):
        terminal.line(line)
