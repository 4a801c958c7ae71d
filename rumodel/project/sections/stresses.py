"""[multipliers]: stresses on the years that are not over."""

from typing import Annotated

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.fields import Range, Section
from rumodel.core.language import Text

MULTIPLIER_SUFFIX = Text(": multiplier", ": множитель")
_MULTIPLIER = Range(0, 10)


def _multiplier(en: str, ru: str) -> Declaration:
    return Declaration(Text(en, ru) + MULTIPLIER_SUFFIX, units.FACTOR)


class MultipliersSection(Section):
    """Column B of the Sensitivity sheet."""

    electricity_price: Annotated[
        float, _MULTIPLIER, _multiplier("Electricity price", "Цена электроэнергии")
    ] = 1.0
    inflation: Annotated[float, _MULTIPLIER, _multiplier("Inflation", "Инфляция")] = 1.0
    base_rate: Annotated[float, _MULTIPLIER, _multiplier("Base rate", "Доходность ДГО")] = 1.0
    capex: Annotated[float, Range(0, 10, above_low=True), _multiplier("CAPEX", "Капитальные затраты")] = 1.0
    capacity_factor: Annotated[float, _MULTIPLIER, _multiplier("Capacity factor", "КИУМ")] = 1.0
    opex: Annotated[float, _MULTIPLIER, _multiplier("OPEX", "Эксплуатационные затраты")] = 1.0
    discount_rate: Annotated[float, _MULTIPLIER, _multiplier("Discount rate", "Ставка дисконтирования")] = 1.0
