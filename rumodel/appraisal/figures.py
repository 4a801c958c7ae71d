"""Moved to `appraisal.py`."""

from rumodel.appraisal.appraisal import NO_FINITE_NPV, Appraisal, appraise, axis_value, indicator_names

__all__ = ["NO_FINITE_NPV", "Appraisal", "appraise", "axis_value", "indicator_names"]
