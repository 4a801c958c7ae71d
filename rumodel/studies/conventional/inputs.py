"""A conventional plant: the keys of its file, with the values of Decree 238 and the market that apply to it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from rumodel.core.errors import InputError
from rumodel.core.fields import SHARE, YEAR, Choice, FormatVersion, Parser, Range, Section, Words
from rumodel.core.language import Text, join
from rumodel.core.resources import read_data
from rumodel.core.settings import read_toml, validated, with_changes
from rumodel.core.units import YEARS
from rumodel.core.version import PROJECT_FORMAT
from rumodel.market import Market, MarketSection, resolve_market
from rumodel.market.series.options import Zone
from rumodel.project.project import RuleOverride
from rumodel.project.rules import CAPEX, TAX_RATE
from rumodel.project.upgrade import conventional_market

TYPE_LABELS = {
    "gas": Text("Gas plant", "Газовая ТЭС"),
    "coal": Text("Coal plant", "Угольная ТЭС"),
    "hydro": Text("Hydro plant", "ГЭС"),
    "nuclear": Text("Nuclear plant", "АЭС"),
}
_TYPE = Choice(*TYPE_LABELS, aliases={"газ": "gas", "уголь": "coal", "гэс": "hydro", "аэс": "nuclear"})
_YEARS = Range(1, 60, whole=True)


class _ByContractYear(Parser):
    each = SHARE

    def parse(self, given: Any) -> dict[int, float]:
        if not isinstance(given, Mapping) or not all(str(year).strip().isdecimal() for year in given):
            raise InputError(
                Text(
                    "must be a table by year of the contract, such as { 4 = 0.72, 7 = 0.70 }",
                    "нужна таблица по годам договора, например { 4 = 0.72, 7 = 0.70 }",
                )
            )
        return {int(str(year).strip()[:9]): self.each.parse(share) for year, share in given.items()}


class PlantSection(Section):
    name: Annotated[str, Words()] | None = None
    type: Annotated[str, _TYPE]
    zone: Annotated[int, Zone()]
    commissioning_year: Annotated[int, Range(2000, 2060, whole=True)]


class NormsSection(Section):
    """What the decree fixes for each type of plant."""

    capex_rub_per_kw: Annotated[float, CAPEX]
    opex_rub_per_kw_month: Annotated[float, Range(0, 1e5)]
    price_index_base_year: Annotated[int, YEAR] | None = None
    expense_share: Annotated[float, SHARE]
    revised_expense_share: Annotated[dict[int, float], _ByContractYear()] = Field(default_factory=dict)
    construction_exponent: Annotated[float, Range(0, 20)]
    own_needs_coefficient: Annotated[float, Range(1, 2)]
    base_return: Annotated[float, TAX_RATE]


class OverridesSection(Section):
    """[rules]: any value of data/conventional.toml, in place of the one on record."""

    contract_years: Annotated[int, _YEARS] | None = None
    payback_years: Annotated[int, _YEARS] | None = None
    repayment_growth: Annotated[float, Range(1, 2)] | None = None
    reference_yield: Annotated[float, TAX_RATE] | None = None
    price_profit_tax_rate: Annotated[float, TAX_RATE] | None = None
    price_property_tax_rate: Annotated[float, Range(0, 0.5, rate=True)] | None = None
    price_property_life_years: Annotated[int, Range(1, 100, whole=True)] | None = None


class ConventionalFile(Section):
    format: Annotated[int, FormatVersion(PROJECT_FORMAT)] = PROJECT_FORMAT
    plant: PlantSection
    norms: NormsSection
    market: MarketSection = Field(default_factory=MarketSection)
    rules: OverridesSection = Field(default_factory=OverridesSection)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for key in ("electricity_price", "regulator_price", "key_rate", "zone"):
            if getattr(self.market, key) is not None:
                unused = Text(
                    "does not enter this price. [market] takes base_rate, and inflation or price_index",
                    "в эту цену не входит. В [market] задаются base_rate и inflation либо price_index",
                )
                raise InputError(f"market.{key}: " + unused)
        base_year = self.norms.price_index_base_year
        if base_year is None and self.market.price_index is None:
            problem = Text(
                "give the year in whose prices OPEX is stated, or else market.price_index",
                "задайте год, в ценах которого указаны эксплуатационные затраты, или market.price_index",
            )
        elif (base_year or 0) > self.plant.commissioning_year:
            problem = Text("must not be after the commissioning year", "не может быть позже года ввода")
        else:
            return self
        raise InputError("norms.price_index_base_year: " + problem)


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
    if not isinstance(source, str | PathLike | Mapping):
        raise TypeError(f"source must be the name of a TOML file or a dict, not {type(source).__name__}")
    if not isinstance(changes, Mapping | None):
        raise TypeError(f"changes must be a dict, not {type(changes).__name__}")
    path = None if isinstance(source, Mapping) else Path(source)
    document = source if isinstance(source, Mapping) else read_toml(Path(source))
    origin = str(path or "settings")
    settings = validated(ConventionalFile, with_changes(document, changes or {}), origin, changes or ())
    settings = settings.model_copy(update={"market": conventional_market(settings.format, settings.market)})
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
            "the contract, {}, must not be longer than the payback, {}",
            "срок договора, {}, не может быть больше срока окупаемости, {}",
        )
        raise InputError(
            f"{plant.origin}: rules.contract_years: "
            + problem.format(*map(YEARS.show_with_label, (contract, payback)))
        )
    other = [year for year in plant.settings.norms.revised_expense_share if year not in allowed]
    if other:
        problem = Text(
            "the share is revised only for years {} of the contract, but year {} is given",
            "доля пересматривается только для лет договора {}, а задан год {}",
        ).format(join(Text(" and ", " и "), map(str, allowed)), other[0])
        raise InputError(f"{plant.origin}: norms.revised_expense_share: " + problem)
