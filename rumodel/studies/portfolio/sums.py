"""A portfolio's members, and the tables that rank and add them up."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rumodel.appraisal.appraisal import indicator_names, whole_if_years
from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile
from rumodel.core.result_table import cached_copy
from rumodel.core.units import MW, RUB
from rumodel.formula.irr import find_irr
from rumodel.model import inputs
from rumodel.model.evaluate import shown_schemes
from rumodel.model.scheme import BY_NAME, CAPACITY, PREMIUM, SCHEMES, Scheme
from rumodel.model.stages import VALUE_INDICATORS, indicator_line
from rumodel.studies.portfolio.members import BALANCES_AT_DATE, FACTS, Financing, Member

LEAST_SERVICE = 1.0  # rubles: a repaid loan can leave a rounding error, which no ratio must be taken of


class BadRow(NamedTuple):
    row: int
    name: str
    problem: Text

    @property
    def message(self) -> Text:
        place = Text("Row {} is left out", "Строка {} не учтена").format(self.row)
        return InputError(self.problem).messages[0].at(place)


@dataclass(frozen=True, repr=False, eq=False)
class Ranked:
    members: list[Member]  # in order of rank
    bad_rows: list[BadRow]
    rank_by: str
    scheme: str
    files: list[SourceFile]
    notes: list[Message]
    warnings: list[Message]
    caveats: list[Message]  # those of the warnings that are about the sums

    @cached_property
    def indicator_names(self) -> tuple[str, ...]:
        return indicator_names([member.project for member in self.members])

    @cached_property
    def figure_names(self) -> tuple[str, ...]:
        """What is given of each project under each scheme."""
        return (*self.indicator_names, *(BALANCES_AT_DATE if self.dates else ()))

    @cached_property
    def has_price(self) -> bool:
        return any(member.project.settings.states(inputs.purchase_price.key) for member in self.members)

    @property
    def summed_at_date(self) -> list[str]:
        """The sums of money at the valuation date, in reading order. Ratios do not add up."""
        names = dict.fromkeys(("value", *BALANCES_AT_DATE, *VALUE_INDICATORS))
        return [
            name for name in names if CAPACITY[name].unit is RUB and (self.has_price or name != "buyer_npv")
        ]

    @cached_property
    def schemes(self) -> list[Scheme]:
        """Those that all projects compare."""
        compared = [shown_schemes(member.project) for member in self.members]
        return [scheme for scheme in SCHEMES if all(scheme in own for own in compared)]

    @cached_property
    def years(self) -> range:
        projects = [member.project for member in self.members]
        first = min(project.first_investment_year for project in projects)
        return range(first, max(project.years.stop for project in projects))

    @cached_property
    def dates(self) -> list[datetime.date]:
        """The valuation dates that occur, in order."""
        return sorted({date for member in self.members if (date := date_of(member))})

    @property
    def years_ahead(self) -> range:
        """Those that are not over at the latest valuation date; without a date, all."""
        if not self.dates:
            return self.years
        first = (self.dates[-1] + datetime.timedelta(days=1)).year
        return range(max(first, self.years.start), self.years.stop)

    @property
    def is_all_dated(self) -> bool:
        return all(map(date_of, self.members))

    @property
    def has_debt(self) -> bool:
        return any(member.project.settings.debt for member in self.members)

    @cached_copy
    def ranking(self) -> pd.DataFrame:
        """A row for each project, the best first. Indicators are named like lines: "capacity.npv"."""
        names = [scheme[name].name for scheme in self.schemes for name in self.figure_names]
        rows = [self.facts(one) | {name: one.figures[name] for name in names} for one in self.members]
        return pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1, name="rank"))

    @cached_copy
    def cash_flow(self) -> pd.DataFrame:
        """The sum over all projects, before financing: a row for each year, a column for each scheme."""
        return self._by_scheme(lambda scheme: self._sum([one.flows[scheme] for one in self.members]))

    @cached_copy
    def debt(self) -> pd.DataFrame | None:
        """Sums by year and the combined cover: `debt["capacity"]["debt_service"]`. None with no loan."""
        if not self.has_debt:
            return None
        tables = {scheme.name: self._debt(scheme.name) for scheme in self.schemes}
        return pd.concat(tables, axis="columns", names=["scheme", "line"])

    @property
    def dscr(self) -> pd.DataFrame | None:
        """All projects' cover over all their debt service, by year ahead and scheme. None with no loan."""
        debt = self.debt
        return None if debt is None else self._by_scheme(lambda scheme: debt[scheme]["dscr"].to_numpy())

    @cached_copy
    def totals(self) -> pd.DataFrame:
        """By scheme. `npv_sum` adds the NPVs as they are; `npv` first takes each to the portfolio's first year."""
        return pd.DataFrame({scheme.name: self._totals(scheme) for scheme in self.schemes})

    @property
    def title(self) -> Text:
        capacity = math.fsum(member.project.settings.project.capacity_mw for member in self.members)
        return Text("Portfolio of {1} MW; projects: {0:,}", "Портфель на {1} МВт; проектов: {0:,}").format(
            len(self.members), MW.show(capacity)
        )

    @property
    def order(self) -> Text:
        ranked = Text("Ranked by: {}", "Порядок: {}").format(indicator_line(self.rank_by, self.scheme).label)
        return ranked + "; " + BY_NAME[self.scheme].label if len(self.schemes) > 1 else ranked

    @property
    def total_labels(self) -> dict[str, Text]:
        """Of the totals over the projects' whole lives."""
        return {
            "npv_sum": Text("Sum of the projects' NPVs", "Сумма ЧДД проектов"),
            "npv": Text("NPV as of {}", "ЧДД, приведённый к {} году").format(self.years.start),
            "irr": Text("IRR of the summed cash flow", "ВНД суммарного потока"),
        }

    def _totals(self, scheme: Scheme) -> dict[str, float]:
        table, dscr = self.ranking, self.dscr
        factor = (1 + table["discount_rate"]) ** (self.years.start - table["first_investment_year"])
        usual_rate = np.average(table["discount_rate"], weights=table["total_capex"])
        totals = {
            "npv_sum": table[scheme["npv"].name].sum(),
            "npv": (table[scheme["npv"].name] * factor).sum(),
            "irr": float(find_irr(self.cash_flow[scheme.name].to_numpy(), usual_rate)),
        }
        dated = list(filter(date_of, self.members))
        for name in self.summed_at_date if dated else ():  # NaN if one of them lacks the figure
            totals[name] = math.fsum(member.figures[scheme[name].name] for member in dated)
        if dscr is not None:
            totals["min_dscr"] = dscr[scheme.name].min()
        return totals

    def _debt(self, scheme: str) -> pd.DataFrame:
        own = [member.financing[scheme] for member in self.members]
        sums = {name: self._sum([getattr(one, name) for one in own]) for name in Financing._fields}
        sums["borrowers_cover"] = self._sum([one.cover * (one.debt_service > LEAST_SERVICE) for one in own])
        table = pd.DataFrame(sums, index=pd.Index(self.years, name="year"))
        # Years that are over are modelled, not actual, so they get no ratio.
        is_due = table["debt_service"].gt(LEAST_SERVICE) & table.index.isin(self.years_ahead)
        service = table["debt_service"].where(is_due)
        return table.assign(dscr=table["cover"] / service, borrowers_dscr=table["borrowers_cover"] / service)

    def _sum(self, rows: list[Floats]) -> Floats:
        """Of one row of years for each member, by calendar year."""
        total = np.zeros(len(self.years))
        for member, row in zip(self.members, rows, strict=True):
            start = member.project.first_investment_year - self.years.start
            total[start : start + len(row)] += row
        return total

    def _by_scheme(self, column_of: Callable[[str], Floats]) -> pd.DataFrame:
        columns = {scheme.name: column_of(scheme.name) for scheme in self.schemes}
        return pd.DataFrame(columns, index=pd.Index(self.years, name="year"))

    def facts(self, member: Member) -> dict[str, Any]:
        project, date = member.project, date_of(member)
        about = {"row": member.row, "name": member.name, "technology": project.settings.project.technology}
        facts = {name: whole_if_years(name, member.figures[line.name]) for name, line in FACTS.items()}
        if PREMIUM not in self.schemes:
            del facts[inputs.feed_in_premium.short_key]
        file = project.origin if member.row is None else None
        return about | facts | {"valuation_date": date and str(date), "file": file}


def date_of(member: Member) -> datetime.date | None:
    valuation = member.project.settings.valuation
    return valuation.date if valuation else None
