"""How well cash covers the loan, and the indicators of lenders and owners."""

from collections.abc import Callable

from rumodel.core.language import Text
from rumodel.core.units import COUNT, FACTOR, FLAG, MONTHS, RATE, RATIO, RUB, RUB_BALANCE, YEAR, Unit
from rumodel.formula import (
    NONE,
    Expr,
    Line,
    Source,
    added,
    all_of,
    any_of,
    count,
    following,
    given_or,
    highest,
    if_,
    irr,
    is_given,
    lowest,
    maximum,
    minimum,
    previous,
    sum_product,
    total,
    whole_part,
)
from rumodel.model import inputs, operations, repayments, timing
from rumodel.model import loan_terms as terms
from rumodel.model.constants import check_tolerance, months_per_quarter, months_per_year, quarters_per_year
from rumodel.model.debt import by_quarter
from rumodel.model.loan_terms import in_repayment, interest_rate, repaying_ahead
from rumodel.model.quarters import QUARTERS, SEASONS, Quarter, months_past, split_by_date
from rumodel.model.scheme import Definition, Scheme
from rumodel.model.sources import ADDED, ASSUMED, DEFINITION


def _is_material(amount: Expr, scheme: Scheme) -> Expr:
    return amount > scheme["negligible_debt"]


def _definer(scheme: Scheme, source: Source = DEFINITION) -> Callable[..., Line]:
    def define(
        name: str, en: str, ru: str, unit: Unit, formula: Definition, during: Line | None = None
    ) -> Line:
        return scheme.define(name, Text(en, ru), unit, source, formula, during=during)

    return define


def define_cover(scheme: Scheme) -> list[Line]:
    line, service = _definer(scheme), scheme["debt_service"]
    negligible = line(
        "negligible_debt",
        "Debt so small that it is a rounding error",
        "Долг в пределах ошибки округления",
        RUB_BALANCE,
        check_tolerance * (scheme["loan"] + terms.highest_stated_debt),
    )
    cover = line(
        "cover",
        "Cash that covers debt service: CFADS or EBITDA",
        "Источник обслуживания долга: CFADS или EBITDA",
        RUB,
        if_(inputs.cover_after_tax, scheme["cfads"], scheme["ebitda"]),
        in_repayment,
    )
    sales = operations.electricity_revenue
    quarterly = [
        scheme.define(
            quarter.name("cover"),
            quarter.label(Text("Cover", "Источник обслуживания долга")),
            RUB,
            ASSUMED,
            (cover - sales) / quarters_per_year + sales * quarter.of(SEASONS),
            during=in_repayment,
        )
        for quarter in QUARTERS
    ]
    last_paid = line(
        "last_payment_month",
        "Month after the year's last repayment",
        "Месяц после последнего в году погашения",
        MONTHS,
        terms.last_quarter_with(by_quarter(scheme, "debt_repayment"), negligible),
        in_repayment,
    )
    maturity = line(
        "maturity_month", "Month after maturity", "Месяц после погашения кредита", MONTHS, highest(last_paid)
    )
    months_left = line(
        "months_to_maturity",
        "Months from 1 January to maturity",
        "Число месяцев с 1 января до погашения кредита",
        MONTHS,
        maturity - timing.january,
        in_repayment,
    )
    until_maturity = line(
        "cover_to_maturity",
        "Cover up to maturity",
        "Источник обслуживания долга до погашения кредита",
        RUB,
        if_(
            months_left < months_per_year,
            added(if_(quarter.end <= months_left, quarter.of(quarterly), 0) for quarter in QUARTERS[:-1]),
            cover,
        ),
        in_repayment,
    )
    dscr = scheme.define(
        "dscr",
        Text("Debt service cover (DSCR)", "Покрытие долга (DSCR)"),
        RATIO,
        DEFINITION,
        if_(_is_material(service, scheme), until_maturity / service, NONE),
        subtotal=True,
    )
    ahead = line(
        "dscr_ahead",
        "DSCR in the years ahead",
        "DSCR предстоящих лет",
        RATIO,
        if_(repaying_ahead, dscr, NONE),
    )
    return [cover, *quarterly, until_maturity, dscr, ahead, last_paid, maturity, months_left, negligible]


def _in_window(amount: Callable[[int], Expr]) -> Expr:
    """The sum over the quarters that a test looks back on. `amount` gives that of so many quarters earlier."""
    three_months, six_months = QUARTERS[0].end, QUARTERS[1].end
    return (
        amount(0)
        + if_(inputs.test_months > three_months, amount(1), 0)
        + if_(inputs.test_months > six_months, amount(2) + amount(3), 0)
    )


