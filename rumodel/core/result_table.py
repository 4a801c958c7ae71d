"""A table of results, described once for the terminal, a sheet, a DataFrame and JSON.

Results hand out copies of their tables, so that an edit in a notebook never changes the result.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from rumodel.core.arrays import pd
from rumodel.core.report import MOST_SHOWN, Part, Table, and_more
from rumodel.core.units import Unit

Item = TypeVar("Item")


@dataclass(frozen=True)
class Column(Generic[Item]):
    """`name` is its key in JSON and in a DataFrame, and `label` its heading for a reader.

    A column that has None for one of the two is left out of those views. A column holds text, unless it has a
    `unit`, or a function to `show` an item's figure where no one unit fits all rows.
    """

    name: str | None
    label: str | None
    of: Callable[[Item], Any]
    unit: Unit | None = None
    show: Callable[[Item], str] | None = None

    def shown(self, item: Item) -> str:
        if self.show:
            return self.show(item)
        value = self.of(item)
        return self.unit.show(value) if self.unit else value or ""


@dataclass(frozen=True)
class ResultTable(Generic[Item]):
    """A row for each item."""

    columns: Sequence[Column[Item]]
    items: Sequence[Item]

    def without(self, *names: str) -> ResultTable[Item]:
        return replace(self, columns=[column for column in self.columns if column.name not in names])

    def only(self, *names: str, **instead: Callable[[Item], Any]) -> ResultTable[Item]:
        """These columns, in this order. `instead` gives some of them another content."""
        named = {column.name: column for column in self.columns}
        return replace(
            self, columns=[replace(named[name], of=instead.get(name, named[name].of)) for name in names]
        )

    def records(self) -> list[dict[str, Any]]:
        return [{each.name: each.of(item) for each in self.columns if each.name} for item in self.items]

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.records(), columns=[column.name for column in self.columns if column.name])

    @property
    def labelled(self) -> list[Column[Item]]:
        return [column for column in self.columns if column.label is not None]

    def printed(self) -> Table:
        """For a report, with every row."""
        columns = self.labelled
        rows = [[column.shown(item) for column in columns] for item in self.items]
        of_text = [at for at, column in enumerate(columns) if not (column.unit or column.show)]
        return Table([column.label or "" for column in columns], rows, of_text)

    def parts(self) -> list[Part]:
        """For a report: the first rows, and a line that counts the others."""
        return [replace(self, items=self.items[:MOST_SHOWN]).printed(), *and_more(len(self.items))]

    def cells(self) -> tuple[list[str], list[list[Any]], list[Unit | None]]:
        """The headings, rows and units, as `Sheet.table` takes them."""
        columns = self.labelled
        rows = [[column.of(item) for column in columns] for item in self.items]
        return [column.label or "" for column in columns], rows, [column.unit for column in columns]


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
