"""A conventional plant: its file together with the values of Decree 238 and the market that apply to it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from rumodel.core.errors import InputError
from rumodel.core.language import Text, join
from rumodel.core.resources import read_data
from rumodel.core.settings import read_toml, validated, with_changes
from rumodel.market import Market, resolve_market
from rumodel.project.project import RuleOverride
from rumodel.studies.conventional.inputs import TYPE_LABELS, ConventionalFile, OverridesSection


@cache
def decree() -> dict[str, Any]:
    return read_data("conventional.toml")


def cite_decree(key: str) -> Text:
    reference = Text(*decree()["rules"][key]["reference"])
    return join("; ", (Text(*decree()["act"]), reference, decree()["dated"].isoformat())) + "."


@dataclass(frozen=True)
class ConventionalPlant:
    settings: ConventionalFile
    origin: str
    path: Path | None
    market: Market = field(default_factory=lambda: Market(paths={}))

    @property
    def name(self) -> str:
        plant = self.settings.plant
        return plant.name or TYPE_LABELS[plant.type] + Text(", zone {}", ", зона {}").format(plant.zone)

    @property
    def index_base_year(self) -> int:
        return self.settings.norms.price_index_base_year or self.settings.plant.commissioning_year

    @property
    def contract(self) -> range:
        start = self.settings.plant.commissioning_year
        return range(start, start + int(self.rule("contract_years")))

    @property
    def years(self) -> range:
        """From the year whose return enters the first price, or the index's base year if that is earlier."""
        return range(min(self.contract.start - 1, self.index_base_year), self.contract.stop)

    @property
    def input_paths(self) -> list[Path]:
        return [path for path in (self.path, *(file.path for file in self.market.files)) if path]

    def on_record(self, key: str) -> float:
        entry = decree()["rules"][key]
        chosen_by = str(getattr(self.settings.plant, entry["by"])) if "by" in entry else None
        return float(entry["value"][chosen_by] if chosen_by else entry["value"])

    def rule(self, key: str) -> float:
        override: float | None = getattr(self.settings.rules, key)
        return self.on_record(key) if override is None else override

    @property
    def rule_overrides(self) -> list[RuleOverride]:
        given = (
            key for key in OverridesSection.model_fields if getattr(self.settings.rules, key) is not None
        )
        return [RuleOverride(key, self.rule(key), self.on_record(key)) for key in given]


def load_plant(
    source: str | PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> ConventionalPlant:
    path = None if isinstance(source, Mapping) else Path(source)
    document = source if isinstance(source, Mapping) else read_toml(Path(source))
    origin = str(path or "settings")
    settings = validated(ConventionalFile, with_changes(document, changes or {}), origin, changes or ())
    plant = ConventionalPlant(settings, origin, path)
    _check_terms(plant)
    start = plant.contract.start
    market = resolve_market(
        settings.market.model_copy(update={"electricity_price": 0.0}),  # spares a forecast that is not used
        years=plant.years,
        needed_from={"base_rate": start - 1, "price_index": start, "inflation": plant.index_base_year},
        folder=path.parent if path else Path(),
        origin=origin,
    )
    return replace(plant, market=market)


def _check_terms(plant: ConventionalPlant) -> None:
    contract, payback, allowed = len(plant.contract), plant.rule("payback_years"), decree()["revision_years"]
    if contract > payback:
        problem = Text(
            "the contract, {} years, must not be longer than the payback, {:g} years",
            "срок договора, {} лет, не может быть больше срока окупаемости, {:g} лет",
        )
        raise InputError(f"{plant.origin}: rules.contract_years: " + problem.format(contract, payback))
    if other := [year for year in plant.settings.norms.revised_expense_share if year not in allowed]:
        problem = Text(
            "the share is revised only for years {} of the contract, but year {} is given",
            "доля пересматривается только для лет договора {}, а задан год {}",
        ).format(join(Text(" and ", " и "), map(str, allowed)), other[0])
        raise InputError(f"{plant.origin}: norms.revised_expense_share: " + problem)
