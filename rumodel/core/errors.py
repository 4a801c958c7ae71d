"""The one error that users are meant to see, and how its message quotes and corrects what they typed."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rumodel.core.language import LANGUAGES, Language, Text, join, translate
from rumodel.core.messages import Message


class InputError(ValueError):
    """Bad input. The message names the file and the key or row, and says what would settle it.

    Attributes
    ----------
    messages : tuple of str
        One for each open question. Each has a `code`, and the `key` that it is about.
    """

    def __init__(self, *problems: str) -> None:
        self.messages = tuple(
            (each if isinstance(each, Message) else Message("bad_input", each)).changed(severity="error")
            for each in problems
        )
        super().__init__(*self.messages)

    @property
    def message(self) -> Text:
        """In both languages, where `str` keeps only the English."""
        return join("\n", self.messages)

    def __str__(self) -> str:
        return translate(self.message, "en")


def check_language(lang: Language) -> None:
    if lang not in LANGUAGES:
        raise InputError(Text("lang must be en or ru", "язык должен быть en или ru"))


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Puts the place before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(*(message.at(place) for message in error.messages)) from None


@contextmanager
def options_under(key: str, flag: str = "") -> Iterator[None]:
    """Makes any InputError about the input `key`, as `Message.under` does."""
    try:
        yield
    except InputError as error:
        raise InputError(*(message.under(key, flag) for message in error.messages)) from None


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
