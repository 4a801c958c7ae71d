"""The factor that takes the unit of a heading or a cell to the unit of a project's key."""

from __future__ import annotations

from collections.abc import Sequence

from rumodel.readers.units import Measure, parse_measure

_PRICES_OF_ENERGY = ("finance.feed_in_premium", "market.electricity_price", "market.regulator_price")
_TIME = {"month", "year"}


def is_unit(unit: Sequence[str]) -> bool:
    return _measure(unit) is not None


def in_percent(unit: Sequence[str]) -> bool:
    measures = (parse_measure(text) for text in (" ".join(unit), *unit))
    return any(measure and measure.marks & {"percent", "bp"} for measure in measures)


def factor(key: str, unit: Sequence[str]) -> float | None:
    """What a number in `unit` is multiplied by; None if that is no unit of this key."""
    stated = _measure(unit)
    if "_rub_per_kw" in key or key in _PRICES_OF_ENERGY or key.endswith("_rub_per_mwh"):
        return None if stated is None else _price_factor(key, stated)
    for ending, kind, size in (("_rub", "money", 1.0), ("_mw", "power", 1e3)):
        if key.endswith(ending):
            if stated is None or stated.kinds - {kind} or stated.marks - {"net"}:
                return None
            return stated.size / size if stated.kinds else stated.multiple
    if stated is None:  # a remark, such as "(P50)"
        return 1.0
    if key.endswith("_years") and "month" in stated.marks:
        return 1 / 12
    if stated.kinds or stated.multiple != 1 or "foreign" in stated.marks:
        return None
    return 0.01 if "bp" in stated.marks else 1.0  # basis points become percent


def _price_factor(key: str, stated: Measure) -> float | None:
    per = "power" if "_rub_per_kw" in key else "energy"
    own_size = 1e3 if key.endswith("_mwh") else 1.0
    rubles = stated.multiple * (stated.money or 1)
    allowed_marks = {"net"} | (_TIME if key.endswith("_month") else set())
    if stated.kinds - {"money", per} or stated.marks - allowed_marks:
        return None
    if rubles != 1 and per not in stated.kinds:  # "million rub" alone is a total
        return None
    stated_size: float = getattr(stated, per) or own_size
    return rubles * own_size / stated_size / (12 if "year" in stated.marks else 1)


def _measure(unit: Sequence[str]) -> Measure | None:
    """A word such as "index" or "share" is no unit by itself here: "price index" is not the price."""
    measure = parse_measure(" ".join(unit))
    if measure is None or measure.marks >= _TIME:
        return None
    return None if measure.marks & {"label", "fraction", "vat", "net"} and not measure.kinds else measure
