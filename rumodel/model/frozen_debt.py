"""What a scenario, a cell of the two-way table or a draw keeps from the base case: the loan, and net debt.

A dated schedule does not follow the plant's cash, so only the principal that has no dates needs holding.
"""

from dataclasses import replace
from typing import NamedTuple

from rumodel.formula import Evaluation, Input, Line
from rumodel.model.scheme import SCHEMES, Scheme
from rumodel.project.file import keys_that_rework
from rumodel.project.project import HeldLoan, Project


class Held(NamedTuple):
    """An input that carries a line of the base case, unless a key or section of `released_by` is changed."""

    input: Input
    source: Line
    released_by: frozenset[str]


def held_lines(scheme: Scheme) -> list[Held]:
    loan, net_debt = keys_that_rework("loan"), keys_that_rework("net_debt")
    return [
        Held(scheme.held["held_loan"], scheme["loan"], loan),
        Held(scheme.held["held_repayment"], scheme["undated_repayment"], loan),
        Held(scheme.held["held_net_debt"], scheme["net_debt"], net_debt),
        Held(scheme.held["held_shareholder_loan"], scheme["shareholder_loan_at_date"], net_debt),
    ]


def holding_base_case(project: Project, values: Evaluation) -> Project:
    """The project with the loan and the net debt that it has in `values`, whatever else is changed."""
    loans, net_debts = {}, {}
    for scheme in SCHEMES:
        repaid = dict(zip(values.years, values[scheme["undated_repayment"]].tolist(), strict=True))
        loans[scheme.name] = HeldLoan(values.number(scheme["loan"]), repaid)
        if project.settings.valuation:
            net_debts[scheme.name] = values.number(scheme["net_debt"])
            net_debts[scheme["held_shareholder_loan"].name] = values.number(
                scheme["shareholder_loan_at_date"]
            )
    return replace(project, held=loans, held_net_debt=net_debts)
