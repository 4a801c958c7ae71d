"""Output, costs and assets, which are the same under both schemes."""

from rumodel.core.language import Text
from rumodel.core.units import KW, KWH, RATE, RUB, RUB_BALANCE, RUB_PER_KW
from rumodel.formula import Line
from rumodel.model import given, market, timing
from rumodel.model.constants import half_year, hours_per_year, kw_per_mw, months_per_year
from rumodel.model.sources import DEFINITION, SPIDER, equation

capacity_kw = Line(
    "capacity_kw", Text("Capacity in kW", "Мощность в кВт"), KW, DEFINITION, given.capacity_mw * kw_per_mw
)
capacity_factor = Line(
    "capacity_factor",
    Text("Achieved capacity factor", "Фактический КИУМ"),
    RATE,
    DEFINITION,
    given.capacity_factor.value
    * given.multipliers["capacity_factor"]
    * (1 - given.degradation) ** (timing.age - 1),
    during=timing.in_operation,
)
generation = Line(
    "generation",
    Text("Generation", "Выработка"),
    KWH,
    DEFINITION,
    capacity_kw * hours_per_year * capacity_factor,
)
electricity_revenue = Line(
    "electricity_revenue",
    Text("Electricity sales", "Выручка от электроэнергии"),
    RUB,
    equation(15),
    generation * market.electricity_price,
    during=timing.in_operation,
)
opex = Line(
    "opex",
    Text("OPEX", "Эксплуатационные затраты"),
    RUB,
    equation(15),
    months_per_year * given.opex * given.multipliers["opex"] * capacity_kw * market.price_index,
    during=timing.in_operation,
)

capex_per_kw = Line(
    "capex_per_kw",
    Text("Actual CAPEX per kW", "Фактические удельные капитальные затраты"),
    RUB_PER_KW,
    SPIDER,
    given.capex * given.multipliers["capex"],
)
total_capex = Line(
    "total_capex",
    Text("Total CAPEX", "Капитальные затраты, всего"),
    RUB,
    DEFINITION,
    capex_per_kw * capacity_kw,
)
capex = Line(
    "capex",
    Text("CAPEX spent", "Капитальные затраты"),
    RUB,
    equation(18),
    total_capex * given.capex_share,
    during=timing.in_construction,
)
depreciation = Line(
    "depreciation",
    Text("Depreciation", "Амортизация"),
    RUB,
    equation(16),
    total_capex / given.life_years,
    during=timing.in_operation,
)
book_value = Line(
    "book_value",
    Text("Book value, mean of the year", "Среднегодовая остаточная стоимость"),
    RUB_BALANCE,
    DEFINITION,
    total_capex - depreciation * (timing.age - half_year),
    during=timing.in_operation,
)
property_tax = Line(
    "property_tax",
    Text("Property tax", "Налог на имущество"),
    RUB,
    equation(15),
    given.property_tax.value * given.property_tax_share * book_value,
    during=timing.in_operation,
)
profit_tax_rate = Line(
    "profit_tax_rate",
    Text("Profit tax rate of the year", "Ставка налога на прибыль в этом году"),
    RATE,
    equation(17),
    given.profit_tax.value,
    during=timing.in_project,
)
