"""The whole model, stage by stage. A stage is one table in Python and one sheet in the workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.core.units import RUB, RUB_PER_KW_MONTH
from rumodel.formula import Line, Model, sum_product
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
    market,
    operations,
    rules,
    timing,
)
from rumodel.model.cash_flow import define_cash_flow
from rumodel.model.indicators import define_indicators
from rumodel.model.scheme import CAPACITY, PREMIUM, SCHEMES, Scheme
from rumodel.model.sources import ADDED


class Group(NamedTuple):
    title: Text
    lines: Sequence[Line]
    needs_debt: bool = False


@dataclass(frozen=True)
class Stage:
    name: str
    title: Text
    groups: Sequence[Group]

    def __iter__(self) -> Iterator[Line]:
        return (line for group in self.groups for line in group.lines)


def _group(en: str, ru: str, *lines: Line, needs_debt: bool = False) -> Group:
    return Group(Text(en, ru), lines, needs_debt)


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


def _debt(scheme: Scheme) -> list[Group]:
    parts = {
        Text("loan", "кредит"): debt.define_loan(scheme),
        Text("equity", "собственники"): debt.define_equity(scheme),
        Text("indicators", "показатели"): debt.define_lender_indicators(scheme),
    }
    return [Group(scheme.label + ": " + title, lines, needs_debt=True) for title, lines in parts.items()]


def _checks(inputs: list[Group]) -> list[Group]:
    blanks = checks.blanks_check(line for group in inputs if not group.needs_debt for line in group.lines)
    own = [line for scheme in SCHEMES for line in checks.scheme_checks(scheme)]
    return [
        _group("Identities", "Тождества", blanks, *checks.SHARED, *own),
        _group("Debt", "Кредит", *map(checks.loan_check, SCHEMES), needs_debt=True),
        _group("Alerts", "Сигналы", *alerts.define_alerts(npv_gap)),
    ]


_CASH_FLOWS = (
    _cash_flow(CAPACITY, Text("Cash flow capacity", "Денежный поток ДПМ")),
    _cash_flow(PREMIUM, Text("Cash flow premium", "Денежный поток надбавка")),
)
_DEBT = [Group(Text("Terms", "Условия"), debt.TERMS, needs_debt=True), *_debt(CAPACITY), *_debt(PREMIUM)]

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
        given.life_years,
    ),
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
        given.opex,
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
        "Tax paid",
        "Уплачиваемые налоги",
        given.profit_tax.usual,
        given.property_tax.usual,
        given.property_tax_share,
        given.carry_losses_forward,
        given.loss_offset_cap,
    ),
    _group(
        "Debt",
        "Кредит",
        given.debt_share,
        given.target_dscr,
        given.debt_rate,
        given.debt_margin,
        given.debt_tenor,
        needs_debt=True,
    ),
    _group(
        "By year",
        "По годам",
        given.capex_share,
        given.capacity_factor.by_year,
        given.profit_tax.by_year,
        given.property_tax.by_year,
    ),
]
_MARKET = [
    _group("Market inputs", "Рыночные данные", given.electricity_price, given.inflation, given.base_rate),
    _group("Optional inputs", "Необязательные данные", given.regulator_price, given.price_index),
    _group(
        "As used, after the multipliers",
        "В расчёте, с учётом множителей",
        market.electricity_price,
        market.regulator_price,
        market.inflation,
        market.price_index,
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
    _group(
        "Output",
        "Выработка",
        operations.capacity_kw,
        operations.capacity_factor,
        operations.generation,
        operations.electricity_revenue,
    ),
    _group(
        "Assets, costs and tax",
        "Активы, затраты и налоги",
        operations.capex_per_kw,
        operations.total_capex,
        operations.capex,
        operations.depreciation,
        operations.book_value,
        operations.opex,
        operations.property_tax,
        operations.profit_tax_rate,
    ),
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
_TIMING = _group(
    "Counters and flags",
    "Счётчики и признаки",
    timing.year,
    timing.age,
    timing.in_project,
    timing.in_construction,
    timing.before_start,
    timing.first_year,
    timing.in_operation,
    timing.in_contract,
    timing.sets_return,
    timing.odd_year,
    timing.last_contract_year,
)

_STAGES = (
    Stage("inputs", Text("Inputs", "Исходные данные"), _INPUTS),
    Stage("market", Text("Market", "Рынок"), _MARKET),
    Stage("capacity_price", Text("Capacity price", "Цена на мощность"), _CAPACITY_PRICE),
    Stage("operations", Text("Operations", "Эксплуатация"), _OPERATIONS),
    *_CASH_FLOWS,
    Stage("debt", Text("Debt", "Кредит"), _DEBT),
    Stage(
        "sensitivity",
        Text("Sensitivity", "Чувствительность"),
        [_group("Multipliers", "Множители", *given.multipliers.values())],
    ),
    Stage("rules", Text("Rules", "Правила"), _RULES),
    Stage("checks", Text("Checks", "Проверки"), _checks([*_INPUTS, *_RULES])),
    Stage("timing", Text("Timing", "Сроки"), [_TIMING]),
)

INDICATORS = ("npv", "irr", "pi", "pi_discounted", "dpp", "payback")
DEBT_INDICATORS = ("loan", "construction_interest", "min_dscr", "average_dscr", "equity_npv", "equity_irr")


@cache
def stages(with_debt: bool = True) -> dict[str, Stage]:
    """The stages in reading order. A project with no loan has no debt lines."""
    return {
        stage.name: Stage(stage.name, stage.title, groups)
        for stage in _STAGES
        if (groups := [group for group in stage.groups if with_debt or not group.needs_debt])
    }


@cache
def model(with_debt: bool = True) -> Model:
    return Model(line for stage in stages(with_debt).values() for line in stage)
