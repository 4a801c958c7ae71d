"""The discount rate and factors, and the cost of electricity that follows from them."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, FINE_RATE, RUB, RUB_PER_KWH
from rumodel.formula import NONE, Expr, Line, added, adjusted, all_of, if_, is_given, sum_product
from rumodel.model import inputs, operations, timing
from rumodel.model.costs import PLANT_COSTS
from rumodel.model.indicator import Indicator
from rumodel.model.sources import DEFINITION, equation


def discounting(rate: Expr) -> Expr:
    return 1 / (1 + rate) ** (timing.year - inputs.first_investment_year)


_first_year_tax = sum_product(timing.first_year, operations.profit_tax_rate)
wacc = Line(
    "wacc",
    Text("WACC from its parts", "WACC по составляющим"),
    FINE_RATE,
    DEFINITION,
    if_(
        all_of(
            is_given(inputs.cost_of_equity), is_given(inputs.cost_of_debt), is_given(inputs.wacc_debt_share)
        ),
        (1 - inputs.wacc_debt_share) * inputs.cost_of_equity
        + inputs.wacc_debt_share * inputs.cost_of_debt * (1 - _first_year_tax),
        NONE,
    ),
)


def _multiplied(rate: Line) -> Expr:
    return adjusted(rate * inputs.multipliers["discount_rate"], rate)


discount_rate = Line(
    "applied_discount_rate",
    Text("Discount rate applied", "Применяемая ставка дисконтирования"),
    FINE_RATE,
    DEFINITION,
    if_(is_given(inputs.discount_rate), _multiplied(inputs.discount_rate), _multiplied(wacc)),
)
discount_factor = Line(
    "discount_factor",
    Text("Discount factor", "Коэффициент дисконтирования"),
    FACTOR,
    equation(19, status="inferred", readings=(1, 6)),
    discounting(discount_rate),
    during=timing.in_project,
)
discounted_capex = Line(
    "discounted_capex",
    Text("Discounted CAPEX", "Дисконтированные капитальные затраты"),
    RUB,
    DEFINITION,
    sum_product(operations.capex, discount_factor),
)

_discounted_output = sum_product(operations.generation, discount_factor)
_discounted_costs = added([discounted_capex, *(sum_product(cost, discount_factor) for cost in PLANT_COSTS)])
lcoe = Indicator(
    "lcoe",
    Text("LCOE, before profit tax", "Приведённая стоимость электроэнергии (LCOE)"),
    RUB_PER_KWH,
    DEFINITION,
    if_(_discounted_output > 0, _discounted_costs / _discounted_output, NONE),
    better="lower",
    short_label=Text("LCOE", "LCOE"),
)
