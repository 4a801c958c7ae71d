"""Which inputs an analyst may change in the workbook, and within what limits."""

from __future__ import annotations

from rumodel.core.fields import Range
from rumodel.core.settings import limits_at
from rumodel.formula import Input
from rumodel.model import inputs
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project
from rumodel.project.rules import BY_CALENDAR_YEAR

METERED = (inputs.metered_output, inputs.metered_share)  # a project file names a file for these
_LOOKED_UP_BY = ("project.technology", "project.auction_year", "project.commissioning_year")
_YEARLY_OUTPUT = Range(0, 1e12)  # kWh


def limits_for(line: Input, project: Project) -> Range | None:
    """The limits of the project file; None for an input that is not live."""
    if line.declaration and line.declaration.in_workbook == "fixed":
        return None
    if line.key in _LOOKED_UP_BY and _taxes_depend_on_the_plant(project):
        return None
    if line is inputs.metered_output:
        return _YEARLY_OUTPUT
    return line.declaration.limits if line.declaration else limits_at(ProjectFile, line.key)


def _taxes_depend_on_the_plant(project: Project) -> bool:
    """A user's own rules may tie a tax rate to the technology or the plant's years. No formula looks that up."""
    return any(
        entry.value is None or entry.until_auction or entry.by not in (None, "year")
        for entry in project.rule_book.rule
        if entry.key in BY_CALENDAR_YEAR
    )
