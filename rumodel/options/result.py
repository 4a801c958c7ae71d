"""What the three models' results share. Their tables serve the terminal, a notebook and a workbook's summary."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.messages import Message, as_json
from rumodel.core.report import Part, Report, Table, titled
from rumodel.core.units import Unit
from rumodel.formula import Evaluation, Line
from rumodel.options.inputs import OptionSchema, Settings
from rumodel.sheets.book import Exportable

BUILD_NOW, WAIT, NEVER, UNBOUNDED = 1, 2, 3, 4

DECISION = Unit(Text("code", "код решения"), 0, grouped=False)
KEYS = {BUILD_NOW: "build_now", WAIT: "wait", NEVER: "do_not_build", UNBOUNDED: "unbounded"}
WORDS = {
    BUILD_NOW: Text("build now", "строить сейчас"),
    WAIT: Text("wait", "ждать"),
    NEVER: Text("do not build", "не строить"),
    UNBOUNDED: Text("no finite optimum", "конечного оптимума нет"),
}
LEGEND = Text(
    "1 build now, 2 wait, 3 do not build, 4 no finite optimum",
    "1 — строить сейчас, 2 — ждать, 3 — не строить, 4 — конечного оптимума нет",
)


DASH = Text("–", "–")


@dataclass(frozen=True)
class TableFigure:
    """A number in a table. With a `line` it is live in a workbook; without, it is a pasted value."""

    value: float
    unit: Unit
    line: Line | None = None
    point: int | None = None
    missing: Text = NOT_AVAILABLE  # the words for a value that does not exist

    def show(self) -> Text:
        if not math.isfinite(self.value):
            return self.missing
        if self.unit == DECISION:
            return WORDS[int(self.value)]
        return self.unit.show(self.value)

    @property
    def datum(self) -> float | str:
        """As a DataFrame holds it."""
        return KEYS[int(self.value)] if self.unit == DECISION else self.value


def figure(
    values: Evaluation, line: Line, point: int | None = None, missing: Text = NOT_AVAILABLE
) -> TableFigure:
    return TableFigure(values.number(line, point), line.unit, line, point, missing)


@dataclass(frozen=True)
class Trend:
    """Whether a figure rises, falls or stays between two cases."""

    before: TableFigure
    after: TableFigure

    TOLERANCE = 1e-9

    @property
    def key(self) -> str | None:
        change = self.after.value - self.before.value
        if math.isnan(change):
            return None
        if abs(change) <= self.TOLERANCE * abs(self.before.value):
            return "same"
        return "rises" if change > 0 else "falls"

    def show(self) -> Text:
        return TRENDS[self.key] if self.key else NOT_AVAILABLE


TRENDS = {
    "same": Text("same", "не меняется"),
    "rises": Text("rises", "растёт"),
    "falls": Text("falls", "падает"),
}

TableCell = str | TableFigure | Trend


@dataclass(frozen=True)
class LiveTable:
    """The first column holds labels. A row of one entry is a subheading."""

    title: Text
    headers: Sequence[str]
    rows: Sequence[Sequence[TableCell]]

    def shown(self) -> list[list[str]]:
        rows = []
        for row in self.rows:
            texts = [entry if isinstance(entry, str) else entry.show() for entry in row]
            rows.append(texts + [""] * (len(self.headers) - len(texts)))
        return rows

    def frame(self, index: pd.Index, columns: Sequence[str]) -> pd.DataFrame:
        """The figures without their labels. A dash is NaN."""
        rows = [
            [each.datum if isinstance(each, TableFigure) else math.nan for each in row[1:]]
            for row in self.rows
        ]
        return pd.DataFrame(rows, index, list(columns))


def captioned(label: Text, unit: Unit) -> Text:
    """A label with its unit, unless the figure shows that itself."""
    return label if unit.percent or unit == DECISION else unit.caption(label)


@dataclass(frozen=True, repr=False, eq=False)
class OptionResult(Exportable, ABC):
    settings: Settings
    values: Evaluation
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
    caveats: tuple[Text, ...] = ()  # said before the answer

    schema: ClassVar[OptionSchema]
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
        report = {"answer": self.answer, **as_json(self.notes, self.warnings)}
        data = {"model": self.schema.name, "inputs": self.settings.values, **self._figures(), **report}
        return {key: _records(value) for key, value in data.items()}


def _records(figure: Any) -> Any:
    if isinstance(figure, pd.DataFrame):
        return figure.reset_index().to_dict("records")
    return {key: _records(value) for key, value in figure.items()} if isinstance(figure, Mapping) else figure
