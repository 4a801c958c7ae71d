"""Market values as the model uses them, and the regulated rate of return."""

from dataclasses import replace

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, RUB_PER_KWH
from rumodel.formula import NONE, Expr, Line, all_of, if_, is_given, previous
from rumodel.model import given, rules, timing
from rumodel.model.sources import DECREE_449, SPIDER, equation


def _scaled(line: Line, factor: str, otherwise: Expr = NONE) -> Expr:
    """A blank year gives "n/a", which fails loudly where it is needed instead of counting as zero."""
    return if_(is_given(line), line * given.multipliers[factor], otherwise)


electricity_price = Line(
    "electricity_price",
    Text("Electricity price", "Цена электроэнергии"),
    RUB_PER_KWH,
    SPIDER,
    _scaled(given.electricity_price, "electricity_price"),
)
regulator_price = Line(
    "regulator_price",
    Text("Price that the regulator expects", "Прогнозная цена регулятора"),
    RUB_PER_KWH,
    equation(9, DECREE_449),
    _scaled(given.regulator_price, "electricity_price", otherwise=electricity_price),
)
inflation = Line(
    "inflation", Text("Inflation", "Инфляция"), RATE, SPIDER, _scaled(given.inflation, "inflation")
)
price_index: Line = Line(
    "price_index",
    Text("Price index", "Индекс цен"),
    FACTOR,
    equation("8, 13", DECREE_449, "inferred", readings=(7,)),
    lambda: if_(
        is_given(given.price_index),
        1 + (given.price_index - 1) * given.multipliers["inflation"],
        if_(
            timing.year <= rules.price_index_base_year,
            1,
            if_(
                all_of(is_given(previous(price_index)), is_given(previous(inflation))),
                previous(price_index) * (1 + previous(inflation)),
                NONE,
            ),
        ),
    ),
)
base_rate = Line(
    "base_rate", Text("Base rate", "Доходность ДГО"), RATE, SPIDER, _scaled(given.base_rate, "base_rate")
)
rate_of_return = Line(
    "rate_of_return",
    Text("Rate of return", "Норма доходности"),
    RATE,
    replace(
        equation(1, DECREE_449, readings=(7,)),
        clause=Text(
            "the same formula is clause 2 of Decree 238's rules on the capital-return component",
            "та же формула стоит в п. 2 правил о составляющей возврата капитала (постановление № 238)",
        ),
    ),
    (1 + rules.base_return) * (1 + base_rate) / (1 + rules.reference_yield) - 1,
    during=timing.sets_return,
)
