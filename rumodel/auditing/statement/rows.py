"""What each row of a statement is about: its line, period and buyer, or the rows that it totals.

Accountants write a month or a buyer once, above its rows or beside the first of them, and 1C puts a group's total
in that same row.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from rumodel.auditing.line_names import scheme_called
from rumodel.auditing.statement.columns import FIGURE, REMARK, TOTAL, UNKNOWN, TableLayout
from rumodel.auditing.statement.dating import dated_by, period_of_title, periods_of_columns
from rumodel.auditing.statement.labels import Facts, Labels, RowForm
from rumodel.auditing.statement.periods import Period, date_in, paid_for, when_is, year_within
from rumodel.auditing.statement.vocabulary import DATING, label_role
from rumodel.readers import Questions, Table
from rumodel.readers.grid import Cells
from rumodel.readers.numbers import is_missing

_KINDS = ("period", "buyer", "names", "document")


@dataclass(frozen=True)
class RowSubject:
    index: int
    names: tuple[str, ...]  # a row may have both a name and a label
    period: Period | None
    label: str  # its period as typed
    year: int  # for a period of the header that names none
    buyer: str
    document: str
    cells: Mapping[str, str]  # its unit, currency and scheme
    total: str  # "" for no total; else "sum", or "vat", "gross" or "net" where it says so
    leads: bool  # a total that stands above its parts
    is_cancelled: bool
    is_balance: bool


@dataclass
class _Outline:
    """The groups that a row is in. A kind of fact that appears earlier, or further left, makes the wider groups."""

    levels: list[str]
    held: Facts = field(default_factory=dict)

    def completed(self, own: Facts) -> Facts:
        widest = min(map(self.levels.index, own), default=0)
        inherited = {kind: self.held[kind] for kind in self.levels[:widest] if kind in self.held}
        self.held = inherited | own if own else self.held
        return inherited | own

    def opens_group(self, own: Facts, following: Facts) -> bool:
        is_repeated = all(following.get(kind, cells) == cells for kind, cells in own.items())
        return bool(own) and is_repeated and self._depth(own) < self._depth(following)

    def _depth(self, facts: Facts) -> int:
        return max(map(self.levels.index, facts), default=-1)


def rows_of(
    table: Table,
    layout: TableLayout,
    meanings: Mapping[str, str],
    date_format: str | None,
    questions: Questions,
) -> Iterator[RowSubject]:
    figures = table.cells[:, [column.at for column in layout.of(FIGURE, TOTAL, UNKNOWN)]]
    periods = periods_of_columns(table, layout, date_format, questions)
    form = RowForm(layout, meanings, periods)
    labels = {index: Labels(table.cells[index], index, form) for index in _data_rows(table, figures, layout)}
    questions += dict.fromkeys(message for own in labels.values() for message in own.doubts())
    facts = {index: found for index, own in labels.items() if not own.total and (found := own.facts())}
    outline = _Outline(list(dict.fromkeys([*(kind for own in facts.values() for kind in own), *_KINDS])))
    openers = {index for index, after in pairwise(facts) if outline.opens_group(facts[index], facts[after])}
    first_filled = next((index for index in facts if not all(map(is_missing, figures[index]))), None)
    leading = openers if form.is_register and first_filled in openers else set()
    of_title = None if periods or layout.runs_across else period_of_title(table.title)
    names: tuple[str, ...] = ()
    scheme, year = "", year_within(table.title)
    for index, cells in labels.items():
        own = facts.get(index, {})
        known = outline.completed(own) if form.is_register else own
        year = cells.year or year
        if "names" in own and scheme_called(own["names"][0]) and all(map(is_missing, figures[index])):
            scheme = own["names"][0]
        total = cells.total or "sum" * (
            form.is_register and not own and not layout.runs_across and len(labels) > 1
        )
        if total:
            known = cells.facts_of_total()
        elif index not in leading:
            names = known.get("names", names if own.keys() & {"period", "buyer"} else ())  # merged downwards
            known = known | {"names": names}
            if "period" not in known and not periods and not layout.runs_across:
                described = " ; ".join((*known.get("document", ()), *cells.of(REMARK)))
                known["period"] = dated_by(paid_for(described), date_in(described)) or of_title
        period = known.get("period")
        yield RowSubject(
            index=index,
            names=known.get("names", ()),
            period=period and period._replace(year=period.year or year),
            label=" ".join(cells.of(*DATING)),
            year=year,
            buyer=", ".join(known.get("buyer", ())),
            document=", ".join((*known.get("document", ()), *cells.of(REMARK, "date"))),
            cells={"scheme": scheme}
            | {role: text for role, text in cells.texts if role in ("unit", "currency", "scheme")},
            total=total or "sum" * (index in leading),
            leads=index in leading or cells.is_account,
            is_cancelled=cells.is_cancelled,
            is_balance=cells.is_balance,
        )


def _data_rows(table: Table, figures: Cells, layout: TableLayout) -> range:
    """Without the rest of a form's header, such as "Buyer" under "Month", and without signatures."""
    first, last = 0, len(table.rows) - 1
    while first < last and all(
        label_role(cell) and not re.search(r"\d", cell) for cell in table.cells[first] if cell
    ):
        first += 1
    while last > first and (layout.is_register or not layout.has_names):
        if re.search(r"\d", "".join(figures[last])) or any(map(when_is, table.cells[last])):
            break
        last -= 1
    return range(first, last + 1)
