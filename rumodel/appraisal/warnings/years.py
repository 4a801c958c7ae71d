"""Naming the years in which something holds."""

from __future__ import annotations

import numpy as np

from rumodel.core.language import year_ranges
from rumodel.formula import Evaluation, Line
from rumodel.model import (
    timing,
)


def years_where(values: Evaluation, condition: np.ndarray, during: Line | None = None) -> str:
    chosen = condition if during is None else condition & (values[during] > 0)
    return year_ranges([values.years[at] for at in np.flatnonzero(chosen).tolist()])


def years_ahead(values: Evaluation, condition: np.ndarray, during: Line | None = None) -> str:
    """Years that are over are modelled, not actual, so no warning may tell of them as events."""
    return years_where(values, condition & (values[timing.is_ahead] > 0), during)
