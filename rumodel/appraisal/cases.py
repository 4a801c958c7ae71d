"""Named scenarios and the cells of the two-way table: the project with some keys changed and its loan held."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, product
from typing import Any, NamedTuple

from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import Choice, dotted, normal_key
from rumodel.core.language import Text
from rumodel.core.settings import validated
from rumodel.formula import Evaluation
from rumodel.formula.variant import members, stacked
from rumodel.model import capacity_price, given
from rumodel.model.evaluate import DERIVED_INPUTS, evaluate, input_values
from rumodel.model.holding import holding_base_case
from rumodel.project.cases import CHANGEABLE_SECTIONS
from rumodel.project.file import DECLARATIONS, ProjectFile, with_project_changes
from rumodel.project.project import Project

_FIXED = [key for key, declared in DECLARATIONS.items() if declared.in_scenarios == "fixed"]


class Case(NamedTuple):
    name: str
    keys: list[str]
    project: Project
    values: Evaluation


def freeze_base_case(project: Project, values: Evaluation) -> Project:
    """The base case as every variant of it starts: with its derived inputs, its loan and its net debt."""
    derived = {
        line.key: values.number(line) for line in DERIVED_INPUTS if not math.isnan(values.number(line))
    }
    fixed = project.changed(derived | {"scenarios": None})
    return replace(holding_base_case(fixed, values), set_keys=project.set_keys)


def with_case_changes(base: Project, changes: Mapping[str, Any], place: str) -> Project:
    """`place` names the scenario in messages."""
    origin = f"{base.origin}: {place}"
    if strangers := [
        key for key in changes if key.partition(".")[0] not in CHANGEABLE_SECTIONS or "." not in key
    ]:
        unknown = Text(
            "unknown key {}. Write keys in full, such as multipliers.opex",
            "неизвестный ключ {}. Пишите ключи полностью, например multipliers.opex",
        )
        raise InputError(f"{origin}: " + unknown.format(quoted(strangers[0])))
    changes = {key: None if value == "default" else value for key, value in changes.items()}
    settings = validated(ProjectFile, with_project_changes(base.settings.document(), changes), origin)

    if moved := [key for key in _FIXED if settings.value_of(key) != base.settings.value_of(key)]:
        problem = Text(
            "{} cannot change here: the timeline and the technology stay as in the base case. Run it with --set",
            "{} здесь менять нельзя: сроки и технология остаются как в базовом варианте. Рассчитайте его через --set",
        )
        raise InputError(f"{origin}: " + problem.format(moved[0]))
    project = replace(base, origin=origin).changed(changes)
    if project.timeline != base.timeline:
        raise InputError(
            f"{origin}: " + Text("the delay runs past the timeline", "задержка выходит за шкалу лет")
        )
    return replace(project, origin=base.origin)


def scenario_of(project: Project, name: str) -> Project:
    scenarios = project.settings.scenarios
    found = [known for known in scenarios if known == name] or [
        known for known in scenarios if normal_key(known) == normal_key(name)
    ]
    if not found:
        none = Text(" The project has no [scenarios].", " В проекте нет раздела [scenarios].")
        unknown = Text("{}: there is no scenario {}.", "{}: сценария {} нет.").format(
            project.origin, quoted(name)
        )
        raise InputError(unknown + (did_you_mean(name, scenarios) if scenarios else none))
    own = with_case_changes(
        freeze_base_case(project, evaluate(project)), scenarios[found[0]], f"scenarios.{found[0]}"
    )
    return replace(own, scenario=found[0], held=own.held if own.settings.debt else {})


@dataclass(frozen=True, eq=False)
class Cases:
    scenarios: list[Case]
    cells: list[list[Case]]  # by row and column
    indicator: str  # of the cells


def cases_of(project: Project, values: Evaluation, indicators: Collection[str], usual: str) -> Cases:
    grid = project.settings.grid
    asked = [(name, changes, f"scenarios.{name}") for name, changes in project.settings.scenarios.items()]
    if grid:
        for down, across in product(grid.rows.values, grid.columns.values):
            changes = {dotted(grid.rows.key): down, dotted(grid.columns.key): across}
            asked.append(("; ".join(f"{key} = {value}" for key, value in changes.items()), changes, "grid"))
    asked_for = grid.indicator if grid and grid.indicator else usual
    indicator = Choice(*indicators).parse_as(f"{project.origin}: grid.indicator", asked_for)
    if not asked:
        return Cases([], [], indicator)
    base = freeze_base_case(project, values)
    projects = [with_case_changes(base, changes, place) for _, changes, place in asked]
    inputs = stacked([input_values(one) for one in projects])
    computed = members(
        Evaluation(inputs, values.years, formula_overrides=values.formula_overrides), len(projects)
    )
    found = [
        Case(name, list(changes), own, figures)
        for (name, changes, _), own, figures in zip(asked, projects, computed, strict=True)
    ]
    count, width = len(project.settings.scenarios), len(grid.columns.values) if grid else 1
    return Cases(found[:count], [found[at : at + width] for at in range(count, len(found), width)], indicator)


def case_warnings(cases: Cases, base: Evaluation) -> Iterator[Text]:

    named = {case.name: [case] for case in cases.scenarios}
    named["grid"] = [*chain(*cases.cells)]
    for name, own in named.items():
        if any(
            not case.project.settings.contract
            and math.isnan(case.values.number(given.bid))
            and case.values.number(capacity_price.bid) != base.number(capacity_price.bid)
            for case in own
        ):
            yield Text(
                "{}: the bid follows the changed CAPEX, so the capacity price moves with it. For an overrun "
                "after the auction, give project.bid_capex_rub_per_kw.",
                "{}: заявка следует за изменёнными затратами, и цена на мощность меняется вместе с ней. Для "
                "перерасхода после отбора задайте project.bid_capex_rub_per_kw.",
            ).format(name)
