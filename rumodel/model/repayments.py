"""What a loan's documents say of each quarter: the dated schedule, scaled to the latest stated balance."""

from collections.abc import Callable

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, MONTHS, RATE, RUB, RUB_BALANCE, YEAR, Unit
from rumodel.formula import (
    NONE,
    Expr,
    Line,
    added,
    all_of,
    any_of,
    given_or,
    highest,
    if_,
    is_given,
    lowest,
    sum_product,
    total,
)
from rumodel.model import inputs, timing
from rumodel.model import loan_terms as terms
from rumodel.model.constants import half_year, months_per_quarter, months_per_year, quarters_per_year
from rumodel.model.loan_terms import in_repayment, is_dated
from rumodel.model.quarters import QUARTERS, Quarter, months_closed, months_past, split_by_date
from rumodel.model.sources import ASSUMED


def _line(name: str, en: str, ru: str, unit: Unit, formula: Expr, during: Line | None = None) -> Line:
    return Line(name, Text(en, ru), unit, ASSUMED, formula, during=during)


def _payment(quarter: Quarter) -> Expr:
    return given_or(inputs.dated_payments[quarter.number - 1], 0)


def _payments(counts: Callable[[Quarter], Expr]) -> Expr:
    return added(if_(counts(quarter), _payment(quarter), 0) for quarter in QUARTERS)


paid_by_date = _line(
    "scheduled_by_date",
    "Dated payments up to the valuation date",
    "Платежи по датам до даты оценки",
    RUB,
    _payments(lambda quarter: quarter.end <= months_past),
    is_dated,
)
starts_after_date = timing.flag(
    "schedule_starts_after_date",
    Text("The dated schedule starts after the date", "Флаг: график по датам начинается после даты оценки"),
    lambda: all_of(is_dated, total(paid_by_date).equals(0)),
)
debt_in_year = _line(
    "debt_at_last_quarter",
    "Debt that is known at a quarter's end inside the year",
    "Известный долг на конец квартала внутри года",
    RUB_BALANCE,
    if_(
        sum_product(months_closed, in_repayment) > 0,
        given_or(inputs.debt_at_date, if_(starts_after_date, added(map(total, inputs.dated_payments)), NONE)),
        NONE,
    ),
)
restated_after = _line(
    "debt_restated_after",
    "Months of the year after which that debt holds",
    "Число месяцев года до известного остатка долга",
    MONTHS,
    if_(is_given(debt_in_year), months_closed, 0),
)
balance_month = _line(
    "balance_month",
    "First month after a stated balance of debt",
    "Первый месяц после фактического остатка долга",
    MONTHS,
    if_(
        is_given(inputs.actual_debt),
        timing.january + months_per_year,
        if_(restated_after > 0, timing.january + restated_after, NONE),
    ),
)
last_balance_month = _line(
    "last_balance_month",
    "First month after the latest stated balance",
    "Первый месяц после последнего фактического остатка",
    MONTHS,
    highest(balance_month),
)
last_balance = _line(
    "last_stated_debt",
    "Latest stated balance of debt",
    "Последний фактический остаток долга",
    RUB_BALANCE,
    if_(
        is_given(balance_month),
        if_(balance_month.equals(last_balance_month), given_or(inputs.actual_debt, debt_in_year), 0),
        0,
    ),
)


def _is_after_last_balance(quarter: Quarter) -> Expr:
    return timing.january + quarter.end > last_balance_month


due_after_balance = _line(
    "scheduled_after_balance",
    "Dated payments after the latest stated balance",
    "Платежи по датам после последнего фактического остатка",
    RUB,
    _payments(_is_after_last_balance),
    is_dated,
)
scale = _line(
    "schedule_scale",
    "Factor that makes those payments sum to that balance",
    "Множитель, приводящий сумму платежей к остатку долга",
    FACTOR,
    if_(
        all_of(last_balance_month > 0, total(due_after_balance) > 0),
        total(last_balance) / total(due_after_balance),
        1,
    ),
)
SCHEDULED = tuple(
    Line(
        quarter.name("scheduled_principal"),
        quarter.label(Text("Principal due by the dated schedule", "Погашение по графику с датами")),
        RUB,
        ASSUMED,
        _payment(quarter) * if_(_is_after_last_balance(quarter), scale, 1),
        during=is_dated,
    )
    for quarter in QUARTERS
)


def _share_of_undated(quarter: Quarter) -> Expr:
    """Beside a dated schedule, only the quarters that are over repay anything without a date."""
    closed, payments = total(months_closed), inputs.payments_per_year
    seldom: Expr | int = {2: if_(payments > 1, half_year, 0), 4: 1 / payments}.get(quarter.number, 0)
    return if_(
        is_dated,
        if_(quarter.end <= closed, months_per_quarter / closed, 0),
        if_(payments < quarters_per_year, seldom, 1 / quarters_per_year),
    )


SHARES = tuple(
    Line(
        quarter.name("principal_share"),
        quarter.label(Text("Share of the principal that has no dates", "Доля погашения, заданного без дат")),
        RATE,
        ASSUMED,
        _share_of_undated(quarter),
    )
    for quarter in QUARTERS
)
months_to_end = _line(
    "months_to_loan_end",
    "Months from 1 January to the quarter that repays all",
    "Число месяцев с 1 января до полного погашения",
    MONTHS,
    if_(
        is_dated,
        terms.schedule_end - timing.january,
        months_per_year * (terms.tenor + 1 - terms.loan_year),
    ),
    in_repayment,
)
by_quarters = timing.flag(
    "debt_by_quarters",
    Text("Year of the date, with its debt known by quarter", "Флаг года оценки с долгом по кварталам"),
    lambda: all_of(split_by_date, in_repayment, any_of(is_dated, restated_after > 0)),
)
stated_year = _line(
    "stated_debt_year",
    "Year at whose end the debt is stated",
    "Год, на конец которого задан долг",
    YEAR,
    if_(is_given(inputs.actual_debt), timing.year, NONE),
)
unknown_in_year = timing.flag(
    "debt_unknown_in_year",
    Text(
        "The debt is known only from the end of the date's year",
        "Флаг: долг известен только с конца года оценки",
    ),
    lambda: all_of(
        terms.has_size.equals(0),
        total(split_by_date) > 0,
        total(restated_after).equals(0),
        lowest(stated_year).equals(sum_product(split_by_date, timing.year)),
    ),
)
LINES = (
    *SCHEDULED,
    *SHARES,
    months_to_end,
    paid_by_date,
    starts_after_date,
    debt_in_year,
    restated_after,
    balance_month,
    last_balance_month,
    last_balance,
    due_after_balance,
    scale,
    by_quarters,
    stated_year,
    unknown_in_year,
)
