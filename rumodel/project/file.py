"""The keys of a project file, and what each may hold."""

from __future__ import annotations

import calendar
import datetime
import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import (
    SHARE,
    YEAR,
    ByYear,
    Choice,
    FormatVersion,
    InYears,
    Parser,
    Range,
    Section,
    Switch,
    Words,
    by_year,
    normal_key,
)
from rumodel.core.language import Text
from rumodel.core.settings import with_changes
from rumodel.core.units import day_number
from rumodel.core.version import PROJECT_FORMAT
from rumodel.market import MarketSection
from rumodel.market.series.options import Names, ReadOptions
from rumodel.project.cases import GridSection, Scenarios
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
_MONEY = Range(0, 1e15)

Yearly = float | dict[int, float]


# Keys that stand instead of another: setting all of them for one run takes that other one out.
_INSTEAD_OF = {
    ("market.price_index",): "market.inflation",
    ("market.inflation",): "market.price_index",
    ("debt.rate",): "debt.margin",
    ("debt.margin",): "debt.rate",
    ("debt.share",): "debt.amount_rub",
    ("debt.amount_rub",): "debt.share",
    ("finance.cost_of_equity", "finance.cost_of_debt", "finance.wacc_debt_share"): "finance.discount_rate",
}
# What a key that is left out means in format 1 and in format 2. None follows the law.
_FORMAT_DEFAULTS: dict[str, tuple[Any, Any]] = {
    "finance.carry_losses_forward": (False, True),
    "finance.loss_offset_cap": (1.0, None),
    "debt.cover_after_tax": (False, True),
    "market.forecast": ("auto", "outlook"),
}
# A workbook has a cell for each of these even where their section is left out.
_WITHOUT_A_SECTION = {"debt.fee": 0.0, "debt.reserve_months": 0.0, "valuation.mid_year": True}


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

    def parse(self, given: Any) -> list[float] | dict[int, float]:
        longest = _LONGEST_SCHEDULE + 3 * isinstance(given, Mapping)
        if not isinstance(given, list | tuple | Mapping) or not 1 <= len(given) <= longest:
            raise InputError(
                Text(
                    "must be a list of 1 to {} shares, such as [0.05, 0.95], or a table by year",
                    "нужен список из долей, от 1 до {}, например [0.05, 0.95], или таблица по годам",
                ).format(_LONGEST_SCHEDULE)
            )
        shares = (
            by_year(given, self.each.parse)
            if isinstance(given, Mapping)
            else [self.each.parse(share) for share in given]
        )
        whole = sum(shares.values() if isinstance(shares, dict) else shares)
        if not math.isclose(whole, 1, rel_tol=1e-8):
            raise InputError(
                Text(
                    "the shares must add up to 100%, but add up to {:.8g}%",
                    "сумма долей должна быть 100%, а получается {:.8g}%",
                ).format(100 * whole)
            )
        return shares


class _MonthEnd(Parser):
    each = Range(day_number(datetime.date(2000, 1, 1)), day_number(datetime.date(2130, 1, 1)), whole=True)

    def parse(self, given: Any) -> datetime.date:
        typed = str(given).strip()[:10]
        try:
            day = datetime.date.fromisoformat("-".join(reversed(typed.split("."))))
        except ValueError:
            raise InputError(
                Text(
                    "must be a date such as 2026-12-31, but is {}", "нужна дата вида 2026-12-31, а задано {}"
                ).format(quoted(given))
            ) from None
        last = day.replace(day=calendar.monthrange(day.year, day.month)[1])
        if day != last or day_number(day) not in self.each:
            raise InputError(
                Text(
                    "must be a month's last day, such as {}, but is {}",
                    "нужен последний день месяца, например {}, а задано {}",
                ).format(last if day != last else "2026-12-31", day)
            )
        return day


class OutputFile(ReadOptions):
    file: Annotated[str | list[str], Names()]

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str | list) else given


class ProjectSection(Section):
    name: Annotated[str, Words()] | None = None
    technology: Annotated[str, TECHNOLOGY]
    capacity_mw: Annotated[float, Range(0, 100_000, above_low=True)]
    auction_year: Annotated[int, YEAR]
    commissioning_year: Annotated[int, Range(2000, 2060, whole=True)]
    commissioning_month: Annotated[int, Range(1, 12, whole=True)] = 1
    delay_months: Annotated[int, Range(0, 24, whole=True)] = 0
    capex_rub_per_kw: Annotated[float, CAPEX]
    bid_capex_rub_per_kw: Annotated[float, CAPEX] | None = None
    average_bid_capex_rub_per_kw: Annotated[float, CAPEX] | None = None
    capacity_factor: Annotated[Yearly, ByYear(SHARE)] | None = None
    degradation: Annotated[float, Range(0, 0.2, rate=True)] = 0.0
    output_sd: Annotated[float, Range(0, 0.3, rate=True)] | None = None
    exceedance: Annotated[float, Range(0.001, 0.999, rate=True)] = 0.5
    generation: OutputFile | None = None
    opex_rub_per_kw_month: Annotated[Yearly, ByYear(Range(0, 1e5))] | None = None
    opex_price_year: Annotated[int, YEAR] | None = None
    other_costs_rub: Annotated[dict[int, float], InYears(_MONEY)] | None = None
    localization_met: Switch = True
    life_years: Annotated[int, Range(1, 60, whole=True)] = 20
    capex_schedule: Annotated[list[float] | dict[int, float], _Schedule()] = Field(
        default_factory=lambda: [0.05, 0.95]
    )


