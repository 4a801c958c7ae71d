"""Which inputs an analyst may change in the workbook, within what limits, and in which years."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rumodel.appraisal.figures import Appraisal
from rumodel.core.fields import Range
from rumodel.core.settings import limits_at
from rumodel.formula import Input, Line
from rumodel.model import given, rules
from rumodel.model.evaluate import first_year_of
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project

METERED = (given.metered_output, given.metered_share)  # a project file names a file for these
_YEARLY_OUTPUT = Range(0, 1e12)  # kWh


def limits_for(line: Input, project: Project) -> Range | None:
    """The limits of the project file; None for an input that is not live."""
    if line.declaration and line.declaration.in_workbook == "fixed":
        return None
    if line is given.metered_output:
        return _YEARLY_OUTPUT
    limits = line.declaration.limits if line.declaration else limits_at(ProjectFile, line.key)
    if limits and line is rules.contract_years:
        return replace(limits, high=project.settings.project.life_years)
    return limits


def input_limits(appraisal: Appraisal) -> dict[Line, Range]:
    return {
        line: limits for line in appraisal.model.inputs if (limits := limits_for(line, appraisal.project))
    }


def open_years(project: Project) -> dict[Line, Sequence[int]]:
    years: dict[Line, Sequence[int]] = {
        row: range(first_year_of(project, row), project.timeline.stop) for row in given.rows_of_years()
    }
    last_building = max(
        project.settings.project.commissioning_year + project.spare_years - 1, *project.capex_shares
    )
    return years | {given.capex_share: range(project.first_investment_year, last_building + 1)}
