"""The uncertain factors: the input that each moves, and how it varies, by the project file or else by default."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from rumodel.core.errors import InputError
from rumodel.core.fields import SHARE, Range, limits_of
from rumodel.core.language import Text, join, number
from rumodel.core.units import FACTOR, Unit
from rumodel.formula import Input
from rumodel.market.section import BASE_RATE_RANGE, INDEX_RANGE, INFLATION_RANGE, PRICE_RANGE
from rumodel.model import given, market
from rumodel.project.file import MultipliersSection, ProjectSection
from rumodel.project.risk_section import FactorRisk, LocalizationRisk, PathRisk, RiskSection
from rumodel.studies.risk.cases import RiskCase
from rumodel.studies.risk.distributions import Discrete, Distribution, build_distribution, check_within

MET, MISSED = Text("met", "выполнена"), Text("missed", "не выполнена")


@dataclass(frozen=True, eq=False)
class Factor:
    """`level` is the input that holds the factor itself, within `level_limits`."""

    name: str
    label: Text
    level: Input
    level_limits: Range
    more_is_better: bool
    # How a year's shock acts, for a factor that can follow a path: in proportion, or in percentage points.
    shock: Literal["relative", "points"] | None = None

    @property
    def multiplier(self) -> Input | None:
        return given.multipliers.get(self.name)


@dataclass(frozen=True)
class Lever:
    """A factor, moved either by setting its level or by multiplying what the project gives."""

    factor: Factor
    is_level: bool

    @property
    def basis(self) -> str:
        return "level" if self.is_level else "multiplier"

    @property
    def target(self) -> Input:
        return self.factor.level if self.is_level else given.multipliers[self.factor.name]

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
) -> Factor:
    return Factor(name, given.FACTOR_LABELS[name], level, limits, more_is_better, shock)


PRICE = _spider_factor("electricity_price", given.electricity_price, PRICE_RANGE, True, "relative")
PRICE_INDEX = Factor("price_index", market.price_index.label, given.price_index, INDEX_RANGE, False)
INFLATION = _spider_factor("inflation", given.inflation, INFLATION_RANGE, False, "points")
BASE_RATE = _spider_factor("base_rate", given.base_rate, BASE_RATE_RANGE, True, "points")
CAPEX = _spider_factor("capex", given.capex, _limits(ProjectSection, "capex_rub_per_kw"), False, None)
CAPACITY_FACTOR = _spider_factor("capacity_factor", given.capacity_factor.by_year, SHARE, True, "relative")
LOCALIZATION = Factor(
    "localization",
    Text("Local content", "Локализация"),
    given.localization_met,
    Range(0, 1, whole=True),
    True,
)
OPEX = _spider_factor(
    "opex", given.opex.by_year, _limits(ProjectSection, "opex_rub_per_kw_month"), False, None
)

FACTORS = {
    factor.name: factor
    for factor in (PRICE, PRICE_INDEX, INFLATION, BASE_RATE, CAPEX, CAPACITY_FACTOR, LOCALIZATION, OPEX)
}


@dataclass(frozen=True)
class Swing:
    """A shock of deviation `sd` each year, of which the share `persistence` is left the year after."""

    sd: float
    persistence: float


@dataclass(frozen=True)
class Uncertainty:
    """`distribution` gives one value for the whole life, `swing` a path around it; with neither it is fixed."""

    lever: Lever
    distribution: Distribution | None
    swing: Swing | None
    is_given: bool  # by the user, rather than by the case
    scenarios: tuple[float, ...] | None  # pessimistic, realistic, optimistic
    scenarios_given: bool
    is_idle: bool = False  # it is drawn, but moves no result

    @property
    def factor(self) -> Factor:
        return self.lever.factor

    @property
    def is_random(self) -> bool:
        return self.distribution is not None or self.swing is not None

    def describe(self) -> Text:
        if self.is_idle:
            return Text("has no effect on this project", "на этот проект не влияет")
        parts = [self.distribution.describe(self.lever.show)] if self.distribution else []
        if self.swing:
            in_points = self.factor.shock == "points"
            parts.append(
                Text(
                    "year by year: sd {:.4g}{}, persistence {:g}", "по годам: СКО {:.4g}{}, инерция {:g}"
                ).format(
                    100 * self.swing.sd,
                    Text(" points", " п. п.") if in_points else "%",
                    self.swing.persistence,
                )
            )
        return join("; ", parts)


def settle(factor: Factor, section: RiskSection, case: RiskCase, switch: bool | None) -> Uncertainty:
    """`switch` makes the factor random or fixed, whatever the file and the case say."""
    table: FactorRisk | LocalizationRisk = getattr(section, factor.name) or FactorRisk()
    usual = Lever(factor, factor.name in case.levels or factor.multiplier is None)
    basis = table.basis if isinstance(table, FactorRisk) else None
    lever = Lever(factor, basis == "level") if basis else usual
    if not lever.is_level and factor.multiplier is None:
        raise InputError(Text("basis can only be level", "basis может быть только level"))
    default_range = case.ranges.get(factor.name) if lever == usual else None
    distribution, swing = _given_distribution(table, lever, default_range), _swing(table)
    is_given = distribution is not None or swing is not None
    switch = table.random if switch is None else switch

    scenarios = section.scenarios.get(factor.name)
    scenarios_given = scenarios is not None or distribution is not None
    if scenarios is not None:
        check_within(lever.limits, f"risk.scenarios.{factor.name}", scenarios)
    elif distribution is not None:
        scenarios = list(distribution.landmarks()[:: 1 if factor.more_is_better else -1])
    elif lever == usual and not is_given and (switch or factor.name not in case.fuzzy_fixed):
        scenarios = case.scenarios.get(factor.name)
    if not is_given and lever == usual and (default := case.defaults.get(factor.name)):
        distribution, swing = _given_distribution(default, lever, None), _swing(default)
        if distribution and scenarios is None:
            scenarios = list(distribution.landmarks()[:: 1 if factor.more_is_better else -1])
    if switch is False:
        return Uncertainty(lever, None, None, True, None, True)

    has_bare_basis = lever != usual and not scenarios_given
    is_open = not is_given and not (distribution or swing)
    if is_open and (switch or has_bare_basis or (default_range and factor.name not in case.fixed)):
        distribution = _default_distribution(lever, default_range)
    return Uncertainty(
        lever, distribution, swing, is_given, tuple(scenarios) if scenarios else None, scenarios_given
    )


def _given_distribution(
    table: FactorRisk | LocalizationRisk, lever: Lever, default_range: list[float] | None
) -> Distribution | None:
    if isinstance(table, LocalizationRisk):
        return None if table.chance is None else _met_or_missed(table.chance)
    if table.kind is None:
        return None
    parameters = table.parameters
    if table.kind == "uniform" and default_range:
        parameters = {"low": default_range[0], "high": default_range[1]} | parameters
    return build_distribution(table.kind, parameters, lever.limits)


def _default_distribution(lever: Lever, default_range: list[float] | None) -> Distribution:
    if default_range is None:
        raise InputError(
            Text(
                "has no default range here: give low and high, or another distribution",
                "диапазона по умолчанию здесь нет: задайте low и high или другое распределение",
            )
        )
    if lever.factor is LOCALIZATION:
        return _met_or_missed(*default_range)
    return build_distribution("uniform", {"low": default_range[0], "high": default_range[1]}, lever.limits)


def _met_or_missed(chance: float) -> Discrete:
    return Discrete.of([0.0, 1.0], [1 - chance, chance])


def _swing(table: FactorRisk | LocalizationRisk) -> Swing | None:
    if isinstance(table, PathRisk) and table.yearly_sd:
        return Swing(table.yearly_sd, table.persistence or 0.0)
    return None
