"""Drawing the factors, and turning a batch of draws into model inputs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.formula import Evaluation, Input
from rumodel.market import outlook
from rumodel.model import inputs, operations
from rumodel.project.risk_section import FACTOR_NAMES, correlation_matrix
from rumodel.studies.risk.factors import BASE_RATE, CAPACITY_FACTOR, INFLATION, RiskFactor, Uncertainty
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
    return (build() for build in batch_builders(plan, size))


def batch_builders(plan: Plan, size: int | None = None) -> Iterator[Callable[[], Batch]]:
    """All the draws, in order. The random numbers are taken at once; any thread may then build a batch of them.

    Each factor reads streams of its own, draw after draw. So a draw depends neither on `size` nor on how
    many draws follow, and switching one factor leaves the others' values as they were.
    """
    years = plan.base.project.years
    size = max(size or _CELLS_IN_A_BATCH // len(years), 1)
    lifelong = [each.factor.name for each in plan.random if each.distribution]
    first_years = {
        each.factor.name: plan.first_shock_year(each.factor.name) for each in plan.random if each.yearly_shock
    }
    shocked_years = max(years.stop - min(first_years.values(), default=years.stop), 0)
    streams = {
        (name, use): np.random.default_rng([plan.section.seed, position, use])
        for position, name in enumerate(FACTOR_NAMES)
        for use in (_LIFELONG, _YEARLY)
    }
    for start in range(0, plan.draws, size):
        count = min(size, plan.draws - start)
        uniforms = {name: streams[name, _LIFELONG].random(count) for name in lifelong}
        normals = {
            name: streams[name, _YEARLY].standard_normal((count, shocked_years)) for name in first_years
        }
        yield partial(_build_batch, plan, slice(start, start + count), uniforms, normals, first_years)


def _build_batch(
    plan: Plan,
    rows: slice,
    uniforms: dict[str, Floats],
    normals: dict[str, Floats],
    first_years: Mapping[str, int],
) -> Batch:
    """`normals` have a row for each draw, and end with the project's last year. They are used up, to spare memory."""
    values = {}
    for name, shares in _correlated_shares(plan, uniforms).items():
        distribution = plan.uncertainties[name].distribution
        assert distribution is not None
        values[name] = distribution.quantile(shares)

    years = plan.base.project.years
    by_year = {name: np.ascontiguousarray(normals.pop(name).T) for name in first_years}
    shocks = {}
    for name, weights in _correlation_weights(plan, by_year).items():
        from_the_end = range(first_years[name] - years.stop, 0)
        innovations = ((year, _weighted_sum(weights, by_year, year)) for year in from_the_end)
        shocks[name] = _ar1_path(plan.uncertainties[name], innovations, (len(years), rows.stop - rows.start))
    return Batch(rows, values, shocks)


def _correlated_shares(plan: Plan, shares: dict[str, Floats]) -> dict[str, Floats]:
    """A Gaussian copula: the shares stay uniform, and their normal scores take the correlations."""
    linked = [name for name in correlation_matrix(plan.correlations)[0] if name in shares]
    if len(linked) < 2:
        return shares
    from scipy.special import ndtr, ndtri

    scores = {name: ndtri(np.maximum(shares[name], 1e-17)) for name in linked}
    weights = _correlation_weights(plan, scores)
    return shares | {name: ndtr(_weighted_sum(weights[name], scores)) for name in linked}


def _correlation_weights(plan: Plan, factors: Collection[str]) -> dict[str, dict[str, float]]:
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


def _weighted_sum(
    weights: Mapping[str, float], scores: Mapping[str, Floats], row: int | slice = slice(None)
) -> Floats:
    """Summed term by term: a matrix product may round differently with the size of the batch."""
    return reduce(np.add, (weight * scores[name][row] for name, weight in weights.items()))


def _ar1_path(
    uncertainty: Uncertainty, innovations: Iterable[tuple[int, Floats]], shape: tuple[int, int]
) -> Floats:
    """Points to add to a rate, or a multiplier whose mean is 1. Years without an innovation are not shocked."""
    shock = uncertainty.yearly_shock
    assert shock is not None
    path, variance = np.zeros(shape), np.zeros((shape[0], 1))
    before, variance_before = np.zeros(shape[1]), 0.0
    for year, innovation in innovations:
        before = np.add(shock.persistence * before, shock.sd * innovation, out=path[year])
        variance[year] = variance_before = shock.persistence**2 * variance_before + shock.sd**2
    if uncertainty.factor.shock_kind == "points":
        return path
    return np.exp(np.subtract(path, variance / 2, out=path), out=path)


def drawn_inputs(plan: Plan, batch: Batch) -> dict[Input, Floats]:
    """The model inputs that a batch changes and the results need, with the draws on the last axis."""
    drawn = _factor_inputs(plan, batch)
    debt = plan.base.project.settings.debt
    return _with_key_rate(plan, drawn) if debt and debt.index == "key_rate" else drawn


def _with_key_rate(plan: Plan, drawn: dict[Input, Floats]) -> dict[Input, Floats]:
    """Shifts the key rate by as much as the draw shifts the base rate. The model applies a multiplier itself."""
    if inputs.base_rate not in drawn:
        return drawn
    key_rate, base_rate = plan.values[outlook.key_rate_path], plan.values[inputs.base_rate]
    path = drawn[inputs.base_rate] + (key_rate - base_rate)[:, None]
    path[np.isnan(base_rate)] = key_rate[np.isnan(base_rate), None]
    return drawn | {outlook.key_rate: np.clip(path, *BASE_RATE.level_limits.ends(), out=path)}


def _factor_inputs(plan: Plan, batch: Batch) -> dict[Input, Floats]:
    base = plan.values
    drawn: dict[Input, Floats] = {}
    for name, values in batch.values.items():
        risk_input = plan.uncertainties[name].risk_input
        if not risk_input.is_level:
            drawn[risk_input.target] = base[risk_input.target] * values
        elif risk_input.target.yearly:
            drawn[risk_input.target] = np.broadcast_to(values, (len(base.years), len(values)))
        else:
            drawn[risk_input.target] = values
    for name, shocks in batch.shocks.items():
        factor = plan.uncertainties[name].factor
        if factor is INFLATION and plan.base.project.settings.market.price_index is not None:
            # A year's inflation shows in the index of the years after it.
            growth = np.ones_like(shocks)
            growth[1:] = np.cumprod(1 + np.clip(shocks[:-1], *factor.level_limits.ends()), axis=0)
            drawn[inputs.price_index] = base[inputs.price_index][:, None] * growth
            continue
        unshocked = drawn[factor.level] if factor.level in drawn else _own_path(base, factor)
        path = unshocked * shocks if factor.shock_kind == "relative" else unshocked + shocks
        drawn[factor.level] = np.clip(path, *factor.level_limits.ends(), out=path)
    return drawn


def _own_path(base: Evaluation, factor: RiskFactor) -> Floats:
    if factor is CAPACITY_FACTOR:
        return base[operations.base_capacity_factor][:, None]
    return base[factor.level][:, None]
