"""A risk analysis in words and rows, ready for the terminal, a notebook or a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rumodel.core.language import Text, join, number
from rumodel.core.messages import Message
from rumodel.core.report import Report, Table
from rumodel.core.result_table import Column, ResultTable
from rumodel.core.units import MILLION_RUB, RATE, Unit
from rumodel.model import inputs
from rumodel.model.evaluate import derived_inputs
from rumodel.model.scheme import CAPACITY
from rumodel.project.sections.repayments import quarter_name
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.decision import NOT_FOR_LATER_AUCTIONS
from rumodel.studies.risk.drivers import REST, REST_LABEL
from rumodel.studies.risk.factors import FACTORS, LOCALIZATION, Uncertainty
from rumodel.studies.risk.plan import Plan
from rumodel.studies.risk.statistics import BUYER_MEASURES, COVER_MEASURES, MEASURES

DATAR_MATHEWS = Text("Datar-Mathews", "Метод Датара — Мэтьюза")
FUZZY = Text("Fuzzy pay-off", "Метод нечётких выплат")
DRIVERS = Text("Share of the variance of NPV", "Доля в дисперсии ЧДД")
CUT = Text("Chance that low output cuts a payment", "Вероятность снижения платы из-за выработки")

_FEW_DRAWS = 1000
_AT_A_DATE = ("mean", "p10", "p50", "p90", "expected_shortfall", "sd")
_BEFORE_BUILDING = (*_AT_A_DATE, "option_value", "success_ratio")
_IN_THE_TERMINAL = {
    *("mean", "p10", "p50", "p90", "option_value", "success_ratio"),
    *("cover_p10", "cover_p50", "cover_chance_below_covenant", "cover_chance_above_leverage"),
    *("buyer_mean", "buyer_chance_of_loss"),
}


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


def driver_shares(risk: Analysis) -> list[Statistic]:
    """Each factor's share of the variance: the largest first, and the remainder last."""
    shares = risk.drivers.sort_values(CAPACITY.name, ascending=False)
    names = sorted(shares.index, key=lambda name: name == REST)
    return [Statistic(name, driver_label(name), RATE, shares.loc[name].tolist()) for name in names]


def factor_table(plan: Plan) -> Table:
    columns: list[Column[Uncertainty]] = [
        Column(None, Text("Factor", "Фактор"), lambda each: each.factor.label),
        Column(None, Text("Unit", "Ед. изм."), _unit),
        Column(
            None, Text("Distribution", "Распределение"), lambda each: each.describe() or _fixed(plan, each)
        ),
        Column(None, Text("Source", "Источник"), lambda each: _origin(plan, each)),
    ]
    return ResultTable(columns, list(plan.uncertainties.values())).printed()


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
    if not uncertainty.is_random or uncertainty.has_no_effect:
        return ""
    return Text("published", "из публикации") if plan.case.is_published else Text("illustrative", "условно")


def build_report(risk: Analysis) -> Report:
    """The answer and the main figures. The workbook and JSON have the rest."""
    plan = risk.plan
    rows = [
        [
            figure.label,
            figure.unit.label if figure.unit.millions else "",
            *map(figure.unit.show, figure.by_scheme),
        ]
        for figure in (*outcome_figures(risk), *cover_figures(risk), *buyer_figures(risk))
        if figure.name in _IN_THE_TERMINAL
    ]
    table = Table(["", "", *(scheme.label for scheme in risk.base.schemes)], rows, (0, 1))
    more = Text(". The workbook and the JSON have the rest.", ". Остальное дают книга и JSON.")
    about = case_title(plan) + "; " + run_title(plan) + more
    said = list(answer(risk))
    if not risk.has_tree:
        said += [] if risk.base.has_date else [NOT_FOR_LATER_AUCTIONS]
    elif plan.case.number is not None:
        said.append(verdict(risk))
    setup = [plan.setup_note] if plan.case.is_published or plan.project.reference else []
    return Report(
        plan.project.name, [*said, table, about], [*setup, *_illustrative(plan)], list(warnings(risk))
    )


class Statistic(NamedTuple):
    """A row of results, with a value for each scheme that is shown."""

    name: str
    label: Text
    unit: Unit
    by_scheme: Sequence[float | None]


