"""The inputs that a project file gives. A blank one (NaN) means "not given"."""

from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.core.units import (
    COUNT,
    DATE,
    DAYS,
    FACTOR,
    FINE_RATE,
    FLAG,
    KWH,
    MONTHS,
    MW,
    RATE,
    RATIO,
    RUB,
    RUB_BALANCE,
    RUB_PER_KW,
    RUB_PER_KW_MONTH,
    RUB_PER_KWH,
    RUB_PER_MWH,
    YEAR,
    YEARS,
    Unit,
)
from rumodel.formula import Expr, Input, given_or
from rumodel.market import outlook
from rumodel.model.sources import PROJECT_FILE, SPIDER


def _given(key: str, unit: Unit, en: str, ru: str, name: str = "") -> Input:
    section, _, short = key.partition(".")
    handle = f"{section}_{short}" if section in ("debt", "contract", "valuation") else short
    return Input(name or handle, Text(en, ru), unit, PROJECT_FILE, key=key, handle=handle)


class Schedule(NamedTuple):
    """An input that may vary: its usual value, and a row for the years that differ."""

    usual: Input
    by_year: Input

    @property
    def value(self) -> Expr:
        return given_or(self.by_year, self.usual)


def _by_year(key: str, unit: Unit, label: Text, name: str) -> Input:
    return Input(name, label, unit, PROJECT_FILE, key=key, yearly=True)


def _schedule(key: str, en: str, ru: str, unit: Unit = RATE, *, name: str = "") -> Schedule:
    usual = _given(key, unit, en, ru, name or f"usual_{key.partition('.')[2]}")
    by_year = usual.label + Text(", in single years", ", в отдельные годы")
    return Schedule(usual, _by_year(key, unit, by_year, f"{usual.handle}_by_year"))


auction_year = _given("project.auction_year", YEAR, "Auction year", "Год отбора")
commissioning_year = _given("project.commissioning_year", YEAR, "Commissioning year", "Год ввода")
commissioning_month = _given(
    "project.commissioning_month", COUNT, "Month in which supply is due", "Месяц начала поставки по договору"
)
delay_months = _given("project.delay_months", MONTHS, "Delay", "Задержка ввода")
life_years = _given("project.life_years", YEARS, "Life of the plant", "Срок службы")
first_investment_year = Input(
    "first_investment_year", Text("First year of investment", "Первый год инвестиций"), YEAR, PROJECT_FILE
)

capacity_mw = _given("project.capacity_mw", MW, "Installed capacity", "Установленная мощность")
capex = _given("project.capex_rub_per_kw", RUB_PER_KW, "CAPEX", "Удельные капитальные затраты")
bid = _given("project.bid_capex_rub_per_kw", RUB_PER_KW, "Bid CAPEX", "Капитальные затраты в заявке")
average_bid = _given(
    "project.average_bid_capex_rub_per_kw",
    RUB_PER_KW,
    "Average bid of the auction",
    "Средние капитальные затраты в заявках",
)
localization_met = _given("project.localization_met", FLAG, "Local content met", "Локализация выполнена")
capacity_factor = _schedule("project.capacity_factor", "Capacity factor", "КИУМ")
degradation = _given("project.degradation", RATE, "Output lost each year", "Снижение выработки за год")
output_sd = _given(
    "project.output_sd", RATE, "Uncertainty of output, one deviation", "Неопределённость выработки, одно СКО"
)
exceedance = _given(
    "project.exceedance",
    RATE,
    "Chance of exceeding the output (90% for P90)",
    "Вероятность превышения выработки (90% для P90)",
)
metered_output = _by_year(
    "project.generation", KWH, Text("Metered output", "Выработка по приборам учёта"), "metered_output"
)
opex = _schedule(
    "project.opex_rub_per_kw_month",
    "OPEX, base-year prices",
    "Эксплуатационные затраты в базовых ценах",
    RUB_PER_KW_MONTH,
    name="opex_rub_per_kw_month",
)
opex_price_year = _given(
    "project.opex_price_year", YEAR, "Year of OPEX prices", "Год цен эксплуатационных затрат"
)
other_costs = _by_year(
    "project.other_costs_rub",
    RUB,
    Text("One-off costs, as given", "Разовые затраты, как заданы"),
    "other_costs_rub",
)

contract_price = _given("contract.price_rub_per_mwh", RUB_PER_MWH, "Bid price", "Цена заявки")
contract_price_year = _given("contract.price_year", YEAR, "Year of the bid's prices", "Год цен заявки")
planned_capacity_factor = _given(
    "contract.planned_capacity_factor", RATE, "Planned capacity factor", "Плановый КИУМ"
)
contract_penalty = _given(
    "contract.penalty",
    RATE,
    "Payment lost for local content or exports",
    "Снижение платы за локализацию или экспорт",
)
capex_share = _by_year(
    "project.capex_schedule", RATE, Text("CAPEX schedule", "График капитальных затрат"), "capex_schedule"
)

