"""What the sections share: the groups of inputs, common ranges, and what ties a value to a plant."""

from rumodel.core.fields import Range
from rumodel.core.language import Text

TIMELINE = Text("Timeline", "Сроки")
VALUATION = Text("Valuation", "Оценка")
ACCOUNTS = Text("Last accounts", "Последняя отчётность")
PAID_PRICES = Text("Prices that were paid", "Фактические цены")
SHOCKS = Text("Shocks", "Шоки")
CONTRACT = Text("Contract", "Договор")
PLANT = Text("Plant", "Объект")
PREMIUM = Text("Feed-in premium", "Надбавка к цене")
DISCOUNTING = Text("Discounting", "Дисконтирование")
TAX = Text("Tax paid and working capital", "Уплачиваемые налоги и оборотный капитал")
DEBT = Text("Debt", "Кредит")
# In reading order.
GROUPS = (
    TIMELINE,
    VALUATION,
    ACCOUNTS,
    PAID_PRICES,
    CONTRACT,
    PLANT,
    PREMIUM,
    DISCOUNTING,
    TAX,
    DEBT,
    SHOCKS,
)

YEARLY_RATE = Range(-0.5, 1, rate=True, below_high=True)
CAPEX = Range(0, 1e7, above_low=True)
TAX_RATE = Range(0, 1, rate=True, below_high=True)
MONEY = Range(0, 1e15)
SIGNED_MONEY = Range(-1e15, 1e15)
Yearly = float | dict[int, float]

OF_A_TECHNOLOGY = ("project.technology",)
OF_A_SIZE = (*OF_A_TECHNOLOGY, "project.capacity_mw")
OF_AN_AUCTION = (*OF_A_TECHNOLOGY, "project.auction_year", "project.commissioning_year")
OF_A_COST = (*OF_AN_AUCTION, "project.capex_rub_per_kw")
OF_A_BID = (*OF_A_COST, "project.bid_capex_rub_per_kw")
