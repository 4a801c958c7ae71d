"""The year of the last accounts, at whose end each stated amount stands in for the modelled one."""

from rumodel.core.language import Text
from rumodel.core.units import MONTHS
from rumodel.formula import Expr, Input, Line, all_of, cited, given_or, if_, is_given
from rumodel.model import inputs, timing
from rumodel.model.constants import months_per_year
from rumodel.model.sources import ASSUMED, DEFINITION

has_accounts = is_given(inputs.accounts_year)
at_accounts = timing.flag(
    "at_accounts",
    Text("Year of the last accounts", "Флаг года последней отчётности"),
    lambda: timing.year.equals(given_or(inputs.accounts_year, 0)),
)
after_accounts = timing.flag(
    "after_accounts",
    Text("Year after the last accounts", "Флаг лет после последней отчётности"),
    lambda: timing.year > given_or(inputs.accounts_year, timing.year),
)
first_month_after = Line(
    "month_after_accounts",
    Text("First month after the last accounts", "Первый месяц после последней отчётности"),
    MONTHS,
    DEFINITION,
    if_(has_accounts, months_per_year * (inputs.accounts_year + 1), 0),
)
LINES = (at_accounts, after_accounts, first_month_after)


def is_stated(amount: Input) -> Expr:
    """Whether the accounts give this amount for the year."""
    return all_of(at_accounts, is_given(amount))


def run_on_or(amount: Input, run_on: Expr, modelled: Expr) -> Expr:
    """`run_on` in the years after the accounts, if they give this amount."""
    after = Text(
        "After the accounts it runs on from their {}", "После отчётности считается от её значения {}"
    )
    return if_(
        all_of(after_accounts, is_given(amount)), cited(run_on, ASSUMED, after.format(amount.key)), modelled
    )


def stated_or(amount: Input, modelled: Expr) -> Expr:
    return if_(is_stated(amount), amount, modelled)
