"""The Datar-Mathews simulation: the model's own lines, computed for many draws at once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.units import FACTOR
from rumodel.formula import Line, if_, lowest
from rumodel.model import discounting, timing
from rumodel.model.capacity_price import load_coefficient
from rumodel.model.scheme import SCHEMES
from rumodel.model.sources import ADDED
from rumodel.studies.risk.distributions import Array
from rumodel.studies.risk.plan import Plan
from rumodel.studies.risk.sampling import Batch, batches, drawn_inputs
from rumodel.studies.risk.statistics import Statistics, summarise

Progress = Callable[[int], None]  # told how many more draws are done

_contract_load = Line(
    "contract_load", load_coefficient.label, FACTOR, ADDED, if_(timing.in_contract, load_coefficient, 1)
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
    """One number for each draw in every array. A factor with a path is summed up by its discounted mean."""

    plan: Plan
    factors: dict[str, Array]
    npv: dict[str, Array]  # by scheme
    lowest_load: Array

    @cached_property
    def statistics(self) -> dict[str, Statistics]:
        return {scheme: summarise(npv) for scheme, npv in self.npv.items()}

    @property
    def chance_of_a_cut(self) -> float:
        """The share of draws in which low output costs some year's capacity payment, in part or in full."""
        return float(np.mean(self.lowest_load < 1))


def simulate(plan: Plan, *, chunk_size: int | None = None, progress: Progress | None = None) -> Simulation:
    factors = {each.factor.name: np.empty(plan.draws) for each in plan.random}
    npv = {scheme.name: np.empty(plan.draws) for scheme in SCHEMES}
    loads = np.empty(plan.draws)
    for batch in batches(plan, chunk_size):
        values = plan.base.values.changed(
            {line.name: drawn for line, drawn in drawn_inputs(plan, batch).items()}
        )
        for scheme in SCHEMES:
            npv[scheme.name][batch.rows] = values[scheme["npv"]]
        loads[batch.rows] = values[lowest_load]
        for name, column in factors.items():
            column[batch.rows] = _summed_up(plan, batch, name)
        if progress:
            progress(batch.rows.stop - batch.rows.start)
    if not all(np.abs(column).max() < 1e100 for column in npv.values()):
        raise InputError(
            Text(
                "{}: risk: some draws give no finite NPV. Narrow the ranges of the rates",
                "{}: risk: в части испытаний ЧДД не вычисляется. Сузьте диапазоны ставок",
            ).format(plan.project.origin)
        )
    return Simulation(plan, factors, npv, loads)


def _summed_up(plan: Plan, batch: Batch, name: str) -> Array:
    if name not in batch.shocks:
        return batch.values[name]
    base, uncertainty = plan.base.values, plan.uncertainties[name]
    weights = base[discounting.discount_factor] * base[timing.in_operation]
    shock = _weighted_mean(batch.shocks[name], weights)
    lifelong = batch.values.get(name)
    if uncertainty.factor.shock == "relative":
        return shock if lifelong is None else lifelong * shock
    if lifelong is not None and uncertainty.lever.is_level:
        return lifelong + shock
    # A multiplier and percentage points do not add up, so this one is the mean rate itself.
    own = np.nan_to_num(base[uncertainty.factor.level])[:, None]
    return (_weighted_mean(own, weights) + shock) * (1 if lifelong is None else lifelong)


def _weighted_mean(rows: Array, weights: Array) -> Array:
    return np.asarray(sum(weight * row for weight, row in zip(weights / weights.sum(), rows, strict=True)))
