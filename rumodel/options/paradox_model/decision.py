"""The static NPV decision, the option decision, and the capacity that follows from them."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, FLAG, RATE
from rumodel.formula import NONE, Expr, Line, all_of, exp, if_, is_given, ln, maximum, normal_cdf, sqrt
from rumodel.options.formulas import RATE_MARGIN, discount_until, only_if
from rumodel.options.paradox_model.inputs import (
    COST,
    FIXED_COST,
    HORIZON,
    OUTPUT_EXPONENT,
    OUTPUT_SCALE,
    POWER_LAW,
    SATURATION,
    SUBSIDY,
)
from rumodel.options.paradox_model.ratio import BETA, CONDITIONS_MET, LOG_DRIFT, OURS, RATIO, VARIANCE
from rumodel.options.result import BUILD_NOW, DECISION, NEVER, UNBOUNDED, WAIT
from rumodel.options.units import EUR, EUR_PER_YEARLY_MWH, FINE_MW

_NEWTON_STEPS = 5  # from the start below, enough for full precision
_LARGEST_EXPONENT = 500  # exp() overflows at 709
_SQRT_TWO_PI = 2.5066282746310002


def _npv_before_subsidy(ratio: Expr, size: Expr) -> Expr:
    """The NPV before subsidy, at a cost level of 1."""
    output = if_(
        POWER_LAW, if_(size > 0, size**OUTPUT_EXPONENT, 0), SATURATION * (1 - exp(-size / SATURATION))
    )
    return ratio * OUTPUT_SCALE * output - FIXED_COST - COST * size


_LOG_SIZE = ln(OUTPUT_SCALE * OUTPUT_EXPONENT * RATIO / COST) / (1 - OUTPUT_EXPONENT)
STATIC_SIZE = Line(
    "static_size",
    Text("Best size if built now", "Лучшая мощность при вводе сейчас"),
    FINE_MW,
    OURS,
    if_(
        POWER_LAW,
        only_if(_LOG_SIZE < _LARGEST_EXPONENT, exp(_LOG_SIZE)),
        maximum(0, SATURATION * ln(OUTPUT_SCALE * RATIO / COST)),
    ),
)
STATIC_NPV = Line(
    "static_npv",
    Text("NPV if built now", "ЧДД при вводе сейчас"),
    EUR,
    OURS,
    only_if(is_given(STATIC_SIZE), (1 - SUBSIDY) * _npv_before_subsidy(RATIO, STATIC_SIZE)),
)
_PAYS = if_(is_given(STATIC_NPV), STATIC_NPV, 1) > 0
STATIC_DECISION = Line(
    "static_decision", Text("Decision by NPV", "Решение по ЧДД"), DECISION, OURS, if_(_PAYS, BUILD_NOW, NEVER)
)
STATIC_CHANCE = Line(
    "static_chance",
    Text("Chance of building, by NPV", "Вероятность ввода по ЧДД"),
    RATE,
    OURS,
    if_(_PAYS, 1, 0),
)
STATIC_CAPACITY = Line(
    "static_capacity",
    Text("Capacity built, by NPV", "Вводимая мощность по ЧДД"),
    FINE_MW,
    OURS,
    if_(_PAYS, STATIC_SIZE, 0),
)

FINITE = Line(
    "finite_optimum",
    Text("A finite optimum exists", "Конечный оптимум существует"),
    FLAG,
    OURS,
    if_(CONDITIONS_MET, if_(POWER_LAW, if_(BETA * (1 - OUTPUT_EXPONENT) > 1 + RATE_MARGIN, 1, 0), 1), 0),
)
_HURDLE = Line(
    "hurdle", Text("beta / (beta − 1)", "бета / (бета − 1)"), FACTOR, OURS, only_if(FINITE, BETA / (BETA - 1))
)
_FIXED_SHARE = Line(
    "fixed_cost_ratio",
    Text("Fixed cost over the cost of saturation", "Постоянные затраты к затратам на насыщение"),
    FACTOR,
    OURS,
    FIXED_COST / (COST * SATURATION),
)


def _relative_sizes() -> list[Line]:
    """Newton's method for u = size / saturation in u = ln(1 + hurdle * (fixed_cost_ratio + u)).

    It starts above the root, where exp(u) = 1 + u + u^2/2, and the equation is convex, so every step stays
    above the root and comes closer. A fixed number of steps keeps the size live in a workbook.
    """
    label = Text("Size over saturation, step {}", "Мощность к насыщению, шаг {}")
    formula = _HURDLE - 1 + sqrt((_HURDLE - 1) ** 2 + 2 * _HURDLE * _FIXED_SHARE)
    steps = []
    for step in range(_NEWTON_STEPS + 1):
        size = Line(f"relative_size_{step}", label.format(step), FACTOR, OURS, only_if(FINITE, formula))
        inner = 1 + _HURDLE * (_FIXED_SHARE + size)
        formula = size - (size - ln(inner)) / (1 - _HURDLE / inner)
        steps.append(size)
    return steps


_RELATIVE_SIZES = _relative_sizes()
TRIGGER_SIZE = Line(
    "trigger_size",
    Text("Size built at the trigger", "Мощность при достижении порога"),
    FINE_MW,
    OURS,
    only_if(
        FINITE,
        if_(
            POWER_LAW,
            FIXED_COST * OUTPUT_EXPONENT * BETA / (COST * (BETA * (1 - OUTPUT_EXPONENT) - 1)),
            SATURATION * _RELATIVE_SIZES[-1],
        ),
    ),
)
TRIGGER = Line(
    "trigger_ratio",
    Text("Ratio that triggers building", "Пороговое отношение выручки к затратам"),
    EUR_PER_YEARLY_MWH,
    OURS,
    only_if(
        FINITE,
        COST
        / OUTPUT_SCALE
        * if_(
            POWER_LAW, TRIGGER_SIZE ** (1 - OUTPUT_EXPONENT) / OUTPUT_EXPONENT, exp(TRIGGER_SIZE / SATURATION)
        ),
    ),
)
WAITS = Line(
    "waits",
    Text("The ratio is below the trigger", "Отношение ниже порогового"),
    FLAG,
    OURS,
    if_(FINITE, if_(RATIO < TRIGGER, 1, 0), 0),
)
OPTION_DECISION = Line(
    "decision",
    Text("Decision with the option to wait", "Решение с учётом опциона ожидания"),
    DECISION,
    OURS,
    if_(FINITE, if_(WAITS, WAIT, BUILD_NOW), if_(CONDITIONS_MET, UNBOUNDED, NONE)),
)
SIZE = Line(
    "size",
    Text("Size when built", "Мощность при вводе"),
    FINE_MW,
    OURS,
    only_if(FINITE, if_(WAITS, TRIGGER_SIZE, STATIC_SIZE)),
)
VALUE = Line(
    "option_value",
    Text("Option value", "Стоимость опциона"),
    EUR,
    OURS,
    only_if(
        FINITE,
        if_(
            WAITS,
            (1 - SUBSIDY) * _npv_before_subsidy(TRIGGER, TRIGGER_SIZE) * discount_until(RATIO, TRIGGER, BETA),
            STATIC_NPV,
        ),
    ),
)

_DISTANCE = Line(
    "log_distance",
    Text("Log distance to the trigger", "Логарифм расстояния до порога"),
    FACTOR,
    OURS,
    only_if(WAITS, ln(TRIGGER / RATIO)),
)
_DEVIATION = sqrt(VARIANCE * HORIZON)
_DIRECT_SCORE = Line(
    "score_direct",
    Text("Standard score of ending above it", "Нормированное превышение порога"),
    FACTOR,
    OURS,
    only_if(WAITS, (LOG_DRIFT * HORIZON - _DISTANCE) / _DEVIATION),
)
_MIRRORED_SCORE = Line(
    "score_mirrored",
    Text("The same for the mirrored path", "То же для отражённой траектории"),
    FACTOR,
    OURS,
    only_if(WAITS, (LOG_DRIFT * HORIZON + _DISTANCE) / _DEVIATION),
)
_EXPONENT = 2 * LOG_DRIFT * _DISTANCE / VARIANCE
# Where the exponential would overflow, its product with the normal tail comes from the tail's series.
_FAR_TAIL = (
    exp(-(_DIRECT_SCORE**2) / 2)
    / (_SQRT_TWO_PI * _MIRRORED_SCORE)
    * (1 - 1 / _MIRRORED_SCORE**2 + 3 / _MIRRORED_SCORE**4)
)
CHANCE = Line(
    "chance",
    Text("Chance of building within the horizon", "Вероятность ввода в пределах горизонта"),
    RATE,
    OURS,
    if_(
        WAITS,
        normal_cdf(_DIRECT_SCORE)
        + if_(_EXPONENT < _LARGEST_EXPONENT, exp(_EXPONENT) * normal_cdf(-_MIRRORED_SCORE), _FAR_TAIL),
        only_if(FINITE, 1),
    ),
)
EXPECTED = Line(
    "expected_capacity",
    Text("Expected capacity per site", "Ожидаемый ввод на площадку"),
    FINE_MW,
    OURS,
    only_if(all_of(FINITE, is_given(SIZE)), SIZE * CHANCE),
)

SECTIONS = {
    Text("Now or never", "Сейчас или никогда"): (
        STATIC_SIZE,
        STATIC_NPV,
        STATIC_DECISION,
        STATIC_CHANCE,
        STATIC_CAPACITY,
    ),
    Text("The trigger", "Порог"): (FINITE, _HURDLE, _FIXED_SHARE, *_RELATIVE_SIZES, TRIGGER_SIZE, TRIGGER),
    Text("With the option to wait", "С опционом ожидания"): (
        WAITS,
        OPTION_DECISION,
        SIZE,
        VALUE,
        _DISTANCE,
        _DIRECT_SCORE,
        _MIRRORED_SCORE,
        CHANCE,
        EXPECTED,
    ),
}
