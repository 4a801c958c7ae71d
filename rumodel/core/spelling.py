"""Showing what a user typed, and what they may have meant."""

import difflib
from collections.abc import Iterable

from rumodel.core.language import Text

_LONGEST_QUOTE = 60


def quoted(given: object) -> str:
    shown = str(given).lower() if isinstance(given, bool) else str(given)
    return "'" + (shown if len(shown) <= _LONGEST_QUOTE else shown[:_LONGEST_QUOTE] + "...") + "'"


def nearest(word: str, known: Iterable[str], most: int = 3) -> list[str]:
    """Names that look like `word`, then those that contain it."""
    typed, names = word.strip().lower()[:200], list(known)
    alike = difflib.get_close_matches(typed, names, n=most, cutoff=0.7)
    containing = sorted((name for name in names if len(typed) > 2 and typed in name), key=len)
    found = list(dict.fromkeys(alike + containing)) or difflib.get_close_matches(typed, names, n=1)
    return found[:most]


def did_you_mean(word: str, known: Iterable[str]) -> Text:
    """A sentence to append to a message: the nearest names, or else all of them if they are few."""
    names = list(known)
    if close := nearest(word, names):
        return suggest(close)
    if len(names) <= 20:
        return Text(" Known: {}.", " Допустимы: {}.").format(", ".join(names))
    return Text("", "")


def suggest(names: list[str]) -> Text:
    question = Text(" Did you mean {}?", " Возможно, имелось в виду {}?")
    return question.format(", ".join(map(quoted, names))) if names else Text("", "")
