"""What the three models' results have in common."""

from __future__ import annotations

import html
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from rumodel.formula import Evaluation
from rumodel.language import Language, Text, translate
from rumodel.options.settings import Schema, Settings
from rumodel.options.tables import Table
from rumodel.units import Unit

if TYPE_CHECKING:
    from rumodel.workbook.book import Book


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

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. Money is in whole units, not millions; a figure that does not exist is None."""
        report = {"answer": self.answer, "notes": self.notes, "warnings": self.warnings}
        data = {"model": self.schema.name, "inputs": self.settings.values, **self._figures(), **report}
        return {key: _plain(value) for key, value in data.items()}

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the workbook. A file that someone has edited is replaced only by `force`."""
        return self.to_book(lang).save(path, force=force, inputs=self.settings.files)

    def __repr__(self) -> str:
        return "\n".join(translate(text, "en") for text in (self.title, *self.answer))

    def _repr_html_(self) -> str:
        parts = [_tag("h3", self.title), *(_tag("p", sentence) for sentence in self.answer)]
        for table in self.tables:
            frame = pd.DataFrame(table.shown(), columns=list(table.headers))
            parts += [_tag("h4", table.title), frame.to_html(index=False, border=0, escape=True)]
        parts += [_tag("p", f"Warning: {warning}") for warning in self.warnings]
        parts += [_tag("p", f"Note: {note}") for note in self.notes]
        return "\n".join(parts)


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html.escape(translate(text, 'en'))}</{name}>"


def _plain(data: Any) -> Any:
    if isinstance(data, pd.DataFrame):
        return _plain(data.reset_index().to_dict("records"))
    if isinstance(data, Mapping):
        return {str(key): _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(value) for value in data]
    if hasattr(data, "tolist"):
        return _plain(data.tolist())
    return None if isinstance(data, float) and not math.isfinite(data) else data
