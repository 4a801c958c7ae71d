"""The lines of the inputs that a project file gives, made from their declarations. NaN means "not given".

A formula may name any of them by its key, as `INPUT["debt.fee"]`. The names below are only shorter.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from rumodel.core.fields import SHARE
from rumodel.core.language import Text
from rumodel.core.units import RATE, YEAR
from rumodel.formula import Expr, Input, given_or
from rumodel.market import outlook
from rumodel.model.sources import ASSUMED, PROJECT_FILE, SPIDER
from rumodel.project.file import DECLARATIONS
from rumodel.project.sections.stresses import MULTIPLIER_SUFFIX


class Schedule(NamedTuple):
    """An input that may vary: its usual value, and a row for the years that differ."""

    usual: Input
    by_year: Input

    @classmethod
    def of(cls, usual: Input) -> "Schedule":
        label = usual.label + Text(", in single years", " в отдельные годы")
        by_year = Input(
            f"{usual.handle}_by_year",
            label,
            usual.unit,
            usual.source,
            key=usual.key,
            yearly=True,
            declaration=usual.declaration,
        )
        return cls(usual, by_year)

    @property
    def value(self) -> Expr:
        return given_or(self.by_year, self.usual)


def in_quarter(label: Text, number: int) -> Text:
    return label + Text(", Q{}", ", {} кв.").format(number)


def _by_quarter(key: str, name: str, **traits: Any) -> tuple[Input, ...]:
    declared = replace(DECLARATIONS[key], **traits)
    assert declared.unit is not None
    return tuple(
        Input(
            f"{name}_q{number}",
            in_quarter(declared.label, number),
            declared.unit,
            PROJECT_FILE,
            key=key,
            handle=f"{name}_q{number}",
            yearly=declared.shape == "yearly",
            declaration=declared if number == 4 else replace(declared, note=""),  # said once, below them all
        )
        for number in (1, 2, 3, 4)
    )


_SEASONS = "project.seasons"
seasons = _by_quarter(_SEASONS, "seasons")
usual_seasons = tuple(
    Input(
        f"usual_season_q{number}",
        in_quarter(
            Text("Share of output as metered, or else usual", "Доля выработки по учёту или обычная"), number
        ),
        RATE,
        ASSUMED,
    )
    for number in (1, 2, 3, 4)
)
dated_payments = _by_quarter(
    "debt.repayment_rub",
    "dated_repayment",
    label=Text("Principal by the dated schedule", "Погашение по графику с датами"),
    note=Text(
        "If any is filled in, these are the whole schedule and set the term. They are scaled to the latest stated debt",
        "Если они заполнены, это весь график, и он задаёт срок. Их сумма приводится к последнему фактическому долгу",
    ),
)
# The keys that fill a line for each quarter.
QUARTERLY = {lines[0].key: lines for lines in (seasons, dated_payments)}

INPUT = {
    key: Input.declared(declared, SPIDER if key.startswith("multipliers.") else PROJECT_FILE)
    for key, declared in DECLARATIONS.items()
    if declared.unit and not key.startswith(("market.", "rules.")) and key != _SEASONS
}
SCHEDULE = {key: Schedule.of(line) for key, line in INPUT.items() if DECLARATIONS[key].shape == "schedule"}
SCHEDULES = tuple(SCHEDULE.values())


def in_group(group: Text) -> list[Input]:
    """The single values under one heading."""
    lines = [line for key, line in INPUT.items() if DECLARATIONS[key].group is group and not line.yearly]
    return [*lines, *seasons] if DECLARATIONS[_SEASONS].group is group else lines


def rows_of_years() -> list[Input]:
    rows = []
    for key, line in INPUT.items():
        if key in SCHEDULE:
            rows.append(SCHEDULE[key].by_year)
        elif line.yearly:
            rows += [line, metered_share] if line is metered_output else [line, *QUARTERLY.get(key, ())]
    return rows


def overriders(line: Input) -> list[Input]:
    """The inputs that, where given, take this one's effect away wholly or in part."""
    return [INPUT[key] for key in line.declaration.overridden_by] if line.declaration else []


first_investment_year = Input(
    "first_investment_year", Text("First year of investment", "Первый год инвестиций"), YEAR, PROJECT_FILE
)

