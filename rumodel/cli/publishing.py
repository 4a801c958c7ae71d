"""How a command ends: a workbook, then the Report or JSON, then the exit code."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rumodel.cli.terminal import Terminal
from rumodel.core.language import LANGUAGES, Language, Text
from rumodel.core.report import Reported

if TYPE_CHECKING:
    from rumodel.sheets.book import Exportable

OUTPUT_FOLDER = Path("outputs")


def _language(typed: str) -> str:
    if typed.lower() not in LANGUAGES:
        raise typer.BadParameter("choose en or ru")
    return typed.lower()


Lang = Annotated[
    Language,
    typer.Option("--lang", parser=_language, metavar="en|ru", help="Language of reports and workbooks."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON alone; write a workbook only with -o.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="The workbook to write, or a folder for it."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace a file even if it was edited or is an input.")]


@dataclass(frozen=True, kw_only=True)
class Printer:
    """The options of a command that only prints."""

    as_json: Json = False
    lang: Lang = "en"

    @property
    def terminal(self) -> Terminal:
        return Terminal(self.lang)

    def show(self, result: Reported) -> None:
        if self.as_json:
            self.terminal.json(result.to_dict(self.lang))
        else:
            self.terminal.show(result.report())


@dataclass(frozen=True, kw_only=True)
class Publisher(Printer):
    """The options of a command that writes a workbook too. With no `output`, it is outputs/NAME.xlsx."""

    output: Output = None
    force: Force = False

    def target(self, name: str, *, only_if_asked: bool = False) -> Path | None:
        file_name = (re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name) or "project") + ".xlsx"
        if (output := self.output) is None:
            return None if self.as_json or only_if_asked else OUTPUT_FOLDER / file_name
        is_folder = not output.suffix or (output.suffix != ".xlsx" and output.is_dir())
        return output / file_name if is_folder else output

    def check(self, name: str, inputs: list[Path]) -> None:
        """Refuse a bad target before the work that would be lost with it."""
        from rumodel.sheets.replacing import check_target

        if target := self.target(name):
            check_target(target, force=self.force, inputs=inputs)

    def save(self, result: "Exportable", name: str, *, only_if_asked: bool = False) -> list[Text]:
        """Returns what there is to say of it, for `tell`."""
        if (target := self.target(name, only_if_asked=only_if_asked)) is None:
            return []
        said: list[Text] = []
        with self.terminal.working(Text("Writing the workbook", "Запись книги")):
            result.to_book(self.lang).save(
                target, force=self.force, inputs=result.input_paths, tell=said.append
            )
        return said if self.as_json else [*said, Text("Workbook: {}", "Книга: {}").format(target)]

    def tell(self, lines: Iterable[Text]) -> None:
        """JSON has standard output to itself."""
        for line in lines:
            Terminal(self.lang, stderr=self.as_json).line(line, "green")

    def publish(self, result: "Exportable", name: str, *, only_if_asked: bool = False) -> None:
        said = self.save(result, name, only_if_asked=only_if_asked)
        self.show(result)
        self.tell(said)


class DifferencesFoundError(Exception):
    """Only this ends the program with exit code 1."""


def end(ok: bool) -> None:
    if not ok:
        raise DifferencesFoundError
