"""Deadlines to build, FIT and FIP on a lattice, for Japanese solar (Yamada and Matsuhashi, 2017)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from rumodel.core.language import Language, Text
from rumodel.options.inputs import File
from rumodel.options.lattice_model import report
from rumodel.options.lattice_model.inputs import FACTORS, SCHEMA
from rumodel.options.lattice_model.schemes import SCHEMES, TARIFF_YEAR
from rumodel.options.lattice_model.sheets import lattice_book
from rumodel.options.lattice_model.study import Policy, PolicyOutcome, outcome, policy_of, study, summary
from rumodel.options.result import LiveTable, OptionResult
from rumodel.options.sheets import OptionWorkbook
from rumodel.sheets.book import Book


def lattice(file: File = None, changes: Mapping[str, Any] | None = None, **keys: Any) -> LatticeResult:
    """How a deadline to build changes solar investment, and what FIT and FIP buy for their public burden.

    Parameters
    ----------
    file : str or path, optional
        A TOML file of settings, which replace the base case's. ``rumodel init --template lattice`` writes one.
    changes : dict, optional
        Keys to set, which replace the file's.
    **keys
        More keys to set. Prices are in yen/kWh, and rates are fractions. ``period_years=None`` is no deadline.

    Returns
    -------
    LatticeResult

    Examples
    --------
    >>> result = rumodel.options.lattice(period_years=None)
    >>> print(f"{result.schemes.loc['fit', 'mean_rate']:.0%}")
    39%
    """
    settings = SCHEMA.read(file, changes, keys)
    outcomes = study(SCHEMA.numbers(settings), settings["period_years"])
    return LatticeResult(settings, outcomes[policy_of(settings)].values, outcomes=outcomes)


MOST_POINTS = 200
SWEEPS = {
    "premium": [1 + step / 10 for step in range(11)],
    "discount_rate": [step / 100 for step in range(1, 12)],
}
_CASE = ["tariff_mode", "period_years", "scheme"]


@dataclass(frozen=True, repr=False, eq=False)
class LatticeResult(OptionResult):
    """What `lattice` returns. Money is in whole yen and rates are fractions. Every table is a copy.

    Attributes
    ----------
    schemes : DataFrame
        FIT against FIP under the deadline and the tariff mode that the settings choose.
    cases, yearly : DataFrame
        The same for every deadline and mode, and year by year.
    factors : DataFrame
        The yearly moves of the tariff, the cost, the yield and the market price.
    answer : list of str
        The finding, in a few sentences.

    Examples
    --------
    >>> rates = rumodel.options.lattice().cases["mean_rate"]
    >>> bool(rates["locked", "1", "fit"] > rates["locked", "none", "fit"])
    True
    """

    outcomes: Mapping[Policy, PolicyOutcome] = field(default_factory=dict)

    schema = SCHEMA
    title = Text("Deadlines to build, FIT and FIP", "Срок на строительство, FIT и FIP")
    credit = Text(
        "After Yamada and Matsuhashi (manuscript revised 2017). The discount rate, the deadline rule, the locked "
        "tariff, the investment rate and the levy are our definitions.",
        "По рукописи Yamada, Matsuhashi (редакция 2017 г.). Ставка дисконтирования, правило срока, закреплённый "
        "тариф, доля инвестирующих и сбор с потребителей определены нами.",
    )

    @property
    def factors(self) -> pd.DataFrame:
        """Each factor's yearly moves and the probability of the move up."""
        rows = {factor.name: [self.values.number(line) for line in factor.moves] for factor in FACTORS}
        return pd.DataFrame.from_dict(rows, "index", columns=["up", "down", "probability"]).rename_axis(
            "factor"
        )

    @property
    def schemes(self) -> pd.DataFrame:
        """FIT against FIP under the chosen period and mode. Means run over the years from 1."""
        return _by_scheme(self.outcomes[policy_of(self.settings)])

    @property
    def cases(self) -> pd.DataFrame:
        """The same for every mode and period. Periods are labelled "1", "2", "3" and "none"."""
        frames = {_key(policy): _by_scheme(each) for policy, each in self.outcomes.items()}
        return pd.concat(frames, names=_CASE).sort_index()

    @property
    def yearly(self) -> pd.DataFrame:
        """Rates, burden and cost performance by mode, period, scheme and year."""
        frames = {
            (*_key(policy), name): frame
            for policy, each in self.outcomes.items()
            for name, frame in _by_year(each).items()
        }
        return pd.concat(frames, names=_CASE).sort_index()

    def sweep(self, key: str, points: Iterable[float]) -> pd.DataFrame:
        """FIT against FIP under the chosen policy, over values of any numeric input."""
        frames = {}
        for point in SCHEMA.numeric(key).points(points, MOST_POINTS):
            settings = replace(self.settings, values={**self.settings.values, key: point})
            frames[point] = _by_scheme(outcome(SCHEMA.numbers(settings), policy_of(settings)))
        return pd.concat(frames, names=[key])

    @property
    def sweeps(self) -> dict[str, pd.DataFrame]:
        """The premium from 1 to 2 yen, and the discount rate from 1% to 11%."""
        return {key: table.copy() for key, table in self._sweeps.items()}

    @cached_property
    def _sweeps(self) -> dict[str, pd.DataFrame]:
        return {key: self.sweep(key, points) for key, points in SWEEPS.items()}

    @property
    def answer(self) -> list[Text]:
        return report.answer(self.outcomes, policy_of(self.settings))

    @property
    def tables(self) -> list[LiveTable]:
        return report.tables(self.outcomes, policy_of(self.settings))

    def to_book(self, lang: Language = "en") -> Book:
        return lattice_book(OptionWorkbook(self, lang), self.outcomes, self.sweeps)

    def _figures(self) -> dict[str, Any]:
        def with_years(each: PolicyOutcome) -> dict[str, Any]:
            years = _by_year(each)
            return {scheme.name: summary(each, scheme) | years[scheme.name].to_dict() for scheme in SCHEMES}

        return {
            "currency": "JPY",
            "factors": self.factors.to_dict("index"),
            "schemes": with_years(self.outcomes[policy_of(self.settings)]),
            "cases": [policy._asdict() | with_years(each) for policy, each in self.outcomes.items()],
            "sweeps": self.sweeps,
        }


def _key(policy: Policy) -> tuple[str, str]:
    return policy.tariff_mode, str(policy.period_years or "none")


def _by_scheme(each: PolicyOutcome) -> pd.DataFrame:
    rows = {scheme.name: summary(each, scheme) for scheme in SCHEMES}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("scheme")


def _by_year(each: PolicyOutcome) -> dict[str, pd.DataFrame]:
    tables, years = {}, pd.Index(each.values.years, name="year")
    for scheme in SCHEMES:
        lines = (TARIFF_YEAR, *scheme.lines)
        columns = {line.name.removeprefix(f"{scheme.name}_"): each.values[line] for line in lines}
        tables[scheme.name] = pd.DataFrame(columns, years)
    return tables
