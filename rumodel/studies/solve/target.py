"""The indicators that can be aimed at or ranked by, and a target for one of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rumodel.appraisal.result import Result
from rumodel.auditing.line_names import find_line, lines_called
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import YEAR, Choice, Range, normal_key
from rumodel.core.language import Text
from rumodel.core.spelling import quoted
from rumodel.core.units import shown_unit
from rumodel.formula import Evaluation, Line
from rumodel.formula.irr import RATE_GRID
from rumodel.model import discounting
from rumodel.model.scheme import BY_NAME
from rumodel.model.stages import (
    DEBT_INDICATORS,
    INDICATORS,
    VALUE_INDICATORS,
    first_year_price,
    indicator_line,
)

_OF_BOTH_SCHEMES = (discounting.lcoe.name, first_year_price.name)
_IN_WHOLE_YEARS = ("dpp", "payback")
LOWER_IS_BETTER = (*_IN_WHOLE_YEARS, "lcoe")
_DSCR_NOISE = 1e-12  # a loan sized to a DSCR holds it, give or take rounding, over a whole range of values

SCHEME = Choice(*BY_NAME, aliases={"дпм": "capacity", "надбавка": "premium"})
INDICATOR = Choice(
    *INDICATORS,
    *VALUE_INDICATORS,
    *_OF_BOTH_SCHEMES,
    *DEBT_INDICATORS,
    aliases={"чдд": "npv", "внд": "irr", "dscr": "min_dscr", "capacity_price": first_year_price.name},
)


@dataclass(frozen=True)
class Target:
    indicator: str
    value: float
    scheme: str
    year: int | None = None  # for a line that has a value for each year

    @property
    def name(self) -> str:
        return self.indicator + (f":{self.year}" if self.year else "")

    @property
    def label(self) -> Text:
        return self.line.label + (f", {self.year}" if self.year else "")

    def figure(self, values: Evaluation) -> NDArray[np.float64]:
        row = values[self.line]
        return np.asarray(row[values.years.index(self.year)]) if self.year else row

    @property
    def line(self) -> Line:
        return indicator_line(self.indicator, self.scheme)

    @property
    def is_whole(self) -> bool:
        return self.indicator in _IN_WHOLE_YEARS

    def margin(self, achieved: NDArray[np.float64]) -> NDArray[np.float64]:
        """By how much the target is beaten: negative where it is missed, NaN where there is no figure."""
        excess = self.value - achieved if self.indicator in LOWER_IS_BETTER else achieved - self.value
        return excess + (_DSCR_NOISE if self.indicator.endswith("dscr") else 0)

    def show(self, value: float) -> Text:
        return shown_unit(self.line.unit).show_with_label(value)


def read_target(given: str | Mapping[str, float | str], scheme: str, result: Result) -> Target:
    """From "irr=0.15", "irr=15%", {"irr": 0.15} or, for any line in a year, "capacity_price:2026=1420"."""
    pairs = list(given.items()) if isinstance(given, Mapping) else [str(given).partition("=")[::2]]
    if len(pairs) != 1 or not str(pairs[0][1]).strip():
        raise InputError(
            Text(
                "--target {}: give one indicator and its value, such as npv=0 or irr=0.15",
                "--target {}: укажите один показатель и его значение, например npv=0 или irr=0.15",
            ).format(quoted(given))
        )
    typed, _, in_year = str(pairs[0][0]).partition(":")
    year = YEAR.parse_as("--target", in_year) if in_year.strip() else None
    if year is None and (normal_key(typed) in INDICATOR.spellings or not lines_called(typed)):
        name = INDICATOR.parse_as("--target", typed)
    else:
        with naming("--target"):
            line = find_line(typed, result.whole_model, BY_NAME[scheme])
        name, years = line.name.removeprefix(f"{scheme}."), result.project.years
        if (year in years) != line.yearly or (year and not line.yearly):
            by_year = Text(
                "--target {0}: give a year from {1} to {2}, as in {0}:{2}=…",
                "--target {0}: укажите год с {1} по {2}, например {0}:{2}=…",
            )
            single = Text(
                "--target {0}: this line has one value, so give no year",
                "--target {0}: у этой строки одно значение, год не нужен",
            )
            raise InputError((by_year if line.yearly else single).format(name, years[0], years[-1]))
    limits = Range(-1e15, 1e15, whole=name in _IN_WHOLE_YEARS)
    if indicator_line(name, scheme).unit.percent:
        is_marked = str(pairs[0][1]).strip().endswith("%")  # unmarked, 5 is far likelier 5% than 500%
        limits = Range(RATE_GRID[0], RATE_GRID[-1] if is_marked else 1, rate=True)
    return Target(name, float(limits.parse_as(f"--target {name}", pairs[0][1])), scheme, year)
