"""When a loan is drawn and repaid, and at what rate. These are the same under both schemes."""

from rumodel.core.language import Text
from rumodel.core.units import COUNT, FACTOR, FINE_RATE, RATE, RATIO, RUB_BALANCE, YEARS
from rumodel.formula import (
    Line,
    all_of,
    any_of,
    count,
    given_or,
    highest,
    if_,
    is_given,
    previous,
    sum_product,
)
from rumodel.model import given, market, operations, rules, shocks, timing
from rumodel.model.constants import half_year, usual_sizing_dscr
from rumodel.model.discounting import discount_rate, discounting
from rumodel.model.sources import ADDED, ASSUMED, DEFINITION

has_size = any_of(*map(is_given, (given.debt_share, given.debt_amount, given.target_dscr)))
has_loan = timing.flag(
    "has_loan",
    Text("There is a loan", "Флаг наличия кредита"),
    lambda: any_of(has_size, count(given.actual_debt) > 0),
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
    highest(given.actual_debt),
)
_part_year = if_(given.commissioning_month > 1, 1, 0)
tenor = Line(
    "debt_tenor_years",
    Text("Years of repayment applied", "Применяемый срок погашения"),
    YEARS,
    ASSUMED,
    if_(
        is_given(given.debt_last_year),
        given.debt_last_year + 1 - given.commissioning_year - _part_year,
        given_or(given.debt_tenor, rules.contract_years - _part_year),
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

_floating_rate = if_(given.over_key_rate, market.key_rate, market.base_rate) + given_or(given.debt_margin, 0)
interest_rate = Line(
    "interest_rate",
    Text("Interest rate", "Процентная ставка"),
    RATE,
    ADDED,
    given_or(given.debt_rate.by_year, given_or(given.debt_rate.usual, _floating_rate))
    + shocks.APPLIED["loan_rate"],
    during=in_loan,
)
repaid_early = Line(
    "repaid_early",
    Text(
        "Share of the year for which repaid principal bears no interest",
        "Доля года, за которую на погашенный долг не начисляются проценты",
    ),
    FACTOR,
    ASSUMED,
    half_year * (given.payments_per_year - 1) / given.payments_per_year,
)
sizing_dscr = Line(
    "sizing_dscr",
    Text("DSCR applied to debt capacity", "DSCR, применяемый для долговой ёмкости"),
    RATIO,
    ASSUMED,
    given_or(given.sizing_dscr, given_or(given.target_dscr, usual_sizing_dscr)),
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
    lambda: previous(owed_per_ruble) * (1 + interest_rate) + drawn_share,
    during=in_drawdown,
)
loan_discount_factor: Line = Line(
    "loan_discount_factor",
    Text("Discount factor at the loan's rate", "Коэффициент дисконтирования по ставке кредита"),
    FACTOR,
    ADDED,
    lambda: if_(loan_year.equals(1), 1, previous(loan_discount_factor)) / (1 + interest_rate),
    during=in_repayment,
)
equity_rate = Line(
    "equity_discount_rate",
    Text("Discount rate of equity", "Ставка дисконтирования на собственный капитал"),
    FINE_RATE,
    ADDED,
    given_or(given.cost_of_equity, discount_rate),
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
    tenor,
    loan_year,
    in_loan,
    in_drawdown,
    before_repayment,
    in_repayment,
    repaying_ahead,
    interest_rate,
    repaid_early,
    sizing_dscr,
    drawn_share,
    owed_per_ruble,
    loan_discount_factor,
    equity_rate,
    equity_discount_factor,
)
