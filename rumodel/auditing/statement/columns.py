"""What each column of a statement holds: names, periods, buyers, documents or figures."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from rumodel.auditing.statement.expected import VAT_RATES
from rumodel.auditing.statement.periods import Period, months_in_a_date, read_periods, when_is
from rumodel.auditing.statement.vocabulary import (
    DATING,
    IGNORE,
    ColumnOption,
    Quantity,
    has,
    is_called,
    is_figure,
    label_role,
    meaning_of,
    names_a_line,
    product_in,
    says_total,
    split_vat,
    with_unit_of,
)
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.readers import Questions, Table, question
from rumodel.readers.grid import cells_of
from rumodel.readers.numbers import is_bare_number, is_number
from rumodel.readers.words import clean, folded, says, what_is_totalled

FIGURE, TOTAL, REMARK, UNKNOWN = "figure", "total", "remark", "unknown"
_KOPEKS = re.compile(r"[-(]?\d[\d ,.]{2,}\d[.,]\d\d\)?")  # which no document or account has for its number


@dataclass(eq=False)
class ColumnRole:
    """`role` is a kind of label, or one of the four above. `caption` is the heading as it is to be understood."""

    at: int
    name: str  # for an option
    caption: str
    role: str
    cells: list[str]  # enough to tell what it holds
    is_chosen: bool  # by an option
    period: Period | None = None  # where the periods run across

    @property
    def holds_figures(self) -> bool:
        return any(is_figure(cell) and not ((when := when_is(cell)) and when.day) for cell in self.cells)


@dataclass
class TableLayout:
    columns: list[ColumnRole]

    def of(self, *roles: str) -> list[ColumnRole]:
        return [column for column in self.columns if column.role in roles]

    def holding(self, *quantities: Quantity) -> list[ColumnRole]:
        meanings = ((column, meaning_of(column.caption)) for column in self.of(FIGURE))
        return [column for column, meaning in meanings if meaning and meaning.quantity in quantities]

    @cached_property
    def runs_across(self) -> bool:
        return any(column.period for column in self.columns)

    @property
    def has_names(self) -> bool:
        return bool(self.of("name", "line"))

    @property
    def is_register(self) -> bool:
        """Whether its rows are sales or payments, rather than the lines of a model."""
        return bool(self.of("buyer", "date") or self.holding("vat", "price", "volume"))


def find_layout(
    table: Table, meanings: Mapping[str, str], date_format: str | None, questions: Questions
) -> TableLayout:
    layout = TableLayout([_column(table, at, meanings) for at in range(len(table.header))])
    _date_by_headings(table, layout, date_format)
    if not table.start or any(is_bare_number(text) and not when_is(text) for text in table.header):
        raise InputError(no_layout(table))  # the first row of figures was taken for a header
    _find_unheaded(layout)
    _find_figures(layout)
    _find_names(layout)
    for column in layout.of(""):
        column.role = UNKNOWN if column.holds_figures else REMARK
    if not layout.of(FIGURE, UNKNOWN) or len(layout.of(UNKNOWN)) == len(layout.columns):
        raise InputError(no_layout(table))
    _decide_vat_basis(table, layout)
    questions += _twins(layout)
    return layout


def _column(table: Table, at: int, meanings: Mapping[str, str]) -> ColumnRole:
    heading, name = table.header[at], table.name_of(at)
    spellings = (heading, name, *table.headings[at])
    given = next((to for old, to in meanings.items() if any(is_called(one, old) for one in spellings)), "")
    caption = with_unit_of(given, heading) if given else heading
    cells = [clean(cell) for cell in table.sample(at)]
    role = label_role(caption)
    if (
        role == "document"
        and not given
        and any(_KOPEKS.fullmatch(folded(cell)) and is_number(cell) for cell in cells)
    ):
        role = ""
    return ColumnRole(at, name, caption, role, cells, bool(given))


def _date_by_headings(table: Table, layout: TableLayout, date_format: str | None) -> None:
    """A heading of several rows may give the year, the month and what the figure is."""
    parts = [
        (column, part)
        for column in layout.of("")
        if not column.is_chosen
        for part in table.headings[column.at]
    ]
    whens = read_periods(cells_of(part for _, part in parts), date_format)
    length, rest = months_in_a_date(whens), {column: list[str]() for column, _ in parts}
    for (column, part), when in zip(parts, whens, strict=True):
        if when:
            own, above = when.period.widened(length) if when.day else when.period, column.period
            finer = above if above and above.length < own.length else own
            column.period = finer._replace(year=own.year or (above.year if above else 0))
        else:
            rest[column].append(part)
    for column, others in rest.items():
        if column.period:
            caption = ", ".join(others)
            column.role = TOTAL if any(map(says_total, others)) and not meaning_of(caption) else FIGURE
            column.caption = caption if meaning_of(caption) or names_a_line(caption) else ""


def _find_unheaded(layout: TableLayout) -> None:
    """Buyers and periods that only their cells give away."""
    for column in layout.of("name", "line", "", *DATING):
        companies = sum(has("company", cell) and not product_in(cell) for cell in column.cells)
        takes_turns = column.role in DATING and (companies or "buyer" in map(label_role, column.cells))
        if takes_turns or 2 * companies > len(column.cells):
            column.role = "buyer"
        elif column.role in DATING and layout.runs_across and not any(map(when_is, column.cells)):
            column.role = ""  # the corner of the table
    if not layout.of(*DATING):
        for column in layout.of(""):
            is_dated = 2 * sum(bool(when_is(cell)) for cell in column.cells) > len(column.cells)
            if is_dated and (column.at == 0 or not any(map(is_bare_number, column.cells))):
                column.role = "period"


def _find_figures(layout: TableLayout) -> None:
    rows_name_lines = any(names_a_line(cell) for column in layout.of("name", "line") for cell in column.cells)
    for column in layout.of(""):
        caption, meaning = column.caption, meaning_of(column.caption)
        if layout.runs_across:  # beside the periods stand the totals, or the lines that have a single value
            is_value = meaning and meaning.quantity == "amount" and not meaning.product
            column.role = TOTAL if says_total(caption) else FIGURE if is_value else ""
        elif has("revenue", caption) and not product_in(caption) and layout.of("buyer", "name", "line"):
            column.role, column.caption = FIGURE, with_unit_of("amount", caption)  # of what the row sells
        elif meaning or (names_a_line(caption) and not rows_name_lines):
            column.role = FIGURE
    unknown = [column for column in layout.of("") if column.holds_figures]
    for column in unknown:
        is_total, is_only = (
            says_total(column.caption) and has("plain_total", column.caption),
            not layout.of(FIGURE),
        )
        if (
            is_only
            and len(unknown) == 1
            and (layout.has_names or (is_total and not what_is_totalled(column.caption)))
        ):
            column.role, column.caption = FIGURE, with_unit_of("amount", column.caption)
        elif is_total and layout.holding("vat") and len(layout.holding("amount")) < 2:
            column.role, column.caption = FIGURE, with_unit_of("gross", column.caption)
        elif is_total and not is_only:
            column.role = TOTAL


def _find_names(layout: TableLayout) -> None:
    """Under any other heading, or none, the names are in the columns of words that hold known ones."""
    captions = [column.caption for column in layout.of(FIGURE)]
    if layout.has_names or all(names_a_line(one) and not has("amount", one) for one in captions):
        return
    wordy = [
        column
        for column in layout.of("")
        if any(re.search(r"[^\W\d]{2}", cell) and not is_number(cell) for cell in column.cells)
        and not says("table.notes", column.caption)
    ]
    known = [
        one
        for one in wordy
        if any(names_a_line(cell) or product_in(cell) or meaning_of(cell) for cell in one.cells)
    ]
    for column in known or ([] if layout.is_register else wordy[:1]):
        column.role = "line"


def _decide_vat_basis(table: Table, layout: TableLayout) -> None:
    """Beside a column of VAT, a plain "Amount" may be net or gross. The other amount, or the VAT itself, tells."""
    taxes, amounts = layout.holding("vat"), layout.holding("amount")
    bases = {split_vat(column.caption)[1] for column in amounts} - {None}
    unmarked = [
        one for one in amounts if split_vat(one.caption)[1] is None and product_in(one.caption) != "penalty"
    ]
    if len({column.caption for column in unmarked}) != 1 or not (taxes or len(bases) == 1):
        return
    is_gross = (
        True not in bases
        if bases
        else has("included_vat", taxes[0].caption) or _holds_its_vat(table, unmarked[0], taxes[0])
    )
    for column in unmarked:
        column.caption += ", with VAT" if is_gross else ", without VAT"


def _holds_its_vat(table: Table, amounts: ColumnRole, taxes: ColumnRole) -> bool:
    pairs = zip(table.numbers(amounts.at).values, table.numbers(taxes.at).values, strict=True)
    shares = [tax / amount for amount, tax in pairs if amount * tax > 0]
    if not shares:
        return False
    share, rates = median(shares), VAT_RATES.values()
    return bool(
        min(abs(share - rate / (1 + rate)) for rate in rates) < min(abs(share - rate) for rate in rates)
    )


def _twins(layout: TableLayout) -> Iterator[Message]:
    """Two columns of amounts are added together only if an option says so."""
    seen: dict[object, ColumnRole] = {}
    for column in (one for one in layout.holding("amount") if not names_a_line(one.caption)):
        first = seen.setdefault(
            (product_in(column.caption), split_vat(column.caption)[1], column.period), column
        )
        if first is not column and not (first.is_chosen and column.is_chosen):
            finding = Text("both {} and {} stand for the amount", "сумму означают два столбца, {} и {}")
            options = [ColumnOption.of(each.name, IGNORE) for each in (column, first)]
            yield question("which_amount", finding.format(quoted(first.name), quoted(column.name)), options)


def no_layout(table: Table) -> Message:
    finding = Text(
        "the header must name the columns line, year and value, or a period and amounts, or have the periods "
        "across, but is {}",
        "в заголовке нужны столбцы «показатель», «год» и «значение», либо период и суммы, либо периоды по "
        "столбцам, а стоит {}",
    ).format(quoted(", ".join(table.header if table.start else table.cells[0])))
    remedy = Text(
        "Say what a heading means, as in {} or {}. `rumodel init --template statement` writes a blank statement",
        "Поясните заголовки, например {} или {}. Пустой образец запишет `rumodel init --template statement`",
    )
    options = [
        ColumnOption.of(table.name_of(0), "period"),
        ColumnOption.of(table.name_of(len(table.header) - 1), "capacity.support"),
    ]
    return Message("no_layout", finding, remedy, options)
