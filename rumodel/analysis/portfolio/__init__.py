"""Many projects at once: a ranked comparison and their summed cash flow."""

from rumodel.analysis.portfolio.result import Portfolio
from rumodel.analysis.portfolio.run import portfolio

__all__ = ["Portfolio", "portfolio"]
