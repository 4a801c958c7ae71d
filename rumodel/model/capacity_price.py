"""The project's own capital, its capacity price and the load coefficient, under the rules of 2013."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RUB_PER_KW, RUB_PER_KW_MONTH, RUB_PER_KW_YEAR
from rumodel.formula import Expr, Line, cited, given_or, if_, is_given, minimum, previous, sum_product
from rumodel.model import inputs, market, operations, rules, timing
from rumodel.model.annuity import annuity, applied_return, tax_on
from rumodel.model.constants import months_per_year, threshold_margin
from rumodel.model.expense_share import expense_share, opex_norm
from rumodel.model.sources import ASSUMED, DECREE_449, RESOLUTION_861, equation, table

_stressed_capex = if_(timing.has_date, inputs.capex, operations.capex_per_kw)
asked_bid = Line(
    "asked_bid",
    Text("Bid before the limit", "Заявка до ограничения"),
    RUB_PER_KW,
    equation(10, DECREE_449),
    given_or(inputs.bid, if_(inputs.bid_follows_capex, _stressed_capex, inputs.capex)),
)
bid = Line(
    "bid",
    Text("Accepted bid", "Принятые капитальные затраты"),
    RUB_PER_KW,
    table(3, RESOLUTION_861),
    if_(is_given(rules.capex_limit), minimum(asked_bid, rules.capex_limit), asked_bid),
)
localization_coefficient = Line(
    "localization_coefficient",
    Text("Local-content coefficient", "Коэффициент локализации"),
    FACTOR,
    table(5, DECREE_449),
    if_(inputs.localization_met, 1, rules.missed_localization),
)
capital = Line(
    "capital",
    Text("Capital to be returned", "Капитал, подлежащий возврату"),
    RUB_PER_KW,
    equation(10, DECREE_449),
    bid
    * rules.after_payback
    * localization_coefficient
    * (1 + sum_product(timing.before_start, market.rate_of_return)),
)
own = annuity(capital)
remaining_principal = Line(
    "remaining_principal",
    Text("Remaining principal", "Остаток возмещаемого капитала"),
    RUB_PER_KW,
    equation(12, DECREE_449, "inferred", readings=(4,)),
    expense_share * own.balance,
    subtotal=True,
)
principal_payment = Line(
    "principal_payment",
    Text("Principal payment", "Возмещение капитала за год"),
    RUB_PER_KW_YEAR,
    equation(11, DECREE_449, readings=(4,)),
    expense_share * own.repayment,
)
price_component = Line(
    "price_component",
    Text("Capital and OPEX component", "Составляющая капитальных и эксплуатационных затрат"),
    RUB_PER_KW_MONTH,
    equation(13, DECREE_449),
    (remaining_principal * applied_return / (1 - rules.profit_tax_rate) + principal_payment) / months_per_year
    + expense_share * opex_norm,
    during=timing.in_contract,
)
price_property_tax = Line(
    "price_property_tax",
    Text("Property tax in the price", "Налог на имущество в цене"),
    RUB_PER_KW_YEAR,
    equation(14, DECREE_449),
    tax_on(bid, timing.age),
    during=timing.in_contract,
)
_IN_A_LAST_PART_YEAR = Text(
    "Months in a sixteenth calendar year keep the fifteenth's price",
    "В месяцы шестнадцатого календарного года сохраняется цена пятнадцатого",
)
capacity_price: Line = Line(
    "capacity_price",
    Text("Capacity price", "Цена на мощность"),
    RUB_PER_KW_MONTH,
    equation(14, DECREE_449),
    lambda: if_(
        timing.in_contract,
        rules.own_needs * (price_component + expense_share * price_property_tax / months_per_year),
        cited(previous(capacity_price), ASSUMED, _IN_A_LAST_PART_YEAR),
    ),
    during=timing.in_term,
    subtotal=True,
)


def _at_most(threshold: Line) -> Expr:
    """Last year's capacity factor against a threshold. The margin puts one typed on it in the lower step."""
    return (
        previous(operations.capacity_factor) <= threshold * rules.normative_capacity_factor + threshold_margin
    )


_BEFORE_A_FULL_YEAR = Text(
    "It is 1 until a full calendar year of output has ended",
    "Равен 1, пока не закончился полный календарный год работы",
)
load_coefficient = Line(
    "load_coefficient",
    Text("Load coefficient", "Коэффициент загрузки"),
    FACTOR,
    table(6, DECREE_449),
    if_(
        previous(timing.running) < 1,
        cited(1, ASSUMED, _BEFORE_A_FULL_YEAR),
        if_(
            _at_most(rules.lower_load_threshold),
            rules.lower_load_coefficient,
            if_(_at_most(rules.upper_load_threshold), rules.middle_load_coefficient, 1),
        ),
    ),
    during=timing.in_term,
)
