"""From a table of projects, project files or both to a ranked portfolio."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from rumodel.appraisal.appraisal import appraise, indicator_names
from rumodel.appraisal.loading import AnyProject, as_project, is_project
from rumodel.core.errors import InputError
from rumodel.core.language import Text, join
from rumodel.core.messages import Message, Option
from rumodel.core.report import INDICATIVE
from rumodel.model import inputs
from rumodel.model.discounting import lcoe
from rumodel.model.scheme import CAPACITY
from rumodel.model.stages import INDICATOR_TRAITS, indicator_line
from rumodel.project.project import Project
from rumodel.readers import Choices, TableLike, TableSource, is_frame, table_source
from rumodel.studies.portfolio import remarks
from rumodel.studies.portfolio.inputs import Base, ProjectRow, ProjectTable, entries_of, read_rows
from rumodel.studies.portfolio.members import Member, of_projects, of_rows
from rumodel.studies.portfolio.sums import BadRow, Ranked, date_of
from rumodel.studies.solve.target import INDICATOR, SCHEME

Sources = TableLike | AnyProject | Iterable[TableLike | AnyProject]

LIMIT_FILES = 500
_MOST_NAMED = 8


class _Part(NamedTuple):
    """What the table, or the project files, bring to the portfolio."""

    members: list[Member]
    notes: list[Message]
    warnings: list[Message]
    bad_rows: Sequence[BadRow] = ()


def rank_projects(sources: Sources, base: Base, rank_by: str | None, scheme: str, choices: Choices) -> Ranked:
    rank_by = rank_by and INDICATOR.parse_as("rank_by", rank_by)
    scheme = SCHEME.parse_as("scheme", scheme)
    source, projects = _table_and_projects(sources)
    if source is None and (isinstance(base, Project) or choices.sheet):
        finding = Text(
            "No table of projects is given, and a project file is whole",
            "Таблица проектов не задана, а файл проекта полон сам по себе",
        )
        remedy = Text(
            "{} and {} are for a table. In Python, pass several projects as one list",
            "{} и {} относятся к таблице. В Python передавайте несколько проектов одним списком",
        )
        raise InputError(Message("no_table", finding, remedy, [Option("base"), Option("sheet")]))
    table = None if source is None else read_rows(source, choices)
    projects = [_with_scheme(project, scheme) for project in projects]
    parts = [_of_files(projects), *([_of_table(table, base, scheme, len(projects))] if table else [])]
    members = [member for part in parts for member in part.members]
    rank_by = rank_by or ("value" if table is None and all(map(date_of, members)) else "npv")
    _check_rank_by(rank_by, members)
    measure = pd.Series([member.figures[indicator_line(rank_by, scheme).name] for member in members])
    order = measure.sort_values(ascending=INDICATOR_TRAITS[rank_by].better == "lower", kind="stable").index
    caveats = list(_about_the_sums(members))
    return Ranked(
        members=[members[position] for position in order],
        bad_rows=[row for part in parts for row in part.bad_rows],
        rank_by=rank_by,
        scheme=scheme,
        files=remarks.files_read(table, [member.project for member in members]),
        notes=[note for part in parts for note in part.notes],
        warnings=[*caveats, *(warning for part in parts for warning in part.warnings)],
        caveats=caveats,
    )


def _table_and_projects(sources: Sources) -> tuple[TableSource | None, list[Project]]:
    """The table, if there is one, and the projects."""
    is_one = isinstance(sources, str | dict) or is_frame(sources) or is_project(sources)
    listed: list[Any] = list(sources) if isinstance(sources, Iterable) and not is_one else [sources]
    if not 0 < len(listed) <= LIMIT_FILES:
        problem = Text(
            "a portfolio takes a table of projects, or from 1 to {} project files, but {:,} are given",
            "для портфеля нужна таблица проектов или от 1 до {} файлов проектов, а задано {:,}",
        )
        raise InputError(problem.format(LIMIT_FILES, len(listed)))
    tables = [table_source(item, "file") for item in listed if not is_project(item)]
    if len(tables) > 1:
        problem = Text(
            "{} and {} are both taken for tables, and a portfolio has one. Join them; a project file ends in .toml",
            "и {}, и {} приняты за таблицы, а в портфеле она одна. Объедините их; имя файла проекта оканчивается "
            "на .toml",
        )
        raise InputError(problem.format(*tables[:2]))
    projects = [as_project(item, "file") for item in listed if is_project(item)]
    return next(iter(tables), None), projects


def _with_scheme(project: Project, scheme: str) -> Project:
    """Ranking under the premium switches on its comparison."""
    return project if scheme == CAPACITY.name else project.changed({"finance.compare_premium": True})


def _of_files(projects: list[Project]) -> _Part:
    """A file that cannot be computed stops the run: a sum without one of its plants would mislead."""
    _refuse_repeated_file(projects)
    runs = [appraise(project) for project in projects]
    members = list(of_projects(runs))
    names = [member.name for member in members]
    warnings = list(_duplicate_warnings(members))
    warnings += remarks.by_names(names, [member.warnings for member in members])
    return _Part(members, remarks.by_names(names, [run.notes for run in runs]), warnings)


def _refuse_repeated_file(projects: Sequence[Project]) -> None:
    """In Python one file may be given with different changes."""
    seen: dict[Path, list[Project]] = {}
    for project in projects:
        if project.path is None:
            continue
        of_this_file = seen.setdefault(project.path.resolve(), [])
        if any(other.settings == project.settings for other in of_this_file):
            problem = Text(
                "{}: is given twice, so the plant would count twice. Give it once",
                "{}: файл задан дважды, и объект был бы учтён два раза. Задайте его один раз",
            )
            raise InputError(problem.format(project.origin))
        of_this_file.append(project)


def _duplicate_warnings(members: Sequence[Member]) -> Iterator[Message]:
    """Projects with equal figures get a warning, not a refusal, since identical plants do exist."""
    first_with: dict[str, Member] = {}
    for member in members:
        figures = "{:.9g} {:.9g}".format(member.figures[CAPACITY["npv"].name], member.figures[lcoe.name])
        first = first_with.setdefault(figures, member)
        if first is not member:
            yield Message(
                "twin_projects",
                Text(
                    "{} and {} have the same NPV and LCOE, and both count. If they are one plant, leave one out.",
                    "У проектов {} и {} одинаковые ЧДД и LCOE, и учтены оба. Если это один объект, исключите один.",
                ).format(first.name, member.name),
            )


def _of_table(table: ProjectTable, base: Base, scheme: str, other_projects: int) -> _Part:
    entries = entries_of(table.rows, base)
    for entry in entries:
        entry.project = entry.project and _with_scheme(entry.project, scheme)
    members = list(of_rows([entry for entry in entries if not entry.problem], base))
    if not members:
        raise _nothing_left(table, entries)
    of_members = {member.row: member.warnings for member in members if member.row}
    return _Part(
        members,
        [*remarks.base_notes(base, [member.project for member in members]), *table.notes],
        [*table.warnings, *remarks.by_rows(of_members, len(members) + other_projects)],
        [BadRow(entry.row.number, entry.row.name, entry.problem) for entry in entries if entry.problem],
    )


def _nothing_left(table: ProjectTable, entries: list[ProjectRow]) -> InputError:
    first = table.error(entries[0].row, entries[0].problem or "")
    others = Text(" (no other row can be computed either)", " (остальные строки тоже не рассчитываются)")
    return InputError(first.message + others) if len(entries) > 1 else first


def _check_rank_by(rank_by: str, members: Sequence[Member]) -> None:
    needs = INDICATOR_TRAITS[rank_by].needs
    if needs == "nothing" or rank_by in indicator_names([member.project for member in members]):
        return
    no_date = Text("no project has a valuation.date", "ни у одного проекта нет valuation.date")
    no_loan = Text(
        "no project has a loan. Add debt.share and debt.rate",
        "ни у одного проекта нет кредита. Добавьте debt.share и debt.rate",
    )
    raise InputError(f"rank_by {rank_by}: " + (no_date if needs == "date" else no_loan))


def _some_of(names: Sequence[str]) -> Text:
    return join("; ", names[:_MOST_NAMED]) + "; …" * (len(names) > _MOST_NAMED)


def _about_the_sums(members: Sequence[Member]) -> Iterator[Message]:
    if names := [
        member.name for member in members if member.project.settings.value_of(inputs.indicative.key)
    ]:
        finding = Text(
            "The sums are indicative, since these valuations are: {}.",
            "Суммы ориентировочные, так как ориентировочны оценки: {}.",
        )
        yield Message(INDICATIVE, finding.format(_some_of(names)), key=inputs.indicative.key)
    dates = sorted({date for member in members if (date := date_of(member))})
    if len(dates) > 1:
        yield Message(
            "different_dates",
            Text(
                "The projects are valued at different dates, from {} to {}, so the sums of their values and debts "
                "belong to no one date.",
                "Проекты оценены на разные даты, с {} по {}, поэтому суммы их стоимостей и долгов не относятся к "
                "одной дате.",
            ).format(dates[0], dates[-1]),
            Text("To value all at one, give {}.", "Чтобы оценить все на одну, задайте {}."),
            [Option("date", str(dates[-1]), "valuation", "")],
            key="valuation.date",
        )
    undated = [member.name for member in members if not date_of(member)]
    if dates and undated:
        yield Message(
            "undated_projects",
            Text(
                "The sums of value and net debt leave out the projects that have no valuation.date: {}. Their cash "
                "flows and debt service do count.",
                "В суммы стоимости и чистого долга не вошли проекты без valuation.date: {}. Их денежные потоки и "
                "платежи по долгу учтены.",
            ).format(_some_of(undated)),
            key="valuation.date",
        )
    settings = [member.project.settings for member in members]
    kinds_of_cover = {each.value_of(inputs.cover_after_tax.key) for each in settings}
    if len(kinds_of_cover) > 1 and any(each.debt for each in settings):
        yield Message(
            "mixed_cover",
            Text(
                "The combined DSCR adds the CFADS of some projects to the EBITDA of others, as each one's "
                "debt.cover_after_tax has it. Give all projects the same.",
                "В общем DSCR у одних проектов учтён CFADS, а у других EBITDA, согласно debt.cover_after_tax "
                "каждого. Задайте их одинаково во всех проектах.",
            ),
            key=inputs.cover_after_tax.key,
        )