def outcome_figures(risk: Analysis) -> Iterator[Statistic]:
    """The main statistics of the NPV or the value. A plant that is built holds no option to build it."""
    names = _AT_A_DATE if risk.base.has_date else _BEFORE_BUILDING
    for name in names:
        label, unit = MEASURES[name]
        values = (risk.simulation.statistics[scheme.name][name].value for scheme in risk.base.schemes)
        yield Statistic(name, risk.plan.for_headline(label), unit, list(values))


def cover_figures(risk: Analysis) -> Iterator[Statistic]:
    return _figures_of(risk, "cover", COVER_MEASURES, risk.simulation.cover)


def buyer_figures(risk: Analysis) -> Iterator[Statistic]:
    return _figures_of(risk, "buyer", BUYER_MEASURES, risk.simulation.buyer)


def _figures_of(
    risk: Analysis,
    prefix: str,
    measures: Mapping[str, tuple[Text, Unit]],
    found: Mapping[str, Mapping[str, float]],
) -> Iterator[Statistic]:
    for name, (label, unit) in measures.items():
        values = [found.get(scheme.name, {}).get(name) for scheme in risk.base.schemes]
        if any(value is not None for value in values):
            yield Statistic(f"{prefix}_{name}", label, unit, values)


def answer(risk: Analysis) -> Iterator[Text]:
    """The main findings under the capacity mechanism, a sentence each."""
    statistics = risk.simulation.statistics[CAPACITY.name]
    base_case = risk.base.values.number(CAPACITY[risk.base.headline])
    figures = map(MILLION_RUB.show, (statistics["mean"].value, base_case, statistics["p10"].value))
    if risk.base.has_date:
        yield Text(
            "Mean enterprise value is {} million rub, against {} with nothing random. One draw in ten is below {}.",
            "Средняя стоимость бизнеса (EV) равна {} млн руб. против {} без разброса. В одном испытании из десяти "
            "она ниже {}.",
        ).format(*figures)
    else:
        yield Text(
            "Mean NPV is {} million rub, against {} with nothing random. One draw in ten is below {}. The chance of "
            "a positive NPV is {:.0%}.",
            "Средний ЧДД равен {} млн руб. против {} без разброса. В одном испытании из десяти он ниже {}. "
            "Вероятность положительного ЧДД {:.0%}.",
        ).format(*figures, statistics["success_ratio"].value)
    if CAPACITY.name in risk.simulation.cover:
        yield Text(
            "The lowest DSCR falls below the covenant of {covenant:g} in {chance_below_covenant:.1%} of the draws.",
            "Минимальный DSCR опускается ниже ковенанта {covenant:g} в {chance_below_covenant:.1%} испытаний.",
        ).format(**risk.simulation.cover[CAPACITY.name]) + Text(
            " The lowest test is most often that of {}.", " Чаще всего минимум приходится на {}."
        ).format(quarter_name(next(iter(risk.simulation.weakest_tests[CAPACITY.name]))))
    shares = risk.drivers[CAPACITY.name].drop(REST, errors="ignore").dropna().nlargest(3)
    main = [
        driver_label(str(name)) + " " + number(share, ".0%")
        for name, share in shares.items()
        if share >= 0.005
    ]
    if main:
        yield Text("Most of the spread comes from: {}.", "Разброс дают прежде всего: {}.").format(
            join(", ", main)
        )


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


def has_illustrative_ranges(plan: Plan) -> bool:
    return not plan.case.is_published and not all(each.is_given for each in plan.random)


def _illustrative(plan: Plan) -> Iterator[Message]:
    if not has_illustrative_ranges(plan):
        return
    centred = Text(
        "market paths are as wide as the recorded figures, and the rest are conventions",
        "разброс рынка оценён по фактическим данным, остальное принято условно",
    )
    wide = Text(
        "they follow the proportions of Table 8 in Kozlova (2015), and are wide",
        "они повторяют пропорции табл. 8 у Козловой (2015) и широки",
    )
    yield Message(
        "illustrative_ranges",
        Text("Default ranges are illustrative: {}.", "Диапазоны по умолчанию условны: {}.").format(
            centred if plan.case.number is None else wide
        ),
        Text(
            "Give your own in the [risk] section of the project file.",
            "Задайте свои в разделе [risk] файла проекта.",
        ),
        key="risk",
        severity="note",
    )


def notes(plan: Plan) -> Iterator[Message]:
    yield from held_notes(plan)
    yield from _illustrative(plan)
    yield from correlation_notes(plan)
    yield from (note for note in plan.base.notes if note != plan.setup_note)