auction_year = INPUT["project.auction_year"]
commissioning_year = INPUT["project.commissioning_year"]
commissioning_month = INPUT["project.commissioning_month"]
delay_months = INPUT["project.delay_months"]
life_years = INPUT["project.life_years"]
capacity_mw = INPUT["project.capacity_mw"]
capex = INPUT["project.capex_rub_per_kw"]
bid = INPUT["project.bid_capex_rub_per_kw"]
bid_follows_capex = INPUT["project.bid_follows_capex"]
average_bid = INPUT["project.average_bid_capex_rub_per_kw"]
localization_met = INPUT["project.localization_met"]
capacity_factor = SCHEDULE["project.capacity_factor"]
degradation = INPUT["project.degradation"]
output_sd = INPUT["project.output_sd"]
exceedance = INPUT["project.exceedance"]
metered_output = INPUT["project.generation"]
metered_share = Input.declared(
    replace(
        DECLARATIONS[metered_output.key],
        name="metered_share",
        label=Text("Share of the year's output that is metered", "Доля годовой выработки по приборам учёта"),
        unit=RATE,
        note=Text("Blank beside metered output: the whole year", "Пусто при заданной выработке: весь год"),
        limits=SHARE,
    ),
    PROJECT_FILE,
)
opex = SCHEDULE["project.opex_rub_per_kw_month"]
opex_price_year = INPUT["project.opex_price_year"]
other_costs = INPUT["project.other_costs_rub"]
capex_share = INPUT["project.capex_schedule"]

contract_price = INPUT["contract.price_rub_per_mwh"]
contract_price_year = INPUT["contract.price_year"]
planned_capacity_factor = INPUT["contract.planned_capacity_factor"]
contract_penalty = INPUT["contract.penalty"]

discount_rate = INPUT["finance.discount_rate"]
cost_of_equity = INPUT["finance.cost_of_equity"]
cost_of_debt = INPUT["finance.cost_of_debt"]
wacc_debt_share = INPUT["finance.wacc_debt_share"]
shareholder_rate = INPUT["finance.shareholder_rate"]
feed_in_premium = INPUT["finance.feed_in_premium"]
profit_tax = SCHEDULE["finance.profit_tax"]
property_tax = SCHEDULE["finance.property_tax"]
property_tax_share = INPUT["finance.property_tax_share"]
carry_losses_forward = INPUT["finance.carry_losses_forward"]
loss_offset_cap = SCHEDULE["finance.loss_offset_cap"]
tax_depreciation_years = INPUT["finance.tax_depreciation_years"]
depreciation_premium = INPUT["finance.depreciation_premium"]
working_capital_days = INPUT["finance.working_capital_days"]
run_at_a_loss = INPUT["finance.run_at_a_loss"]

debt_share = INPUT["debt.share"]
target_dscr = INPUT["debt.target_dscr"]
debt_amount = INPUT["debt.amount_rub"]
debt_rate = SCHEDULE["debt.rate"]
debt_margin = INPUT["debt.margin"]
debt_tenor = INPUT["debt.tenor_years"]
debt_fee = INPUT["debt.fee"]
reserve_months = INPUT["debt.reserve_months"]
cover_after_tax = INPUT["debt.cover_after_tax"]
over_key_rate = INPUT["debt.index"]
debt_last_year = INPUT["debt.last_year"]
payments_per_year = INPUT["debt.payments_per_year"]
covenant = INPUT["debt.covenant"]
tests_per_year = INPUT["debt.tests_per_year"]
test_months = INPUT["debt.test_months"]
max_leverage = INPUT["debt.max_leverage"]
sizing_dscr = INPUT["debt.sizing_dscr"]
bank_schedule = INPUT["debt.repayment_rub"]
actual_debt = INPUT["debt.balance_rub"]

valuation_date = INPUT["valuation.date"]
mid_year = INPUT["valuation.mid_year"]
indicative = INPUT["valuation.indicative"]
net_debt = INPUT["valuation.net_debt_rub"]
spread = INPUT["valuation.spread"]
purchase_price = INPUT["valuation.price_rub"]
debt_at_date = INPUT["valuation.debt_rub"]
cash_at_date = INPUT["valuation.cash_rub"]
working_capital_at_date = INPUT["valuation.working_capital_rub"]
shareholder_loan_at_date = INPUT["valuation.shareholder_loan_rub"]

stated_price = INPUT["actuals.capacity_price"]
price_factor = INPUT["actuals.price_factor"]
accounts_year = INPUT["accounts.year"]
stated_fixed_assets = INPUT["accounts.fixed_assets_rub"]
stated_tax_assets = INPUT["accounts.tax_assets_rub"]
stated_tax_losses = INPUT["accounts.tax_losses_rub"]
stated_working_capital = INPUT["accounts.working_capital_rub"]
stated_cash = INPUT["accounts.cash_rub"]
stated_shareholder_loan = INPUT["accounts.shareholder_loan_rub"]
stated_revenue = INPUT["accounts.revenue_rub"]

electricity_price, regulator_price = outlook.electricity_price, outlook.regulator_price
price_follows_inflation = Input.declared(DECLARATIONS["market.price_follows_inflation"], PROJECT_FILE)
inflation, price_index, base_rate = outlook.inflation, outlook.price_index, outlook.base_rate

multipliers = {line.short_key: line for line in INPUT.values() if line.section == "multipliers"}
FACTOR_LABELS = {
    factor: Text(line.label.removesuffix(MULTIPLIER_SUFFIX), line.label.ru.removesuffix(MULTIPLIER_SUFFIX.ru))
    for factor, line in multipliers.items()
}
