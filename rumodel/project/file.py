"""The keys of a project file, and what each may hold."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from rumodel.core.errors import InputError
from rumodel.core.fields import (
    SHARE,
    YEAR,
    ByYear,
    Choice,
    FormatVersion,
    Parser,
    Range,
    Section,
    Switch,
    Words,
    normal_key,
)
from rumodel.core.language import Text
from rumodel.core.settings import with_changes
from rumodel.core.version import PROJECT_FORMAT
from rumodel.market import MarketSection
from rumodel.project.risk_section import RiskSection
from rumodel.project.rules import CAPEX, TAX_RATE, TECHNOLOGIES, RulesSection

TECHNOLOGY = Choice(
    *TECHNOLOGIES,
    aliases={"вэс": "wind", "ветер": "wind", "сэс": "solar", "солнце": "solar", "pv": "solar"}
    | {"гэс": "hydro", "мгэс": "hydro", "small_hydro": "hydro"},
)
RATE = Range(-0.5, 1, rate=True, below_high=True)
_MULTIPLIER = Range(0, 10)
_LONGEST_SCHEDULE = 10

Yearly = float | dict[int, float]


# Keys that stand instead of another: setting all of them for one run takes that other one out.
_INSTEAD_OF = {
    ("market.price_index",): "market.inflation",
    ("market.inflation",): "market.price_index",
    ("debt.rate",): "debt.margin",
    ("debt.margin",): "debt.rate",
    ("finance.cost_of_equity", "finance.cost_of_debt", "finance.wacc_debt_share"): "finance.discount_rate",
}


def with_project_changes(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    given = {
        ".".join(map(normal_key, key.split(".")[:2])) for key, value in changes.items() if value is not None
    }
    displaced = [
        other for keys, other in _INSTEAD_OF.items() if given.issuperset(keys) and other not in given
    ]
    return with_changes(document, dict.fromkeys(displaced) | dict(changes))


class _Schedule(Parser):
    each = SHARE

    def parse(self, given: Any) -> list[float]:
        if not isinstance(given, list | tuple) or not 1 <= len(given) <= _LONGEST_SCHEDULE:
            raise InputError(
                Text(
                    "must be a list of 1 to {} shares, such as [0.05, 0.95]",
                    "нужен список из долей, от 1 до {}, например [0.05, 0.95]",
                ).format(_LONGEST_SCHEDULE)
            )
        shares = [self.each.parse(share) for share in given]
        if not math.isclose(sum(shares), 1, rel_tol=1e-8):
            raise InputError(
                Text(
                    "the shares must add up to 100%, but add up to {:.8g}%",
                    "сумма долей должна быть 100%, а получается {:.8g}%",
                ).format(100 * sum(shares))
            )
        return shares


class ProjectSection(Section):
    name: Annotated[str, Words()] | None = None
    technology: Annotated[str, TECHNOLOGY]
    capacity_mw: Annotated[float, Range(0, 100_000, above_low=True)]
    auction_year: Annotated[int, YEAR]
    commissioning_year: Annotated[int, Range(2000, 2060, whole=True)]
    capex_rub_per_kw: Annotated[float, CAPEX]
    bid_capex_rub_per_kw: Annotated[float, CAPEX] | None = None
    average_bid_capex_rub_per_kw: Annotated[float, CAPEX] | None = None
    capacity_factor: Annotated[Yearly, ByYear(SHARE)] | None = None
    degradation: Annotated[float, Range(0, 0.2, rate=True)] = 0.0
    opex_rub_per_kw_month: Annotated[float, Range(0, 1e5)] | None = None
    localization_met: Switch = True
    life_years: Annotated[int, Range(1, 60, whole=True)] = 20
    capex_schedule: Annotated[list[float], _Schedule()] = Field(default_factory=lambda: [0.05, 0.95])


class FinanceSection(Section):
    discount_rate: Annotated[float, RATE] | None = None
    cost_of_equity: Annotated[float, RATE] | None = None
    cost_of_debt: Annotated[float, RATE] | None = None
    wacc_debt_share: Annotated[float, SHARE] | None = None
    profit_tax: Annotated[Yearly, ByYear(TAX_RATE)] | None = None
    property_tax: Annotated[Yearly, ByYear(Range(0, 0.5, rate=True))] | None = None
    property_tax_share: Annotated[float, SHARE] = 1.0
    carry_losses_forward: Switch = False
    loss_offset_cap: Annotated[float, SHARE] = 1.0
    feed_in_premium: Annotated[float, Range(0, 1e4)] | None = None

    @model_validator(mode="after")
    def _has_a_rate(self) -> Self:
        if self.discount_rate is None and None in (
            self.cost_of_equity,
            self.cost_of_debt,
            self.wacc_debt_share,
        ):
            raise InputError(
                Text(
                    "give discount_rate, or all of cost_of_equity, cost_of_debt and wacc_debt_share",
                    "задайте discount_rate или все три части WACC: cost_of_equity, cost_of_debt и "
                    "wacc_debt_share",
                )
            )
        return self


class DebtSection(Section):
    share: Annotated[float, SHARE] | None = None
    target_dscr: Annotated[float, Range(1, 10)] | None = None
    rate: Annotated[float, TAX_RATE] | None = None
    margin: Annotated[float, Range(-0.1, 0.5, rate=True)] | None = None
    tenor_years: Annotated[int, Range(1, 60, whole=True)] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.share is None and self.target_dscr is None:
            raise InputError(Text("give share or target_dscr", "задайте share или target_dscr"))
        if (self.rate is None) == (self.margin is None):
            raise InputError(
                Text(
                    "give either rate (fixed) or margin (over the base rate)",
                    "задайте что-то одно: rate (фиксированная ставка) или margin (маржа к доходности ДГО)",
                )
            )
        return self


class MultipliersSection(Section):
    """Column B of the Sensitivity sheet."""

    electricity_price: Annotated[float, _MULTIPLIER] = 1.0
    inflation: Annotated[float, _MULTIPLIER] = 1.0
    base_rate: Annotated[float, _MULTIPLIER] = 1.0
    capex: Annotated[float, Range(0, 10, above_low=True)] = 1.0
    capacity_factor: Annotated[float, _MULTIPLIER] = 1.0
    opex: Annotated[float, _MULTIPLIER] = 1.0
    discount_rate: Annotated[float, _MULTIPLIER] = 1.0


class ProjectFile(Section):
    format: Annotated[int, FormatVersion(PROJECT_FORMAT)] = PROJECT_FORMAT
    project: ProjectSection
    finance: FinanceSection = Field(default_factory=dict, validate_default=True)
    market: MarketSection = Field(default_factory=MarketSection)
    debt: DebtSection | None = None
    rules: RulesSection = Field(default_factory=RulesSection)
    multipliers: MultipliersSection = Field(default_factory=MultipliersSection)
    risk: RiskSection | None = None

    def document(self) -> dict[str, Any]:
        """The settings as plain tables, holding only what was given."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True, by_alias=True)
