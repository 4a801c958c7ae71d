"""The input that is solved for: which key a word stands for, and how to try many values of it at once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from rumodel.core.errors import InputError
from rumodel.core.fields import Range, normal_key
from rumodel.core.language import Text
from rumodel.core.settings import limits_at
from rumodel.core.spelling import did_you_mean, quoted
from rumodel.formula import Evaluation, Input
from rumodel.model import given
from rumodel.model.evaluate import edition_of, input_values, setting
from rumodel.model.stages import model
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project

Floats = NDArray[np.float64]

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
        return Evaluation(first | changes, project.timeline, stand_ins=edition_of(project).stand_ins)

    return at
