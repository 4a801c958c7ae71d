"""The input that is solved for: which it is, its range, and the project at any value of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from rumodel.appraisal.result import Result
from rumodel.core.arrays import Floats
from rumodel.core.declaration import Declaration
from rumodel.core.errors import InputError, did_you_mean, quoted
from rumodel.core.fields import YEAR, normal_key
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Input
from rumodel.market import outlook
from rumodel.model import capacity_price, inputs, loan_terms, operations, rules
from rumodel.model.evaluate import edition_of, first_year_of, input_values, setting, with_derived_inputs
from rumodel.model.stages import model
from rumodel.project.file import DECLARATIONS
from rumodel.project.project import Project

Setting = float | dict[int, float] | dict[str, float]

_SHORT_WORDS = {
    "bid": inputs.bid,
    "capex": inputs.capex,
    "capacity_factor": inputs.capacity_factor.usual,
    "price": inputs.electricity_price,
    "purchase_price": inputs.purchase_price,
    "premium": inputs.feed_in_premium,
    "opex": inputs.opex.usual,
    "average_bid": inputs.average_bid,
    "заявка": inputs.bid,
    "капзатраты": inputs.capex,
    "киум": inputs.capacity_factor.usual,
    "цена": inputs.electricity_price,
    "надбавка": inputs.feed_in_premium,
}
_MARGIN = 1e-7  # of a range's width: how far the search keeps from an end that is itself not allowed


@dataclass(frozen=True)
class Unknown:
    line: Input
    low: float
    high: float
    start: float  # the value before solving; NaN for a blank, or where one flat value replaces yearly ones
    note: Message | None = None  # how an input that varies by year is treated
    year: int | None = None  # where one year of a table is solved for
    other_years: Mapping[int, float] = field(default_factory=dict)  # the rest of that table

    @property
    def key(self) -> str:
        return self.line.key

    @property
    def name(self) -> str:
        """As `--for` takes it."""
        return f"{self.key}:{self.year}" if self.year else self.key

    @property
    def declaration(self) -> Declaration:
        return DECLARATIONS[self.key]

    @property
    def label(self) -> Text:
        return self.declaration.label + (f", {self.year}" if self.year else "")

    @property
    def kind(self) -> str | None:
        """Whether it is a cost or an income. A multiplier is whatever it multiplies."""
        scaled = (declared for declared in DECLARATIONS.values() if declared.multiplier == self.key)
        return next(scaled, self.declaration).kind

    def setting(self, value: float) -> Setting:
        """What its key is set to."""
        return dict(sorted({**self.other_years, self.year: value}.items())) if self.year else value


@cache
def _solvable() -> dict[str, Input]:
    """By key: every input that may take any number within its limits."""
    found: dict[str, Input] = {}
    for line in model().inputs:
        declared = DECLARATIONS.get(line.key)
        if (
            declared
            and declared.limits
            and not declared.limits.whole
            and declared.in_scenarios != "fixed"
            and line not in inputs.seasons
        ):
            found.setdefault(line.key, inputs.INPUT.get(line.key, line))
    return found


def find_unknown(word: str, result: Result) -> Unknown:
    """From "bid", a key, or one year of a key's table, as in "debt.balance_rub:2026"."""
    if not isinstance(word, str):
        raise TypeError(f"unknown must be a string such as 'bid', but is {type(word).__name__}")
    name, _, year = word.partition(":")
    typed, project = normal_key(name), result.project
    line = _line(typed)
    if project.settings.contract and line is inputs.bid:
        line = inputs.contract_price
    if line.name not in model(edition_of(project)):
        raise InputError(
            Text(
                "the unknown {}: belongs to another edition of the rules",
                "неизвестная {}: относится к другой редакции правил",
            ).format(line.key)
        )
    if year.strip():
        return _one_year(
            line, YEAR.parse_as(Text("the unknown {}", "неизвестная {}").format(line.key), year), result
        )
    if line.yearly and line.section != "market":
        problem = Text(
            "the unknown {0}: is a table by year, so name one year, as in {0}:{1}",
            "неизвестная {0}: это таблица по годам, поэтому укажите год, например {0}:{1}",
        )
        stated = setting(project, line)
        usual = max(stated) if isinstance(stated, dict) else project.settings.project.commissioning_year
        raise InputError(problem.format(line.key, usual))
    return _all_years(line, typed == line.key, result)


