"""The projects of a portfolio with their figures: from the rows of a table, or from project files."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rumodel.appraisal.appraisal import NO_FINITE_NPV, Appraisal
from rumodel.appraisal.warnings import failed_checks, find_warnings
from rumodel.appraisal.warnings.cases import scenario_breaches
from rumodel.core.arrays import Floats
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Line
from rumodel.formula.variant import members, stacked
from rumodel.model import discounting, inputs, operations
from rumodel.model.evaluate import edition_of, has_npv, input_values, shown_schemes, with_derived_inputs
from rumodel.model.scheme import Scheme
from rumodel.model.stages import DEBT_INDICATORS, INDICATOR_TRAITS, first_year_price, indicator_line
from rumodel.project.project import Project
from rumodel.studies.portfolio import remarks
from rumodel.studies.portfolio.inputs import Base, ProjectRow
from rumodel.studies.portfolio.inputs.markets import covering_years

# What is reported of each project besides its indicators, by the name that it has in tables and JSON.
FACTS: dict[str, Line] = {
    "capacity_mw": inputs.capacity_mw,
    "first_investment_year": inputs.first_investment_year,
    "commissioning_year": inputs.commissioning_year,
    "capex_rub_per_kw": operations.capex_per_kw,
    "total_capex": operations.total_capex,
    "average_bid_capex_rub_per_kw": inputs.average_bid,
    "discount_rate": discounting.discount_rate,
    "first_year_price": first_year_price,
    "feed_in_premium": inputs.feed_in_premium,
    "lcoe": discounting.lcoe,
}
# The lines of a scheme that lead from the enterprise value to the equity value.
BALANCES_AT_DATE = ("debt_at_date", "reserve_at_date", "shareholder_loan_at_date", "net_debt")
_BATCH = 1000  # projects; bounds the memory that a large table takes


class Financing(NamedTuple):
    """One project's rows of years under one scheme, in rubles from its first investment."""

    cover: Floats  # CFADS or EBITDA, as its own DSCR has it, but in every year
    debt_service: Floats
    debt_balance: Floats


class Member(NamedTuple):
    row: int | None  # of the table; None for a project file
    name: str
    project: Project
    figures: dict[str, float]  # by line name
    flows: dict[str, Floats]  # by scheme, from its first investment
    warnings: list[Message]
    financing: dict[str, Financing]  # by scheme


def of_rows(entries: list[ProjectRow], base: Base) -> Iterator[Member]:
    """The rows are evaluated together, as one batch. One that gives no NPV gets its `problem`."""
    projects = [entry.project for entry in entries if entry.project]
    if not projects:
        return
    batch = evaluate_together(projects, covering_years(projects))
    for entry, project, values in zip(entries, projects, batch, strict=True):
        if not has_npv(values):
            entry.problem = NO_FINITE_NPV
            continue
        warnings = [*remarks.blank_cells(entry.row, base), *remarks.taken_over(entry)]
        warnings += find_warnings(project, values)
        yield _member(entry.row.number, entry.row.name, project, values, warnings)


def of_projects(runs: Sequence[Appraisal]) -> Iterator[Member]:
    """A project without a name of its own is told apart by its file, or else by its place in the list."""
    names = Counter(run.project.name for run in runs)
    files = Counter(Path(run.project.origin).name for run in runs)
    for position, run in enumerate(runs, 1):
        project, name = run.project, run.project.name
        if names[name] > 1 or (project.path and project.settings.project.name is None):
            file = Path(project.origin).name
            mark = file if files[file] == 1 else position
            name += f" ({mark})"
        yield _member(None, name, project, run.values, _warnings(run))


def _warnings(run: Appraisal) -> list[Message]:
    """Those about the plant. Whether each key of its scenarios and its table has an effect is left to its own run."""
    breaches = (breach for case in run.cases.scenarios for breach in scenario_breaches(run.project, case))
    found = [*failed_checks(run.model, run.values), *find_warnings(run.project, run.values), *breaches]
    return list(dict.fromkeys(found))


def _member(
    row: int | None, name: str, project: Project, values: Evaluation, warnings: Sequence[Message]
) -> Member:
    first = values.years.index(project.first_investment_year)
    own_years = slice(first, first + len(project.cash_flow_years))

    def row_of(line: Line) -> Floats:
        return values[line][own_years] + 0.0  # no negative zeros

    def financing(scheme: Scheme) -> Financing:
        cover = scheme["cfads" if values.number(inputs.cover_after_tax) else "ebitda"]
        return Financing(row_of(cover), row_of(scheme["debt_service"]), row_of(scheme["debt_balance"]))

    flows = {scheme.name: row_of(scheme["cash_flow"]) for scheme in shown_schemes(project)}
    by_scheme = {scheme.name: financing(scheme) for scheme in shown_schemes(project)}
    return Member(row, name, project, _figures(project, values), flows, list(warnings), by_scheme)


def _figures(project: Project, values: Evaluation) -> dict[str, float]:
    figures = {line.name: values.number(line) for line in FACTS.values()}
    for scheme in shown_schemes(project):
        for name in (*INDICATOR_TRAITS, *BALANCES_AT_DATE):
            line = indicator_line(name, scheme.name)
            applies = project.settings.debt or name not in DEBT_INDICATORS
            figures[line.name] = values.number(line) if applies else np.nan
    return figures


def evaluate_together(projects: Sequence[Project], years: range) -> Iterator[Evaluation]:
    """Each project's values over `years`, which cover them all."""
    for start in range(0, len(projects), _BATCH):
        part = projects[start : start + _BATCH]
        computed = {}
        for edition in set(map(edition_of, part)):
            inputs = [input_values(project, years) for project in part if edition_of(project) is edition]
            batch = Evaluation(stacked(inputs), years, formula_overrides=edition.formula_overrides)
            computed[edition] = iter(members(with_derived_inputs(batch), len(inputs)))
        yield from (next(computed[edition_of(project)]) for project in part)
