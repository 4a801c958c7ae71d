"""From revenue to the cash flow, under either scheme."""

from rumodel.core.language import Text
from rumodel.core.units import RATE, RUB, RUB_BALANCE
from rumodel.formula import Expr, Line, added, if_, is_given, maximum, minimum, previous, sum_product
from rumodel.formula.expression import Number
from rumodel.model import accounts, inputs, operations, shocks, timing
from rumodel.model.capacity_price import load_coefficient
from rumodel.model.constants import days_per_year
from rumodel.model.costs import COSTS, PLANT_COSTS
from rumodel.model.paid_price import paid_price
from rumodel.model.scheme import CAPACITY, PREMIUM, Scheme
from rumodel.model.sources import ADDED, ASSUMED, DECREE_449, DEFINITION, equation, table

# Each scheme's label, source and formula of its support.
_SUPPORT = {
    CAPACITY: (
        Text("Capacity payments", "Плата за мощность"),
        table(6, DECREE_449),
        timing.paid_months
        * operations.capacity_kw
        * paid_price
        * load_coefficient
        * (1 + shocks.APPLIED["capacity_payment"]),
    ),
    PREMIUM: (
        Text("Premium payments", "Выручка от надбавки"),
        equation(15),
        inputs.feed_in_premium * operations.generation,
    ),
}


def define_cash_flow(scheme: Scheme) -> list[Line]:
    label, source, payments = _SUPPORT[scheme]
    scheme.link_line(operations.generation)
    sales = scheme.link_line(operations.electricity_revenue)
    support = scheme.define("support", label, RUB, source, payments)
    revenue = scheme.define(
        "revenue", Text("Revenue", "Выручка"), RUB, equation(15), sales + support, subtotal=True
    )
    costs = [_define_cost(scheme, cost) for cost in COSTS]
    loss_avoided = scheme.define(
        "loss_avoided",
        Text("Loss avoided by stopping the plant", "Убыток, исключённый остановкой объекта"),
        RUB,
        ASSUMED,
        if_(inputs.run_at_a_loss, 0, maximum(0, scheme["opex"] - revenue)),
        during=timing.after_term,
    )
    ebitda = scheme.define(
        "ebitda",
        Text("EBITDA", "EBITDA"),
        RUB,
        equation(15),
        revenue - added(costs) + loss_avoided,
        subtotal=True,
    )
    depreciation = scheme.link_line(operations.depreciation)
    ebit = scheme.define(
        "ebit",
        Text("EBIT", "Прибыль от продаж (EBIT)"),
        RUB,
        equation(16),
        ebitda - depreciation,
        subtotal=True,
    )
    *_, tax = define_profit_tax(scheme, ebit + (depreciation - scheme.link_line(operations.tax_depreciation)))
    net_income = scheme.define(
        "net_income",
        Text("Net income before interest", "Чистая операционная прибыль после налога (NOPAT)"),
        RUB,
        equation(17),
        ebit - tax,
        subtotal=True,
    )
    tied_up_share = _define_working_capital_share(scheme)
    tied_up = scheme.define(
        "working_capital",
        Text("Working capital", "Оборотный капитал"),
        RUB_BALANCE,
        ADDED,
        accounts.stated_or(
            inputs.stated_working_capital, if_(tied_up_share.equals(0), 0, revenue * tied_up_share)
        ),
        during=timing.runs_on,
    )
    increase = scheme.define(
        "working_capital_increase",
        Text("Increase of working capital", "Прирост оборотного капитала"),
        RUB,
        DEFINITION,
        tied_up - previous(tied_up),
    )
    capex = scheme.link_line(operations.capex)
    scheme.define(
        "cash_flow",
        Text("Cash flow", "Денежный поток"),
        RUB,
        equation(18),
        net_income + depreciation - increase - capex,
        subtotal=True,
    )
    return list(scheme.lines.values())


def _define_working_capital_share(scheme: Scheme) -> Line:
    stated, revenue = inputs.stated_working_capital, sum_product(scheme["revenue"], accounts.at_accounts)
    return scheme.define(
        "working_capital_share",
        Text("Working capital as a share of revenue", "Оборотный капитал в долях выручки"),
        RATE,
        ASSUMED,
        if_(
            is_given(inputs.working_capital_days),
            inputs.working_capital_days / days_per_year,
            if_(is_given(stated), if_(revenue > 0, stated / revenue, 0), 0),
        ),
    )


def _define_cost(scheme: Scheme, cost: Line) -> Line:
    if cost in PLANT_COSTS:
        return scheme.link_line(cost)
    formula = cost.definition if scheme is CAPACITY else Number(0)
    assert formula is not None
    return scheme.define(cost.name, cost.label, cost.unit, cost.source, formula, during=cost.during)


def define_profit_tax(scheme: Scheme, profit: Expr, prefix: str = "", whose: str = "") -> list[Line]:
    """Taxable profit, losses carried and the tax. Unless it is carried forward, a loss gives a negative tax."""
    profit = scheme.define(
        f"{prefix}profit_before_losses",
        Text("Taxable profit before past losses", "Налогооблагаемая прибыль до переноса убытков") + whose,
        RUB,
        DEFINITION,
        profit,
    )
    gain = maximum(profit, 0)
    taxable: Line = scheme.define(
        f"{prefix}taxable_profit",
        Text("Taxable profit", "Налоговая база") + whose,
        RUB,
        ADDED,
        lambda: if_(
            inputs.carry_losses_forward,
            gain - minimum(previous(losses), inputs.loss_offset_cap.value * gain),
            profit,
        ),
    )
    losses: Line = scheme.define(
        f"{prefix}losses_carried",
        Text("Losses carried forward", "Убытки к переносу") + whose,
        RUB_BALANCE,
        ADDED,
        lambda: if_(
            inputs.carry_losses_forward,
            accounts.stated_or(inputs.stated_tax_losses, previous(losses) + taxable - profit),
            0,
        ),
    )
    tax = scheme.define(
        f"{prefix}profit_tax",
        Text("Profit tax", "Налог на прибыль") + whose,
        RUB,
        equation(17),
        operations.profit_tax_rate * taxable,
        during=timing.in_project,
    )
    return [profit, taxable, losses, tax]
