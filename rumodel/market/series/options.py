"""What a user may say about a series file, on the command line or in the project file."""

from __future__ import annotations

import os
import re
from dataclasses import fields
from datetime import date
from typing import Annotated, Any, cast

from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Choice, Parser, Section, Switch, normal_key
from rumodel.core.language import Text
from rumodel.readers import Choices, MemoryTable, is_in_memory, table_source

METHODS = ("trend", "damped", "autoregression", "flat")
MOST_FILES = 400


class Name(Parser):
    """A file, sheet or column. A number is taken as typed, since sheets and maturities are often numbers."""

    def parse(self, given: Any) -> str:
        if isinstance(given, bool) or not isinstance(given, str | int | float) or not str(given).strip():
            raise InputError(
                Text("must be a name in quotes, but is {}", "нужно имя в кавычках, а задано {}").format(
                    quoted(given)
                )
            )
        return str(given).strip()


class FileName(Parser):
    """A file's name, or a DataFrame or Series in its place."""

    def parse(self, given: Any) -> str:
        if is_in_memory(given):
            return cast(MemoryTable, table_source(given))
        return Name().parse(os.fspath(given) if isinstance(given, os.PathLike) else given)


class Names(Parser):
    """One file, or a list of those that hold parts of one series."""

    def parse(self, given: Any) -> str | list[str]:
        if not isinstance(given, list | tuple) or not given:
            return FileName().parse(given)
        if len(given) > MOST_FILES:
            raise InputError(
                Text("at most {} files are joined", "объединяется не более {} файлов").format(MOST_FILES)
            )
        return [FileName().parse(name) for name in given]


def names_in(given: str | list[str] | None) -> list[str]:
    return [given] if isinstance(given, str) else given or []


class MonthOrYear(Parser):
    """A month, kept as "2014-04", or a year, kept as "2014"."""

    def parse(self, given: Any) -> str:
        typed = f"{given:%Y-%m}" if isinstance(given, date) else str(given).strip()
        found = re.fullmatch(r"(?P<year>(19|20)\d\d)([-/.](?P<month>\d\d?)([-/.]\d\d?)?)?", typed)
        found = found or re.fullmatch(r"(?P<month>\d\d?)[-/.](?P<year>(19|20)\d\d)", typed)
        if not found or isinstance(given, float) or not 1 <= int(found["month"] or 1) <= 12:
            raise InputError(
                Text(
                    'must be a month such as "2014-04" or a year, but is {}',
                    'нужен месяц, например "2014-04", или год, а задано {}',
                ).format(quoted(given))
            )
        return f"{found['year']}-{int(found['month']):02}" if found["month"] else found["year"]


class Zone(Parser):
    def parse(self, given: Any) -> int:
        word = normal_key(f"{given:g}" if isinstance(given, float) else given)
        if word in ("1", "europe", "европа"):
            return 1
        if word in ("2", "siberia", "сибирь"):
            return 2
        raise InputError(
            Text(
                "must be 1 (Europe and the Urals) or 2 (Siberia), but is {}",
                "должно быть 1 (Европа и Урал) или 2 (Сибирь), а задано {}",
            ).format(quoted(given))
        )


class ReadOptions(Section):
    """What settles a reading that the file itself leaves open."""

    column: Annotated[str, Name()] | None = None
    sheet: Annotated[str, Name()] | None = None
    zone: Annotated[int, Zone()] | None = None
    unit: Annotated[str, Name()] | None = None
    date_format: Annotated[str, Name()] | None = None
    scenario: Annotated[str, Name()] | None = None
    dates: Annotated[str, Name()] | None = None
    encoding: Annotated[str, Name()] | None = None
    separator: str | None = None
    as_is: Switch | None = None  # accepts figures that are known to be doubtful

    @property
    def choices(self) -> Choices:
        return Choices(**{field.name: getattr(self, field.name) for field in fields(Choices)})


METHOD = Choice(
    "auto", "outlook", *METHODS, aliases={"ols": "trend", "ets": "damped", "ar": "autoregression"}
)


class ForecastOptions(Section):
    forecast: Annotated[str, METHOD] | None = None
    fit_from: Annotated[str, MonthOrYear()] | None = None
    fit_to: Annotated[str, MonthOrYear()] | None = None
