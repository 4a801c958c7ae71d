"""A loan, and what is left for the owners. Without a loan these lines are zero."""

from rumodel.core.language import Text
from rumodel.core.units import RUB, RUB_BALANCE, Unit
from rumodel.formula import (
    Expr,
    Line,
    added,
    all_of,
    following,
    given_or,
    if_,
    is_given,
    maximum,
    minimum,
    previous,
    sum_product,
)
from rumodel.model import accounts, inputs, operations, repayments
from rumodel.model import loan_terms as terms
from rumodel.model.annuity import sinking_fund
from rumodel.model.cash_flow import define_profit_tax
from rumodel.model.constants import months_per_year, quarters_per_year
from rumodel.model.loan_terms import in_loan, in_repayment, interest_rate
from rumodel.model.quarters import QUARTERS, Quarter
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ADDED, ASSUMED, DEFINITION

_owed_at_start = sum_product(terms.before_repayment, terms.owed_per_ruble)
_sized_to_dscr = is_given(inputs.target_dscr)


def by_quarter(scheme: Scheme, item: str) -> list[Line]:
    return [scheme[quarter.name(item)] for quarter in QUARTERS]


def define_loan(scheme: Scheme) -> list[Line]:
    """Until repayment starts, interest is added to the debt."""
    held = scheme.hold(
        "held_loan", Text("Loan held from the base case", "Кредит, взятый из базового варианта"), RUB
    )
    held_repayment = scheme.hold(
        "held_repayment",
        Text("Repayments held from the base case", "График погашения из базового варианта"),
        RUB,
        yearly=True,
    )
    # Tax here ignores interest, so that the loan's size does not depend on itself.
    available = scheme.define(
        "cash_for_debt",
        Text("Cash that a target DSCR sizes the loan on", "Поток для расчёта кредита по целевому DSCR"),
        RUB,
        ASSUMED,
        maximum(if_(inputs.cover_after_tax, scheme["cash_flow"] + scheme["capex"], scheme["ebitda"]), 0),
        during=in_repayment,
    )
    worth = scheme.define(
        "cash_for_debt_value",
        Text("Present value of the cash that sizes the loan", "Приведённый поток для расчёта кредита"),
        RUB,
        ADDED,
        sum_product(available, terms.loan_discount_factor),
    )
    ceiling = given_or(inputs.debt_amount, given_or(inputs.debt_share, 1) * operations.total_capex)
    sized = if_(_sized_to_dscr, minimum(ceiling, worth / inputs.target_dscr / _owed_at_start), ceiling)
    loan = scheme.indicator(
        "loan",
        Text("Loan", "Сумма кредита"),
        RUB,
        ADDED,
        if_(all_of(terms.has_size, _owed_at_start > 0), given_or(held, sized), 0),
        needs="loan",
    )
    drawn = scheme.define(
        "drawdown",
        Text("Drawdown", "Выборка кредита"),
        RUB,
        ADDED,
        loan * terms.drawn_share,
        during=terms.in_drawdown,
    )
    interest: Line = scheme.define(
        "interest",
        Text("Interest", "Проценты"),
        RUB,
        ADDED,
        lambda: if_(
            in_repayment,
            added(by_quarter(scheme, "interest")),
            (previous(balance) + terms.repaid_early * drawn) * interest_rate,
        ),
        during=in_loan,
    )

    def without_dates() -> Expr:
        opening = previous(balance)
        # Not the line of interest, which rests on this one: a spreadsheet would see a circle.
        shaped = (if_(worth > 0, available * loan * _owed_at_start / worth, 0) - opening * interest_rate) / (
            1 - interest_rate * terms.repaid_early
        )
        annuity = opening * sinking_fund(interest_rate, terms.tenor + 1 - terms.loan_year)
        planned = if_(
            is_given(held),
            held_repayment,
            if_(_sized_to_dscr, shaped, given_or(inputs.bank_schedule, annuity)),
        )
        before_schedule = all_of(repayments.starts_after_date, repayments.restated_after > 0)
        return if_(
            terms.is_dated,
            if_(before_schedule, maximum(0, opening - repayments.debt_in_year), 0),
            if_(terms.loan_year < terms.tenor, minimum(planned, opening), opening),
        )

    undated = scheme.define(
        "undated_repayment",
        Text("The year's principal that has no dates", "Погашение за год, заданное без дат"),
        RUB,
        ADDED,
        without_dates,
        during=in_repayment,
    )
    repaid: Line = scheme.define(
        "debt_repayment",
        Text("Principal repaid", "Погашение основного долга"),
        RUB,
        ADDED,
        lambda: added(by_quarter(scheme, "debt_repayment")),
        during=in_repayment,
    )
    service = scheme.define(
        "debt_service",
        Text("Debt service", "Обслуживание долга"),
        RUB,
        ADDED,
        interest + repaid,
        during=in_repayment,
    )

    def left_by_quarters() -> Expr:
        return scheme[QUARTERS[-1].name("opening_debt")] - scheme[QUARTERS[-1].name("debt_repayment")]

    restated: Line = scheme.define(
        "debt_restated",
        Text("Debt restated to its actual balance", "Корректировка долга до фактического остатка"),
        RUB,
        ASSUMED,
        lambda: if_(
            all_of(is_given(inputs.actual_debt), terms.loan_year >= 0, terms.loan_year < terms.tenor),
            inputs.actual_debt - (previous(balance) + if_(in_repayment, -repaid, drawn + interest)),
            if_(repayments.restated_after > 0, left_by_quarters() - (previous(balance) - repaid), 0),
        ),
        during=in_loan,
    )
    balance: Line = scheme.define(
        "debt_balance",
        Text("Debt at the year's end", "Долг на конец года"),
        RUB_BALANCE,
        ADDED,
        lambda: previous(balance) + if_(in_repayment, restated - repaid, drawn + interest + restated),
        during=in_loan,
        subtotal=True,
    )
    fee = scheme.define(
        "debt_fee",
        Text("Loan fee", "Комиссия за кредит"),
        RUB,
        ADDED,
        inputs.debt_fee * drawn,
        during=terms.in_drawdown,
    )
    reserve = scheme.define(
        "reserve",
        Text("Cash, with the debt service reserve", "Денежные средства, включая резерв"),
        RUB_BALANCE,
        ASSUMED,
        accounts.stated_or(
            inputs.stated_cash, if_(in_loan, inputs.reserve_months / months_per_year * following(service), 0)
        ),
    )
    return [
        held,
        held_repayment,
        available,
        worth,
        loan,
        drawn,
        interest,
        undated,
        repaid,
        service,
        restated,
        balance,
        fee,
        reserve,
    ]


