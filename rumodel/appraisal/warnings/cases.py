"""Warnings on scenarios and the two-way table."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rumodel.appraisal.cases import Case, Cases
from rumodel.appraisal.plain_words import label_of, scenario_label
from rumodel.appraisal.warnings.financing import above_leverage, below_covenant, floats_over_key_rate
from rumodel.appraisal.warnings.wording import no_effect
from rumodel.core.arrays import Floats
from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.model.evaluate import shown_schemes
from rumodel.model.quarters import QUARTERS
from rumodel.model.stages import INDICATOR_TRAITS, indicator_line
from rumodel.project.file import DECLARATIONS, input_key
from rumodel.project.project import Project

# With a valuation date these count, beside the indicators of that date. Whole-life figures then rest on history.
_COVER_AHEAD = (
    "dscr_ahead",
    *(quarter.name("dscr") for quarter in QUARTERS),
    "debt_capacity",
    "covenant_margin",
    "above_leverage",
)


def scenario_breaches(project: Project, case: Case) -> Iterator[Message]:
    schemes = shown_schemes(project)
    for scheme in schemes if case.project.settings.debt else ():
        whose = scheme.label if len(schemes) > 1 else ""
        for breach in (*below_covenant(scheme, case.values), *above_leverage(scheme, case.values)):
            yield breach.at(whose).at(scenario_label(case.name))


def case_warnings(project: Project, cases: Cases) -> Iterator[Message]:
    for case in cases.scenarios:
        about = [*_idle_keys(project, case, cases), *_about_the_key_rate(case)]
        yield from (warning.at(scenario_label(case.name)) for warning in about)
        yield from scenario_breaches(project, case)
    for warning in _idle_axes(project, cases):
        yield warning.at(Text("Two-way table", "Таблица двух факторов"))


def _same(first: Floats, second: Floats) -> bool:
    return bool(np.allclose(first, second, rtol=1e-10, atol=0, equal_nan=True))


def _about_the_key_rate(case: Case) -> Iterator[Message]:
    changed = set(map(input_key, case.keys))
    if (
        floats_over_key_rate(case.project)
        and "market.base_rate" in changed
        and "market.key_rate" not in changed
    ):
        yield Message(
            "key_rate_not_moved",
            Text(
                "typing over the base rate does not add the same to the key rate, which the loan follows.",
                "замена доходности ДГО не прибавляет столько же к ключевой ставке, за которой следует кредит.",
            ),
            Text(
                "To move both rates, use shocks.base_rate.",
                "Чтобы сдвинуть обе ставки, используйте shocks.base_rate.",
            ),
            key="market.base_rate",
        )


def _idle_keys(project: Project, case: Case, cases: Cases) -> Iterator[Message]:
    is_dated = case.project.settings.valuation is not None
    names = [name for name, line in INDICATOR_TRAITS.items() if line.needs == "date" or not is_dated]
    results = [
        indicator_line(name, scheme.name)
        for scheme in shown_schemes(project)
        for name in (*names, *_COVER_AHEAD)
    ]
    idle = (
        Text("it moves neither the value nor the cover", "не меняет ни стоимость, ни покрытие долга")
        if is_dated
        else Text("it moves no indicator", "не меняет ни один показатель")
    )
    for key, without in cases.without_each_key(case.name):
        if all(_same(case.values[line], without[line]) for line in results):
            is_as_in_base = _setting(case.project, key) == _setting(project, key)
            same = Text(", since the base case has the same.", ": в базовом варианте то же значение.")
            yield no_effect(key, idle + same) if is_as_in_base else why_idle(case.project, key, idle)


def _setting(project: Project, key: str) -> object:
    return project.settings.value_of(input_key(key))


def _idle_axes(project: Project, cases: Cases) -> Iterator[Message]:
    if (grid := project.settings.grid) is None:
        return
    lines = [indicator_line(cases.indicator, scheme.name) for scheme in shown_schemes(project)]
    table = np.array([[[case.values.number(line) for line in lines] for case in row] for row in cases.cells])
    for axis, along in ((grid.rows, table), (grid.columns, table.swapaxes(0, 1))):
        if len(along) > 1 and _same(along, along[:1]):
            idle = Text("it does not move the figure, {}", "не меняет её показатель, «{}»")
            yield why_idle(cases.cells[0][0].project, axis.key, idle.format(lines[0].label))


def why_idle(project: Project, key: str, finding: Text) -> Message:
    """The warning about a key that moves nothing. The cause, where one is known, ends the `finding`."""
    settings, declared = project.settings, DECLARATIONS.get(input_key(key))
    if overriding := [
        other for other in (declared.overridden_by if declared else ()) if settings.states(other)
    ]:
        cause = Text(", since “{}” overrides it.", ": вместо него действует «{}».")
        labels = join(", ", map(label_of, overriding))
        return no_effect(
            key, finding + cause.format(labels), Text("See {}.", "См. {}.").format(", ".join(overriding))
        )
    if key == "shocks.loan_rate" and settings.debt is None:
        return no_effect(key, finding + Text(", since there is no loan.", ": кредита нет."))
    if settings.valuation:
        return no_effect(
            key,
            finding
            + Text(
                ". It may act only on years before the valuation date, or on figures that the accounts replace.",
                ". Возможно, он касается только лет до даты оценки или величин, которые заменены отчётностью.",
            ),
        )
    return no_effect(key, finding + ".")
