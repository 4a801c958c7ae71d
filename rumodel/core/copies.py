"""Results hand out copies of their tables, so that an edit in a notebook never changes the result."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

_Table = TypeVar("_Table")


class cached_copy(Generic[_Table]):
    """A property that is computed once, and copied each time that it is read."""

    def __init__(self, compute: Callable[[Any], _Table]) -> None:
        self._compute, self._slot, self.__doc__ = compute, f"_cached_{compute.__name__}", compute.__doc__

    def __get__(self, owner: Any, kind: type | None = None) -> _Table:
        if owner is None:
            return self  # type: ignore[return-value]
        if not hasattr(owner, self._slot):
            object.__setattr__(owner, self._slot, self._compute(owner))  # results are frozen
        table: _Table = getattr(owner, self._slot)
        return table.copy() if hasattr(table, "copy") else table
