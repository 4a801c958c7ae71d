"""Options that several commands share."""

import functools
import inspect
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from rumodel.cli.terminal import Terminal
from rumodel.core.errors import InputError
from rumodel.core.language import LANGUAGES, Language, Text

if TYPE_CHECKING:
    from rumodel.project.project import Project

OUTPUT_FOLDER = Path("outputs")
PROJECT_HELP = "A project file (.toml), a workbook that rumodel wrote, or wind, solar or hydro."


def _language(typed: str) -> str:
    if typed.lower() not in LANGUAGES:
        raise typer.BadParameter("choose en or ru")
    return typed.lower()


ProjectArgument = Annotated[str, typer.Argument(metavar="PROJECT", help=PROJECT_HELP, show_default=False)]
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
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a setting; may be repeated.")
]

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

_MARKET_FILES = {"prices": "electricity_price", "base_rate": "base_rate", "inflation": "inflation"}
METHODS = "outlook, auto, trend, damped, autoregression or flat"
_MARKET_KEYS = {
    "market_scenario": "market.scenario",
    "market_sheet": "market.sheet",
    "forecast": "market.forecast",
}
_READER_KEYS = {
    "column": "column to read",
    "sheet": "sheet to read",
    "zone": "price zone, 1 or 2",
    "unit": "unit of the values",
    "date_format": "how dates are written, such as %d.%m.%Y",
    "scenario": "scenario to read",
    "forecast": METHODS,
    "fit_from": "first month fitted",
    "fit_to": "last month fitted",
}


def workbook_path(output: Path | None, as_json: bool, name: str) -> Path | None:
    """Where a command's workbook goes: `-o`, else outputs/NAME.xlsx; nowhere for `--json` alone."""
    file_name = (re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name) or "project") + ".xlsx"
    if output is None:
        return None if as_json else OUTPUT_FOLDER / file_name
    return (
        output / file_name if not output.suffix or (output.suffix != ".xlsx" and output.is_dir()) else output
    )


def with_project_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command `--set`, `--rules` and the market files. Its `load` argument applies them."""
    added = _project_parameters()

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        chosen = {parameter.name: arguments.pop(parameter.name) for parameter in added}
        command(load=Loader(chosen, arguments["lang"]), **arguments)

    signature = inspect.signature(command, eval_str=True)
    own = [parameter for parameter in signature.parameters.values() if parameter.name != "load"]
    wrapper.__signature__ = signature.replace(parameters=[*own, *added])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *added)}
    return wrapper


def _project_parameters() -> list[inspect.Parameter]:
    def option(name: str, text: str, panel: str, metavar: str, kind: Any = str) -> Any:
        return Annotated[
            kind | None, typer.Option(_flag(name), help=text, rich_help_panel=panel, metavar=metavar)
        ]

    options = {
        "assignments": Assignments,
        "scenario": option(
            "scenario",
            "Run one of the project's scenarios, with the base case's loan held.",
            "Options",
            "NAME",
        ),
        "market": option(
            "market", "One table of your own forecasts: price, inflation and base rate.", "Files", "FILE"
        ),
        "market_scenario": option(
            "market_scenario", "The scenario to take from that table.", "Files", "NAME"
        ),
        "market_sheet": option("market_sheet", "The sheet of that table.", "Files", "NAME"),
        "forecast": option(
            "forecast", f"What follows a file or the recorded figures: {METHODS}.", "Files", "METHOD"
        ),
        "generation": option(
            "generation",
            "Metered output by hour, day, month or year; repeat to join.",
            "Files",
            "FILE",
            list[str],
        ),
        "rules": option("rules", "Your own rule values or clause references.", "Files", "FILE"),
    }
    for name, key in _MARKET_FILES.items():
        options[name] = option(
            name, f"A series for market.{key}, as downloaded; repeat to join.", "Files", "FILE", list[str]
        )
    for name in _MARKET_FILES:
        for key, text in _READER_KEYS.items():
            if key != "zone" or name == "prices":
                options[f"{name}_{key}"] = option(f"{name}_{key}", text, f"Reading {_flag(name)}", "TEXT")
    return [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in options.items()
    ]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Loader:
    """Loads a PROJECT with the options that `with_project_options` added."""

    chosen: dict[str, Any]
    language: Language

    @property
    def changes_anything(self) -> bool:
        return any(self.chosen.values())

    def __call__(self, source: str) -> "Project":
        with Terminal(self.language).working(Text("Reading the project", "Чтение проекта")):
            from rumodel.appraisal.loading import load
            from rumodel.core.settings import parse_assignments

            typed = parse_assignments(self.chosen["assignments"] or ())
            changes = {key: None if value == "default" else value for key, value in typed.items()}
            keys = _MARKET_KEYS | {
                f"{name}_{key}": f"market.{series}.{key}"
                for name, series in _MARKET_FILES.items()
                for key in _READER_KEYS
            }
            for name, key in keys.items():
                if (value := self.chosen.get(name)) is not None and changes.setdefault(key, value) != value:
                    raise InputError(
                        Text(
                            "{} is given both as {} and with --set", "{} задан и как {}, и через --set"
                        ).format(key, _flag(name))
                    )
            return load(
                source,
                changes,
                **{
                    name: self.chosen[name]
                    for name in (*_MARKET_FILES, "rules", "market", "generation", "scenario")
                },
            )


class Command(TyperCommand):
    """Click keeps only the last of an option that is given twice."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = Counter(self.make_parser(ctx).parse_args(list(args))[2])
        for option, count in given.items():
            if count > 1 and not option.multiple and not getattr(option, "is_flag", False):
                raise InputError(
                    Text(
                        "{} is given twice, but takes one value", "{} задан дважды, а принимает одно значение"
                    ).format(option.opts[0])
                )
        return super().parse_args(ctx, args)
