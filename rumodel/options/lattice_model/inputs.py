"""The lattice model's inputs, and the moves of its four factors. The defaults are the paper's Tokyo plant."""

from __future__ import annotations

from dataclasses import dataclass

from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.core.units import FACTOR, FLAG, MW, RATE, YEARS, Unit
from rumodel.formula import Line, Source, all_of, exp, if_
from rumodel.options.inputs import ASSUMED, DRIFTS, SIZES, Condition, OptionSchema, Parameter, Selector
from rumodel.options.units import KWH_PER_KW, YEN_PER_KW, YEN_PER_KWH

PAPER = Source(Text("Yamada and Matsuhashi (2017)", "Yamada, Matsuhashi (2017)"), "published")
OURS = Source(Text("Our definition", "Наше определение"), "added")

MOST_STEPS = 60  # the floating lattice grows with the fourth power of its steps
_STEPS = Range(1, MOST_STEPS, whole=True)


@dataclass(frozen=True)
class RandomFactor:
    """A quantity that moves up or down once a year."""

    name: str
    start: Parameter
    volatility: Parameter
    drift: Parameter
    up: Line
    down: Line
    chance_up: Line
    condition: Condition

    @property
    def moves(self) -> tuple[Line, Line, Line]:
        return self.up, self.down, self.chance_up


def _factor(
    name: str, key: str, label: Text, unit: Unit, figures: tuple[float, float, float]
) -> RandomFactor:
    start = Parameter(key, label, unit, PAPER, figures[0], Range(0.001, 1e9))
    volatility = Parameter(
        f"{name}_volatility",
        Text("Volatility", "Волатильность"),
        RATE,
        PAPER,
        figures[1],
        Range(0.001, 1, rate=True),
    )
    drift = Parameter(f"{name}_drift", Text("Drift", "Темп роста"), RATE, PAPER, figures[2], DRIFTS)
    up = Line(f"{name}_up", Text("Move up", "Множитель роста"), FACTOR, PAPER, exp(volatility))
    down = Line(f"{name}_down", Text("Move down", "Множитель снижения"), FACTOR, PAPER, 1 / up)
    chance = Line(
        f"{name}_probability",
        Text("Probability of a move up", "Вероятность роста"),
        FACTOR,
        PAPER,
        (exp(drift) - down) / (up - down),
    )
    flag = Line(
        f"{name}_probability_valid",
        label + Text(": probability within 0 to 1", ": вероятность от 0 до 1"),
        FLAG,
        PAPER,
        if_(all_of(drift < volatility, -drift < volatility), 1, 0),
    )
    problem = Text(
        "the probability of a move up must lie between 0 and 1, but is {}: the drift ({}) must be smaller in size "
        "than the volatility ({})",
        "вероятность роста должна быть между 0 и 1, а получается {}: темп роста ({}) должен быть по модулю меньше "
        "волатильности ({})",
    )
    condition = Condition(flag, f"{drift.name}, {volatility.name}", problem, (chance, drift, volatility))
    return RandomFactor(name, start, volatility, drift, up, down, chance, condition)


TARIFF = _factor("tariff", "tariff", Text("FIT tariff", "Тариф FIT"), YEN_PER_KWH, (25.38, 0.237, -0.046))
COST = _factor(
    "cost",
    "cost_per_kw",
    Text("Cost with upkeep", "Затраты с обслуживанием"),
    YEN_PER_KW,
    (152_000, 0.166, -0.071),
)
YIELD = _factor(
    "yield", "yield_kwh_per_kw", Text("Yield", "Удельная выработка"), KWH_PER_KW, (1010, 0.089, 0.004)
)
MARKET = _factor(
    "market", "market_price", Text("Market price", "Рыночная цена"), YEN_PER_KWH, (14.1, 0.256, -0.031)
)
FACTORS = (TARIFF, COST, YIELD, MARKET)

CAPACITY = Parameter("capacity_mw", Text("Capacity", "Установленная мощность"), MW, PAPER, 10, SIZES)
LIFE = Parameter(
    "life_years", Text("Life of the plant", "Срок службы"), YEARS, PAPER, 20, Range(1, 100, whole=True)
)
DISCOUNT_RATE = Parameter(
    "discount_rate",
    Text("Discount rate", "Ставка дисконтирования"),
    RATE,
    ASSUMED,
    0.05,
    Range(0, 1, rate=True),
)
STEPS = Parameter("steps", Text("Yearly steps", "Число годовых шагов"), YEARS, PAPER, 20, _STEPS)
PERIOD = Parameter(
    "period_years",
    Text("Time to build after certification", "Срок на строительство после сертификации"),
    YEARS,
    PAPER,
    1,
    _STEPS,
    optional=True,
    note=Text("Blank: no deadline", "Пусто — без срока"),
)
MODE = Selector(
    "tariff_mode",
    Text("Tariff after certification", "Тариф после сертификации"),
    OURS,
    {"locked": Text("locked", "закреплённый"), "floating": Text("floating", "плавающий")},
)
PREMIUM = Parameter("premium", Text("FIP premium", "Надбавка FIP"), YEN_PER_KWH, PAPER, 1.54, Range(0, 1e6))
SOLAR_SHARE = Parameter(
    "solar_share",
    Text("Share of this output in all power sales", "Доля этой выработки во всех продажах"),
    RATE,
    ASSUMED,
    1,
    Range(1e-9, 1, rate=True),
)

GROUPS = {
    Text("Plant", "Станция"): (CAPACITY, LIFE, DISCOUNT_RATE),
    Text("Policy", "Правила поддержки"): (STEPS, PERIOD, MODE, PREMIUM, SOLAR_SHARE),
    **{factor.start.label: (factor.start, factor.volatility, factor.drift) for factor in FACTORS},
}
SCHEMA = OptionSchema("lattice", GROUPS, tuple(factor.condition for factor in FACTORS))
