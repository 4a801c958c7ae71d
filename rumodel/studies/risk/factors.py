"""The uncertain factors, and the model input that each one moves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from rumodel.core.fields import SHARE, Range, limits_of
from rumodel.core.language import Text, number
from rumodel.core.units import FACTOR, Unit
from rumodel.formula import Input
from rumodel.market.section import BASE_RATE_RANGE, INDEX_RANGE, INFLATION_RANGE, PRICE_RANGE
from rumodel.model import given, market
from rumodel.project.file import MultipliersSection, ProjectSection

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
