"""The kinds of value that settings take: numbers in a range, rates, choices and by-year tables."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, GetCoreSchemaHandler, model_validator
from pydantic.fields import FieldInfo
from pydantic_core import CoreSchema, core_schema

from rumodel.core.errors import InputError, did_you_mean, naming, quoted
from rumodel.core.language import Text, join, number

FIRST_YEAR, LAST_YEAR = 1990, 2150
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_COMMA_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_SPACING = re.compile(r"[\s-]+")
_BOOLEANS = {"true": True, "yes": True, "да": True, "1": True, "истина": True}
_BOOLEANS |= {"false": False, "no": False, "нет": False, "0": False, "ложь": False}


class Section(BaseModel):
    """A table of a settings file. Keys may be in any letter case; an unknown one is refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        known = [field.alias or name for name, field in cls.model_fields.items()]
        settings = {}
        for key, value in given.items():
            name = normal_key(key)
            if name not in known:
                raise UnknownKeyError(str(key), known)
            if name in settings:
                raise InputError(Text("{} is given twice", "{} задан дважды").format(quoted(key)))
            settings[name] = value
        return settings


class UnknownKeyError(InputError):
    def __init__(self, key: str, known: list[str]) -> None:
        super().__init__(
            Text("unknown key {}.", "неизвестный ключ {}.").format(quoted(key)) + did_you_mean(key, known)
        )
        self.key = key


def normal_key(key: object) -> str:
    return _SPACING.sub("_", str(key).strip().lower())


def dotted(key: object) -> str:
    return ".".join(map(normal_key, str(key).split(".")))


class Parser:
    """Marks an Annotated field as read by `parse`, which raises InputError for a bad value."""

    def parse(self, given: Any) -> Any:
        raise NotImplementedError

    def parse_as(self, name: str, given: Any) -> Any:
        """An error names the option or key."""
        with naming(name):
            return self.parse(given)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        schema = core_schema.no_info_plain_validator_function(
            self.parse, serialization=core_schema.simple_ser_schema("any")
        )
        return core_schema.nullable_schema(schema) if type(None) in get_args(source) else schema


@dataclass(frozen=True)
class Range(Parser):
    """A finite number within limits. A `rate` is a fraction, and may be typed as "12.4%"."""

    low: float
    high: float
    above_low: bool = False
    below_high: bool = False
    rate: bool = False
    whole: bool = False

    def parse(self, given: Any) -> float:
        in_percent = self.rate and isinstance(given, str) and given.strip().endswith("%")
        value = _number(given.strip()[:-1], percent=True) if in_percent else _number(given)
        if self.rate and not in_percent and abs(value) > 1 and value not in self and value / 100 in self:
            raise InputError(
                Text(
                    'rates are fractions: did you mean {0}%? Write "{0}%" or {1}',
                    'ставки задаются в долях: имелось в виду {0}%? Напишите "{0}%" или {1}',
                ).format(f"{value:g}", f"{value / 100:g}")
            )
        if value not in self:
            raise InputError(
                Text("must be {}, but is {}", "должно быть {}, а задано {}").format(
                    self.describe(), self._shown(value)
                )
            )
        return int(value) if self.whole else value

    def __contains__(self, value: float) -> bool:
        high_enough = value > self.low if self.above_low else value >= self.low
        low_enough = value < self.high if self.below_high else value <= self.high
        return high_enough and low_enough and (not self.whole or float(value).is_integer())

    def ends(self, margin: float = 1e-9) -> tuple[float, float]:
        """The least and the greatest value, kept `margin` away from an end that is itself not allowed."""
        return self.low + margin * self.above_low, self.high - margin * self.below_high

    def describe(self) -> Text:
        lower = Text("above {}", "больше {}") if self.above_low else Text("at least {}", "не меньше {}")
        upper = Text("below {}", "меньше {}") if self.below_high else Text("at most {}", "не больше {}")
        limits = join(
            Text(" and ", " и "), (lower.format(self._shown(self.low)), upper.format(self._shown(self.high)))
        )
        return Text("a whole number, ", "целым числом ") + limits if self.whole else limits

    def _shown(self, value: float) -> Text:
        if self.rate:
            return number(value * 100) + "%"
        return number(value, ".12g" if abs(value) < 10_000 else ",.12g")


YEAR = Range(FIRST_YEAR, LAST_YEAR, whole=True)
SHARE = Range(0, 1, rate=True)


@dataclass(frozen=True)
class ByYear(Parser):
    """One number for all years, or a table of years and numbers."""

    each: Range

    def parse(self, given: Any) -> float | dict[int, float]:
        return by_year(given, self.each.parse) if isinstance(given, Mapping) else self.each.parse(given)


@dataclass(frozen=True)
class InYears(Parser):
    """A table whose numbers hold only in the years that it names."""

    each: Range

    def parse(self, given: Any) -> dict[int, float]:
        if not isinstance(given, Mapping):
            raise InputError(
                Text(
                    "must be a table by year, such as {{ 2033 = 400e6 }}, but is {}",
                    "нужна таблица по годам, например {{ 2033 = 400e6 }}, а задано {}",
                ).format(quoted(given))
            )
        return by_year(given, self.each.parse)


