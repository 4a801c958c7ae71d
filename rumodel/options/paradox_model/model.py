"""The paradox model's lines in reading order, its settings and its sweeps."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from rumodel.core.errors import InputError
from rumodel.core.fields import Choice, Range
from rumodel.core.language import Text
from rumodel.core.units import RATE
from rumodel.formula import Expr, Input, Line
from rumodel.options.formulas import VARIED, Sweep
from rumodel.options.inputs import CORRELATIONS, DRIFTS, OptionSchema, Parameter, Settings
from rumodel.options.paradox_model import decision, ratio
from rumodel.options.paradox_model.inputs import COST_DRIFT, GROUPS, HORIZON, NUMERIC, SUPPORT_DRIFT

SECTIONS = {Text("Revenue and cost", "Выручка и затраты"): ratio.LINES, **decision.SECTIONS}
_ANY_NUMBER = Range(-1e11, 1e11, rate=True)
SCHEMA = OptionSchema(
    "paradox",
    GROUPS,
    ratio.CONDITIONS,
    {
        "sweep": (Choice(*NUMERIC), "tariff"),
        "sweep_from": (_ANY_NUMBER, None),
        "sweep_to": (_ANY_NUMBER, None),
    },
)
MODEL = SCHEMA.model(SECTIONS)

RESULTS = (
    decision.STATIC_NPV,
    decision.STATIC_CAPACITY,
    decision.TRIGGER,
    decision.TRIGGER_SIZE,
    decision.OPTION_DECISION,
    decision.SIZE,
    decision.VALUE,
    decision.CHANCE,
    decision.EXPECTED,
)

HORIZONS = Input("horizons", HORIZON.label, HORIZON.unit, VARIED, yearly=True)
DRIFT_STEP = Input("drift_step", Text("Step down in the drifts", "Шаг снижения темпов"), RATE, VARIED)
STEP_DOWN = 0.02
_HORIZON_YEARS = (0.5, 1, 2, 3, 5, 7, 10, 13, 16, 20, 30, 40, 50)
POINTS: dict[str, ArrayLike] = {HORIZONS.name: _HORIZON_YEARS, DRIFT_STEP.name: STEP_DOWN}
POINT_NUMBERS = range(1, len(_HORIZON_YEARS) + 1)


def _over_horizons(name: str, title: Text, changes: dict[Line, Expr]) -> Sweep:
    return Sweep(name, title, MODEL, {HORIZON: HORIZONS, **changes}, [decision.EXPECTED])


AGAINST_HORIZON = (
    _over_horizons("as_given", Text("As given", "Как задано"), {}),
    _over_horizons(
        "falling_support",
        Text("Falling support", "Поддержка снижается"),
        {SUPPORT_DRIFT: SUPPORT_DRIFT - DRIFT_STEP},
    ),
    _over_horizons(
        "faster_progress", Text("Faster progress", "Прогресс быстрее"), {COST_DRIFT: COST_DRIFT - DRIFT_STEP}
    ),
)


@cache
def sweep_of(key: str) -> tuple[Input, Sweep]:
    """The row of points for one input, and the model repeated over them."""
    swept = NUMERIC[key]
    points = Input("sweep_points", swept.label, swept.unit, VARIED, yearly=True)
    return points, Sweep("sweep", swept.label, MODEL, {swept: points}, RESULTS)


_SHARE_OF_VALUE = 0.3
_HALF_WIDTHS = {DRIFTS: 0.03, CORRELATIONS: 0.6}  # these may be zero or change sign, so a share will not do


def sweep_points(settings: Settings, swept: Parameter) -> list[float]:
    """Even steps from sweep_from to sweep_to. An end that is not given lies near the input's own value."""
    value, limits = settings[swept.name], swept.limits
    half_width = _HALF_WIDTHS.get(limits) or _SHARE_OF_VALUE * (abs(value) or 1)
    lowest = (limits.low + value) / 2 if limits.above_low else limits.low
    highest = (limits.high + value) / 2 if limits.below_high else limits.high
    ends = {"sweep_from": max(value - half_width, lowest), "sweep_to": min(value + half_width, highest)}
    for key in ends:
        if swept.name == settings["sweep"] and settings[key] is not None:
            try:
                ends[key] = limits.parse(settings[key])
            except InputError as error:
                which = Text("as a value of {}: ", "как значение {}: ").format(swept.name)
                raise settings.error(key, which + error.message) from None
    steps = np.linspace(ends["sweep_from"], ends["sweep_to"], len(POINT_NUMBERS))
    return [round(step, 12) for step in steps.tolist()]
