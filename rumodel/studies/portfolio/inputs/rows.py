"""Reading a table of projects into the settings that each row changes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Range, limits_of
from rumodel.core.language import Text, first_few
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile
from rumodel.core.settings import sections_of
from rumodel.project.file import ProjectFile
from rumodel.readers import Choices, Questions, Table, TableSource, read_file
from rumodel.readers.records import Records, find_records
from rumodel.readers.words import is_total, says, what_is_totalled
from rumodel.studies.portfolio.inputs.cells import KeyColumn, has_letters, technologies_in
from rumodel.studies.portfolio.inputs.headings import (
    CAPACITY,
    NAME,
    TECHNOLOGY,
    Heading,
    match_headings,
    split,
    vocabulary,
)

LIMIT_PROJECTS = 10_000
LIMIT_BYTES = 10_000_000


@dataclass
class TableRow:
    number: int  # the file's own
    name: str
    changes: dict[str, Any] = field(default_factory=dict)  # by dotted key; blank cells are left out
    problem: Text | None = None
    unknown: list[str] = field(default_factory=list)  # keys whose cell says "n/a" or the like


@dataclass(frozen=True)
class ProjectTable:
    file: SourceFile
    origin: str
    keys: list[str]
    rows: list[TableRow]
    notes: list[Message]
    warnings: list[Message]
    unused: str  # the headings that stand for no key, listed for a message

    def place(self, number: int) -> Text:
        return Text("{}: row {}", "{}: строка {}").format(self.origin, number)

    def error(self, row: TableRow, problem: str) -> InputError:
        return InputError(*(message.at(self.place(row.number)) for message in InputError(problem).messages))


def read_rows(
    source: TableSource, choices: Choices | None = None, extra: Mapping[str, Range] | None = None
) -> ProjectTable:
    """A bad cell spoils only its row; a bad column or file raises InputError.

    `extra` are columns that are no keys of a project file, with their limits.
    """
    extra, choices = extra or {}, choices or Choices()
    known = vocabulary(tuple(extra))
    grids = read_file(source, choices.sheet, choices.encoding, choices.separator, LIMIT_BYTES)
    records = find_records(grids, lambda text: bool(split(text, known)), LIMIT_PROJECTS)
    headings, origin = match_headings(records.table, known), grids[0].name
    if not headings.keys() - {NAME}:
        finding = Text(
            "no column is named like a key of a project file, such as capacity_mw. Its columns: {}",
            "ни один столбец не назван ключом файла проекта, например capacity_mw. Столбцы: {}",
        )
        raise InputError(Message("no_keys", finding.format(_listed(records.table.header)), place=origin))
    records = records.without(
        dict.fromkeys(_totals(records.table, headings), Text("a total", "итоговая строка"))
    )
    table, spills = records.table, records.table.spills()
    table.cells[list(spills)] = ""  # they stand in the wrong columns, and must not sway how those are read
    rows = [
        TableRow(number, Text("Row {}", "Строка {}").format(number), problem=spills.get(index))
        for index, number in enumerate(table.rows.tolist())
    ]
    notes, questions = [records.note(", ".join(headings))], Questions()
    for key, heading in headings.items():
        with questions.gathered(origin):
            _fill(rows, KeyColumn(table, key, heading, extra.get(key) or _limits(key), notes))
    questions.ask()
    unused = set(range(len(table.header))) - {heading.column for heading in headings.values()}
    ignored = [table.header[at] for at in sorted(unused) if table.header[at] or any(table.cells[:, at])]
    warnings = list(_warnings(records, ignored, NAME in headings))
    return ProjectTable(table.grid.source, origin, list(headings), rows, notes, warnings, _listed(ignored))


def _fill(rows: list[TableRow], column: KeyColumn) -> None:
    table, key, at = column.table, column.key, column.heading.column
    for row, text, value in zip(rows, table.text(at), column.values(), strict=True):
        if value is None and has_letters(text):
            row.unknown.append(key)
        if isinstance(value, InputError):
            place = Text("column {}", "столбец {}").format(quoted(table.header[at]))
            row.problem = row.problem or value.messages[0].at(place)
        elif value is not None and key == NAME:
            row.name = value
        elif value is not None:
            row.changes[key] = value


def _totals(table: Table, headings: Mapping[str, Heading]) -> Iterator[int]:
    """A plant's own name may start as a total's does. So the rest of the row must be a total's too."""
    names = table.text(headings[NAME].column) if NAME in headings else None
    kinds = table.text(headings[TECHNOLOGY].column) if TECHNOLOGY in headings else None
    sizes = (
        table.numbers(headings[CAPACITY].column).values
        if CAPACITY in headings
        else [math.nan] * len(table.rows)
    )
    count, of_all, of_group = 0, 0.0, 0.0
    for row, cells in enumerate(table.cells):
        is_sum = count > 1 and any(math.isclose(sizes[row], above) for above in (of_all, of_group))
        lacks_kind = kinds is not None and not kinds[row]
        label = next(filter(is_total, [names[row]] if names and names[row] else cells[:2]), "")
        rest = what_is_totalled(label)
        is_plain = (
            not rest or (len(rest.split()) == 1 and technologies_in(rest)) or says("projects.all", rest)
        )
        is_unnamed = names is not None and not names[row] and (lacks_kind or kinds is None)
        if (label and (is_plain or is_sum or lacks_kind)) or (is_unnamed and is_sum):
            of_group = 0
            yield row
        elif not math.isnan(sizes[row]):
            count, of_all, of_group = count + 1, of_all + sizes[row], of_group + sizes[row]


def _limits(key: str) -> Range | None:
    if key == "market.zone":
        return Range(1, 2, whole=True)
    name, _, short = key.partition(".")
    section = sections_of(ProjectFile)[name]
    is_words = section.model_fields[short].annotation is bool or short in ("capex_schedule", "date")
    return None if is_words else limits_of(section, short)


def _listed(headers: list[str]) -> str:
    return first_few(list(map(quoted, headers)), 20, ", ...")


def _warnings(records: Records, ignored: list[str], has_names: bool) -> Iterator[Message]:
    table, origin = records.table, records.table.grid.name
    for number, reason in records.skipped.items():
        skipped = Text("row {} is skipped as {}.", "строка {} пропущена: {}.")
        yield Message("skipped_row", skipped.format(number, reason), place=origin)
    yield from table.hidden_among(np.arange(len(table.rows)))
    if ignored:
        unused = Text("columns not used: {}.", "не использованы столбцы: {}.")
        yield Message("unused_columns", unused.format(_listed(ignored)), place=origin)
    first_seen: dict[tuple[str, ...], int] = {}
    for number, cells in zip(table.rows.tolist(), table.cells.tolist(), strict=True):
        if (first := first_seen.setdefault(tuple(cells), number)) != number and has_names and any(cells):
            repeats = Text("row {} repeats row {}; both count.", "строка {} повторяет строку {}; учтены обе.")
            yield Message("repeated_row", repeats.format(number, first), place=origin)
