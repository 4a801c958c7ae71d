"""Whether another number format makes a figure seem another figure."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

_NO_MEANING = re.compile(r"_.|\*.|\[(\$-[^\]]*|black|blue|red|green|color ?\d+)\]|\\? ", re.IGNORECASE)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_COARSE = 0.05  # of the figure


class _Reading(NamedTuple):
    scale: float
    words: str  # whatever stands beside the digits
    decimals: int | None  # None where all digits are shown


def misleads(written: str, found: str, value: float) -> bool:
    if written == found:
        return False
    before, now = (_reading(shown, (value > 0) - (value < 0)) for shown in (written, found))
    if value and (before.scale, before.words) != (now.scale, now.words):
        return True
    if not value:
        return bool(now.words.strip("-–—") and now.words != before.words)
    if now.decimals is None or (before.decimals is not None and now.decimals >= before.decimals):
        return False
    return abs(round(value * now.scale, now.decimals) / (value * now.scale) - 1) > _COARSE


@lru_cache(maxsize=1024)
def _reading(number_format: str, sign: int) -> _Reading:
    sections = _NO_MEANING.sub("", number_format).split(";")
    position = {1: 0, -1: 1, 0: 2}[sign]
    section = sections[position] if position < len(sections) else "-" * (sign < 0) + sections[0]
    literals = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(section))
    codes = _LITERAL.sub("", section).lower()
    if re.search("[dy]", codes.replace("general", "")):
        return _Reading(1, "a date", None)
    is_whole = "general" in codes or bool(re.search("e[-+]", codes))
    codes = re.sub("general|e[-+]0+", "#", codes)
    thousands = re.search(r"[0#?](,*)[^0#?]*$", codes)
    decimals = re.search(r"\.([0#?]*)", codes)
    words = (re.sub(r"[0#?.,%+]", "", codes) + literals).replace("(", "-").replace(")", "")
    scale = 100.0 ** min(codes.count("%"), 9) / 1000.0 ** min(len(thousands[1]), 9) if thousands else 0
    return _Reading(scale, words, None if is_whole else len(decimals[1]) if decimals else 0)
