"""The four published claims, each tested by comparing two cases."""

from __future__ import annotations

from dataclasses import dataclass

from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.options.paradox_model.cases import LONG_RUN_YEARS
from rumodel.options.paradox_model.decision import EXPECTED, TRIGGER_SIZE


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
