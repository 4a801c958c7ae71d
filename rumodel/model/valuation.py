"""What the plant is worth at a date, from the cash flows still to come."""

from functools import partial
from typing import Unpack

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, FINE_RATE, RATE, RATIO, RUB, RUB_BALANCE, RUB_PER_KW, Unit
from rumodel.formula import (
    NONE,
    Expr,
    Line,
    all_of,
    given_or,
    if_,
    irr,
    is_given,
    previous,
    sum_product,
    total,
)
from rumodel.model import accounts, inputs, loan_terms, market, operations, repayments, timing
from rumodel.model.at_date import date_weight, define_at_date, interpolated
from rumodel.model.constants import half_year
from rumodel.model.discounting import discount_rate
from rumodel.model.indicator import Traits
from rumodel.model.quarters import split_by_date
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ASSUMED, DEFINITION

_is_valued = all_of(timing.has_date, timing.is_ahead)
_to_year_end = timing.year + 1 - timing.valued_at
_before_year_end = inputs.mid_year * half_year * timing.ahead  # when the year's flow arrives

value_rate = Line(
    "value_discount_rate",
    Text("Discount rate of the value", "Ставка дисконтирования для оценки"),
    FINE_RATE,
    ASSUMED,
    if_(
        all_of(_is_valued, is_given(inputs.spread)),
        (market.base_rate + inputs.spread) * inputs.multipliers["discount_rate"],
        discount_rate + market.base_rate_stress * inputs.multipliers["discount_rate"],
    ),
)
equity_rate = Line(
    "equity_value_rate",
    Text("Discount rate of the owners' value", "Ставка дисконтирования для оценки доли акционеров"),
    FINE_RATE,
    ASSUMED,
    given_or(inputs.cost_of_equity, 0) + market.base_rate_stress,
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
        all_of(_is_valued, is_given(inputs.cost_of_equity)),
        equity_year_end_factor * (1 + equity_rate) ** _before_year_end,
        0,
    ),
    during=timing.in_project,
)
flow_time = Line(
    "years_to_flow",
    Text("Years from the date to the year's flow", "Число лет от даты оценки до потока года"),
    FACTOR,
    ASSUMED,
    if_(_is_valued, _to_year_end - _before_year_end, 0),
)
split_year_factor = Line(
    "split_year_factor",
    Text("Discount factor of the rest of the date's year", "Коэффициент дисконтирования остатка года оценки"),
    FACTOR,
    ASSUMED,
    if_(
        total(split_by_date) > 0,
        sum_product(value_factor, split_by_date) / sum_product(timing.ahead, split_by_date),
        0,
    ),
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
    flow_time,
    split_year_factor,
    date_weight,
    first_whole_year,
)


def define_valuation(scheme: Scheme) -> list[Line]:
    at_date = partial(define_at_date, scheme)

    def indicator(
        name: str, en: str, ru: str, formula: Expr, unit: Unit = RUB, **traits: Unpack[Traits]
    ) -> Line:
        traits["needs"] = "date"
        return scheme.indicator(
            name, Text(en, ru), unit, DEFINITION, if_(timing.has_date, formula, NONE), **traits
        )

    flow = scheme.link_line(scheme["cash_flow"], "valued_cash_flow")
    tied_up = inputs.working_capital_at_date
    released = scheme.define(
        "working_capital_excess",
        Text(
            "Working capital stated at the date, less the interpolated",
            "Превышение фактического оборотного капитала на дату над расчётным",
        ),
        RUB,
        ASSUMED,
        if_(is_given(tied_up), tied_up - interpolated(scheme["working_capital"]), 0),
    )
    worth = scheme.define(
        "cash_flow_value",
        Text("Present value of the cash flow", "Приведённая стоимость денежного потока"),
        RUB_BALANCE,
        DEFINITION,
        flow * value_factor + split_by_date * released * split_year_factor,
    )
    value = indicator(
        "value",
        "Enterprise value",
        "Стоимость бизнеса (EV)",
        sum_product(scheme["cash_flow"], value_factor) + released * split_year_factor,
        in_scenario_table=True,
        subtotal=True,
    )
    equity = indicator(
        "equity_value",
        "Equity value",
        "Стоимость акционерного капитала",
        value - scheme["net_debt"],
        in_scenario_table=True,
        subtotal=True,
    )
    book = indicator(
        "book_value_at_date",
        "Book value at the date",
        "Остаточная стоимость на дату оценки",
        interpolated(operations.fixed_assets),
    )
    owners_flow, price = scheme["equity_cash_flow_ahead"], inputs.purchase_price
    is_known = repayments.unknown_in_year.equals(0)
    discounted = at_date(
        "owners_flow_value",
        "Owners' cash flows, discounted",
        "Дисконтированный поток акционеров",
        if_(all_of(is_known, is_given(inputs.cost_of_equity)), sum_product(owners_flow, equity_factor), NONE),
    )
    equity_dcf = indicator(
        "equity_dcf",
        "Shares, by the owners' discounted flows",
        "Стоимость акций по потокам акционеров",
        if_(is_given(discounted), discounted - scheme["shareholder_loan_at_date"], NONE),
        in_scenario_table=True,
    )
    buyer_npv = indicator(
        "buyer_npv",
        "Buyer's NPV",
        "ЧДД покупателя",
        if_(all_of(is_given(discounted), is_given(price)), discounted - price, NONE),
    )
    return_on_price = irr(owners_flow, near=loan_terms.equity_rate, purchase=(flow_time, price))
    buyer_irr = indicator(
        "buyer_irr",
        "Buyer's IRR",
        "ВНД покупателя",
        if_(all_of(is_known, is_given(price)), return_on_price, NONE),
        RATE,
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
    modelled_revenue = sum_product(scheme["revenue"], accounts.at_accounts)
    revenue_gap = at_date(
        "revenue_gap",
        "The model's revenue over that of the accounts, less one",
        "Отклонение расчётной выручки от выручки по отчётности",
        if_(given_or(inputs.stated_revenue, 0) > 0, modelled_revenue / inputs.stated_revenue - 1, NONE),
        RATE,
    )
    values = [value, equity, book, discounted, equity_dcf, buyer_npv, buyer_irr]
    return [flow, released, worth, *values, ebitda, multiple, per_kw, revenue_gap]
