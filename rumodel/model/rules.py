"""The rule values that formulas use. The values themselves are in data/rules.toml."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, MW, RATE, RUB_PER_KW, RUB_PER_KW_MONTH, RUB_PER_MWH, YEAR, YEARS, Unit
from rumodel.formula import Input
from rumodel.model.sources import RULE

LINES: list[Input] = []


def _rule(name: str, unit: Unit, en: str, ru: str) -> Input:
    LINES.append(Input(name, Text(en, ru), unit, RULE, key=f"rules.{name}"))
    return LINES[-1]


contract_years = _rule("contract_years", YEARS, "Term of the contract", "Срок ДПМ")
base_return = _rule("base_return", RATE, "Base return", "Базовая норма доходности")
reference_yield = _rule("reference_yield", RATE, "Reference bond yield", "Базовая доходность ДГО")
normative_capacity_factor = _rule(
    "normative_capacity_factor", RATE, "Normative capacity factor", "Нормативный КИУМ"
)
opex_norm = _rule(
    "opex_norm_rub_per_kw_month",
    RUB_PER_KW_MONTH,
    "OPEX norm, base-year prices",
    "Норматив эксплуатационных затрат в базовых ценах",
)
production_cost = _rule(
    "production_cost_rub_per_mwh",
    RUB_PER_MWH,
    "Production cost, base-year prices",
    "Удельные затраты на выработку в базовых ценах",
)
price_index_base_year = _rule(
    "price_index_base_year", YEAR, "Base year of the price index", "Базовый год индекса цен"
)
own_needs = _rule("own_needs_coefficient", FACTOR, "Own-needs coefficient", "Коэффициент собственных нужд")
after_payback = _rule(
    "after_payback_coefficient",
    FACTOR,
    "Coefficient for profit after payback",
    "Коэффициент прибыли после срока окупаемости",
)
missed_localization = _rule(
    "missed_localization_coefficient",
    FACTOR,
    "Coefficient if local content is missed",
    "Коэффициент при невыполнении локализации",
)
profit_tax_rate = _rule(
    "price_profit_tax_rate", RATE, "Profit tax rate inside the price", "Ставка налога на прибыль в цене"
)
property_tax_rate = _rule(
    "price_property_tax_rate", RATE, "Property tax rate inside the price", "Ставка налога на имущество в цене"
)
property_life = _rule(
    "price_property_life_years", YEARS, "Asset life inside the price", "Срок амортизации в цене"
)
lower_load_threshold = _rule(
    "lower_load_threshold", RATE, "Lower load threshold, of the norm", "Нижний порог загрузки, от норматива"
)
upper_load_threshold = _rule(
    "upper_load_threshold", RATE, "Upper load threshold, of the norm", "Верхний порог загрузки, от норматива"
)
lower_load_coefficient = _rule(
    "lower_load_coefficient",
    FACTOR,
    "Load coefficient up to the lower threshold",
    "Коэффициент загрузки до нижнего порога",
)
middle_load_coefficient = _rule(
    "middle_load_coefficient",
    FACTOR,
    "Load coefficient up to the upper threshold",
    "Коэффициент загрузки до верхнего порога",
)
late_penalty_share = _rule(
    "late_penalty_share",
    RATE,
    "Penalty for a late month, of the price",
    "Штраф за месяц просрочки, доля цены",
)
capex_limit = _rule("capex_limit_rub_per_kw", RUB_PER_KW, "CAPEX limit", "Предельные капитальные затраты")

# These two govern the auction and enter no formula; they are shown for reference.
required_localization = _rule(
    "required_localization", RATE, "Local content required", "Целевая степень локализации"
)
target_volume = _rule("target_volume_mw", MW, "Target volume of the year", "Целевой объём ввода за год")
