"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from rumodel.cli.publishing import Printer, Publisher
from rumodel.cli.terminal import Terminal
from rumodel.core.errors import InputError
from rumodel.core.language import Language, Text

if TYPE_CHECKING:
    from rumodel.project.project import Project

PROJECT_HELP = "A project file (.toml), a workbook that rumodel wrote, or wind, solar or hydro."


def option(metavar: str, text: str, *flags: str, panel: str | None = None) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel)


def argument(metavar: str, text: str) -> Any:
    return typer.Argument(metavar=metavar, help=text, show_default=False)


ProjectArgument = Annotated[str, argument("PROJECT", PROJECT_HELP)]
Assignments = Annotated[list[str] | None, option("KEY=VALUE", "Change a setting; may be repeated.", "--set")]


METHODS = "outlook, auto, trend, damped, autoregression or flat"
_MARKET_KEYS = {
    "market_scenario": "market.scenario",
    "market_sheet": "market.sheet",
    "market_date_format": "market.date_format",
    "market_dates": "market.dates",
    "market_encoding": "market.encoding",
    "market_separator": "market.separator",
    "forecast": "market.forecast",
}
_READER_KEYS = {
    "column": "column to read",
    "sheet": "sheet to read",
    "zone": "price zone, 1 or 2",
    "unit": "unit of the values",
    "date_format": "how dates are written, such as %d.%m.%Y",
    "scenario": "scenario to read",
    "dates": "column that dates the rows",
    "encoding": "encoding of a text file",
    "separator": "separator of a text file",
    "as_is": "accept doubtful figures",
    "forecast": METHODS,
    "fit_from": "first month fitted",
    "fit_to": "last month fitted",
}


class _SeriesFile(NamedTuple):
    key: str
    help: str
    reader_keys: tuple[str, ...]


_READING = ("column", "sheet", "unit", "date_format", "scenario", "dates", "encoding", "separator", "as_is")
_FORECASTING = (*_READING, "forecast", "fit_from", "fit_to")
_SERIES_FILES = {
    "prices": _SeriesFile("market.electricity_price", "Electricity prices", (*_FORECASTING, "zone")),
    "base_rate": _SeriesFile("market.base_rate", "The yield of long government bonds", _FORECASTING),
    "inflation": _SeriesFile("market.inflation", "Consumer prices", _FORECASTING),
    "key_rate": _SeriesFile("market.key_rate", "The Bank of Russia's key rate", _READING),
    "generation": _SeriesFile("project.generation", "The plant's metered output", _READING),
}


def with_shared_options(command: Callable[..., None]) -> Callable[..., None]:
    """A parameter that is a Printer, a Publisher or a Loader stands for the options that make one."""
    signature = inspect.signature(command, eval_str=True)
    kinds = {name: each.annotation for name, each in signature.parameters.items()}
    shared = {name: _options_of(kind) for name, kind in kinds.items() if kind in (Printer, Publisher, Loader)}

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        language = given["lang"]
        for name, options in shared.items():
            chosen = {each.name: given.pop(each.name) for each in options}
            given[name] = Loader(chosen, language) if kinds[name] is Loader else kinds[name](**chosen)
        command(**given)

    own = (each for name, each in signature.parameters.items() if name not in shared)
    parameters = [*own, *chain(*shared.values())]
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper


def _options_of(kind: type) -> list[inspect.Parameter]:
    return _project_parameters() if kind is Loader else [*inspect.signature(kind).parameters.values()]


def _project_parameters() -> list[inspect.Parameter]:
    options: dict[str, Any] = {"assignments": Assignments}

    def add(name: str, metavar: str, text: str, kind: Any = str, panel: str = "Files") -> None:
        options[name] = Annotated[kind | None, option(metavar, text, flag(name), panel=panel)]

    add(
        "scenario",
        "NAME",
        "Run one of the project's scenarios, with the base case's loan held.",
        panel="Options",
    )
    add("market", "FILE", "One table of your own forecasts: price, inflation, base rate and key rate.")
    add("market_scenario", "NAME", "The scenario to take from that table.")
    add("market_sheet", "NAME", "The sheet of that table.")
    add("market_date_format", "FORMAT", "How that table's dates are written: dmy, mdy or such as %d.%m.%Y.")
    for key in ("dates", "encoding", "separator"):
        add(f"market_{key}", "TEXT", _READER_KEYS[key], panel="Reading --market")
    add("forecast", "METHOD", f"What follows a file or the recorded figures: {METHODS}.")
    add("rules", "FILE", "Your own rule values or clause references.")
    for name, file in _SERIES_FILES.items():
        add(name, "FILE", f"{file.help} ({file.key}), as downloaded; repeat to join.", list[str])
        for key in file.reader_keys:
            metavar, kind = ("", bool) if key == "as_is" else ("TEXT", str)
            add(f"{name}_{key}", metavar, _READER_KEYS[key], kind, panel=f"Reading {flag(name)}")
    return [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in options.items()
    ]


def changes_of(assignments: list[str] | None) -> dict[str, Any]:
    from rumodel.core.settings import parse_assignments

    return parse_assignments(assignments or ())


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Loader:
    """Loads a PROJECT with `--set`, `--rules` and the market files."""

    chosen: dict[str, Any]
    language: Language

    @property
    def changes_anything(self) -> bool:
        return any(self.chosen.values())

    def __call__(self, source: str | dict[str, Any]) -> "Project":
        with Terminal(self.language).working(Text("Reading the project", "Чтение проекта")):
            from rumodel.appraisal.loading import load

            typed = changes_of(self.chosen["assignments"])
            changes = {key: None if value == "default" else value for key, value in typed.items()}
            keys = _MARKET_KEYS | {
                f"{name}_{key}": f"{file.key}.{key}"
                for name, file in _SERIES_FILES.items()
                for key in file.reader_keys
            }
            for name, key in keys.items():
                if (value := self.chosen.get(name)) is not None and changes.setdefault(key, value) != value:
                    raise InputError(
                        Text(
                            "{} is given both as {} and with --set", "{} задан и как {}, и через --set"
                        ).format(key, flag(name))
                    )
            files = (*_SERIES_FILES, "rules", "market", "scenario")
            return load(source, changes, **{name: self.chosen[name] for name in files})


_of_table = partial(option, panel="Reading the table")
SheetOption = Annotated[str | None, _of_table("NAME", "The sheet of a workbook.")]
EncodingOption = Annotated[str | None, _of_table("NAME", "If it is not UTF-8, UTF-16 or cp1251.")]
SeparatorOption = Annotated[str | None, _of_table("MARK", "If it is not a tab, semicolon, bar or comma.")]