class FinanceSection(Section):
    discount_rate: Annotated[float, RATE] | None = None
    cost_of_equity: Annotated[float, RATE] | None = None
    cost_of_debt: Annotated[float, RATE] | None = None
    wacc_debt_share: Annotated[float, SHARE] | None = None
    profit_tax: Annotated[Yearly, ByYear(TAX_RATE)] | None = None
    property_tax: Annotated[Yearly, ByYear(Range(0, 0.5, rate=True))] | None = None
    property_tax_share: Annotated[float, SHARE] = 1.0
    carry_losses_forward: Switch = False
    loss_offset_cap: Annotated[Yearly, ByYear(SHARE)] = 1.0
    tax_depreciation_years: Annotated[int, Range(1, 60, whole=True)] | None = None
    depreciation_premium: Annotated[float, SHARE] = 0.0
    working_capital_days: Annotated[float, Range(0, 365)] = 0.0
    compare_premium: Switch = True
    feed_in_premium: Annotated[float, Range(0, 1e4)] | None = None

    @model_validator(mode="after")
    def _has_a_rate(self) -> Self:
        parts = self.cost_of_equity, self.cost_of_debt, self.wacc_debt_share
        if self.discount_rate is None and None in parts:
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
    amount_rub: Annotated[float, _MONEY] | None = None
    target_dscr: Annotated[float, Range(1, 10)] | None = None
    rate: Annotated[Yearly, ByYear(TAX_RATE)] | None = None
    margin: Annotated[float, Range(-0.1, 0.5, rate=True)] | None = None
    tenor_years: Annotated[int, Range(1, 60, whole=True)] | None = None
    repayment_rub: Annotated[dict[int, float], InYears(_MONEY)] | None = None
    balance_rub: Annotated[dict[int, float], InYears(_MONEY)] | None = None
    fee: Annotated[float, Range(0, 0.2, rate=True)] = 0.0
    reserve_months: Annotated[float, Range(0, 24)] = 0.0
    cover_after_tax: Switch = False
    covenant: Annotated[float, Range(0, 10)] = 1.0

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.share is None and self.amount_rub is None and self.target_dscr is None:
            raise InputError(
                Text(
                    "give share or target_dscr, or amount_rub",
                    "задайте share или target_dscr либо amount_rub",
                )
            )
        if (self.rate is None) == (self.margin is None):
            raise InputError(
                Text(
                    "give either rate (fixed) or margin (over the base rate)",
                    "задайте что-то одно: rate (фиксированная ставка) или margin (маржа к доходности ДГО)",
                )
            )
        for first, second in (
            ("share", "amount_rub"),
            ("repayment_rub", "target_dscr"),
            ("balance_rub", "target_dscr"),
        ):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise InputError(
                    Text(
                        "{} and {} exclude each other: give one",
                        "{} и {} исключают друг друга: задайте что-то одно",
                    ).format(first, second)
                )
        return self


class ValuationSection(Section):
    date: Annotated[datetime.date, _MonthEnd()]
    mid_year: Switch = True
    net_debt_rub: Annotated[float, Range(-1e15, 1e15)] | None = None


class ContractSection(Section):
    """The bid in an auction from 2021."""

    price_rub_per_mwh: Annotated[float, Range(0, 1e5, above_low=True)]
    price_year: Annotated[int, YEAR] | None = None
    planned_capacity_factor: Annotated[float, Range(0, 1, above_low=True, rate=True)]
    penalty: Annotated[float, SHARE] = 0.0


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
    format: Annotated[int, FormatVersion(PROJECT_FORMAT)] = 1
    project: ProjectSection
    finance: FinanceSection = Field(default_factory=dict, validate_default=True)
    market: MarketSection = Field(default_factory=MarketSection)
    debt: DebtSection | None = None
    rules: RulesSection = Field(default_factory=RulesSection)
    multipliers: MultipliersSection = Field(default_factory=MultipliersSection)
    valuation: ValuationSection | None = None
    contract: ContractSection | None = None
    risk: RiskSection | None = None
    scenarios: Annotated[dict[str, dict[str, Any]], Scenarios()] = Field(default_factory=dict)
    grid: GridSection | None = None

    def value_of(self, key: str) -> Any:
        """By dotted key, with the defaults that depend on the format or on other keys."""
        name, _, short = key.partition(".")
        section = getattr(self, name)
        if key in _FORMAT_DEFAULTS and not (section and short in section.model_fields_set):
            return _FORMAT_DEFAULTS[key][self.format - 1]
        if key == "contract.price_year" and self.contract:
            return self.contract.price_year or self.project.auction_year
        if key == "project.opex_price_year" and self.project.opex_rub_per_kw_month is None:
            return None  # the norm stays in the prices of the index's base year
        return _WITHOUT_A_SECTION.get(key) if section is None else getattr(section, short)

    def document(self) -> dict[str, Any]:
        """The settings as plain tables, holding only what was given."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True, by_alias=True)
