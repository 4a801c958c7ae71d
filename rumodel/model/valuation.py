"""What the plant is worth at a date, from the cash flows still to come."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RUB, RUB_BALANCE
from rumodel.formula import NONE, Expr, Line, absolute, given_or, if_, maximum, sum_product
from rumodel.model import given, operations, timing
from rumodel.model.constants import half_year
from rumodel.model.discounting import discount_rate
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ASSUMED, DEFINITION

_to_year_end = timing.year + 1 - timing.valued_at
value_factor = Line(
    "value_factor",
    Text(
        "Share of the year's flow ahead, discounted to the date",
        "Доля потока после даты оценки с дисконтированием",
    ),
    FACTOR,
    ASSUMED,
    if_(
        timing.has_date,
        timing.ahead / (1 + discount_rate) ** (_to_year_end - given.mid_year * half_year * timing.ahead),
        0,
    ),
    during=timing.in_project,
)
date_weight = Line(
    "date_weight",
    Text("Weight of the year's end in a balance at the date", "Вес конца года в остатке на дату оценки"),
    FACTOR,
    ASSUMED,
    if_(timing.has_date, maximum(0, 1 - absolute(_to_year_end)), 0),
)
LINES = (value_factor, date_weight)


def define_valuation(scheme: Scheme) -> list[Line]:
    def at_date(name: str, en: str, ru: str, formula: Expr) -> Line:
        return scheme.define(name, Text(en, ru), RUB, DEFINITION, if_(timing.has_date, formula, NONE))

    def indicator(name: str, en: str, ru: str, formula: Expr, *, leads: bool = False) -> Line:
        dated = if_(timing.has_date, formula, NONE)
        return scheme.indicator(
            name, Text(en, ru), RUB, DEFINITION, dated, needs="date", in_scenario_table=leads, subtotal=leads
        )

    flow = scheme.link_line(scheme["cash_flow"], "valued_cash_flow")
    worth = scheme.define(
        "cash_flow_value",
        Text("Present value of the cash flow", "Приведённая стоимость денежного потока"),
        RUB_BALANCE,
        DEFINITION,
        flow * value_factor,
    )
    value = indicator(
        "value",
        "Enterprise value",
        "Стоимость бизнеса (EV)",
        sum_product(scheme["cash_flow"], value_factor),
        leads=True,
    )
    debt = at_date(
        "debt_at_date",
        "Debt at the date",
        "Долг на дату оценки",
        sum_product(scheme["debt_balance"], date_weight),
    )
    reserve = at_date(
        "reserve_at_date",
        "Reserve at the date",
        "Резерв на дату оценки",
        sum_product(scheme["reserve"], date_weight),
    )
    net_debt = at_date("net_debt", "Net debt", "Чистый долг", given_or(given.net_debt, debt - reserve))
    equity = indicator(
        "equity_value", "Equity value", "Стоимость акционерного капитала", value - net_debt, leads=True
    )
    book = indicator(
        "book_value_at_date",
        "Book value at the date",
        "Остаточная стоимость на дату оценки",
        sum_product(operations.fixed_assets, date_weight),
    )
    return [flow, worth, value, debt, reserve, net_debt, equity, book]