discount_rate = _given("finance.discount_rate", FINE_RATE, "Discount rate", "Ставка дисконтирования")
cost_of_equity = _given("finance.cost_of_equity", RATE, "Cost of equity", "Стоимость собственного капитала")
cost_of_debt = _given("finance.cost_of_debt", RATE, "Cost of debt in WACC", "Стоимость долга в WACC")
wacc_debt_share = _given("finance.wacc_debt_share", RATE, "Share of debt in WACC", "Доля долга в WACC")
feed_in_premium = _given("finance.feed_in_premium", RUB_PER_KWH, "Feed-in premium", "Надбавка к цене")
profit_tax = _schedule("finance.profit_tax", "Profit tax rate", "Ставка налога на прибыль")
property_tax = _schedule("finance.property_tax", "Property tax rate", "Ставка налога на имущество")
property_tax_share = _given(
    "finance.property_tax_share", RATE, "Share of assets liable to property tax", "Облагаемая доля имущества"
)
carry_losses_forward = _given(
    "finance.carry_losses_forward", FLAG, "Losses are carried forward", "Убытки переносятся на будущее"
)
loss_offset_cap = _schedule(
    "finance.loss_offset_cap",
    "Share of profit that past losses may cancel",
    "Доля прибыли, уменьшаемая на прошлые убытки",
    name="loss_offset_cap",
)
tax_depreciation_years = _given(
    "finance.tax_depreciation_years", YEARS, "Years of tax depreciation", "Срок налоговой амортизации"
)
depreciation_premium = _given(
    "finance.depreciation_premium", RATE, "Depreciation premium", "Амортизационная премия"
)
working_capital_days = _given(
    "finance.working_capital_days",
    DAYS,
    "Working capital, days of revenue",
    "Оборотный капитал, дней выручки",
)

debt_share = _given("debt.share", RATE, "Loan as a share of CAPEX", "Доля кредита в капитальных затратах")
target_dscr = _given("debt.target_dscr", RATIO, "Target DSCR", "Целевой DSCR")
debt_amount = _given("debt.amount_rub", RUB, "Loan as an amount", "Кредит в рублях")
debt_rate = _schedule("debt.rate", "Fixed interest rate", "Фиксированная ставка", name="debt_rate")
debt_margin = _given("debt.margin", RATE, "Margin over the base rate", "Маржа к доходности ДГО")
debt_tenor = _given(
    "debt.tenor_years", YEARS, "Years of repayment", "Срок погашения", "given_debt_tenor_years"
)
debt_fee = _given("debt.fee", RATE, "Fee on drawdowns", "Комиссия за выборку")
reserve_months = _given(
    "debt.reserve_months", MONTHS, "Reserve, months of service", "Резерв, месяцев обслуживания долга"
)
cover_after_tax = _given(
    "debt.cover_after_tax", FLAG, "Cover is measured after tax", "Покрытие считается после налога"
)
bank_schedule = _by_year(
    "debt.repayment_rub",
    RUB,
    Text("Bank's schedule of principal", "График погашения по договору"),
    "debt_repayment_rub",
)
actual_debt = _by_year(
    "debt.balance_rub",
    RUB_BALANCE,
    Text("Debt as it stands at the year's end", "Фактический долг на конец года"),
    "debt_balance_rub",
)

valuation_date = _given("valuation.date", DATE, "Valuation date", "Дата оценки")
mid_year = _given("valuation.mid_year", FLAG, "Flows arrive in mid-year", "Потоки относятся к середине года")
net_debt = _given(
    "valuation.net_debt_rub", RUB, "Net debt, in place of the model's", "Чистый долг вместо расчётного"
)

electricity_price, regulator_price, inflation, price_index, base_rate = outlook.KNOWN
SCHEDULES = (capacity_factor, opex, profit_tax, property_tax, loss_offset_cap, debt_rate)
FROM_THE_FIRST_INVESTMENT = (profit_tax, loss_offset_cap, debt_rate)  # the others start with the plant


FACTOR_LABELS = {
    "electricity_price": Text("Electricity price", "Цена электроэнергии"),
    "inflation": Text("Inflation", "Инфляция"),
    "base_rate": Text("Base rate", "Доходность ДГО"),
    "capex": Text("CAPEX", "Капитальные затраты"),
    "capacity_factor": Text("Capacity factor", "КИУМ"),
    "opex": Text("OPEX", "Эксплуатационные затраты"),
    "discount_rate": Text("Discount rate", "Ставка дисконтирования"),
}
multipliers = {
    factor: Input(
        f"{factor}_multiplier",
        label + Text(": multiplier", ": множитель"),
        FACTOR,
        SPIDER,
        key=f"multipliers.{factor}",
        handle=f"{factor}_multiplier",
    )
    for factor, label in FACTOR_LABELS.items()
}

# Single values that the formulas expect to find blank at times.
OPTIONAL = frozenset(
    {bid, discount_rate, cost_of_equity, cost_of_debt, wacc_debt_share}
    | {debt_share, debt_amount, target_dscr, debt_rate.usual, debt_margin, debt_tenor}
    | {
        output_sd,
        opex_price_year,
        tax_depreciation_years,
        valuation_date,
        net_debt,
        outlook.long_run_base_rate,
        *outlook.FIXED,
    }
)
