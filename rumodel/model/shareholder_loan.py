"""The owners' own loan. It ranks after the bank, and takes what the owners get until it is repaid.

The limits of the Tax Code's art. 269 on deducting its interest are not modelled.
"""

from rumodel.core.language import Text
from rumodel.core.units import RUB, RUB_BALANCE
from rumodel.formula import Line, all_of, any_of, given_or, if_, is_given, maximum, minimum, previous
from rumodel.model import accounts, inputs, timing
from rumodel.model.quarters import split_by_date
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ASSUMED

_rate = given_or(inputs.shareholder_rate, 0)
_is_stated_at_date = all_of(split_by_date, is_given(inputs.shareholder_loan_at_date))

has_shareholder_loan = timing.flag(
    "has_shareholder_loan",
    Text("There is a shareholder loan", "Флаг наличия займа акционеров"),
    lambda: any_of(
        given_or(inputs.stated_shareholder_loan, 0) > 0, given_or(inputs.shareholder_loan_at_date, 0) > 0
    ),
)


def define_shareholder_loan(scheme: Scheme) -> list[Line]:
    interest: Line = scheme.define(
        "shareholder_interest",
        Text("Interest on the shareholder loan", "Проценты по займу акционеров"),
        RUB,
        ASSUMED,
        lambda: if_(timing.in_project, previous(balance) * _rate, 0),
        during=has_shareholder_loan,
    )
    paid: Line = scheme.define(
        "shareholder_paid",
        Text("Paid on the shareholder loan", "Выплаты по займу акционеров"),
        RUB,
        ASSUMED,
        lambda: minimum(previous(balance) + interest, maximum(0, scheme["equity_cash_flow"])),
        during=has_shareholder_loan,
    )
    restated: Line = scheme.define(
        "shareholder_restated",
        Text("Shareholder loan restated to its actual balance", "Корректировка займа акционеров до факта"),
        RUB,
        ASSUMED,
        lambda: if_(
            _is_stated_at_date,
            maximum(
                0,
                inputs.shareholder_loan_at_date * (1 + _rate * timing.ahead)
                - maximum(0, scheme["equity_cash_flow_ahead"]),
            )
            - (previous(balance) + interest - paid),
            if_(accounts.at_accounts, given_or(inputs.stated_shareholder_loan, 0), 0),
        ),
        during=has_shareholder_loan,
    )
    balance: Line = scheme.define(
        "shareholder_balance",
        Text("Shareholder loan at the year's end", "Заём акционеров на конец года"),
        RUB_BALANCE,
        ASSUMED,
        lambda: previous(balance) + interest - paid + restated,
        during=has_shareholder_loan,
        subtotal=True,
    )
    return [interest, paid, restated, balance]
