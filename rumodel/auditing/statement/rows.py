"""What each row of a statement is about: its line, period and buyer, or the rows that it totals.

Accountants write a month or a buyer once, above its rows or beside the first of them, and 1C puts a group's total
in that same row.
"""

from __future__ import annotations

import calendar
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rumodel.auditing.line_names import scheme_called
from rumodel.auditing.statement.columns import Layout
from rumodel.auditing.statement.periods import is_period, period_paid_for, year_of, year_within
from rumodel.auditing.statement.vocabulary import (
    is_company,
    is_correction,
    is_group_heading,
    meaning_of,
    product_in,
    says_total,
    what_is_totalled,
)
from rumodel.tables import Table
from rumodel.tables.dates import FULL_DATE
from rumodel.tables.grid import clean
from rumodel.tables.numbers import is_bare_number, is_missing

_KINDS = ("period", "buyer", "names", "document")
_Facts = dict[str, tuple[str, ...]]  # by kind, in the order of their columns
_PLAIN_TOTAL = re.compile(r"\b(итого?|всего|обороты?|(sub)?totals?)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    index: int
    names: tuple[str, ...]  # a row may have both a name and a label
    dating: tuple[str, ...]  # the cells that give its period
    year: str  # for a month or a quarter that names none
    buyer: str
    document: str
    unit: str
    scheme: str
    is_total: bool
    leads: bool  # a total that stands above its parts


@dataclass
class _Outline:
    """The groups that a row is in. A kind of fact that appears earlier, or further left, makes the wider groups."""

    levels: list[str]
    held: _Facts = field(default_factory=dict)

    def completed(self, own: _Facts) -> _Facts:
        widest = min(map(self.levels.index, own), default=0)
        inherited = {kind: self.held[kind] for kind in self.levels[:widest] if kind in self.held}
        self.held = inherited | own if own else self.held
        return inherited | own

    def opens_group(self, own: _Facts, following: _Facts) -> bool:
        is_repeated = all(following.get(kind, cells) == cells for kind, cells in own.items())
        return bool(own) and is_repeated and self._depth(own) < self._depth(following)

    def _depth(self, facts: _Facts) -> int:
        return max(map(self.levels.index, facts), default=-1)


def rows_of(table: Table, layout: Layout) -> Iterator[Row]:
    figures = table.cells[:, layout.figures]
    labels = {index: _Labels(table.cells[index], layout) for index in _data_rows(table, layout)}
    facts = {index: own.facts() for index, own in labels.items() if not own.totals}
    facts = {index: own for index, own in facts.items() if own}
    outline = _Outline(list(dict.fromkeys([*(kind for own in facts.values() for kind in own), *_KINDS])))
    openers = {index for index, after in pairwise(facts) if outline.opens_group(facts[index], facts[after])}
    first_filled = next((index for index in facts if not all(map(is_missing, figures[index]))), None)
    leading = openers if layout.is_register and first_filled in openers else set()
    names: tuple[str, ...] = ()
    scheme, year = "", year_within(table.title)
    for index, cells in labels.items():
        own = facts.get(index, {})
        known = outline.completed(own) if layout.is_register else own
        year = str(year_of(cells["year"]) or year_of(next(iter(own.get("period", ())), "")) or year)
        if "names" in own and scheme_called(own["names"][0]) and all(map(is_missing, figures[index])):
            scheme = own["names"][0]
        is_total = bool(cells.totals) or (layout.is_register and not own and not layout.periods)
        if is_total:
            known = cells.facts_of_total()
        elif index not in leading:
            names = known.get("names", names if own.keys() & {"period", "buyer"} else ())  # merged downwards
            known = {"period": cells.date_of_document(known)} | known | {"names": names}
        yield Row(
            index=index,
            names=known.get("names", ()),
            dating=known.get("period", ()),
            year=year,
            buyer=", ".join(known.get("buyer", ())),
            document=", ".join(filter(None, (*known.get("document", ()), *cells.remarks, cells["date"]))),
            unit=cells["unit"],
            scheme=cells["scheme"] or scheme,
            is_total=is_total or index in leading,
            leads=index in leading,
        )


def _data_rows(table: Table, layout: Layout) -> range:
    """Without the rest of a form's header, such as "1, 2, 3" or "Buyer" under "Month", and without signatures."""
    first, last = 0, len(table.rows) - 1
    numbering = [str(number) for number in range(1, len(table.header) + 1)]
    while first < last:
        cells = [clean(cell) for cell in table.cells[first]]
        labels = [cell for column, cell in enumerate(cells) if cell and column not in layout.remarks]
        if not all(map(is_group_heading, labels)) and (cells != numbering or len(cells) < 3):
            break
        first += 1
    while last > first and (layout.is_register or not layout.has_names):
        row = table.cells[last]
        if re.search(r"\d", "".join(row[layout.figures])) or any(map(is_period, row)):
            break
        last -= 1
    return range(first, last + 1)


class _Labels:
    """The cells of one row that are not figures."""

    def __init__(self, cells: Sequence[str], layout: Layout) -> None:
        self.layout = layout
        self.roles = dict.fromkeys(layout.remarks, "remark") | dict.fromkeys(layout.documents, "document")
        self.roles |= dict.fromkeys(layout.buyers, "buyer")
        self.roles |= {column: role for role, column in layout.roles.items()}
        self.texts = {column: clean(cells[column]) for column in sorted(self.roles) if cells[column]}
        self.totals = [
            text for column, text in self.texts.items() if self._is_total(text, self.roles[column])
        ]
        self.remarks = tuple(self.texts[column] for column in layout.remarks if column in self.texts)
        if not self.texts and says_total(cells[0]):
            self.totals = [clean(cells[0])]

    def __getitem__(self, role: str) -> str:
        return self.texts.get(self.layout.roles.get(role, -1), "")

    def _is_total(self, text: str, role: str) -> bool:
        if not says_total(text):
            return False
        if role == "buyer":  # a name may start as "average" or "sum" does
            return bool(_PLAIN_TOTAL.search(text))
        if role in ("document", "remark"):  # these may say anything
            return bool(_PLAIN_TOTAL.match(text)) and not any(self[each] for each in ("name", "line", "date"))
        return not (meaning_of(text) and text.lower().startswith("сумма "))  # "Сумма НДС" names a figure

    def facts(self) -> _Facts:
        found: dict[str, list[str]] = {}
        for column, text in self.texts.items():
            kind = self._kind(self.roles[column], text)
            if kind and text not in self.totals:
                found.setdefault(kind, []).append(_spelt(text, self.roles[column]))
        if self["name"] and self["line"] and "names" in found:
            found["names"] = [self["name"], self["line"]]
        facts = {kind: tuple(texts) for kind, texts in found.items()} | {"period": self._dating(found)}
        facts = {kind: texts for kind, texts in facts.items() if texts}
        return facts or ({"document": self.remarks} if self.remarks and not self.totals else {})

    def _kind(self, role: str, text: str) -> str | None:
        if role == "buyer":
            return _kind_among_buyers(text)
        if role in ("name", "line"):
            is_bare_correction = self.layout.is_register and is_correction(text) and not product_in(text)
            return "document" if is_bare_correction else "names"
        return {"document": role, "remark": None, "unit": None, "scheme": None}.get(role, "period")

    def _dating(self, found: dict[str, list[str]]) -> tuple[str, ...]:
        """A period that is named comes before the date of a document, which may be a later one."""
        date = self["date"]
        named = [text for text in found.get("period", []) if text != date]
        is_only_a_year = all(year_of(text) and not FULL_DATE.search(text) for text in named)
        if is_only_a_year and date and (self.layout.buyers or not named):
            paid_for = period_paid_for(
                " ; ".join((*found.get("document", ()), *found.get("names", ()), *self.remarks))
            )
            if not paid_for:
                return (date,)
            named = [paid_for]
        return (*named, year_within(date)) if named and year_within(date) else tuple(named)

    def date_of_document(self, known: _Facts) -> tuple[str, ...]:
        """For a register that has no column of periods, as in "Sale 17 of 31.01.2025"."""
        if self.layout.periods or self.layout.roles.keys() & {"period", "month", "quarter", "date"}:
            return ()
        described = " ; ".join((*known.get("document", ()), *self.remarks))
        return tuple(filter(None, [period_paid_for(described)])) or tuple(FULL_DATE.findall(described)[:1])

    def facts_of_total(self) -> _Facts:
        """What a total is for, as its label and the cells beside it say."""
        facts = self.facts()
        for label in self.totals:
            rest = what_is_totalled(label)
            period = rest if is_period(rest) and len(FULL_DATE.findall(rest)) != 1 else period_paid_for(label)
            if period:
                facts["period"] = (period, *filter(year_of, facts.get("period", ())))
            if rest != period and self.layout.buyers:
                facts.setdefault("buyer", (re.split(r" (?:за|for) ", rest)[0],))
        return facts


def _kind_among_buyers(text: str) -> str:
    """In an outline, months, buyers, products and documents share one column."""
    if is_company(text) or (is_bare_number(text) and not year_of(text)):
        return "buyer"
    if is_period(text):
        return "period"
    if FULL_DATE.search(text):
        return "document"
    return "names" if meaning_of(text) and product_in(text) else "buyer"


def _spelt(cell: str, role: str) -> str:
    """A month or a quarter that is given by its number, by its name."""
    count = {"month": 12, "quarter": 4}.get(role, 0)
    if not cell.isdecimal() or not 1 <= int(cell[:9]) <= count:
        return cell
    return calendar.month_abbr[int(cell)] if role == "month" else f"Q{cell}"
