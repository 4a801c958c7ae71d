"""Results as JSON can hold them."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rumodel.core.language import Language, translate


def plain(data: Any, language: Language = "en") -> Any:
    """Built-in types only: keys as strings, text in one language, None for a number that does not exist."""
    if isinstance(data, str):
        return translate(data, language)
    if isinstance(data, Mapping):
        return {str(key): plain(value, language) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [plain(value, language) for value in data]
    if hasattr(data, "tolist"):  # NumPy
        return plain(data.tolist(), language)
    if isinstance(data, float) and not math.isfinite(data):
        return None
    return str(data) if isinstance(data, Path) else data
