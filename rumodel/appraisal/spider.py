"""Sensitivity: each factor in turn times 0.5 to 1.5, with everything else held."""

from __future__ import annotations

import numpy as np
import pandas as pd

from rumodel.formula import Evaluation
from rumodel.model import given
from rumodel.model.scheme import SCHEMES

FACTORS = tuple(given.multipliers)
STEPS = tuple(tenths / 10 for tenths in range(5, 16))


def spider_batch(values: Evaluation) -> Evaluation:
    """One scenario for each factor and step, factor by factor. The steps apply on top of the multipliers."""
    changes = {}
    for position, multiplier in enumerate(given.multipliers.values()):
        steps = np.ones((len(FACTORS), len(STEPS)))
        steps[position] = STEPS
        changes[multiplier.name] = values[multiplier] * steps.ravel()
    return values.changed(changes)


def spider_table(batch: Evaluation) -> pd.DataFrame:
    """NPV by scheme and factor (rows) and step (columns)."""
    index = pd.MultiIndex.from_product(
        [[scheme.name for scheme in SCHEMES], FACTORS], names=["scheme", "factor"]
    )
    npvs = np.concatenate([batch[scheme["npv"]].reshape(len(FACTORS), -1) for scheme in SCHEMES])
    return pd.DataFrame(npvs, index=index, columns=pd.Index(STEPS, name="multiplier"))
