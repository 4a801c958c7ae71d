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
from rumodel.model.given import SCHEDULES
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project

# These set the timeline or choose the rule values, or enter no formula.
_FIXED = {
    given.auction_year,
    given.commissioning_year,
    rules.price_index_base_year,
    rules.required_localization,
    rules.target_volume,
}


def limits_for(line: Input, project: Project) -> Range | None:
    """The limits of the project file; None for an input that is not live."""
    limits = None if line in _FIXED else limits_at(ProjectFile, line.key)
    if limits and line is rules.contract_years:
        return replace(limits, high=project.settings.project.life_years)
    return limits


def input_limits(appraisal: Appraisal) -> dict[Line, Range]:
    return {
        line: limits for line in appraisal.model.inputs if (limits := limits_for(line, appraisal.project))
    }


def open_years(project: Project) -> dict[Line, Sequence[int]]:
    investment, end = project.first_investment_year, project.timeline.stop
    start = project.settings.project.commissioning_year
    last_building = max(start + project.spare_years - 1, *project.capex_shares)
    return {
        given.capex_share: range(investment, last_building + 1),
        given.other_costs: range(investment, end),
        **dict.fromkeys((given.metered_output, given.bank_schedule, given.actual_debt), range(start, end)),
        **{schedule.by_year: range(first_year_of(project, schedule), end) for schedule in SCHEDULES},
    }
