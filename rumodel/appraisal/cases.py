"""Named scenarios and the cells of the two-way table: the project with some keys changed and its loan held."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import Choice, dotted, normal_key
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.formula import Evaluation
from rumodel.model import inputs
from rumodel.model.evaluate import FROM_THE_UNSTRESSED, derived_inputs, evaluate, input_values
from rumodel.model.frozen_debt import holding_base_case
from rumodel.project.cases import CHANGEABLE_SECTIONS
from rumodel.project.file import DECLARATIONS, input_key, with_project_changes
from rumodel.project.financing import schedule_fitted_to_debt
from rumodel.project.project import Project
from rumodel.project.upgrade import project_settings

_FIXED = {key for key, declared in DECLARATIONS.items() if declared.in_scenarios == "fixed"}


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
        derived[inputs.bid.key] = values.number(inputs.capex)
    project = replace(project, documents=project.documents.as_if_typed())
    fixed = holding_base_case(project.changed(derived | {"scenarios": None}), values)
    return replace(fixed, set_keys=project.set_keys, derived_keys=project.derived_keys | derived.keys())


def is_bid_held(project: Project) -> bool:
    """Whether a bid that is left out stays at the base case's CAPEX, so that an overrun is not paid back."""
    settings = project.settings
    return not (settings.contract or settings.states(inputs.bid.key) or settings.project.bid_follows_capex)


def prices_of_the_norm(project: Project) -> dict[str, int]:
    """The key that an OPEX needs when it takes the norm's place, and so is in the norm's prices."""
    if project.settings.value_of(inputs.opex_price_year.key):
        return {}
    return {inputs.opex_price_year.key: int(project.rule("price_index_base_year") or 0)}


def _meant(changes: Mapping[str, Any]) -> dict[str, Any]:
    """TOML has no None, so a scenario removes a key with "default"."""
    return {key: None if value == "default" else value for key, value in changes.items()}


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
    changes, settings = _meant(changes), base.settings
    if not _FIXED.isdisjoint(map(input_key, changes)):
        settings = project_settings(with_project_changes(settings.document(), changes), origin)
    if moved := [key for key in sorted(_FIXED) if settings.value_of(key) != base.settings.value_of(key)]:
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
    """Each part is checked and computed when it is first asked for."""

    project: Project
    values: Evaluation
    indicator: str  # of the cells

    @cached_property
    def scenarios(self) -> list[Case]:
        asked = self.project.settings.scenarios
        return [self._case(name, changes, f"scenarios.{name}") for name, changes in asked.items()]

    @cached_property
    def cells(self) -> list[list[Case]]:
        """Of the two-way table, by row and column."""
        if (grid := self.project.settings.grid) is None:
            return []

        def cell(down: Any, across: Any) -> Case:
            changes = {dotted(grid.rows.key): down, dotted(grid.columns.key): across}
            return self._case(
                "; ".join(f"{key} = {value}" for key, value in changes.items()), changes, "grid"
            )

        return [[cell(down, across) for across in grid.columns.values] for down in grid.rows.values]

    def without_each_key(self, scenario: str) -> Iterator[tuple[str, Evaluation]]:
        """The scenario again, with one of its keys left out."""
        base, changes = self._base, _meant(self.project.settings.scenarios[scenario])
        for key in changes:
            others = {other: value for other, value in changes.items() if other != key}
            try:
                reduced = base.changed(others) if others else base
            except InputError:  # the others need this key, so it has its effect
                continue
            if reduced.timeline == base.timeline:
                yield key, self._values_of(reduced)

    @cached_property
    def _base(self) -> Project:
        return freeze_base_case(self.project, self.values)

    def _case(self, name: str, changes: Mapping[str, Any], place: str) -> Case:
        project = with_case_changes(self._base, changes, place)
        return Case(name, list(changes), project, self._values_of(project))

    def _values_of(self, project: Project) -> Evaluation:
        return Evaluation(input_values(project), self.values.years, None, self.values.formula_overrides)


def cases_of(project: Project, values: Evaluation, indicators: Collection[str], usual: str) -> Cases:
    """`usual` is the table's indicator, unless it names one of `indicators`."""
    grid = project.settings.grid
    asked_for = grid.indicator if grid and grid.indicator else usual
    return Cases(
        project, values, Choice(*indicators).parse_as(f"{project.origin}: grid.indicator", asked_for)
    )
