"""The operating costs. EBITDA, LCOE, the statements and the checks are all built from `COSTS`."""

from rumodel.core.language import Text
from rumodel.core.units import RUB
from rumodel.formula import Line, given_or
from rumodel.model import inputs, market, rules, shocks, timing
from rumodel.model.constants import months_per_year
from rumodel.model.operations import book_value, capacity_kw
from rumodel.model.paid_price import paid_price
from rumodel.model.sources import ADDED, DECREE_449, equation, secondary

OPEX_INDEXATION = market.indexation(
    "opex_index",
    Text("Indexation of OPEX", "Индексация эксплуатационных затрат"),
    inputs.opex_price_year,
    timing.in_operation,
)
opex = Line(
    "opex",
    Text("OPEX", "Эксплуатационные затраты"),
    RUB,
    equation(15),
    months_per_year
    * timing.running
    * capacity_kw
    * inputs.opex.value
    * timing.stress("opex")
    * (1 + shocks.APPLIED["opex"])
    * OPEX_INDEXATION[-1],
    during=timing.in_operation,
)
other_costs = Line(
    "other_costs",
    Text("One-off costs", "Разовые затраты"),
    RUB,
    ADDED,
    given_or(inputs.other_costs, 0),
    during=timing.in_project,
)
late_penalty = Line(
    "late_penalty",
    Text("Penalty for a late start", "Штраф за просрочку ввода"),
    RUB,
    secondary(DECREE_449),
    rules.late_penalty_share * timing.late_months * capacity_kw * paid_price,
    during=timing.late_months,
)
property_tax = Line(
    "property_tax",
    Text("Property tax", "Налог на имущество"),
    RUB,
    equation(15),
    inputs.property_tax.value * inputs.property_tax_share * timing.running * book_value,
    during=timing.in_operation,
)

COSTS = [
    opex,
    other_costs,
    late_penalty,
    property_tax,
]
# The penalty belongs to the capacity contract. The others are the plant's under any scheme, and count in LCOE.
PLANT_COSTS = [cost for cost in COSTS if cost is not late_penalty]
