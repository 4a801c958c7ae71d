"""Risk analysis: the Datar-Mathews simulation, the fuzzy pay-off and the decision tree."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.core.fields import Range
from rumodel.core.language import Language
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Report
from rumodel.core.version import __version__
from rumodel.model.evaluate import npvs
from rumodel.project.sections.repayments import quarter_key
from rumodel.sheets.book import Book, Exportable
from rumodel.studies.risk import report as wording
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.decision import NOT_FOR_LATER_AUCTIONS
from rumodel.studies.risk.draws import write_csv
from rumodel.studies.risk.plan import make_plan
from rumodel.studies.risk.sheets import build_risk_workbook
from rumodel.studies.risk.simulation import Progress, simulate

_COUNT = Range(0, 1e12, whole=True)  # 0 leaves the choice to the simulation


def risk(
    project: AnyProject,
    *,
    case: int | None = None,
    draws: int | str | None = None,
    seed: int | None = None,
    setup: str | None = None,
    fix: Iterable[str] = (),
    vary: Iterable[str] = (),
    chunk_size: int | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> RiskResult:
    """Simulate a project's NPV, and add its fuzzy pay-off and decision tree.

    Parameters
    ----------
    project : Project, Result, str, path or dict
        Anything that `load` takes. With a valuation date, the enterprise value is simulated in place of the NPV.
    case : int, optional
        One of the five published cases, from 1 to 5. This and the next three replace the keys of ``[risk]``.
    draws : int, optional
        From 2 to 5,000,000; 100,000 by default.
    seed : int, optional
        The same seed gives the same draws.
    setup : {"published", "own"}, optional
        Whether the factors vary around the thesis's constants or around the project's own inputs.
    fix, vary : list of str
        Factors to hold fixed or to make random, such as ``"capex"`` or ``"base_rate"``.
    chunk_size, threads : int, optional
        The draws computed at once, and the threads that compute them. They change speed and memory, not the result.
    progress : callable, optional
        Called with the number of draws in each finished batch.

    Returns
    -------
    RiskResult

    Examples
    --------
    >>> analysis = rumodel.risk("wind", case=4, draws=2000)
    >>> print(f"{analysis.monte_carlo['capacity']['mean'] / 1e6:.0f} million rub")  # doctest: +ELLIPSIS
    7... million rub
    >>> analysis.decision
    'invest'
    """
    if chunk_size is not None:
        chunk_size = _COUNT.parse_as("chunk_size", chunk_size)
    if threads is not None:
        threads = _COUNT.parse_as("threads", threads)
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function, not {type(progress).__name__}")
    plan = make_plan(as_project(project), case=case, draws=draws, seed=seed, setup=setup, fix=fix, vary=vary)
    return RiskResult(simulate(plan, chunk_size=chunk_size, progress=progress, threads=threads))


class RiskResult(Analysis, Exportable):
    """What `risk` returns. Money is in rubles and chances are fractions. Every table is a copy.

    Attributes
    ----------
    monte_carlo, standard_errors : DataFrame
        The statistics of the draws and their standard errors, with a column for each scheme.
    drivers : DataFrame
        Each factor's share of the variance.
    cover : DataFrame or None
        Percentiles of the lowest DSCR ahead, and the chance of breaching the covenant.
    buyer : DataFrame or None
        With a price: percentiles of the buyer's NPV, and the chance that it is negative.
    fuzzy, methods : DataFrame
        The fuzzy pay-off's triangles, and both methods side by side.
    decision : str or None
        The decision tree's verdict; `branches` has the NPV on each branch.
    draws : DataFrame
        A row for each draw. `draw(number)` gives one as a project.
    base : Result
        The project with nothing random.

    Examples
    --------
    >>> analysis = rumodel.risk("wind", draws=2000)
    >>> analysis.drivers["capacity"].idxmax()
    'capacity_factor'
    >>> worst = analysis.draws["capacity_npv"].idxmin()
    >>> bool(rumodel.run(analysis.draw(worst)).indicators["capacity"]["npv"] < 0)
    True
    """

    @property
    def notes(self) -> list[Message]:
        return list(wording.notes(self.plan))

    @property
    def warnings(self) -> list[Message]:
        return list(wording.warnings(self))

    def report(self) -> Report:
        return wording.build_report(self)

    def to_book(self, lang: Language = "en") -> Book:
        return build_risk_workbook(self, lang)

    @property
    def input_paths(self) -> list[Path]:
        return self.plan.project.input_paths

    def to_csv(
        self,
        path: str | PathLike[str],
        *,
        force: bool = False,
        progress: Progress | None = None,
        lang: Language = "en",
    ) -> Path:
        """Write `draws` to a CSV file, without holding them all in memory.

        Parameters
        ----------
        path : str or path
            Its name ends in ``.csv``.
        force : bool
            Replace a file that is not an earlier export of draws.
        progress : callable, optional
            Called with the number of draws in each written batch.
        lang : {"en", "ru"}
            With ``"ru"`` the file has semicolons and decimal commas, as Excel in Russia expects.

        Returns
        -------
        Path

        Examples
        --------
        >>> path = rumodel.risk("wind", draws=100).to_csv("draws.csv")
        >>> len(pd.read_csv(path))
        100
        """
        return write_csv(self.simulation, Path(path), force=force, progress=progress, lang=lang)

    def _content(self) -> dict[str, Any]:
        plan, errors = self.plan, self._estimates("error")
        return {
            "name": plan.project.name,
            "version": __version__,
            "setup": plan.case.setup,
            "case": plan.case.number,
            "fuzzy_case": plan.case.fuzzy_number,
            "draws": plan.draws,
            "seed": plan.section.seed,
            **({"feed_in_premium": self.base.feed_in_premium} if len(self.base.schemes) > 1 else {}),
            "base_npv": npvs(self.base.values, self.base.schemes),
            "indicator": self.base.headline,
            "base": {
                scheme.name: self.base.values.number(scheme[self.base.headline])
                for scheme in self.base.schemes
            },
            "min_dscr": self.simulation.cover or None,
            "lowest_test": {
                scheme: {quarter_key(quarter): share for quarter, share in shares.items()}
                for scheme, shares in self.simulation.weakest_tests.items()
            }
            or None,
            "buyer_npv": self.simulation.buyer or None,
            "factors": {
                name: {
                    "random": each.is_random and not each.has_no_effect,
                    "given": each.is_given,
                    "basis": each.risk_input.basis,
                    "distribution": each.distribution and asdict(each.distribution),
                    "yearly": each.yearly_shock and asdict(each.yearly_shock),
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
            "decision": {
                "verdict": self.decision,
                "reason": self.tree.reason,
                "summary": wording.verdict(self),
                **self.tree.figures,
                "branches": self.branches.T.to_dict(),
            }
            if self.has_tree
            else {"verdict": None, "reason": NOT_FOR_LATER_AUCTIONS},
            "rule_overrides": [override._asdict() for override in plan.project.rule_overrides],
            **as_json([plan.setup_note, *self.notes], self.warnings),
        }
