"""The whole model, stage by stage. A stage is one table in Python and one sheet in the workbook."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, get_args

from rumodel.core.language import Text
from rumodel.core.units import RUB, RUB_PER_KW_MONTH
from rumodel.formula import Line, Model, sum_product
from rumodel.market import outlook
from rumodel.model import (
    accounts,
    alerts,
    annuity,
    at_date,
    capacity_price,
    checks,
    constants,
    costs,
    cover,
    deal_alerts,
    debt,
    discounting,
    expense_share,
    inputs,
    loan_terms,
    market,
    operations,
    paid_price,
    quarters,
    repayments,
    rules,
    shareholder_loan,
    shocks,
    single_rate,
    statements,
    timing,
    valuation,
)
from rumodel.model.adjustments import ADJUSTMENTS
from rumodel.model.cash_flow import define_cash_flow
from rumodel.model.editions import EDITIONS, SINGLE_RATE, Edition
from rumodel.model.indicator import Indicator, Needs
from rumodel.model.indicators import define_indicators
from rumodel.model.scheme import CAPACITY, PREMIUM, SCHEMES, Scheme
from rumodel.model.sources import ADDED
from rumodel.project.sections.common import GROUPS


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
        Text("loan by quarter", "кредит по кварталам"): debt.define_quarters(scheme),
        Text("shareholder loan", "заём акционеров"): shareholder_loan.define_shareholder_loan(scheme),
        Text("equity", "собственный капитал"): debt.define_equity(scheme),
        Text("cover", "покрытие"): cover.define_cover(scheme),
        Text("covenant tests", "тесты ковенантов"): [
            *cover.define_tests(scheme),
            *cover.define_leverage(scheme),
        ],
        Text("cover over the loan's life", "покрытие за срок кредита"): cover.define_loan_life(scheme),
        Text("indicators", "показатели"): cover.define_lender_indicators(scheme),
    }


def _value(scheme: Scheme) -> dict[Text, list[Line]]:
    return {
        Text("balances at the date", "остатки на дату оценки"): at_date.define_balances(scheme),
        Text("the owners' flows", "потоки акционеров"): at_date.define_owners_flow(scheme),
        Text("value", "стоимость"): valuation.define_valuation(scheme),
    }


_CASH_FLOWS = (
    _cash_flow(CAPACITY, Text("Cash flow capacity", "Денежный поток ДПМ")),
    _cash_flow(PREMIUM, Text("Cash flow premium", "Денежный поток надбавка")),
)
_DEBT = [
    _group("Terms", "Условия", *loan_terms.LINES, shareholder_loan.has_shareholder_loan),
    _group("The schedule by quarter", "График по кварталам", *repayments.LINES, *quarters.SEASONS),
    *_by_scheme(_debt),
]
_STATEMENTS = _by_scheme(statements.define_statements)
_VALUATION = [_group("Discounting", "Дисконтирование", *valuation.LINES), *_by_scheme(_value)]

npv_gap = Line(
    "npv_gap",
    Text("NPV gap: premium less capacity", "Разница ЧДД: надбавка минус ДПМ"),
    RUB,
    ADDED,
    PREMIUM["npv"] - CAPACITY["npv"],
)
first_year_price = Indicator(
    "first_year_price",
    Text("Capacity price in the first year", "Цена на мощность в первый год"),
    RUB_PER_KW_MONTH,
    capacity_price.capacity_price.source,
    sum_product(timing.first_year, capacity_price.capacity_price),
)

# Lines that stand among the inputs, each after the input that it helps to choose.
_BESIDE: dict[Line, Line] = {
    inputs.auction_year: inputs.first_investment_year,
    inputs.feed_in_premium: npv_gap,
    **dict(zip(inputs.seasons, inputs.usual_seasons, strict=True)),
}


def _input_group(title: Text) -> Group:
    lines: list[Line] = []
    for line in inputs.in_group(title):
        lines += [line, _BESIDE[line]] if line in _BESIDE else [line]
    return Group(title, lines)


_INPUTS = [*map(_input_group, GROUPS), _group("By year", "По годам", *inputs.rows_of_years())]
_MARKET = [
    _group(
        "Market inputs",
        "Рыночные данные",
        inputs.electricity_price,
        inputs.inflation,
        inputs.base_rate,
        outlook.key_rate,
    ),
    _group("Optional inputs", "Необязательные данные", inputs.regulator_price, inputs.price_index),
    _group(
        "Outlook: an assumption, not a prediction",
        "Долгосрочный сценарий: допущение, а не прогноз",
        *outlook.ASSUMPTIONS,
        *outlook.FIXED,
        *outlook.KEY_RATE_FIXED,
    ),
    _group(
        "With the outlook",
        "С учётом сценария",
        outlook.inflation_path,
        outlook.base_rate_level,
        outlook.base_rate_path,
        outlook.key_rate_path,
        outlook.price_drift,
        outlook.price_path,
        outlook.regulator_path,
    ),
    _group(
        "Stresses, as they apply",
        "Действие стрессов",
        inputs.price_follows_inflation,
        *shocks.APPLIED.values(),
        market.index_shock,
        market.inflation_uplift,
        market.unstressed_base_rate,
        market.base_rate_stress,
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
        market.key_rate,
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
        paid_price.paid_price,
        capacity_price.load_coefficient,
        first_year_price,
    ),
    _group(
        "Stated prices",
        "Фактические цены",
        paid_price.sets_factor,
        paid_price.counted_price,
        paid_price.implied_factor,
    ),
]
_OPERATIONS = [
    _group("Output", "Выработка", *operations.OUTPUT),
    _group("Assets", "Активы", *operations.ASSETS),
    _group("Costs and tax", "Затраты и налоги", *costs.OPEX_INDEXATION, *costs.PLANT_COSTS, *operations.TAX),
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
    _group("The past", "Прошлое", *timing.THE_PAST, *quarters.LINES, *accounts.LINES),
    _group("For the alerts", "Для сигналов", *alerts.FLAGS),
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
    *deal_alerts.ALERTS,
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
        [_group("Multipliers", "Множители", *inputs.multipliers.values())],
    ),
    Stage("rules", Text("Rules", "Правила"), _RULES),
    Stage(
        "checks",
        Text("Checks", "Проверки"),
        [_group("Identities", "Тождества", *_IDENTITIES), _group("Alerts", "Сигналы", *_ALERTS)],
    ),
    Stage("timing", Text("Timing", "Сроки"), _TIMING),
)

_EVERY_LINE = [line for stage in _STAGES for line in stage]
_INDICATORS = [line for line in _EVERY_LINE if isinstance(line, Indicator)]
# By short name: those of a date, of any project, and of a loan, and then those that both schemes share.
INDICATOR_TRAITS = {
    line.short_name: line
    for needs in get_args(Needs)
    for line in _INDICATORS
    if line.needs == needs and line.name == f"{CAPACITY.name}.{line.short_name}"
} | {line.name: line for line in _INDICATORS if line.name == line.short_name}


def scheme_indicators(needs: Needs) -> tuple[str, ...]:
    """The short names of the indicators that each scheme has of its own."""
    return tuple(name for name, line in INDICATOR_TRAITS.items() if line.needs == needs and line.name != name)


VALUE_INDICATORS, INDICATORS, DEBT_INDICATORS = map(scheme_indicators, get_args(Needs))


@cache
def _left_out(edition: Edition | None, with_premium: bool) -> set[Line]:
    """Other editions' inputs, the premium if it is not compared, and all that rests on those."""
    causes: list[Line] = [
        line for other in EDITIONS if edition not in (None, other) for line in other.own_inputs
    ]
    if not with_premium:
        causes += [inputs.feed_in_premium, *PREMIUM.lines.values()]
    return {*causes, *Model(_EVERY_LINE, edition.formula_overrides if edition else None).reached_by(*causes)}


