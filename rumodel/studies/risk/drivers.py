"""Each factor's share of the variance of NPV: first-order Sobol indices, from the draws already made."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from rumodel.core.language import Text
from rumodel.studies.risk.distributions import Floats
from rumodel.studies.risk.simulation import Simulation

REST = "interactions"
REST_LABEL = Text("Interactions and single years", "Взаимодействия и отдельные годы")

_MOST_CLASSES = 200
_ENOUGH_FOR_EDGES = 20_000


def variance_shares(simulation: Simulation) -> dict[str, dict[str, float]]:
    """By scheme and factor: how much of the variance would go, on average, if that factor alone were known.

    The draws are sorted into classes by the factor, and the classes' mean NPVs compared. Correlated factors
    each take credit for what they share, so then the rest may be negative. NaN where NPV does not vary.
    """
    shares: dict[str, dict[str, float]] = {scheme: {} for scheme in simulation.npv}
    for name, values in simulation.factors.items():
        classes = classify(values, min(math.isqrt(len(values)), _MOST_CLASSES))
        for scheme, npv in simulation.npv.items():
            shares[scheme][name] = _explained(npv, classes)
    return {
        scheme: found | {REST: 1 - sum(found.values())} if found else {} for scheme, found in shares.items()
    }


def class_edges(values: Floats, count: int) -> Floats:
    """The upper edges of up to `count` classes of about equal size, but for the last; equal values stay together."""
    sample = values[:_ENOUGH_FOR_EDGES]
    edges = np.unique(sample)
    if len(edges) > count:
        edges = np.unique(np.quantile(sample, np.arange(1, count + 1) / count, method="lower"))
    return np.asarray(edges[:-1])


def classify(values: Floats, count: int) -> NDArray[np.intp]:
    return np.searchsorted(class_edges(values, count), values)


def _explained(npv: Floats, classes: NDArray[np.intp]) -> float:
    sizes = np.bincount(classes)
    filled = sizes > 0
    count = int(filled.sum())
    if npv.min() == npv.max() or count == len(npv):
        return math.nan
    centred = npv - npv.mean()
    between = float((np.bincount(classes, centred)[filled] ** 2 / sizes[filled]).sum())
    whole = float(np.square(centred).sum())
    # The classes' means differ by chance too; this takes that part out.
    by_chance = (count - 1) * (whole - between) / (len(npv) - count)
    return max((between - by_chance) / whole, 0.0)