def _define_test(scheme: Scheme, quarter: Quarter) -> tuple[Line, Line]:
    principal, interest, cover = (
        by_quarter(scheme, item) for item in ("debt_repayment", "interest", "cover")
    )
    indebted, months_left = scheme["opens_with_debt"], scheme["months_to_maturity"]
    is_due = quarter.end <= months_left
    if quarter is not QUARTERS[-1]:
        is_regular = (
            inputs.tests_per_year > 1 if quarter.number == 2 else inputs.tests_per_year >= quarters_per_year
        )
        is_due = if_(is_regular, is_due, quarter.end.equals(months_left))
    counts = all_of(quarter.end > months_past, any_of(inputs.test_months <= quarter.end, previous(indebted)))
    paid = _in_window(lambda back: quarter.of(principal, back) + quarter.of(interest, back))
    service = scheme.define(
        quarter.name("tested_service"),
        quarter.label(Text("Debt service in the window of a test", "Обслуживание долга за период теста")),
        RUB_BALANCE,
        ASSUMED,
        if_(is_due, if_(counts, paid, 0), 0),
        during=indebted,
    )
    test = scheme.define(
        quarter.name("dscr"),
        quarter.label(Text("DSCR as tested", "DSCR по тесту")),
        RATIO,
        ASSUMED,
        if_(_is_material(service, scheme), _in_window(lambda back: quarter.of(cover, back)) / service, NONE),
    )
    return service, test


def define_tests(scheme: Scheme) -> list[Line]:
    """A test counts after the valuation date and up to maturity, if its window's years open with a debt."""
    line = _definer(scheme)
    # The debt fell in a past year of which the dated schedule says nothing, so its service is not known.
    is_unknown = all_of(
        terms.is_dated,
        timing.is_ahead.equals(0),
        terms.last_dated_month.equals(0),
        _is_material(-scheme["debt_restated"], scheme),
    )
    indebted = line(
        "opens_with_debt",
        "Year that opens with a debt and has known payments",
        "Флаг года с долгом на начало и известными платежами",
        FLAG,
        if_(_is_material(previous(scheme["debt_balance"]), scheme), if_(is_unknown, 0, 1), 0),
        in_repayment,
    )
    services, tests = zip(*(_define_test(scheme, quarter) for quarter in QUARTERS), strict=True)
    latest: Expr = NONE
    for test in tests:
        latest = given_or(test, latest)
    last = line("last_test", "The year's last test of DSCR", "Последний в году тест DSCR", RATIO, latest)
    weakest = line(
        "lowest_test",
        "The year's lowest test of DSCR",
        "Наименьший в году DSCR по тестам",
        RATIO,
        if_(is_given(last), minimum(*(given_or(test, last) for test in tests[:-1]), last), NONE),
    )
    limit = inputs.covenant - check_tolerance
    breaches = line(
        "below_covenant",
        "Tests below the covenant",
        "Число тестов ниже ковенанта",
        COUNT,
        if_(is_given(last), added(if_(given_or(test, limit) < limit, 1, 0) for test in tests), 0),
    )

    def month_of_lowest() -> Expr:
        least = scheme["min_dscr"] + check_tolerance
        month: Expr = NONE
        for quarter, test in reversed(list(zip(QUARTERS, tests, strict=True))):
            month = if_(given_or(test, least) < least, timing.january + quarter.end, month)
        return if_(is_given(last), month, NONE)

    when = line(
        "month_of_lowest_dscr",
        "Month after the lowest test",
        "Месяц после теста с наименьшим DSCR",
        MONTHS,
        month_of_lowest,
    )
    return [*tests, weakest, breaches, *services, last, when, indebted]


def define_leverage(scheme: Scheme) -> list[Line]:
    """A plant that is being built has no EBITDA yet, so only the years of repayment count."""
    line, ebitda = _definer(scheme), scheme["ebitda"]
    owed = line(
        "net_bank_debt",
        "Bank debt less cash, at a year's end ahead",
        "Долг банку за вычетом денежных средств на конец предстоящего года",
        RUB_BALANCE,
        if_(
            _is_material(scheme["debt_balance"], scheme),
            if_(repaying_ahead, scheme["debt_balance"] - scheme["reserve"], NONE),
            NONE,
        ),
    )
    ratio = line(
        "net_debt_ebitda",
        "Net debt / EBITDA",
        "Чистый долг / EBITDA",
        RATIO,
        if_(is_given(owed), if_(ebitda > 0, owed / ebitda, NONE), NONE),
    )
    is_above = owed > inputs.max_leverage * maximum(0, ebitda) + scheme["negligible_debt"]
    breach = line(
        "above_leverage",
        "Net debt / EBITDA is above its limit",
        "Флаг превышения предела «чистый долг / EBITDA»",
        FLAG,
        if_(all_of(is_given(inputs.max_leverage), is_given(owed)), if_(is_above, 1, 0), 0),
    )
    ever = line(
        "leverage_breached",
        "Net debt / EBITDA passes its limit in a year ahead",
        "Флаг нарушения предела по долгу",
        FLAG,
        highest(breach),
    )
    return [owed, ratio, breach, ever]