@cache
def stages(edition: Edition | None = None, with_premium: bool = True) -> dict[str, Stage]:
    """The stages in reading order: of one edition, or with the lines of all."""
    left_out = _left_out(edition and edition.unadjusted, with_premium)
    adjusted = {
        line: own for line, own in (edition.adjustments if edition else {}).items() if line not in left_out
    }

    def rows(line: Line) -> list[Line]:
        return [] if line in left_out else [adjusted[line].modelled, line] if line in adjusted else [line]

    def kept(stage: Stage) -> list[Group]:
        groups = [
            Group(title, [row for line in lines for row in rows(line)]) for title, lines in stage.groups
        ]
        if stage.name == "inputs":
            groups.append(Group(ADJUSTMENTS, [row for own in adjusted.values() for row in own.inputs]))
        return [group for group in groups if group.lines]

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


@cache
def adjusting(edition: Edition, *lines: Line) -> Edition:
    """The edition with an adjustment for each of the lines."""
    if not lines:
        return edition
    adjustments = {line: edition.adjustment(line) for line in lines}
    formulas = {line: adjustment.adjusted for line, adjustment in adjustments.items()}
    for scheme in SCHEMES:
        formulas |= checks.allowing_for(adjustments, scheme, model()[f"check.{scheme.name}_cash"])
    return Edition({**edition.formula_overrides, **formulas}, edition.own_inputs, adjustments, edition)


def indicator_line(name: str, scheme: str) -> Line:
    """A scheme's line, or one that both schemes share."""
    lines = model().lines
    return lines[f"{scheme}.{name}"] if f"{scheme}.{name}" in lines else lines[name]


def _named(name: str) -> Line:
    return model()[name]


def _named_in_single_rate(name: str) -> Line:
    return SINGLE_RATE.formula_overrides[_named(name)]


for _line in _EVERY_LINE:
    _line.lookup = _named
for _line in SINGLE_RATE.formula_overrides.values():
    _line.lookup = _named_in_single_rate
