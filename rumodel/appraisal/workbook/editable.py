"""Which inputs an analyst may change in the workbook, within what limits, and in which years."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rumodel.appraisal.figures import Appraisal
from rumodel.core.fields import Range, limits_of
from rumodel.core.settings import sections_of
from rumodel.formula import Line
from rumodel.model import given, rules
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project

# These set the timeline or choose the rule values, or enter no formula.
_FIXED = {
    given.auction_year,
    given.commissioning_year,
    given.life_years,
    rules.price_index_base_year,
    rules.required_localization,
    rules.target_volume,
}


def input_limits(appraisal: Appraisal) -> dict[Line, Range]:
    """The limits of the project file, for every input that is live."""
    sections = sections_of(ProjectFile)
    found: dict[Line, Range] = {}
    for line in appraisal.model.inputs:
        section, _, key = line.key.partition(".")
        if key and line not in _FIXED and (limits := limits_of(sections[section], key)):
            within_life = line in (rules.contract_years, given.debt_tenor)
            found[line] = (
                replace(limits, high=appraisal.project.settings.project.life_years) if within_life else limits
            )
    return found


def open_years(project: Project) -> dict[Line, Sequence[int]]:
    investment, start, end = (
        project.first_investment_year,
        project.settings.project.commissioning_year,
        project.years.stop,
    )
    return {
        given.capex_share: range(investment, start),
        given.capacity_factor.by_year: range(start, end),
        given.property_tax.by_year: range(start, end),
        given.profit_tax.by_year: range(investment, end),
    }
