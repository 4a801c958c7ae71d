"""The value of one input at which an indicator reaches a target."""

from rumodel.analysis.solve.result import Solution
from rumodel.analysis.solve.run import solve

__all__ = ["Solution", "solve"]
