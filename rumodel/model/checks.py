"""Identities that must hold. Each line is the error of one, as a share of the sum that it concerns."""

from collections.abc import Iterable, Mapping

from rumodel.core.language import Text
from rumodel.core.units import RUB_BALANCE, TINY
from rumodel.formula import (
    Expr,
    Input,
    Line,
    added,
    all_of,
    highest,
    if_,
    is_given,
    lowest,
    maximum,
    sum_product,
    total,
)
from rumodel.model import capacity_price, inputs, operations, timing
from rumodel.model.adjustments import Adjustment
from rumodel.model.annuity import Annuity
from rumodel.model.costs import COSTS, PLANT_COSTS
from rumodel.model.discounting import discounting
from rumodel.model.expense_share import average_plant, expense_share
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ADDED


def _check(name: str, label: Text, error: Expr) -> Line:
    return Line(f"check.{name}", label, TINY, ADDED, error)


def _left_after_contract(annuity: Annuity) -> Expr:
    last = timing.last_contract_year
    return sum_product(last, annuity.balance) - sum_product(last, annuity.repayment)


def _about(scheme: Scheme, label: Text) -> Text:
    return label + " (" + scheme.label + ")"


SHARED = [
    _check(
        "principal",
        Text("No principal is left after the contract", "После срока ДПМ капитал возвращён полностью"),
        _left_after_contract(capacity_price.own) / capacity_price.bid,
    ),
    _check(
        "average_principal",
        Text(
            "No principal of the average plant is left after the contract",
            "Капитал среднего объекта возвращён полностью",
        ),
        _left_after_contract(average_plant) / inputs.average_bid,
    ),
    _check(
        "expense_share",
        Text("The expense share stays within 0 to 100%", "Доля компенсируемых затрат в пределах 0–100%"),
        maximum(0, highest(expense_share) - 1, -lowest(expense_share)),
    ),
    _check(
        "schedule",
        Text("The schedule spends the whole CAPEX", "По графику потрачены все капитальные затраты"),
        total(operations.capex) / operations.total_capex - 1,
    ),
    _check(
        "depreciation",
        Text(
            "Depreciation sums to CAPEX, with any restatement",
            "Сумма амортизации равна капитальным затратам с корректировкой",
        ),
        (total(operations.depreciation) - total(operations.capex) - total(operations.assets_restated))
        / operations.total_capex,
    ),
    _check(
        "months",
        Text("Every month of the contract is paid or late", "Каждый месяц ДПМ оплачен или просрочен"),
        (total(timing.paid_months) + total(timing.late_months)) / (timing.contract_end - timing.due) - 1,
    ),
]


def define_discounted_at_irr(scheme: Scheme) -> Line:
    return scheme.define(
        "discounted_at_irr",
        Text("Cash flow discounted at the IRR", "Денежный поток, дисконтированный по ВНД"),
        RUB_BALANCE,
        ADDED,
        if_(is_given(scheme["irr"]), scheme["cash_flow"] * discounting(scheme["irr"]), 0),
        during=timing.in_project,
    )


def scheme_checks(scheme: Scheme) -> list[Line]:
    at_irr = scheme["discounted_at_irr"]
    cash_in = total(operations.electricity_revenue) + total(scheme["support"]) + total(scheme["loss_avoided"])
    costs = [cost if cost in PLANT_COSTS else scheme[cost.name] for cost in COSTS]
    cash_out = added(map(total, [*costs, scheme["profit_tax"], operations.capex]))
    return [
        _check(
            f"{scheme.name}_cash",
            _about(
                scheme, Text("Cash flow is receipts less payments", "Поток равен поступлениям минус выплаты")
            ),
            (total(scheme["cash_flow"]) - (cash_in - cash_out)) / operations.total_capex,
        ),
        _check(
            f"{scheme.name}_npv",
            _about(
                scheme, Text("NPV is the sum of discounted flows", "ЧДД равен сумме дисконтированных потоков")
            ),
            (total(scheme["discounted_cash_flow"]) - scheme["npv"]) / operations.total_capex,
        ),
        _check(
            f"{scheme.name}_irr",
            _about(scheme, Text("NPV at the IRR is zero", "ЧДД при ставке, равной ВНД, равен нулю")),
            total(at_irr) / maximum(operations.total_capex, highest(at_irr)),
        ),
    ]


def allowing_for(
    adjustments: Mapping[Line, Adjustment], scheme: Scheme, cash_check: Line
) -> dict[Line, Line]:
    """What an adjustment adds to a subtotal on the way to the cash flow is one more receipt."""
    subtotals = [scheme[name] for name in ("revenue", "ebitda", "ebit", "net_income", "cash_flow")]
    receipts = [total(line) - total(adjustments[line].modelled) for line in subtotals if line in adjustments]
    if not receipts or cash_check.definition is None:
        return {}
    error = cash_check.definition - added(receipts) / operations.total_capex
    return {cash_check: Line(cash_check.name, cash_check.label, TINY, ADDED, error)}


def blanks_check(inputs: Iterable[Line]) -> Line:
    """A spreadsheet would take a cleared cell for zero."""
    required = [line for line in inputs if isinstance(line, Input) and not line.may_be_blank]
    return _check(
        "inputs",
        Text("No required input is blank or text", "Все обязательные данные заданы числами"),
        if_(all_of(*map(is_given, required)), 0, 1),
    )


def financing_checks(scheme: Scheme) -> list[Line]:
    owed, gap = (
        scheme["loan"] + total(scheme["interest"]) + total(scheme["debt_restated"]),
        scheme["balance_gap"],
    )
    return [
        _check(
            f"{scheme.name}_loan",
            _about(
                scheme, Text("The loan is repaid with its interest", "Кредит погашен вместе с процентами")
            ),
            (total(scheme["debt_service"]) - owed) / operations.total_capex,
        ),
        _check(
            f"{scheme.name}_balance",
            _about(scheme, Text("The balance sheet balances", "Баланс сходится")),
            maximum(highest(gap), -lowest(gap)) / operations.total_capex,
        ),
    ]
