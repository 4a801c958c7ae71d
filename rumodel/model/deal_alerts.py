"""The alerts of a dated schedule, the covenant tests, balances inside the year and the shareholder loan."""

from rumodel.core.language import Text
from rumodel.formula import (
    Expr,
    Line,
    absolute,
    added,
    all_of,
    any_of,
    given_or,
    if_,
    is_given,
    month_of,
    sum_product,
    total,
    year_of,
)
from rumodel.model import inputs, loan_terms, quarters, repayments, timing
from rumodel.model.alerts import Alert, Refusal
from rumodel.model.constants import check_tolerance, months_per_year, revenue_margin, schedule_margin
from rumodel.model.scheme import CAPACITY
from rumodel.model.shareholder_loan import has_shareholder_loan

_BALANCES = (
    inputs.debt_at_date,
    inputs.cash_at_date,
    inputs.working_capital_at_date,
    inputs.shareholder_loan_at_date,
)


def _has_bad_schedule() -> Expr:
    owed, due = total(repayments.last_balance), total(repayments.due_after_balance)
    misses_the_debt = all_of(repayments.last_balance_month > 0, absolute(due - owed) > schedule_margin * owed)
    is_too_early = sum_product(loan_terms.last_dated_month, loan_terms.in_repayment) < total(
        loan_terms.last_dated_month
    )
    return all_of(
        loan_terms.is_dated,
        loan_terms.has_loan,
        any_of(misses_the_debt, is_too_early, is_given(inputs.target_dscr)),
    )


def _has_bad_balances() -> Expr:
    is_at_quarter_end = total(quarters.months_closed).equals(month_of(inputs.valuation_date))
    is_running = months_per_year * year_of(inputs.valuation_date) >= timing.start
    has_its_loan = any_of(given_or(inputs.debt_at_date, 0).equals(0), is_given(repayments.debt_in_year))
    is_usable = if_(timing.has_date, all_of(is_at_quarter_end, is_running, has_its_loan), 0)
    return if_(is_usable, 0, any_of(*map(is_given, _BALANCES)))


def _has_bad_tests() -> Expr:
    half, quarter = quarters.QUARTERS[1].end, quarters.QUARTERS[0].end
    is_known = all_of(
        any_of(*(inputs.test_months.equals(months) for months in (quarter, half, months_per_year))),
        any_of(
            *(
                (inputs.tests_per_year * months).equals(months_per_year)
                for months in (quarter, half, months_per_year)
            )
        ),
    )
    return all_of(
        loan_terms.has_loan, if_(is_known, inputs.test_months * inputs.payments_per_year < months_per_year, 1)
    )


ALERTS: list[Line] = [
    Refusal(
        "bad_schedule",
        Text("The dated schedule does not fit the loan", "График по датам не соответствует кредиту"),
        Text(
            "It must add up to the stated debt within 5%, and start in a year of repayment. Clear any target DSCR.",
            "Его сумма должна быть в пределах 5% от долга, а начало в годы погашения. Целевой DSCR не задаётся.",
        ),
        _has_bad_schedule,
    ),
    Refusal(
        "bad_tests",
        Text("The covenant tests cannot be used", "Условия тестов ковенанта недопустимы"),
        Text(
            "Take 1, 2 or 4 tests a year, of 3, 6 or 12 months, and no shorter than the time between payments.",
            "Нужны 1, 2 или 4 теста в год за 3, 6 или 12 месяцев, не короче промежутка между платежами.",
        ),
        _has_bad_tests,
    ),
    Refusal(
        "bad_seasons",
        Text(
            "The quarters' shares of output do not add up", "Сумма долей кварталов в выработке не равна 100%"
        ),
        Text(
            "Type four shares that add up to 100%, or clear them.",
            "Задайте четыре доли, в сумме 100%, или удалите их.",
        ),
        lambda: absolute(added(quarters.SEASONS) - 1) > check_tolerance,
    ),
    Refusal(
        "bad_balances",
        Text("The balances at the date cannot be used", "Остатки на дату оценки использовать нельзя"),
        Text(
            "They need a running plant at the end of March, June or September, and a debt needs its loan.",
            "Нужны действующий объект и конец марта, июня или сентября, а для долга ещё и условия кредита.",
        ),
        _has_bad_balances,
    ),
    Refusal(
        "no_shareholder_rate",
        Text("The shareholder loan has no interest rate", "Не задана ставка по займу акционеров"),
        Text("Type it on Inputs.", "Введите её на листе исходных данных."),
        lambda: if_(is_given(inputs.shareholder_rate), 0, has_shareholder_loan),
    ),
    Alert(
        "debt_unknown",
        Text(
            "The debt is known only at the end of the date's year",
            "Долг известен только на конец года оценки",
        ),
        Text(
            "Type the debt at the end of the year before, for the owners' flows and the LLCR.",
            "Для потоков акционеров и LLCR задайте долг на конец предыдущего года.",
        ),
        lambda: repayments.unknown_in_year,
    ),
    Alert(
        "leverage",
        Text("Net debt / EBITDA is above the bank's limit", "Чистый долг / EBITDA выше предела банка"),
        Text(
            "See it by year on Debt. Borrow less or agree a waiver.",
            "См. лист «Кредит». Уменьшите долг или согласуйте это с банком.",
        ),
        lambda: CAPACITY["leverage_breached"],
    ),
    Alert(
        "revenue_gap",
        Text(
            "The model's revenue is over 5% from that of the accounts",
            "Расчётная выручка отличается от отчётной более чем на 5%",
        ),
        Text("Check that year's output and prices.", "Проверьте выработку и цены этого года."),
        lambda: absolute(given_or(CAPACITY["revenue_gap"], 0)) > revenue_margin,
    ),
]
