"""The published cases and the default ranges, from data/risk.toml."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from rumodel.core.language import Text
from rumodel.core.resources import read_data

MANAGED_CASE = 4


@dataclass(frozen=True)
class Case:
    """A Datar-Mathews case with its fuzzy counterpart, under the published set-up or a project's own."""

    number: int
    label: Text
    is_published: bool
    levels: dict[str, float]  # the factors that the set-up moves by level, with their fixed values
    ranges: dict[str, list[float]]
    fixed: list[str]
    fuzzy_number: int
    scenarios: dict[str, list[float]]
    fuzzy_fixed: list[str]
    load_steps: list[list[float]]

    @property
    def setup(self) -> str:
        return "published" if self.is_published else "own"

    def capped(self, factor: str, ceiling: float) -> Case:
        """The same with a factor's range and scenarios kept to a ceiling."""
        ranges, scenarios = (
            defaults | {factor: [min(value, ceiling) for value in defaults[factor]]}
            for defaults in (self.ranges, self.scenarios)
        )
        return replace(self, ranges=ranges, scenarios=scenarios)


@cache
def _data() -> dict[str, Any]:
    return read_data("risk.toml")


def read_case(number: int, setup: str) -> Case:
    data = _data()
    case = data["cases"][number - 1]
    fuzzy = data["fuzzy_cases"][case["fuzzy"] - 1]
    ranges, scenarios = dict(data[setup]["ranges"]), dict(data[setup]["scenarios"])
    for step in data["cases"][:number]:
        ranges |= step.get("ranges", {})
    for step in data["fuzzy_cases"][: case["fuzzy"]]:
        scenarios |= step.get("scenarios", {})
    return Case(
        number=number,
        label=Text(*case["label"]),
        is_published=setup == "published",
        levels=data[setup].get("levels", {}),
        ranges=ranges,
        fixed=case["fixed"],
        fuzzy_number=case["fuzzy"],
        scenarios=scenarios,
        fuzzy_fixed=fuzzy["fixed"],
        load_steps=data["load_steps"] if fuzzy.get("load_steps") else [],
    )
