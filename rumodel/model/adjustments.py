"""An adjusted line: the model's own figure times a factor, plus an amount, in the years that have either."""

from functools import cache, partial
from typing import NamedTuple

from rumodel.core.declaration import Declaration
from rumodel.core.fields import Range
from rumodel.core.language import Text
from rumodel.core.units import FACTOR, Unit
from rumodel.formula import Input, Line, Source, all_of, given_or, if_, is_given
from rumodel.model.scheme import BY_NAME
from rumodel.model.sources import PROJECT_FILE
from rumodel.project.project import Project
from rumodel.project.sections.adjustments import ADDED_RANGE, FACTOR_RANGE

ADJUSTMENTS = Text("Adjustments", "Корректировки")
ADJUSTED = Source(Text("adjusted in the project", "скорректировано в проекте"), "input")
_FACTOR_NOTE = Text("Multiplies the model's figure", "Множитель к расчётному значению")
_ADDED_NOTE = Text("Added after any factor", "Прибавляется после умножения")


class Adjustment(NamedTuple):
    modelled: Line  # the line's own formula, on a row of its own
    factor: Input
    added: Input
    adjusted: Line  # stands in for the line

    @property
    def inputs(self) -> tuple[Input, Input]:
        return self.factor, self.added

    def years(self, project: Project) -> list[int]:
        return sorted({year for part in self.inputs for year in project.settings.value_of(part.key) or ()})


def subject_of(line: Line) -> Text:
    """Its label, with the scheme where that is not the capacity mechanism."""
    return BY_NAME["premium"].label + ": " + line.label if line.name.startswith("premium.") else line.label


def _input(name: str, kind: str, label: Text, unit: Unit, note: Text, limits: Range) -> Input:
    declared = Declaration(
        label,
        unit,
        ADJUSTMENTS,
        note=note,
        name=f"{name.replace('.', '_')}_adjustment_{kind}",
        shape="yearly",
        first_year="timeline",
        of_one_plant=True,
        goes_with=f"adjustments.{name}.factor",
        key=f"adjustments.{name}.{kind}",
        limits=limits,
    )
    return Input.declared(declared, PROJECT_FILE)


@cache
def _inputs(line: Line) -> tuple[Input, Input]:
    """The same under every edition of the rules, so that runs of different editions can be compared."""
    times = subject_of(line) + Text(": adjustment factor", ": корректирующий множитель")
    plus = subject_of(line) + Text(": adjustment added", ": корректирующая прибавка")
    return (
        _input(line.name, "factor", times, FACTOR, _FACTOR_NOTE, FACTOR_RANGE),
        _input(line.name, "added", plus, line.unit, _ADDED_NOTE, ADDED_RANGE),
    )


@cache
def adjustment_of(line: Line, defined: Line) -> Adjustment:
    """`defined` has the line's formula under an edition of the rules."""
    factor, added = _inputs(line)
    label = line.label + Text(", before adjustment", " до корректировки")
    modelled = Line(
        f"{line.name}_modelled", label, line.unit, defined.source, defined.definition, during=defined.during
    )
    # A figure that does not exist, such as the DSCR of a year without debt, stays so unless an amount is added.
    formula = if_(
        is_given(added),
        given_or(modelled, 0) * given_or(factor, 1) + added,
        if_(all_of(is_given(factor), is_given(modelled)), modelled * factor, modelled),
    )
    adjustment = Adjustment(
        modelled, factor, added, Line(line.name, line.label, line.unit, ADJUSTED, formula)
    )
    for part in adjustment:
        part.lookup = partial(_part_named, line, defined)
    return adjustment


def _part_named(line: Line, defined: Line, name: str) -> Line:
    return next(part for part in adjustment_of(line, defined) if part.name == name)