def by_year(table: Mapping[Any, Any], parse: Callable[[Any], float]) -> dict[int, float]:
    """A table such as { 2016 = 0.089, 2017 = "7.85%" }, in order of years."""
    if not table:
        raise InputError(Text("the table of years is empty", "таблица по годам пуста"))
    values = {}
    for key, value in table.items():
        if not re.fullmatch(r"\d{4}", str(key).strip()) or int(key) not in YEAR:
            raise InputError(
                Text("{} is not a year from {} to {}", "{} не является годом от {} до {}").format(
                    quoted(key), FIRST_YEAR, LAST_YEAR
                )
            )
        try:
            values[int(key)] = parse(value)
        except InputError as error:
            raise InputError(Text("year {}: {}", "{} год: {}").format(int(key), error.message)) from None
    return dict(sorted(values.items()))


def value_in(table: float | Mapping[int, float], year: int) -> float | None:
    """The value that holds in a year: each entry carries on until the next. None before the first."""
    if not isinstance(table, Mapping):
        return table
    started = [since for since in table if since <= year]
    return table[max(started)] if started else None


class Choice(Parser):
    """One of a few words, in any letter case; `aliases` are other spellings of them."""

    def __init__(self, *options: str, aliases: Mapping[str, str] | None = None) -> None:
        self.options = options
        self.spellings = {normal_key(option): option for option in options} | dict(aliases or {})

    def parse(self, given: Any) -> str:
        if normal_key(given) not in self.spellings:
            raise InputError(
                Text("must be one of {}, but is {}", "допустимы значения {}, а задано {}").format(
                    ", ".join(self.options), quoted(given)
                )
            )
        return self.spellings[normal_key(given)]


class Words(Parser):
    """The user's own text, such as a name. A bare number is taken as text too."""

    def __init__(self, longest: int = 200) -> None:
        self.longest = longest

    def parse(self, given: Any) -> str:
        if given == "":
            raise InputError(Text("must not be empty", "не может быть пустым"))
        if isinstance(given, bool) or not isinstance(given, str | int | float) or not str(given).strip():
            raise InputError(
                Text(
                    "must be text in quotes, but is {}", "должно быть текстом в кавычках, а задано {}"
                ).format(quoted(given))
            )
        if len(str(given)) > self.longest:
            raise InputError(
                Text("must be at most {} characters long", "должно быть не длиннее {} знаков").format(
                    self.longest
                )
            )
        if control := re.search(r"[\x00-\x1f\x7f-\x9f]", str(given).strip(" ")):
            raise InputError(
                Text(
                    "holds the control character {}. Between double quotes a backslash starts a code: write / or "
                    "put the text in single quotes",
                    "содержит управляющий символ {}. В двойных кавычках обратная косая черта начинает код: "
                    "пишите / или возьмите текст в одинарные кавычки",
                ).format(ascii(control[0]))
            )
        return str(given).strip().encode(errors="replace").decode()


@dataclass(frozen=True)
class FormatVersion(Parser):
    newest: int

    def parse(self, given: Any) -> int:
        version = int(Range(1, 1e6, whole=True).parse(given))
        if version > self.newest:
            raise InputError(
                Text(
                    "the file has format {}, but this rumodel reads formats up to {}: upgrade rumodel",
                    "файл имеет формат {}, а эта версия rumodel читает форматы до {}: обновите rumodel",
                ).format(version, self.newest)
            )
        return version


def _number(given: Any, *, percent: bool = False) -> float:
    def not_a_number(shown: object = given) -> Text:
        return Text("must be a number, but is {}", "должно быть числом, а задано {}").format(quoted(shown))

    if isinstance(given, str):
        typed = re.sub(r"[\s_]", "", given).replace("−", "-")
        if not _PLAIN_NUMBER.fullmatch(typed):
            raise InputError(not_a_number())
        if _COMMA_COULD_BE_THOUSANDS.fullmatch(typed) and not percent:
            raise InputError(
                Text(
                    "the comma in {} may mark thousands or decimals: write {} or {}",
                    "запятая в {} может отделять тысячи или дробную часть: напишите {} или {}",
                ).format(quoted(given), typed.replace(",", ""), typed.replace(",", "."))
            )
        given = typed.replace(",", ".")
    elif isinstance(given, bool) or not hasattr(given, "__float__"):
        raise InputError(not_a_number())
    try:
        value = float(given)
    except (OverflowError, TypeError):
        raise InputError(not_a_number()) from None
    if not math.isfinite(value):
        raise InputError(not_a_number())
    # Rounded so that "12.4%" is the very same number as 0.124.
    return float(f"{value / 100:.15g}") if percent else value


def _boolean(given: Any) -> bool:
    word = f"{given:g}" if isinstance(given, float) else normal_key(given)
    if word not in _BOOLEANS:
        raise InputError(
            Text("must be true or false, but is {}", "должно быть true или false, а задано {}").format(
                quoted(given)
            )
        )
    return _BOOLEANS[word]


Switch = Annotated[bool, BeforeValidator(_boolean)]


def marks_of(field: FieldInfo) -> list[Any]:
    """What a field is Annotated with, also where it is optional."""
    inner = (mark for kind in get_args(field.annotation) for mark in getattr(kind, "__metadata__", ()))
    return [*field.metadata, *inner]


def limits_of(section: type[BaseModel], key: str) -> Range | None:
    """The Range that a field declares, also where it is by year."""
    field = section.model_fields[key]
    for mark in marks_of(field):
        limits = getattr(mark, "each", mark)
        if isinstance(limits, Range):
            return limits
    return Range(0, 1, whole=True) if field.annotation is bool else None
