"""The timing model's inputs. The defaults are the paper's wind farm."""

from rumodel.core.fields import Choice, Range
from rumodel.core.language import Text
from rumodel.core.units import COUNT, FACTOR, FLAG, MW, RATE, YEARS
from rumodel.formula import Line, Source, if_
from rumodel.options.formulas import RATE_MARGIN
from rumodel.options.inputs import (
    ASSUMED,
    CORRELATIONS,
    DISCOUNT_RATES,
    DRIFTS,
    EXPONENTS,
    ILLUSTRATIVE,
    SIZES,
    VOLATILITIES,
    Condition,
    OptionSchema,
    Parameter,
)
from rumodel.options.units import EUR_PER_MW, EUR_PER_MWH, MWH_PER_MW

PAPER = Source(Text("Kozlova et al. (2019)", "Kozlova и др. (2019)"), "published")
OURS = Source(Text("Our addition", "Наше дополнение"), "added")
_INFERRED = Source(Text("Inferred from the paper", "Выведено из статьи"), "inferred")

MOST_STEPS = 500  # the two-price lattice grows with the cube of its steps
_PAYMENTS = Range(0, 1e6)
_YIELDS = Range(1, 1e5)

CAPACITY = Parameter("capacity_mw", Text("Capacity", "Установленная мощность"), MW, PAPER, 10, SIZES)
SITE_CAP = Parameter(
    "site_cap_mw",
    Text("Largest plant that the site can hold", "Предельная мощность площадки"),
    MW,
    ASSUMED,
    None,
    SIZES,
    optional=True,
    note=Text("Blank: no cap", "Пусто — без ограничения"),
)
COST = Parameter(
    "cost_per_mw",
    Text("Planned investment cost", "Плановые удельные капзатраты"),
    EUR_PER_MW,
    PAPER,
    1.53e6,
    Range(1, 1e11),
)
OVERRUN = Parameter(
    "cost_overrun",
    Text("Cost overrun", "Превышение плановых капзатрат"),
    RATE,
    ASSUMED,
    0,
    Range(0, 2, rate=True),
    note=Text(
        "Regulation pays on the planned cost only", "Доходность начисляется только на плановые затраты"
    ),
)
OUTPUT_SCALE = Parameter(
    "output_scale",
    Text("Output of a 1 MW plant", "Выработка станции мощностью 1 МВт"),
    MWH_PER_MW,
    PAPER,
    2867,
    _YIELDS,
)
OUTPUT_EXPONENT = Parameter(
    "output_exponent",
    Text("Exponent of output (b)", "Показатель степени выработки (b)"),
    FACTOR,
    PAPER,
    0.9,
    EXPONENTS,
    note=Text("Output = output_scale × capacity^b", "Выработка = output_scale × мощность^b"),
)
DISCOUNT_RATE = Parameter(
    "discount_rate", Text("Discount rate", "Ставка дисконтирования"), RATE, PAPER, 0.06, DISCOUNT_RATES
)
PRICE = Parameter(
    "price", Text("Power price", "Цена электроэнергии"), EUR_PER_MWH, PAPER, 30, Range(0.001, 1e6)
)
DRIFT = Parameter("price_drift", Text("Drift of the price", "Темп роста цены"), RATE, PAPER, 0.006, DRIFTS)
VOLATILITY = Parameter(
    "volatility",
    Text("Volatility of the price", "Волатильность цены"),
    RATE,
    _INFERRED,
    0.30,
    Range(0.001, VOLATILITIES.high, rate=True),
)
TARIFF = Parameter(
    "tariff", Text("Feed-in tariff", "Фиксированный тариф"), EUR_PER_MWH, PAPER, 83.5, _PAYMENTS
)
PREMIUM = Parameter(
    "premium", Text("Feed-in premium", "Надбавка к цене"), EUR_PER_MWH, PAPER, 50.5, _PAYMENTS
)
ALLOWED_RETURN = Parameter(
    "allowed_return", Text("Allowed return", "Норма доходности"), RATE, PAPER, 0.124, Range(0, 1, rate=True)
)
TARGET_YIELD = Parameter(
    "target_yield",
    Text("Output that earns the full return", "Нормативная выработка"),
    MWH_PER_MW,
    PAPER,
    2277.339,
    _YIELDS,
)
CERTIFICATE_PRICE = Parameter(
    "certificate_price",
    Text("Certificate price", "Цена сертификата"),
    EUR_PER_MWH,
    ILLUSTRATIVE,
    20,
    _PAYMENTS,
)
CERTIFICATE_DRIFT = Parameter(
    "certificate_drift",
    Text("Drift of the certificate price", "Темп роста цены сертификата"),
    RATE,
    ILLUSTRATIVE,
    0,
    DRIFTS,
)
CERTIFICATE_VOLATILITY = Parameter(
    "certificate_volatility",
    Text("Volatility of the certificate price", "Волатильность цены сертификата"),
    RATE,
    ILLUSTRATIVE,
    0.2,
    VOLATILITIES,
)
CORRELATION = Parameter(
    "correlation",
    Text("Correlation of the two prices", "Корреляция двух цен"),
    FACTOR,
    ILLUSTRATIVE,
    0,
    CORRELATIONS,
)
HORIZON = Parameter(
    "horizon_years",
    Text("Time left to decide, on the lattice", "Срок принятия решения на решётке"),
    YEARS,
    ASSUMED,
    20,
    Range(0.01, 100),
)
STEPS = Parameter(
    "steps",
    Text("Steps of the lattice", "Число шагов решётки"),
    COUNT,
    ASSUMED,
    200,
    Range(1, MOST_STEPS, whole=True),
)

