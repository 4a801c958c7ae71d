"""Balances at the valuation date, and the flows after it. One that is not stated lies between the years' ends."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RUB, Unit
from rumodel.formula import (
    NONE,
    Expr,
    Input,
    Line,
    absolute,
    added,
    given_or,
    if_,
    maximum,
    minimum,
    sum_product,
    total,
)
from rumodel.model import inputs, repayments, timing
from rumodel.model.constants import months_per_quarter
from rumodel.model.quarters import QUARTERS, months_past, split_by_date
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ASSUMED, DEFINITION

date_weight = Line(
    "date_weight",
    Text("Weight of the year's end in a balance at the date", "Вес конца года в остатке на дату оценки"),
    FACTOR,
    ASSUMED,
    if_(timing.has_date, maximum(0, 1 - absolute(timing.year + 1 - timing.valued_at)), 0),
)


def interpolated(balance: Line) -> Expr:
    return sum_product(balance, date_weight)


def define_at_date(scheme: Scheme, name: str, en: str, ru: str, formula: Expr, unit: Unit = RUB) -> Line:
    return scheme.define(name, Text(en, ru), unit, DEFINITION, if_(timing.has_date, formula, NONE))


def _define_bank_debt(scheme: Scheme) -> list[Line]:
    *earlier, last = QUARTERS
    in_quarter: Expr = scheme[last.name("opening_debt")]
    for quarter in reversed(earlier):
        in_quarter = if_(months_past < quarter.end, scheme[quarter.name("opening_debt")], in_quarter)
    by_quarter = scheme.define(
        "debt_in_quarter",
        Text("Debt in the quarter after the date", "Долг в квартале после даты оценки"),
        RUB,
        ASSUMED,
        in_quarter,
        during=repayments.by_quarters,
    )
    debt = if_(
        repayments.unknown_in_year,
        sum_product(scheme["debt_balance"], split_by_date),
        if_(total(repayments.by_quarters) > 0, total(by_quarter), interpolated(scheme["debt_balance"])),
    )
    return [
        by_quarter,
        define_at_date(scheme, "debt_at_date", "Bank debt at the date", "Долг банку на дату оценки", debt),
    ]


def define_balances(scheme: Scheme) -> list[Line]:
    def balance(name: str, en: str, ru: str, stated: Input, modelled: Expr) -> Line:
        return define_at_date(scheme, name, en, ru, given_or(stated, modelled))

    *workings, debt = _define_bank_debt(scheme)
    cash = balance(
        "reserve_at_date",
        "Cash at the date",
        "Денежные средства на дату оценки",
        inputs.cash_at_date,
        interpolated(scheme["reserve"]),
    )
    tied_up = balance(
        "working_capital_at_date",
        "Working capital at the date",
        "Оборотный капитал на дату оценки",
        inputs.working_capital_at_date,
        interpolated(scheme["working_capital"]),
    )
    held_loan = scheme.hold(
        "held_shareholder_loan",
        Text("Shareholder loan held from the base case", "Заём акционеров, взятый из базового варианта"),
        RUB,
    )
    loan = balance(
        "shareholder_loan_at_date",
        "Shareholder loan at the date",
        "Заём акционеров на дату оценки",
        inputs.shareholder_loan_at_date,
        given_or(held_loan, interpolated(scheme["shareholder_balance"])),
    )
    held = scheme.hold(
        "held_net_debt",
        Text("Net debt held from the base case", "Чистый долг, взятый из базового варианта"),
        RUB,
    )
    net_debt = balance(
        "net_debt", "Net debt", "Чистый долг", inputs.net_debt, given_or(held, debt - cash + loan)
    )
    other = define_at_date(
        scheme,
        "other_net_debt",
        "Net debt as stated, less its parts",
        "Превышение заданного чистого долга над его составляющими",
        net_debt - (debt - cash + loan),
    )
    return [*workings, debt, cash, tied_up, held_loan, loan, held, net_debt, other]


def define_owners_flow(scheme: Scheme) -> list[Line]:
    by_quarter = added(
        scheme[quarter.name("interest")]
        * maximum(0, minimum(1, (quarter.end - months_past) / months_per_quarter))
        for quarter in QUARTERS
    )
    interest = scheme.define(
        "interest_after_date",
        Text("Interest for the rest of the date's year", "Проценты за остаток года оценки"),
        RUB,
        ASSUMED,
        if_(repayments.by_quarters, by_quarter, timing.ahead * scheme["interest"]),
        during=split_by_date,
    )
    earned = scheme["ebitda"] - scheme["equity_profit_tax"] - scheme["capex"] - scheme["debt_fee"]
    rest_of_year = (
        timing.ahead * earned
        - interest
        - (scheme["debt_at_date"] - scheme["debt_balance"])
        - (scheme["working_capital"] - scheme["working_capital_at_date"])
        - (scheme["reserve"] - scheme["reserve_at_date"])
    )
    flow = scheme.define(
        "equity_cash_flow_ahead",
        Text("Owners' cash flow after the date", "Поток акционеров после даты оценки"),
        RUB,
        ASSUMED,
        if_(split_by_date, rest_of_year, scheme["equity_cash_flow"]),
        during=timing.is_ahead,
    )
    return [interest, flow]
