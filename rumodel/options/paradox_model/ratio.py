"""The ratio of lifetime revenue to cost. It is the only random quantity that the decision rests on."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, FLAG, RATE
from rumodel.formula import Expr, Line, Source, absolute, all_of, exp, if_
from rumodel.options.formulas import RATE_MARGIN, only_if, option_exponent
from rumodel.options.inputs import Condition
from rumodel.options.paradox_model.inputs import (
    CORRELATION,
    COST_DRIFT,
    COST_VOLATILITY,
    DISCOUNT_RATE,
    LIFE,
    MARKUP,
    PRICE,
    PRICE_DRIFT,
    PRICE_VOLATILITY,
    SUBSIDY,
    SUBSIDY_DRIFT,
    SUPPORT_DRIFT,
    TARIFF,
    UNDER_PREMIUM,
    UNDER_TARIFF,
)
from rumodel.options.units import EUR_PER_YEARLY_MWH

OURS = Source(Text("Our reconstruction", "Наша реконструкция"), "inferred")

_LEAST_VARIANCE = 1e-8  # below it, beta is lost to rounding


def _annuity(rate: Expr) -> Expr:
    return if_(absolute(rate) < RATE_MARGIN, LIFE, (1 - exp(-rate * LIFE)) / rate)


REVENUE = Line(
    "lifetime_revenue",
    Text("Present value of lifetime revenue", "Приведённая выручка за срок службы"),
    EUR_PER_YEARLY_MWH,
    OURS,
    if_(
        UNDER_TARIFF,
        TARIFF * _annuity(DISCOUNT_RATE),
        if_(UNDER_PREMIUM, 1 + MARKUP, 1) * PRICE * _annuity(DISCOUNT_RATE - PRICE_DRIFT),
    ),
)
REVENUE_DRIFT = Line(
    "revenue_drift",
    Text("Drift of a new plant's revenue", "Темп роста выручки новой станции"),
    RATE,
    OURS,
    if_(UNDER_TARIFF, SUPPORT_DRIFT, if_(UNDER_PREMIUM, PRICE_DRIFT + SUPPORT_DRIFT, PRICE_DRIFT)),
)
REVENUE_VOLATILITY = Line(
    "revenue_volatility",
    Text("Volatility of that revenue", "Волатильность этой выручки"),
    RATE,
    OURS,
    if_(UNDER_TARIFF, 0, PRICE_VOLATILITY),
)
OUTLAY_DRIFT = Line(
    "outlay_drift",
    Text("Drift of the investor's outlay", "Темп роста затрат инвестора"),
    RATE,
    OURS,
    COST_DRIFT - SUBSIDY_DRIFT,
)
RATIO = Line(
    "ratio",
    Text("Revenue-to-cost ratio today", "Отношение выручки к затратам сегодня"),
    EUR_PER_YEARLY_MWH,
    OURS,
    REVENUE / (1 - SUBSIDY),
)
VARIANCE = Line(
    "ratio_variance",
    Text("Yearly variance of the ratio", "Годовая дисперсия отношения"),
    FACTOR,
    OURS,
    REVENUE_VOLATILITY**2 + COST_VOLATILITY**2 - 2 * CORRELATION * REVENUE_VOLATILITY * COST_VOLATILITY,
)
LOG_DRIFT = Line(
    "ratio_log_drift",
    Text("Drift of the ratio's logarithm", "Снос логарифма отношения"),
    RATE,
    OURS,
    REVENUE_DRIFT - OUTLAY_DRIFT - REVENUE_VOLATILITY**2 / 2 + COST_VOLATILITY**2 / 2,
)


def _flag(name: str, label: Text, condition: Expr) -> Line:
    return Line(name, label, FLAG, OURS, if_(condition, 1, 0))


CONDITIONS = (
    Condition(
        _flag(
            "above_revenue_drift",
            Text("The discount rate is above revenue's drift", "Ставка выше темпа роста выручки"),
            DISCOUNT_RATE > REVENUE_DRIFT + RATE_MARGIN,
        ),
        "discount_rate, support_drift, price_drift",
        Text(
            "the discount rate ({}) must be above the drift of revenue ({}), or waiting always pays",
            "ставка дисконтирования ({}) должна быть выше темпа роста выручки ({}), иначе ждать выгодно всегда",
        ),
        (DISCOUNT_RATE, REVENUE_DRIFT),
    ),
    Condition(
        _flag(
            "above_outlay_drift",
            Text("The discount rate is above the outlay's drift", "Ставка выше темпа роста затрат"),
            DISCOUNT_RATE > OUTLAY_DRIFT + RATE_MARGIN,
        ),
        "discount_rate, cost_drift, subsidy_drift",
        Text(
            "the discount rate ({}) must be above the drift of the investor's cost ({})",
            "ставка дисконтирования ({}) должна быть выше темпа роста затрат инвестора ({})",
        ),
        (DISCOUNT_RATE, OUTLAY_DRIFT),
    ),
    Condition(
        _flag(
            "uncertain",
            Text("The ratio is uncertain", "Отношение выручки к затратам случайно"),
            VARIANCE > _LEAST_VARIANCE,
        ),
        "cost_volatility, price_volatility, correlation",
        Text(
            "the variance of the revenue-to-cost ratio must be above zero; under a tariff it comes from "
            "cost_volatility alone",
            "дисперсия отношения выручки к затратам должна быть больше нуля; при тарифе её задаёт только "
            "cost_volatility",
        ),
    ),
)
CONDITIONS_MET = _flag(
    "model_holds",
    Text("The model's conditions are met", "Условия модели выполнены"),
    all_of(*(condition.flag for condition in CONDITIONS)),
)
BETA = Line(
    "beta",
    Text("Exponent of the option (beta)", "Показатель степени опциона (бета)"),
    FACTOR,
    OURS,
    only_if(
        CONDITIONS_MET, option_exponent(REVENUE_DRIFT - OUTLAY_DRIFT, VARIANCE, DISCOUNT_RATE - OUTLAY_DRIFT)
    ),
)

LINES = (
    REVENUE,
    REVENUE_DRIFT,
    REVENUE_VOLATILITY,
    OUTLAY_DRIFT,
    RATIO,
    VARIANCE,
    LOG_DRIFT,
    CONDITIONS_MET,
    BETA,
)
