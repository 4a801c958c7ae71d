"""The words of both languages by which tables are read, from data/table-words.toml."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from rumodel.core.resources import read_data

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\ufeff]")


def clean(cell: str) -> str:
    """The text on one line, without control characters or stray spaces."""
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).split())


@lru_cache(maxsize=16_384)
def folded(cell: str) -> str:
    """The text as it is compared: letter case, ё and underscores make no difference."""
    return clean(cell.replace("_", " ")).lower().replace("ё", "е")


@cache
def _sections() -> dict[str, Any]:
    return read_data("table-words.toml")


def entry(key: str) -> Any:
    """The entry with a key such as "table.total"."""
    section, name = key.split(".")
    return _sections()[section][name]


@cache
def spellings(key: str) -> re.Pattern[str]:
    return re.compile("|".join(spellings(one[1:]).pattern if one[0] == "@" else one for one in entry(key)))


def says(key: str, text: str) -> bool:
    return bool(spellings(key).search(folded(text)))


def is_total(label: str) -> bool:
    return says("table.total", label)


def sums_up(label: str) -> bool:
    """Whether it names a total, or a period that is longer than those around it."""
    return is_total(label) or says("table.longer_period", label)


def what_is_totalled(label: str) -> str:
    """The period or the name in a label such as "Total for January" or "January total"."""
    return spellings("table.total_words").sub("", folded(label)).strip(" :")
