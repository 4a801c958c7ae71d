"""The inputs that a project file gives. A blank one (NaN) means "not given"."""

from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.core.units import (
    FACTOR,
    FINE_RATE,
    FLAG,
    MW,
    RATE,
    RATIO,
    RUB_PER_KW,
    RUB_PER_KW_MONTH,
    RUB_PER_KWH,
    YEAR,
    YEARS,
    Unit,
)
from rumodel.formula import Expr, Input, given_or
from rumodel.model.sources import MARKET, PROJECT_FILE, SPIDER


def _given(key: str, unit: Unit, en: str, ru: str, name: str = "") -> Input:
    section, _, short = key.partition(".")
    handle = f"debt_{short}" if section == "debt" else short
    return Input(name or handle, Text(en, ru), unit, PROJECT_FILE, key=key, handle=handle)


class Schedule(NamedTuple):
    """An input that may vary: its usual value, and a row for the years that differ."""

    usual: Input
    by_year: Input

    @property
    def value(self) -> Expr:
        return given_or(self.by_year, self.usual)


def _schedule(key: str, en: str, ru: str) -> Schedule:
    short = key.partition(".")[2]
    by_year = Text(en, ru) + Text(", in years that differ", ", в отдельные годы")
    return Schedule(
        _given(key, RATE, en, ru, f"usual_{short}"),
        Input(f"{short}_by_year", by_year, RATE, PROJECT_FILE, key=key, yearly=True),
    )


auction_year = _given("project.auction_year", YEAR, "Auction year", "Год отбора")
commissioning_year = _given("project.commissioning_year", YEAR, "Commissioning year", "Год ввода")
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
opex = _given(
    "project.opex_rub_per_kw_month",
    RUB_PER_KW_MONTH,
    "OPEX, base-year prices",
    "Эксплуатационные затраты в базовых ценах",
)
capex_share = Input(
    "capex_schedule",
    Text("CAPEX schedule", "График капитальных затрат"),
    RATE,
    PROJECT_FILE,
    key="project.capex_schedule",
    yearly=True,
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
loss_offset_cap = _given(
    "finance.loss_offset_cap",
    RATE,
    "Share of profit that past losses may cancel",
    "Доля прибыли, уменьшаемая на прошлые убытки",
)

debt_share = _given("debt.share", RATE, "Loan as a share of CAPEX", "Доля кредита в капитальных затратах")
target_dscr = _given("debt.target_dscr", RATIO, "Target DSCR", "Целевой DSCR")
debt_rate = _given("debt.rate", RATE, "Fixed interest rate", "Фиксированная ставка")
debt_margin = _given("debt.margin", RATE, "Margin over the base rate", "Маржа к доходности ДГО")
debt_tenor = _given("debt.tenor_years", YEARS, "Years of repayment", "Срок погашения")


def _market(short: str, unit: Unit, en: str, ru: str) -> Input:
    return Input(f"given_{short}", Text(en, ru), unit, MARKET, key=f"market.{short}", yearly=True)


electricity_price = _market("electricity_price", RUB_PER_KWH, "Day-ahead price", "Цена РСВ")
regulator_price = _market(
    "regulator_price", RUB_PER_KWH, "Regulator's price, if it differs", "Цена регулятора, если отличается"
)
inflation = _market("inflation", RATE, "Inflation, December on December", "Инфляция, декабрь к декабрю")
price_index = _market(
    "price_index", FACTOR, "Price index, in place of inflation", "Индекс цен вместо инфляции"
)
base_rate = _market("base_rate", RATE, "Yield of long government bonds", "Средняя доходность ДГО")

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
    | {debt_share, target_dscr, debt_rate, debt_margin}
)
