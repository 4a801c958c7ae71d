"""From revenue to the cash flow, under either scheme."""

from rumodel.core.language import Text
from rumodel.core.units import RUB, RUB_BALANCE
from rumodel.formula import Expr, Line, if_, maximum, minimum, previous
from rumodel.model import given, operations, timing
from rumodel.model.capacity_price import capacity_price, load_coefficient
from rumodel.model.constants import months_per_year
from rumodel.model.scheme import CAPACITY, PREMIUM, Scheme
from rumodel.model.sources import ADDED, DECREE_449, equation, table

_SUPPORT = {
    CAPACITY: (
        Text("Capacity payments", "Плата за мощность"),
        table(6, DECREE_449),
        months_per_year * operations.capacity_kw * capacity_price * load_coefficient,
    ),
    PREMIUM: (
        Text("Premium payments", "Выручка от надбавки"),
        equation(15),
        given.feed_in_premium * operations.generation,
    ),
}


def define_cash_flow(scheme: Scheme) -> list[Line]:
    generation = scheme.bring(operations.generation)
    sales = scheme.bring(operations.electricity_revenue)
    label, source, payments = _SUPPORT[scheme]
    support = scheme.define("support", label, RUB, source, payments)
    revenue = scheme.define("revenue", Text("Revenue", "Выручка"), RUB, equation(15), sales + support)
    opex = scheme.bring(operations.opex)
    property_tax = scheme.bring(operations.property_tax)
    ebitda = scheme.define(
        "ebitda", Text("EBITDA", "EBITDA"), RUB, equation(15), revenue - opex - property_tax
    )
    depreciation = scheme.bring(operations.depreciation)
    ebit = scheme.define(
        "ebit", Text("EBIT", "Прибыль от продаж (EBIT)"), RUB, equation(16), ebitda - depreciation
    )
    *tax_base, tax = define_profit_tax(scheme, ebit)
    net_income = scheme.define(
        "net_income", Text("Net income", "Чистая прибыль"), RUB, equation(17), ebit - tax
    )
    capex = scheme.bring(operations.capex)
    cash_flow = scheme.define(
        "cash_flow", Text("Cash flow", "Денежный поток"), RUB, equation(18), net_income + depreciation - capex
    )
    earnings = [generation, sales, support, revenue, opex, property_tax, ebitda, depreciation, ebit]
    return [*earnings, *tax_base, tax, net_income, capex, cash_flow]


def define_profit_tax(scheme: Scheme, profit: Expr, prefix: str = "", whose: str = "") -> list[Line]:
    """Taxable profit, losses carried and the tax. Unless it is carried forward, a loss gives a negative tax."""
    gain = maximum(profit, 0)
    taxable: Line = scheme.define(
        f"{prefix}taxable_profit",
        Text("Taxable profit", "Налоговая база") + whose,
        RUB,
        ADDED,
        lambda: if_(
            given.carry_losses_forward, gain - minimum(previous(losses), given.loss_offset_cap * gain), profit
        ),
    )
    losses: Line = scheme.define(
        f"{prefix}losses_carried",
        Text("Losses carried forward", "Убытки к переносу") + whose,
        RUB_BALANCE,
        ADDED,
        lambda: if_(given.carry_losses_forward, previous(losses) + taxable - profit, 0),
    )
    tax = scheme.define(
        f"{prefix}profit_tax",
        Text("Profit tax", "Налог на прибыль") + whose,
        RUB,
        equation(17),
        operations.profit_tax_rate * taxable,
        during=timing.in_project,
    )
    return [taxable, losses, tax]