GROUPS = {
    Text("Plant", "Станция"): (CAPACITY, SITE_CAP, COST, OVERRUN, OUTPUT_SCALE, OUTPUT_EXPONENT),
    Text("Market", "Рынок"): (DISCOUNT_RATE, PRICE, DRIFT, VOLATILITY),
    Text("Support", "Поддержка"): (TARIFF, PREMIUM, ALLOWED_RETURN, TARGET_YIELD),
    Text("Certificates", "Зелёные сертификаты"): (
        CERTIFICATE_PRICE,
        CERTIFICATE_DRIFT,
        CERTIFICATE_VOLATILITY,
        CORRELATION,
    ),
    Text("Lattice", "Решётка"): (HORIZON, STEPS),
}

SALES_FINITE = Line(
    "sales_finite",
    Text("The discount rate is above the price's drift", "Ставка выше темпа роста цены"),
    FLAG,
    PAPER,
    if_(DISCOUNT_RATE > DRIFT + RATE_MARGIN, 1, 0),
)
CERTIFICATES_FINITE = Line(
    "certificates_finite",
    Text("It is above the certificates' drift too", "Ставка выше и темпа роста цены сертификата"),
    FLAG,
    OURS,
    if_(DISCOUNT_RATE > CERTIFICATE_DRIFT + RATE_MARGIN, SALES_FINITE, 0),
)
_NOT_ABOVE_DRIFT = Text(
    "the discount rate ({}) must be above the drift ({}), or an everlasting plant has no finite value",
    "ставка дисконтирования ({}) должна быть выше темпа роста цены ({}), иначе стоимость бессрочной "
    "станции бесконечна",
)

MONEY_KEYS = tuple(each.name for each in (COST, PRICE, TARIFF, PREMIUM, CERTIFICATE_PRICE))
SCHEMA = OptionSchema(
    "timing",
    GROUPS,
    (
        Condition(SALES_FINITE, "discount_rate, price_drift", _NOT_ABOVE_DRIFT, (DISCOUNT_RATE, DRIFT)),
        Condition(
            CERTIFICATES_FINITE,
            "discount_rate, certificate_drift",
            _NOT_ABOVE_DRIFT,
            (DISCOUNT_RATE, CERTIFICATE_DRIFT),
        ),
    ),
    {"currency": (Choice("EUR", "RUB"), "EUR"), "rub_per_eur": (Range(1, 1e4), None)},
)
