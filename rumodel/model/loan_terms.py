"""When a loan is drawn and repaid, and at what rate. These are the same under both schemes."""

from collections.abc import Sequence

from rumodel.core.language import Text
from rumodel.core.units import COUNT, FACTOR, FINE_RATE, MONTHS, RATE, RATIO, RUB_BALANCE, YEARS
from rumodel.formula import (
    Expr,
    Line,
    all_of,
    any_of,
    count,
    given_or,
    highest,
    if_,
    is_given,
    maximum,
    previous,
    sum_product,
    whole_part,
)
from rumodel.model import inputs, market, operations, rules, shocks, timing
from rumodel.model.constants import half_year, months_per_year, quarters_per_year, usual_sizing_dscr
from rumodel.model.discounting import discount_rate, discounting
from rumodel.model.quarters import QUARTERS
from rumodel.model.sources import ADDED, ASSUMED, DEFINITION

has_size = any_of(*map(is_given, (inputs.debt_share, inputs.debt_amount, inputs.target_dscr)))
has_loan = timing.flag(
    "has_loan",
    Text("There is a loan", "Флаг наличия кредита"),
    lambda: any_of(has_size, count(inputs.actual_debt) > 0),
)
has_history = timing.flag(
    "has_loan_history",
    Text(
        "The owners' flows are known from the start", "Флаг: потоки собственников известны с начала проекта"
    ),
    lambda: any_of(has_size, has_loan.equals(0)),
)
highest_stated_debt = Line(
    "highest_stated_debt",
    Text("Highest debt that is stated", "Наибольший фактический долг"),
    RUB_BALANCE,
    DEFINITION,
    highest(inputs.actual_debt),
)


def last_quarter_with(amounts: Sequence[Expr], least: Expr | float = 0) -> Expr:
    """The month after the year's last quarter whose amount is above `least`, or zero."""
    month: Expr | float = 0
    for quarter, amount in zip(QUARTERS, amounts, strict=True):
        month = if_(amount > least, timing.january + quarter.end, month)
    assert isinstance(month, Expr)
    return month


last_dated_month = Line(
    "last_dated_month",
    Text("Month after the year's last dated payment", "Месяц после последнего в году платежа по датам"),
    MONTHS,
    ASSUMED,
    last_quarter_with([given_or(payment, 0) for payment in inputs.dated_payments]),
)
schedule_end = Line(
    "schedule_end_month",
    Text("Month after the dated schedule", "Месяц после окончания графика по датам"),
    MONTHS,
    ASSUMED,
    highest(last_dated_month),
)
is_dated = timing.flag(
    "schedule_is_dated", Text("The schedule has dates", "Флаг графика по датам"), lambda: schedule_end > 0
)
_part_year = if_(inputs.commissioning_month > 1, 1, 0)
_last_year = if_(is_dated, whole_part((schedule_end - 1) / months_per_year), inputs.debt_last_year)
tenor = Line(
    "debt_tenor_years",
    Text("Years of repayment applied", "Применяемый срок погашения"),
    YEARS,
    ASSUMED,
    if_(
        any_of(is_dated, is_given(inputs.debt_last_year)),
        _last_year + 1 - inputs.commissioning_year - _part_year,
        given_or(inputs.debt_tenor, rules.contract_years - _part_year),
    ),
)
loan_year = Line(
    "loan_year",
    Text(
        "Number of the year of repayment",
        "Номер года погашения кредита",
    ),
    COUNT,
    ASSUMED,
    timing.age - _part_year,
)
in_loan = timing.flag(
    "in_loan",
    Text("Loan outstanding", "Флаг срока кредита"),
    lambda: all_of(has_loan, timing.in_project, loan_year <= tenor),
)
in_drawdown = timing.flag(
    "in_drawdown", Text("Drawdown period", "Флаг периода выборки"), lambda: all_of(in_loan, loan_year < 1)
)
before_repayment = timing.flag(
    "before_repayment",
    Text("Year before repayment", "Флаг года перед погашением"),
    lambda: loan_year.equals(0),
)
in_repayment = timing.flag(
    "in_repayment", Text("Repayment", "Флаг периода погашения"), lambda: all_of(in_loan, loan_year >= 1)
)
repaying_ahead = timing.flag(
    "repaying_ahead",
    Text("Repayment not yet past", "Флаг предстоящего погашения"),
    lambda: all_of(in_repayment, timing.is_ahead),
)
first_year_ahead = timing.flag(
    "first_repayment_ahead",
    Text("First year of repayment that is not past", "Флаг первого предстоящего года погашения"),
    lambda: all_of(repaying_ahead, previous(repaying_ahead).equals(0)),
)

