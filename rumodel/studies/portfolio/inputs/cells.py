"""One column's cells as the values of a key."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.settings import parse_assignments
from rumodel.project.rules import TECHNOLOGIES
from rumodel.readers import Precision, Table
from rumodel.readers.numbers import Numbers, is_bare_number, is_missing
from rumodel.readers.periods import YEAR, parse_periods
from rumodel.readers.table import doubtful_mark
from rumodel.readers.units import words
from rumodel.readers.words import says
from rumodel.studies.portfolio.inputs.headings import (
    COMMISSIONING,
    ESSENTIAL,
    NAME,
    TECHNOLOGY,
    Heading,
    in_percent,
    is_unit,
    unit_factor,
)

LOWEST_CAPEX = 1000  # rub/kW; anything less was surely meant in thousands
_USUAL_MW = (0.05, 5000)
_OFTEN_UNDER_ONE_PERCENT = ("project.degradation", "finance.property_tax", "debt.margin")
_DICT_KEY = re.compile(r"(\b\d{4}'?):")  # a DataFrame's cell may hold a table by year as a dict


def has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def technologies_in(text: str) -> list[str]:
    return [name for name in TECHNOLOGIES if says(f"projects.{name}", text)]


@dataclass
class KeyColumn:
    """`values` has None for a blank cell and an InputError for a bad one."""

    table: Table
    key: str
    heading: Heading
    limits: Range | None  # None where the key holds no plain number
    notes: list[Message]

    def values(self) -> list[Any]:
        texts = self.table.text(self.heading.column)
        if self.limits is None:
            return [self._from_text(text) for text in texts]
        if self.key == COMMISSIONING and (years := self._years_of_dates()):
            return years
        stated = self._factor(self.heading.unit)
        numbers = self._numbers(stated)
        own_unit = words(numbers.unit)
        factor = unit_factor(self.key, (*self.heading.unit, *own_unit)) if is_unit(own_unit) else None
        unreadable = numbers.unreadable
        if factor is None:  # what follows the numbers is no unit of this key
            factor, unreadable = stated, unreadable | [numbers.unit in text.lower() for text in texts]
        if self.key in ESSENTIAL:  # here "n/a" cannot mean "as in the base project"
            unreadable = unreadable | (np.isnan(numbers.values) & [has_letters(text) for text in texts])
        if factor != 1:
            multiplied = Text("the numbers are multiplied by {:,.6g}", "числа умножены на {:,.6g}")
            self._note("unit_converted", multiplied.format(factor))
        bare_is_percent = self.limits.rate and self._is_in_percent(numbers)
        cells = zip(texts, numbers.values.tolist(), numbers.percent, unreadable, strict=True)
        return [
            self._not_a_number(text) if is_bad else self._number(value * factor, has_sign, bare_is_percent)
            for text, value, has_sign, is_bad in cells
        ]

    def _numbers(self, factor: float) -> Numbers:
        (low, high), column = self._usual_range(), self.heading.column
        numbers = self.table.numbers(column).disambiguated(
            lambda values: bool(np.all((low <= values * factor) & (values * factor <= high)))
        )
        for row in np.flatnonzero(numbers.doubtful)[:1].tolist():
            raise InputError(self.table.at(doubtful_mark(self.table.cells[row, column]), row, column))
        return numbers

    def _years_of_dates(self) -> list[Any] | None:
        """None unless the column holds dates. The order of day and month makes no difference."""
        texts = self.table.cells[:, self.heading.column]
        dates = parse_periods(texts, probing=True)
        if all(map(is_bare_number, texts[dates.has(YEAR)])) and not (dates.precision > Precision.YEAR).any():
            return None
        only_year = Text(
            "only the year is used, and output starts on 1 January unless commissioning_month is given",
            "учтён только год: без commissioning_month выработка начинается 1 января",
        )
        self._note("year_of_date", only_year)
        return [
            year if found else self._not_a_number(text) if any(map(str.isalnum, text)) else None
            for text, year, found in zip(texts, dates.parts[YEAR].tolist(), dates.has(YEAR), strict=True)
        ]

    def _from_text(self, text: str) -> Any:
        if self.key == NAME:
            return text or None
        if is_missing(text) and text.lower() != "нет":  # a plain "no" in a yes-or-no column
            return None
        if self.key == TECHNOLOGY:
            meant = technologies_in(text)
            return meant[0] if len(meant) == 1 else text
        if text.startswith("{") or self.key == "project.generation":
            return self._not_a_number(text)
        if self.key == "project.capex_schedule":
            return re.split(r"\s*[;/]\s*|,\s+|,(?=\d*\.)|(?<=%),|\s+(?!%)", text.strip("[] "))
        return text

    def _number(self, value: float, has_sign: bool, bare_is_percent: bool) -> Any:
        if math.isnan(value):
            return None
        if bare_is_percent and not has_sign and 0 < value < 1 and self.key not in _OFTEN_UNDER_ONE_PERCENT:
            return InputError(
                Text(
                    "the heading says %, but {0:g} looks like a fraction. Write {1:g}% or {0:g}%",
                    "в заголовке стоит %, но {0:g} похоже на долю. Напишите {1:g}% или {0:g}%",
                ).format(value, 100 * value)
            )
        if has_sign or bare_is_percent:
            return f"{value:.15g}%"
        if self.key.endswith("_rub_per_kw") and 0 < value < LOWEST_CAPEX:
            return InputError(
                Text(
                    '{0:g} rub/kW is too little. If {1:,.0f} is meant, write that, or add "thousand rub/kW" '
                    "to the heading",
                    "{0:g} руб./кВт слишком мало. Если имелось в виду {1:,.0f}, так и напишите или добавьте "
                    "в заголовок «тыс. руб./кВт»",
                ).format(value, value * 1000)
            )
        if self.limits and self.limits.whole and value.is_integer():
            return int(value)
        return float(f"{value:.15g}")  # so that 65.5 thousand is exactly a limit of 65,500

    def _not_a_number(self, text: str) -> Any:
        """A table by year, the name of a series file, or else a mistake."""
        if text.startswith("{"):
            as_toml = _DICT_KEY.sub(r"\1 =", text)
            return parse_assignments([f"cell={as_toml}"])["cell"]
        if self.key.startswith(("market.", "project.generation")) and re.search(
            r"\.(csv|tsv|txt|xlsx?|json|xml|html?)$", text, re.IGNORECASE
        ):
            return {"file": str((Path(self.table.grid.name).parent / text).absolute())}
        return InputError(
            Text("must be a number, but is {}", "должно быть числом, а задано {}").format(quoted(text))
        )

    def _usual_range(self) -> tuple[float, float]:
        """Only settles whether 1,234 is a thousand or one."""
        assert self.limits is not None
        if self.key.endswith("_rub_per_kw"):
            return LOWEST_CAPEX, self.limits.high
        if self.key.endswith("_mw"):
            return _USUAL_MW
        return (-100, 100) if self.limits.rate else (self.limits.low, self.limits.high)

    def _factor(self, unit: Sequence[str]) -> float:
        factor = unit_factor(self.key, unit)
        if factor is None:
            problem = Text(
                "its unit, {}, does not fit {}. Convert the numbers and name the column as that key",
                "единица {} не подходит для {}. Пересчитайте числа и назовите столбец этим ключом",
            )
            raise InputError(self._about("wrong_unit", problem.format(quoted(" ".join(unit)), self.key)))
        return factor

    def _is_in_percent(self, numbers: Numbers) -> bool:
        """Whether numbers without a % sign are percentages: the heading says so, or none can be a fraction."""
        if in_percent(self.heading.unit):
            return True
        bare = np.abs(numbers.values[~numbers.percent & (np.nan_to_num(numbers.values) != 0)])
        if 2 * bare.size <= len(numbers.values) or bare.min() <= 1:
            return False
        self._note("read_as_percent", Text("read as percentages", "прочитано как проценты"))
        return True

    def _note(self, code: str, note: Text) -> None:
        self.notes.append(self._about(code, note + "."))

    def _about(self, code: str, finding: Text) -> Message:
        column = Text("column {}", "столбец {}").format(quoted(self.table.header[self.heading.column]))
        return Message(code, finding, key=self.key, severity="reading", place=(self.table.grid.name, column))
