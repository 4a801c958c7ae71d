"""Market values as the model uses them, and the regulated rate of return."""

from dataclasses import replace

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, RUB_PER_KWH
from rumodel.formula import (
    NONE,
    Expr,
    Input,
    Line,
    adjusted,
    all_of,
    given_or,
    if_,
    is_given,
    previous,
    total,
)
from rumodel.market import outlook
from rumodel.model import inputs, rules, shocks, timing
from rumodel.model.sources import ASSUMED, DECREE_449, DEFINITION, MARKET, equation


def _stressed_rate(rate: Line, factor: str) -> Expr:
    return if_(is_given(rate), adjusted(rate * timing.stress(factor) + shocks.APPLIED[factor], rate), NONE)


inflation = Line(
    "inflation",
    Text("Inflation", "Инфляция"),
    RATE,
    MARKET,
    _stressed_rate(outlook.inflation_path, "inflation"),
)
index_shock: Line = Line(
    "price_index_shock",
    Text(
        "What shocks to inflation add to a stated price index",
        "Прибавка к заданному индексу цен от шоков инфляции",
    ),
    RATE,
    ASSUMED,
    lambda: if_(
        all_of(is_given(inputs.price_index), is_given(previous(inputs.price_index))),
        (1 + previous(index_shock))
        * (1 + previous(shocks.APPLIED["inflation"]) * previous(inputs.price_index) / inputs.price_index)
        - 1,
        0,
    ),
)


def compounded(index: Line, rate: Line, stated: Expr) -> Expr:
    """An index as the user states it, or else from 1 in its base year by last year's inflation."""
    grown = if_(
        all_of(is_given(previous(index)), is_given(previous(rate))),
        previous(index) * (1 + previous(rate)),
        NONE,
    )
    return if_(
        is_given(inputs.price_index), stated, if_(timing.year <= rules.price_index_base_year, 1, grown)
    )


def _index(name: str, label: Text, rate: Line, stated: Expr) -> Line:
    source = equation("8, 13", DECREE_449, "inferred", readings=(7,))
    index: Line = Line(name, label, FACTOR, source, lambda: compounded(index, rate, stated))
    return index


price_index = _index(
    "price_index",
    Text("Price index", "Индекс цен"),
    inflation,
    adjusted(
        (1 + (inputs.price_index - 1) * timing.stress("inflation")) * (1 + index_shock), inputs.price_index
    ),
)
unstressed_price_index = _index(
    "unstressed_price_index",
    Text("Price index before the multiplier", "Индекс цен без множителя"),
    outlook.inflation_path,
    inputs.price_index,
)
inflation_uplift = Line(
    "inflation_uplift",
    Text("What a stress of inflation does to prices", "Влияние стресса инфляции на цены"),
    FACTOR,
    ASSUMED,
    if_(
        all_of(inputs.price_follows_inflation, is_given(unstressed_price_index)),
        price_index / unstressed_price_index,
        1,
    ),
)


def _stressed_price(price: Line, otherwise: Expr = NONE) -> Expr:
    """A blank year gives "n/a", which fails loudly where it is needed instead of counting as zero."""
    stressed = price * timing.stress("electricity_price") * (1 + shocks.APPLIED["electricity_price"])
    return if_(is_given(price), adjusted(stressed * inflation_uplift, price), otherwise)


electricity_price = Line(
    "electricity_price",
    Text("Electricity price", "Цена электроэнергии"),
    RUB_PER_KWH,
    MARKET,
    _stressed_price(outlook.price_path),
)
regulator_price = Line(
    "regulator_price",
    Text("Price that the regulator expects", "Прогнозная цена РСВ"),
    RUB_PER_KWH,
    MARKET,
    _stressed_price(outlook.regulator_path, otherwise=electricity_price),
)


def indexation(name: str, label: Text, price_year: Input, during: Line) -> list[Line]:
    """Lines that end in the index of a sum stated in one year's prices. A stress on that year leaves the past alone."""
    picked = [
        Line(
            f"{name}_{suffix}",
            label + about,
            FACTOR,
            DEFINITION,
            if_(timing.year.equals(given_or(price_year, 0)), index, 0),
        )
        for suffix, about, index in (
            (
                "base",
                Text(
                    ": price index in the year of its prices",
                    ": индекс в году, в ценах которого задана сумма",
                ),
                price_index,
            ),
            (
                "unstressed_base",
                Text(
                    ": price index in the year of its prices, unstressed", ": индекс в году цен без стресса"
                ),
                unstressed_price_index,
            ),
        )
    ]
    is_of_base_year = given_or(price_year, rules.price_index_base_year).equals(rules.price_index_base_year)
    base = if_(is_of_base_year, 1, if_(timing.is_ahead, *map(total, picked)))
    return [*picked, Line(name, label, FACTOR, DEFINITION, price_index / base, during=during)]


base_rate = Line(
    "base_rate",
    Text("Base rate", "Доходность ДГО"),
    RATE,
    MARKET,
    _stressed_rate(outlook.base_rate_path, "base_rate"),
)
unstressed_base_rate = Line(
    "unstressed_base_rate",
    Text("Base rate before any stress", "Доходность ДГО без стресса"),
    RATE,
    MARKET,
    outlook.base_rate_path,
)
base_rate_stress = Line(
    "base_rate_stress",
    Text("What a stress adds to the base rate", "Прибавка к доходности ДГО от стресса"),
    RATE,
    DEFINITION,
    if_(all_of(is_given(base_rate), is_given(unstressed_base_rate)), base_rate - unstressed_base_rate, 0),
)
key_rate = Line(
    "key_rate",
    Text("Key rate", "Ключевая ставка"),
    RATE,
    MARKET,
    # There is one interest factor: whatever is added to the base rate is added to the key rate.
    if_(
        is_given(base_rate),
        adjusted(outlook.key_rate_path + (base_rate - outlook.base_rate_path), outlook.key_rate_path),
        outlook.key_rate_path,
    ),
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
