"""The four published claims, each shown as a comparison between cases built around the user's inputs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from rumodel.formula import Input, Line, given_or
from rumodel.language import Text
from rumodel.options.paradox_model import inputs
from rumodel.options.paradox_model.decision import EXPECTED, TRIGGER_SIZE
from rumodel.options.paradox_model.model import MODEL, RESULTS, STEP_DOWN
from rumodel.options.sweeps import VARIED, Sweep

LONG_RUN_YEARS = 50
_LOWER_TARIFF = 12 / 13  # from 130 to 120 in the base case
_SUBSIDY = 0.3

CASE_TITLES = {
    "as_given": Text("As given", "Как задано"),
    "tariff": Text("Tariff", "Тариф"),
    "lower_tariff": Text("Lower tariff", "Тариф ниже"),
    "no_support": Text("No support", "Без поддержки"),
    "premium_and_subsidy": Text("Premium and subsidy", "Надбавка и субсидия"),
    "falling_support": Text("Falling support", "Поддержка снижается"),
    "fast_falling_support": Text("Support falling fast", "Поддержка быстро снижается"),
    "calm_cost": Text("Calmer cost", "Затраты стабильнее"),
    "calm_cost_falling_support": Text(
        "Calmer cost, falling support", "Затраты стабильнее, поддержка снижается"
    ),
    "faster_progress": Text("Faster progress", "Прогресс быстрее"),
    "long_run": Text("Long run", "Долгий срок"),
    "long_run_falling_support": Text("Long run, falling support", "Долгий срок, поддержка снижается"),
    "long_run_faster_progress": Text("Long run, faster progress", "Долгий срок, прогресс быстрее"),
}
CHANGED = {
    each: Input(f"case_{each.name}", each.label, each.unit, VARIED, yearly=True)
    for each in (
        inputs.SCHEME,
        inputs.TARIFF,
        inputs.SUPPORT_DRIFT,
        inputs.SUBSIDY,
        inputs.COST_DRIFT,
        inputs.COST_VOLATILITY,
        inputs.HORIZON,
    )
}
CASES = Sweep(
    "case",
    Text("Cases", "Варианты"),
    MODEL,
    {each: given_or(changed, each) for each, changed in CHANGED.items()},
    RESULTS,
)


def case_inputs(given: Mapping[str, float]) -> dict[str, list[float]]:
    """What each case changes; a blank keeps the given input."""
    scheme = inputs.SCHEME.as_number
    falling = {"support_drift": given["support_drift"] - STEP_DOWN}
    progress = {"cost_drift": given["cost_drift"] - STEP_DOWN}
    calm = {"cost_volatility": given["cost_volatility"] / 2}
    long_run = {"horizon_years": LONG_RUN_YEARS}
    cases: dict[str, Mapping[str, float]] = {
        "tariff": {"scheme": scheme("tariff")},
        "lower_tariff": {"scheme": scheme("tariff"), "tariff": given["tariff"] * _LOWER_TARIFF},
        "no_support": {"scheme": scheme("none"), "subsidy_share": 0},
        "premium_and_subsidy": {"scheme": scheme("premium"), "subsidy_share": _SUBSIDY, "support_drift": 0},
        "falling_support": falling,
        "fast_falling_support": {"support_drift": given["support_drift"] - 2 * STEP_DOWN},
        "calm_cost": calm,
        "calm_cost_falling_support": calm | falling,
        "faster_progress": progress,
        "long_run": long_run,
        "long_run_falling_support": long_run | falling,
        "long_run_faster_progress": long_run | progress,
    }
    return {
        changed.name: [cases.get(case, {}).get(each.name, math.nan) for case in CASE_TITLES]
        for each, changed in CHANGED.items()
    }


def case_number(case: str) -> int:
    return list(CASE_TITLES).index(case) + 1


@dataclass(frozen=True)
class Claim:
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
    Claim(
        1,
        "lower_tariff",
        Text("size, if the tariff is lower", "мощность при снижении тарифа"),
        "tariff",
        "lower_tariff",
        ("same",),
        TRIGGER_SIZE,
    ),
    Claim(
        1,
        "premium_and_subsidy",
        Text("size, from no support to a premium and subsidy", "мощность при введении надбавки и субсидии"),
        "no_support",
        "premium_and_subsidy",
        ("same",),
        TRIGGER_SIZE,
    ),
    Claim(
        1,
        "type_of_support",
        Text("size, from a tariff to a premium", "мощность при замене тарифа надбавкой"),
        "tariff",
        "premium_and_subsidy",
        ("rises", "falls"),
        TRIGGER_SIZE,
    ),
    Claim(
        2,
        "falling_support",
        Text("capacity, if support falls", "ввод при снижении поддержки"),
        "as_given",
        "falling_support",
        ("rises",),
    ),
    Claim(
        2,
        "falling_support_long_run",
        _IN_THE_LONG_RUN,
        "long_run",
        "long_run_falling_support",
        ("falls",),
        reversal=True,
    ),
    Claim(
        3,
        "more_uncertainty",
        Text("capacity, if cost volatility doubles", "ввод при удвоении волатильности затрат"),
        "calm_cost",
        "as_given",
        ("rises",),
    ),
    Claim(
        3,
        "more_uncertainty_falling_support",
        Text("the same, while support falls", "то же при снижении поддержки"),
        "calm_cost_falling_support",
        "falling_support",
        ("falls",),
        reversal=True,
    ),
    Claim(
        4,
        "faster_progress",
        Text("capacity, if cost falls faster", "ввод при ускоренном удешевлении"),
        "as_given",
        "faster_progress",
        ("falls",),
    ),
    Claim(
        4,
        "faster_progress_long_run",
        _IN_THE_LONG_RUN,
        "long_run",
        "long_run_faster_progress",
        ("rises",),
        reversal=True,
    ),
)
