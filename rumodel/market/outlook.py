"""The market's yearly inputs, and the outlook that carries them on together. It is an assumption, not a prediction."""

from collections.abc import Callable

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, RUB_PER_KWH, YEAR, Unit
from rumodel.formula import (
    NONE,
    Expr,
    Input,
    Line,
    Source,
    all_of,
    any_of,
    given_or,
    if_,
    is_given,
    lowest,
    previous,
)

_MARKET = Source(Text("market", "рынок"), "input")
_OUTLOOK = Source(Text("outlook", "долгосрочный сценарий"), "assumed")
LONG_RUN_INFLATION = 0.04  # the Bank of Russia's target
REAL_YIELD = 0.045  # over 4% it gives Decree 449's reference yield
HIGHEST_PERSISTENCE = 0.8  # an estimate above it is replaced by it

year = Input(
    "year",
    Text("Calendar year", "Календарный год"),
    YEAR,
    Source(Text("definition", "определение"), "standard"),
    yearly=True,
)


def _by_year(short: str, unit: Unit, en: str, ru: str) -> Input:
    return Input(f"given_{short}", Text(en, ru), unit, _MARKET, key=f"market.{short}", yearly=True)


def _assumption(name: str, en: str, ru: str) -> Input:
    return Input(name, Text(en, ru), RATE, _OUTLOOK, key=f"market.{name}")


electricity_price = _by_year("electricity_price", RUB_PER_KWH, "Day-ahead price", "Цена РСВ")
regulator_price = _by_year(
    "regulator_price", RUB_PER_KWH, "Regulator's price, if it differs", "Прогнозная цена РСВ, если отличается"
)
inflation = _by_year("inflation", RATE, "Inflation, December on December", "Инфляция, декабрь к декабрю")
price_index = _by_year(
    "price_index", FACTOR, "Price index, in place of inflation", "Индекс цен вместо инфляции"
)
base_rate = _by_year("base_rate", RATE, "Yield of long government bonds", "Средняя доходность ДГО")
key_rate = _by_year("key_rate", RATE, "Key rate, mean for the year", "Ключевая ставка, в среднем за год")

long_run_inflation = _assumption("long_run_inflation", "Long-run inflation", "Долгосрочная инфляция")
long_run_base_rate = _assumption("long_run_base_rate", "Long-run base rate", "Долгосрочная доходность ДГО")
real_price_growth = _assumption("real_price_growth", "Real growth of the price", "Реальный рост цены")
real_yield = Input(
    "long_run_real_yield",
    Text("Long-run base rate over inflation", "Превышение долгосрочной доходности над инфляцией"),
    RATE,
    _OUTLOOK,
)

_NAMES = {
    "electricity_price": Text("Price", "Цена"),
    "regulator_price": Text("Regulator's price", "Прогнозная цена РСВ"),
    "inflation": Text("Inflation", "Инфляция"),
    "base_rate": Text("Base rate", "Доходность ДГО"),
}
# Blank for a series that does not follow the outlook.
STARTS = {
    key: Input(
        f"{key}_outlook_from",
        name + Text(": first year of the outlook", ": первый год сценария"),
        YEAR,
        _OUTLOOK,
    )
    for key, name in _NAMES.items()
}
PERSISTENCE = {
    key: Input(
        f"{key}_persistence",
        _NAMES[key] + Text(": persistence", ": инерция"),
        FACTOR,
        Source(Text("AR(1)", "AR(1)"), "fitted"),
    )
    for key in ("inflation", "base_rate")
}


def _has_started(key: str) -> Expr:
    return all_of(is_given(STARTS[key]), year >= STARTS[key])


def _path(
    key: str, known: Input, onward: Callable[[Expr], Expr], needs: Callable[[], Expr] | None = None
) -> Line:
    """The year's own value if it has one; in the outlook's years, `onward` from the year before."""

    def formula() -> Expr:
        last = previous(path)
        follows = all_of(_has_started(key), is_given(last), *([needs()] if needs else []))
        return given_or(known, if_(follows, onward(last), NONE))

    path = Line(
        f"{key}_path",
        _NAMES[key] + Text(", with the outlook", " с учётом сценария"),
        known.unit,
        _OUTLOOK,
        formula,
    )
    return path


def _reverting(key: str, known: Input, level: Expr) -> Line:
    return _path(key, known, lambda last: level + PERSISTENCE[key] * (last - level))


inflation_path = _reverting("inflation", inflation, long_run_inflation)
base_rate_level = Line(
    "base_rate_level",
    Text("Long-run base rate applied", "Применяемая долгосрочная доходность"),
    RATE,
    _OUTLOOK,
    given_or(long_run_base_rate, long_run_inflation + real_yield),
)
base_rate_path = _reverting("base_rate", base_rate, base_rate_level)
key_rate_persistence = Input(
    "key_rate_persistence",
    Text(
        "Key rate: persistence of its gap to the base rate",
        "Ключевая ставка: инерция разрыва с доходностью ДГО",
    ),
    FACTOR,
    _OUTLOOK,
)
key_rate_first_gap = Input(
    "key_rate_first_gap",
    Text(
        "Key rate: gap in the base rate's first year, from earlier figures",
        "Ключевая ставка: разрыв в первый год доходности ДГО, по прежним данным",
    ),
    RATE,
    _OUTLOOK,
)


def _key_rate_formula() -> Expr:
    """A year with no rate of its own takes the base rate, plus what is left of the last gap between the two."""
    last_base_rate = previous(base_rate_path)
    last_gap = previous(key_rate_path) - last_base_rate
    has_last_year = all_of(year > lowest(year), is_given(last_base_rate))
    gap = if_(has_last_year, key_rate_persistence * last_gap, key_rate_first_gap)
    return given_or(key_rate, if_(is_given(base_rate_path), base_rate_path + gap, NONE))


key_rate_path: Line = Line(
    "key_rate_path",
    Text("Key rate, with the outlook", "Ключевая ставка с учётом сценария"),
    RATE,
    _OUTLOOK,
    _key_rate_formula,
)
price_drift = Line(
    "price_drift",
    Text(
        "Last year's inflation, or growth of the price index", "Инфляция прошлого года или рост индекса цен"
    ),
    RATE,
    _OUTLOOK,
    if_(
        any_of(_has_started("electricity_price"), _has_started("regulator_price")),
        if_(
            all_of(is_given(price_index), is_given(previous(price_index))),
            price_index / previous(price_index) - 1,
            previous(inflation_path),
        ),
        NONE,
    ),
)
price_path, regulator_path = (
    _path(
        key,
        known,
        lambda last: last * (1 + price_drift) * (1 + real_price_growth),
        lambda: is_given(price_drift),
    )
    for key, known in (("electricity_price", electricity_price), ("regulator_price", regulator_price))
)

KNOWN = (electricity_price, regulator_price, inflation, price_index, base_rate)
PATHS = {
    "electricity_price": price_path,
    "regulator_price": regulator_path,
    "inflation": inflation_path,
    "base_rate": base_rate_path,
}
ASSUMPTIONS = (long_run_inflation, long_run_base_rate, real_price_growth)
FIXED = (real_yield, *PERSISTENCE.values(), *STARTS.values())
KEY_RATE_FIXED = (key_rate_persistence, key_rate_first_gap)
