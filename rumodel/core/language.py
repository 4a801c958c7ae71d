"""Text in English and Russian, kept side by side where it is used."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import groupby
from typing import Any, Literal, NamedTuple

Language = Literal["en", "ru"]
LANGUAGES: tuple[Language, ...] = ("en", "ru")


class Text(str):
    """An English string that carries its Russian translation.

    `format`, `+` and the `join` function keep both languages; an f-string keeps only the English.
    """

    ru: str

    def __new__(cls, en: str, ru: str) -> Text:
        text = super().__new__(cls, en)
        text.ru = ru
        return text

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return translate(self, "en"), self.ru

    def __add__(self, other: str) -> Text:
        return join("", (self, other))

    def __radd__(self, other: str) -> Text:
        return join("", (other, self))

    def format(self, *args: object, **fields: object) -> Text:
        russian = self.ru.format(
            *map(_in_russian, args), **{name: _in_russian(value) for name, value in fields.items()}
        )
        return Text(str.format(self, *args, **fields), russian)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        """Store a Text as [English, Russian]."""
        from pydantic_core import core_schema

        def read(value: Any) -> Text:
            if isinstance(value, str):
                return Text(value, translate(value, "ru"))
            if isinstance(value, list) and len(value) == 2 and all(isinstance(part, str) for part in value):
                return Text(*value)
            raise ValueError("expected text, or [English, Russian]")

        return core_schema.no_info_plain_validator_function(
            read,
            serialization=core_schema.plain_serializer_function_ser_schema(
                lambda text: [translate(text, language) for language in LANGUAGES], when_used="json"
            ),
        )


class _RussianNumber:
    """Formats with a decimal comma and no-break spaces between thousands."""

    def __init__(self, value: float) -> None:
        self.value = value

    def __format__(self, spec: str) -> str:
        return format(self.value, spec).replace(",", "\u00a0").replace(".", ",")


class _RussianDate(date):
    """Formats as 31.12.2026, unless the text asks for another form."""

    def __format__(self, spec: str) -> str:
        return super().__format__(spec or "%d.%m.%Y")


def _in_russian(value: object) -> object:
    if isinstance(value, Text):
        return value.ru
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _RussianNumber(value)
    if type(value) is date:
        return _RussianDate(value.year, value.month, value.day)
    return value


def translate(text: str, language: Language) -> str:
    """The plain string to show. Users' own text has no translation and comes back as it is."""
    if not isinstance(text, Text):
        return text
    return text.ru if language == "ru" else str.__str__(text)


def join(separator: str, parts: Iterable[str]) -> Text:
    """`separator.join(parts)` in both languages."""
    listed = list(parts)
    en, ru = (
        translate(separator, language).join(translate(part, language) for part in listed)
        for language in LANGUAGES
    )
    return Text(en, ru)


NOT_AVAILABLE = Text("n/a", "н/д")
YES = Text("yes", "да")
NO = Text("no", "нет")


def number(value: float | None, spec: str = ",.6g") -> Text:
    """A number as each language writes it; "n/a" for one that does not exist."""
    if value is None or value != value:
        return NOT_AVAILABLE
    return Text("{:" + spec + "}", "{:" + spec + "}").format(float(value))


def plural(count: float, en: str, ru: str) -> Text:
    """A count with the noun that agrees with it.

    `en` has the forms for 1 and 2, and `ru` those for 1, 2 and 5, in the case that the sentence needs.

    >>> plural(21, "year|years", "год|года|лет").ru
    '21 год'
    """
    singular, other = en.split("|")
    one, few, many = ru.split("|")
    units, is_teen = abs(count) % 10, 11 <= abs(count) % 100 <= 14
    russian = many
    if count % 1 or (units in (2, 3, 4) and not is_teen):
        russian = few
    elif units == 1 and not is_teen:
        russian = one
    return number(count, ",.10g") + " " + Text(singular if abs(count) == 1 else other, russian)


def runs(numbers: Iterable[int]) -> list[list[int]]:
    """Split wherever a number is not the one before it plus one."""
    return [[one for _, one in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]


def year_ranges(years: Sequence[int]) -> str:
    """Such as "2018-2020, 2025"."""
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs(years))


def first_few(texts: Sequence[str], most: int, more: str = ", …") -> str:
    return ", ".join(texts[:most]) + more * (len(texts) > most)


def rewritten(text: str, change: Callable[[str], str]) -> Text:
    """The same change in both languages."""
    return Text(*(change(translate(text, language)) for language in LANGUAGES))


_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a space for each control character. Line breaks stay."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)


class CsvStyle(NamedTuple):
    """Excel in Russia splits a CSV file on semicolons, and reads decimal commas."""

    separator: str
    decimal: str


CSV_STYLES: dict[Language, CsvStyle] = {"en": CsvStyle(",", "."), "ru": CsvStyle(";", ",")}
