"""What each column of a statement holds: names, periods, buyers, documents or figures."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from statistics import median

from rumodel.auditing.line_names import words
from rumodel.auditing.statement.periods import is_period, year_of
from rumodel.auditing.statement.renaming import IGNORE, column_option, with_unit_of
from rumodel.auditing.statement.vat import VAT_RATES
from rumodel.auditing.statement.vocabulary import (
    ROLE_HEADINGS,
    Quantity,
    is_buyer_heading,
    is_company,
    is_document_heading,
    is_figure,
    is_included_vat,
    is_money,
    meaning_of,
    names_a_line,
    product_in,
    says_total,
    split_vat,
)
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.tables import Table
from rumodel.tables.dates import FULL_DATE
from rumodel.tables.grid import clean, folded, sample
from rumodel.tables.numbers import is_bare_number, is_number, parse_numbers

DATING = ("year", "period", "month", "quarter", "date")


@dataclass
class Layout:
    """Columns by their positions. `headings` are those of the figures, as they are to be understood."""

    roles: dict[str, int] = field(default_factory=dict)
    buyers: list[int] = field(default_factory=list)
    documents: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)  # any other words
    ignored: list[int] = field(default_factory=list)
    periods: list[int] = field(default_factory=list)  # where they run across
    totals: list[int] = field(default_factory=list)
    headings: dict[int, str] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)

    @property
    def figures(self) -> list[int]:
        return sorted({*self.periods, *self.totals, *self.headings})

    @property
    def used(self) -> set[int]:
        return {
            *self.roles.values(),
            *self.buyers,
            *self.documents,
            *self.remarks,
            *self.ignored,
            *self.figures,
        }

    @property
    def has_names(self) -> bool:
        return "name" in self.roles or "line" in self.roles

    @property
    def is_register(self) -> bool:
        """Whether its rows are sales or payments, rather than the lines of a model."""
        return bool(self.buyers or "date" in self.roles or self.holding("vat", "price", "volume"))

    def holding(self, *quantities: Quantity) -> list[int]:
        meanings = {column: meaning_of(heading) for column, heading in self.headings.items()}
        return [column for column, meaning in meanings.items() if meaning and meaning.quantity in quantities]


def find_layout(table: Table, chosen: set[int]) -> Layout:
    """`chosen` are the columns that `--column` has named."""
    layout = Layout()
    for role in ROLE_HEADINGS:
        if (column := _column_for(table, role)) is not None:
            layout.roles[role] = column
    for column, heading in enumerate(table.header):
        if column in layout.roles.values():
            continue
        if column in chosen and heading == IGNORE:
            layout.ignored.append(column)
        elif is_buyer_heading(heading):
            layout.buyers.append(column)
        elif any(map(is_period, table.headings[column])) and not _is_total_column(table, column):
            layout.periods.append(column)
        elif is_document_heading(heading) and not names_a_line(heading):
            holds_money = column not in chosen and any(map(is_money, _cells(table, column)))
            layout.documents += [] if holds_money else [column]
    is_year_column = len(layout.periods) == 1 and all(map(year_of, table.text(layout.periods[0])))
    if (layout.periods or not layout.has_names) and (is_year_column or is_headed_by_figures(table)):
        raise _no_layout(table)  # the first row of figures was taken for a header
    _find_unheaded(table, layout)
    if layout.periods:
        _find_figures_across(table, layout)
    else:
        _find_figures_down(table, layout, chosen)
    return layout


def is_headed_by_figures(table: Table) -> bool:
    return any(is_bare_number(text) and not is_period(text) for text in table.header)


def _column_for(table: Table, role: str) -> int | None:
    header = [folded(heading) for heading in table.header]
    exact = [header.index(name) for name in ROLE_HEADINGS[role] if name in header]
    column = exact[0] if exact else table.find(*ROLE_HEADINGS[role])
    return None if column is None or is_buyer_heading(header[column]) else column


def _is_total_column(table: Table, column: int) -> bool:
    return any(map(says_total, table.headings[column]))


def _cells(table: Table, column: int) -> list[str]:
    """Enough of a column to tell what it holds, without its totals."""
    cells = table.cells[:, column]
    return [cell for cell in map(clean, sample(cells[cells != ""])) if not says_total(cell)]


def _holds_figures(table: Table, column: int) -> bool:
    return any(is_figure(cell) and not FULL_DATE.match(cell) for cell in table.cells[:, column] if cell)


def _free(table: Table, layout: Layout) -> list[int]:
    return sorted(set(range(len(table.header))) - layout.used)


def _find_unheaded(table: Table, layout: Layout) -> None:
    """Buyers and periods that only their cells give away."""
    named = [layout.roles[role] for role in ("name", "line") if role in layout.roles]
    for column in [*named, *_free(table, layout)]:
        cells = _cells(table, column)
        if 2 * sum(is_company(cell) and not product_in(cell) for cell in cells) > len(cells):
            layout.roles = {role: at for role, at in layout.roles.items() if at != column}
            layout.buyers.append(column)
    for role in layout.roles.keys() & DATING:
        cells = _cells(table, layout.roles[role])
        if layout.periods and not any(map(is_period, cells)):
            del layout.roles[role]  # the corner of a table with the periods across
        elif any(is_company(cell) or is_buyer_heading(cell) for cell in cells):
            layout.buyers.append(layout.roles.pop(role))  # periods and buyers take turns in it
    if not layout.periods and not layout.roles.keys() & DATING:
        for column in _free(table, layout):
            cells = _cells(table, column)
            if cells and all(map(is_period, cells)) and (column == 0 or not any(map(is_bare_number, cells))):
                layout.roles["period"] = column
                break


def _find_figures_across(table: Table, layout: Layout) -> None:
    for column in _free(table, layout):
        meaning = meaning_of(table.header[column])
        if _is_total_column(table, column):
            layout.totals.append(column)
        elif meaning and meaning.quantity == "amount" and not meaning.product:
            layout.headings[column] = table.header[column]  # for the lines that have a single value
    _find_names(table, layout)


def _find_figures_down(table: Table, layout: Layout, chosen: set[int]) -> None:
    names = [layout.roles[role] for role in ("name", "line") if role in layout.roles]
    rows_name_lines = any(names_a_line(cell) for column in names for cell in _cells(table, column))
    for column in _free(table, layout):
        heading = table.header[column]
        is_revenue = re.match(r"(выручка|revenue)\b", words(heading)) and not product_in(heading)
        if is_revenue and (layout.buyers or layout.has_names) and column not in chosen:
            layout.headings[column] = with_unit_of("amount", heading)  # of what the row sells
        elif meaning_of(heading) or (names_a_line(heading) and not rows_name_lines):
            layout.headings[column] = heading
    unknown = [column for column in _free(table, layout) if _holds_figures(table, column)]
    if not unknown and not layout.headings:  # a statement that has not been filled in
        unknown = _free(table, layout)
    for column in unknown:
        heading = table.header[column]
        if len(unknown) == 1 and not layout.headings and (layout.has_names or says_total(heading)):
            layout.headings[column] = with_unit_of("amount", heading)
        elif says_total(heading) and layout.holding("vat") and len(layout.holding("amount")) < 2:
            layout.headings[column] = with_unit_of("gross", heading)
        elif says_total(heading):
            layout.totals.append(column)
    if any(not names_a_line(layout.headings[at]) or _is_value(table, at) for at in layout.holding("amount")):
        _find_names(table, layout)
    if not layout.has_names and not _is_dated(table, layout):
        raise _no_layout(table)
    if not layout.has_names:  # a heading that is not known is then a line's name, and is answered as one
        layout.headings |= {column: table.header[column] for column in unknown if column not in layout.used}
    if not layout.headings:
        raise _no_layout(table)
    _decide_vat_basis(table, layout)
    _refuse_twins(table, layout, chosen)
    layout.remarks = [column for column in _free(table, layout) if not _holds_figures(table, column)]


def _is_value(table: Table, column: int) -> bool:
    """The usual heading of a column of figures is a line's name too."""
    return words(table.header[column]).startswith("value")


