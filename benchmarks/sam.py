"""NREL-PySAM's Singleowner, set up as the plain equivalent of a rumodel project.

SAM is given the yearly revenue and costs, and works out depreciation, tax, any loan, NPV and IRR itself.
The project must spend all its CAPEX in the year before commissioning, and offset its losses at once.
"""

from __future__ import annotations

from typing import Any

from PySAM import Singleowner

from rumodel import Result

_HOURS = 8760
_SET_TO_ZERO = (
    "inflation_rate property_tax_rate insurance_rate salvage_percentage cost_debt_closing cost_debt_fee "
    "cost_other_financing dscr_reserve_months months_receivables_reserve months_working_reserve "
    "reserves_interest construction_financing_cost equip1_reserve_cost equip2_reserve_cost "
    "equip3_reserve_cost ppa_escalation om_fixed_escal depr_alloc_macrs_5_percent depr_alloc_macrs_15_percent "
    "depr_alloc_sl_5_percent depr_alloc_sl_15_percent depr_alloc_sl_20_percent depr_alloc_sl_39_percent "
    "depr_bonus_fed depr_bonus_sta debt_option debt_percent payment_option"
)
_ZERO_IN_EVERY_YEAR = (
    "state_tax_rate om_capacity om_production degradation ptc_fed_amount ptc_sta_amount itc_fed_percent "
    "itc_sta_percent"
)


def singleowner(result: Result, scheme: str = "capacity") -> Any:
    """A model ready for `execute()`."""
    plant, debt = result.project.settings.project, result.project.settings.debt
    years = result.cash_flow[scheme].loc[plant.commissioning_year :]
    output = years["generation"].iloc[0]
    inputs: dict[str, Any] = dict.fromkeys(_SET_TO_ZERO.split(), 0)
    inputs |= {name: [0] for name in _ZERO_IN_EVERY_YEAR.split()}
    inputs |= {
        "analysis_period": plant.life_years,
        "flip_target_year": plant.life_years,
        "system_capacity": plant.capacity_mw * 1000,
        "total_installed_cost": plant.capacity_mw * 1000 * plant.capex_rub_per_kw,
        "gen": [output / _HOURS] * _HOURS,
        "system_use_lifetime_output": 0,
        "ppa_soln_mode": 1,
        "ppa_price_input": list(years["revenue"] / output),
        "om_fixed": list(years["opex"] + years["property_tax"]),
        "federal_tax_rate": list(100 * result.lines["profit_tax_rate"].loc[plant.commissioning_year :]),
        "real_discount_rate": 100 * result.values.number(result.model["applied_discount_rate"]),
        "depr_alloc_custom_percent": 100,
        "depr_custom_schedule": [100 / plant.life_years] * plant.life_years,
    }
    if debt:
        inputs |= {
            "term_tenor": debt.tenor_years,
            "term_int_rate": 100 * float(result.lines["interest_rate"].loc[plant.commissioning_year]),
        }
        inputs |= {"cost_debt_fee": 100 * debt.fee, "dscr_reserve_months": debt.reserve_months}
        if debt.target_dscr:
            inputs |= {"debt_option": 1, "dscr": debt.target_dscr, "dscr_limit_debt_fraction": 0}
        else:
            inputs["debt_percent"] = 100 * (debt.share or 0)
    model = Singleowner.default("WindPowerSingleOwner")
    for name, value in inputs.items():
        model.value(name, value)
    return model
