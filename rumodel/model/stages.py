"""The whole model, stage by stage. A stage is one table in Python and one sheet in the workbook."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.core.units import RUB, RUB_PER_KW_MONTH
from rumodel.formula import Line, Model, sum_product
from rumodel.market import outlook
from rumodel.model import (
    alerts,
    annuity,
    capacity_price,
    checks,
    constants,
    debt,
    discounting,
    expense_share,
    given,
    loan_terms,
    market,
    operations,
    rules,
    single_rate,
    statements,
    timing,
    valuation,
)
from rumodel.model.cash_flow import define_cash_flow
from rumodel.model.editions import EDITIONS, SINGLE_RATE, Edition
from rumodel.model.indicators import define_indicators
from rumodel.model.scheme import CAPACITY, PREMIUM, SCHEMES, Scheme
from rumodel.model.sources import ADDED


class Group(NamedTuple):
    title: Text
    lines: Sequence[Line]


@dataclass(frozen=True)
class Stage:
    name: str
    title: Text
    groups: Sequence[Group]

    def __iter__(self) -> Iterator[Line]:
        return (line for group in self.groups for line in group.lines)


def _group(en: str, ru: str, *lines: Line) -> Group:
    return Group(Text(en, ru), lines)


def _by_scheme(define: Callable[[Scheme], Mapping[Text, Sequence[Line]]]) -> list[Group]:
    return [
        Group(scheme.label + ": " + title, lines)
        for scheme in SCHEMES
        for title, lines in define(scheme).items()
    ]


def _cash_flow(scheme: Scheme, title: Text) -> Stage:
    statement = define_cash_flow(scheme)
    workings, indicators = define_indicators(scheme)
    groups = [
        _group("From revenue to cash flow", "От выручки к денежному потоку", *statement),
        _group("Discounting and payback", "Дисконтирование и окупаемость", *workings),
        _group("Indicators", "Показатели эффективности", *indicators),
        _group("For the checks", "Для проверок", checks.define_discounted_at_irr(scheme)),
    ]
    return Stage(f"{scheme.name}_cash_flow", title, groups)


def _debt(scheme: Scheme) -> dict[Text, list[Line]]:
    return {
        Text("loan", "кредит"): debt.define_loan(scheme),
        Text("equity", "собственный капитал"): debt.define_equity(scheme),
        Text("cover", "покрытие"): debt.define_cover(scheme),
        Text("indicators", "показатели"): debt.define_lender_indicators(scheme),
    }


_CASH_FLOWS = (
    _cash_flow(CAPACITY, Text("Cash flow capacity", "Денежный поток ДПМ")),
    _cash_flow(PREMIUM, Text("Cash flow premium", "Денежный поток надбавка")),
)
_DEBT = [_group("Terms", "Условия", *loan_terms.LINES), *_by_scheme(_debt)]
_STATEMENTS = _by_scheme(statements.define_statements)
_VALUATION = [
    _group("Weights", "Веса лет", *valuation.LINES),
    *_by_scheme(lambda scheme: {Text("value", "стоимость"): valuation.define_valuation(scheme)}),
]

npv_gap = Line(
    "npv_gap",
    Text("NPV gap: premium less capacity", "Разница ЧДД: надбавка минус ДПМ"),
    RUB,
    ADDED,
    PREMIUM["npv"] - CAPACITY["npv"],
)
first_year_price = Line(
    "first_year_price",
    Text("Capacity price in the first year", "Цена на мощность в первый год"),
    RUB_PER_KW_MONTH,
    capacity_price.capacity_price.source,
    sum_product(timing.first_year, capacity_price.capacity_price),
)

_INPUTS = [
    _group(
        "Timeline",
        "Сроки",
        given.auction_year,
        given.first_investment_year,
        given.commissioning_year,
        given.commissioning_month,
        given.delay_months,
        given.life_years,
    ),
    _group("Valuation", "Оценка", given.valuation_date, given.mid_year, given.net_debt),
    _group("Contract", "Договор", *SINGLE_RATE.own_inputs),
    _group(
        "Plant",
        "Объект",
        given.capacity_mw,
        given.capex,
        given.bid,
        given.average_bid,
        given.localization_met,
        given.capacity_factor.usual,
        given.degradation,
        given.output_sd,
        given.exceedance,
        given.opex.usual,
        given.opex_price_year,
    ),
    _group("Feed-in premium", "Надбавка к цене", given.feed_in_premium, npv_gap),
    _group(
        "Discounting",
        "Дисконтирование",
        given.discount_rate,
        given.cost_of_equity,
        given.cost_of_debt,
        given.wacc_debt_share,
    ),
    _group(
        "Tax paid and working capital",
        "Уплачиваемые налоги и оборотный капитал",
        given.profit_tax.usual,
        given.property_tax.usual,
        given.property_tax_share,
        given.carry_losses_forward,
        given.loss_offset_cap.usual,
        given.tax_depreciation_years,
        given.depreciation_premium,
        given.working_capital_days,
    ),
    _group(
        "Debt",
        "Кредит",
        given.debt_share,
        given.debt_amount,
        given.target_dscr,
        given.debt_rate.usual,
        given.debt_margin,
        given.debt_tenor,
        given.debt_fee,
        given.reserve_months,
        given.cover_after_tax,
    ),
    _group(
        "By year",
        "По годам",
        given.capex_share,
        given.metered_output,
        *(schedule.by_year for schedule in given.SCHEDULES),
        given.other_costs,
        given.bank_schedule,
        given.actual_debt,
    ),
]
_MARKET = [
    _group("Market inputs", "Рыночные данные", given.electricity_price, given.inflation, given.base_rate),
    _group("Optional inputs", "Необязательные данные", given.regulator_price, given.price_index),
    _group(
        "Outlook: an assumption, not a prediction",
        "Долгосрочный сценарий: допущение, а не прогноз",
        *outlook.ASSUMPTIONS,
        *outlook.FIXED,
    ),
    _group(
        "With the outlook",
        "С учётом сценария",
        outlook.inflation_path,
        outlook.base_rate_level,
        outlook.base_rate_path,
        outlook.price_drift,
        outlook.price_path,
        outlook.regulator_path,
    ),
    _group(
        "As used, after the multipliers",
        "В расчёте, с учётом множителей",
        market.electricity_price,
        market.regulator_price,
        market.inflation,
        market.price_index,
        market.unstressed_price_index,
        market.base_rate,
        market.rate_of_return,
    ),
]
_CAPACITY_PRICE = [
    _group("Annuity", "Аннуитет", annuity.applied_return, annuity.repayment_share),
    _group(
        "Expense share, from the average plant",
        "Доля компенсируемых затрат по среднему объекту",
        *expense_share.average_plant,
        expense_share.opex_norm,
        expense_share.average_property_tax,
        expense_share.required_revenue,
        expense_share.electricity_profit,
        expense_share.preliminary_share,
        expense_share.expense_share,
    ),
    _group(
        "The project's capital",
        "Капитал проекта",
        capacity_price.asked_bid,
        capacity_price.bid,
        capacity_price.localization_coefficient,
        capacity_price.capital,
        *capacity_price.own,
        capacity_price.remaining_principal,
        capacity_price.principal_payment,
    ),
    _group("The bid", "Заявка", *single_rate.WORKINGS),
    _group(
        "Price",
        "Цена",
        capacity_price.price_component,
        capacity_price.price_property_tax,
        capacity_price.capacity_price,
        capacity_price.load_coefficient,
        first_year_price,
    ),
]
_OPERATIONS = [
    _group("Output", "Выработка", *operations.OUTPUT),
    _group("Assets", "Активы", *operations.ASSETS),
    _group("Costs and tax", "Затраты и налоги", *operations.COSTS),
    _group(
        "Discounting",
        "Дисконтирование",
        discounting.wacc,
        discounting.discount_rate,
        discounting.discount_factor,
        discounting.discounted_capex,
        discounting.lcoe,
    ),
]
_RULES = [
    _group("Rule values", "Нормативы", *rules.LINES),
    _group("Constants", "Константы", *constants.VALUES),
]
_TIMING = [
    _group("Counters and flags", "Счётчики и флаги", *timing.FLAGS),
    _group("Months", "Месяцы", *timing.MONTH_COUNTS),
    _group("The past", "Прошлое", *timing.THE_PAST),
    _group("For the alerts", "Для сигналов", alerts.late_capex),
    *_by_scheme(lambda scheme: {Text("for the alerts", "для сигналов"): alerts.define_alert_flags(scheme)}),
]
_IDENTITIES = [
    *checks.SHARED,
    *(
        line
        for scheme in SCHEMES
        for line in (*checks.scheme_checks(scheme), *checks.financing_checks(scheme))
    ),
]
_ALERTS = [
    *alerts.GENERAL,
    alerts.premium_alert(npv_gap),
    *(line for scheme in SCHEMES for line in alerts.define_alerts(scheme)),
]

_STAGES = (
    Stage("inputs", Text("Inputs", "Исходные данные"), _INPUTS),
    Stage("market", Text("Market", "Рынок"), _MARKET),
    Stage("capacity_price", Text("Capacity price", "Цена на мощность"), _CAPACITY_PRICE),
    Stage("operations", Text("Operations", "Эксплуатация"), _OPERATIONS),
    *_CASH_FLOWS,
    Stage("debt", Text("Debt", "Кредит"), _DEBT),
    Stage("statements", Text("Statements", "Отчётность"), _STATEMENTS),
    Stage("valuation", Text("Valuation", "Оценка"), _VALUATION),
    Stage(
        "sensitivity",
        Text("Sensitivity", "Чувствительность"),
        [_group("Multipliers", "Множители", *given.multipliers.values())],
    ),
    Stage("rules", Text("Rules", "Правила"), _RULES),
    Stage(
        "checks",
        Text("Checks", "Проверки"),
        [_group("Identities", "Тождества", *_IDENTITIES), _group("Alerts", "Сигналы", *_ALERTS)],
    ),
    Stage("timing", Text("Timing", "Сроки"), _TIMING),
)

INDICATORS = ("npv", "irr", "pi", "pi_discounted", "dpp", "payback")
DEBT_INDICATORS = (
    "loan",
    "construction_interest",
    "min_dscr",
    "average_dscr",
    "llcr",
    "equity_npv",
    "equity_irr",
)
VALUE_INDICATORS = ("value", "equity_value", "book_value_at_date")
_EVERY_LINE = [line for stage in _STAGES for line in stage]


def _left_out(edition: Edition | None, with_premium: bool) -> set[Line]:
    """Other editions' inputs, the premium if it is not compared, and all that rests on those."""
    causes: list[Line] = [
        line for other in EDITIONS if edition not in (None, other) for line in other.own_inputs
    ]
    if not with_premium:
        causes += [given.feed_in_premium, *PREMIUM.lines.values()]
    return {*causes, *Model(_EVERY_LINE, edition.formula_overrides if edition else None).reached_by(*causes)}


@cache
def stages(edition: Edition | None = None, with_premium: bool = True) -> dict[str, Stage]:
    """The stages in reading order: of one edition, or with the lines of all."""
    left_out = _left_out(edition, with_premium)

    def kept(stage: Stage) -> list[Group]:
        return [
            Group(title, own)
            for title, lines in stage.groups
            if (own := [line for line in lines if line not in left_out])
        ]

    found = {stage.name: Stage(stage.name, stage.title, kept(stage)) for stage in _STAGES}
    (title, identities), signals = found["checks"].groups
    blanks = checks.blanks_check(line for name in ("inputs", "market", "rules") for line in found[name])
    return found | {"checks": replace(found["checks"], groups=[Group(title, [blanks, *identities]), signals])}


@cache
def model(edition: Edition | None = None, with_premium: bool = True) -> Model:
    return Model(
        (line for stage in stages(edition, with_premium).values() for line in stage),
        edition.formula_overrides if edition else None,
    )


def indicator_line(name: str, scheme: str) -> Line:
    """A scheme's line, or one that both schemes share."""
    lines = model().lines
    return lines[f"{scheme}.{name}"] if f"{scheme}.{name}" in lines else lines[name]