def _is_dated(table: Table, layout: Layout) -> bool:
    cells = [cell for column in (*layout.buyers, *layout.documents) for cell in _cells(table, column)]
    return bool(layout.roles.keys() & DATING) or any(
        is_period(cell) or FULL_DATE.search(cell) for cell in cells
    )


def _find_names(table: Table, layout: Layout) -> None:
    """Under any other heading, or none, the names are in the first column of words that holds known ones."""
    if layout.has_names:
        return
    wordy = [
        column
        for column in _free(table, layout)
        if any(re.search(r"[^\W\d]{2}", cell) and not is_number(cell) for cell in _cells(table, column))
    ]
    known = [
        column
        for column in wordy
        if any(names_a_line(cell) or product_in(cell) or meaning_of(cell) for cell in _cells(table, column))
    ]
    if known or (wordy and not layout.is_register):
        layout.roles["line"] = (known or wordy)[0]
    elif layout.periods and not layout.buyers:
        raise _no_layout(table)


def _decide_vat_basis(table: Table, layout: Layout) -> None:
    """Beside a column of VAT, a plain "Amount" may be net or gross."""
    taxes, amounts = layout.holding("vat"), layout.holding("amount")
    bases = {column: split_vat(layout.headings[column])[1] for column in amounts}
    unmarked = [at for at in amounts if bases[at] is None and product_in(layout.headings[at]) != "penalty"]
    if len(unmarked) != 1 or not (taxes or len(set(bases.values()) - {None}) == 1):
        return
    column = unmarked[0]
    if True in bases.values() or False in bases.values():
        is_gross = True not in bases.values()
    else:
        is_gross = is_included_vat(table.header[taxes[0]]) or _holds_its_vat(table, column, taxes[0])
    layout.headings[column] += ", with VAT" if is_gross else ", without VAT"


