"""The plant that every scheme shares: its output, its cost, and its best size for a given revenue."""

from rumodel.core.language import Text
from rumodel.core.units import RATE
from rumodel.formula import NONE, Expr, Line, given_or, if_, is_given, minimum
from rumodel.options.formulas import only_if, power
from rumodel.options.timing_model.inputs import (
    CAPACITY,
    COST,
    DISCOUNT_RATE,
    DRIFT,
    OUTPUT_EXPONENT,
    OUTPUT_SCALE,
    OVERRUN,
    PAPER,
    PRICE,
    SALES_FINITE,
    SITE_CAP,
)
from rumodel.options.units import EUR, EUR_PER_MW, EUR_PER_YEARLY_MWH, MWH_A_YEAR

HOURS_A_YEAR = 8760
# As the exponent nears 1, an uncapped best size outgrows floating point. Beyond this it is told in words.
LARGEST_SIZE_MW = 1e9


def output_of(size: Expr) -> Expr:
    return OUTPUT_SCALE * size**OUTPUT_EXPONENT


def size_where(marginal_gain: Expr) -> Expr:
    """The size x at which x^(1 - b) equals `marginal_gain`, within the site's cap."""
    shrink = 1 - OUTPUT_EXPONENT
    fits = marginal_gain < given_or(SITE_CAP, LARGEST_SIZE_MW) ** shrink
    return if_(fits, if_(marginal_gain > 0, power(marginal_gain, 1 / shrink), 0), given_or(SITE_CAP, NONE))


def best_size(revenue: Expr) -> Expr:
    """Where one more MW just pays for itself, if each yearly MWh is worth `revenue`."""
    return size_where(OUTPUT_SCALE * OUTPUT_EXPONENT * revenue / ACTUAL_COST)


def npv_at(size: Line, revenue: Expr) -> Expr:
    return only_if(is_given(size), output_of(size) * revenue - ACTUAL_COST * size)


def share_of_target(size: Expr, target_yield: Expr) -> Expr:
    return minimum(1, output_of(size) / (target_yield * size))


OUTPUT = Line("output", Text("Output", "Выработка"), MWH_A_YEAR, PAPER, output_of(CAPACITY))
CAPACITY_FACTOR = Line(
    "capacity_factor", Text("Capacity factor", "КИУМ"), RATE, PAPER, OUTPUT / (HOURS_A_YEAR * CAPACITY)
)
ACTUAL_COST = Line(
    "actual_cost_per_mw",
    Text("Actual investment cost", "Фактические удельные капзатраты"),
    EUR_PER_MW,
    PAPER,
    COST * (1 + OVERRUN),
)
INVESTMENT = Line("investment", Text("Investment", "Капитальные затраты"), EUR, PAPER, ACTUAL_COST * CAPACITY)
SALES = Line(
    "sales_value",
    Text("Present value of market sales", "Приведённая выручка на рынке"),
    EUR_PER_YEARLY_MWH,
    PAPER,
    only_if(SALES_FINITE, PRICE / (DISCOUNT_RATE - DRIFT)),
)

LINES = (OUTPUT, CAPACITY_FACTOR, ACTUAL_COST, INVESTMENT, SALES)
