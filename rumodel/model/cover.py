"""How well cash covers the loan, and the indicators of lenders and owners."""

from rumodel.core.language import Text
from rumodel.core.units import FLAG, RATE, RATIO, RUB, RUB_BALANCE, YEAR, Unit
from rumodel.formula import (
    NONE,
    Expr,
    Line,
    all_of,
    count,
    following,
    given_or,
    if_,
    irr,
    is_given,
    lowest,
    previous,
    sum_product,
    total,
)
from rumodel.model import given, timing
from rumodel.model import loan_terms as terms
from rumodel.model.constants import check_tolerance
from rumodel.model.loan_terms import in_repayment, interest_rate
from rumodel.model.scheme import Scheme
from rumodel.model.sources import ADDED, DEFINITION


def _is_material(amount: Expr, scheme: Scheme) -> Expr:
    """A repaid loan can leave a rounding error, which no ratio must be taken of."""
    return amount > check_tolerance * (scheme["loan"] + terms.highest_stated_debt)


def define_cover(scheme: Scheme) -> list[Line]:
    service, opening = scheme["debt_service"], previous(scheme["debt_balance"])
    cover = scheme.define(
        "cover",
        Text(
            "Cash that covers debt service: CFADS or EBITDA", "Источник обслуживания долга: CFADS или EBITDA"
        ),
        RUB,
        DEFINITION,
        if_(given.cover_after_tax, scheme["cfads"], scheme["ebitda"]),
        during=in_repayment,
    )
    dscr = scheme.define(
        "dscr",
        Text("Debt service cover (DSCR)", "Покрытие долга (DSCR)"),
        RATIO,
        DEFINITION,
        if_(_is_material(service, scheme), cover / service, NONE),
        subtotal=True,
    )
    ahead = scheme.define(
        "dscr_ahead",
        Text("DSCR in the years ahead", "DSCR предстоящих лет"),
        RATIO,
        DEFINITION,
        if_(terms.repaying_ahead, dscr, NONE),
    )
    worth: Line = scheme.define(
        "cover_value",
        Text(
            "Present value of the cover to come, at the year's start",
            "Приведённый поток для обслуживания долга на начало года",
        ),
        RUB_BALANCE,
        DEFINITION,
        lambda: (cover + following(worth)) / (1 + interest_rate),
        during=in_repayment,
    )
    is_first = all_of(
        terms.repaying_ahead, previous(terms.repaying_ahead).equals(0), _is_material(opening, scheme)
    )
    first = scheme.define(
        "llcr_ahead",
        Text("LLCR in the first year ahead", "LLCR первого предстоящего года"),
        RATIO,
        DEFINITION,
        if_(is_first, worth / opening, NONE),
    )
    owed = scheme.define(
        "opening_debt_ahead",
        Text("Debt on 1 January of the first year ahead", "Долг на 1 января первого предстоящего года"),
        RUB_BALANCE,
        DEFINITION,
        if_(is_first, opening, 0),
    )
    breach = scheme.define(
        "below_covenant",
        Text("DSCR is below the covenant", "Флаг DSCR ниже ковенанта"),
        FLAG,
        DEFINITION,
        if_(given_or(ahead, given.covenant) < given.covenant - check_tolerance, 1, 0),
    )
    weakest = scheme.define(
        "year_of_lowest_dscr",
        Text("Calendar year, in the year of the lowest DSCR", "Год с наименьшим предстоящим DSCR"),
        YEAR,
        DEFINITION,
        lambda: if_(
            is_given(ahead), if_(ahead <= scheme["min_dscr"] + check_tolerance, timing.year, NONE), NONE
        ),
    )
    return [cover, dscr, ahead, breach, weakest, worth, first, owed]


def define_lender_indicators(scheme: Scheme) -> list[Line]:
    flow, service = scheme["equity_cash_flow"], sum_product(terms.repaying_ahead, scheme["debt_service"])
    is_repaying = _is_material(service, scheme)

    def indicator(name: str, en: str, ru: str, unit: Unit, formula: Expr, *, leads: bool = False) -> Line:
        return scheme.indicator(
            name, Text(en, ru), unit, DEFINITION, formula, needs="loan", in_scenario_table=leads
        )

    construction_interest = scheme.indicator(
        "construction_interest",
        Text("Interest during construction", "Проценты за время строительства"),
        RUB,
        ADDED,
        sum_product(terms.in_drawdown, scheme["interest"]),
        needs="loan",
    )
    lowest_dscr = indicator(
        "min_dscr",
        "Lowest DSCR",
        "Минимальный DSCR",
        RATIO,
        if_(is_repaying, lowest(scheme["dscr_ahead"]), NONE),
        leads=True,
    )
    weakest_year = scheme.define(
        "min_dscr_year",
        Text("Year of the lowest DSCR", "Год минимального DSCR"),
        YEAR,
        DEFINITION,
        if_(is_repaying, lowest(scheme["year_of_lowest_dscr"]), NONE),
    )
    margin = scheme.define(
        "covenant_margin",
        Text("Lowest DSCR less the covenant", "Запас минимального DSCR над ковенантом"),
        RATIO,
        DEFINITION,
        if_(is_repaying, lowest_dscr - given.covenant, NONE),
    )
    average_dscr = indicator(
        "average_dscr",
        "Average DSCR",
        "Средний DSCR",
        RATIO,
        if_(is_repaying, sum_product(terms.repaying_ahead, scheme["cover"]) / service, NONE),
    )
    llcr = indicator(
        "llcr",
        "Loan life cover (LLCR)",
        "Покрытие за срок кредита (LLCR)",
        RATIO,
        if_(all_of(is_repaying, count(scheme["llcr_ahead"]) > 0), total(scheme["llcr_ahead"]), NONE),
        leads=True,
    )
    owed = total(scheme["opening_debt_ahead"])
    capacity = indicator(
        "debt_capacity",
        "Debt capacity",
        "Долговая ёмкость",
        RUB,
        if_(is_given(llcr), llcr * owed / terms.sizing_dscr, NONE),
        leads=True,
    )
    headroom = scheme.define(
        "debt_headroom",
        Text("Unused debt capacity", "Свободная долговая ёмкость"),
        RUB,
        DEFINITION,
        if_(is_given(llcr), capacity - owed, NONE),
    )
    npv = indicator(
        "equity_npv",
        "Equity NPV",
        "ЧДД на собственный капитал",
        RUB,
        if_(terms.has_history, sum_product(flow, terms.equity_discount_factor), NONE),
    )
    rate = indicator(
        "equity_irr",
        "Equity IRR",
        "ВНД на собственный капитал",
        RATE,
        if_(terms.has_history, irr(flow, near=terms.equity_rate), NONE),
        leads=True,
    )
    return [
        construction_interest,
        lowest_dscr,
        weakest_year,
        margin,
        average_dscr,
        llcr,
        capacity,
        headroom,
        npv,
        rate,
    ]