def _holds_its_vat(table: Table, amounts: int, taxes: int) -> bool:
    pairs = zip(*(parse_numbers(table.cells[:, column]).values for column in (amounts, taxes)), strict=True)
    shares = [tax / amount for amount, tax in pairs if amount * tax > 0]
    if not shares:
        return False
    share, rates = median(shares), VAT_RATES.values()
    return bool(
        min(abs(share - rate / (1 + rate)) for rate in rates) < min(abs(share - rate) for rate in rates)
    )


def _refuse_twins(table: Table, layout: Layout, chosen: set[int]) -> None:
    """Two columns of amounts are added together only if `--column` says so."""
    seen: dict[object, int] = {}
    for column in layout.holding("amount"):
        heading = layout.headings[column]
        first = seen.setdefault((product_in(heading), split_vat(heading)[1], names_a_line(heading)), column)
        if first != column and not names_a_line(heading) and not {first, column} <= chosen:
            raise InputError(
                Text(
                    "{}: both {} and {} stand for the amount. Say what one of them is, such as {}",
                    "{}: сумму означают два столбца, {} и {}. Поясните один из них, например {}",
                ).format(
                    table.name,
                    quoted(table.header[first]),
                    quoted(table.header[column]),
                    column_option(table.header[column], IGNORE),
                )
            )


def _no_layout(table: Table) -> InputError:
    return InputError(
        Text(
            "{}: the header must name the columns line, year and value, or a period and amounts, or have the "
            "periods across, but is {}. Say what a heading means with --column HEADING=LINE, such as {} or {}. "
            "`rumodel init --template statement` writes a blank statement",
            "{}: в заголовке нужны столбцы «показатель», «год» и «значение», либо период и суммы, либо периоды "
            "по столбцам, а стоит {}. Смысл заголовка задаёт --column ЗАГОЛОВОК=СТРОКА, например {} или {}. "
            "Пустой образец запишет `rumodel init --template statement`",
        ).format(
            table.name,
            quoted(", ".join(table.header)),
            column_option(table.header[0], "period"),
            column_option(table.header[-1]),
        )
    )
