"""Returning a capital sum at a floating rate. The average plant and the project both use it."""

from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, RUB_PER_KW, RUB_PER_KW_YEAR
from rumodel.formula import Expr, Line, if_, maximum, previous
from rumodel.model import market, rules, timing
from rumodel.model.constants import half_year
from rumodel.model.sources import DECREE_449, equation


def sinking_fund(rate: Expr, years_left: Expr) -> Expr:
    """The share of a balance that a level payment repays this year."""
    return if_(rate.equals(0), 1 / years_left, rate / ((1 + rate) ** years_left - 1))


applied_return = Line(
    "applied_return",
    Text("Rate of return of the previous year", "Норма доходности предыдущего года"),
    RATE,
    equation("11, 13", DECREE_449, readings=(5,)),
    previous(market.rate_of_return),
    during=timing.in_contract,
)
repayment_share = Line(
    "repayment_share",
    Text("Share of the balance repaid", "Возвращаемая доля остатка"),
    FACTOR,
    equation(11, DECREE_449, readings=(5,)),
    sinking_fund(applied_return, rules.contract_years + 1 - timing.age),
    during=timing.in_contract,
)


class Annuity(NamedTuple):
    balance: Line
    repayment: Line
    charge: Line


def annuity(capital: Line, prefix: str = "", whose: str = "", repaid: Line = repayment_share) -> Annuity:
    """`prefix` starts the lines' names, and `whose` ends their labels."""
    rate_change = applied_return - previous(applied_return)
    balance: Line = Line(
        f"{prefix}balance",
        Text("Capital not yet returned", "Невозвращённый капитал") + whose,
        RUB_PER_KW,
        equation(12, DECREE_449, readings=(4,)),
        lambda: if_(
            timing.first_year,
            capital,
            previous(balance) - previous(repayment) + rate_change * (1 + applied_return) * previous(balance),
        ),
        during=timing.in_contract,
    )
    repayment: Line = Line(
        f"{prefix}repayment",
        Text("Capital returned", "Возврат капитала") + whose,
        RUB_PER_KW_YEAR,
        equation(11, DECREE_449, readings=(5,)),
        balance * repaid,
        during=timing.in_contract,
    )
    charge = Line(
        f"{prefix}charge",
        Text("Capital charge", "Возврат капитала с доходом") + whose,
        RUB_PER_KW_YEAR,
        equation(13, DECREE_449),
        balance * applied_return / (1 - rules.profit_tax_rate) + repayment,
        during=timing.in_contract,
    )
    return Annuity(balance, repayment, charge)


def tax_on(capital: Line, age: Expr | int) -> Expr:
    """Property tax inside the price, on the mid-year value of a straight line."""
    return rules.property_tax_rate * capital * maximum(0, 1 - (age - half_year) / rules.property_life)
