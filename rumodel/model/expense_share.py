"""The share of costs that the capacity price covers, worked out on the auction's average plant."""

from rumodel.core.language import Text
from rumodel.core.units import RATE, RUB_PER_KW_MONTH, RUB_PER_KW_YEAR
from rumodel.formula import Line, average, following, if_, maximum, minimum, previous
from rumodel.model import inputs, market, rules, timing
from rumodel.model.annuity import annuity, tax_on
from rumodel.model.constants import hours_per_year, kw_per_mw, months_per_year
from rumodel.model.sources import DECREE_449, equation, table

_AVERAGE_PLANT = Text(", average plant", ", средний объект")

opex_norm = Line(
    "opex_norm",
    Text("OPEX norm, indexed", "Норматив эксплуатационных затрат с индексацией"),
    RUB_PER_KW_MONTH,
    table(3, DECREE_449),
    rules.opex_norm * market.price_index,
    during=timing.in_contract,
)
electricity_profit = Line(
    "electricity_profit",
    Text("Expected profit from electricity", "Прогнозная прибыль от продажи электроэнергии"),
    RUB_PER_KW_YEAR,
    equation(8, DECREE_449),
    rules.normative_capacity_factor
    * hours_per_year
    * (market.regulator_price / rules.own_needs - rules.production_cost * market.price_index / kw_per_mw),
    during=timing.in_contract,
)
average_plant = annuity(inputs.average_bid, "average_", _AVERAGE_PLANT)
average_property_tax = Line(
    "average_property_tax",
    Text("Property tax", "Налог на имущество") + _AVERAGE_PLANT,
    RUB_PER_KW_YEAR,
    equation(7, DECREE_449, "inferred", readings=(3,)),
    tax_on(inputs.average_bid, 1),
    during=timing.in_contract,
)
required_revenue = Line(
    "required_revenue",
    Text("Required revenue", "Необходимая валовая выручка"),
    RUB_PER_KW_YEAR,
    equation(7, DECREE_449, "inferred", readings=(3,)),
    average_plant.charge + months_per_year * opex_norm + average_property_tax,
    during=timing.in_contract,
)
preliminary_share = Line(
    "preliminary_share",
    Text("Preliminary expense share", "Предварительная доля компенсируемых затрат"),
    RATE,
    equation(7, DECREE_449, "inferred", readings=(2,)),
    minimum(1, maximum(0, 1 - electricity_profit / required_revenue)),
    during=timing.in_contract,
)
expense_share: Line = Line(
    "expense_share",
    Text("Expense share", "Доля компенсируемых затрат"),
    RATE,
    equation(7, DECREE_449),
    lambda: if_(
        timing.odd_year,
        if_(
            timing.last_contract_year,
            preliminary_share,
            average(preliminary_share, following(preliminary_share)),
        ),
        previous(expense_share),
    ),
    subtotal=True,
    during=timing.in_contract,
)
