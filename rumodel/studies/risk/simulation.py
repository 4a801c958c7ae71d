"""The Datar-Mathews simulation: the model's own lines, computed for many draws at once."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.units import FACTOR
from rumodel.formula import Input, Line, all_of, if_, lowest
from rumodel.model import discounting, inputs, timing
from rumodel.model.capacity_price import load_coefficient
from rumodel.model.constants import check_tolerance
from rumodel.model.sources import ADDED
from rumodel.project.sections.repayments import Quarter
from rumodel.studies.risk.plan import Plan
from rumodel.studies.risk.sampling import Batch, batch_builders, batches, drawn_inputs
from rumodel.studies.risk.statistics import Statistics, mean_and_percentiles, summarise

Progress = Callable[[int], None]  # told how many more draws are done
_Job = TypeVar("_Job")
_MOST_THREADS = 4
_TRIAL_DRAWS = 64
_QUARTER_OF_LOWEST = ("min_dscr_year", "min_dscr_quarter")

_contract_load = Line(
    "contract_load",
    load_coefficient.label,
    FACTOR,
    ADDED,
    if_(all_of(timing.in_term, timing.is_ahead), load_coefficient, 1),
)
lowest_load = Line(
    "lowest_load_coefficient",
    Text("Lowest load coefficient", "Наименьший коэффициент загрузки"),
    FACTOR,
    ADDED,
    lowest(_contract_load),
)


@dataclass(frozen=True, eq=False)
class Simulation:
    """One number for each draw in every array. A factor that varies by year is given as its discounted mean."""

    plan: Plan
    factors: dict[str, Floats]
    outcomes: dict[str, Floats]  # by the name of the line

    def by_scheme(self, indicator: str) -> dict[str, Floats]:
        """An indicator's draws under each scheme that has it."""
        names = {scheme.name: scheme[indicator].name for scheme in self.plan.base.schemes}
        return {scheme: self.outcomes[name] for scheme, name in names.items() if name in self.outcomes}

    @property
    def npv(self) -> dict[str, Floats]:
        """With a valuation date, the value at that date."""
        return self.by_scheme(self.plan.base.headline)

    @property
    def min_dscr(self) -> dict[str, Floats]:
        return self.by_scheme("min_dscr")

    @property
    def lowest_load(self) -> Floats:
        return self.outcomes[lowest_load.name]

    @cached_property
    def cover(self) -> dict[str, dict[str, float]]:
        """The distribution of the lowest DSCR in the years ahead, and the chance that it breaches the covenant."""
        covenant, tolerance = map(self.plan.base.values.number, (inputs.covenant, check_tolerance))
        found, too_leveraged = {}, self.by_scheme("leverage_breached")
        for scheme, draws in self.min_dscr.items():
            chances = {"chance_below_covenant": float(np.mean(draws < covenant - tolerance))}
            if scheme in too_leveraged:
                chances["chance_above_leverage"] = float(too_leveraged[scheme].mean())
            found[scheme] = mean_and_percentiles(draws) | {"covenant": covenant} | chances
        return found

    @cached_property
    def weakest_tests(self) -> dict[str, dict[Quarter, float]]:
        """By scheme, the share of draws in which each quarter has the lowest DSCR; the commonest first."""
        years, quarters = map(self.by_scheme, _QUARTER_OF_LOWEST)
        found = {}
        for scheme in self.min_dscr:
            keys, counts = np.unique(10 * years[scheme] + quarters[scheme], return_counts=True)
            order = np.argsort(-counts, kind="stable")
            found[scheme] = {divmod(int(keys[at]), 10): int(counts[at]) / self.plan.draws for at in order}
        return found

    @cached_property
    def buyer(self) -> dict[str, dict[str, float]]:
        """By scheme, the distribution of the buyer's NPV. Empty without a price and a cost of equity."""
        return {
            scheme: mean_and_percentiles(draws) | {"chance_of_loss": float(np.mean(draws < 0))}
            for scheme, draws in self.by_scheme("buyer_npv").items()
        }

    @cached_property
    def statistics(self) -> dict[str, Statistics]:
        return {scheme: summarise(npv) for scheme, npv in self.npv.items()}

    @property
    def chance_of_a_cut(self) -> float:
        """The share of draws in which low output costs some year's capacity payment, in part or in full."""
        return float(np.mean(self.lowest_load < 1))


