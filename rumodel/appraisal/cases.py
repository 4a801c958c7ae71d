"""Named scenarios and the cells of the two-way table: the project with some keys changed and its loan held."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, product
from typing import Any, NamedTuple

from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import Choice, dotted, normal_key
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.formula import Evaluation
from rumodel.formula.variant import members, stacked
from rumodel.model import given
from rumodel.model.evaluate import FROM_THE_UNSTRESSED, derived_inputs, evaluate, input_values
from rumodel.model.holding import holding_base_case
from rumodel.project.cases import CHANGEABLE_SECTIONS
from rumodel.project.file import DECLARATIONS, with_project_changes
from rumodel.project.financing import schedule_fitted_to_debt
from rumodel.project.project import Project
from rumodel.project.upgrade import project_settings

_FIXED = [key for key, declared in DECLARATIONS.items() if declared.in_scenarios == "fixed"]


class Case(NamedTuple):
    name: str
    keys: list[str]
    project: Project
    values: Evaluation


def freeze_base_case(project: Project, values: Evaluation) -> Project:
    """The base case as every variant of it starts: with its derived inputs, its bid, its loan and its net debt."""
    settings = project.settings
    left_out = [
        line for line in (*FROM_THE_UNSTRESSED, *derived_inputs(project)) if not settings.states(line.key)
    ]
    derived = {line.key: values.number(line) for line in left_out if not math.isnan(values.number(line))}
    if is_bid_held(project):
        derived[given.bid.key] = values.number(given.capex)
    fixed = holding_base_case(project.changed(derived | {"scenarios": None}), values)
    return replace(fixed, set_keys=project.set_keys, derived_keys=project.derived_keys | derived.keys())


def is_bid_held(project: Project) -> bool:
    """Whether a bid that is left out stays at the base case's CAPEX, so that an overrun is not paid back."""
    settings = project.settings
    return not (settings.contract or settings.states(given.bid.key) or settings.project.bid_follows_capex)


def prices_of_the_norm(project: Project) -> dict[str, int]:
    """The key that an OPEX needs when it takes the norm's place, and so is in the norm's prices."""
    if project.settings.value_of(given.opex_price_year.key):
        return {}
    return {given.opex_price_year.key: int(project.rule("price_index_base_year") or 0)}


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
    settings = project_settings(with_project_changes(base.settings.document(), changes), origin)

    if moved := [key for key in _FIXED if settings.value_of(key) != base.settings.value_of(key)]:
        finding = Text(
            "it cannot change here, since the timeline and the technology stay as in the base case",
            "здесь его менять нельзя: сроки и технология остаются как в базовом варианте",
        )
        remedy = Text("Change it in the project itself", "Измените его в самом проекте")
        raise InputError(
            Message("fixed_in_scenarios", finding, remedy, key=moved[0], place=(origin, moved[0]))
        )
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
    if refitted := schedule_fitted_to_debt(own.settings):
        own = own.changed(refitted)
    return replace(own, scenario=found[0], held=own.held if own.settings.debt else {})


@dataclass(frozen=True, eq=False)
class Cases:
    scenarios: list[Case]
    cells: list[list[Case]]  # by row and column
    indicator: str  # of the cells
    without_each_key: dict[str, dict[str, Evaluation]]  # each scenario again, with one of its keys left out


def cases_of(project: Project, values: Evaluation, indicators: Collection[str], usual: str) -> Cases:
    """All are computed as one batch. `usual` is the table's indicator, unless it names one of `indicators`."""
    scenarios, grid = project.settings.scenarios, project.settings.grid
    asked_for = grid.indicator if grid and grid.indicator else usual
    indicator = Choice(*indicators).parse_as(f"{project.origin}: grid.indicator", asked_for)
    if not scenarios and not grid:
        return Cases([], [], indicator, {})
    base = freeze_base_case(project, values)
    asked = [(name, changes, f"scenarios.{name}") for name, changes in scenarios.items()]
    if grid:
        for down, across in product(grid.rows.values, grid.columns.values):
            changes = {dotted(grid.rows.key): down, dotted(grid.columns.key): across}
            asked.append(("; ".join(f"{key} = {value}" for key, value in changes.items()), changes, "grid"))
    projects = [with_case_changes(base, changes, place) for _, changes, place in asked]
    reduced = {name: _without_each_key(base, changes) for name, changes in scenarios.items()}
    batch = [*projects, *chain.from_iterable(by_key.values() for by_key in reduced.values())]
    inputs = stacked([input_values(one) for one in batch])
    computed = iter(
        members(Evaluation(inputs, values.years, formula_overrides=values.formula_overrides), len(batch))
    )
    found = [
        Case(name, list(changes), own, next(computed))
        for (name, changes, _), own in zip(asked, projects, strict=True)
    ]
    without: dict[str, dict[str, Evaluation]] = {
        name: {key: next(computed) for key in by_key} for name, by_key in reduced.items()
    }
    count, width = len(scenarios), len(grid.columns.values) if grid else 1
    cells = [found[at : at + width] for at in range(count, len(found), width)]
    return Cases(found[:count], cells, indicator, without)


def _without_each_key(base: Project, changes: Mapping[str, Any]) -> dict[str, Project]:
    reduced = {}
    for key in changes:
        others = {
            other: None if value == "default" else value for other, value in changes.items() if other != key
        }
        with suppress(InputError):  # the others need this key, so it has its effect
            reduced[key] = base.changed(others) if others else base
    return {key: project for key, project in reduced.items() if project.timeline == base.timeline}
