"""What the plant is worth at a date, from the cash flows still to come."""

from typing import Unpack

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, FINE_RATE, RATIO, RUB, RUB_BALANCE, RUB_PER_KW, Unit
from rumodel.formula import (
    NONE,
    Expr,
    Line,
    absolute,
    all_of,
    given_or,
    if_,
    is_given,
    maximum,
    previous,
    sum_product,
)
from rumodel.model import given, market, operations, timing
from rumodel.model.constants import half_year
from rumodel.model.discounting import discount_rate
from rumodel.model.indicator import Traits
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ASSUMED, DEFINITION

_is_valued = all_of(timing.has_date, timing.is_ahead)
_to_year_end = timing.year + 1 - timing.valued_at
_before_year_end = given.mid_year * half_year * timing.ahead  # when the year's flow arrives

value_rate = Line(
    "value_discount_rate",
    Text("Discount rate of the value", "Ставка дисконтирования для оценки"),
    FINE_RATE,
    ASSUMED,
    if_(
        all_of(_is_valued, is_given(given.spread)),
        (market.base_rate + given.spread) * given.multipliers["discount_rate"],
        discount_rate + market.base_rate_stress * given.multipliers["discount_rate"],
    ),
)
equity_rate = Line(
    "equity_value_rate",
    Text("Discount rate of the owners' value", "Ставка дисконтирования для оценки доли акционеров"),
    FINE_RATE,
    ASSUMED,
    given_or(given.cost_of_equity, 0) + market.base_rate_stress,
)


def _chained(name: str, label: Text, rate: Line) -> Line:
    """Discounts from each year's end to the date, through every year between at its own rate."""
    factor: Line = Line(
        name,
        label,
        FACTOR,
        ASSUMED,
        lambda: if_(
            _is_valued,
            if_(previous(timing.is_ahead), previous(factor) / (1 + rate), 1 / (1 + rate) ** _to_year_end),
            1,
        ),
    )
    return factor


year_end_factor = _chained(
    "year_end_discount_factor",
    Text(
        "Discount factor from the year's end to the date", "Коэффициент приведения с конца года к дате оценки"
    ),
    value_rate,
)
equity_year_end_factor = _chained(
    "equity_year_end_factor",
    Text(
        "Owners' discount factor from the year's end to the date",
        "Коэффициент приведения с конца года к дате оценки для акционеров",
    ),
    equity_rate,
)
value_factor = Line(
    "value_factor",
    Text(
        "Discount factor of the cash flow after the date",
        "Коэффициент дисконтирования потока после даты оценки",
    ),
    FACTOR,
    ASSUMED,
    if_(_is_valued, timing.ahead * year_end_factor * (1 + value_rate) ** _before_year_end, 0),
    during=timing.in_project,
)
equity_factor = Line(
    "equity_value_factor",
    Text(
        "Discount factor of the owners' cash flow after the date",
        "Коэффициент дисконтирования потока акционеров после даты оценки",
    ),
    FACTOR,
    ASSUMED,
    if_(
        all_of(_is_valued, is_given(given.cost_of_equity)),
        timing.ahead * equity_year_end_factor * (1 + equity_rate) ** _before_year_end,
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
first_whole_year = timing.flag(
    "first_whole_year_ahead",
    Text("First year that is wholly ahead", "Флаг первого полного года после даты оценки"),
    lambda: all_of(timing.has_date, timing.ahead.equals(1), previous(timing.ahead) < 1),
)
LINES = (
    value_rate,
    year_end_factor,
    value_factor,
    equity_rate,
    equity_year_end_factor,
    equity_factor,
    date_weight,
    first_whole_year,
)


def define_valuation(scheme: Scheme) -> list[Line]:
    def at_date(name: str, en: str, ru: str, formula: Expr, unit: Unit = RUB) -> Line:
        return scheme.define(name, Text(en, ru), unit, DEFINITION, if_(timing.has_date, formula, NONE))

    def indicator(
        name: str, en: str, ru: str, formula: Expr, unit: Unit = RUB, **traits: Unpack[Traits]
    ) -> Line:
        traits["needs"] = "date"
        return scheme.indicator(
            name, Text(en, ru), unit, DEFINITION, if_(timing.has_date, formula, NONE), **traits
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
        in_scenario_table=True,
        subtotal=True,
    )
    debt = at_date(
        "debt_at_date",
        "Debt at the date",
        "Долг на дату оценки",
        sum_product(scheme["debt_balance"], date_weight),
    )
    cash = at_date(
        "reserve_at_date",
        "Cash at the date",
        "Денежные средства на дату оценки",
        sum_product(scheme["reserve"], date_weight),
    )
    held = scheme.hold(
        "held_net_debt",
        Text("Net debt held from the base case", "Чистый долг, взятый из базового варианта"),
        RUB,
    )
    net_debt = at_date(
        "net_debt", "Net debt", "Чистый долг", given_or(given.net_debt, given_or(held, debt - cash))
    )
    equity = indicator(
        "equity_value",
        "Equity value",
        "Стоимость акционерного капитала",
        value - net_debt,
        in_scenario_table=True,
        subtotal=True,
    )
    book = indicator(
        "book_value_at_date",
        "Book value at the date",
        "Остаточная стоимость на дату оценки",
        sum_product(operations.fixed_assets, date_weight),
    )
    equity_dcf = indicator(
        "equity_dcf",
        "Owners' cash flows, discounted",
        "Дисконтированный поток акционеров",
        if_(is_given(given.cost_of_equity), sum_product(scheme["equity_cash_flow"], equity_factor), NONE),
        in_scenario_table=True,
    )
    ebitda = at_date(
        "next_ebitda",
        "EBITDA of the first whole year ahead",
        "EBITDA первого полного года после даты оценки",
        sum_product(scheme["ebitda"], first_whole_year),
    )
    multiple = indicator("ev_ebitda", "EV/EBITDA", "EV/EBITDA", if_(ebitda > 0, value / ebitda, NONE), RATIO)
    per_kw = at_date(
        "value_per_kw",
        "Enterprise value per kW",
        "Стоимость бизнеса на 1 кВт",
        value / operations.capacity_kw,
        RUB_PER_KW,
    )
    return [
        flow,
        worth,
        value,
        debt,
        cash,
        held,
        net_debt,
        equity,
        book,
        equity_dcf,
        ebitda,
        multiple,
        per_kw,
    ]