def define_quarters(scheme: Scheme) -> list[Line]:
    """A payment counts at the end of its quarter. None repays more than is owed, and the last repays all."""
    lines: list[Line] = []
    owed = previous(scheme["debt_balance"])
    for quarter in QUARTERS:
        opening, principal, interest = _define_quarter(scheme, quarter, owed)
        lines += [opening, principal, interest]
        owed = if_(
            repayments.restated_after.equals(quarter.end), repayments.debt_in_year, opening - principal
        )
    return lines


def _define_quarter(scheme: Scheme, quarter: Quarter, owed: Expr) -> tuple[Line, Line, Line]:
    def line(name: str, label: Text, unit: Unit, formula: Expr) -> Line:
        return scheme.define(
            quarter.name(name), quarter.label(label), unit, ASSUMED, formula, during=in_repayment
        )

    opening = line("opening_debt", Text("Opening debt", "Долг на начало квартала"), RUB_BALANCE, owed)
    due = quarter.of(repayments.SCHEDULED) + quarter.of(repayments.SHARES) * scheme["undated_repayment"]
    principal = line(
        "debt_repayment",
        scheme["debt_repayment"].label,
        RUB,
        if_(quarter.end < repayments.months_to_end, minimum(due, opening), opening),
    )
    interest = line(
        "interest",
        scheme["interest"].label,
        RUB,
        (opening - terms.repaid_early_in_quarter * principal) * interest_rate / quarters_per_year,
    )
    return opening, principal, interest


def define_equity(scheme: Scheme) -> list[Line]:
    """Interest and fees are deducted from taxable profit as they accrue, with a pool of losses of their own."""
    profit = (
        scheme["profit_before_losses"]
        - scheme["interest"]
        - scheme["debt_fee"]
        - scheme["shareholder_interest"]
    )
    *tax_base, tax = define_profit_tax(
        scheme, profit, "equity_", Text(", after interest", " с учётом процентов")
    )
    cfads = scheme.define(
        "cfads",
        Text("Cash available for debt service (CFADS)", "Денежный поток для обслуживания долга (CFADS)"),
        RUB,
        DEFINITION,
        scheme["ebitda"] - tax - scheme["working_capital_increase"],
        subtotal=True,
    )
    reserve = scheme["reserve"]
    increase = scheme.define(
        "reserve_increase",
        Text("Increase of cash and the reserve", "Прирост денежных средств и резерва"),
        RUB,
        DEFINITION,
        reserve - previous(reserve),
    )
    financing = scheme.define(
        "financing_cash_flow",
        Text(
            "Cash flow from financing, before the owners",
            "Денежный поток от финансовой деятельности без расчётов с акционерами",
        ),
        RUB,
        DEFINITION,
        scheme["drawdown"] + scheme["debt_restated"] - scheme["debt_fee"] - scheme["debt_service"] - increase,
    )
    flow = scheme.define(
        "equity_cash_flow",
        Text("Cash flow to equity", "Денежный поток на собственный капитал"),
        RUB,
        DEFINITION,
        cfads - scheme["capex"] + financing,
        subtotal=True,
    )
    return [*tax_base, tax, cfads, increase, financing, flow]
