"""A simulated project, and the tables that come of it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import pandas as pd

from rumodel.appraisal.result import Result
from rumodel.core.fields import Choice
from rumodel.core.language import translate
from rumodel.core.result_table import cached_copy
from rumodel.model.evaluate import npvs
from rumodel.project.project import Project
from rumodel.studies.risk.cases import FUZZY_CASES, MANAGED_CASE
from rumodel.studies.risk.decision import Decision, decide
from rumodel.studies.risk.draws import draw_tables, drawn_project
from rumodel.studies.risk.drivers import Histogram, histogram, variance_shares
from rumodel.studies.risk.fuzzy import FuzzyPayOff, fuzzy_pay_off
from rumodel.studies.risk.plan import Plan
from rumodel.studies.risk.simulation import Simulation, simulate
from rumodel.studies.risk.statistics import COMMON_MEASURES

_MOST_DRAWS_TO_COMPARE = 100_000


@dataclass(frozen=True, repr=False, eq=False)
class Analysis:
    """Tables have a column for each scheme: `monte_carlo["capacity"]["option_value"]`. Money is in rubles."""

    simulation: Simulation

    @property
    def plan(self) -> Plan:
        return self.simulation.plan

    @property
    def base(self) -> Result:
        """The project with every factor at its fixed value."""
        return self.plan.base

    @property
    def monte_carlo(self) -> pd.DataFrame:
        """The statistics of the draws: `mean`, `sd`, `p10`, `p50`, `p90`, `option_value` and others."""
        return pd.DataFrame(self._estimates("value"))

    @property
    def standard_errors(self) -> pd.DataFrame:
        """The standard error of each figure in `monte_carlo`."""
        return pd.DataFrame(self._estimates("error"))

    @property
    def drivers(self) -> pd.DataFrame:
        """Each factor's share of the variance of NPV, and the rest as `interactions`."""
        return pd.DataFrame(self._shares, dtype=float)

    @property
    def cover(self) -> pd.DataFrame | None:
        """The lowest DSCR's distribution, and the chance of breaching `debt.covenant`. None without a loan ahead."""
        return pd.DataFrame(self.simulation.cover) if self.simulation.cover else None

    @property
    def buyer(self) -> pd.DataFrame | None:
        return pd.DataFrame(self.simulation.buyer) if self.simulation.buyer else None

    @property
    def has_spread(self) -> bool:
        """Whether the draws differ, so that there is a variance to share out."""
        return not self.drivers.dropna().empty

    @property
    def has_tree(self) -> bool:
        return self.base.project.settings.contract is None

    @cached_property
    def fuzzy_cases(self) -> dict[int, FuzzyPayOff]:
        """The thesis's four, as its Figure 23 sets them side by side."""
        plans = (self.plan.for_case(number, self.plan.draws) for number in FUZZY_CASES)
        return {at: fuzzy_pay_off(plan) for at, plan in enumerate(plans, 1)}

    @cached_property
    def histograms(self) -> dict[str, Histogram]:
        return {name: histogram(self.simulation, name, shares) for name, shares in self._shares.items()}

    def histogram(self, scheme: str = "capacity") -> pd.DataFrame:
        """Shares of the draws by NPV (rows, the middle of each bin) and the state of the main factors (columns)."""
        found = self.histograms[Choice(*self.histograms).parse_as("scheme", scheme)]
        columns = {translate(layer.label, "en"): layer.shares for layer in found.layers}
        return pd.DataFrame(columns, index=pd.Index(found.centres, name="npv"))

    @cached_property
    def pay_off(self) -> FuzzyPayOff:
        return fuzzy_pay_off(self.plan)

    @property
    def fuzzy(self) -> pd.DataFrame:
        """Each scheme's triangle and its statistics; in fuzzy cases 1 and 2, also one for each load step."""
        return pd.DataFrame({triangle.name: triangle.figures for triangle in self.pay_off.triangles})

    @property
    def methods(self) -> pd.DataFrame:
        """The two methods side by side."""
        both = {"monte_carlo": self.monte_carlo, "fuzzy": self.fuzzy}
        names = [scheme.name for scheme in self.base.schemes]
        return pd.concat(
            {key: table.loc[list(COMMON_MEASURES), names] for key, table in both.items()}, axis=1
        )

    @cached_property
    def managed(self) -> Self:
        """The managed case, whose `methods` are Table 15."""
        plan = self.plan.for_case(MANAGED_CASE, min(self.plan.draws, _MOST_DRAWS_TO_COMPARE))
        # Where the user gives every factor, the cases do not differ.
        own = {name: replace(each, has_no_effect=False) for name, each in self.plan.uncertainties.items()}
        if self.plan.case.number is None or plan.uncertainties == own:
            return self
        return type(self)(simulate(plan))

    @cached_property
    def tree(self) -> Decision:
        return decide(self.base.values)

    @property
    def decision(self) -> str | None:
        """One of invest, wait and another_site; None for an auction from 2021."""
        return self.tree.branch.name if self.has_tree else None

    @property
    def branches(self) -> pd.DataFrame:
        """NPV on each branch of the decision tree."""
        variants = self.tree.variants.items() if self.has_tree else ()
        rows = {name: npvs(variant.values, self.base.schemes) for name, variant in variants}
        return pd.DataFrame(list(rows.values()), list(rows), list(self.simulation.npv), dtype=float)

    @cached_copy
    def draws(self) -> pd.DataFrame:
        """A row for each draw: its factors, its lowest load coefficient and its NPVs."""
        return pd.concat(draw_tables(self.simulation))

    def draw(self, number: int) -> Project:
        """One draw as a project, for `rumodel.run`."""
        return drawn_project(self.simulation, number)

    def __getstate__(self) -> dict[str, Any]:
        return {"simulation": self.simulation}  # all else is worked out again from it

    @cached_property
    def _shares(self) -> dict[str, dict[str, float]]:
        return variance_shares(self.simulation)

    def _estimates(self, part: str) -> dict[str, dict[str, float]]:
        return {
            scheme: {name: getattr(estimate, part) for name, estimate in statistics.items()}
            for scheme, statistics in self.simulation.statistics.items()
        }
