"""What several warnings share: the years in which something holds, and an input that has no effect."""

from __future__ import annotations

import numpy as np

from rumodel.core.language import year_ranges
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Line
from rumodel.model import timing


def years_where(values: Evaluation, condition: np.ndarray, during: Line | None = None) -> str:
    chosen = condition if during is None else condition & (values[during] > 0)
    return year_ranges([values.years[at] for at in np.flatnonzero(chosen).tolist()])


def years_ahead(values: Evaluation, condition: np.ndarray, during: Line | None = None) -> str:
    """Years that are over are modelled, not actual, so no warning may tell of them as events."""
    return years_where(values, condition & (values[timing.is_ahead] > 0), during)


def no_effect(key: str, finding: str, remedy: str = "") -> Message:
    return Message("no_effect", finding, remedy, key=key, place=key)