def _line(typed: str) -> Input:
    names = dict(_SHORT_WORDS)
    for spelling in ("key", "handle", "short_key"):  # so that "inflation" is the series, not the shock to it
        for line in _solvable().values():
            names.setdefault(getattr(line, spelling), line)
    if typed in names:
        return names[typed]
    if any(typed in (line.key, line.short_key) for line in model().inputs if line.key):
        problem = Text(
            "the unknown {}: only an input that can take any number is solved for, not a year, a switch or a list",
            "неизвестная {}: подбирается лишь величина, принимающая любые значения, а не год, признак или список",
        )
        raise InputError(problem.format(quoted(typed)))
    unknown = Text("there is no input {} to solve for.", "величины {} для подбора нет.").format(quoted(typed))
    usual = Text(
        " Try bid, capex, capacity_factor, price or premium.", " Например: bid, capex, price, premium."
    )
    raise InputError(unknown + (did_you_mean(typed, names) or usual))


def _all_years(line: Input, is_full_key: bool, result: Result) -> Unknown:
    """A full key is itself the unknown. A shorter word for an input that varies by year means its multiplier."""
    project, multiplier = result.project, DECLARATIONS[line.key].multiplier
    varies = _varies_by_year(line, project)
    if multiplier and project.settings.valuation:
        note = Message(
            "solved_by_multiplier",
            Text(
                "The past is fixed, so the answer multiplies “{}” in the years after the valuation date.",
                "Прошлое не меняется, поэтому ответ — множитель к величине «{}» в годы после даты оценки.",
            ).format(line.label),
            key=line.key,
            severity="note",
        )
        return replace(_single_value(inputs.INPUT[multiplier], result), note=note)
    if multiplier and varies and not is_full_key:
        note = Message(
            "solved_by_multiplier",
            Text(
                "{} varies by year, so the answer multiplies every year's value.",
                "Величина «{}» меняется по годам, поэтому ответ — множитель к значениям всех лет.",
            ).format(line.label),
            Text(
                "For one flat value instead, solve for {}.",
                "Чтобы получить единое значение на все годы, подбирайте {}.",
            ).format(line.key),
            key=line.key,
            severity="note",
        )
        return replace(_single_value(inputs.INPUT[multiplier], result), note=note)
    if varies:
        note = Message(
            "solved_as_flat",
            Text(
                "The answer is one flat value for all years, in place of the yearly values of “{}”.",
                "Ответ — единое значение на все годы вместо годовых значений величины «{}».",
            ).format(line.label),
            Text("For one year alone, solve for {}:YEAR.", "Для одного года подбирайте {}:ГОД.").format(
                line.key
            ),
            key=line.key,
            severity="note",
        )
        return replace(_single_value(line, result), start=math.nan, note=note)
    return _single_value(line, result)


def _single_value(line: Input, result: Result) -> Unknown:
    limits, values = DECLARATIONS[line.key].limits, result.values
    assert limits is not None
    low, high = limits.ends(_MARGIN * (limits.high - limits.low))
    start = values.number(line, result.project.settings.project.commissioning_year)
    if line is inputs.bid:
        high, start = result.project.rule(rules.capex_limit.name) or high, values.number(capacity_price.bid)
    elif line is inputs.capacity_factor.usual and math.isnan(start):
        start = values.number(operations.default_capacity_factor)
    elif line is inputs.debt_amount:  # like its share, a loan is at most the CAPEX that it pays for
        high = float(np.fmax(values.number(operations.total_capex), start))
    return Unknown(line, min(low, high / 2) if high > 0 else low, high, start)


