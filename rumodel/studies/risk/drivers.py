"""What drives the NPV: each factor's share of its variance, and its histogram split by the two main factors.

The shares are first-order Sobol indices, from the draws already made.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rumodel.core.arrays import Floats
from rumodel.core.language import Text, join
from rumodel.model.scheme import CAPACITY
from rumodel.studies.risk.factors import CAPACITY_FACTOR, FACTORS, LOCALIZATION, MET, MISSED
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
        classes = np.searchsorted(_class_edges(values, min(math.isqrt(len(values)), _MOST_CLASSES)), values)
        for scheme, npv in simulation.npv.items():
            shares[scheme][name] = _explained_variance(npv, classes)
    return {
        scheme: found | {REST: 1 - sum(found.values())} if found else {} for scheme, found in shares.items()
    }


def _class_edges(values: Floats, count: int) -> Floats:
    """The upper edges of up to `count` classes of about equal size, but for the last; equal values stay together."""
    sample = values[:_ENOUGH_FOR_EDGES]
    edges = np.unique(sample)
    if len(edges) > count:
        edges = np.unique(np.quantile(sample, np.arange(1, count + 1) / count, method="lower"))
    return np.asarray(edges[:-1])


def _explained_variance(npv: Floats, classes: NDArray[np.intp]) -> float:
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


_TARGET_BIN_COUNT = 50
_OUTLIERS = 0.0005  # on either side; they count in the outermost bins
_LEAST_SHARE = 0.01  # of the variance, for a factor to be worth its colours
_LOAD_STEPS = 3  # under the 2013 rules
_ENOUGH_FOR_RANGE = 100_000
_LOW, _MIDDLE, _HIGH = Text("low", "низко"), Text("middle", "средне"), Text("high", "высоко")


class HistogramLayer(NamedTuple):
    """The draws in one state of the first factor and one of the second, as shares of all draws by bin."""

    label: Text
    states: tuple[int, ...]
    shares: Floats


@dataclass(frozen=True)
class Histogram:
    edges: Floats  # round numbers; none of the bins straddles zero
    factors: list[str]
    layers: list[HistogramLayer]

    @property
    def centres(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def shares(self) -> Floats:
        return np.asarray(np.sum([layer.shares for layer in self.layers], axis=0))


def histogram(simulation: Simulation, scheme: str, shares: Mapping[str, float]) -> Histogram:
    npv = simulation.npv[scheme]
    edges = _edges(npv, simulation.statistics[scheme]["option_value"].value)
    splits = _splits(simulation, scheme, shares)
    shape = (*(len(labels) for labels, _ in splits.values()), len(edges) - 1)
    bins = np.clip((npv - edges[0]) / (edges[1] - edges[0]), 0, len(edges) - 2).astype(np.intp)
    cells = np.ravel_multi_index((*(states for _, states in splits.values()), bins), shape)
    counts = np.bincount(cells, minlength=math.prod(shape)).reshape(shape)
    layers = []
    for states in product(*map(range, shape[:-1])):
        names = [labels[state] for (labels, _), state in zip(splits.values(), states, strict=True)]
        if counts[states].any():
            label = join("; ", names) if names else Text("All draws", "Все испытания")
            layers.append(HistogramLayer(label, states, counts[states] / len(npv)))
    return Histogram(edges, list(splits), layers)


def _splits(
    simulation: Simulation, scheme: str, shares: Mapping[str, float]
) -> dict[str, tuple[list[Text], NDArray[np.intp]]]:
    """Up to two factors that colour the histogram, each with the labels of its states and each draw's state."""
    splits = {}
    if scheme == CAPACITY.name:
        loads = np.unique(simulation.lowest_load)
        if 1 < len(loads) <= _LOAD_STEPS:
            step = Text("Load coefficient {:g}", "Коэф. загрузки {:g}")
            labels = [step.format(load) for load in loads.tolist()]
            splits[CAPACITY_FACTOR.name] = labels, np.searchsorted(loads, simulation.lowest_load)
    material = [name for name, share in shares.items() if name != REST and share >= _LEAST_SHARE]
    for name in sorted(material, key=lambda name: -shares[name]):
        if name not in splits and len(splits) < 2:
            splits[name] = _states(name, simulation.factors[name], 2 if splits else 3)
    return splits


def _states(name: str, values: Floats, count: int) -> tuple[list[Text], NDArray[np.intp]]:
    edges = _class_edges(values, count)
    levels = [_LOW, _MIDDLE, _HIGH] if len(edges) > 1 else [_LOW, _HIGH]
    words = [MISSED, MET] if name == LOCALIZATION.name else levels
    return [FACTORS[name].label + ": " + word for word in words], np.searchsorted(edges, values)


def _edges(npv: Floats, marked: float) -> Floats:
    low, high = np.quantile(npv[:_ENOUGH_FOR_RANGE], [_OUTLIERS, 1 - _OUTLIERS]).tolist()
    low, high = min(low, marked), max(high, marked)
    rough = max((high - low) / _TARGET_BIN_COUNT, 1e-6 * abs(high), 1.0)
    scale = 10.0 ** math.floor(math.log10(rough))
    width = min((scale * step for step in (1, 2, 3, 4, 6, 10)), key=lambda each: abs(math.log(each / rough)))
    return width * np.arange(math.floor(low / width), math.floor(high / width) + 2, dtype=float)
