"""[multipliers] and [shocks]: stresses on the years that are not over."""

from typing import Annotated

from rumodel.core import units
from rumodel.core.declaration import Declaration
from rumodel.core.fields import ByYear, Range, Section
from rumodel.core.language import Text
from rumodel.project.sections.common import SHOCKS, Yearly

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


_RELATIVE = ByYear(Range(-1, 1, rate=True))
_IN_POINTS = ByYear(Range(-0.5, 0.5, rate=True))


def _shock(en: str, ru: str, note: Text) -> Declaration:
    return Declaration(Text(en, ru), units.RATE, SHOCKS, note=note, first_year="timeline", before_table=0.0)


_AS_A_SHARE = Text(
    "A share of the figure: -10% takes a tenth off", "Доля величины: -10% снижает её на десятую часть"
)
_ADDED = Text("Added, in percentage points", "Прибавляется, в процентных пунктах")


class ShocksSection(Section):
    """Each is one number, or a table whose values hold until the next and are zero before its first year."""

    output: Annotated[Yearly, _RELATIVE, _shock("Shock to output", "Шок выработки", _AS_A_SHARE)] = 0.0
    electricity_price: Annotated[
        Yearly, _RELATIVE, _shock("Shock to the electricity price", "Шок цены электроэнергии", _AS_A_SHARE)
    ] = 0.0
    opex: Annotated[
        Yearly, _RELATIVE, _shock("Shock to OPEX", "Шок эксплуатационных затрат", _AS_A_SHARE)
    ] = 0.0
    capacity_payment: Annotated[
        Yearly,
        _RELATIVE,
        _shock(
            "Shock to capacity payments",
            "Шок платы за мощность",
            Text(
                "A share of the payments, for unavailability or unpaid bills",
                "Доля платы, на случай неготовности или неплатежей",
            ),
        ),
    ] = 0.0
    inflation: Annotated[Yearly, _IN_POINTS, _shock("Shock to inflation", "Шок инфляции", _ADDED)] = 0.0
    base_rate: Annotated[
        Yearly,
        _IN_POINTS,
        _shock(
            "Shock to the base rate",
            "Шок доходности ДГО",
            Text(
                "Added in points, to the key rate too",
                "Прибавляется в процентных пунктах, также и к ключевой ставке",
            ),
        ),
    ] = 0.0
    loan_rate: Annotated[
        Yearly,
        _IN_POINTS,
        _shock(
            "Shock to the loan's rate",
            "Шок ставки по кредиту",
            Text(
                "Added in points, whether the rate is fixed or floats",
                "Прибавляется в пунктах к фиксированной или плавающей ставке",
            ),
        ),
    ] = 0.0