def simulate(
    plan: Plan, *, chunk_size: int | None = None, progress: Progress | None = None, threads: int | None = None
) -> Simulation:
    trial_plan = replace(plan, section=plan.section.model_copy(update={"draws": _TRIAL_DRAWS}))
    trial, lines = next(batches(trial_plan, _TRIAL_DRAWS)), _outcomes(plan)
    model = plan.values.recorded(drawn_inputs(plan, trial), lines)
    plan = _with_ineffective_factors_marked(plan, trial, model)
    factors = {each.factor.name: np.empty(plan.draws) for each in plan.random if not each.has_no_effect}
    outcomes = {line.name: np.empty(plan.draws) for line in lines}

    def compute(build_batch: Callable[[], Batch]) -> int:
        batch = build_batch()
        for column, figures in zip(outcomes.values(), model(drawn_inputs(plan, batch)), strict=True):
            column[batch.rows] = figures
        for name, column in factors.items():
            column[batch.rows] = _summary_value(plan, batch, name)
        return int(batch.rows.stop - batch.rows.start)

    threads = threads or min(os.cpu_count() or 1, _MOST_THREADS)
    for done in _in_threads(compute, batch_builders(plan, chunk_size), threads):
        if progress:
            progress(done)
    simulation = Simulation(plan, factors, outcomes)
    if not all(np.abs(column).max() < 1e100 for column in simulation.npv.values()):
        raise InputError(
            Text(
                "{}: risk: some draws give no finite NPV. Narrow the ranges of the rates",
                "{}: risk: в части испытаний ЧДД не вычисляется. Сузьте диапазоны ставок",
            ).format(plan.project.origin)
        )
    return simulation


def _outcomes(plan: Plan) -> list[Line]:
    """The NPV or the value, the load coefficient, and those of the loan's and the buyer's figures that exist."""
    base, names = plan.base, ["min_dscr", *_QUARTER_OF_LOWEST, "buyer_npv"]
    names += ["leverage_breached"] if np.isfinite(base.values[inputs.max_leverage]) else []
    optional = (scheme[name] for scheme in base.schemes for name in names)
    existing = [line for line in optional if np.isfinite(base.values[line])]
    return [*(scheme[base.headline] for scheme in base.schemes), lowest_load, *existing]


def _in_threads(compute: Callable[[_Job], int], waiting: Iterator[_Job], threads: int) -> Iterator[int]:
    """Batches are drawn in order in this thread, so the draws are the same for any number of threads."""
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[int]] = deque()
        for batch in waiting:
            running.append(pool.submit(compute, batch))
            if len(running) > threads:
                yield running.popleft().result()
        yield from (future.result() for future in running)


def _with_ineffective_factors_marked(
    plan: Plan, trial: Batch, model: Callable[[Mapping[Input, Floats]], list[Floats]]
) -> Plan:
    """Repeats the trial draws with each factor held at one value. One that moves nothing is not listed as random."""
    held_factors = [None, *(each.factor.name for each in plan.random)]

    def repeated(draws: Mapping[str, Floats]) -> dict[str, Floats]:
        found = {}
        for name, own in draws.items():
            constant = np.repeat(own[..., :1], _TRIAL_DRAWS, axis=-1)
            found[name] = np.concatenate(
                [constant if name == held else own for held in held_factors], axis=-1
            )
        return found

    outcomes = model(drawn_inputs(plan, Batch(trial.rows, repeated(trial.values), repeated(trial.shocks))))
    figures = np.array([np.broadcast_to(own, _TRIAL_DRAWS * len(held_factors)) for own in outcomes])
    figures = figures.reshape(len(outcomes), len(held_factors), -1)
    found = dict(plan.uncertainties)
    for position, each in enumerate(plan.random, 1):
        name = each.factor.name
        can_vary = each.distribution is not None and np.ptp(each.distribution.three_points()) > 0
        if can_vary and np.ptp(trial.values[name]) == 0:
            continue  # so few draws have missed a rare outcome
        if np.allclose(figures[:, position], figures[:, 0], rtol=1e-12, equal_nan=True):
            found[name] = replace(each, has_no_effect=True)
    return replace(plan, uncertainties=found)


def _summary_value(plan: Plan, batch: Batch, name: str) -> Floats:
    if name not in batch.shocks:
        return batch.values[name]
    base, uncertainty = plan.values, plan.uncertainties[name]
    weights = base[discounting.discount_factor] * base[timing.in_operation] * base[timing.is_ahead]
    shock = _weighted_mean(batch.shocks[name], weights)
    lifelong = batch.values.get(name)
    if uncertainty.factor.shock_kind == "relative":
        return shock if lifelong is None else lifelong * shock
    if lifelong is not None and uncertainty.risk_input.is_level:
        return lifelong + shock
    # A multiplier and percentage points do not add up, so this one is the mean rate itself.
    own = np.nan_to_num(base[uncertainty.factor.level])[:, None]
    return (_weighted_mean(own, weights) + shock) * (1 if lifelong is None else lifelong)


def _weighted_mean(rows: Floats, weights: Floats) -> Floats:
    """Summed year by year: a matrix product may round differently with the size of the batch."""
    shares = weights / weights.sum()
    return np.asarray(sum(share * row for share, row in zip(shares, rows, strict=True) if share))
