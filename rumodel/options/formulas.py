"""Pieces of formula that the models share."""

from rumodel.formula import NONE, Expr, exp, if_, ln, sqrt
from rumodel.formula.expression import Operand

# Rates closer than this are equal: 0.01 + 0.05 must not pass as below 0.06.
RATE_MARGIN = 1e-9


def only_if(condition: Expr, formula: Operand) -> Expr:
    """A figure that exists only under a condition. Whatever uses it needs the same condition."""
    return if_(condition, formula, NONE)


def option_exponent(drift: Expr, variance: Expr, rate: Expr) -> Expr:
    """Beta: the root above 1 of variance/2 * b(b - 1) + drift * b - rate = 0."""
    return 0.5 - drift / variance + sqrt((drift / variance - 0.5) ** 2 + 2 * rate / variance)


def power(base: Expr, exponent: Expr) -> Expr:
    """A power that may be vanishingly small: LibreOffice's ^ fails there, where EXP gives zero."""
    return exp(exponent * ln(base))


def discount_until(today: Expr, trigger: Expr, beta: Expr) -> Expr:
    """Today's value of one unit of money, paid when a geometric Brownian motion first rises to the trigger."""
    return power(today / trigger, beta)