def _varies_by_year(line: Input, project: Project) -> bool:
    stated = None if line.section == "rules" else setting(project, line)
    if line.yearly or line is inputs.profit_tax.usual:  # left out, these follow the record and the law
        return not isinstance(stated, float)
    return isinstance(stated, dict)


def _one_year(line: Input, year: int, result: Result) -> Unknown:
    project, schedule = result.project, inputs.SCHEDULE.get(line.key)
    if not line.yearly and not schedule:
        problem = Text(
            "the unknown {}: has one value for all years, so give no year",
            "неизвестная {}: это одно значение на все годы, год не нужен",
        )
        raise InputError(problem.format(line.key))
    if line is inputs.bank_schedule and result.values.number(loan_terms.is_dated):
        problem = Text(
            "the unknown {}: a dated schedule follows the debt, so solve for debt.balance_rub or valuation.debt_rub",
            "неизвестная {}: график по датам следует за долгом, поэтому подбирайте "
            "debt.balance_rub или valuation.debt_rub",
        )
        raise InputError(problem.format(line.key))
    years = range(first_year_of(project, line), project.years.stop)
    if year not in years:
        problem = Text("the unknown {}: give a year from {} to {}", "неизвестная {}: укажите год с {} по {}")
        raise InputError(problem.format(line.key, years[0], years[-1]))
    table = _yearly_values(line, result)
    start = table.get(year, math.nan)
    if schedule and math.isnan(start):
        problem = Text(
            "the unknown {0}:{1}: the project gives no {0} for the other years. Give it, or leave the year out",
            "неизвестная {0}:{1}: в проекте нет {0} для остальных лет. Задайте его или не указывайте год",
        )
        raise InputError(problem.format(line.key, year))
    if schedule:  # a value holds until the next, so only the changes are written, and the year after this one
        table = {at: value for at, value in table.items() if value != table.get(at - 1) or at == year + 1}
        table.setdefault(year + 1, start)
    table.pop(year, None)
    whole = _single_value(line, result)
    return replace(
        whole, line=schedule.by_year if schedule else line, start=start, year=year, other_years=table
    )


def _yearly_values(line: Input, result: Result) -> dict[int, float]:
    """As they are now, before any multiplier or shock. A market series is written out with its outlook."""
    formula = (
        inputs.SCHEDULE[line.key].value if line.key in inputs.SCHEDULE else outlook.PATH_OF.get(line, line)
    )
    if line is inputs.capacity_factor.usual:
        formula = operations.base_capacity_factor
    years = range(first_year_of(result.project, line), result.project.timeline.stop)
    values = {year: result.values.number(formula, year) for year in years}
    return {year: value for year, value in values.items() if not math.isnan(value)}


def evaluator(project: Project, unknown: Unknown, start: float) -> Callable[[Floats], Evaluation]:
    """A function that evaluates the project at many values of the unknown.

    Setting the key twice shows which inputs follow it, so that every trial is what `--set` would give.
    """
    step = _MARGIN * (unknown.high - unknown.low)
    nearby = start - step if start - step > unknown.low else start + step
    first, second = (
        input_values(project.changed({unknown.key: unknown.setting(value)})) for value in (start, nearby)
    )
    differences = {name: np.nan_to_num(first[name]) != np.nan_to_num(second[name]) for name in first}
    follows = {name: differs for name, differs in differences.items() if differs.any()}
    formulas = edition_of(project).formula_overrides

    def at(values: Floats) -> Evaluation:
        changes = {
            name: np.where(np.asarray(differs)[..., None], values, np.asarray(first[name])[..., None])
            for name, differs in follows.items()
        }
        return with_derived_inputs(Evaluation(first | changes, project.timeline, formula_overrides=formulas))

    return at
