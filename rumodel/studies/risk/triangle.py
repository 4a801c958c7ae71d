"""The fuzzy pay-off of three NPVs, in closed form. The moments are possibilistic, not those of a density."""

from __future__ import annotations

from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, RATE, Unit
from rumodel.formula import Evaluation, Expr, Input, Line, Model, Source, if_, maximum, minimum, sqrt
from rumodel.model.sources import DEFINITION, equation
from rumodel.studies.risk.statistics import MEASURES

SCENARIO_LABELS = {
    "pessimistic": Text("Pessimistic", "Пессимистичный"),
    "realistic": Text("Realistic", "Реалистичный"),
    "optimistic": Text("Optimistic", "Оптимистичный"),
}
NPVS = [
    Input(name, label + Text(" NPV", " ЧДД"), MILLION_RUB, DEFINITION)
    for name, label in SCENARIO_LABELS.items()
]


def _line(name: str, label: Text, source: Source, formula: Expr, unit: Unit = MILLION_RUB) -> Line:
    return Line(name, label, unit, source, formula)


# Whatever order the scenarios come out in, the realistic one stays the peak and the base spans all three.
peak = NPVS[1]
low = _line("low", Text("Left end", "Левый край"), DEFINITION, minimum(*NPVS))
high = _line("high", Text("Right end", "Правый край"), DEFINITION, maximum(*NPVS))
left = _line("left_width", Text("Left width, α", "Левая ширина, α"), DEFINITION, peak - low)
right = _line("right_width", Text("Right width, β", "Правая ширина, β"), DEFINITION, high - peak)
mean = _line("mean", MEASURES["mean"][0], equation(21), peak + (right - left) / 6)
sd = _line("sd", MEASURES["sd"][0], equation(33), (left + right) / sqrt(24))


def _by_position(all_above: Expr | float, peak_above: Expr, tip_above: Expr) -> Expr:
    """By where the triangle lies against zero. No branch that is taken divides by a width of zero."""
    return if_(high <= 0, 0, if_(low >= 0, all_above, if_(peak >= 0, peak_above, tip_above)))


positive_mean = _line(
    "positive_mean",
    Text("Mean of the positive side, E+", "Среднее положительной части, E+"),
    equation("26-28", status="inferred"),  # printed with α + β where a + β is right
    _by_position(mean, mean + (left - peak) ** 3 / (6 * left**2), high**3 / (6 * right**2)),
)
success = _line(
    "success_ratio",
    Text("Success: share of the area above zero", "Успех: доля площади правее нуля"),
    DEFINITION,
    _by_position(1, 1 - low**2 / (left * (left + right)), high**2 / (right * (left + right))),
    RATE,
)
option_value = _line("option_value", MEASURES["option_value"][0], equation(31), positive_mean * success)

TRIANGLE = Model([*NPVS, low, high, left, right, mean, sd, positive_mean, success, option_value])


def pay_off(pessimistic: float, realistic: float, optimistic: float) -> dict[str, float]:
    """Every line of the triangle, by name."""
    values = Evaluation(dict(zip(SCENARIO_LABELS, (pessimistic, realistic, optimistic), strict=True)))
    return {line.name: values.number(line) for line in TRIANGLE}
