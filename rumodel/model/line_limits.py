"""What figures a line may be given in place of the model's: those that the input it stands for may have."""

from collections.abc import Iterator, Mapping

from rumodel.core import units
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import SHARE, Range
from rumodel.core.language import Text
from rumodel.formula import Evaluation, Expr, Input, Line
from rumodel.formula.expression import Call, Cited
from rumodel.model import costs, expense_share, inputs, operations
from rumodel.model.constants import hours_per_year
from rumodel.model.sources import RULE
from rumodel.project.sections.common import MONEY, SIGNED_MONEY


def _limits(line: Input) -> Range:
    return (line.declaration and line.declaration.limits) or SIGNED_MONEY


# For the lines that pass on no input. The others, with a unit of their own, take any number.
_BY_UNIT = {
    units.RUB_PER_KWH: _limits(inputs.electricity_price),
    units.RUB_PER_KW_MONTH: _limits(inputs.stated_price),
    units.RUB_PER_KW: _limits(inputs.capex),
    units.RUB_PER_KW_YEAR: Range(
        -12 * _limits(inputs.stated_price).high, 12 * _limits(inputs.stated_price).high
    ),
    units.RATE: Range(-1, 1, rate=True),
    units.FLAG: Range(0, 1, whole=True),
}
_SHARES = {
    expense_share.expense_share,
    expense_share.preliminary_share,
    operations.capacity_factor,
    operations.expected_capacity_factor,
    operations.unmetered_capacity_factor,
    operations.metered_capacity_factor,
}


def _passed_on(formula: Expr | None, seen: frozenset[Line] = frozenset()) -> Iterator[Input]:
    """The inputs that some branch of a formula takes as they are, or after a multiplier or a shock."""
    match formula:
        case Input():
            yield formula
        case Line() if formula not in seen:
            yield from _passed_on(formula.definition, seen | {formula})
        case Cited(value, origin):
            yield from _passed_on(origin if isinstance(origin, Line) else value, seen)
        case Call("IF", (_, then, otherwise)):
            yield from _passed_on(then, seen)
            yield from _passed_on(otherwise, seen)


def limits_of(line: Line, values: Evaluation) -> Range:
    while isinstance(line.definition, Line):  # it only repeats that one
        line = line.definition
    if line in _SHARES:
        return SHARE
    if line.unit is units.KWH:
        return Range(0, values.number(operations.capacity_kw * hours_per_year))
    if line is operations.capex or line in costs.COSTS:
        return MONEY
    for source in _passed_on(line):
        if (
            source.unit is line.unit
            and source.source is not RULE
            and source.declaration
            and source.declaration.limits
        ):
            return SIGNED_MONEY if line.unit is units.RUB_BALANCE else source.declaration.limits
    return _BY_UNIT.get(line.unit, SIGNED_MONEY)


def check_figures(line: Line, figures: Mapping[int, float], values: Evaluation) -> None:
    """Zero passes, since every line is zero outside its years."""
    limits = limits_of(line, values)
    for year, figure in figures.items():
        if figure and figure == figure:
            try:
                limits.parse(figure)
            except InputError as error:
                with naming(Text("{} in {}", "{} за {} год").format(line.name, year)):
                    raise InputError(
                        *(each.changed(code="outside_limits") for each in error.messages)
                    ) from None
