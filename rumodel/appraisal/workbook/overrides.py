"""Live notes for the inputs that another input overrides."""

from __future__ import annotations

from typing import NamedTuple

from rumodel.core.language import Text
from rumodel.formula import Expr, Input, Model, count, is_given
from rumodel.model import inputs
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Live, Sheet

_WHOLLY = Text('Overridden by "{}"', "Не действует, пока заполнена строка «{}»")
_IN_THE_VALUATION = Text('Overridden in the valuation by "{}"', "В оценке вместо этого действует «{}»")
_IN_SOME_YEARS = Text('Overridden in some years by "{}"', "В отдельные годы вместо этого действует «{}»")
_BY_ITS_ROW = Text(
    'Overridden in the years filled in on "{}"', "Не действует в годы, заполненные на листе «{}»"
)


class Override(NamedTuple):
    """While `condition` holds, the input `by` takes another's effect away: in some years only, if it is yearly."""

    by: Input
    condition: Expr


def overrides_of(line: Input, model: Model) -> list[Override]:
    """Single values come first, since they override in every year."""
    others = inputs.overriders(line)
    schedules = [inputs.SCHEDULE[other.key] for other in (line, *others) if other.key in inputs.SCHEDULE]
    others += [schedule.by_year for schedule in schedules if schedule.by_year is not line]
    return [
        Override(other, count(other) > 0 if other.yearly else is_given(other))
        for other in sorted(others, key=lambda other: other.yearly)
        if other.name in model
    ]


def live_note(line: Input, note: str, sheet: Sheet, layout: Layout, model: Model) -> str | Live:
    """The input's own note, which gives way to the name of whatever overrides it."""
    formula, shown = sheet.literal(note), note
    found = overrides_of(line, model)
    for override in reversed(found):
        if override.by.key == line.key:
            message = _BY_ITS_ROW.format(layout.places[override.by].sheet.name)
        elif override.by.yearly:
            message = _IN_SOME_YEARS.format(override.by.label)
        else:  # the valuation's own keys act on nothing else
            message = (_IN_THE_VALUATION if override.by.section == "valuation" else _WHOLLY).format(
                override.by.label
            )
        formula = f"IF({layout.spell(override.condition, sheet)},{sheet.literal(message)},{formula})"
        shown = message if layout.values.number(override.condition) else shown
    return Live(formula, shown) if found else note
