"""`--column HEADING=LINE`: the user's meaning takes the place of a heading before the table is read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from rumodel.auditing.line_names import no_such_line, words
from rumodel.auditing.statement.vocabulary import (
    ROLE_HEADINGS,
    is_buyer_heading,
    is_document_heading,
    meaning_of,
    names_a_line,
    says_total,
    split_vat,
    unit_ending,
)
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.tables import Table
from rumodel.tables.grid import clean, folded

IGNORE = "ignore"
_MEANINGS = "period, buyer, document, item, amount, net, vat, gross, volume, price, ignore"


def column_option(heading: str, meaning: str = "capacity.support") -> str:
    """The option as it would be typed."""
    return '--column "{}={}"'.format(clean(heading)[:80].replace('"', "'"), meaning)


def ways_to_name(heading: str) -> Text:
    """A ledger's amounts often include VAT without saying so, so that reading is offered too."""
    return Text(
        "Say what it is with {}, or with {} if it includes VAT, or leave it out with {}.",
        "Поясните его параметром {}, а если сумма включает НДС, то {}; либо исключите: {}.",
    ).format(column_option(heading), column_option(heading, "gross"), column_option(heading, IGNORE))


def renamed(table: Table, meanings: Mapping[str, str]) -> Table:
    """The table with `--column` applied: to headings, and to names that stand in cells."""
    headings, cells = list(table.headings), table.cells.copy()
    for given, meaning in meanings.items():
        _check_meaning(given, meaning)
        columns = [
            column
            for column, parts in enumerate(table.headings)
            if any(_is_called(text, given) for text in (table.header[column], *parts))
        ]
        for column in columns:
            headings[column] = (with_unit_of(meaning, table.header[column]),)
        names = set() if columns else {cell for cell in set(table.cells.ravel()) if _is_called(cell, given)}
        for name in names:
            cells[table.cells == name] = with_unit_of(meaning, name)
        if not columns and not names:
            raise InputError(
                Text(
                    "{}: --column: there is no heading {}. The headings are {}",
                    "{}: --column: заголовка {} нет. Заголовки: {}",
                ).format(table.name, quoted(given), ", ".join(map(quoted, table.header[:20])))
            )
    return replace(table, headings=headings, cells=cells)


def _is_called(text: str, given: str) -> bool:
    """With or without its unit."""
    spelt, wanted = words(text), words(given)
    if not wanted or not spelt.startswith(wanted):
        return folded(text) == folded(given) != ""
    rest = split_vat(spelt[len(wanted) :])[0]
    return spelt == wanted or (spelt[len(wanted)] == " " and unit_ending(rest) == rest)


def _check_meaning(given: str, meaning: str) -> None:
    is_role = any(folded(meaning) in names for names in ROLE_HEADINGS.values())
    is_label = is_buyer_heading(meaning) or is_document_heading(meaning) or folded(meaning) == IGNORE
    if not (is_role or is_label or meaning_of(meaning) or names_a_line(meaning) or says_total(meaning)):
        others = Text(" Besides a line, it may be: {}", " Кроме строки модели, допустимы: {}")
        raise InputError(f"--column {quoted(given)}: " + no_such_line(meaning) + others.format(_MEANINGS))


def with_unit_of(meaning: str, heading: str) -> str:
    """A figure's new heading keeps the unit of the old one, and what that said of VAT."""
    if not meaning_of(meaning) and not names_a_line(meaning):
        return folded(meaning)
    unit = "" if unit_ending(meaning) else unit_ending(heading)
    basis = None if split_vat(meaning)[1] is not None else split_vat(heading)[1]
    parts = [meaning, unit, {True: "with VAT", False: "without VAT", None: ""}[basis]]
    return ", ".join(filter(None, parts))
