"""The four published claims. Each is tested by comparing two cases, which are small changes to the user's inputs."""

from __future__ import annotations

import math
from dataclasses import dataclass

from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.core.units import FACTOR
from rumodel.formula import Input, Line, given_or
from rumodel.options.formulas import VARIED, Sweep
from rumodel.options.inputs import Parameter
from rumodel.options.paradox_model.decision import EXPECTED, TRIGGER_SIZE
from rumodel.options.paradox_model.inputs import (
    COST_DRIFT,
    COST_VOLATILITY,
    HORIZON,
    SCHEME,
    SUBSIDY,
    SUPPORT_DRIFT,
    TARIFF,
)
from rumodel.options.paradox_model.model import MODEL, RESULTS, STEP_DOWN

LONG_RUN_YEARS = 50
CHANGES: dict[Input, Range] = {}  # one row for each way in which a case may differ; a blank changes nothing


def _row(of: Parameter, how: str, words: Text) -> Input:
    unit, limits = (FACTOR, Range(0.01, 100)) if how == "times" else (of.unit, of.limits)
    row = Input(f"{of.name}_{how}", of.label + words, unit, VARIED, yearly=True)
    CHANGES[row] = limits
    return row


_INSTEAD, _PLUS, _TIMES = (
    Text(": instead", ": замена"),
    Text(": plus", ": прибавка"),
    Text(": times", ": множитель"),
)
_SCHEME = _row(SCHEME, "instead", _INSTEAD)
_TARIFF = _row(TARIFF, "times", _TIMES)
_SUPPORT = _row(SUPPORT_DRIFT, "instead", _INSTEAD)
_SUPPORT_STEP = _row(SUPPORT_DRIFT, "plus", _PLUS)
_SUBSIDY = _row(SUBSIDY, "instead", _INSTEAD)
_COST_STEP = _row(COST_DRIFT, "plus", _PLUS)
_VOLATILITY = _row(COST_VOLATILITY, "times", _TIMES)
_HORIZON = _row(HORIZON, "instead", _INSTEAD)

CASES = Sweep(
    "case",
    Text("Cases", "Варианты"),
    MODEL,
    {
        SCHEME: given_or(_SCHEME, SCHEME),
        TARIFF: TARIFF * given_or(_TARIFF, 1),
        SUPPORT_DRIFT: given_or(_SUPPORT, SUPPORT_DRIFT) + given_or(_SUPPORT_STEP, 0),
        SUBSIDY: given_or(_SUBSIDY, SUBSIDY),
        COST_DRIFT: COST_DRIFT + given_or(_COST_STEP, 0),
        COST_VOLATILITY: COST_VOLATILITY * given_or(_VOLATILITY, 1),
        HORIZON: given_or(_HORIZON, HORIZON),
    },
    RESULTS,
)

_UNDER_TARIFF = {_SCHEME: SCHEME.as_number("tariff")}
_FALLING, _PROGRESS = {_SUPPORT_STEP: -STEP_DOWN}, {_COST_STEP: -STEP_DOWN}
_LOW_VOLATILITY, _LONG_RUN = {_VOLATILITY: 0.5}, {_HORIZON: float(LONG_RUN_YEARS)}
_CASES: dict[str, tuple[Text, dict[Input, float]]] = {
    "as_given": (Text("As given", "Как задано"), {}),
    "tariff": (Text("Tariff", "Тариф"), _UNDER_TARIFF),
    "lower_tariff": (Text("Lower tariff", "Тариф ниже"), _UNDER_TARIFF | {_TARIFF: 120 / 130}),
    "no_support": (Text("No support", "Без поддержки"), {_SCHEME: SCHEME.as_number("none"), _SUBSIDY: 0}),
    "premium_and_subsidy": (
        Text("Premium and subsidy", "Надбавка и субсидия"),
        {_SCHEME: SCHEME.as_number("premium"), _SUBSIDY: 0.3, _SUPPORT: 0},
    ),
    "falling_support": (Text("Falling support", "Спад поддержки"), _FALLING),
    "fast_falling_support": (
        Text("Support falling fast", "Быстрый спад поддержки"),
        {_SUPPORT_STEP: -2 * STEP_DOWN},
    ),
    "calm_cost": (Text("Calmer cost", "Ниже риск затрат"), _LOW_VOLATILITY),
    "calm_cost_falling_support": (
        Text("Calmer cost, falling support", "Ниже риск и поддержка"),
        _LOW_VOLATILITY | _FALLING,
    ),
    "faster_progress": (Text("Faster progress", "Прогресс быстрее"), _PROGRESS),
    "long_run": (Text("50 years", "За 50 лет"), _LONG_RUN),
    "long_run_falling_support": (
        Text("50 years, falling support", "50 лет, спад поддержки"),
        _LONG_RUN | _FALLING,
    ),
    "long_run_faster_progress": (
        Text("50 years, faster progress", "50 лет, прогресс"),
        _LONG_RUN | _PROGRESS,
    ),
}

