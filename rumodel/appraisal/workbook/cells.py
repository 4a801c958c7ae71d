"""What a project's workbook holds: the model, and the inputs and alerts that the workbook adds to it."""

from __future__ import annotations

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.workbook import refusals
from rumodel.appraisal.workbook.case_inputs import CaseInputs
from rumodel.appraisal.workbook.defaults import LiveDefaults
from rumodel.appraisal.workbook.editable import limits_for
from rumodel.appraisal.workbook.file_figures import FileFigures
from rumodel.core.fields import Range
from rumodel.formula import Line


class ProjectCells:
    """`limits` has every yellow cell."""

    def __init__(self, appraisal: Appraisal) -> None:
        project, model = appraisal.project, appraisal.model
        self.cases, self.defaults = CaseInputs(appraisal), LiveDefaults(appraisal)
        of_files = FileFigures(appraisal)
        self.refusals = [*refusals.refusals(project.settings.contract is not None), *of_files.refusals]
        self.copies = list(of_files.inputs)
        added = {**self.defaults.inputs, **of_files.inputs}
        self.values = self.cases.base.extended({line.name: value for line, value in added.items()})
        self.lines = [*model, *added, *refusals.FLAGS, *self.refusals, *self.cases.inputs]
        typed = [line for line in (*model.inputs, *added) if line not in self.defaults.computed]
        self.limits: dict[Line, Range] = {
            line: limits for line in typed if (limits := limits_for(line, project))
        }
        self.limits |= self.cases.limits
