"""The fuzzy pay-off method: three scenarios through the model, and the triangles that they give.

The moments of a triangle are possibilistic, not those of a density.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from rumodel.core.language import Text, rewritten
from rumodel.core.units import MILLION_RUB, RATE, Unit
from rumodel.formula import Evaluation, Expr, Input, Line, Model, Source, if_, maximum, minimum, sqrt
from rumodel.formula.variant import Variant
from rumodel.model import rules
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.model.sources import DEFINITION, equation, table
from rumodel.studies.risk.decision import site_capacity_factor
from rumodel.studies.risk.factors import CAPACITY_FACTOR, RiskInput
from rumodel.studies.risk.plan import Plan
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


_STEP_LABELS = (
    Text("Lowest load step", "Нижняя ступень загрузки"),
    Text("Middle load step", "Средняя ступень загрузки"),
    Text("Full load step", "Верхняя ступень загрузки"),
)


@dataclass(frozen=True, eq=False)
class ScenarioRow:
    """One factor's pessimistic, realistic and optimistic value, as inputs that a workbook lets one change."""

    label: Text
    risk_input: RiskInput
    inputs: dict[Input, float]


@dataclass(frozen=True, eq=False)
class Triangle:
    name: str
    label: Text
    scheme: Scheme
    scenarios: Sequence[Variant]
    indicator: str = "npv"

    @property
    def line(self) -> Line:
        return self.scheme[self.indicator]

    @cached_property
    def figures(self) -> dict[str, float]:
        return pay_off(*(scenario.values.number(self.line) for scenario in self.scenarios))

    @property
    def is_in_order(self) -> bool:
        return self.figures["pessimistic"] <= self.figures["realistic"] <= self.figures["optimistic"]


@dataclass(frozen=True, eq=False)
class FuzzyPayOff:
    rows: list[ScenarioRow]
    values: Evaluation  # the project's inputs and those of the rows
    schemes: dict[str, Triangle]
    load_steps: list[Triangle]  # the capacity mechanism again, one triangle for each load step

    @property
    def triangles(self) -> list[Triangle]:
        return [*self.schemes.values(), *self.load_steps]


def fuzzy_pay_off(plan: Plan) -> FuzzyPayOff:
    rows = {
        name: _row(name, each.factor.label, each.risk_input, each.scenarios)
        for name, each in plan.uncertainties.items()
        if each.scenarios
    }
    steps = _step_rows(plan)
    every_row = [*rows.values(), *steps]
    inputs = {line.name: value for row in every_row for line, value in row.inputs.items()}
    values, indicator = plan.base.values.extended(inputs), plan.base.headline
    shared = _scenarios(Text("", ""), rows, values)
    schemes = {
        each.name: Triangle(each.name, each.label, each, shared, indicator) for each in plan.base.schemes
    }
    by_step = []
    for number, (label, step) in enumerate(zip(_STEP_LABELS, steps, strict=False), 1):
        scenarios = _scenarios(label + ": ", rows | {CAPACITY_FACTOR.name: step}, values)
        by_step.append(Triangle(f"load_step_{number}", label, CAPACITY, scenarios, indicator))
    return FuzzyPayOff(every_row, values, schemes, by_step)


def _row(name: str, label: Text, risk_input: RiskInput, values: Sequence[float]) -> ScenarioRow:
    lines = (Input(f"{scenario}_{name}", label, risk_input.unit, table(9)) for scenario in SCENARIO_LABELS)
    return ScenarioRow(label, risk_input, dict(zip(lines, map(float, values), strict=True)))


def _step_rows(plan: Plan) -> list[ScenarioRow]:
    output, base = plan.uncertainties[CAPACITY_FACTOR.name], plan.base.values
    own = base.number(site_capacity_factor)
    if output.scenarios_given or output.scenarios is None or not own or plan.base.project.settings.contract:
        return []
    # The steps lie at shares of the norm, whatever the project's own capacity factor is.
    scale = base.number(rules.normative_capacity_factor) / own
    return [
        _row(
            f"load_step_{number}",
            output.factor.label + ": " + rewritten(label, str.lower),
            output.risk_input,
            [round(share * scale, 12) for share in step],
        )
        for number, (label, step) in enumerate(zip(_STEP_LABELS, plan.case.load_steps, strict=False), 1)
    ]


def _scenarios(prefix: Text, rows: Mapping[str, ScenarioRow], values: Evaluation) -> list[Variant]:
    scenarios = []
    for position, label in enumerate(SCENARIO_LABELS.values()):
        changes: dict[Line, Expr] = {}
        for row in rows.values():
            value, target = list(row.inputs)[position], row.risk_input.target
            changes[target] = value if row.risk_input.is_level else target * value
        scenarios.append(Variant(prefix + label, values, changes))
    return scenarios
