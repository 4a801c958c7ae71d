"""A solution in words."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from rumodel.core.language import Text, join
from rumodel.core.report import Part, Sentence, Table
from rumodel.formula import Input
from rumodel.model import capacity_price, given
from rumodel.model.evaluate import DERIVED_INPUTS
from rumodel.model.scheme import BY_NAME
from rumodel.studies.solve.solving import Answer, Jump, Reach

_LOAD_STEPS = (given.capacity_factor.usual, given.multipliers["capacity_factor"], given.degradation)


def _shown(solution: Answer, value: float) -> Text:
    unit = solution.unknown.line.unit
    return (replace(unit, decimals=3) if unit.percent else unit).show_with_label(value)


def question(solution: Answer) -> Text:
    target = solution.target
    scheme = BY_NAME[target.scheme]
    return Text("{}. Target: {} = {} ({})", "{}. Цель: {} = {} ({})").format(
        solution.before.project.name, target.label, target.show(target.value), scheme.label
    )


def answer(solution: Answer) -> Text:
    if solution.jump:
        return _inside_a_jump(solution, solution.jump)
    if solution.reach:
        return _out_of_reach(solution, solution.reach)
    assert solution.value is not None
    bound = Text("at least", "не менее") if solution.is_floor else Text("at most", "не более")
    found = Text("{}: {} {}", "{}: {} {}").format(
        solution.unknown.line.label, bound, _shown(solution, solution.value)
    )
    now = Text(" (now {})", " (сейчас {})").format(_shown(solution, solution.start))
    return found + ("" if math.isnan(solution.start) else now) + "."


def _inside_a_jump(solution: Answer, jump: Jump) -> Text:
    line, show = solution.unknown.line, solution.target.show
    cause = Text(", where the load coefficient steps", ", где меняется коэффициент загрузки")
    return Text(
        "No value gives the target exactly: it falls inside a jump. {}: at {}{}, the indicator leaps between "
        "{} and {}. The target is beaten just {} that value.",
        "Точного решения нет: цель попадает в скачок. {}: при значении {}{}, показатель скачком меняется между "
        "{} и {}. Чуть {} этого значения цель перевыполнена.",
    ).format(
        line.label,
        _shown(solution, jump.at),
        cause if line in _LOAD_STEPS and not solution.target.is_whole else "",
        show(jump.missed),
        show(jump.met),
        Text("above", "выше") if solution.is_floor else Text("below", "ниже"),
    )


def _out_of_reach(solution: Answer, reach: Reach) -> Text:
    unknown, show = solution.unknown, solution.target.show
    start = Text(
        "No value gives the target. {}: from {} to {} ", "Решения нет. {}: в пределах от {} до {} "
    ).format(unknown.line.label, _shown(solution, unknown.low), _shown(solution, unknown.high))
    if math.isnan(reach.closest):
        return start + Text("the indicator does not exist.", "показатель не существует.")
    if math.isclose(reach.lowest, reach.highest, rel_tol=1e-12):
        return start + Text(
            "the indicator stays at {}: it does not depend on this input.",
            "показатель равен {}: он от этой величины не зависит.",
        ).format(show(reach.closest))
    side = (
        Text("the target is always beaten", "цель всегда перевыполнена")
        if reach.always_met
        else Text("the target is always missed", "цель не достигается")
    )
    closest = Text("; the closest is {}, at {}.", "; ближе всего {} при значении {}.").format(
        show(reach.closest), _shown(solution, reach.closest_at)
    )
    limit = solution.before.project.rule("capex_limit_rub_per_kw")
    capped = Text(" The CAPEX limit allows no higher bid.", " Выше предельных затрат заявка быть не может.")
    return (
        start + side + closest + (capped if unknown.line is given.bid and reach.closest_at == limit else "")
    )


def held_lines(solution: Answer) -> list[Input]:
    return [
        line for line in DERIVED_INPUTS if line.key in solution.held and line.name in solution.result.model
    ]


def held(solution: Answer) -> Text:
    lines = held_lines(solution)
    figures = (line.label + " " + line.unit.show_with_label(solution.held[line.key]) for line in lines)
    return Text("Held: {}.", "Зафиксированы: {}.").format(
        join("; ", figures) or Text("all other inputs", "все прочие данные")
    )


def notes(solution: Answer) -> Iterator[Text]:
    line, values = solution.unknown.line, solution.result.values
    if solution.unknown.note:
        yield solution.unknown.note
    if line is given.bid:
        yield Text(
            "Only the bid changes; the actual CAPEX stays as it is.",
            "Меняется только заявка; фактические капитальные затраты остаются прежними.",
        )
    settings = solution.result.project.settings
    if line in (given.capex, given.multipliers["capex"]) and not (settings.contract or settings.valuation):
        is_fixed = settings.project.bid_capex_rub_per_kw is not None
        how = (
            Text("The bid stays as given: {}.", "Заявка остаётся заданной: {}.")
            if is_fixed
            else Text(
                "The bid follows CAPEX up to the limit, and is {}.",
                "Заявка следует за затратами до предельной величины и равна {}.",
            )
        )
        yield how.format(capacity_price.bid.unit.show_with_label(values.number(capacity_price.bid)))


def warnings(solution: Answer) -> Iterator[Text]:
    if solution.other_borders:
        yield Text(
            "The answer is not the only one: the target is also crossed at {}.",
            "Решение не единственное: цель пересекается также при значениях {}.",
        ).format(join("; ", (_shown(solution, value) for value in solution.other_borders)))


def own_remarks(solution: Answer) -> list[Text]:
    """The notes and warnings about solving, without the project's."""
    return [*notes(solution), *warnings(solution)]


def parts(solution: Answer) -> list[Part]:
    found = Sentence(answer(solution), "strong")
    if solution.reach:
        return [found, held(solution)]
    repeat = Text("To repeat, add to `rumodel run`:", "Чтобы повторить, добавьте к `rumodel run`:")
    return [found, _before_and_after(solution), held(solution), repeat, "  " + solution.set_options]


def _before_and_after(solution: Answer) -> Table:
    target, runs, rows = solution.target, (solution.before, solution.result), []
    usual = (replace(target, indicator=name, year=None) for name in solution.result.indicator_names)
    for each in dict.fromkeys([*usual, target]):
        rows.append([each.label, *(each.show(float(each.figure(run.values))) for run in runs)])
    return Table(["", Text("Before", "До подбора"), Text("At the answer", "После подбора")], rows)
