"""What is asked: the input that is solved for, and the indicator and value that are aimed at."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from rumodel.appraisal.result import Result
from rumodel.auditing.line_names import find_line, lines_called
from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError, did_you_mean, naming, quoted
from rumodel.core.fields import YEAR, Choice, Range, normal_key
from rumodel.core.language import Text
from rumodel.core.settings import limits_at
from rumodel.core.units import shown_unit
from rumodel.formula import Evaluation, Input, Line
from rumodel.formula.irr import RATE_GRID
from rumodel.model import discounting, given
from rumodel.model.evaluate import edition_of, input_values, setting
from rumodel.model.scheme import BY_NAME
from rumodel.model.stages import (
    DEBT_INDICATORS,
    INDICATORS,
    VALUE_INDICATORS,
    first_year_price,
    indicator_line,
    model,
)
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project

_SHORT_WORDS = {
    "bid": given.bid,
    "capex": given.capex,
    "capacity_factor": given.capacity_factor.usual,
    "price": given.electricity_price,
    "premium": given.feed_in_premium,
    "opex": given.opex.usual,
    "average_bid": given.average_bid,
    "заявка": given.bid,
    "капзатраты": given.capex,
    "киум": given.capacity_factor.usual,
    "цена": given.electricity_price,
    "надбавка": given.feed_in_premium,
}
_HAIR = 1e-7  # of a range's width: how far the search keeps from an end that is itself not allowed
_MULTIPLIED = {
    given.electricity_price: "electricity_price",
    given.inflation: "inflation",
    given.base_rate: "base_rate",
    given.capex: "capex",
    given.capacity_factor.usual: "capacity_factor",
    given.opex.usual: "opex",
}


@dataclass(frozen=True)
class Unknown:
    line: Input
    low: float
    high: float
    note: Text | None = None  # how an input that varies by year is treated

    @property
    def key(self) -> str:
        return self.line.key


@cache
def _solvable() -> dict[str, tuple[Input, Range]]:
    """By key: every input that may take any number within its limits."""
    limited = ((line, limits_at(ProjectFile, line.key)) for line in model().inputs)
    return {
        line.key: (line, limits)
        for line, limits in limited
        if limits and not limits.whole and (line.section == "market" or not line.yearly)
    }


def find_unknown(word: str, project: Project) -> Unknown:
    """A full key is solved as it stands. A shorter word for a by-year input means its multiplier."""
    typed = normal_key(word)
    line, note = _line(typed), None
    if project.settings.contract and line is given.bid:
        line = given.contract_price
    if line.name not in model(edition_of(project)):
        raise InputError(
            Text(
                "--for {}: belongs to another edition of the rules",
                "--for {}: относится к другой редакции правил",
            ).format(line.key)
        )
    short = _MULTIPLIED.get(line, "")
    if short and project.settings.valuation:
        note = Text(
            "The past is fixed, so the answer multiplies {} in the years after the valuation date.",
            "Прошлое не меняется, поэтому ответ — множитель к {} в годы после даты оценки.",
        ).format(line.key)
        line = given.multipliers[short]
    elif _varies_by_year(line, project):
        if typed != line.key and short:
            note = Text(
                "{} varies by year, so the answer multiplies every year's value. For one flat value instead, "
                "use --for {}.",
                "Величина «{}» меняется по годам, поэтому ответ — множитель к значениям всех лет. Единое "
                "значение на все годы даёт --for {}.",
            ).format(line.label, line.key)
            line = given.multipliers[short]
        else:
            note = Text(
                "The answer is one flat value for all years, in place of the yearly values of {}.",
                "Ответ — единое значение на все годы вместо годовых значений {}.",
            ).format(line.key)
    limits = _solvable()[line.key][1]
    low, high = limits.ends(_HAIR * (limits.high - limits.low))
    if line is given.bid:
        high = project.rule("capex_limit_rub_per_kw") or high
    return Unknown(line, min(low, high / 2) if high > 0 else low, high, note)


def _line(typed: str) -> Input:
    names = dict(_SHORT_WORDS)
    for key, (line, _) in _solvable().items():
        for name in (key, line.handle, line.short_key):
            names.setdefault(name, line)
    if typed in names:
        return names[typed]
    if any(typed in (line.key, line.short_key) for line in model().inputs if line.key):
        problem = Text(
            "--for {}: only an input that can take any number is solved for, not a year, a switch or a list",
            "--for {}: подбирается лишь величина, принимающая любые значения, а не год, признак или список",
        )
        raise InputError(problem.format(quoted(typed)))
    unknown = Text("--for: unknown input {}.", "--for: неизвестная величина {}.").format(quoted(typed))
    usual = Text(
        " Try bid, capex, capacity_factor, price or premium.", " Например: bid, capex, price, premium."
    )
    raise InputError(unknown + (did_you_mean(typed, names) or usual))


def _varies_by_year(line: Input, project: Project) -> bool:
    stated = None if line.key.startswith("rules.") else setting(project, line)
    if line.yearly or line is given.profit_tax.usual:  # left out, these follow the record and the law
        return not isinstance(stated, float)
    return isinstance(stated, dict)


def trials(project: Project, unknown: Unknown, start: float) -> Callable[[Floats], Evaluation]:
    """A function that evaluates the project at many values of the unknown.

    Setting the key twice shows which inputs follow it, so that every trial is what `--set` would give.
    """
    step = _HAIR * (unknown.high - unknown.low)
    nearby = start - step if start - step > unknown.low else start + step
    first, second = (input_values(project.changed({unknown.key: value})) for value in (start, nearby))
    follows = {
        name: differs
        for name in first
        if (differs := np.nan_to_num(first[name]) != np.nan_to_num(second[name])).any()
    }

    def at(values: Floats) -> Evaluation:
        changes = {
            name: np.where(np.asarray(differs)[..., None], values, np.asarray(first[name])[..., None])
            for name, differs in follows.items()
        }
        return Evaluation(
            first | changes, project.timeline, formula_overrides=edition_of(project).formula_overrides
        )

    return at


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

    def figure(self, values: Evaluation) -> Floats:
        row = values[self.line]
        return np.asarray(row[values.years.index(self.year)]) if self.year else row

    @property
    def line(self) -> Line:
        return indicator_line(self.indicator, self.scheme)

    @property
    def is_whole(self) -> bool:
        return self.indicator in _IN_WHOLE_YEARS

    def margin(self, achieved: Floats) -> Floats:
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
