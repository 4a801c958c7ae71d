"""Loading a project from any of its forms."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeGuard

from rumodel.appraisal.cases import scenario_of
from rumodel.appraisal.figures import Appraisal
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import dotted
from rumodel.core.language import Text
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml, validated
from rumodel.project.file import ProjectFile, with_project_changes
from rumodel.project.inheritance import inherited
from rumodel.project.project import Project, build_project
from rumodel.project.rules import TECHNOLOGIES
from rumodel.tables import TableLike, TableSource, table_source, table_sources

FileName = str | PathLike[str]
Files = TableLike | Sequence[TableLike] | None
AnyProject = Appraisal | Project | FileName | Mapping[str, Any]
_TECHNOLOGY = "project.technology"


def load(
    source: FileName | Mapping[str, Any],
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
    """A project from a TOML file, a workbook that rumodel wrote, "wind", "solar" or "hydro", or a dict.

    `changes` sets keys as `--set` does: `{"project.capex_rub_per_kw": 60000}`. The files replace the
    project's own; several files for one series are joined, and `market` is one table for all three series.
    A pandas DataFrame or Series may stand for any of these files, here or in a dict.
    `scenario` gives one of the project's scenarios, with the base case's loan held.
    """
    reference = source.lower() if isinstance(source, str) and source.lower() in TECHNOLOGIES else None
    path = None if reference or isinstance(source, Mapping) else _existing(Path(source))
    files = {
        "market.electricity_price": ("prices", prices),
        "market.base_rate": ("base_rate", base_rate),
        "market.key_rate": ("key_rate", key_rate),
        "market.inflation": ("inflation", inflation),
        "project.generation": ("generation", generation),
    }
    edits: dict[str, Any] = {}
    for key, (argument, given) in files.items():
        if _is_given(given):
            names = [_anchored(part, path) for part in table_sources(given, argument)]
            edits[key] = {"file": names if len(names) > 1 else names[0]}
    if rules:
        edits["rules.file"] = _anchored(Path(rules), path)
    if _is_given(market):
        edits["market.file"] = _anchored(table_source(market, "market"), path)
    if twice := edits.keys() & (changes or {}):
        raise InputError(
            Text("{} is given both as a file and with --set", "{} задан и файлом, и через --set").format(
                min(twice)
            )
        )
    if "market.file" in edits:  # it replaces the project's own series, as the other files do
        series = ("electricity_price", "base_rate", "inflation", "price_index", "key_rate")
        edits = dict.fromkeys(f"market.{key}" for key in series) | edits
    edits |= changes or {}
    if path and path.suffix.lower() in (".xlsx", ".xlsm"):
        from rumodel.appraisal.readback.reading import read_project

        project = _changed_workbook(read_project(path), edits)
    else:
        document = (
            source if isinstance(source, Mapping) else read_toml(path or TEMPLATES / f"{reference}.toml")
        )
        project = _from_document(document, edits, str(path or reference or "settings"), path, reference)
    return project if scenario is None else scenario_of(project, scenario)


def _from_document(
    document: Mapping[str, Any],
    edits: Mapping[str, Any],
    origin: str,
    path: Path | None,
    reference: str | None,
) -> Project:
    with naming(origin):
        changed = with_project_changes(document, edits)
    keys = frozenset(map(dotted, edits))
    project = build_project(
        validated(ProjectFile, changed, origin, edits), origin, path=path, reference=reference
    )
    warnings: list[Text] = []
    if _TECHNOLOGY in keys:
        with suppress(InputError):  # the file need not be whole without the changes
            warnings = inherited(
                validated(ProjectFile, document, origin), project.settings, keys, [_TECHNOLOGY]
            )
    return replace(project, set_keys=keys, warnings=tuple(warnings))


def _changed_workbook(written: Project, edits: Mapping[str, Any]) -> Project:
    """What was derived for one technology is derived again for another. For other changes it stays put."""
    project = written.changed(edits)
    if project.settings.project.technology != written.settings.project.technology:
        project = project.changed(dict.fromkeys(project.derived_keys))
    taken_over = inherited(written.settings, project.settings, set(map(dotted, edits)))
    return replace(project, warnings=(*project.warnings, *taken_over))


def as_project(source: AnyProject) -> Project:
    if isinstance(source, Appraisal):
        return source.project
    return source if isinstance(source, Project) else load(source)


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
    """These paths start from the current folder, but those in a project start from its own."""
    if not isinstance(source, Path):
        return source
    is_elsewhere = project_path is not None and project_path.parent != Path()
    return str(source.absolute() if is_elsewhere else source)
