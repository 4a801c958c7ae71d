"""Names for NumPy's arrays, and pandas, which is imported only when a table is asked for: a plain run needs none."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

__all__ = ["Floats", "Integers", "Mask", "pd"]

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


class _Pandas:
    def __getattr__(self, name: str) -> Any:
        found = getattr(import_module("pandas"), name)
        setattr(self, name, found)  # so that it is looked up once
        return found


if TYPE_CHECKING:
    import pandas as pd
else:
    pd = _Pandas()
