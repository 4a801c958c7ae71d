"""The uncertain factors: the input that each moves, and how it varies, by the project file or else by default."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from rumodel.core.errors import InputError
from rumodel.core.fields import SHARE, Range, limits_of
from rumodel.core.language import Text, join, number
from rumodel.core.units import FACTOR, Unit
from rumodel.formula import Input
from rumodel.market.section import BASE_RATE_RANGE, INDEX_RANGE, INFLATION_RANGE, PRICE_RANGE
from rumodel.model import inputs, market
from rumodel.project.file import MultipliersSection, ProjectSection
from rumodel.project.risk_section import FactorRisk, LocalizationRisk, PathRisk, RiskSection
from rumodel.studies.risk.cases import RiskCase
from rumodel.studies.risk.distributions import Discrete, Distribution, build_distribution

MET, MISSED = Text("met", "выполнена"), Text("missed", "не выполнена")


@dataclass(frozen=True, eq=False)
class RiskFactor:
    """`level` is the input that holds the factor itself, within `level_limits`."""

    name: str
    label: Text
    level: Input
    level_limits: Range
    more_is_better: bool
    # How a year's shock acts, for a factor that can follow a path: in proportion, or in percentage points.
    shock_kind: Literal["relative", "points"] | None = None

    @property
    def multiplier(self) -> Input | None:
        return inputs.multipliers.get(self.name)

    def scenarios_from(self, distribution: Distribution) -> list[float]:
        """Pessimistic, realistic and optimistic."""
        return sorted(distribution.three_points(), reverse=not self.more_is_better)

    def __reduce__(self) -> tuple[Callable[[str], RiskFactor], tuple[str]]:
        return _factor_named, (self.name,)  # factors are told apart by identity, also after pickling


def _factor_named(name: str) -> RiskFactor:
    return FACTORS[name]


@dataclass(frozen=True)
class RiskInput:
    """A factor, moved either by setting its level or by multiplying what the project gives."""

    factor: RiskFactor
    is_level: bool

    @property
    def basis(self) -> str:
        return "level" if self.is_level else "multiplier"

    @property
    def target(self) -> Input:
        return self.factor.level if self.is_level else inputs.multipliers[self.factor.name]

    @property
    def limits(self) -> Range:
        return self.factor.level_limits if self.is_level else _limits(MultipliersSection, self.factor.name)

    @property
    def unit(self) -> Unit:
        return self.factor.level.unit if self.is_level else FACTOR

    @property
    def unit_label(self) -> Text:
        return self.unit.label if self.is_level else Text("multiplier", "множитель")

    def show(self, value: float) -> Text:
        if self.factor is LOCALIZATION:
            return MET if value else MISSED
        if self.unit.percent:
            return number(100 * value, ".4g") + "%"
        return number(value, ",.4g" if abs(value) < 1000 else ",.0f")


def _limits(section: type[MultipliersSection | ProjectSection], key: str) -> Range:
    limits = limits_of(section, key)
    assert limits is not None
    return limits


def _spider_factor(
    name: str, level: Input, limits: Range, more_is_better: bool, shock: Literal["relative", "points"] | None
) -> RiskFactor:
    return RiskFactor(name, inputs.FACTOR_LABELS[name], level, limits, more_is_better, shock)


PRICE = _spider_factor("electricity_price", inputs.electricity_price, PRICE_RANGE, True, "relative")
PRICE_INDEX = RiskFactor("price_index", market.price_index.label, inputs.price_index, INDEX_RANGE, False)
INFLATION = _spider_factor("inflation", inputs.inflation, INFLATION_RANGE, False, "points")
BASE_RATE = _spider_factor("base_rate", inputs.base_rate, BASE_RATE_RANGE, True, "points")
CAPEX = _spider_factor("capex", inputs.capex, _limits(ProjectSection, "capex_rub_per_kw"), False, None)
CAPACITY_FACTOR = _spider_factor("capacity_factor", inputs.capacity_factor.by_year, SHARE, True, "relative")
LOCALIZATION = RiskFactor(
    "localization",
    Text("Local content", "Локализация"),
    inputs.localization_met,
    Range(0, 1, whole=True),
    True,
)
OPEX = _spider_factor(
    "opex", inputs.opex.by_year, _limits(ProjectSection, "opex_rub_per_kw_month"), False, None
)

FACTORS = {
    factor.name: factor
    for factor in (PRICE, PRICE_INDEX, INFLATION, BASE_RATE, CAPEX, CAPACITY_FACTOR, LOCALIZATION, OPEX)
}


@dataclass(frozen=True)
class Ar1Shock:
    """A shock of deviation `sd` each year, of which the share `persistence` is left the year after."""

    sd: float
    persistence: float


@dataclass(frozen=True)
class Uncertainty:
    """`distribution` gives one value for the whole life, `yearly_shock` a path around it; with neither it is fixed."""

    risk_input: RiskInput
    distribution: Distribution | None
    yearly_shock: Ar1Shock | None
    is_given: bool  # by the user, rather than by the case
    scenarios: tuple[float, ...] | None  # pessimistic, realistic, optimistic
    scenarios_given: bool
    has_no_effect: bool = False  # it is drawn, but moves no result

    @property
    def factor(self) -> RiskFactor:
        return self.risk_input.factor

    @property
    def is_random(self) -> bool:
        return self.distribution is not None or self.yearly_shock is not None

    def describe(self) -> Text:
        if self.has_no_effect:
            return Text("has no effect on this project", "на этот проект не влияет")
        parts = [self.distribution.describe(self.risk_input.show)] if self.distribution else []
        if self.yearly_shock:
            in_points = self.factor.shock_kind == "points"
            parts.append(
                Text(
                    "year by year: standard deviation {:.4g}{}, persistence {:g}",
                    "по годам: СКО {:.4g}{}, инерция {:g}",
                ).format(
                    100 * self.yearly_shock.sd,
                    Text(" points", " п. п.") if in_points else "%",
                    self.yearly_shock.persistence,
                )
            )
        return join("; ", parts)


def resolve_uncertainty(
    factor: RiskFactor, section: RiskSection, case: RiskCase, switch: bool | None
) -> Uncertainty:
    """`switch` makes the factor random or fixed, whatever the file and the case say."""
    table: FactorRisk | LocalizationRisk = getattr(section, factor.name) or FactorRisk()
    usual = RiskInput(factor, factor.name in case.levels or factor.multiplier is None)
    basis = table.basis if isinstance(table, FactorRisk) else None
    risk_input = RiskInput(factor, basis == "level") if basis else usual
    if not risk_input.is_level and factor.multiplier is None:
        raise InputError(Text("basis can only be level", "basis может быть только level"))
    default_range = case.ranges.get(factor.name) if risk_input == usual else None
    distribution, yearly_shock = _given_distribution(table, risk_input, default_range), _yearly_shock(table)
    is_given = distribution is not None or yearly_shock is not None
    switch = table.random if switch is None else switch

    scenarios = section.scenarios.get(factor.name)
    scenarios_given = scenarios is not None or distribution is not None
    follows_case = not is_given and risk_input == usual
    if scenarios is None and follows_case and (switch or factor.name not in case.fuzzy_fixed):
        scenarios = case.scenarios.get(factor.name)
    if follows_case and (default := case.defaults.get(factor.name)):
        distribution, yearly_shock = _given_distribution(default, risk_input, None), _yearly_shock(default)
    if distribution and scenarios is None:
        scenarios = factor.scenarios_from(distribution)
    if switch is False:
        return Uncertainty(risk_input, None, None, True, None, True)

    gives_only_a_basis = risk_input != usual and not scenarios_given
    must_vary = switch or gives_only_a_basis or (default_range and factor.name not in case.fixed)
    if must_vary and not (distribution or yearly_shock):
        distribution = _default_distribution(risk_input, default_range)
    return Uncertainty(
        risk_input,
        distribution,
        yearly_shock,
        is_given,
        tuple(scenarios) if scenarios else None,
        scenarios_given,
    )


def _given_distribution(
    table: FactorRisk | LocalizationRisk, risk_input: RiskInput, default_range: list[float] | None
) -> Distribution | None:
    if isinstance(table, LocalizationRisk):
        return None if table.chance is None else _met_or_missed(table.chance)
    if table.kind is None:
        return None
    parameters = table.parameters
    if table.kind == "uniform" and default_range:
        parameters = {"low": default_range[0], "high": default_range[1]} | parameters
    return build_distribution(table.kind, parameters, risk_input.limits)


def _default_distribution(risk_input: RiskInput, default_range: list[float] | None) -> Distribution:
    if default_range is None:
        raise InputError(
            Text(
                "has no default range here: give low and high, or another distribution",
                "диапазона по умолчанию здесь нет: задайте low и high или другое распределение",
            )
        )
    if risk_input.factor is LOCALIZATION:
        return _met_or_missed(*default_range)
    low, high = default_range
    return build_distribution("uniform", {"low": low, "high": high}, risk_input.limits)


def _met_or_missed(chance: float) -> Discrete:
    return Discrete.of([0.0, 1.0], [1 - chance, chance])


def _yearly_shock(table: FactorRisk | LocalizationRisk) -> Ar1Shock | None:
    if isinstance(table, PathRisk) and table.yearly_sd:
        return Ar1Shock(table.yearly_sd, table.persistence or 0.0)
    return None
