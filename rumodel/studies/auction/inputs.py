"""Reading an auction's bids: a table of projects that also states their local content."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from rumodel.core.errors import InputError, naming
from rumodel.core.fields import SHARE
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.model.evaluate import DERIVED_INPUTS
from rumodel.project.project import Project
from rumodel.project.rules import TECHNOLOGIES
from rumodel.readers import Choices, TableSource
from rumodel.studies.portfolio import remarks
from rumodel.studies.portfolio.inputs import Base, ProjectRow, ProjectTable, TableRow, entries_of, read_rows
from rumodel.studies.portfolio.inputs.entries import by_technology
from rumodel.studies.portfolio.inputs.headings import BID, CAPEX, TECHNOLOGY

LOCALIZATION = "localization"
_YEAR, _AUCTION_YEAR = "project.commissioning_year", "project.auction_year"
_LATER_AUCTION = Text(
    "`rumodel auction` follows the 2013 rules, not those of Decree 328. For a bid from 2021 see "
    "`rumodel init --template bid`",
    "`rumodel auction` следует правилам 2013 года, а не постановлению № 328. Для заявки с 2021 года см. "
    "`rumodel init --template bid`",
)
_REQUIRED = (TECHNOLOGY, _YEAR, "project.capacity_mw", BID)


@dataclass(frozen=True, eq=False)
class Bid:
    row: int
    name: str
    project: Project
    localization: float | None
    warnings: list[Message]

    @property
    def capex(self) -> float:
        """As bid, in rub/kW."""
        return self.project.settings.project.bid_capex_rub_per_kw or 0.0

    @property
    def capacity_mw(self) -> float:
        return self.project.settings.project.capacity_mw

    @property
    def is_too_large(self) -> bool:
        limit = self.project.rule("size_limit_mw")
        return limit is not None and self.capacity_mw >= limit


def read_bids(
    source: TableSource, base: Base, choices: Choices | None = None
) -> tuple[list[Bid], ProjectTable]:
    """Every bid bears on the others' outcome, so one that cannot be read stops the auction."""
    table = read_rows(source, choices, {LOCALIZATION: SHARE})
    given = {*table.keys, *([BID] if CAPEX in table.keys else [])}
    if missing := [key.partition(".")[2] for key in _REQUIRED if key not in given]:
        rename = Text(" If it is among {}, rename it.", " Если он среди {}, переименуйте его.")
        raise InputError(
            Text(
                "{}: has no column for {}.{} `rumodel init --template auction` writes an example",
                "{}: нет столбца {}.{} Образец записывает команда `rumodel init --template auction`",
            ).format(table.origin, ", ".join(missing), rename.format(table.unused) if table.unused else "")
        )
    base_for = by_technology(base)
    shares = [_localization(table, row) for row in table.rows]
    entries = entries_of([_completed(table, row, base_for) for row in table.rows], base_for)
    return [_bid(table, *pair) for pair in zip(entries, shares, strict=True)], table


def _localization(table: ProjectTable, row: TableRow) -> float | None:
    with naming(table.place(row.number)):
        return (
            SHARE.parse_as(LOCALIZATION, row.changes[LOCALIZATION]) if LOCALIZATION in row.changes else None
        )


def _completed(table: ProjectTable, row: TableRow, base_for: Callable[[str], Project]) -> TableRow:
    """One CAPEX stands for both the bid and the actual cost, so that neither comes from the base project."""
    if row.problem:
        raise table.error(row, row.problem)
    changes = {key: value for key, value in row.changes.items() if key != LOCALIZATION}
    if BID not in table.keys and CAPEX in changes:
        changes[BID] = changes[CAPEX]
    if blank := [key for key in _REQUIRED if key not in changes]:
        raise table.error(row, blank[0].partition(".")[2] + Text(" is blank", ": пустая ячейка"))
    changes.setdefault(CAPEX, changes[BID])
    if _AUCTION_YEAR not in changes and changes[TECHNOLOGY] in TECHNOLOGIES:
        usual = base_for(changes[TECHNOLOGY]).settings.project
        if base_for(changes[TECHNOLOGY]).settings.contract:
            raise table.error(row, _LATER_AUCTION)
        if isinstance(changes[_YEAR], int) and changes[_YEAR] < usual.auction_year:
            changes[_AUCTION_YEAR] = changes[_YEAR]
            finding = Text(
                "Bids for {0} cannot come from the base project's auction of {1}, so {0} is taken as "
                "their auction year. A column auction_year gives the true one.",
                "Заявки на {0} год не могли участвовать в отборе {1} года из базового проекта, поэтому "
                "годом отбора для них принят {0}. Настоящий год задаётся столбцом auction_year.",
            ).format(changes[_YEAR], usual.auction_year)
            warning = Message("auction_year_assumed", finding, key=_AUCTION_YEAR)
            table.warnings.extend([] if warning in table.warnings else [warning])
    return replace(row, changes=changes)


def _bid(table: ProjectTable, entry: ProjectRow, localization: float | None) -> Bid:
    row, project = entry.row, entry.project
    if project and project.settings.project.auction_year > (project.rule("last_auction_year") or 0):
        raise table.error(row, _LATER_AUCTION)
    set_here = [line.key for line in DERIVED_INPUTS]
    if project:
        bid = Bid(row.number, row.name, project, localization, list(remarks.taken_over(entry, set_here)))
        # A plant that is too large is a bid to reject, not a mistake in the file.
        if not entry.problem or bid.is_too_large:
            return bid
    raise table.error(row, entry.problem or "")
