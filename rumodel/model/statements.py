"""Profit and loss, cash flow and balance sheet. All free cash goes to the owners, and there is no deferred tax."""

from rumodel.core.language import Text
from rumodel.core.units import RUB, RUB_BALANCE, Unit
from rumodel.formula import Line, previous
from rumodel.model import operations, timing
from rumodel.model.costs import COSTS
from rumodel.model.scheme import Definition, Scheme
from rumodel.model.sources import DEFINITION


def define_statements(scheme: Scheme) -> dict[Text, list[Line]]:
    def repeated(*names: str) -> list[Line]:
        return [scheme.link_line(scheme[name], f"statement_{name}") for name in names]

    def line(
        name: str, en: str, ru: str, formula: Definition, unit: Unit = RUB, *, subtotal: bool = False
    ) -> Line:
        return scheme.define(
            name, Text(en, ru), unit, DEFINITION, formula, during=timing.in_project, subtotal=subtotal
        )

    deducted = ("depreciation", "interest", "shareholder_interest", "debt_fee", "equity_profit_tax")
    net_profit = line(
        "net_profit",
        "Net profit",
        "Чистая прибыль",
        scheme["ebit"]
        - scheme["interest"]
        - scheme["shareholder_interest"]
        - scheme["debt_fee"]
        - scheme["equity_profit_tax"],
        subtotal=True,
    )
    operating = line(
        "operating_cash_flow",
        "Cash flow from operations",
        "Денежный поток от текущей деятельности",
        scheme["cfads"],
    )
    investing = line(
        "investing_cash_flow",
        "Cash flow from investing",
        "Денежный поток от инвестиционной деятельности",
        -scheme["capex"],
    )
    fixed = scheme.link_line(operations.fixed_assets)
    assets = line(
        "total_assets",
        "Total assets",
        "Итого активы",
        fixed + scheme["working_capital"] + scheme["reserve"],
        RUB_BALANCE,
        subtotal=True,
    )
    restated = operations.assets_restated - scheme["shareholder_restated"]
    distributed = scheme["equity_cash_flow"] - scheme["shareholder_paid"]
    equity: Line = line(
        "book_equity",
        "Owners' equity",
        "Собственный капитал",
        lambda: previous(equity) + net_profit + restated - distributed,
        RUB_BALANCE,
    )
    claims = line(
        "debt_and_equity",
        "Total debt and equity",
        "Итого обязательства и капитал",
        scheme["debt_balance"] + scheme["shareholder_balance"] + equity,
        RUB_BALANCE,
        subtotal=True,
    )
    gap = line(
        "balance_gap",
        "Assets less debt and equity: must be zero",
        "Расхождение актива и пассива (должно быть нулевым)",
        assets - claims,
        RUB_BALANCE,
    )
    return {
        Text("profit and loss", "прибыли и убытки"): [
            *repeated("revenue", *(cost.name for cost in COSTS), "loss_avoided", "ebitda", *deducted),
            net_profit,
        ],
        Text("cash flow", "движение денежных средств"): [
            operating,
            investing,
            *repeated("financing_cash_flow", "equity_cash_flow"),
        ],
        Text("balance sheet", "баланс"): [
            fixed,
            *repeated("working_capital", "reserve"),
            assets,
            *repeated("debt_balance", "shareholder_balance"),
            equity,
            claims,
            gap,
        ],
    }
