"""Sensitivity: each factor in turn times 0.5 to 1.5, with everything else held."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rumodel.core.arrays import pd
from rumodel.core.language import Text, number
from rumodel.core.units import FACTOR
from rumodel.formula import Evaluation, Input
from rumodel.formula.variant import Variant, members
from rumodel.model import inputs
from rumodel.model.scheme import Scheme
from rumodel.model.sources import SPIDER

FACTORS = tuple(inputs.multipliers)
STEPS = tuple(tenths / 10 for tenths in range(5, 16))
STEP_LINES = [Input(f"step_{step}", Text("Step", "Шаг"), FACTOR, SPIDER) for step in STEPS]


def spider_batch(values: Evaluation) -> Evaluation:
    """One scenario for each factor and step, factor by factor. The steps apply on top of the multipliers."""
    changes = {}
    for position, multiplier in enumerate(inputs.multipliers.values()):
        steps = np.ones((len(FACTORS), len(STEPS)))
        steps[position] = STEPS
        changes[multiplier.name] = values[multiplier] * steps.ravel()
    return values.changed(changes)


def spider_points(values: Evaluation, batch: Evaluation) -> dict[tuple[str, float], Variant]:
    """By factor and step."""
    computed = iter(members(batch, len(FACTORS) * len(STEPS)))
    points = {}
    for factor, multiplier in inputs.multipliers.items():
        for step, line in zip(STEPS, STEP_LINES, strict=True):
            label = inputs.FACTOR_LABELS[factor] + " × " + number(step)
            points[factor, step] = Variant(label, values, {multiplier: multiplier * line}, next(computed))
    return points


def spider_table(batch: Evaluation, indicator: str, schemes: Sequence[Scheme]) -> pd.DataFrame:
    """An indicator by scheme and factor (rows) and step (columns)."""
    index = pd.MultiIndex.from_product(
        [[scheme.name for scheme in schemes], FACTORS], names=["scheme", "factor"]
    )
    npvs = [np.broadcast_to(batch[scheme[indicator]], len(FACTORS) * len(STEPS)) for scheme in schemes]
    return pd.DataFrame(
        np.reshape(npvs, (-1, len(STEPS))), index=index, columns=pd.Index(STEPS, name="multiplier")
    )
