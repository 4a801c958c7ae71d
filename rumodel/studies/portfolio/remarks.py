"""What the reader of a table of projects must be told, without saying the same for every row."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from rumodel.core.language import Text, join, year_ranges
from rumodel.core.messages import Message
from rumodel.core.provenance import SourceFile
from rumodel.model import inputs
from rumodel.model.evaluate import shown_schemes
from rumodel.model.scheme import PREMIUM
from rumodel.project.inheritance import inherited
from rumodel.project.project import Project
from rumodel.studies.portfolio.inputs import Base, ProjectRow, ProjectTable, TableRow
from rumodel.studies.portfolio.inputs.headings import ESSENTIAL

_MOST_RANGES = 12


def by_rows(warnings: Mapping[int, Sequence[Message]], projects: int) -> list[Message]:
    """Each warning once, after the rows that it concerns. There are so many `projects` in all."""
    return [warning.at(_rows(rows, projects)) for warning, rows in _grouped(warnings)]


def by_names(names: Sequence[str], remarks: Sequence[Sequence[Message]]) -> list[Message]:
    """Each remark once, after the names of the projects that it concerns."""
    every = Text("Every project file", "Все файлы проектов")
    return [
        remark.at(every if len(places) == len(names) > 1 else join("; ", (names[at] for at in places)))
        for remark, places in _grouped(dict(enumerate(remarks)))
    ]


def _grouped(remarks: Mapping[int, Sequence[Message]]) -> list[tuple[Message, list[int]]]:
    """Each remark with the places that have it, the most widespread first."""
    places_of: dict[Message, list[int]] = {}
    for place in sorted(remarks):
        for remark in dict.fromkeys(remarks[place]):
            places_of.setdefault(remark, []).append(place)
    return sorted(places_of.items(), key=lambda pair: -len(pair[1]))


def _rows(rows: list[int], of: int) -> Text:
    if len(rows) == 1:
        return Text("Row {}", "Строка {}").format(rows[0])
    if len(rows) == of:
        return Text("All projects", "Все проекты")
    ranges = year_ranges(rows).split(", ")
    listed = Text("Rows {}", "Строки {}").format(", ".join(ranges[:_MOST_RANGES]))
    more = Text(" and more, {:,} in all", " и другие, всего {:,}").format(len(rows))
    return listed + more if len(ranges) > _MOST_RANGES else listed


def blank_cells(row: TableRow, base: Base) -> Iterator[Message]:
    """Blank cells where the base project's value is probably not what was meant."""
    essential = () if isinstance(base, Project) else ESSENTIAL
    blank = [key for key in essential if key not in row.changes]
    if keys := list(dict.fromkeys([*row.unknown, *blank])):
        yield Message(
            "blank_cell",
            Text(
                "no figure is given for {}, so the base project's is used.",
                "не задано значение {}, поэтому оно взято из базового проекта.",
            ).format(", ".join(keys)),
        )


def taken_over(entry: ProjectRow, set_by_study: Collection[str] = ()) -> Iterator[Message]:
    """What a row takes from a base that describes another plant."""
    assert entry.base is not None
    assert entry.project is not None
    own, usual = entry.project.settings, entry.base.settings
    unseen = [] if PREMIUM in shown_schemes(entry.project) else [inputs.feed_in_premium.key]
    yield from inherited(usual, own, {*entry.row.changes, *set_by_study, *unseen})
    yield from entry.warnings
    if entry.base.held:
        yield Message(
            "loan_not_held",
            Text(
                "The base case's loan is not held here: each row has its own.",
                "Кредит базового варианта здесь не сохраняется: у каждой строки он свой.",
            ),
        )


def base_notes(base: Base, projects: Iterable[Project]) -> list[Message]:
    """Where the values that the table leaves out come from."""
    if isinstance(base, Project):
        start = Text(
            "What a row leaves blank comes from the base project, {}.",
            "Всё, чего нет в строке, взято из базового проекта {}.",
        ).format(base.origin)
    else:
        start = Text(
            "No base project is given, so what a row leaves blank takes a project file's default. A "
            "discount rate or an auction year that is left out is the reference projects': 12.444% and 2015.",
            "Базовый проект не задан, поэтому для всего, чего нет в строке, действуют умолчания файла "
            "проекта. Незаданные ставка дисконтирования и год отбора взяты из эталонных проектов: 12,444% и 2015.",
        )
    return [
        Message("base_project", start, severity="note"),
        *dict.fromkeys(note for project in projects for note in project.market.notes),
    ]


def files_read(table: ProjectTable | None, projects: Iterable[Project]) -> list[SourceFile]:
    of_projects = (file for project in projects for file in project.files)
    return list(dict.fromkeys([*([table.file] if table else []), *of_projects]))
