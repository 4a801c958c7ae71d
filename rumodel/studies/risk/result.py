"""Running a risk analysis, and the tables that come of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from rumodel.appraisal.result import Result
from rumodel.core.language import Language, Text, translate
from rumodel.core.notebook import html_report
from rumodel.core.plain import plain
from rumodel.core.version import __version__
from rumodel.model.scheme import SCHEMES
from rumodel.project.project import Project
from rumodel.studies.risk import report
from rumodel.studies.risk.cases import MANAGED_CASE
from rumodel.studies.risk.decision import Decision, decide
from rumodel.studies.risk.draws import draw_tables, drawn_project, write_csv
from rumodel.studies.risk.drivers import variance_shares
from rumodel.studies.risk.fuzzy import Fuzzy, fuzzy_pay_off
from rumodel.studies.risk.histogram import Histogram, histogram
from rumodel.studies.risk.plan import Plan, make_plan
from rumodel.studies.risk.simulation import Progress, Simulation, simulate
from rumodel.studies.risk.statistics import COMMON_MEASURES

_MOST_DRAWS_TO_COMPARE = 100_000


def risk(
    project: Project,
    *,
    case: int | None = None,
    draws: int | None = None,
    seed: int | None = None,
    setup: str | None = None,
    fix: Iterable[str] = (),
    vary: Iterable[str] = (),
    chunk_size: int | None = None,
    progress: Progress | None = None,
) -> RiskResult:
    """Simulate a project's NPV under both schemes, and add its fuzzy pay-off and decision tree.

    `case` (1 to 5), `draws`, `seed` and `setup` ("published" or "own") take the place of those in the project's
    [risk] section. `fix` and `vary` name factors to hold fixed or make random. `chunk_size`, the number of
    draws computed at once, changes speed and memory but not the result.
    """
    plan = make_plan(project, case=case, draws=draws, seed=seed, setup=setup, fix=fix, vary=vary)
    return RiskResult(simulate(plan, chunk_size=chunk_size, progress=progress))


@dataclass(frozen=True, repr=False, eq=False)
class RiskResult:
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
        return pd.DataFrame(self._estimates("value"))

    @property
    def standard_errors(self) -> pd.DataFrame:
        return pd.DataFrame(self._estimates("error"))

    @property
    def drivers(self) -> pd.DataFrame:
        """Each factor's share of the variance of NPV, and the rest as `interactions`."""
        return pd.DataFrame(self._shares, dtype=float)

    @cached_property
    def histograms(self) -> dict[str, Histogram]:
        return {name: histogram(self.simulation, name, shares) for name, shares in self._shares.items()}

    def histogram(self, scheme: str = "capacity") -> pd.DataFrame:
        """Shares of the draws by NPV (rows, the middle of each bin) and the state of the main factors (columns)."""
        found = self.histograms[scheme]
        columns = {translate(layer.label, "en"): layer.shares for layer in found.layers}
        return pd.DataFrame(columns, index=pd.Index(found.centres, name="npv"))

    @cached_property
    def pay_off(self) -> Fuzzy:
        return fuzzy_pay_off(self.plan)

    @property
    def fuzzy(self) -> pd.DataFrame:
        """Each scheme's triangle and its statistics; in fuzzy cases 1 and 2, also one for each load step."""
        return pd.DataFrame({triangle.name: triangle.figures for triangle in self.pay_off.triangles})

    @property
    def methods(self) -> pd.DataFrame:
        """The two methods side by side."""
        both = {"monte_carlo": self.monte_carlo, "fuzzy": self.fuzzy}
        names = [scheme.name for scheme in SCHEMES]
        return pd.concat(
            {key: table.loc[list(COMMON_MEASURES), names] for key, table in both.items()}, axis=1
        )

    @cached_property
    def managed(self) -> RiskResult:
        """The managed case, whose `methods` are Table 15."""
        plan = self.plan.for_case(MANAGED_CASE, min(self.plan.draws, _MOST_DRAWS_TO_COMPARE))
        # Where the user gives every factor, the cases do not differ.
        return self if plan.uncertainties == self.plan.uncertainties else RiskResult(simulate(plan))

    @cached_property
    def tree(self) -> Decision:
        return decide(self.base.values)

    @property
    def decision(self) -> str:
        """One of invest, wait and another_site."""
        return self.tree.branch.name

    @property
    def branches(self) -> pd.DataFrame:
        """NPV on each branch of the decision tree."""
        variants = self.tree.variants.items()
        return pd.DataFrame(
            {
                scheme.name: {name: each.values.number(scheme["npv"]) for name, each in variants}
                for scheme in SCHEMES
            }
        )

    @cached_property
    def draws(self) -> pd.DataFrame:
        """A row for each draw: its factors, its lowest load coefficient and both NPVs."""
        return pd.concat(draw_tables(self.simulation))

    def draw(self, number: int) -> Project:
        """One draw as a project, for `rumodel.run`."""
        return drawn_project(self.simulation, number)

    @property
    def notes(self) -> list[Text]:
        return [*report.notes(self.plan), *(note for note in self.base.notes if note != self.plan.setup_note)]

    @property
    def warnings(self) -> list[Text]:
        return [*report.warnings(self), *self.base.warnings]

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        """What `rumodel risk --json` prints."""
        plan, errors = self.plan, self._estimates("error")
        content = {
            "name": plan.project.name,
            "version": __version__,
            "setup": plan.case.setup,
            "case": plan.case.number,
            "fuzzy_case": plan.case.fuzzy_number,
            "draws": plan.draws,
            "seed": plan.section.seed,
            "feed_in_premium": self.base.feed_in_premium,
            "base_npv": {scheme.name: self.base.values.number(scheme["npv"]) for scheme in SCHEMES},
            "factors": {
                name: {
                    "random": each.is_random,
                    "given": each.is_given,
                    "basis": each.lever.basis,
                    "distribution": each.distribution and asdict(each.distribution),
                    "yearly": each.swing and asdict(each.swing),
                    "scenarios": each.scenarios,
                }
                for name, each in plan.uncertainties.items()
            },
            "correlations": plan.correlations,
            "monte_carlo": {
                scheme: values | {"standard_errors": errors[scheme]}
                for scheme, values in self._estimates("value").items()
            },
            "chance_of_payment_cut": self.simulation.chance_of_a_cut,
            "drivers": self._shares,
            "histograms": {
                scheme: {
                    "edges": each.edges,
                    "factors": each.factors,
                    "layers": [{"label": layer.label, "shares": layer.shares} for layer in each.layers],
                }
                for scheme, each in self.histograms.items()
            },
            "fuzzy": {name: triangle.figures for name, triangle in self.pay_off.schemes.items()},
            "fuzzy_load_steps": [triangle.figures for triangle in self.pay_off.load_steps],
            "decision": {"verdict": self.decision, "reason": self.tree.reason}
            | self.tree.figures
            | {"branches": self.branches.T.to_dict()},
            "rule_overrides": [override._asdict() for override in plan.project.rule_overrides],
            "notes": [plan.setup_note, *self.notes],
            "warnings": self.warnings,
        }
        return dict(plain(content, lang))

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the project's workbook with the risk sheets added."""
        from rumodel.studies.risk.sheets import build_risk_workbook

        return build_risk_workbook(self, lang).save(path, force=force, inputs=self.plan.project.input_paths)

    def to_csv(
        self, path: str | PathLike[str], *, force: bool = False, progress: Progress | None = None
    ) -> Path:
        """Write `draws`, without holding them all in memory."""
        return write_csv(self.simulation, Path(path), force=force, progress=progress)

    @cached_property
    def _shares(self) -> dict[str, dict[str, float]]:
        return variance_shares(self.simulation)

    def _estimates(self, part: str) -> dict[str, dict[str, float]]:
        return {
            scheme: {name: getattr(estimate, part) for name, estimate in statistics.items()}
            for scheme, statistics in self.simulation.statistics.items()
        }

    def _shown(self) -> list[str | pd.DataFrame]:
        parts: list[str | pd.DataFrame] = [self.plan.setup_note]
        for title, headers, rows, _ in report.tables(self):
            parts += [title, pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], headers[1:])]
        return [*parts, report.verdict(self), *self.notes, *self.warnings]

    def __repr__(self) -> str:
        parts = (part if isinstance(part, str) else part.to_string() + "\n" for part in self._shown())
        return "\n".join([self.plan.project.name, *parts])

    def _repr_html_(self) -> str:
        return html_report(self.plan.project.name, *self._shown())
