"""NPV, IRR, profitability index and payback of a cash flow."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, RUB, RUB_BALANCE, YEAR, YEARS
from rumodel.formula import NONE, Line, Source, highest, if_, irr, maximum, previous, sum_product, total
from rumodel.model import inputs, operations, timing
from rumodel.model.discounting import discount_factor, discount_rate, discounted_capex
from rumodel.model.scheme import Scheme
from rumodel.model.sources import DEFINITION, equation, table


def define_indicators(scheme: Scheme) -> tuple[list[Line], list[Line]]:
    """The yearly workings, and the indicators."""
    cash_flow = scheme["cash_flow"]
    discounted = scheme.define(
        "discounted_cash_flow",
        Text("Discounted cash flow", "Дисконтированный денежный поток"),
        RUB,
        equation(19, readings=(6,)),
        cash_flow * discount_factor,
    )
    npv = scheme.indicator(
        "npv",
        Text("Net present value (NPV)", "Чистый дисконтированный доход (ЧДД)"),
        RUB,
        equation(19, readings=(1, 6)),
        sum_product(cash_flow, discount_factor),
        short_label=Text("NPV", "ЧДД"),
        in_scenario_table=True,
        subtotal=True,
    )
    rate = scheme.indicator(
        "irr",
        Text("Internal rate of return (IRR)", "Внутренняя норма доходности (ВНД)"),
        RATE,
        table(11),
        irr(cash_flow, near=discount_rate),
        short_label=Text("IRR", "ВНД"),
        in_scenario_table=True,
        subtotal=True,
    )
    pi = scheme.indicator(
        "pi",
        Text("Profitability index (PI)", "Индекс доходности"),
        FACTOR,
        table(11),
        1 + npv / operations.total_capex,
    )
    pi_discounted = scheme.indicator(
        "pi_discounted",
        Text("PI over discounted CAPEX", "Индекс доходности к дисконтированным затратам"),
        FACTOR,
        DEFINITION,
        1 + npv / discounted_capex,
    )
    *discounted_workings, dpp = _define_payback(
        scheme,
        "dpp",
        discounted,
        Text("Discounted payback (DPP)", "Дисконтированный срок окупаемости"),
        table(11),
    )
    *simple_workings, payback = _define_payback(
        scheme, "payback", cash_flow, Text("Simple payback", "Простой срок окупаемости"), DEFINITION
    )
    return [discounted, *discounted_workings, *simple_workings], [npv, rate, pi, pi_discounted, dpp, payback]


def _define_payback(scheme: Scheme, name: str, flows: Line, label: Text, source: Source) -> list[Line]:
    """Whole years from the first investment to the year from which the total stays at or above zero."""
    cumulative: Line = scheme.define(
        "cumulative_" + flows.name.partition(".")[2],
        flows.label + Text(", cumulative", " нарастающим итогом"),
        RUB_BALANCE,
        DEFINITION,
        lambda: previous(cumulative) + flows,
    )
    short = scheme.define(
        f"{name}_pending",
        label + Text(": years before it is reached", ": годы до его наступления"),
        YEAR,
        DEFINITION,
        if_(cumulative < 0, timing.year, 0),
    )
    years = if_(total(flows) < 0, NONE, maximum(0, highest(short) + 1 - inputs.first_investment_year))
    return [cumulative, short, scheme.indicator(name, label, YEARS, source, years, better="lower")]
