"""The value of one input at which an indicator reaches a target."""

from rumodel.studies.solve.result import Solution
from rumodel.studies.solve.run import solve

__all__ = ["Solution", "solve"]
