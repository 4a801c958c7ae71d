"""Drawing the factors, and turning a batch of draws into model inputs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.formula import Evaluation, Input
from rumodel.model import given
from rumodel.project.risk_section import FACTOR_NAMES, correlation_matrix
from rumodel.studies.risk.factors import CAPACITY_FACTOR, INFLATION, Factor, Swing
from rumodel.studies.risk.plan import Plan

# Draws times years in one batch. Fewer leave Python's overhead in charge; more fall out of the CPU's cache.
_CELLS_IN_A_BATCH = 625_000
_LIFELONG, _YEARLY = 0, 1


@dataclass(frozen=True)
class Batch:
    """Some consecutive draws: each factor's lifelong `values`, and its `shocks` by year (first axis) and draw."""

    rows: slice
    values: dict[str, Floats]
    shocks: dict[str, Floats]


def batches(plan: Plan, size: int | None = None) -> Iterator[Batch]:
    return (shaped() for shaped in raw_batches(plan, size))


def raw_batches(plan: Plan, size: int | None = None) -> Iterator[Callable[[], Batch]]:
    """All the draws, in order. The random numbers are taken at once; any thread may then shape them into a batch.

    Each factor reads streams of its own, draw after draw. So a draw depends neither on `size` nor on how
    many draws follow, and switching one factor leaves the others' values as they were.
    """
    project = plan.base.project
    size = max(size or _CELLS_IN_A_BATCH // len(project.years), 1)
    starts = {each.factor.name: plan.first_shock_year(each.factor.name) for each in plan.random if each.swing}
    first = min(starts.values(), default=project.years.stop)
    streams = {
        (name, use): np.random.default_rng([plan.section.seed, position, use])
        for position, name in enumerate(FACTOR_NAMES)
        for use in (_LIFELONG, _YEARLY)
    }
    lifelong = {each.factor.name: each.distribution for each in plan.random if each.distribution}
    swinging = {each.factor.name: (each.factor, each.swing) for each in plan.random if each.swing}

    def shaped(rows: slice, shares: dict[str, Floats], noise: dict[str, Floats]) -> Batch:
        shares = _correlated_shares(plan, shares)
        noise, shocks = {name: np.ascontiguousarray(noise.pop(name).T) for name in swinging}, {}
        for name, terms in _mixing(plan, noise).items():
            years = range(starts[name] - first, len(noise[name]))
            fresh = (_mixed(terms, {other: noise[other][year] for other in terms}) for year in years)
            shape = len(project.years), rows.stop - rows.start
            by_year = zip(range(shape[0] - len(years), shape[0]), fresh, strict=True)
            shocks[name] = _shocks(*swinging[name], by_year, shape)
        return Batch(rows, {name: each.quantile(shares[name]) for name, each in lifelong.items()}, shocks)

    for start in range(0, plan.draws, size):
        count = min(size, plan.draws - start)
        shape = count, max(project.years.stop - first, 0)
        yield partial(
            shaped,
            slice(start, start + count),
            {name: streams[name, _LIFELONG].random(count) for name in lifelong},
            {name: streams[name, _YEARLY].standard_normal(shape) for name in swinging},
        )


def _correlated_shares(plan: Plan, shares: dict[str, Floats]) -> dict[str, Floats]:
    """A Gaussian copula: the shares stay uniform, and their normal scores take the correlations."""
    linked = [name for name in correlation_matrix(plan.correlations)[0] if name in shares]
    if len(linked) < 2:
        return shares
    from scipy.special import ndtr, ndtri

    scores = {name: ndtri(np.maximum(shares[name], 1e-17)) for name in linked}
    return shares | {name: ndtr(_mixed(terms, scores)) for name, terms in _mixing(plan, scores).items()}


def _mixing(plan: Plan, factors: Collection[str]) -> dict[str, dict[str, float]]:
    """The weights that turn the factors' independent normal scores into correlated ones."""
    names, matrix = correlation_matrix(plan.correlations)
    present = [position for position, name in enumerate(names) if name in factors]
    alone = {name: {name: 1.0} for name in factors}
    if len(present) < 2:
        return alone
    linked = [names[position] for position in present]
    # The symmetric square root exists even for a correlation of 1, where Cholesky's fails.
    eigenvalues, vectors = np.linalg.eigh(np.array(matrix)[np.ix_(present, present)])
    root = vectors * np.sqrt(np.maximum(eigenvalues, 0)) @ vectors.T
    return alone | {name: dict(zip(linked, row, strict=True)) for name, row in zip(linked, root, strict=True)}


def _mixed(weights: Mapping[str, float], scores: Mapping[str, Floats]) -> Floats:
    """Summed term by term: a matrix product may round differently with the size of the batch."""
    return reduce(np.add, (weight * scores[name] for name, weight in weights.items()))


def _shocks(
    factor: Factor, swing: Swing, noise: Iterable[tuple[int, Floats]], shape: tuple[int, int]
) -> Floats:
    """An AR(1) path through the years that have `noise`: points to add, or a multiplier whose mean is 1."""
    path = np.zeros(shape)
    variance = np.zeros((len(path), 1))
    for year, fresh in noise:
        np.add(swing.persistence * path[year - 1], swing.sd * fresh, out=path[year])
        variance[year] = swing.persistence**2 * variance[year - 1] + swing.sd**2
    return np.exp(np.subtract(path, variance / 2, out=path), out=path) if factor.shock == "relative" else path


def drawn_inputs(plan: Plan, batch: Batch) -> dict[Input, Floats]:
    """The model inputs that a batch changes, with the draws on the last axis."""
    base = plan.values
    inputs: dict[Input, Floats] = {}
    for name, values in batch.values.items():
        lever = plan.uncertainties[name].lever
        if not lever.is_level:
            inputs[lever.target] = base[lever.target] * values
        elif lever.target.yearly:
            inputs[lever.target] = np.broadcast_to(values, (len(base.years), len(values)))
        else:
            inputs[lever.target] = values
    for name, shocks in batch.shocks.items():
        factor = plan.uncertainties[name].factor
        if factor is INFLATION and plan.base.project.settings.market.price_index is not None:
            # A year's inflation shows in the index of the years after it.
            growth = np.ones_like(shocks)
            growth[1:] = np.cumprod(1 + np.clip(shocks[:-1], *factor.level_limits.ends()), axis=0)
            inputs[given.price_index] = base[given.price_index][:, None] * growth
            continue
        calm = inputs[factor.level] if factor.level in inputs else _own_path(base, factor)
        path = calm * shocks if factor.shock == "relative" else calm + shocks
        inputs[factor.level] = np.clip(path, *factor.level_limits.ends(), out=path)
    return inputs


def _own_path(base: Evaluation, factor: Factor) -> Floats:
    if factor is CAPACITY_FACTOR:
        return np.array([[base.number(given.capacity_factor.value, year)] for year in base.years])
    return base[factor.level][:, None]
