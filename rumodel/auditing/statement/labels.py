"""What the cells of one row say, apart from its figures."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rumodel.auditing.statement.columns import FIGURE, REMARK, TOTAL, UNKNOWN, ColumnRole, TableLayout
from rumodel.auditing.statement.dating import dated_by
from rumodel.auditing.statement.periods import Period, date_in, paid_for, when_is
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
from rumodel.readers import question
from rumodel.readers.numbers import is_bare_number, is_missing
from rumodel.readers.words import clean, what_is_totalled

_ACCOUNT = re.compile(r"(62|76|90)(\.\d\d?){1,2}")  # a ledger's first row totals the account
Facts = dict[str, Any]  # by kind, in the order of their columns: a Period, or else texts


class RowForm:
    """What all the rows share."""

    def __init__(
        self, layout: TableLayout, meanings: Mapping[str, str], periods: dict[ColumnRole, list[Period | None]]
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


class Labels:
    """The cells of one row that are not figures."""

    def __init__(self, cells: Sequence[str], index: int, form: RowForm) -> None:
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
        return has("plain_total", text) or not meaning_of(text) or " " not in text  # "Сумма НДС" is a figure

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

    def _cancels(self, column: ColumnRole, text: str) -> bool:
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

    def facts(self) -> Facts:
        found: Facts = {}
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

    def _period(self, found: Facts) -> Period | None:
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
        return dated_by(period and period._replace(year=period.year or year), date)

    def facts_of_total(self) -> Facts:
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
