"""A table of results, described once for the terminal, a sheet, a DataFrame and JSON."""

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

    A column that lacks one of the two is left out of those views. A column with no `unit` holds text.
    """

    name: str
    label: str
    of: Callable[[Item], Any]
    unit: Unit | None = None

    def shown(self, item: Item) -> str:
        value = self.of(item)
        return self.unit.show(value) if self.unit else value or ""


@dataclass(frozen=True)
class ResultTable(Generic[Item]):
    """A row for each item."""

    columns: Sequence[Column[Item]]
    items: Sequence[Item]

    def without(self, *names: str) -> ResultTable[Item]:
        return replace(self, columns=[column for column in self.columns if column.name not in names])

    def records(self) -> list[dict[str, Any]]:
        named = [column for column in self.columns if column.name]
        return [{column.name: column.of(item) for column in named} for item in self.items]

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.records(), columns=[column.name for column in self.columns if column.name])

    @property
    def labelled(self) -> list[Column[Item]]:
        return [column for column in self.columns if column.label]

    def parts(self) -> list[Part]:
        """For a report: the first rows, and a line that counts the others."""
        columns = self.labelled
        rows = [[column.shown(item) for column in columns] for item in self.items[:MOST_SHOWN]]
        of_text = [at for at, column in enumerate(columns) if column.unit is None]
        return [Table([column.label for column in columns], rows, of_text), *and_more(len(self.items))]

    def cells(self) -> tuple[list[str], list[list[Any]], list[Unit | None]]:
        """The headings, rows and units, as `Sheet.table` takes them."""
        columns = self.labelled
        rows = [[column.of(item) for column in columns] for item in self.items]
        return [column.label for column in columns], rows, [column.unit for column in columns]