def held_notes(plan: Plan) -> Iterator[Message]:
    """Notes on the figures that are the same in every draw."""
    base = plan.base
    lines = [line for line in derived_inputs(base.project) if line.name in base.model]
    held = [line.label + " " + line.unit.show_with_label(base.values.number(line)) for line in lines]
    if base.project.settings.states(inputs.stated_price.key):
        held.append(Text("the stated capacity prices", "фактические цены на мощность"))
    if base.has_debt:
        held.append(Text("the loan and its repayments", "кредит и его погашение"))
    if held:
        same = Text(
            "The same in every draw and scenario: {}.", "Одинаковы во всех испытаниях и сценариях: {}."
        )
        yield Message("held_in_draws", same.format(join("; ", held)), severity="note")
    if base.has_date:
        yield Message(
            "values_at_date",
            Text(
                "The figures are enterprise values at the valuation date. No draw changes the years that are "
                "over, the output that has been metered, or net debt at that date.",
                "Показана стоимость бизнеса (EV) на дату оценки. Прошедшие годы, выработка по приборам учёта и "
                "чистый долг на эту дату в испытаниях не меняются.",
            ),
            severity="note",
        )


def correlation_notes(plan: Plan) -> Iterator[Message]:
    pairs = []
    for first, partners in plan.correlations.items():
        for second, value in partners.items():
            pair = Text("{} and {}: {:g}", "{} и {}: {:g}")
            pairs.append(pair.format(FACTORS[first].label, FACTORS[second].label, value))
    if pairs:
        yield Message(
            "correlations",
            Text(
                "Correlations. {}. Correlated factors each take credit for the variance that they share.",
                "Корреляции. {}. Общая часть дисперсии засчитывается каждому из связанных факторов.",
            ).format(join("; ", pairs)),
            key="risk.correlations",
            severity="note",
        )


def warnings(risk: Analysis) -> Iterator[Message]:
    """Each once: the project's own scenarios may have drawn the same warning as the draws."""
    yield from dict.fromkeys([*simulation_warnings(risk.plan), *_fuzzy_warnings(risk), *risk.base.warnings])


def simulation_warnings(plan: Plan) -> Iterator[Message]:
    if plan.project.settings.project.exceedance != 0.5 and plan.uncertainties["capacity_factor"].distribution:
        yield Message(
            "risk_counted_twice",
            Text(
                "it already lowers the output, and the draws vary around that, so the risk is counted twice.",
                "выработка уже снижена, а испытания идут вокруг неё, поэтому риск учтён дважды.",
            ),
            key="project.exceedance",
            place="project.exceedance",
        )
    without_effect = [
        each.factor.label for each in plan.uncertainties.values() if each.has_no_effect and each.is_given
    ]
    if without_effect:
        yield Message(
            "no_effect",
            Text(
                "These factors have no effect on this project: {}.", "Эти факторы на проект не влияют: {}."
            ).format(join(", ", without_effect)),
            key="risk",
        )
    if all(each.has_no_effect for each in plan.random):
        yield Message(
            "nothing_random",
            Text(
                "No factor is random, so all draws are equal.", "Случайных факторов нет: все испытания равны."
            ),
            key="risk",
        )
    elif plan.draws < _FEW_DRAWS:
        yield Message(
            "few_draws",
            Text(
                "With so few draws the figures, and their standard errors too, are rough.",
                "При столь малом числе испытаний оценки и их стандартные ошибки грубы.",
            ),
            key="risk.draws",
        )
    for first, second in plan.unused_correlations:
        yield Message(
            "no_effect",
            Text(
                "The correlation of “{}” and “{}” has no effect: both factors need a distribution, or both a "
                "yearly path.",
                "Корреляция факторов «{}» и «{}» не действует: обоим нужно распределение либо обоим разброс по "
                "годам.",
            ).format(FACTORS[first].label, FACTORS[second].label),
            key=f"risk.correlations.{first}.{second}",
        )


def _fuzzy_warnings(risk: Analysis) -> Iterator[Message]:
    out_of_order = Text(
        "the scenarios' NPVs are not in rising order. The realistic one stays the peak, and the "
        "triangle spans the lowest to the highest.",
        "ЧДД сценариев идут не по возрастанию. Вершиной остаётся реалистичный, а основание тянется от "
        "наименьшего до наибольшего.",
    )
    for triangle in risk.pay_off.triangles:
        if triangle.scheme in risk.base.schemes and not triangle.is_in_order:
            yield Message("fuzzy_out_of_order", risk.plan.for_headline(out_of_order), place=triangle.label)