def define_loan_life(scheme: Scheme) -> list[Line]:
    """Cover is discounted by the loan's own interest rule, so a loan's own payments are worth its balance."""
    line = _definer(scheme, ASSUMED)
    share = line(
        "loan_life_share",
        "Share of the year between the date and maturity",
        "Доля года от даты оценки до погашения кредита",
        FACTOR,
        maximum(0, minimum(scheme["months_to_maturity"], months_per_year) - months_past) / months_per_year,
        repaying_ahead,
    )
    rate, unowed = interest_rate * share, terms.unowed_share(inputs.payments_per_year * share)
    worth: Line = line(
        "cover_value",
        "Present value of the cover to come, at the year's start or the date",
        "Приведённый поток для обслуживания долга на начало года или дату оценки",
        RUB_BALANCE,
        lambda: if_(
            share > 0,
            (share * scheme["cover"] + (1 - rate * unowed) * following(worth)) / (1 + rate * (1 - unowed)),
            0,
        ),
    )
    owed = line(
        "opening_debt_ahead",
        "Bank debt that the LLCR is taken on",
        "Долг банку, к которому считается LLCR",
        RUB_BALANCE,
        lambda: if_(split_by_date, scheme["debt_at_date"], previous(scheme["debt_balance"])),
        terms.first_year_ahead,
    )
    return [share, worth, owed]


def define_lender_indicators(scheme: Scheme) -> list[Line]:
    flow, service = scheme["equity_cash_flow"], sum_product(repaying_ahead, scheme["debt_service"])
    is_repaying, is_tested = _is_material(service, scheme), count(scheme["lowest_test"]) > 0
    line = _definer(scheme)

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
        if_(is_tested, lowest(scheme["lowest_test"]), NONE),
        leads=True,
    )
    month, has_month = lowest(scheme["month_of_lowest_dscr"]), count(scheme["month_of_lowest_dscr"]) > 0
    weakest_year = line(
        "min_dscr_year",
        "Year of the lowest DSCR",
        "Год минимального DSCR",
        YEAR,
        if_(has_month, whole_part((month - 1) / months_per_year), NONE),
    )
    weakest_quarter = line(
        "min_dscr_quarter",
        "Quarter of the lowest DSCR",
        "Квартал минимального DSCR",
        COUNT,
        if_(has_month, (month - months_per_year * weakest_year) / months_per_quarter, NONE),
    )
    margin = line(
        "covenant_margin",
        "Lowest DSCR less the covenant",
        "Запас минимального DSCR над ковенантом",
        RATIO,
        if_(is_tested, lowest_dscr - inputs.covenant, NONE),
    )
    average_dscr = indicator(
        "average_dscr",
        "Average DSCR",
        "Средний DSCR",
        RATIO,
        if_(is_repaying, sum_product(repaying_ahead, scheme["cover_to_maturity"]) / service, NONE),
    )
    leverage = scheme.indicator(
        "max_net_debt_ebitda",
        Text("Highest net debt / EBITDA", "Наибольший чистый долг / EBITDA"),
        RATIO,
        DEFINITION,
        if_(count(scheme["net_debt_ebitda"]) > 0, highest(scheme["net_debt_ebitda"]), NONE),
        needs="loan",
        better="lower",
    )
    worth, owed = (
        sum_product(terms.first_year_ahead, scheme["cover_value"]),
        total(scheme["opening_debt_ahead"]),
    )
    llcr = indicator(
        "llcr",
        "Loan life cover (LLCR)",
        "Покрытие за срок кредита (LLCR)",
        RATIO,
        if_(all_of(_is_material(owed, scheme), repayments.unknown_in_year.equals(0)), worth / owed, NONE),
        leads=True,
    )
    capacity = indicator(
        "debt_capacity",
        "Debt capacity",
        "Долговая ёмкость",
        RUB,
        if_(is_given(llcr), worth / terms.sizing_dscr, NONE),
        leads=True,
    )
    headroom = line(
        "debt_headroom",
        "Unused debt capacity",
        "Свободная долговая ёмкость",
        RUB,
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
        weakest_quarter,
        margin,
        average_dscr,
        leverage,
        llcr,
        capacity,
        headroom,
        npv,
        rate,
    ]
