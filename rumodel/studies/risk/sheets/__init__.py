"""The sheets that a risk analysis adds to a project's workbook."""

from rumodel.studies.risk.sheets.build import build_risk_workbook

__all__ = ["build_risk_workbook"]
