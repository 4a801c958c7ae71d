"""The workbook of a project: one module for each sheet that is more than a list of lines."""

from rumodel.appraisal.workbook.build import build_workbook

__all__ = ["build_workbook"]
