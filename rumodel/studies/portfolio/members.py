"""From a table of projects to their figures."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rumodel.appraisal.figures import NO_FINITE_NPV
from rumodel.appraisal.warnings import find_warnings
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.formula import Evaluation
from rumodel.model.evaluate import has_npv
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import DEBT_INDICATORS, INDICATORS, VALUE_INDICATORS, indicator_line
from rumodel.project.project import Project
from rumodel.studies.portfolio import remarks
from rumodel.studies.portfolio.batch import scenarios
from rumodel.studies.portfolio.inputs import Base, Entry, Rows, entries_of, read_rows
from rumodel.studies.portfolio.inputs.markets import covering_years
from rumodel.studies.portfolio.ranking import FACTS, BadRow, Member, Ranked
from rumodel.studies.solve.target import INDICATOR, LOWER_IS_BETTER, SCHEME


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
    order = measure.sort_values(ascending=rank_by in LOWER_IS_BETTER, kind="stable").index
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


def _members(entries: list[Entry], base: Base) -> Iterator[Member]:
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


def _nothing_left(table: Rows, entries: list[Entry]) -> InputError:
    first = table.error(entries[0].row, entries[0].problem or "")
    others = Text(" (no other row can be computed either)", " (остальные строки тоже не рассчитываются)")
    return InputError(first.message + others) if len(entries) > 1 else first
