"""Reading a table of projects into the settings that each row changes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from rumodel.core.decoding import refuse_larger
from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Range, limits_of
from rumodel.core.language import Text, first_few
from rumodel.core.provenance import SourceFile
from rumodel.core.settings import sections_of
from rumodel.project.file import ProjectFile
from rumodel.studies.portfolio.inputs.cells import Column, has_letters
from rumodel.studies.portfolio.inputs.headings import NAME, match_headings, vocabulary
from rumodel.tables import Table, TableSource, read_table

LIMIT_PROJECTS = 10_000
LIMIT_BYTES = 10_000_000


class ExtraColumn(NamedTuple):
    """A column that is no key of a project file."""

    spellings: str  # between bars
    limits: Range


@dataclass
class Row:
    number: int  # the file's own
    name: str
    changes: dict[str, Any] = field(default_factory=dict)  # by dotted key; blank cells are left out
    problem: Text | None = None
    unknown: list[str] = field(default_factory=list)  # keys whose cell says "n/a" or the like


@dataclass(frozen=True)
class Rows:
    file: SourceFile
    origin: str
    keys: list[str]
    rows: list[Row]
    notes: list[Text]
    warnings: list[Text]
    unused: str  # the headings that stand for no key, listed for a message

    def place(self, number: int) -> Text:
        return Text("{}: row {}", "{}: строка {}").format(self.origin, number)

    def error(self, row: Row, problem: str) -> InputError:
        return InputError(self.place(row.number) + ": " + problem)


def read_rows(
    source: TableSource, sheet: str | None = None, extra: Mapping[str, ExtraColumn] | None = None
) -> Rows:
    """A bad cell spoils only its row; a bad column or file raises InputError."""
    extra = extra or {}
    known = vocabulary({key: column.spellings for key, column in extra.items()})
    table = _table(source, sheet, [spelling for name in known for spelling in _as_typed(name)])
    headings, ignored = match_headings(table, known)
    if not headings.keys() - {NAME}:
        raise InputError(
            Text(
                "{}: no column is named like a key of a project file, such as capacity_mw. Its columns: {}",
                "{}: ни один столбец не назван ключом файла проекта, например capacity_mw. Столбцы: {}",
            ).format(table.name, _listed(table.header))
        )
    rows = [
        Row(number, Text("Row {}", "Строка {}").format(number), problem=table.spilled.get(number))
        for number in table.rows
    ]
    notes: list[Text] = []
    warnings = _warnings(table, ignored, NAME in headings)
    for key, heading in headings.items():
        texts = table.text(heading.column)
        limits = extra[key].limits if key in extra else _limits(key)
        values = Column(table, key, heading, limits, notes).values()
        for row, text, value in zip(rows, texts, values, strict=True):
            if value is None and has_letters(text):
                row.unknown.append(key)
            if isinstance(value, InputError):
                column = Text("column {}: ", "столбец {}: ").format(quoted(table.header[heading.column]))
                row.problem = row.problem or column + value.message
            elif value is not None and key == NAME:
                row.name = value
            elif value is not None:
                row.changes[key] = value
    return Rows(table.source_file, table.name, list(headings), rows, notes, warnings, _listed(ignored))


def _as_typed(name: tuple[str, ...]) -> list[str]:
    return [" ".join(name), f"{name[0]}." + " ".join(name[1:])]


def _table(source: TableSource, sheet: str | None, expected: list[str]) -> Table:
    if isinstance(source, Path):
        refuse_larger(source, LIMIT_BYTES)
    table = read_table(source, sheet=sheet, expected=expected, keep_spills=True)
    if len(table.rows) > LIMIT_PROJECTS:
        raise InputError(
            Text(
                "{}: has {:,} rows, and the limit is {:,}. Split the file",
                "{}: строк в файле: {:,}, а предел — {:,}. Разделите файл",
            ).format(table.name, len(table.rows), LIMIT_PROJECTS)
        )
    # The cells of such a row stand in the wrong columns, and must not sway how those are read.
    table.cells[[number in table.spilled for number in table.rows]] = ""
    return table


def _limits(key: str) -> Range | None:
    if key == "market.zone":
        return Range(1, 2, whole=True)
    name, _, short = key.partition(".")
    section = sections_of(ProjectFile)[name]
    is_words = section.model_fields[short].annotation is bool or short in ("capex_schedule", "date")
    return None if is_words else limits_of(section, short)


def _listed(headers: list[str]) -> str:
    return first_few(list(map(quoted, headers)), 20, ", ...")


def _warnings(table: Table, ignored: list[str], has_names: bool) -> list[Text]:
    found = [
        Text("row {} is skipped as {}", "строка {} пропущена: {}").format(number, reason)
        for number, reason in table.skipped.items()
    ]
    found += table.warnings
    if any(ignored) or (ignored and not table.spilled):
        found.append(Text("columns not used: {}", "не использованы столбцы: {}").format(_listed(ignored)))
    first_seen: dict[tuple[str, ...], int] = {}
    for number, cells in zip(table.rows, table.cells.tolist(), strict=True):
        if (first := first_seen.setdefault(tuple(cells), number)) != number and has_names and any(cells):
            repeats = Text("row {} repeats row {}; both count", "строка {} повторяет строку {}; учтены обе")
            found.append(repeats.format(number, first))
    return [f"{table.name}: " + warning + "." for warning in found]
