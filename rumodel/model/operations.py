"""Output and assets, which are the same under both schemes."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, KW, KWH, MONTHS, RATE, RUB, RUB_BALANCE, RUB_PER_KW
from rumodel.formula import (
    Line,
    adjusted,
    all_of,
    given_or,
    if_,
    is_given,
    maximum,
    minimum,
    normal_quantile,
    previous,
    sum_product,
    total,
)
from rumodel.model import accounts, inputs, market, rules, shocks, timing
from rumodel.model.constants import half_year, hours_per_year, kw_per_mw, months_per_year
from rumodel.model.sources import ASSUMED, DEFINITION, TAX_CODE, equation, secondary

capacity_kw = Line(
    "capacity_kw", Text("Capacity in kW", "Мощность в кВт"), KW, DEFINITION, inputs.capacity_mw * kw_per_mw
)
exceedance_factor = Line(
    "exceedance_factor",
    Text(
        "Output at the chosen exceedance, as a share of the expected",
        "Отношение выработки при заданной вероятности к ожидаемой",
    ),
    FACTOR,
    DEFINITION,
    1 - normal_quantile(inputs.exceedance) * given_or(inputs.output_sd, 0),
)
usual_capacity_factor = Line(
    "normative_or_planned_capacity_factor",
    Text("Capacity factor of the norm, or of a contract's plan", "Нормативный или плановый КИУМ"),
    RATE,
    ASSUMED,
    rules.normative_capacity_factor,
)
_full_output = capacity_kw * hours_per_year * timing.running
metered_capacity_factor = Line(
    "metered_capacity_factor",
    Text("Capacity factor from the metered months", "КИУМ за месяцы с данными учёта"),
    RATE,
    DEFINITION,
    given_or(inputs.metered_output, 0) / _full_output,
    during=timing.in_operation,
)
_age_on_1_january = maximum(0, (timing.january - timing.start) / months_per_year)
_left_after_degradation = (1 - inputs.degradation) ** _age_on_1_january
complete_year = timing.flag(
    "complete_metered_year",
    Text("Year that is metered in all twelve months", "Флаг года с данными учёта за все 12 месяцев"),
    lambda: all_of(
        is_given(inputs.metered_output), given_or(inputs.metered_share, 1).equals(1), timing.running.equals(1)
    ),
)
undegraded_capacity_factor = Line(
    "undegraded_capacity_factor",
    Text("Capacity factor of a complete year, before degradation", "КИУМ полного года до снижения выработки"),
    RATE,
    DEFINITION,
    metered_capacity_factor / _left_after_degradation,
    during=complete_year,
)
default_capacity_factor = Line(
    "default_capacity_factor",
    Text("Capacity factor where none is given", "КИУМ, если он не задан"),
    RATE,
    ASSUMED,
    if_(
        all_of(timing.has_date, total(complete_year) > 0),
        total(undegraded_capacity_factor) / total(complete_year),
        usual_capacity_factor,
    ),
)
base_capacity_factor = Line(
    "base_capacity_factor",
    Text("Capacity factor before degradation and stresses", "КИУМ до снижения выработки и стрессов"),
    RATE,
    ASSUMED,
    given_or(inputs.capacity_factor.by_year, given_or(inputs.capacity_factor.usual, default_capacity_factor)),
)
unmetered_capacity_factor = Line(
    "unmetered_capacity_factor",
    Text("Capacity factor expected of the months not metered", "Ожидаемый КИУМ за месяцы без данных учёта"),
    RATE,
    ASSUMED,
    if_(is_given(inputs.metered_output), 1 - given_or(inputs.metered_share, 1), 1)
    * base_capacity_factor
    * if_(timing.is_ahead, exceedance_factor, 1)
    * _left_after_degradation,
    during=timing.in_operation,
)
expected_capacity_factor = Line(
    "expected_capacity_factor",
    Text("Capacity factor, metered or expected", "КИУМ по приборам учёта или ожидаемый"),
    RATE,
    ASSUMED,
    metered_capacity_factor + unmetered_capacity_factor,
    during=timing.in_operation,
)
_output_stress = timing.stress("capacity_factor") * (1 + shocks.APPLIED["output"])
capacity_factor = Line(
    "capacity_factor",
    Text("Capacity factor applied", "Применяемый КИУМ"),
    RATE,
    DEFINITION,
    if_(
        timing.has_date,  # what has been metered is then a fact
        metered_capacity_factor + unmetered_capacity_factor * _output_stress,
        expected_capacity_factor * _output_stress,
    ),
    during=timing.in_operation,
)
generation = Line(
    "generation", Text("Generation", "Выработка"), KWH, DEFINITION, _full_output * capacity_factor
)
electricity_revenue = Line(
    "electricity_revenue",
    Text("Electricity sales", "Выручка от электроэнергии"),
    RUB,
    equation(15),
    generation * market.electricity_price,
    during=timing.in_operation,
)

planned_share = Line(
    "planned_capex_share",
    Text("Share of CAPEX planned for the year", "Плановая доля капитальных затрат года"),
    RATE,
    DEFINITION,
    given_or(inputs.capex_share, 0),
    during=timing.in_project,
)
capex_overrun = Line(
    "capex_overrun",
    Text("Multiplier of the whole CAPEX", "Множитель всех капитальных затрат"),
    FACTOR,
    DEFINITION,
    if_(
        timing.has_date,
        1 + (inputs.multipliers["capex"] - 1) * sum_product(planned_share, timing.is_ahead),
        inputs.multipliers["capex"],
    ),
)
capex_per_kw = Line(
    "capex_per_kw",
    Text("CAPEX per kW, after the multiplier", "Удельные капитальные затраты с учётом множителя"),
    RUB_PER_KW,
    DEFINITION,
    adjusted(inputs.capex * capex_overrun, inputs.capex),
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
    if_(planned_share > 0, total_capex * planned_share * (timing.stress("capex") / capex_overrun), 0),
)
depreciation = Line(
    "depreciation",
    Text("Depreciation", "Амортизация"),
    RUB,
    equation(16),
    accounts.run_on_or(
        inputs.stated_fixed_assets,
        inputs.stated_fixed_assets
        * months_per_year
        * timing.running
        / (timing.end - accounts.first_month_after),
        total_capex * (timing.running / inputs.life_years),
    ),
    during=timing.in_operation,
)
assets_restated: Line = Line(
    "assets_restated",
    Text("Fixed assets restated to the accounts", "Корректировка основных средств по отчётности"),
    RUB,
    ASSUMED,
    lambda: if_(
        accounts.is_stated(inputs.stated_fixed_assets),
        inputs.stated_fixed_assets - (previous(fixed_assets) + capex - depreciation),
        0,
    ),
)
fixed_assets: Line = Line(
    "fixed_assets",
    Text("Fixed assets at the year's end", "Основные средства на конец года"),
    RUB_BALANCE,
    DEFINITION,
    lambda: previous(fixed_assets) + capex - depreciation + assets_restated,
    during=timing.in_project,
)
book_value = Line(
    "book_value",
    Text("Book value, mean of the year", "Среднегодовая остаточная стоимость"),
    RUB_BALANCE,
    DEFINITION,
    accounts.run_on_or(
        inputs.stated_fixed_assets,
        previous(fixed_assets) - half_year * depreciation,
        total_capex * (1 - (timing.years_run - half_year * timing.running) / inputs.life_years),
    ),
    during=timing.in_operation,
)

_tax_months = months_per_year * minimum(
    given_or(inputs.tax_depreciation_years, inputs.life_years), inputs.life_years
)
tax_depreciation_share = Line(
    "tax_depreciation_share",
    Text(
        "Share of CAPEX deducted for tax, with the depreciation premium",
        "Норма налоговой амортизации с учётом амортизационной премии",
    ),
    RATE,
    secondary(TAX_CODE + Text(", art. 258(9)", ", п. 9 ст. 258")),
    if_(timing.year.equals(timing.first_output_year), inputs.depreciation_premium, 0)
    + (1 - inputs.depreciation_premium)
    * timing.months(timing.start, timing.start + _tax_months)
    / _tax_months,
)
tax_months_left = Line(
    "tax_months_left",
    Text(
        "Months of tax life after the accounts, at least 12",
        "Месяцев налоговой амортизации после отчётности, не меньше 12",
    ),
    MONTHS,
    ASSUMED,
    maximum(months_per_year, timing.start + _tax_months - maximum(accounts.first_month_after, timing.start)),
)
tax_depreciation = Line(
    "tax_depreciation",
    Text("Tax depreciation", "Налоговая амортизация"),
    RUB,
    DEFINITION,
    accounts.run_on_or(
        inputs.stated_tax_assets,
        inputs.stated_tax_assets
        * timing.months(accounts.first_month_after, accounts.first_month_after + tax_months_left)
        / tax_months_left,
        total_capex * tax_depreciation_share,
    ),
    during=timing.in_operation,
)
profit_tax_rate = Line(
    "profit_tax_rate",
    Text("Profit tax rate applied", "Применяемая ставка налога на прибыль"),
    RATE,
    equation(17),
    inputs.profit_tax.value,
    during=timing.in_project,
)

OUTPUT = (
    capacity_kw,
    exceedance_factor,
    metered_capacity_factor,
    complete_year,
    undegraded_capacity_factor,
    usual_capacity_factor,
    default_capacity_factor,
    base_capacity_factor,
    unmetered_capacity_factor,
    expected_capacity_factor,
    capacity_factor,
    generation,
    electricity_revenue,
)
ASSETS = (
    planned_share,
    capex_overrun,
    capex_per_kw,
    total_capex,
    capex,
    depreciation,
    assets_restated,
    fixed_assets,
    book_value,
)
TAX = (tax_depreciation_share, tax_months_left, tax_depreciation, profit_tax_rate)
