"""An optional loan, and what is left for the owners.

DSCR is measured on EBITDA, before profit tax, so that the loan's size does not depend on its own interest.
"""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, FINE_RATE, RATE, RATIO, RUB, RUB_BALANCE
from rumodel.formula import (
    NONE,
    Line,
    all_of,
    given_or,
    if_,
    irr,
    is_given,
    lowest,
    maximum,
    minimum,
    previous,
    sum_product,
    total,
)
from rumodel.model import given, market, operations, timing
from rumodel.model.annuity import sinking_fund
from rumodel.model.cash_flow import define_profit_tax
from rumodel.model.discounting import discount_rate, discounting
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ADDED, DEFINITION

in_loan = timing.flag(
    "in_loan",
    Text("Loan outstanding", "Срок кредита"),
    lambda: all_of(timing.in_project, timing.age <= given.debt_tenor),
)
in_repayment = timing.flag(
    "in_repayment", Text("Repayment", "Период погашения"), lambda: all_of(in_loan, timing.in_operation)
)
interest_rate = Line(
    "interest_rate",
    Text("Interest rate", "Процентная ставка"),
    RATE,
    ADDED,
    given_or(given.debt_rate, market.base_rate + given.debt_margin),
    during=in_loan,
)
owed_per_ruble: Line = Line(
    "owed_per_ruble",
    Text("Owed in construction, per ruble of loan", "Долг при строительстве на рубль кредита"),
    FACTOR,
    ADDED,
    lambda: previous(owed_per_ruble) * (1 + interest_rate) + given.capex_share,
    during=timing.in_construction,
)
loan_discount_factor: Line = Line(
    "loan_discount_factor",
    Text("Discount factor at the loan's rate", "Коэффициент дисконтирования по ставке кредита"),
    FACTOR,
    ADDED,
    lambda: if_(timing.first_year, 1, previous(loan_discount_factor)) / (1 + interest_rate),
    during=in_repayment,
)
equity_rate = Line(
    "equity_discount_rate",
    Text("Discount rate of equity", "Ставка дисконтирования для собственников"),
    FINE_RATE,
    ADDED,
    given_or(given.cost_of_equity, discount_rate),
)
equity_discount_factor = Line(
    "equity_discount_factor",
    Text("Discount factor of equity", "Коэффициент дисконтирования для собственников"),
    FACTOR,
    DEFINITION,
    discounting(equity_rate),
    during=timing.in_project,
)
TERMS = [
    in_loan,
    in_repayment,
    interest_rate,
    owed_per_ruble,
    loan_discount_factor,
    equity_rate,
    equity_discount_factor,
]

_owed_at_start = sum_product(timing.before_start, owed_per_ruble)
_sized_to_dscr = is_given(given.target_dscr)


def define_loan(scheme: Scheme) -> list[Line]:
    """Drawn with the CAPEX; interest in construction is added to the balance."""
    available = scheme.define(
        "cash_for_debt",
        Text("Cash available for debt service", "Поток, доступный для обслуживания долга"),
        RUB,
        ADDED,
        maximum(scheme["ebitda"], 0),
        during=in_repayment,
    )
    worth = scheme.define(
        "cash_for_debt_value",
        Text("Its present value at the loan's rate", "Его приведённая стоимость по ставке кредита"),
        RUB,
        ADDED,
        sum_product(available, loan_discount_factor),
    )
    ceiling = given_or(given.debt_share, 1) * operations.total_capex
    loan = scheme.define(
        "loan",
        Text("Loan", "Сумма кредита"),
        RUB,
        ADDED,
        if_(_sized_to_dscr, minimum(ceiling, worth / given.target_dscr / _owed_at_start), ceiling),
    )
    drawn = scheme.define(
        "drawdown",
        Text("Drawdown", "Выборка кредита"),
        RUB,
        ADDED,
        loan * given.capex_share,
        during=timing.in_construction,
    )
    interest: Line = scheme.define(
        "interest", Text("Interest", "Проценты"), RUB, ADDED, lambda: previous(balance) * interest_rate
    )
    years_left = given.debt_tenor + 1 - timing.age
    service: Line = scheme.define(
        "debt_service",
        Text("Debt service", "Обслуживание долга"),
        RUB,
        ADDED,
        lambda: if_(
            _sized_to_dscr,
            if_(worth > 0, available * loan * _owed_at_start / worth, 0),
            interest + previous(balance) * sinking_fund(interest_rate, years_left),
        ),
        during=in_repayment,
    )
    repaid = scheme.define(
        "debt_repayment",
        Text("Of which principal", "В том числе основной долг"),
        RUB,
        ADDED,
        service - interest,
        during=in_repayment,
    )
    balance: Line = scheme.define(
        "debt_balance",
        Text("Debt at the year's end", "Долг на конец года"),
        RUB_BALANCE,
        ADDED,
        lambda: previous(balance) + drawn + interest - service,
        during=in_loan,
    )
    dscr = scheme.define(
        "dscr",
        Text("Debt service cover (DSCR)", "Покрытие долга (DSCR)"),
        RATIO,
        DEFINITION,
        if_(service > 0, scheme["ebitda"] / service, NONE),
    )
    return [available, worth, loan, drawn, interest, service, repaid, balance, dscr]


def define_equity(scheme: Scheme) -> list[Line]:
    """Interest is deducted from taxable profit as it accrues, in construction too."""
    after_interest = Text(", after interest", " с учётом процентов")
    *tax_base, tax = define_profit_tax(scheme, scheme["ebit"] - scheme["interest"], "equity_", after_interest)
    flow = scheme.define(
        "equity_cash_flow",
        Text("Cash flow to equity", "Денежный поток собственников"),
        RUB,
        DEFINITION,
        scheme["ebitda"] - tax - scheme["capex"] + scheme["drawdown"] - scheme["debt_service"],
    )
    return [*tax_base, tax, flow]


def define_lender_indicators(scheme: Scheme) -> list[Line]:
    flow, service = scheme["equity_cash_flow"], total(scheme["debt_service"])
    return [
        scheme.define(
            "construction_interest",
            Text("Interest during construction", "Проценты за время строительства"),
            RUB,
            ADDED,
            sum_product(timing.in_construction, scheme["interest"]),
        ),
        scheme.define(
            "min_dscr",
            Text("Lowest DSCR", "Минимальный DSCR"),
            RATIO,
            DEFINITION,
            if_(service > 0, lowest(scheme["dscr"]), NONE),
        ),
        scheme.define(
            "average_dscr",
            Text("Average DSCR", "Средний DSCR"),
            RATIO,
            DEFINITION,
            if_(service > 0, sum_product(in_repayment, scheme["ebitda"]) / service, NONE),
        ),
        scheme.define(
            "equity_npv",
            Text("Equity NPV", "ЧДД собственников"),
            RUB,
            DEFINITION,
            sum_product(flow, equity_discount_factor),
        ),
        scheme.define(
            "equity_irr",
            Text("Equity IRR", "ВНД собственников"),
            RATE,
            DEFINITION,
            irr(flow, near=equity_rate),
        ),
    ]
