"""Loading a project from any of its forms."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeGuard

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.cases import scenario_of
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import dotted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml
from rumodel.market.section import ReadSeries
from rumodel.project.documents import Documents
from rumodel.project.facts import on_its_own_facts
from rumodel.project.file import DECLARATIONS, input_key, with_project_changes
from rumodel.project.inheritance import inherited
from rumodel.project.project import Project, build_project
from rumodel.project.rules import TECHNOLOGIES
from rumodel.project.upgrade import offering_format_1, project_settings
from rumodel.readers import TableLike, TableSource, table_source, table_sources
from rumodel.sheets.record import is_rumodel_workbook

FileName = str | PathLike[str]
Files = TableLike | Sequence[TableLike] | ReadSeries | None
AnyProject = Appraisal | Project | FileName | Mapping[str, Any]
_TECHNOLOGY, _PRICE_FACTOR = "project.technology", "actuals.price_factor"


def load(
    source: AnyProject,
    changes: Mapping[str, Any] | None = None,
    *,
    prices: Files = None,
    base_rate: Files = None,
    inflation: Files = None,
    rules: FileName | None = None,
    market: TableLike | None = None,
    generation: Files = None,
    scenario: str | None = None,
    key_rate: Files = None,
) -> Project:
    """Read and check a project.

    Parameters
    ----------
    source : str, path, dict, Project or Result
        A TOML file, a workbook that rumodel wrote, a dict shaped like the file, or "wind", "solar" or "hydro"
        for a reference project.
    changes : dict, optional
        Keys to set, as `--set` does: `{"project.capex_rub_per_kw": 60000}`. None removes a key. Money is in
        rubles, prices are in rub/kWh, and rates are fractions or texts such as "12.4%".
    prices, base_rate, inflation, key_rate, generation : path, DataFrame or Series, or a list of them, optional
        Series in place of the project's own. The parts of a list are joined. A market series may also be the
        result of `read_series`, which `market.forecast` then carries on, or of its `forecast()`.
    market : path or DataFrame, optional
        One table of forecasts for all the market's series.
    rules : path, optional
        A file of your own rule values or clause references.
    scenario : str, optional
        Gives this scenario of the project, with the base case's loan and net debt.

    Returns
    -------
    Project

    Raises
    ------
    InputError
        For bad input. The message names the file and the key.

    Examples
    --------
    >>> rumodel.load("wind", {"project.name": "Steppe", "project.capacity_mw": 50})
    <Project 'Steppe', commissioned in 2017>
    """
    _check_types(source, changes, rules, scenario)
    loaded = (
        source.project if isinstance(source, Appraisal) else source if isinstance(source, Project) else None
    )
    reference = source.lower() if isinstance(source, str) and source.lower() in TECHNOLOGIES else None
    path = loaded.path if loaded else None
    if isinstance(source, str | PathLike) and not reference:
        path = _existing(Path(source))
    files = {
        "market.electricity_price": ("prices", prices),
        "market.base_rate": ("base_rate", base_rate),
        "market.key_rate": ("key_rate", key_rate),
        "market.inflation": ("inflation", inflation),
        "project.generation": ("generation", generation),
    }
    edits: dict[str, Any] = {}
    for key, (argument, given) in files.items():
        if isinstance(given, ReadSeries):
            edits[key] = given
        elif _is_given(given):
            names = [_anchored(part, path) for part in table_sources(given, argument)]
            edits[key] = {"file": names if len(names) > 1 else names[0]}
    if rules:
        edits["rules.file"] = _anchored(Path(rules), path)
    if _is_given(market):
        edits["market.file"] = _anchored(table_source(market, "market"), path)
    if twice := edits.keys() & (changes or {}):
        raise InputError(
            Text(
                "{} is given both as a file and as a changed key", "{} задан и файлом, и отдельным ключом"
            ).format(min(twice))
        )
    if "market.file" in edits:  # it replaces the project's own series, as the other files do
        series = ("electricity_price", "base_rate", "inflation", "price_index", "key_rate")
        edits = dict.fromkeys(f"market.{key}" for key in series) | edits
    edits |= changes or {}
    if loaded:
        project = loaded.changed(edits) if edits else loaded
    elif path and path.suffix.lower() in (".xlsx", ".xlsm"):
        from rumodel.appraisal.readback.reading import read_project

        project = _changed_workbook(read_project(path), edits)
    else:
        document = (
            source if isinstance(source, Mapping) else read_toml(path or TEMPLATES / f"{reference}.toml")
        )
        project = _from_document(document, edits, str(path or reference or "settings"), path, reference)
    project = on_its_own_facts(project)
    return project if scenario is None else scenario_of(project, scenario)


def _check_types(source: object, changes: object, rules: object, scenario: object) -> None:
    _check_project(source, "source")
    for name, given, kinds, expected in (
        ("changes", changes, Mapping, "a dict of keys and values"),
        ("rules", rules, str | PathLike, "a file's path"),
        ("scenario", scenario, str, "a scenario's name"),
    ):
        if given is not None and not isinstance(given, kinds):
            raise TypeError(f"{name} must be {expected}, not {type(given).__name__}")


def _check_project(given: object, argument: str) -> None:
    if not isinstance(given, Appraisal | Project | str | PathLike | Mapping):
        raise TypeError(
            f"{argument} must be a Project, a Result, a file's path, a dict or the name of a reference project, "
            f"not {type(given).__name__}"
        )


def _from_document(
    document: Mapping[str, Any],
    edits: Mapping[str, Any],
    origin: str,
    path: Path | None,
    reference: str | None,
) -> Project:
    with naming(origin):
        changed = with_project_changes(document, edits)
        changed, documents = Documents().filled_in(changed, path.parent if path else Path())
    keys = frozenset(map(dotted, edits))
    with offering_format_1(changed):
        settings = project_settings(changed, origin, edits)
        project = on_its_own_facts(build_project(settings, origin, path=path, reference=reference))
    warnings: list[Message] = []
    if _TECHNOLOGY in keys:
        with suppress(InputError):  # the file need not be whole without the changes
            warnings = inherited(project_settings(document, origin), project.settings, keys, [_TECHNOLOGY])
    if reference and os.path.isfile(namesake := Path(reference, "project.toml")):  # noqa: PTH113
        message = Message(
            "reference_not_folder",
            Text(
                "This is the reference project {}, not your {}.",
                "Рассчитан эталонный проект {}, а не ваш {}.",
            ).format(reference, namesake),
            Text("To run that file, name it: {}", "Чтобы рассчитать этот файл, укажите его: {}").format(
                namesake
            ),
        )
        warnings.append(message)
    return replace(project, documents=documents, set_keys=keys, warnings=tuple(warnings))


def _changed_workbook(written: Project, edits: Mapping[str, Any]) -> Project:
    """What the workbook derived stays put, unless the changes make it another plant or restate its prices."""
    project, keys = written.changed(edits), set(map(input_key, edits))
    outdated: set[str] = set()
    if project.settings.project.technology != written.settings.project.technology:
        outdated |= project.derived_keys
    if keys & {"actuals.capacity_price", *DECLARATIONS[_PRICE_FACTOR].tied_to}:
        outdated |= project.derived_keys & {_PRICE_FACTOR}
    if outdated:
        project = project.changed(dict.fromkeys(outdated))
    taken_over = inherited(written.settings, project.settings, keys)
    return replace(project, warnings=(*project.warnings, *taken_over))


def is_project(given: object) -> TypeGuard[AnyProject]:
    """Whether it is a project in some form, rather than a table of figures."""
    if not isinstance(given, str | PathLike):
        return isinstance(given, Appraisal | Project | Mapping)
    if isinstance(given, str) and given.lower() in TECHNOLOGIES:
        return True
    suffix = Path(given).suffix.lower()
    if suffix in (".xlsx", ".xlsm"):
        return is_rumodel_workbook(Path(given))
    return suffix == ".toml" or os.path.isdir(given)  # noqa: PTH112 (unlike Path, never raises)


def as_project(given: AnyProject, argument: str = "project") -> Project:
    """For any function that takes a project. `argument` is named where the type is wrong."""
    _check_project(given, argument)
    return load(given)


def _existing(path: Path) -> Path:
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path, never raises)
        path /= "project.toml"
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(
            Text(
                "{}: no such file. Give a project file, a workbook that rumodel wrote, or wind, solar or hydro",
                "{}: файл не найден. Укажите файл проекта, книгу rumodel или wind, solar, hydro",
            ).format(path)
        )
    return path


def _is_given(files: Files) -> TypeGuard[TableLike]:
    return files is not None and not (isinstance(files, str | list | tuple) and not files)


def _anchored(source: TableSource, project_path: Path | None) -> str:
    """These paths start from the current folder, but those in a project start from its own.

    A workbook knows its files by their bare names, and a file of the same name must not pass for one that was read.
    """
    if not isinstance(source, Path):
        return source
    is_elsewhere = project_path is not None and (
        project_path.parent != Path() or project_path.suffix != ".toml"
    )
    return str(source.absolute() if is_elsewhere else source)
