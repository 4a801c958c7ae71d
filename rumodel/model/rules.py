"""The rule values that formulas use. They are declared in project/sections/rules.py."""

from rumodel.formula import Input
from rumodel.model.sources import RULE
from rumodel.project.file import DECLARATIONS

LINES: list[Input] = []


def _rule(name: str) -> Input:
    LINES.append(Input.declared(DECLARATIONS[f"rules.{name}"], RULE))
    return LINES[-1]


contract_years = _rule("contract_years")
base_return = _rule("base_return")
reference_yield = _rule("reference_yield")
normative_capacity_factor = _rule("normative_capacity_factor")
opex_norm = _rule("opex_norm_rub_per_kw_month")
production_cost = _rule("production_cost_rub_per_mwh")
price_index_base_year = _rule("price_index_base_year")
own_needs = _rule("own_needs_coefficient")
after_payback = _rule("after_payback_coefficient")
missed_localization = _rule("missed_localization_coefficient")
profit_tax_rate = _rule("price_profit_tax_rate")
property_tax_rate = _rule("price_property_tax_rate")
property_life = _rule("price_property_life_years")
lower_load_threshold = _rule("lower_load_threshold")
upper_load_threshold = _rule("upper_load_threshold")
lower_load_coefficient = _rule("lower_load_coefficient")
middle_load_coefficient = _rule("middle_load_coefficient")
late_penalty_share = _rule("late_penalty_share")
capex_limit = _rule("capex_limit_rub_per_kw")

# These two govern the auction and enter no formula; they are shown for reference.
required_localization = _rule("required_localization")
target_volume = _rule("target_volume_mw")
