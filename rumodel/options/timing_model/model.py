"""The timing model's lines in reading order, and its sweeps."""

from __future__ import annotations

import numpy as np

from rumodel.core.language import Text
from rumodel.core.units import RATIO
from rumodel.formula import Expr, Input, Line, is_given, maximum, minimum
from rumodel.options.formulas import VARIED, Sweep, discount_until, only_if
from rumodel.options.inputs import LATTICE
from rumodel.options.timing_model import published_point
from rumodel.options.timing_model.inputs import (
    ALLOWED_RETURN,
    COST,
    DISCOUNT_RATE,
    OURS,
    OUTPUT_SCALE,
    OVERRUN,
    PRICE,
    SCHEMA,
)
from rumodel.options.timing_model.schemes import (
    FEED_IN_PREMIUM,
    INVESTMENT,
    MATCHING,
    MATCHING_TITLE,
    OUTPUT,
    PLANT,
    REGULATION,
    SCHEMES,
)
from rumodel.options.timing_model.waiting import BETA, CERTIFICATES_VALUE, OPTIONS
from rumodel.options.units import CHANGE, EUR

SECTIONS: dict[Text, tuple[Line, ...]] = {
    Text("Plant", "Станция"): PLANT,
    **{option.scheme.title: option.lines for option in OPTIONS},
    published_point.TITLE: published_point.LINES,
    MATCHING_TITLE: tuple(MATCHING.values()),
}
MODEL = SCHEMA.model(SECTIONS)

STEP = Input("change", Text("Change in the factor", "Изменение фактора"), CHANGE, VARIED, yearly=True)
MULTIPLE = Input(
    "price_multiple",
    Text("Multiple of today's price", "Кратность к текущей цене"),
    RATIO,
    VARIED,
    yearly=True,
)
POINTS = {
    STEP.name: np.arange(-5, 6) / 10,
    MULTIPLE.name: np.array([0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4]),
}
POINT_NUMBERS = range(1, len(POINTS[STEP.name]) + 1)


def _sensitivity(name: str, title: Text, changes: dict[Line, Expr]) -> Sweep:
    return Sweep(name, title, MODEL, changes, [scheme.npv for scheme in SCHEMES])


SENSITIVITY = (
    _sensitivity("price", PRICE.label, {PRICE: PRICE * (1 + STEP)}),
    _sensitivity("output", OUTPUT.label, {OUTPUT_SCALE: OUTPUT_SCALE * (1 + STEP)}),
    # A saving lowers the cost that regulation pays on; an overrun is the investor's own.
    _sensitivity(
        "cost",
        INVESTMENT.label,
        {COST: COST * (1 + minimum(STEP, 0)), OVERRUN: (1 + OVERRUN) * (1 + maximum(STEP, 0)) - 1},
    ),
    _sensitivity("discount_rate", DISCOUNT_RATE.label, {DISCOUNT_RATE: DISCOUNT_RATE * (1 + STEP)}),
)
INDEXED = Sweep(
    "indexed",
    Text("Regulation, return indexed", "Доходность индексируется"),
    MODEL,
    {DISCOUNT_RATE: DISCOUNT_RATE * (1 + STEP), ALLOWED_RETURN: ALLOWED_RETURN + DISCOUNT_RATE * STEP},
    [REGULATION.npv],
)

AGAINST_PRICE = Sweep(
    "at_price",
    Text("Value against the power price", "Стоимость в зависимости от цены"),
    MODEL,
    {PRICE: PRICE * MULTIPLE},
    [
        *(scheme.npv for scheme in SCHEMES),
        *(option.value for option in OPTIONS if option.value is not CERTIFICATES_VALUE),
        FEED_IN_PREMIUM.best_size,
        FEED_IN_PREMIUM.best_npv,
    ],
)
CERTIFICATES_AT_PRICE = Input(
    "at_price.certificates_value", CERTIFICATES_VALUE.label, EUR, LATTICE, yearly=True
)
_LATER_NPV = AGAINST_PRICE[FEED_IN_PREMIUM.best_npv]
WAITING_FOR_PRICE = Line(
    "at_price.premium_waiting_value",
    Text(
        "Value today of waiting for this price, size free", "Стоимость ожидания этой цены при выборе мощности"
    ),
    EUR,
    OURS,
    only_if(
        MULTIPLE >= 1,
        only_if(is_given(_LATER_NPV), _LATER_NPV * discount_until(PRICE, AGAINST_PRICE[PRICE], BETA)),
    ),
)
