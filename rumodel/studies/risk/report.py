"""A risk analysis in words and rows, ready for the terminal, a notebook or a sheet."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.core.language import Text, join, number
from rumodel.core.report import Report, Table, heading, titled
from rumodel.core.units import MILLION_RUB, RATE, Unit
from rumodel.model import given
from rumodel.model.scheme import CAPACITY, SCHEMES
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.decision import BRANCHES
from rumodel.studies.risk.drivers import REST_LABEL
from rumodel.studies.risk.factors import FACTORS, LOCALIZATION
from rumodel.studies.risk.plan import Plan
from rumodel.studies.risk.statistics import MEASURES
from rumodel.studies.risk.triangle import SCENARIO_LABELS, TRIANGLE
from rumodel.studies.risk.uncertainty import Uncertainty

DATAR_MATHEWS = Text("Datar-Mathews", "Метод Датара — Мэтьюза")
FUZZY = Text("Fuzzy pay-off", "Метод нечётких выплат")
DRIVERS = Text("Share of the variance of NPV", "Доля в дисперсии ЧДД")
CUT = Text("Chance that low output cuts a payment", "Вероятность снижения платы из-за выработки")
FACTOR = Text("Factor", "Фактор")

_BY_STEP = Text(
    "Capacity mechanism: NPV by load step, million rub", "ДПМ ВИЭ: ЧДД по ступеням загрузки, млн руб."
)
_FUZZY_LINES = (*SCENARIO_LABELS, "option_value", "mean", "sd", "success_ratio")
_FEW_DRAWS = 1000


def case_title(plan: Plan) -> Text:
    is_changed = plan.switches or any(each.is_given for each in plan.uncertainties.values())
    label = Text("your own factors, and this case for the rest", "ваши факторы, остальные по этому варианту")
    return Text("Case {}: {}", "Вариант {}: {}").format(
        plan.case.number, label if is_changed else plan.case.label
    )


def run_title(plan: Plan) -> Text:
    return Text("{:,} draws, seed {}", "{:,} исп., начальное число {}").format(plan.draws, plan.section.seed)


def scenario_title(plan: Plan) -> Text:
    title = Text("Scenarios of fuzzy case {}", "Сценарии нечёткого варианта {}").format(
        plan.case.fuzzy_number
    )
    is_changed = any(each.scenarios_given for each in plan.uncertainties.values())
    return title + (Text(", with your own", " и ваши") if is_changed else "")


def driver_label(name: str) -> Text:
    return FACTORS[name].label if name in FACTORS else REST_LABEL


def factor_table(plan: Plan) -> Table:
    headers: list[str] = [
        FACTOR,
        Text("Unit", "Ед. изм."),
        Text("Draws", "Распределение"),
        Text("From", "Источник"),
    ]
    rows: list[list[str]] = [
        [each.factor.label, _unit(each), each.describe() or _fixed(plan, each), _origin(plan, each)]
        for each in plan.uncertainties.values()
    ]
    return Table(headers, rows, left=range(4))


def _unit(uncertainty: Uncertainty) -> str:
    has_one = uncertainty.distribution and uncertainty.factor is not LOCALIZATION
    return uncertainty.lever.unit_label if has_one else ""


def _fixed(plan: Plan, uncertainty: Uncertainty) -> Text:
    factor = uncertainty.factor
    shown: str = Text("as in the project", "как в проекте")
    if factor is LOCALIZATION or (factor.name in plan.case.levels and uncertainty.lever.is_level):
        shown = uncertainty.lever.show(plan.base.values.number(factor.level, plan.base.project.years[-1]))
    return Text("fixed: ", "без разброса: ") + shown


def _origin(plan: Plan, uncertainty: Uncertainty) -> str:
    if uncertainty.is_given:
        return Text("given", "задано")
    if uncertainty.factor.name not in plan.case.ranges:
        return ""
    return Text("Table 8", "табл. 8") if plan.case.is_published else Text("default", "по умолчанию")


def build_report(risk: Analysis) -> Report:
    schemes: list[str] = [scheme.label for scheme in SCHEMES]
    statistics = risk.simulation.statistics.values()
    simulated: list[list[str]] = [
        [
            _labelled(label, unit),
            *(_shown(unit, each[name].value) + " ± " + _shown(unit, each[name].error) for each in statistics),
        ]
        for name, (label, unit) in MEASURES.items()
    ]
    simulated.append([_labelled(CUT, RATE), _shown(RATE, risk.simulation.chance_of_a_cut), ""])
    drivers: list[list[str]] = [
        [driver_label(str(name)), *(number(share, "z.1%") for share in shares)]
        for name, shares in risk.drivers.iterrows()
    ]
    scenarios: list[list[str]] = [
        [row.label, "" if row.lever.factor is LOCALIZATION else row.lever.unit_label]
        + [row.lever.show(value) for value in row.inputs.values()]
        for row in risk.pay_off.rows
    ]
    triangles = risk.pay_off.schemes.values()
    fuzzy: list[list[str]] = [
        [
            _labelled(line.label, line.unit),
            *(_shown(line.unit, each.figures[line.name]) for each in triangles),
        ]
        for line in map(TRIANGLE.__getitem__, _FUZZY_LINES)
    ]
    steps: list[list[str]] = [
        [step.label, *(MILLION_RUB.show(step.figures[name]) for name in SCENARIO_LABELS)]
        for step in risk.pay_off.load_steps
    ]
    branches: list[list[str]] = [
        [
            ("→ " if branch is risk.tree.branch else "  ") + branch.label,
            branch.assumes,
            *(
                MILLION_RUB.show(risk.tree.variants[branch.name].values.number(scheme["npv"]))
                for scheme in SCHEMES
            ),
        ]
        for branch in BRANCHES
    ]
    errors = Text("; ± one standard error", "; ± стандартная ошибка")
    on_branches = Text(
        "Decision tree: NPV on each branch, million rub", "Дерево решений: ЧДД ветвей, млн руб."
    )
    parts = [
        risk.plan.setup_note,
        *titled(case_title(risk.plan), factor_table(risk.plan)),
        *titled(DATAR_MATHEWS + ": " + run_title(risk.plan) + errors, Table(["", *schemes], simulated)),
        *titled(DRIVERS, Table(["", *schemes], drivers)),
        *titled(scenario_title(risk.plan), Table(["", "", *SCENARIO_LABELS.values()], scenarios, (0, 1))),
        *titled(FUZZY, Table(["", *schemes], fuzzy)),
        *titled(_BY_STEP, Table(["", *SCENARIO_LABELS.values()], steps)),
        *titled(on_branches, Table(["", "", *schemes], branches, (0, 1))),
        heading(verdict(risk)),
    ]
    return Report(risk.plan.project.name, parts, list(notes(risk.plan)), list(warnings(risk)))


def _labelled(label: Text, unit: Unit) -> Text:
    return label + ", " + unit.label


def _shown(unit: Unit, value: float) -> Text:
    return number(100 * value, "z.1f") if unit.percent else unit.show(value)


def verdict(risk: Analysis) -> Text:
    return Text("Decision: {}. ", "Решение: {}. ").format(risk.tree.branch.label) + risk.tree.reason


def notes(plan: Plan) -> Iterator[Text]:
    base = plan.base.values
    yield Text(
        "With every factor fixed, NPV is {} million rub (capacity) and {} (premium). The premium of {:.4f} "
        "rub/kWh and the average bid of {:,.0f} rub/kW hold in every draw and scenario.",
        "Без разброса факторов ЧДД равен {} млн руб. (ДПМ) и {} (надбавка). Надбавка {:.4f} руб./кВт·ч и "
        "средняя заявка {:,.0f} руб./кВт одинаковы во всех испытаниях и сценариях.",
    ).format(
        *(MILLION_RUB.show(base.number(scheme["npv"])) for scheme in SCHEMES),
        base.number(given.feed_in_premium),
        base.number(given.average_bid),
    )
    if not plan.case.is_published and not all(each.is_given for each in plan.random):
        yield Text(
            "Default ranges are illustrative: they follow the proportions of Table 8 in Kozlova (2015), and are "
            "wide. Give your own in the [risk] section of the project file.",
            "Диапазоны по умолчанию условны: они повторяют пропорции табл. 8 у Козловой (2015) и широки. Задайте "
            "свои в разделе [risk] файла проекта.",
        )
    if pairs := [
        Text("{} and {}: {:g}", "{} и {}: {:g}").format(FACTORS[first].label, FACTORS[second].label, value)
        for first, partners in plan.correlations.items()
        for second, value in partners.items()
    ]:
        yield Text(
            "Correlations. {}. Correlated factors each take credit for the variance that they share.",
            "Корреляции. {}. Общая часть дисперсии засчитывается каждому из связанных факторов.",
        ).format(join("; ", pairs))
    yield from (note for note in plan.base.notes if note != plan.setup_note)


def warnings(risk: Analysis) -> Iterator[Text]:
    plan = risk.plan
    if not plan.random:
        yield Text(
            "No factor is random, so all draws are equal.", "Случайных факторов нет: все испытания равны."
        )
    elif plan.draws < _FEW_DRAWS:
        yield Text(
            "With so few draws the figures, and their standard errors too, are rough.",
            "При столь малом числе испытаний оценки и их стандартные ошибки грубы.",
        )
    for first, second in plan.idle_correlations:
        yield Text(
            "The correlation {}.{} has no effect: both factors need a distribution, or both a yearly path.",
            "Корреляция {}.{} не действует: обоим факторам нужно распределение либо обоим разброс по годам.",
        ).format(first, second)
    for triangle in risk.pay_off.triangles:
        if not triangle.is_in_order:
            yield triangle.label + Text(
                ": the scenarios' NPVs are not in rising order. The realistic one stays the peak, and the "
                "triangle spans the lowest to the highest.",
                ": ЧДД сценариев идут не по возрастанию. Вершиной остаётся реалистичный, а основание тянется от "
                "наименьшего до наибольшего.",
            )
    if risk.tree.branch is BRANCHES[0] and risk.plan.base.values.number(CAPACITY["npv"]) < 0:
        yield Text(
            "The tree tests only the mechanism's conditions. They hold, yet the NPV is negative.",
            "Дерево проверяет только условия механизма. Они выполнены, но ЧДД отрицателен.",
        )

    yield from plan.base.warnings