CASE_TITLES = {name: title for name, (title, _) in _CASES.items()}
CASE_INPUTS = {row.name: [changes.get(row, math.nan) for _, changes in _CASES.values()] for row in CHANGES}


def case_number(case: str) -> int:
    return list(_CASES).index(case) + 1


@dataclass(frozen=True)
class PublishedClaim:
    """Going from one case to another, `measure` should move in one of the `expected` ways."""

    paradox: int
    name: str
    label: Text
    before: str
    after: str
    expected: tuple[str, ...]
    measure: Line = EXPECTED
    reversal: bool = False  # shows where the paradox stops holding


PARADOXES = {
    1: Text(
        "While waiting is best, size depends on the type of support, not its amount",
        "Пока выгодно ждать, мощность зависит от вида поддержки, а не от её размера",
    ),
    2: Text(
        "Falling support can raise short-run capacity", "Снижение поддержки может увеличить ближайшие вводы"
    ),
    3: Text("More uncertainty can raise capacity", "Рост неопределённости может увеличить вводы"),
    4: Text("Faster progress can lower capacity", "Ускорение прогресса может сократить вводы"),
}
_IN_THE_LONG_RUN = Text("the same, over {} years", "то же за {} лет").format(LONG_RUN_YEARS)
CLAIMS = (
    PublishedClaim(
        1,
        "lower_tariff",
        Text("size, if the tariff is lower", "мощность при снижении тарифа"),
        "tariff",
        "lower_tariff",
        ("same",),
        TRIGGER_SIZE,
    ),
    PublishedClaim(
        1,
        "premium_and_subsidy",
        Text("size, from no support to a premium and subsidy", "мощность при введении надбавки и субсидии"),
        "no_support",
        "premium_and_subsidy",
        ("same",),
        TRIGGER_SIZE,
    ),
    PublishedClaim(
        1,
        "type_of_support",
        Text("size, from a tariff to a premium", "мощность при замене тарифа надбавкой"),
        "tariff",
        "premium_and_subsidy",
        ("rises", "falls"),
        TRIGGER_SIZE,
    ),
    PublishedClaim(
        2,
        "falling_support",
        Text("capacity, if support falls", "ввод при снижении поддержки"),
        "as_given",
        "falling_support",
        ("rises",),
    ),
    PublishedClaim(
        2,
        "falling_support_long_run",
        _IN_THE_LONG_RUN,
        "long_run",
        "long_run_falling_support",
        ("falls",),
        reversal=True,
    ),
    PublishedClaim(
        3,
        "more_uncertainty",
        Text("capacity, if cost volatility doubles", "ввод при удвоении волатильности затрат"),
        "calm_cost",
        "as_given",
        ("rises",),
    ),
    PublishedClaim(
        3,
        "more_uncertainty_falling_support",
        Text("the same, while support falls", "то же при снижении поддержки"),
        "calm_cost_falling_support",
        "falling_support",
        ("falls",),
        reversal=True,
    ),
    PublishedClaim(
        4,
        "faster_progress",
        Text("capacity, if cost falls faster", "ввод при ускоренном удешевлении"),
        "as_given",
        "faster_progress",
        ("falls",),
    ),
    PublishedClaim(
        4,
        "faster_progress_long_run",
        _IN_THE_LONG_RUN,
        "long_run",
        "long_run_faster_progress",
        ("rises",),
        reversal=True,
    ),
)
