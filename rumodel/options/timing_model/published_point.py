"""The paper's trigger and size under a premium.

They meet the first-order conditions, but at a minimum: with a free size, any other trigger is worth more.
"""

from rumodel.core.language import Text
from rumodel.core.units import MW
from rumodel.formula import Line, all_of, is_given, maximum
from rumodel.formula.expression import Number
from rumodel.options.formulas import discount_until, only_if, power
from rumodel.options.timing_model.inputs import (
    DISCOUNT_RATE,
    DRIFT,
    OURS,
    OUTPUT_EXPONENT,
    OUTPUT_SCALE,
    PAPER,
    PREMIUM,
    PRICE,
    SALES_FINITE,
)
from rumodel.options.timing_model.schemes import ACTUAL_COST, LARGEST_SIZE_MW, npv_at
from rumodel.options.timing_model.waiting import BETA, PREMIUM_GROWS, SCALE_MARGIN
from rumodel.options.units import EUR, EUR_PER_MWH

LABEL = Text("as published, not an optimum", "как в статье, не оптимум")
TITLE = Text("Premium: the point ", "Надбавка: точка ") + LABEL

_ONE_LESS_EXPONENT = 1 - OUTPUT_EXPONENT
_MARGINAL_GAIN = OUTPUT_SCALE * OUTPUT_EXPONENT * PREMIUM / (ACTUAL_COST * DISCOUNT_RATE * SCALE_MARGIN)

TRIGGER = Line(
    "published_trigger",
    Text("Trigger price", "Пороговая цена"),
    EUR_PER_MWH,
    PAPER,
    only_if(
        all_of(SALES_FINITE, PREMIUM_GROWS, PREMIUM > 0),
        PREMIUM * BETA * (DISCOUNT_RATE - DRIFT) * _ONE_LESS_EXPONENT / (DISCOUNT_RATE * SCALE_MARGIN),
    ),
)
SIZE = Line(
    "published_size",
    Text("Size", "Мощность"),
    MW,
    PAPER,
    only_if(
        is_given(TRIGGER),
        only_if(
            Number(LARGEST_SIZE_MW) ** _ONE_LESS_EXPONENT > _MARGINAL_GAIN,
            power(_MARGINAL_GAIN, 1 / _ONE_LESS_EXPONENT),
        ),
    ),
)
_BUILT_AT = Line(
    "published_building_price",
    Text("Price at which it is built", "Цена в момент строительства"),
    EUR_PER_MWH,
    OURS,
    only_if(is_given(TRIGGER), maximum(PRICE, TRIGGER)),
)
VALUE = Line(
    "published_value",
    Text("Value of following it", "Стоимость такой стратегии"),
    EUR,
    OURS,
    only_if(
        is_given(SIZE),
        npv_at(SIZE, _BUILT_AT / (DISCOUNT_RATE - DRIFT) + PREMIUM / DISCOUNT_RATE)
        * discount_until(PRICE, _BUILT_AT, BETA),
    ),
)

LINES = (TRIGGER, SIZE, _BUILT_AT, VALUE)
