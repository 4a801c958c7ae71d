"""The sheets that a risk analysis adds to a project's workbook."""

from rumodel.workbook.risk.build import build_risk_workbook

__all__ = ["build_risk_workbook"]
