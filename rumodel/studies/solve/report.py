"""A solution in words."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rumodel.appraisal.covenant import quarter_of_lowest
from rumodel.appraisal.plain_words import label_of
from rumodel.appraisal.warnings.cases import why_idle
from rumodel.core.language import Text, join, rewritten, year_ranges
from rumodel.core.messages import Message
from rumodel.core.report import Part, Sentence, Table
from rumodel.core.units import shown_unit
from rumodel.formula import Input
from rumodel.model import capacity_price, inputs, operations, rules, timing
from rumodel.model.paid_price import implied_factor
from rumodel.model.scheme import BY_NAME
from rumodel.project.sections.debt import has_size
from rumodel.studies.solve.solving import Answer, Attainable, Jump

_OF_A_DRAWN_LOAN = ("loan", "construction_interest")  # not known of a loan that is given as it stands


def _shown(solution: Answer, value: float) -> Text:
    unit = shown_unit(solution.unknown.line.unit)
    return (replace(unit, decimals=3) if unit.percent else unit).show_with_label(value)


def question(solution: Answer) -> Text:
    target = solution.target
    asked = Text("{}. Target: {} = {}", "{}. Цель: {} = {}").format(
        solution.before.project.name, target.label, target.show(target.value)
    )
    return asked + " (" + BY_NAME[target.scheme].label + ")" if len(solution.result.schemes) > 1 else asked


def answer(solution: Answer) -> Text:
    if solution.jump:
        return _inside_a_jump(solution, solution.jump)
    if solution.reach:
        return _out_of_reach(solution, solution.reach)
    assert solution.value is not None
    bound = Text("at least ", "не менее ") if solution.is_floor else Text("at most ", "не более ")
    is_a_match = solution.target.line is implied_factor  # neither side of it is the better one
    found = solution.unknown.label + ": " + ("" if is_a_match else bound) + _shown(solution, solution.value)
    now = Text(" (now {})", " (сейчас {})").format(_shown(solution, solution.unknown.start))
    said = found + ("" if math.isnan(solution.unknown.start) else now)
    return rewritten(said, lambda words: words.removesuffix(".") + ".")


def _inside_a_jump(solution: Answer, jump: Jump) -> Text:
    show = solution.target.show
    cause = Text(", where the load coefficient steps", ", где меняется коэффициент загрузки")
    return Text(
        "No value gives the target exactly: it falls inside a jump. {}: at {}{}, the indicator leaps between "
        "{} and {}. The target is beaten just {} that value.",
        "Точного решения нет: цель попадает в скачок. {}: при значении {}{}, показатель скачком меняется между "
        "{} и {}. Чуть {} этого значения цель перевыполнена.",
    ).format(
        solution.unknown.label,
        _shown(solution, jump.at),
        cause if _moves_output(solution) and not solution.target.is_whole else "",
        show(jump.missed),
        show(jump.met),
        Text("above", "выше") if solution.is_floor else Text("below", "ниже"),
    )


def _moves_output(solution: Answer) -> bool:
    return solution.unknown.line in solution.result.whole_model.behind(operations.generation)


def _out_of_reach(solution: Answer, reach: Attainable) -> Text:
    unknown, show = solution.unknown, solution.target.show
    start = Text(
        "No value gives the target. {}: from {} to {} ", "Решения нет. {}: в пределах от {} до {} "
    ).format(unknown.label, _shown(solution, unknown.low), _shown(solution, unknown.high))
    if math.isnan(reach.closest):
        return start + Text("the indicator does not exist.", "показатель не существует.")
    if reach.is_flat:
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
    limit = solution.before.project.rule(rules.capex_limit.name)
    capped = Text(
        " The CAPEX limit allows no higher bid. If the plant's limit was higher, give it as {}.",
        " Выше предельных затрат заявка быть не может. Если для объекта предел был выше, задайте его в {}.",
    ).format(rules.capex_limit.key)
    return (
        start + side + closest + (capped if unknown.line is inputs.bid and reach.closest_at == limit else "")
    )


def held_lines(solution: Answer) -> list[Input]:
    return [inputs.INPUT[key] for key in solution.held if inputs.INPUT[key].name in solution.result.model]


def held(solution: Answer) -> Text:
    figures = [
        line.label + " " + shown_unit(line.unit).show_with_label(solution.held[line.key])
        for line in held_lines(solution)
    ]
    return Text("Held: {}.", "Зафиксированы: {}.").format(
        join("; ", figures) or Text("all other inputs", "все прочие данные")
    )


def notes(solution: Answer) -> Iterator[Message]:
    line, values = solution.unknown.line, solution.result.values
    if solution.unknown.note:
        yield solution.unknown.note
    if line is inputs.bid:
        yield Message(
            "only_bid_changes",
            Text(
                "Only the bid changes; the actual CAPEX stays as it is.",
                "Меняется только заявка; фактические капитальные затраты остаются прежними.",
            ),
            severity="note",
        )
    if solution.target.line is implied_factor and solution.value is not None:
        yield Message(
            "fitted_to_paid_prices",
            Text(
                "At this value the formula's prices add up to the stated ones. Any other wrong input of the "
                "formula, such as a past yield, ends up in the answer too.",
                "При этом значении сумма цен по формуле равна сумме фактических. Любая другая ошибка в данных "
                "формулы, например в прошлой доходности ДГО, тоже попадает в ответ.",
            ),
            severity="note",
        )
    settings = solution.result.project.settings
    if line in (inputs.capex, inputs.multipliers["capex"]) and not (settings.contract or settings.valuation):
        follows = line is inputs.capex or settings.project.bid_follows_capex
        is_fixed = settings.project.bid_capex_rub_per_kw is not None or not follows
        how = (
            Text("The bid stays as it is: {}.", "Заявка не меняется: {}.")
            if is_fixed
            else Text(
                "The bid follows CAPEX up to the limit, and is {}.",
                "Заявка следует за затратами до предельной величины и равна {}.",
            )
        )
        bid = capacity_price.bid.unit.show_with_label(values.number(capacity_price.bid))
        yield Message("bid_in_solving", how.format(bid), key=inputs.bid.key, severity="note")


def warnings(solution: Answer) -> Iterator[Message]:
    unknown, reach = solution.unknown, solution.reach
    if reach and reach.is_flat:
        idle = Text("it does not move {}", "не влияет на {}").format(solution.target.name)
        yield why_idle(solution.result.project, unknown.key, idle)
    elif solution.value is None and not solution.target.is_formula_price and _overriders(solution):
        yield Message(
            "partly_overridden",
            Text(
                "it has little effect, since “{}” overrides it in part.",
                "влияет слабо, так как его частично перекрывает «{}».",
            ).format(join(", ", map(label_of, _overriders(solution)))),
            key=unknown.key,
            place=unknown.key,
        )
    if years := _past_years_changed(solution):
        yield Message(
            "past_output_changed",
            Text(
                "it also changes the modelled output of years that are over ({}), and through it the load "
                "coefficient and the tax losses.",
                "меняет и расчётную выработку прошедших лет ({}), а через неё коэффициент загрузки и налоговые "
                "убытки.",
            ).format(year_ranges(years)),
            Text(
                "To leave the past alone, solve for shocks.output.",
                "Чтобы не менять прошлое, подбирайте shocks.output.",
            ),
            key=unknown.key,
            place=unknown.key,
        )
    if solution.other_borders:
        yield Message(
            "several_answers",
            Text(
                "The answer is not the only one: the target is also crossed at {}.",
                "Решение не единственное: цель пересекается также при значениях {}.",
            ).format(join("; ", (_shown(solution, value) for value in solution.other_borders))),
        )


def _overriders(solution: Answer) -> list[str]:
    settings = solution.result.project.settings
    return [key for key in solution.unknown.declaration.overridden_by if settings.states(key)]


def _past_years_changed(solution: Answer) -> list[int]:
    """Years that are over and whose output is another at the answer."""
    before, after = (run.values[operations.generation] for run in (solution.before, solution.result))
    years, is_past = solution.before.values.years, solution.before.values[timing.is_ahead] == 0
    return [years[at] for at in np.flatnonzero(is_past & ~np.isclose(before, after)).tolist()]


def parts(solution: Answer) -> list[Part]:
    found = Sentence(answer(solution), "strong")
    if solution.reach:
        return [found, held(solution)]
    repeat = Text("To repeat, add to `rumodel run`:", "Чтобы повторить, добавьте к `rumodel run`:")
    return [found, _before_and_after(solution), held(solution), repeat, "  " + solution.set_options]


def _before_and_after(solution: Answer) -> Table:
    target, runs, rows = solution.target, (solution.before, solution.result), []
    debt = solution.result.project.settings.debt
    unknown = _OF_A_DRAWN_LOAN if debt and not has_size(debt) else ()
    names = (name for name in solution.result.indicator_names if name not in unknown)
    usual = (replace(target, indicator=name, year=None) for name in names)
    for each in dict.fromkeys([*usual, target]):
        figures = [float(each.figure(run.values)) for run in runs]
        if each == target or not all(map(math.isnan, figures)):
            rows.append([each.label, *map(each.show, figures)])
        if each.indicator == "min_dscr" and not all(map(math.isnan, figures)):
            scheme = BY_NAME[target.scheme]
            rows.append(
                [scheme["min_dscr_quarter"].label, *(quarter_of_lowest(run.values, scheme) for run in runs)]
            )
    return Table(["", Text("Before", "До подбора"), Text("At the answer", "После подбора")], rows)
