"""A computed portfolio, and the tables that come of it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rumodel.appraisal.figures import indicator_names, whole_if_years
from rumodel.core.language import Text
from rumodel.core.provenance import SourceFile
from rumodel.core.units import MW
from rumodel.formula import Line
from rumodel.formula.irr import find_irr
from rumodel.model import discounting, given, operations
from rumodel.model.scheme import BY_NAME, SCHEMES
from rumodel.model.stages import first_year_price, indicator_line
from rumodel.project.project import Project

# What is reported of each project besides its indicators, by the name that it has in tables and JSON.
FACTS: dict[str, Line] = {
    "capacity_mw": given.capacity_mw,
    "first_investment_year": given.first_investment_year,
    "commissioning_year": given.commissioning_year,
    "capex_rub_per_kw": operations.capex_per_kw,
    "total_capex": operations.total_capex,
    "average_bid_capex_rub_per_kw": given.average_bid,
    "discount_rate": discounting.discount_rate,
    "first_year_price": first_year_price,
    "feed_in_premium": given.feed_in_premium,
    "lcoe": discounting.lcoe,
}


class Member(NamedTuple):
    row: int
    name: str
    project: Project
    figures: dict[str, float]  # by line name
    flows: dict[str, NDArray[np.float64]]  # by scheme, from its first investment
    warnings: list[Text]


class BadRow(NamedTuple):
    row: int
    name: str
    problem: Text

    @property
    def message(self) -> Text:
        return Text("Row {} is left out: ", "Строка {} не учтена: ").format(self.row) + self.problem


@dataclass(frozen=True, repr=False, eq=False)
class Ranked:
    """`members` are in order of rank. Money is in rubles, rates are fractions."""

    members: list[Member]
    bad_rows: list[BadRow]
    rank_by: str
    scheme: str
    files: list[SourceFile]
    notes: list[Text]
    warnings: list[Text]

    @cached_property
    def indicator_names(self) -> tuple[str, ...]:
        return indicator_names([member.project for member in self.members])

    @cached_property
    def years(self) -> range:
        projects = [member.project for member in self.members]
        first = min(project.first_investment_year for project in projects)
        return range(first, max(project.years.stop for project in projects))

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each project, the best first. Indicators are named like lines: "capacity.npv"."""
        indicators = [scheme[name].name for scheme in SCHEMES for name in self.indicator_names]
        rows = [self._facts(one) | {name: one.figures[name] for name in indicators} for one in self.members]
        return pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1, name="rank"))

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """The sum over all projects: a row for each year, a column for each scheme."""
        sums = {scheme.name: np.zeros(len(self.years)) for scheme in SCHEMES}
        for member in self.members:
            start = member.project.first_investment_year - self.years.start
            for scheme, flows in member.flows.items():
                sums[scheme][start : start + len(flows)] += flows
        return pd.DataFrame(sums, index=pd.Index(self.years, name="year"))

    @cached_property
    def totals(self) -> pd.DataFrame:
        """By scheme. `npv_sum` adds the NPVs as they are; `npv` first takes each to the portfolio's first year."""
        table = self.ranking
        factor = (1 + table["discount_rate"]) ** (self.years.start - table["first_investment_year"])
        usual_rate = np.average(table["discount_rate"], weights=table["total_capex"])
        columns = {
            scheme.name: {
                "npv_sum": table[scheme["npv"].name].sum(),
                "npv": (table[scheme["npv"].name] * factor).sum(),
                "irr": float(find_irr(self.cash_flow[scheme.name].to_numpy(), usual_rate)),
            }
            for scheme in SCHEMES
        }
        return pd.DataFrame(columns)

    @property
    def title(self) -> Text:
        return Text("Portfolio of {1} MW; projects: {0:,}", "Портфель на {1} МВт; проектов: {0:,}").format(
            len(self.members), MW.show(self.ranking["capacity_mw"].sum())
        )

    @property
    def order(self) -> Text:
        scheme = BY_NAME[self.scheme]
        line = indicator_line(self.rank_by, self.scheme)
        return Text("Ranked by: {}; {}", "Порядок: {}; {}").format(line.label, scheme.label)

    @property
    def total_labels(self) -> dict[str, Text]:
        return {
            "npv_sum": Text("Sum of the projects' NPVs", "Сумма ЧДД проектов"),
            "npv": Text("NPV as of {}", "ЧДД, приведённый к {} году").format(self.years.start),
            "irr": Text("IRR of the summed cash flow", "ВНД суммарного потока"),
        }

    def _facts(self, member: Member) -> dict[str, Any]:
        about = {"row": member.row, "name": member.name}
        about["technology"] = member.project.settings.project.technology
        return about | {name: whole_if_years(name, member.figures[line.name]) for name, line in FACTS.items()}
