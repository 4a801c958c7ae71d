"""The published cases and the default ranges, from data/risk.toml."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from rumodel.core.language import Text
from rumodel.core.resources import read_data
from rumodel.market.recorded import recorded_ar1
from rumodel.market.resolve import KIND_OF
from rumodel.project.project import Project
from rumodel.project.risk_section import PathRisk

MANAGED_CASE = 4
FUZZY_CASES = (1, 2, 4, 5)  # the first case that pairs with each fuzzy one


@dataclass(frozen=True)
class RiskCase:
    """A Datar-Mathews case with its fuzzy counterpart, under the published set-up or a project's own."""

    number: int | None  # None for the defaults, which centre on the project
    label: Text
    is_published: bool
    levels: dict[str, float]  # the factors that the set-up moves by level, with their fixed values
    ranges: dict[str, list[float]]
    fixed: list[str]
    fuzzy_number: int | None
    scenarios: dict[str, list[float]]
    fuzzy_fixed: list[str]
    load_steps: list[list[float]]
    defaults: dict[str, PathRisk] = field(default_factory=dict)

    @property
    def setup(self) -> str:
        return "published" if self.is_published else "own"

    def capped(self, factor: str, ceiling: float) -> RiskCase:
        """The same with a factor's range and scenarios kept to a ceiling."""
        ranges = self.ranges | {factor: [min(value, ceiling) for value in self.ranges[factor]]}
        scenarios = self.scenarios | {factor: [min(value, ceiling) for value in self.scenarios[factor]]}
        return replace(self, ranges=ranges, scenarios=scenarios)


@cache
def _data() -> dict[str, Any]:
    return read_data("risk.toml")


def read_case(number: int, setup: str) -> RiskCase:
    data = _data()
    case = data["cases"][number - 1]
    fuzzy = data["fuzzy_cases"][case["fuzzy"] - 1]
    ranges, scenarios = dict(data[setup]["ranges"]), dict(data[setup]["scenarios"])
    for step in data["cases"][:number]:
        ranges |= step.get("ranges", {})
    for step in data["fuzzy_cases"][: case["fuzzy"]]:
        scenarios |= step.get("scenarios", {})
    return RiskCase(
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


def default_case(project: Project) -> RiskCase:
    """Output, CAPEX and OPEX around the project's own; market paths as wide as the recorded ones."""
    tables = {name: dict(table) for name, table in _data()["centred"].items()}
    tables["capacity_factor"]["yearly_sd"] = _data()["yearly_output_sd"][project.settings.project.technology]
    output_sd = project.settings.project.output_sd
    if output_sd is not None:
        tables["capacity_factor"] |= {"sd": output_sd} if output_sd else {"sd": None, "mean": None}
    for name in ("electricity_price", "inflation", "base_rate"):
        history = recorded_ar1(KIND_OF[name], project.settings.market.zone or 1)
        tables[name] = {"yearly_sd": round(history.spread, 4), "persistence": round(history.persistence, 2)}
    label = Text("Illustrative ranges around the project", "Условные диапазоны вокруг проекта")
    defaults = {name: PathRisk(**table) for name, table in tables.items()}
    return RiskCase(
        number=None,
        label=label,
        is_published=False,
        levels={},
        ranges=_data()["own"]["ranges"],
        fixed=["localization"],
        fuzzy_number=None,
        scenarios={},
        fuzzy_fixed=[],
        load_steps=[],
        defaults=defaults,
    )
