"""The keys of a conventional plant's file, and what each may hold."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from rumodel.core.errors import InputError
from rumodel.core.fields import SHARE, YEAR, Choice, FormatVersion, Parser, Range, Section, Words
from rumodel.core.language import Text
from rumodel.core.version import PROJECT_FORMAT
from rumodel.market import MarketSection
from rumodel.market.series.options import Zone
from rumodel.project.rules import CAPEX, TAX_RATE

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
    format: Annotated[int, FormatVersion(PROJECT_FORMAT)] = 1
    plant: PlantSection
    norms: NormsSection
    market: MarketSection = Field(default_factory=MarketSection)
    rules: OverridesSection = Field(default_factory=OverridesSection)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for key in ("electricity_price", "regulator_price", "zone"):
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
