"""Whether another number format makes a cell seem to hold something else, or only dresses it."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, NamedTuple

from rumodel.sheets.saved import is_number

_NO_MEANING = re.compile(r"_.|\*[^\d]|\[(\$-[^\]]*|black|blue|red|green|color ?(?!2\])\d+)\]", re.IGNORECASE)
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|(.)')
_DRESS = re.compile(
    r"₽|rub(les?)?|руб(лей)?|[kmg]wh?|[кмг]вт[·*]?ч?|years?|yrs?|года?|лет|months?|мес|days?|дн(ей)?|times|раза?"
    r"|per|[рxх×гa/.,+\s]"
)
_SCALES = {1e-3: "k|thousands?|тыс", 1e-6: "millions?|mln|mn|m|млн", 1e-9: "billions?|bn|млрд"}
_COARSE = 0.05  # of the figure


class _Reading(NamedTuple):
    scale: float  # 0 where no digits are shown
    words: str  # whatever stands beside the digits, other than a unit
    decimals: int | None  # None where all digits are shown
    names_scale: bool = False


def misleads(written: str | None, found: str, value: Any) -> bool:
    """With no `written` format, any scale and rounding will do."""
    if not is_number(value):
        return isinstance(value, str) and _hides_text(found)
    sign = (value > 0) - (value < 0)
    before, now = _reading(written or "General", sign), _reading(found, sign)
    if not value:
        return bool(now.words.strip("-–—") and now.words != before.words and (written or now.words != "date"))
    if written is None:
        return not now.scale or now.words not in (before.words, "date")
    # A figure in whole rubles may be shown in millions, if the format says so.
    if now.words != before.words or not (
        now.scale == before.scale or (before.scale == 1 and now.names_scale)
    ):
        return True
    is_as_fine = now.decimals is None or (
        before.decimals is not None and now.decimals >= before.decimals and now.scale == before.scale
    )
    return not is_as_fine and abs(round(value * now.scale, now.decimals) / (value * now.scale) - 1) > _COARSE


def shown_length(number_format: str, value: float) -> int:
    """About how many characters the number takes."""
    scale, _, decimals, _ = _reading(number_format, 1)
    return len(f"{value * scale:,.{decimals or 0}f}")


@lru_cache(maxsize=1024)
def _sections(number_format: str) -> list[tuple[str, str]]:
    """The codes and the literal text of each section."""
    sections = [("", "")]
    for quoted, escaped, currency, code in _TOKEN.findall(_NO_MEANING.sub("", number_format).lower()):
        if code == ";":
            sections.append(("", ""))
        else:
            sections[-1] = sections[-1][0] + code, sections[-1][1] + quoted + escaped + currency
    return sections


def _hides_text(number_format: str) -> bool:
    sections = _sections(number_format)
    codes, literals = sections[-1]
    is_for_text = len(sections) > 3 or "@" in codes
    return is_for_text and (codes.replace("general", "@") + literals).strip() != "@"


@lru_cache(maxsize=1024)
def _reading(number_format: str, sign: int) -> _Reading:
    sections = [each for each in _sections(number_format)[:3] if "@" not in each[0]] or [("general", "")]
    if any("[" in codes for codes, _ in sections):
        return _Reading(0, "a condition", None)
    position = {1: 0, -1: 1, 0: 2}[sign]
    codes, literals = sections[position] if position < len(sections) else sections[0]
    literals += "-" * (sign < 0 and position >= len(sections))
    if re.search("[dy]", codes.replace("general", "")):
        is_whole_date = all(part in codes for part in "dmy") and not re.search(
            r"\w", _DRESS.sub("", literals)
        )
        return _Reading(1, "date" if is_whole_date else "part of a date", None)
    is_whole = "general" in codes or bool(re.search("e[-+]", codes))
    codes = re.sub("general|e[-+]0+", "#", codes)
    thousands = re.search(r"[0#?](,*)[^0#?]*$", codes)
    decimals = re.search(r"\.([0#?]*)", codes)
    scale = 100.0 ** min(codes.count("%"), 9) / 1000.0 ** min(len(thousands[1]), 9) if thousands else 0
    words = (re.sub(r"[0#?.,%]", "", codes) + literals).replace("(", "-").replace(")", "").replace("−", "-")
    words, named = re.subn(rf"\b({_SCALES[scale]})\b", "", words) if scale in _SCALES else (words, 0)
    shown_decimals = None if is_whole else len(decimals[1]) if decimals else 0
    return _Reading(scale, _DRESS.sub("", words), shown_decimals, bool(named))
