"""The unit that a heading or a cell states, and the factor that takes it to the unit of the key."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rumodel.tables.grid import folded

# What each word measures, and how much of it: rubles, kW, kWh or months.
_WORDS = {
    r"тыс\w*|thousands?|ths?|k": ("times", 1e3),
    r"млн|миллион\w*|millions?|mln|mn|m": ("times", 1e6),
    r"млрд|billions?|bn": ("times", 1e9),
    r"р|руб\w*|rub|rur|ro?ubles?|₽": ("money", 1.0),
    r"[kт]rub|труб": ("money", 1e3),
    r"квт|kwp?": ("power", 1.0),
    r"мвт|mwp?": ("power", 1e3),
    r"гвт|gw": ("power", 1e6),
    r"квтч|kwh": ("energy", 1.0),
    r"мвтч|mwh": ("energy", 1e3),
    r"мес\w*|months?|mo": ("time", 1.0),
    r"г|год|лет|years?|yrs?": ("time", 12.0),
    r"%|percent|pct|проц\w*": ("percent", 1.0),
    r"\$|€|usd|eur|cny|долл\w*|евро|коп\w*": ("other money", 1.0),
    r"per|a|in|в|на|за": ("filler", 1.0),
}
_PRICES_OF_ENERGY = ("finance.feed_in_premium", "market.electricity_price", "market.regulator_price")


def words(text: str) -> tuple[str, ...]:
    joined = re.sub(r"(вт|w)[ ·*∙⋅.-]?(ч|h)\b", r"\1\2", folded(text))
    return tuple(re.findall(r"[^\W_]+|[%₽$€]", joined))


def is_unit(unit: Sequence[str]) -> bool:
    return _measured(unit) is not None


def in_percent(unit: Sequence[str]) -> bool:
    return any("percent" in (_measured([word]) or ()) for word in unit)


def factor(key: str, unit: Sequence[str]) -> float | None:
    """What a number in `unit` is multiplied by; None if that is no unit of this key."""
    stated = _measured(unit)
    if "_rub_per_kw" in key or key in _PRICES_OF_ENERGY or key.endswith("_rub_per_mwh"):
        return None if stated is None else _money_factor(key, stated)
    for ending, measure, size in (("_rub", "money", 1.0), ("_mw", "power", 1e3)):
        if key.endswith(ending):
            if stated is None or stated.keys() - {measure, "times"}:
                return None
            return stated.get("times", 1) * stated.get(measure, size) / size
    if key.endswith("_years") and stated and stated.get("time") == 1:
        return 1 / 12
    return None if stated and stated.keys() - {"time", "percent"} else 1.0


def _money_factor(key: str, stated: dict[str, float]) -> float | None:
    per = "power" if "_rub_per_kw" in key else "energy"
    own_size = 1e3 if key.endswith("_mwh") else 1.0
    rubles = stated.get("times", 1) * stated.get("money", 1)
    allowed = {"times", "money", per} | ({"time"} if key.endswith("_month") else set())
    if stated.keys() - allowed or (rubles != 1 and per not in stated):  # "million rub" alone is a total
        return None
    return rubles * own_size / stated.get(per, own_size) / stated.get("time", 1)


def _measured(unit: Sequence[str]) -> dict[str, float] | None:
    stated: dict[str, float] = {}
    for word in unit:
        meaning = next((meaning for pattern, meaning in _WORDS.items() if re.fullmatch(pattern, word)), None)
        if meaning is None or stated.setdefault(*meaning) != meaning[1]:
            return None
    return {measure: size for measure, size in stated.items() if measure != "filler"}
