"""A risk analysis in words and rows, ready for the terminal, a notebook or a sheet."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.core.language import Text, join, number
from rumodel.core.report import Report, Table
from rumodel.core.units import MILLION_RUB
from rumodel.model.evaluate import derived_inputs
from rumodel.model.scheme import CAPACITY
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.decision import NOT_FOR_LATER_AUCTIONS
from rumodel.studies.risk.drivers import REST, REST_LABEL
from rumodel.studies.risk.factors import FACTORS, LOCALIZATION, Uncertainty
from rumodel.studies.risk.plan import Plan
from rumodel.studies.risk.statistics import COVER_MEASURES, MEASURES

DATAR_MATHEWS = Text("Datar-Mathews", "Метод Датара — Мэтьюза")
FUZZY = Text("Fuzzy pay-off", "Метод нечётких выплат")
DRIVERS = Text("Share of the variance of NPV", "Доля в дисперсии ЧДД")
CUT = Text("Chance that low output cuts a payment", "Вероятность снижения платы из-за выработки")
FACTOR = Text("Factor", "Фактор")

_FEW_DRAWS = 1000
_AT_A_DATE = ("mean", "p10", "p50", "p90")
_BEFORE_BUILDING = (*_AT_A_DATE, "option_value", "success_ratio")


def case_title(plan: Plan) -> Text:
    if plan.case.number is None:
        return plan.case.label
    is_changed = plan.switches or any(each.is_given for each in plan.uncertainties.values())
    label = Text("your own factors, and this case for the rest", "ваши факторы, остальные по этому варианту")
    return Text("Case {}: {}", "Вариант {}: {}").format(
        plan.case.number, label if is_changed else plan.case.label
    )


def run_title(plan: Plan) -> Text:
    return Text("{:,} draws, seed {}", "{:,} исп., начальное число {}").format(plan.draws, plan.section.seed)


def scenario_title(plan: Plan) -> Text:
    if plan.case.fuzzy_number is None:
        return Text("Scenarios: each factor's low, middle and high", "Сценарии: края и середина диапазонов")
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
    return uncertainty.risk_input.unit_label if has_one else ""


def _fixed(plan: Plan, uncertainty: Uncertainty) -> Text:
    factor = uncertainty.factor
    shown: str = Text("as in the project", "как в проекте")
    if factor is LOCALIZATION or (factor.name in plan.case.levels and uncertainty.risk_input.is_level):
        shown = uncertainty.risk_input.show(
            plan.base.values.number(factor.level, plan.base.project.years[-1])
        )
    return Text("fixed: ", "без разброса: ") + shown


def _origin(plan: Plan, uncertainty: Uncertainty) -> str:
    if uncertainty.is_given:
        return Text("given", "задано")
    if uncertainty.factor.name not in {*plan.case.ranges, *plan.case.defaults}:
        return ""
    return Text("Table 8", "табл. 8") if plan.case.is_published else Text("illustrative", "условно")


def build_report(risk: Analysis) -> Report:
    """The answer and the main figures. The workbook and JSON have the rest."""
    plan, schemes = risk.plan, risk.base.schemes
    statistics, cover = risk.simulation.statistics, risk.simulation.cover
    rows = [
        [
            plan.for_headline(label),
            unit.label if unit.millions else "",
            *(unit.show(statistics[scheme.name][name].value) for scheme in schemes),
        ]
        for name, (label, unit) in MEASURES.items()
        if name in (_AT_A_DATE if risk.base.has_date else _BEFORE_BUILDING)
    ]
    rows += [
        [label, "", *(unit.show(cover.get(scheme.name, {}).get(name)) for scheme in schemes)]
        for name, (label, unit) in COVER_MEASURES.items()
        if cover and name in ("p10", "p50", "chance_below_covenant")
    ]
    table = Table(["", "", *(scheme.label for scheme in schemes)], rows, (0, 1))
    more = Text(". The workbook and --json have the rest.", ". Остальное дают книга и --json.")
    about = case_title(plan) + "; " + run_title(plan) + more
    said = [plan.setup_note] if plan.case.is_published or plan.project.reference else []
    return Report(
        plan.project.name, [*answer(risk), table, about], [*said, *_illustrative(plan)], list(warnings(risk))
    )


def answer(risk: Analysis) -> Iterator[Text]:
    """Under the capacity mechanism."""
    plan, statistics = risk.plan, risk.simulation.statistics[CAPACITY.name]
    own = {name: estimate.value for name, estimate in statistics.items()}
    said = Text(
        "Mean NPV is {} million rub, against {} with nothing random. One draw in ten is below {}.",
        "Средний ЧДД равен {} млн руб. против {} без разброса. В одном испытании из десяти он ниже {}.",
    )
    figures = own["mean"], risk.base.values.number(CAPACITY[risk.base.headline]), own["p10"]
    chance = Text(
        " The chance of a positive NPV is {:.0%}.", " Вероятность положительного ЧДД {:.0%}."
    ).format(own["success_ratio"])
    yield plan.for_headline(said).format(*map(MILLION_RUB.show, figures)) + (
        Text("", " PV: стоимость на дату оценки.") if risk.base.has_date else chance
    )
    if cover := risk.simulation.cover.get(CAPACITY.name):
        yield Text(
            "The lowest DSCR falls below the covenant of {covenant:g} in {chance_below_covenant:.1%} of the draws.",
            "Минимальный DSCR опускается ниже ковенанта {covenant:g} в {chance_below_covenant:.1%} испытаний.",
        ).format(**cover)
    shares = risk.drivers[CAPACITY.name].drop(REST, errors="ignore").dropna().nlargest(3)
    if main := [
        driver_label(str(name)) + " " + number(share, ".0%")
        for name, share in shares.items()
        if share >= 0.005
    ]:
        yield Text("Most of the spread comes from: {}.", "Разброс дают прежде всего: {}.").format(
            join(", ", main)
        )
    if not risk.has_tree:
        yield NOT_FOR_LATER_AUCTIONS
    elif plan.case.number is not None:
        yield verdict(risk)


def verdict(risk: Analysis) -> Text:
    npv = risk.base.values.number(CAPACITY["npv"])
    said = Text("Decision: {0}, at an NPV of {1} million rub. ", "Решение: {0}, при ЧДД {1} млн руб. ")
    if npv < 0:
        said = Text(
            "The project does not pay: NPV is {1} million rub. The thesis's tree tests only the mechanism's "
            "conditions, and gives: {0}. ",
            "Проект не окупается: ЧДД равен {1} млн руб. Дерево из диссертации проверяет лишь условия механизма "
            "и даёт: {0}. ",
        )
    return said.format(risk.tree.branch.label, MILLION_RUB.show(npv)) + risk.tree.reason


def _illustrative(plan: Plan) -> Iterator[Text]:
    if plan.case.is_published or all(each.is_given for each in plan.random):
        return
    centred = Text(
        "market paths are as wide as the recorded figures, and the rest are conventions",
        "разброс рынка оценён по фактическим данным, остальное принято условно",
    )
    wide = Text(
        "they follow the proportions of Table 8 in Kozlova (2015), and are wide",
        "они повторяют пропорции табл. 8 у Козловой (2015) и широки",
    )
    yield Text(
        "Default ranges are illustrative: {}. Give your own in the [risk] section of the project file.",
        "Диапазоны по умолчанию условны: {}. Задайте свои в разделе [risk] файла проекта.",
    ).format(centred if plan.case.number is None else wide)


def notes(plan: Plan) -> Iterator[Text]:
    base = plan.base.values
    held = [line for line in derived_inputs(plan.base.project) if line.name in plan.base.model]
    figures = [line.label + " " + line.unit.show_with_label(base.number(line)) for line in held]
    figures += [Text("the loan and its repayments", "кредит и его погашение")] if plan.base.has_debt else []
    if figures:
        yield Text(
            "The same in every draw and scenario: {}.", "Одинаковы во всех испытаниях и сценариях: {}."
        ).format(join("; ", figures))
    if plan.base.has_date:
        yield Text(
            "The figures are values at the valuation date, and the past is fixed.",
            "Показана стоимость на дату оценки (PV); прошлое не меняется.",
        )
    yield from _illustrative(plan)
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
    if plan.project.settings.project.exceedance != 0.5 and plan.uncertainties["capacity_factor"].distribution:
        yield Text(
            "project.exceedance already lowers the output, and the draws vary around that: the risk is counted twice.",
            "project.exceedance уже снижает выработку, а испытания идут вокруг неё: риск учтён дважды.",
        )
    if idle := [
        each.factor.name for each in plan.uncertainties.values() if each.has_no_effect and each.is_given
    ]:
        yield Text(
            "These factors have no effect on this project: {}.", "Эти факторы на проект не влияют: {}."
        ).format(", ".join(idle))
    if all(each.has_no_effect for each in plan.random):
        yield Text(
            "No factor is random, so all draws are equal.", "Случайных факторов нет: все испытания равны."
        )
    elif plan.draws < _FEW_DRAWS:
        yield Text(
            "With so few draws the figures, and their standard errors too, are rough.",
            "При столь малом числе испытаний оценки и их стандартные ошибки грубы.",
        )
    for first, second in plan.unused_correlations:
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

    yield from plan.base.warnings
