"""Laying rows over a base project."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.core.errors import InputError
from rumodel.core.language import Text, rewritten
from rumodel.core.messages import Message, Option
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml, with_changes
from rumodel.project.eligibility import check_eligible
from rumodel.project.facts import on_its_own_facts
from rumodel.project.file import DECLARATIONS, with_project_changes
from rumodel.project.project import Project, with_metering
from rumodel.project.rules import TECHNOLOGIES
from rumodel.project.upgrade import project_settings
from rumodel.studies.portfolio.inputs import records
from rumodel.studies.portfolio.inputs.headings import NAME, TECHNOLOGY
from rumodel.studies.portfolio.inputs.markets import Markets
from rumodel.studies.portfolio.inputs.rows import TableRow

# One project for all rows, or a function that gives one for each technology.
Base = Project | Callable[[str], Project]
DISCOUNT_RATE = "finance.discount_rate"

_ADD_COLUMN = Text("Add that column, or give {}", "Добавьте столбец или задайте {}")
_NO_TECHNOLOGY = Message(
    "no_technology",
    Text(
        "the technology is not given, and there is no base project to take it from",
        "технология не задана, а базового проекта, из которого её взять, нет",
    ),
    _ADD_COLUMN,
    [Option("base")],
)


@dataclass
class ProjectRow:
    """With a `problem`, `project` is what could be made of the row, if anything, and must not be run."""

    row: TableRow
    base: Project | None = None
    project: Project | None = None
    problem: Text | None = None
    warnings: list[Message] = field(default_factory=list)  # on what it takes from the base, or does not


def default_base(technology: str) -> dict[str, Any]:
    """What a row starts from with no base project: today's defaults, and the reference's keys that have none."""
    reference = read_toml(TEMPLATES / f"{technology}.toml")
    required = [
        key for key, declared in DECLARATIONS.items() if declared.required and key.startswith("project.")
    ]
    return with_changes({}, {key: _value_in(reference, key) for key in (*required, DISCOUNT_RATE)})


def _value_in(document: dict[str, Any], key: str) -> Any:
    section, _, name = key.partition(".")
    return document[section][name]


def as_base(given: AnyProject | Base | None) -> Base:
    if given is None:
        return lambda technology: as_project(default_base(technology))
    return given if callable(given) else as_project(given, "base")


def by_technology(base: Base) -> Callable[[str], Project]:
    return (lambda technology: base) if isinstance(base, Project) else cache(base)


def entries_of(rows: Iterable[TableRow], base: Base) -> list[ProjectRow]:
    base_for = by_technology(base)
    document_of = cache(lambda technology: base_for(technology).settings.document())
    entries = [ProjectRow(row, problem=row.problem) for row in rows]
    for entry in (entry for entry in entries if not entry.problem):
        technology = entry.row.changes.get(TECHNOLOGY)
        if technology is None and not isinstance(base, Project):
            entry.problem = _NO_TECHNOLOGY
            continue
        # A misspelt technology is reported by the check of the settings, whichever base it starts from.
        technology = technology if technology in TECHNOLOGIES else TECHNOLOGIES[0]
        entry.base = base_for(technology)
        try:
            _lay_over(entry, entry.base, document_of(technology))
        except InputError as error:
            entry.problem = _without_origin(error)
    if sound := [entry for entry in entries if not entry.problem]:
        _add_markets(sound)
    return entries


def _lay_over(entry: ProjectRow, base: Project, document: dict[str, Any]) -> None:
    """Gives the entry its project, which stays there if it is then refused."""
    row, is_base_plant = entry.row, records.is_base_plant(entry.row, base)
    entry.warnings = list(records.warnings(row, base))
    changes = _changes(row) if is_base_plant else records.removals(row, base) | _changes(row)
    settings = project_settings(with_project_changes(document, changes), "")
    entry.project = replace(
        base, settings=settings, reference=None, held={}, held_net_debt={}, scenario=None, warnings=()
    )
    _refuse_borrowed_auction(row, base, entry.project)
    check_eligible(settings, entry.project.rule, "")
    if not is_base_plant or settings.project.generation != base.settings.project.generation:
        entry.project = with_metering(replace(entry.project, origin=""))


def _refuse_borrowed_auction(row: TableRow, base: Project, project: Project) -> None:
    key, last = "project.auction_year", int(project.rule("last_commissioning_year") or 0)
    year = project.settings.project.commissioning_year
    is_stated = key in row.changes or key in base.set_keys
    is_of_2013 = project.settings.project.auction_year <= (project.rule("last_auction_year") or 0)
    if is_of_2013 and not is_stated and base.settings.project.commissioning_year <= last < year:
        finding = Text(
            "a plant due in {} needs its auction_year: the 2013 rules end with commissioning in {}",
            "для объекта с вводом в {} году нужен auction_year: правила 2013 года действуют для ввода до {} года",
        ).format(year, last)
        raise InputError(Message("no_auction_year", finding, _ADD_COLUMN, [Option(key, flag="")], key))


def _changes(row: TableRow) -> dict[str, Any]:
    changes = row.changes | dict.fromkeys((NAME, "scenarios", "grid"))
    if changes.get("debt.share") in (0, "0%"):  # no loan, so its other terms are not needed
        return {key: value for key, value in changes.items() if not key.startswith("debt.")} | {"debt": None}
    return changes


def _add_markets(entries: list[ProjectRow]) -> None:
    markets = Markets([entry.project for entry in entries if entry.project])
    for entry in entries:
        assert entry.project is not None
        assert entry.base is not None
        try:
            market = markets.of(entry.project, entry.base)
            entry.project = on_its_own_facts(replace(entry.project, market=market))
        except InputError as error:
            entry.problem = _without_origin(error)


def _without_origin(error: InputError) -> Text:
    """A single message stays one, so that each interface can spell its options."""
    first, *others = error.messages
    if first.options and not others and not first.startswith(": "):
        return first
    return rewritten(error.message, lambda text: text.removeprefix(": "))
