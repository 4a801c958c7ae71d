"""The paradox model's inputs. All defaults are illustrative: none comes from the paper."""

from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.core.units import FACTOR, MW, RATE, Unit
from rumodel.options.inputs import (
    CORRELATIONS,
    DISCOUNT_RATES,
    DRIFTS,
    EXPONENTS,
    ILLUSTRATIVE,
    SIZES,
    VOLATILITIES,
    Parameter,
    Selector,
    numeric_among,
)
from rumodel.options.units import DURATION, EUR, EUR_PER_MW, EUR_PER_MWH, MWH_PER_MW

_PRICES = Range(0.001, 1e6)
_COSTS = Range(1, 1e11)


def _input(name: str, label: Text, unit: Unit, default: float, limits: Range, note: str = "") -> Parameter:
    return Parameter(name, label, unit, ILLUSTRATIVE, default, limits, note=note)


SCHEME = Selector(
    "scheme",
    Text("Support scheme", "Схема поддержки"),
    ILLUSTRATIVE,
    {
        "tariff": Text("tariff", "тариф"),
        "premium": Text("premium", "надбавка"),
        "subsidy": Text("subsidy only", "только субсидия"),
        "none": Text("market price", "рыночная цена"),
    },
)
TARIFF = _input("tariff", Text("Feed-in tariff", "Фиксированный тариф"), EUR_PER_MWH, 130, _PRICES)
MARKUP = _input(
    "premium_markup",
    Text("Premium, as a mark-up on the price", "Надбавка в долях цены"),
    RATE,
    1,
    Range(0, 10, rate=True),
)
SUPPORT_DRIFT = _input(
    "support_drift",
    Text("Drift of support for new plants", "Темп изменения поддержки новых станций"),
    RATE,
    0,
    DRIFTS,
    Text(
        "Of the tariff, or of 1 + mark-up; frozen once built",
        "Тарифа или (1 + надбавка); после ввода не меняется",
    ),
)
SUBSIDY = _input(
    "subsidy_share",
    Text("Investment subsidy", "Инвестиционная субсидия"),
    RATE,
    0,
    Range(0, 1, below_high=True, rate=True),
    Text("Adds to any scheme", "Сочетается с любой схемой"),
)
SUBSIDY_DRIFT = _input(
    "subsidy_drift",
    Text("Yearly fall in the investor's share of cost", "Темп снижения доли инвестора в затратах"),
    RATE,
    0,
    DRIFTS,
    Text("Negative: the subsidy shrinks", "Меньше нуля — субсидия сокращается"),
)

LIFE = _input("life_years", Text("Life of the plant", "Срок службы"), DURATION, 20, Range(0.1, 200))
OUTPUT_FORM = Selector(
    "output_form",
    Text("How output grows with size", "Зависимость выработки от мощности"),
    ILLUSTRATIVE,
    {"saturating": Text("saturating", "с насыщением"), "power": Text("power law", "степенная")},
)
OUTPUT_SCALE = _input(
    "output_scale", Text("Output of the first MW", "Выработка первого МВт"), MWH_PER_MW, 1000, Range(1, 1e5)
)
SATURATION = _input(
    "saturation_mw", Text("Size at which a site fills up", "Мощность насыщения площадки"), MW, 10, SIZES
)
OUTPUT_EXPONENT = _input(
    "output_exponent",
    Text("Exponent of the power law (b)", "Показатель степенной зависимости (b)"),
    FACTOR,
    0.6,
    EXPONENTS,
)
FIXED_COST = _input(
    "fixed_cost", Text("Fixed investment cost", "Постоянная часть капзатрат"), EUR, 1e6, _COSTS
)
COST = _input("cost_per_mw", Text("Investment cost per MW", "Удельные капзатраты"), EUR_PER_MW, 0.8e6, _COSTS)
COST_DRIFT = _input(
    "cost_drift",
    Text("Drift of the cost", "Темп изменения капзатрат"),
    RATE,
    -0.02,
    DRIFTS,
    Text("Lower: faster technological progress", "Чем ниже, тем быстрее технический прогресс"),
)
COST_VOLATILITY = _input(
    "cost_volatility", Text("Volatility of the cost", "Волатильность капзатрат"), RATE, 0.08, VOLATILITIES
)

DISCOUNT_RATE = _input(
    "discount_rate", Text("Discount rate", "Ставка дисконтирования"), RATE, 0.06, DISCOUNT_RATES
)
PRICE = _input("price", Text("Power price", "Цена электроэнергии"), EUR_PER_MWH, 60, _PRICES)
PRICE_DRIFT = _input("price_drift", Text("Drift of the price", "Темп роста цены"), RATE, 0.01, DRIFTS)
PRICE_VOLATILITY = _input(
    "price_volatility", Text("Volatility of the price", "Волатильность цены"), RATE, 0.15, VOLATILITIES
)
CORRELATION = _input(
    "correlation",
    Text("Correlation of price and cost", "Корреляция цены и капзатрат"),
    FACTOR,
    0.2,
    CORRELATIONS,
)
HORIZON = _input(
    "horizon_years",
    Text("Horizon for counting capacity", "Горизонт учёта вводов"),
    DURATION,
    3,
    Range(0.01, 1000),
)

GROUPS: dict[Text, tuple[Parameter, ...]] = {
    Text("Support", "Поддержка"): (SCHEME, TARIFF, MARKUP, SUPPORT_DRIFT, SUBSIDY, SUBSIDY_DRIFT),
    Text("Plant", "Станция"): (LIFE, OUTPUT_FORM, OUTPUT_SCALE, SATURATION, OUTPUT_EXPONENT),
    Text("Cost", "Капзатраты"): (FIXED_COST, COST, COST_DRIFT, COST_VOLATILITY),
    Text("Market", "Рынок"): (DISCOUNT_RATE, PRICE, PRICE_DRIFT, PRICE_VOLATILITY, CORRELATION, HORIZON),
}
NUMERIC = numeric_among(GROUPS)

UNDER_TARIFF = SCHEME.equals(SCHEME.as_number("tariff"))
UNDER_PREMIUM = SCHEME.equals(SCHEME.as_number("premium"))
POWER_LAW = OUTPUT_FORM.equals(OUTPUT_FORM.as_number("power"))
