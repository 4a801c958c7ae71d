"""What the three models' results have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from rumodel.core.language import Text
from rumodel.core.report import Part, Report, Table, titled
from rumodel.core.units import Unit
from rumodel.formula import Evaluation
from rumodel.options.settings import Schema, Settings
from rumodel.options.tables import LiveTable
from rumodel.sheets.result import Exportable


@dataclass(frozen=True, repr=False, eq=False)
class OptionResult(Exportable, ABC):
    settings: Settings
    values: Evaluation
    notes: tuple[Text, ...] = ()
    warnings: tuple[Text, ...] = ()
    caveats: tuple[Text, ...] = ()  # said before the answer

    schema: ClassVar[Schema]
    title: ClassVar[Text]
    credit: ClassVar[Text]

    @property
    @abstractmethod
    def answer(self) -> list[Text]:
        """The finding, in a few sentences."""

    @property
    @abstractmethod
    def tables(self) -> list[LiveTable]:
        """The figures that a report prints under the answer."""

    @abstractmethod
    def _figures(self) -> dict[str, Any]: ...

    def unit(self, unit: Unit) -> Unit:
        """A line's unit as this run names it."""
        return unit

    @property
    def input_paths(self) -> list[Path]:
        return list(self.settings.files)

    def report(self) -> Report:
        parts: list[Part] = [*self.answer]
        for table in self.tables:
            parts += titled(table.title, Table(table.headers, table.shown()))
        return Report(self.title, parts, [*self.notes, self.credit], self.warnings)

    def _content(self) -> dict[str, Any]:
        """Money is in whole units, not millions."""
        report = {"answer": self.answer, "notes": self.notes, "warnings": self.warnings}
        data = {"model": self.schema.name, "inputs": self.settings.values, **self._figures(), **report}
        return {key: _records(value) for key, value in data.items()}


def _records(figure: Any) -> Any:
    if isinstance(figure, pd.DataFrame):
        return figure.reset_index().to_dict("records")
    return {key: _records(value) for key, value in figure.items()} if isinstance(figure, Mapping) else figure
