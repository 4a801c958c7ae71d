"""Loading a project from any of its forms."""

from __future__ import annotations

import os
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rumodel.appraisal.figures import Appraisal
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml, validated
from rumodel.project.file import ProjectFile, with_project_changes
from rumodel.project.project import Project, build_project
from rumodel.project.rules import TECHNOLOGIES

FileName = str | PathLike[str]
AnyProject = Appraisal | Project | FileName | Mapping[str, Any]


def load(
    source: FileName | Mapping[str, Any],
    changes: Mapping[str, Any] | None = None,
    *,
    prices: FileName | None = None,
    base_rate: FileName | None = None,
    inflation: FileName | None = None,
    rules: FileName | None = None,
) -> Project:
    """A project from a TOML file, a workbook that rumodel wrote, "wind", "solar" or "hydro", or a dict.

    `changes` sets keys as `--set` does: `{"project.capex_rub_per_kw": 60000}`. The files replace the
    project's own market inputs and rules file.
    """
    reference = source.lower() if isinstance(source, str) and source.lower() in TECHNOLOGIES else None
    path = None if reference or isinstance(source, Mapping) else _existing(Path(source))
    files = {"electricity_price": prices, "base_rate": base_rate, "inflation": inflation}
    edits = _file_changes(files, rules, path) | dict(changes or {})
    if path and path.suffix.lower() in (".xlsx", ".xlsm"):
        from rumodel.appraisal.readback.reading import read_project

        return read_project(path).changed(edits)
    document = source if isinstance(source, Mapping) else read_toml(path or TEMPLATES / f"{reference}.toml")
    origin = str(path or reference or "settings")
    settings = validated(ProjectFile, with_project_changes(document, edits), origin, changes or ())
    return build_project(settings, origin, path=path, reference=reference)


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


def _file_changes(
    market: Mapping[str, FileName | None], rules: FileName | None, project_path: Path | None
) -> dict[str, Any]:
    def anchored(file: FileName) -> str:
        """These paths start from the current folder, but those in a project start from its own."""
        is_elsewhere = project_path is not None and project_path.parent != Path()
        return str(Path(file).absolute() if is_elsewhere else Path(file))

    changes: dict[str, Any] = {
        f"market.{key}": {"file": anchored(file)} for key, file in market.items() if file
    }
    return changes | ({"rules.file": anchored(rules)} if rules else {})
