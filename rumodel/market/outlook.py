"""The market's yearly inputs, and the outlook that carries them on together. It is an assumption, not a prediction."""

from collections.abc import Callable

from rumodel.core.declaration import Declaration, declarations_of
from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RATE, YEAR, Unit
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
from rumodel.market.section import MarketSection

_MARKET = Source(Text("market", "рынок"), "input")
_OUTLOOK = Source(Text("outlook", "долгосрочный сценарий"), "assumed")
_DECLARED = declarations_of(MarketSection, "market")
REAL_YIELD = 0.045  # over 4% it gives Decree 449's reference yield
HIGHEST_PERSISTENCE = 0.8  # an estimate above it is replaced by it

year = Input(
    "year",
    Text("Calendar year", "Календарный год"),
    YEAR,
    Source(Text("definition", "определение"), "standard"),
    yearly=True,
)


def _declared(key: str, source: Source) -> Input:
    return Input.declared(_DECLARED[f"market.{key}"], source)


def _fixed(
    name: str, label: Text, unit: Unit, source: Source = _OUTLOOK, if_blank: Text | None = None
) -> Input:
    """A value that comes with the series, and has no key."""
    declaration = Declaration(label, unit, if_blank=if_blank, in_workbook="fixed", in_scenarios="fixed")
    return Input(name, label, unit, source, declaration=declaration)


electricity_price = _declared("electricity_price", _MARKET)
regulator_price = _declared("regulator_price", _MARKET)
inflation = _declared("inflation", _MARKET)
price_index = _declared("price_index", _MARKET)
base_rate = _declared("base_rate", _MARKET)
key_rate = _declared("key_rate", _MARKET)

long_run_inflation = _declared("long_run_inflation", _OUTLOOK)
long_run_base_rate = _declared("long_run_base_rate", _OUTLOOK)
real_price_growth = _declared("real_price_growth", _OUTLOOK)
real_yield = _fixed(
    "long_run_real_yield",
    Text("Long-run base rate over inflation", "Превышение долгосрочной доходности над инфляцией"),
    RATE,
)

_NAMES = {
    "electricity_price": Text("Price", "Цена"),
    "regulator_price": Text("Regulator's price", "Прогнозная цена РСВ"),
    "inflation": Text("Inflation", "Инфляция"),
    "base_rate": Text("Base rate", "Доходность ДГО"),
}
_NO_OUTLOOK = Text("That series does not follow the outlook", "Ряд не следует сценарию")
STARTS = {
    key: _fixed(
        f"{key}_outlook_from",
        name + Text(": first year of the outlook", ": первый год сценария"),
        YEAR,
        if_blank=_NO_OUTLOOK,
    )
    for key, name in _NAMES.items()
}
PERSISTENCE = {
    key: _fixed(
        f"{key}_persistence",
        _NAMES[key] + Text(": persistence", ": инерция"),
        FACTOR,
        Source(Text("AR(1), at most {}", "AR(1), не выше {}").format(HIGHEST_PERSISTENCE), "fitted"),
        _NO_OUTLOOK,
    )
    for key in ("inflation", "base_rate")
}


def persistence_source(value: float) -> Source:
    """Of one series' persistence. One that sits at the cap is an assumption: the fit gave more."""
    if value < HIGHEST_PERSISTENCE:
        return PERSISTENCE["inflation"].source
    return Source(
        Text("the cap; the AR(1) estimate is higher", "верхний предел; оценка AR(1) выше"), "assumed"
    )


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
key_rate_persistence = _fixed(
    "key_rate_persistence",
    Text(
        "Key rate: persistence of its gap to the base rate",
        "Ключевая ставка: инерция разрыва с доходностью ДГО",
    ),
    FACTOR,
)
key_rate_first_gap = _fixed(
    "key_rate_first_gap",
    Text(
        "Key rate: gap in the base rate's first year, from earlier figures",
        "Ключевая ставка: разрыв в первый год доходности ДГО, по прежним данным",
    ),
    RATE,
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
PATH_OF = {line: PATHS[line.short_key] for line in KNOWN if line.short_key in PATHS} | {
    key_rate: key_rate_path
}
ASSUMPTIONS = (long_run_inflation, long_run_base_rate, real_price_growth)
FIXED = (real_yield, *PERSISTENCE.values(), *STARTS.values())
KEY_RATE_FIXED = (key_rate_persistence, key_rate_first_gap)
