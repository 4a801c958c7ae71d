"""What each row of a statement is about: its line, period and buyer, or the rows that it totals.

Accountants write a month or a buyer once, above its rows or beside the first of them, and 1C puts a group's total
in that same row.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from rumodel.auditing.line_names import scheme_called
from rumodel.auditing.statement.columns import FIGURE, REMARK, TOTAL, UNKNOWN, Column, Layout
from rumodel.auditing.statement.periods import (
    Period,
    When,
    date_in,
    months_in_a_date,
    named_in,
    nearest_to,
    paid_for,
    read_periods,
    when_is,
    year_within,
)
from rumodel.auditing.statement.vocabulary import (
    DATING,
    IGNORE,
    ColumnOption,
    has,
    is_called,
    label_role,
    meaning_of,
    product_in,
    says_total,
    split_vat,
    with_unit_of,
)
from rumodel.core.errors import quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.readers import Questions, Table, question
from rumodel.readers.grid import Cells
from rumodel.readers.numbers import is_bare_number, is_missing
from rumodel.readers.words import clean, says, what_is_totalled

_KINDS = ("period", "buyer", "names", "document")
_LENGTHS = {"year": 12, "quarter": 3, "month": 1}
_ACCOUNT = re.compile(r"(62|76|90)(\.\d\d?){1,2}")  # a ledger's first row totals the account
_Facts = dict[str, Any]  # by kind, in the order of their columns: a Period, or else texts


@dataclass(frozen=True)
class Row:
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


def rows_of(
    table: Table, layout: Layout, meanings: Mapping[str, str], date_format: str | None, questions: Questions
) -> Iterator[Row]:
    figures = table.cells[:, [column.at for column in layout.of(FIGURE, TOTAL, UNKNOWN)]]
    periods = _periods_of_columns(table, layout, date_format, questions)
    form = _Form(layout, meanings, periods)
    labels = {index: _Labels(table.cells[index], index, form) for index in _data_rows(table, figures, layout)}
    questions += dict.fromkeys(message for own in labels.values() for message in own.doubts())
    facts = {index: found for index, own in labels.items() if not own.total and (found := own.facts())}
    outline = _Outline(list(dict.fromkeys([*(kind for own in facts.values() for kind in own), *_KINDS])))
    openers = {index for index, after in pairwise(facts) if outline.opens_group(facts[index], facts[after])}
    first_filled = next((index for index in facts if not all(map(is_missing, figures[index]))), None)
    leading = openers if form.is_register and first_filled in openers else set()
    of_title = None if periods or layout.runs_across else _period_of_title(table.title)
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
                known["period"] = _dated_by(paid_for(described), date_in(described)) or of_title
        period = known.get("period")
        yield Row(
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


def _period_of_title(title: str) -> Period | None:
    """An act for one month has no column of periods."""
    periods = {when.period for when, _ in named_in(title) if not when.day and when.period.year}
    return paid_for(title) or (periods.pop() if len(periods) == 1 else None)


def _dated_by(period: Period | None, date: Period | None) -> Period | None:
    """A period that is named comes before the date of a document, which may be a later one."""
    return nearest_to(period, date) if period and date and not period.year else period or date


def _periods_of_columns(
    table: Table, layout: Layout, date_format: str | None, questions: Questions
) -> dict[Column, list[Period | None]]:
    found: dict[Column, list[Period | None]] = {}
    is_named = bool(layout.of("quarter", "month", "period"))
    for column in layout.of(*DATING):
        cells, length = table.cells[:, column.at], _LENGTHS.get(column.role, 1)
        is_needed = column.role != "date" or not is_named
        with (questions if is_needed else Questions()).gathered(table.grid.name):
            whens = read_periods(cells, date_format, True, table.grid.from_1904)
            if column.role in ("period", "date") and is_needed:
                length = _length_of_dates(column, whens, layout, questions)
            found[column] = [
                _period(cell, when, length, column.role) for cell, when in zip(cells, whens, strict=True)
            ]
    for role in DATING:
        twins = [column for column in found if column.role == role and (role != "date" or not is_named)]
        if (
            len(twins) == 2
            and says("period.start", twins[0].caption)
            and says("period.end", twins[1].caption)
        ):
            ends = zip(found[twins[0]], found.pop(twins[1]), strict=True)
            found[twins[0]] = [
                Period.between(a.months[0], b.months[-1]) if a and b and a <= b else None for a, b in ends
            ]
        elif any(found[column] != found[twins[0]] for column in twins):
            finding = Text(
                "several columns could date the rows", "датами строк могут быть несколько столбцов"
            )
            options = [
                ColumnOption.of(column.name, "month" if role == "date" else "document") for column in twins
            ]
            questions.append(question("which_dates", finding, options))
    return found


def _length_of_dates(
    column: Column, whens: Sequence[When | None], layout: Layout, questions: Questions
) -> int:
    """Among a model's lines, the ends of years or quarters stand for those. A sale's date may stand for its month."""
    length = months_in_a_date(whens)
    if length > 1 and layout.is_register and not layout.of("year"):
        finding = Text(
            "each date of {} may stand for its month, or for a longer period",
            "каждая дата в {} может означать свой месяц или более долгий период",
        ).format(quoted(column.name))
        options = [
            ColumnOption.of(column.name, role) for role in ("month", "quarter" if length == 3 else "year")
        ]
        questions.append(question("which_period", finding, options))
    return 1 if layout.of("year") else length


def _period(cell: str, when: When | None, length: int, role: str) -> Period | None:
    if (
        role in ("month", "quarter")
        and re.fullmatch(r"\d\d?", cell.strip())
        and 1 <= int(cell) <= 12 // length
    ):
        return Period(0, length * (int(cell) - 1) + 1, length)
    if when and when.day and role == "year" and when.period.first not in (1, 12):
        return when.period
    return when and (when.period.widened(length) if when.day else when.period)


def _data_rows(table: Table, figures: Cells, layout: Layout) -> range:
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


class _Form:
    """What all the rows share."""

    def __init__(
        self, layout: Layout, meanings: Mapping[str, str], periods: dict[Column, list[Period | None]]
    ) -> None:
        self.meanings, self.periods, self.is_register = meanings, periods, layout.is_register
        self.has_names, self.has_buyers = layout.has_names, bool(layout.of("buyer"))
        self.columns = [
            one for one in layout.columns if one.role not in (FIGURE, TOTAL, UNKNOWN, IGNORE, "balance")
        ]

    def understood(self, cell: str) -> str:
        """An option may say what a name in the rows means."""
        text = clean(cell)
        return next(
            (with_unit_of(to, text) for old, to in self.meanings.items() if is_called(text, old)), text
        )


class _Labels:
    """The cells of one row that are not figures."""

    def __init__(self, cells: Sequence[str], index: int, form: _Form) -> None:
        self.form, self.index = form, index
        self.own = {
            column: form.understood(cells[column.at]) for column in form.columns if cells[column.at].strip()
        }
        self.texts = [(column.role, text) for column, text in self.own.items()]
        self.totals = [
            text for role, text in self.texts or [("line", clean(cells[0]))] if self._is_total(text, role)
        ]
        self.is_account = any(_ACCOUNT.fullmatch(text) for text in self.of("buyer"))
        self.is_balance = any(label_role(text) == "balance" for text in self.of("buyer", "document", *DATING))

    def of(self, *roles: str) -> list[str]:
        return [text for role, text in self.texts if role in roles]

    def _is_total(self, text: str, role: str) -> bool:
        meaning = None if self.form.has_names or role in ("unit", "status") else meaning_of(text)
        if meaning and meaning.quantity == "vat" and len(self.texts) == 1:
            return True
        if not says_total(text):
            return False
        if role == "buyer":  # a name may start as "average" or "sum" does
            return has("plain_total", text)
        if role in ("document", REMARK):  # these may say anything
            return has("plain_total", text.split()[0]) and not self.of("name", "line", "date")
        return (
            has("plain_total", text) or not meaning_of(text) or not text.partition(" ")[2]
        )  # "Сумма НДС" is a figure

    @property
    def total(self) -> str:
        if not self.totals:
            return "sum" * self.is_account
        meaning = meaning_of(self.totals[0]) or meaning_of(what_is_totalled(self.totals[0]))
        if self.form.has_names or not meaning:
            return "sum"
        return (
            "vat"
            if meaning.quantity == "vat"
            else {True: "gross", False: "net", None: "sum"}[split_vat(self.totals[0])[1]]
        )

    def _periods(self, *roles: str) -> list[Period]:
        own = (periods[self.index] for column, periods in self.form.periods.items() if column.role in roles)
        return list(filter(None, own))

    @property
    def year(self) -> int:
        among_buyers = [when.period for text in self.of("buyer") if (when := when_is(text))]
        return next(
            (one.year for one in (*self._periods("year", "period", "month"), *among_buyers) if one.is_year), 0
        )

    @property
    def is_cancelled(self) -> bool:
        return any(
            self._cancels(column, text)
            for column, text in self.own.items()
            if column.role in ("status", "document", REMARK)
        )

    def _cancels(self, column: Column, text: str) -> bool:
        is_marked = column.role == "status" and has("yes" if has("cancelled", column.caption) else "no", text)
        return is_marked or (has("cancelled", text) and not has("correction", text))

    def doubts(self) -> Iterator[Message]:
        for text in [] if self.totals else self.of("status"):
            if not is_missing(text) and not any(
                has(word, text) for word in ("posted", "cancelled", "yes", "no")
            ):
                finding = Text(
                    "it is not known whether a document that is {} counts",
                    "неясно, учитывать ли документ со статусом {}",
                )
                options = [ColumnOption.of(text, status) for status in ("posted", "cancelled")]
                yield question("which_status", finding.format(quoted(text)), options)

    def facts(self) -> _Facts:
        found: _Facts = {}
        for role, text in sorted(self.texts, key=lambda pair: pair[0] == "line" and bool(self.of("name"))):
            kind = self._kind(role, text)
            if kind and text not in self.totals and not self.is_account:
                found[kind] = (*found.get(kind, ()), text)
        if "period" in found:
            found["period"] = self._period(found)
        remarks = tuple(self.of(REMARK))
        return found or ({"document": remarks} if remarks and not self.totals else {})

    def _kind(self, role: str, text: str) -> str | None:
        if role == "buyer":  # in an outline, months, buyers, products and documents share one column
            when = when_is(text)
            if has("company", text) or (is_bare_number(text) and not when):
                return "buyer"
            if when or date_in(text):
                return "period" if when else "document"
            return "names" if meaning_of(text) and product_in(text) else "buyer"
        if role in ("name", "line"):
            is_bare_correction = self.form.is_register and has("correction", text) and not product_in(text)
            return "document" if is_bare_correction else "names"
        return "period" if role in DATING else role if role == "document" else None

    def _period(self, found: _Facts) -> Period | None:
        if any(
            column in self.own and not periods[self.index] and self.own[column] not in self.totals
            for column, periods in self.form.periods.items()
            if column.role != "date"
        ):
            return None  # it cannot be read
        named = self._periods("year", "quarter", "month", "period")
        named += [
            when.period for text in self.of("buyer") if text in found["period"] and (when := when_is(text))
        ]
        date = next(iter(self._periods("date")), None)
        year = next((one.year for one in named if one.year), 0)
        period = min(named, key=lambda one: one.length, default=None)
        if date and (not period or (period.is_year and self.form.has_buyers)):
            period = paid_for(
                " ; ".join((*found.get("document", ()), *found.get("names", ()), *self.of(REMARK)))
            )
        return _dated_by(period and period._replace(year=period.year or year), date)

    def facts_of_total(self) -> _Facts:
        """What a total is for, as its label and the cells beside it say."""
        facts = self.facts()
        for label in self.totals if self.total == "sum" else ():
            rest = what_is_totalled(label)
            when = when_is(rest)
            if period := when.period if when and not when.day else paid_for(label):
                facts["period"] = period._replace(year=period.year or self.year)
            if rest and not when and self.form.has_buyers:
                facts.setdefault("buyer", (re.split(r" (?:за|for) ", rest)[0],))
        return facts
