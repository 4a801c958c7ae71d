"""Many projects at once: a ranked comparison and their summed cash flow."""

from rumodel.studies.portfolio.result import Portfolio
from rumodel.studies.portfolio.run import portfolio

__all__ = ["Portfolio", "portfolio"]
