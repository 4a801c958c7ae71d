"""Choosing between the published set-up and the project's own, and saying which applied."""

from __future__ import annotations

from dataclasses import replace

from rumodel.core.language import Text
from rumodel.project.project import Project, reference_project
from rumodel.studies.risk.cases import Case

_PUBLISHED = Text(
    "Published set-up (Kozlova 2015, Table 8). Constants replace the project's market inputs: price {:g} "
    "rub/kWh, price index {:g}, base rate {:.0%}. So the NPV differs from that of `rumodel run`; --setup own "
    "keeps the project's inputs.",
    "Опубликованная постановка (Козлова, 2015, табл. 8). Рыночные данные проекта заменены постоянными: цена "
    "{:g} руб./кВт·ч, индекс цен {:g}, доходность ДГО {:.0%}. Поэтому ЧДД отличается от `rumodel run`; "
    "--setup own сохраняет данные проекта.",
)
_OWN = Text(
    "The project's own set-up: factors vary around its own inputs and forecasts.",
    "Собственная постановка: факторы меняются вокруг исходных данных и прогнозов самого проекта.",
)
_EDITED = Text(
    " The published set-up does not apply, since it would replace what you changed: {}.",
    " Опубликованная постановка не применена, так как заменила бы ваши изменения: {}.",
)


def choose_setup(project: Project) -> str:
    """Published for a reference project, unless that would replace something that the user changed."""
    return "published" if _is_reference(project) and not _edits(project) else "own"


def set_up(project: Project, case: Case) -> Project:
    """The project that the factors vary around."""
    if not case.is_published:
        return project
    constants = {f"market.{key}": value for key, value in case.levels.items()}
    fixed = project.changed({"market.inflation": None, "market.regulator_price": None} | constants)
    return replace(fixed, notes=(*fixed.notes, describe_setup(project, case)))


def describe_setup(project: Project, case: Case) -> Text:
    if case.is_published:
        return _PUBLISHED.format(*case.levels.values())
    edits = _edits(project) if _is_reference(project) else []
    return _OWN + (_EDITED.format(", ".join(edits)) if edits else "")


def _is_reference(project: Project) -> bool:
    return project.reference is not None and project.path is None


def _edits(project: Project) -> list[str]:
    """The user's changes to what Table 8 fixes."""
    assert project.reference is not None
    now, shipped = project.settings, reference_project(project.reference).settings
    edits = [f"market.{key}" for key, value in now.market if value != getattr(shipped.market, key)]
    edits += [f"multipliers.{key}" for key, value in now.multipliers if value != 1]
    return edits + ([] if now.project.localization_met else ["project.localization_met"])