_floating_rate = if_(inputs.over_key_rate, market.key_rate, market.base_rate) + given_or(
    inputs.debt_margin, 0
)
interest_rate = Line(
    "interest_rate",
    Text("Interest rate", "Процентная ставка"),
    RATE,
    ADDED,
    given_or(inputs.debt_rate.by_year, given_or(inputs.debt_rate.usual, _floating_rate))
    + shocks.APPLIED["loan_rate"],
    during=in_loan,
)


def unowed_share(payments: Expr) -> Expr:
    """The share of a period for which principal bears no interest, if it is repaid in so many even payments."""
    return maximum(0, half_year * (payments - 1) / payments)


repaid_early = Line(
    "repaid_early",
    Text(
        "Share of the year for which repaid principal bears no interest",
        "Доля года, за которую на погашенный долг не начисляются проценты",
    ),
    FACTOR,
    ASSUMED,
    unowed_share(inputs.payments_per_year),
)
repaid_early_in_quarter = Line(
    "repaid_early_in_quarter",
    Text(
        "Share of a quarter for which repaid principal bears no interest",
        "Доля квартала, за которую на погашенный долг не начисляются проценты",
    ),
    FACTOR,
    ASSUMED,
    unowed_share(inputs.payments_per_year / quarters_per_year),
)
sizing_dscr = Line(
    "sizing_dscr",
    Text("DSCR applied to debt capacity", "DSCR, применяемый для долговой ёмкости"),
    RATIO,
    ASSUMED,
    given_or(inputs.sizing_dscr, maximum(inputs.covenant, given_or(inputs.target_dscr, usual_sizing_dscr))),
)
_spent = sum_product(operations.capex, in_drawdown)
drawn_share = Line(
    "drawn_share",
    Text("Share of the loan drawn, in step with CAPEX", "Доля кредита, выбираемая за год"),
    RATE,
    ADDED,
    if_(_spent > 0, operations.capex / _spent, 0),
    during=in_drawdown,
)
owed_per_ruble: Line = Line(
    "owed_per_ruble",
    Text("Owed in construction, per ruble of loan", "Долг при строительстве на рубль кредита"),
    FACTOR,
    ADDED,
    lambda: previous(owed_per_ruble) * (1 + interest_rate) + drawn_share * (1 + interest_rate * repaid_early),
    during=in_drawdown,
)
loan_discount_factor: Line = Line(
    "loan_discount_factor",
    Text("Discount factor at the loan's rate", "Коэффициент дисконтирования по ставке кредита"),
    FACTOR,
    ADDED,
    lambda: (
        if_(
            loan_year.equals(1),
            1,
            previous(loan_discount_factor) * (1 - previous(interest_rate) * repaid_early),
        )
        / (1 + interest_rate * (1 - repaid_early))
    ),
    during=in_repayment,
)
equity_rate = Line(
    "equity_discount_rate",
    Text("Discount rate of equity", "Ставка дисконтирования на собственный капитал"),
    FINE_RATE,
    ADDED,
    given_or(inputs.cost_of_equity, discount_rate),
)
equity_discount_factor = Line(
    "equity_discount_factor",
    Text("Discount factor of equity", "Коэффициент дисконтирования на собственный капитал"),
    FACTOR,
    DEFINITION,
    discounting(equity_rate),
    during=timing.in_project,
)

LINES = (
    has_loan,
    has_history,
    highest_stated_debt,
    last_dated_month,
    schedule_end,
    is_dated,
    tenor,
    loan_year,
    in_loan,
    in_drawdown,
    before_repayment,
    in_repayment,
    repaying_ahead,
    first_year_ahead,
    interest_rate,
    repaid_early,
    repaid_early_in_quarter,
    sizing_dscr,
    drawn_share,
    owed_per_ruble,
    loan_discount_factor,
    equity_rate,
    equity_discount_factor,
)
