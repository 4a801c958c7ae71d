"""What a reader must be told of [adjustments]: each of them, and any that moves nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator

from rumodel.appraisal.warnings.wording import no_effect
from rumodel.core.language import Text, join, number, runs, year_ranges
from rumodel.core.messages import Message
from rumodel.core.units import shown_unit
from rumodel.formula import Evaluation, Input, Line
from rumodel.model import inputs, paid_price
from rumodel.model.adjustments import Adjustment, subject_of
from rumodel.model.evaluate import edition_of, evaluation_of, model_of, shown_schemes, with_derived_inputs
from rumodel.model.stages import DEBT_INDICATORS, INDICATORS, VALUE_INDICATORS, indicator_line
from rumodel.project.project import Project

_SAME = 1e-10
_MOST_NAMED = 4


def _described(project: Project, part: Input, is_factor: bool) -> Iterator[Text]:
    """One phrase for each run of years."""

    def shown(figure: float) -> Text:
        return number(figure, ",.4g") if is_factor else shown_unit(part.unit).show_with_label(figure)

    table = project.settings.value_of(part.key) or {}
    for run in runs(list(table)):
        low, high = (shown(end(table[year] for year in run)) for end in (min, max))
        size = low if low == high else Text("{} to {}", "от {} до {}").format(low, high)
        phrase = (
            Text("times {} in {}", "множитель {} ({})")
            if is_factor
            else Text("plus {} in {}", "прибавка {} ({})")
        )
        yield phrase.format(size, year_ranges(run))


def adjustment_notes(project: Project) -> Iterator[Message]:
    finding = Text('The line "{}" is adjusted: {}.', "Строка «{}» скорректирована: {}.")
    for line, (_, factor, added, _) in edition_of(project).adjustments.items():
        if phrases := [*_described(project, factor, True), *_described(project, added, False)]:
            text = finding.format(subject_of(line), join("; ", phrases))
            yield Message("adjustment", text, key=f"adjustments.{line.name}", severity="note")


def adjusted_lines(project: Project) -> list[Message]:
    subjects = [
        subject_of(line) for line, own in edition_of(project).adjustments.items() if own.years(project)
    ]
    more = Text("; and {} more", "; и ещё {}").format(len(subjects) - _MOST_NAMED)
    named = join("; ", subjects[:_MOST_NAMED]) + (more if len(subjects) > _MOST_NAMED else "")
    finding = Text("The model's own figures are adjusted: {}.", "Расчётные значения скорректированы: {}.")
    return [Message("adjusted", finding.format(named), key="adjustments")] if subjects else []


def broken_identity(check: Line) -> Message:
    finding = Text(
        "The adjustments change a figure without the ones that it must add up with, so this no longer holds: {}.",
        "Корректировки меняют значение отдельно от тех, с которыми оно должно сходиться, поэтому не выполняется: {}.",
    )
    remedy = Text(
        "Adjust the lines that it is computed from.", "Корректируйте строки, из которых оно получено."
    )
    return Message("adjustment_breaks_check", finding.format(check.label), remedy, key="adjustments")


def about_the_adjustments(project: Project, values: Evaluation) -> Iterator[Message]:
    for line, adjustment in edition_of(project).adjustments.items():
        key, years = f"adjustments.{line.name}", adjustment.years(project)
        if outside := [year for year in years if year not in values.years]:
            finding = Text(
                'The adjustment of "{}" does nothing in {}, outside the years of the project.',
                "Корректировка строки «{}» не действует вне лет проекта: {}.",
            )
            yield no_effect(key, finding.format(subject_of(line), year_ranges(outside)))
        if len(outside) < len(years) and not _moves_an_indicator(project, values, adjustment):
            finding = Text(
                'The adjustment of "{}" in {} moves no indicator.',
                "Корректировка строки «{}» ({}) не меняет ни одного показателя.",
            )
            yield no_effect(key, finding.format(subject_of(line), year_ranges(years)), _cause(project, line))


def _moves_an_indicator(project: Project, values: Evaluation, adjustment: Adjustment) -> bool:
    blank = {part.name: math.nan for part in adjustment.inputs}
    without = with_derived_inputs(evaluation_of(project).changed(blank))
    names = (*INDICATORS, *VALUE_INDICATORS, *DEBT_INDICATORS, "lcoe")
    for line in (indicator_line(name, scheme.name) for scheme in shown_schemes(project) for name in names):
        one, other = values.number(line), without.number(line)
        if not (math.isclose(one, other, rel_tol=_SAME, abs_tol=_SAME) or (one != one and other != other)):
            return True
    return False


def _cause(project: Project, line: Line) -> Text:
    lines = model_of(project)
    is_behind_the_price = line is not paid_price.paid_price and line in lines.behind(paid_price.paid_price)
    if is_behind_the_price and project.settings.states(inputs.stated_price.key):
        return Text(
            "The prices in {} take its place, and set the factor for the other years. Adjust {} instead.",
            "Её заменяют цены из {}, и они же задают поправку для остальных лет. Корректируйте {}.",
        ).format(inputs.stated_price.key, paid_price.paid_price.name)
    return Text(
        "No indicator rests on this line in those years. Adjust a line that it is computed from.",
        "В эти годы от этой строки не зависит ни один показатель. Корректируйте строку, из которой она получена.",
    )
