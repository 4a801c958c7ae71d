"""Shocks from a chosen year. They act after the multipliers, and only on years that are not over."""

from rumodel.core.language import Text
from rumodel.core.units import RATE
from rumodel.formula import Line
from rumodel.model import inputs, timing
from rumodel.model.sources import ASSUMED

# By the key's short name.
APPLIED = {
    usual.short_key: Line(
        f"{usual.short_key}_shock",
        usual.label + Text(", as applied", " в расчёте"),
        RATE,
        ASSUMED,
        inputs.SCHEDULE[key].value,
        during=timing.is_ahead,
    )
    for key, usual in inputs.INPUT.items()
    if usual.section == "shocks"
}
