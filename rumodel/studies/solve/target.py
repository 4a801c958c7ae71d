"""What solving aims at: an indicator, or any other line, and the value that it should have."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rumodel.appraisal.result import Result
from rumodel.auditing.line_names import find_line, lines_called
from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError, naming, quoted
from rumodel.core.fields import YEAR, Choice, Range, normal_key
from rumodel.core.language import Text
from rumodel.core.units import RATIO, shown_unit
from rumodel.formula import Evaluation, Line
from rumodel.formula.irr import RATE_GRID
from rumodel.model import capacity_price, inputs
from rumodel.model.evaluate import at_rest
from rumodel.model.indicator import Indicator
from rumodel.model.paid_price import implied_factor, sets_factor
from rumodel.model.scheme import BY_NAME
from rumodel.model.stages import INDICATOR_TRAITS, first_year_price, indicator_line
from rumodel.studies.solve.unknown import Unknown

TargetLike = str | Mapping[str, float | str]

_RATIO_NOISE = 1e-12  # a loan sized to a DSCR holds it, give or take rounding, over a whole range of values

SCHEME = Choice(*BY_NAME, aliases={"дпм": "capacity", "надбавка": "premium"})
INDICATOR = Choice(
    *(name for name, line in INDICATOR_TRAITS.items() if line.can_be_target),
    aliases={"чдд": "npv", "внд": "irr", "dscr": "min_dscr", "capacity_price": first_year_price.name},
)
_TARGET = Text("the target", "цель")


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

    @property
    def line(self) -> Line:
        return indicator_line(self.indicator, self.scheme)

    @property
    def is_whole(self) -> bool:
        return isinstance(self.line, Indicator) and self.line.in_whole_years

    @property
    def is_formula_price(self) -> bool:
        """Whether it asks what makes the formula give a known capacity price."""
        return self.line in (implied_factor, capacity_price.capacity_price)

    def figure(self, values: Evaluation) -> Floats:
        row = (at_rest(values) if self.line is implied_factor else values)[self.line]
        return np.asarray(row[values.years.index(self.year)]) if self.year else row

    def margin(self, achieved: Floats) -> Floats:
        """By how much the target is beaten: negative where it is missed, NaN where there is no figure."""
        lower_is_better = isinstance(self.line, Indicator) and self.line.better == "lower"
        excess = self.value - achieved if lower_is_better else achieved - self.value
        return excess + (_RATIO_NOISE if self.line.unit is RATIO else 0)

    def show(self, value: float) -> Text:
        return shown_unit(self.line.unit).show_with_label(value)


def default_target(unknown: Unknown, scheme: str, result: Result) -> Target:
    """Beside stated prices, the bid is the one at which the formula gives them. Otherwise an NPV is zero."""
    if unknown.line is inputs.purchase_price:
        return Target("buyer_npv", 0.0, scheme)
    stated = result.project.settings.value_of(inputs.stated_price.key)
    if not stated or unknown.line not in (inputs.bid, inputs.contract_price):
        return Target("npv", 0.0, scheme)
    if unknown.line is inputs.bid and result.values[sets_factor].any():
        return Target(implied_factor.name, 1.0, scheme)
    # There is no price factor under a contract, or before a stated year has begun.
    return Target(capacity_price.capacity_price.name, stated[max(stated)], scheme, max(stated))


def read_target(typed: TargetLike, scheme: str, result: Result) -> Target:
    """From "irr=0.15", "irr=15%", {"irr": 0.15} or, for any line in a year, "capacity_price:2026=1420"."""
    pairs = list(typed.items()) if isinstance(typed, Mapping) else [str(typed).partition("=")[::2]]
    if len(pairs) != 1 or not str(pairs[0][1]).strip():
        raise InputError(
            Text(
                "the target {}: give one indicator and its value, such as npv=0 or irr=0.15",
                "цель {}: укажите один показатель и его значение, например npv=0 или irr=0.15",
            ).format(quoted(typed))
        )
    ((named, figure),) = pairs
    word, _, in_year = str(named).partition(":")
    year = YEAR.parse_as(_TARGET, in_year) if in_year.strip() else None
    if year is None and (normal_key(word) in INDICATOR.spellings or not lines_called(word)):
        name = INDICATOR.parse_as(_TARGET, word)
    else:
        name = _line_name(word, year, scheme, result)
    line = indicator_line(name, scheme)
    limits = Range(-1e15, 1e15, whole=isinstance(line, Indicator) and line.in_whole_years)
    if line.unit.percent:
        is_marked = str(figure).strip().endswith("%")  # unmarked, 5 is far likelier 5% than 500%
        limits = Range(RATE_GRID[0], RATE_GRID[-1] if is_marked else 1, rate=True)
    return Target(name, float(limits.parse_as(_TARGET + f" {name}", figure)), scheme, year)


def _line_name(word: str, year: int | None, scheme: str, result: Result) -> str:
    with naming(_TARGET):
        line = find_line(word, result.whole_model, BY_NAME[scheme])
    if line is inputs.price_factor:  # the input stays put, so what it would be worked out as is meant
        line = implied_factor
    name, years = line.name.removeprefix(f"{scheme}."), result.project.years
    if line.yearly and year not in years:
        problem = Text(
            "the target {0}: give a year from {1} to {2}, as in {0}:{2}=…",
            "цель {0}: укажите год с {1} по {2}, например {0}:{2}=…",
        )
        raise InputError(problem.format(name, years[0], years[-1]))
    if year and not line.yearly:
        problem = Text(
            "the target {}: this line has one value, so give no year",
            "цель {}: у этой строки одно значение, год не нужен",
        )
        raise InputError(problem.format(name))
    return name
