"""An analyst's own price, base-rate or inflation file, read as it was downloaded."""

from rumodel.inputs.series.reader import Series, read_series

__all__ = ["Series", "read_series"]
