"""How a command ends: a workbook, then the Report or JSON, then the exit code."""

from pathlib import Path
from typing import TYPE_CHECKING

from rumodel.cli.terminal import Terminal
from rumodel.core.language import Language, Text
from rumodel.core.report import Reported

if TYPE_CHECKING:
    from rumodel.sheets.result import Exportable


def show(result: Reported, as_json: bool, lang: Language) -> None:
    if as_json:
        Terminal(lang).json(result.to_dict(lang))
    else:
        Terminal(lang).show(result.report())


def save(result: "Exportable", target: Path | None, lang: Language, force: bool) -> None:
    if target:
        with Terminal(lang).working(Text("Writing the workbook", "Запись книги")):
            result.to_excel(target, lang=lang, force=force)


def publish(result: "Exportable", target: Path | None, as_json: bool, lang: Language, force: bool) -> None:
    save(result, target, lang, force)
    show(result, as_json, lang)
    if target and not as_json:
        Terminal(lang).line(Text("Workbook: {}", "Книга: {}").format(target), "green")


class DifferencesFoundError(Exception):
    """Only this ends the program with exit code 1."""


def end(ok: bool) -> None:
    if not ok:
        raise DifferencesFoundError
