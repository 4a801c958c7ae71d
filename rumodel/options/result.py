"""What the three models' results have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from rumodel.core.language import Language, Text, translate
from rumodel.core.notebook import html_report
from rumodel.core.plain import plain
from rumodel.core.units import Unit
from rumodel.formula import Evaluation
from rumodel.options.settings import Schema, Settings
from rumodel.options.tables import Table

if TYPE_CHECKING:
    from rumodel.sheets.book import Book


@dataclass(frozen=True, repr=False, eq=False)
class OptionResult(ABC):
    settings: Settings
    values: Evaluation
    notes: tuple[Text, ...] = ()
    warnings: tuple[Text, ...] = ()

    schema: ClassVar[Schema]
    title: ClassVar[Text]
    credit: ClassVar[Text]

    @property
    @abstractmethod
    def answer(self) -> list[Text]:
        """The finding, in a few sentences."""

    @property
    @abstractmethod
    def tables(self) -> list[Table]:
        """The figures that a report prints under the answer."""

    @abstractmethod
    def _figures(self) -> dict[str, Any]: ...

    @abstractmethod
    def to_book(self, lang: Language = "en") -> Book:
        """The workbook in memory."""

    def unit(self, unit: Unit) -> Unit:
        """A line's unit as this run names it."""
        return unit

    def to_dict(self, lang: Language = "en") -> dict[str, Any]:
        """What `--json` prints. Money is in whole units, not millions; a figure that does not exist is None."""
        report = {"answer": self.answer, "notes": self.notes, "warnings": self.warnings}
        data = {"model": self.schema.name, "inputs": self.settings.values, **self._figures(), **report}
        return {key: plain(_records(value), lang) for key, value in data.items()}

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the workbook. A file that someone has edited is replaced only by `force`."""
        return self.to_book(lang).save(path, force=force, inputs=self.settings.files)

    def __repr__(self) -> str:
        return "\n".join(translate(text, "en") for text in (self.title, *self.answer))

    def _repr_html_(self) -> str:
        parts: list[str | pd.DataFrame] = [*self.answer]
        for table in self.tables:
            label, *headers = table.headers
            frame = pd.DataFrame(table.shown(), columns=["", *headers]).set_index("")
            parts += [table.title, frame.rename_axis(index=None, columns=label)]
        return html_report(self.title, *parts, *self.warnings, *self.notes, self.credit)


def _records(figure: Any) -> Any:
    if isinstance(figure, pd.DataFrame):
        return figure.reset_index().to_dict("records")
    return {key: _records(value) for key, value in figure.items()} if isinstance(figure, Mapping) else figure
