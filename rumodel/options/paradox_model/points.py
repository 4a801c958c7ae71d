"""The values that a sweep of one input takes."""

from __future__ import annotations

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.options.paradox_model.model import POINT_NUMBERS
from rumodel.options.parameters import CORRELATIONS, DRIFTS, Parameter
from rumodel.options.settings import Settings

_SHARE_OF_VALUE = 0.3
_REACH = {DRIFTS: 0.03, CORRELATIONS: 0.6}  # these may be zero or change sign, so a share will not do


def sweep_points(settings: Settings, swept: Parameter) -> list[float]:
    """Even steps from sweep_from to sweep_to. An end that is not given lies near the input's own value."""
    value, limits = settings[swept.name], swept.limits
    reach = _REACH.get(limits) or _SHARE_OF_VALUE * (abs(value) or 1)
    lowest = (limits.low + value) / 2 if limits.above_low else limits.low
    highest = (limits.high + value) / 2 if limits.below_high else limits.high
    ends = {"sweep_from": max(value - reach, lowest), "sweep_to": min(value + reach, highest)}
    for key in ends:
        if swept.name == settings["sweep"] and settings[key] is not None:
            try:
                ends[key] = limits.parse(settings[key])
            except InputError as error:
                which = Text("as a value of {}: ", "как значение {}: ").format(swept.name)
                raise settings.error(key, which + error.message) from None
    steps = np.linspace(ends["sweep_from"], ends["sweep_to"], len(POINT_NUMBERS))
    return [round(step, 12) for step in steps.tolist()]
