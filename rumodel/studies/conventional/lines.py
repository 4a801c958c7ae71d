"""The capacity price of a conventional plant under Decree 238. It shares the annuity with renewables."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, RUB_PER_KW, RUB_PER_KW_MONTH, RUB_PER_KW_YEAR, YEARS, Unit
from rumodel.formula import (
    NONE,
    Evaluation,
    Input,
    Line,
    Model,
    Source,
    given_or,
    if_,
    is_given,
    previous,
    sum_product,
)
from rumodel.market import outlook
from rumodel.market.paths import finished_paths
from rumodel.model import constants, inputs, market, rules, timing
from rumodel.model.annuity import annuity, applied_return, sinking_fund, tax_on
from rumodel.model.constants import half_year, months_per_year
from rumodel.model.sources import DECREE_238, DEFINITION, RULE, equation
from rumodel.model.stages import Group
from rumodel.studies.conventional.inputs import ConventionalPlant

_NORM = Source(Text("the user's norm", "норматив пользователя"), "input")


def _norm(key: str, unit: Unit, en: str, ru: str, *, name: str = "", yearly: bool = False) -> Input:
    return Input(name or key, Text(en, ru), unit, _NORM, key=f"norms.{key}", yearly=yearly)


capex = _norm(
    "capex_rub_per_kw", RUB_PER_KW, "CAPEX with its coefficients", "Капитальные затраты с коэффициентами"
)
opex = _norm(
    "opex_rub_per_kw_month",
    RUB_PER_KW_MONTH,
    "OPEX, base-year prices",
    "Эксплуатационные затраты в базовых ценах",
)
first_share = _norm(
    "expense_share", RATE, "Expense share, E", "Доля компенсируемых затрат, E", name="first_expense_share"
)
revised_share = _norm("revised_expense_share", RATE, "E, where revised", "E после пересмотра", yearly=True)
construction_exponent = _norm(
    "construction_exponent", FACTOR, "Construction exponent, N_st", "Показатель срока строительства, N_st"
)
payback_years = Input(
    "payback_years", Text("Payback period, P", "Срок окупаемости, P"), YEARS, RULE, key="rules.payback_years"
)
repayment_growth = Input(
    "repayment_growth",
    Text("Growth of repayments, k", "Коэффициент роста возврата, k"),
    FACTOR,
    RULE,
    key="rules.repayment_growth",
)

capital = Line(
    "capital",
    Text("Capital to be returned", "Капитал, подлежащий возврату"),
    RUB_PER_KW,
    equation(2, DECREE_238),
    capex * (1 + sum_product(timing.before_start, market.rate_of_return)) ** construction_exponent,
)
repayment_share = Line(
    "repayment_share",
    Text("Share of the balance repaid", "Возвращаемая доля остатка"),
    FACTOR,
    equation(3, DECREE_238, "inferred"),
    sinking_fund(repayment_growth - 1, payback_years + 1 - timing.age),
    during=timing.in_contract,
)
own = annuity(capital, repaid=repayment_share)
expense_share: Line = Line(
    "expense_share",
    Text("Expense share of the year", "Доля компенсируемых затрат в этом году"),
    RATE,
    equation(5, DECREE_238),
    lambda: given_or(revised_share, if_(timing.first_year, first_share, previous(expense_share))),
    during=timing.in_contract,
)
opex_norm = Line(
    "opex_norm",
    Text("OPEX, indexed", "Эксплуатационные затраты с индексацией"),
    RUB_PER_KW_MONTH,
    equation("5, 6", DECREE_238),
    opex * market.price_index,
    during=timing.in_contract,
)
property_tax = Line(
    "price_property_tax",
    Text("Property tax in the price", "Налог на имущество в цене"),
    RUB_PER_KW_YEAR,
    equation("5, 6", DECREE_238),
    tax_on(capex, timing.age),
    during=timing.in_contract,
)
capacity_price = Line(
    "capacity_price",
    Text("Capacity price", "Цена на мощность"),
    RUB_PER_KW_MONTH,
    equation("5, 6", DECREE_238, "inferred"),
    rules.own_needs
    * expense_share
    * (own.charge / months_per_year + opex_norm + property_tax / months_per_year),
    during=timing.in_contract,
)

NORMS = (
    capex,
    opex,
    rules.price_index_base_year,
    first_share,
    construction_exponent,
    rules.own_needs,
    rules.base_return,
    revised_share,
)
RULES = (
    rules.contract_years,
    payback_years,
    repayment_growth,
    rules.reference_yield,
    rules.profit_tax_rate,
    rules.property_tax_rate,
    rules.property_life,
)
MARKET = (inputs.base_rate, inputs.inflation, inputs.price_index)
MULTIPLIERS = (inputs.multipliers["base_rate"], inputs.multipliers["inflation"])
_FLAGS = (timing.before_start, timing.first_year, timing.in_contract, timing.sets_return)

INPUTS = (
    Group(Text("Plant", "Объект"), [inputs.commissioning_year]),
    Group(Text("Norms that the user gives", "Нормативы, заданные пользователем"), NORMS),
    Group(Text("Market", "Рынок"), [*MARKET, *MULTIPLIERS]),
    Group(DECREE_238, RULES),
    Group(Text("Constants", "Константы"), [months_per_year, half_year]),
)
CALCULATION = (
    Group(
        Text("Return and prices", "Доходность и индекс цен"),
        [market.base_rate, market.rate_of_return, applied_return, market.inflation, market.price_index],
    ),
    Group(Text("Capital", "Капитал"), [capital, repayment_share, *own]),
    Group(Text("Price", "Цена"), [opex_norm, property_tax, expense_share, capacity_price]),
    Group(Text("Counters and flags", "Счётчики и флаги"), [timing.year, timing.age, *_FLAGS]),
)
# A conventional plant has no outlook and no valuation date.
_FORMULA_OVERRIDES = {
    line: Line(line.name, line.label, line.unit, line.source, formula)
    for line, formula in (
        (market.base_rate, if_(is_given(inputs.base_rate), inputs.base_rate * MULTIPLIERS[0], NONE)),
        (market.inflation, if_(is_given(inputs.inflation), inputs.inflation * MULTIPLIERS[1], NONE)),
        (
            market.price_index,
            market.compounded(
                market.price_index, market.inflation, 1 + (inputs.price_index - 1) * MULTIPLIERS[1]
            ),
        ),
    )
}
MODEL = Model((line for group in (*INPUTS, *CALCULATION) for line in group.lines), _FORMULA_OVERRIDES)

# The lines shared with renewables cite Decree 449; here they restate these parts of Decree 238.
_SOURCES: Mapping[Line, Source] = {
    **dict.fromkeys(NORMS, _NORM),
    **dict.fromkeys((applied_return, own.balance, own.charge), equation(4, DECREE_238)),
    **dict.fromkeys((market.base_rate, market.inflation, market.price_index, *MULTIPLIERS), DEFINITION),
    own.repayment: equation(3, DECREE_238),
    market.rate_of_return: equation(1, DECREE_238),
}


def source_of(line: Line) -> Source:
    return _SOURCES.get(line, line.source)


def evaluate_plant(plant: ConventionalPlant) -> Evaluation:
    def row(by_year: Mapping[int, float]) -> ArrayLike:
        return np.array([by_year.get(year) for year in plant.years], dtype=float)

    norms = plant.settings.norms
    paths = finished_paths(plant.market, plant.settings.market, plant.years)  # with the outlook's years
    before = plant.contract.start - 1
    values: dict[Input, ArrayLike] = {
        **constants.VALUES,
        **dict.fromkeys(MULTIPLIERS, 1.0),
        **{line: getattr(norms, line.short_key) for line in NORMS},
        **{line: plant.rule(line.short_key) for line in RULES},
        **{line: paths[outlook.PATH_OF.get(line, line)] for line in MARKET},
        revised_share: row({before + age: share for age, share in norms.revised_expense_share.items()}),
        rules.price_index_base_year: plant.index_base_year,
        inputs.commissioning_year: plant.contract.start,
        timing.year: np.array(plant.years, dtype=float),
    }
    return Evaluation(
        {line.name: value for line, value in values.items()},
        plant.years,
        formula_overrides=_FORMULA_OVERRIDES,
    )
