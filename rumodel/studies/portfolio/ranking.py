"""From a table of projects to their figures, ranked and summed. They are evaluated together, as one batch."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rumodel.appraisal.figures import NO_FINITE_NPV, indicator_names, whole_if_years
from rumodel.appraisal.warnings import find_warnings
from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.provenance import SourceFile
from rumodel.core.units import MW
from rumodel.formula import Evaluation, Line
from rumodel.formula.irr import find_irr
from rumodel.formula.variant import members, stacked
from rumodel.model import discounting, given, operations
from rumodel.model.evaluate import edition_of, has_npv, input_values, with_derived_inputs
from rumodel.model.scheme import BY_NAME, SCHEMES
from rumodel.model.stages import (
    DEBT_INDICATORS,
    INDICATOR_TRAITS,
    INDICATORS,
    VALUE_INDICATORS,
    first_year_price,
    indicator_line,
)
from rumodel.project.project import Project
from rumodel.studies.portfolio import remarks
from rumodel.studies.portfolio.inputs import Base, ProjectRow, Rows, entries_of, read_rows
from rumodel.studies.portfolio.inputs.markets import covering_years
from rumodel.studies.solve.target import INDICATOR, SCHEME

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
    flows: dict[str, Floats]  # by scheme, from its first investment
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


def rank_projects(file: Path, base: Base, rank_by: str, scheme: str, sheet: str | None) -> Ranked:
    rank_by, scheme = INDICATOR.parse_as("--rank-by", rank_by), SCHEME.parse_as("--scheme", scheme)
    table = read_rows(file, sheet)
    entries = entries_of(table.rows, base)
    members = list(_members([entry for entry in entries if not entry.problem], base))
    bad_rows = [BadRow(one.row.number, one.row.name, one.problem) for one in entries if one.problem]
    if not members:
        raise _nothing_left(table, entries)
    if rank_by in VALUE_INDICATORS and not any(member.project.settings.valuation for member in members):
        raise InputError(
            Text(
                "--rank-by {}: no project has a valuation.date",
                "--rank-by {}: ни у одного проекта нет valuation.date",
            ).format(rank_by)
        )
    if rank_by in DEBT_INDICATORS and not any(member.project.settings.debt for member in members):
        raise InputError(
            Text(
                "--rank-by {}: no project has a loan. Add debt.share and debt.rate",
                "--rank-by {}: ни у одного проекта нет кредита. Добавьте debt.share и debt.rate",
            ).format(rank_by)
        )
    measure = pd.Series([member.figures[indicator_line(rank_by, scheme).name] for member in members])
    order = measure.sort_values(ascending=INDICATOR_TRAITS[rank_by].better == "lower", kind="stable").index
    projects = [member.project for member in members]
    return Ranked(
        members=[members[position] for position in order],
        bad_rows=bad_rows,
        rank_by=rank_by,
        scheme=scheme,
        files=remarks.files_read(table, projects),
        notes=[*remarks.base_notes(base, projects), *table.notes],
        warnings=[*table.warnings, *remarks.by_rows({member.row: member.warnings for member in members})],
    )


def _members(entries: list[ProjectRow], base: Base) -> Iterator[Member]:
    projects = [entry.project for entry in entries if entry.project]
    if not projects:
        return
    years = covering_years(projects)
    for entry, project, values in zip(entries, projects, scenarios(projects, years), strict=True):
        if not has_npv(values):
            entry.problem = NO_FINITE_NPV
            continue
        own = slice(years.index(project.first_investment_year), project.years.stop - years.start)
        flows = {scheme.name: values[scheme["cash_flow"]][own] + 0.0 for scheme in SCHEMES}
        warnings = [*remarks.stand_ins(entry.row, base), *remarks.taken_over(entry)]
        warnings += find_warnings(project, values)
        yield Member(entry.row.number, entry.row.name, project, _figures(project, values), flows, warnings)


def _figures(project: Project, values: Evaluation) -> dict[str, Any]:
    figures = {line.name: values.number(line) for line in FACTS.values()}
    for scheme in SCHEMES:
        figures |= {
            scheme[name].name: values.number(scheme[name]) for name in (*INDICATORS, *VALUE_INDICATORS)
        }
        for line in (scheme[name] for name in DEBT_INDICATORS):
            figures[line.name] = values.number(line) if project.settings.debt else np.nan
    return figures


def _nothing_left(table: Rows, entries: list[ProjectRow]) -> InputError:
    first = table.error(entries[0].row, entries[0].problem or "")
    others = Text(" (no other row can be computed either)", " (остальные строки тоже не рассчитываются)")
    return InputError(first.message + others) if len(entries) > 1 else first


_BATCH = 1000  # projects; bounds the memory that a large table takes


def scenarios(projects: Sequence[Project], years: range) -> Iterator[Evaluation]:
    """Each project's values over `years`, which cover them all."""
    for start in range(0, len(projects), _BATCH):
        part = projects[start : start + _BATCH]
        computed = {}
        for edition in set(map(edition_of, part)):
            inputs = [input_values(project, years) for project in part if edition_of(project) is edition]
            computed[edition] = iter(
                members(
                    with_derived_inputs(
                        Evaluation(stacked(inputs), years, formula_overrides=edition.formula_overrides)
                    ),
                    len(inputs),
                )
            )
        yield from (next(computed[edition_of(project)]) for project in part)
