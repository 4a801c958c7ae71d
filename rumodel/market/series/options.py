"""What a user may say about a series file, on the command line or in the project file."""

from __future__ import annotations

import re
from datetime import date
from typing import Annotated, Any

from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Choice, Parser, Section, normal_key
from rumodel.core.language import Text
from rumodel.readers.options import FileOptions, Name

METHODS = ("trend", "damped", "autoregression", "flat")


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


class ReadOptions(FileOptions):
    """What settles a reading that the file itself leaves open."""

    zone: Annotated[int, Zone()] | None = None
    scenario: Annotated[str, Name()] | None = None


METHOD = Choice(
    "auto", "outlook", *METHODS, aliases={"ols": "trend", "ets": "damped", "ar": "autoregression"}
)


class ForecastOptions(Section):
    forecast: Annotated[str, METHOD] | None = None
    fit_from: Annotated[str, MonthOrYear()] | None = None
    fit_to: Annotated[str, MonthOrYear()] | None = None
