"""What a statement's headings and names mean, by the words of accountants in data/table-words.toml."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from rumodel.auditing.line_names import lines_called, words
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.readers.numbers import is_number
from rumodel.readers.units import measure_in, parse_measure, splits
from rumodel.readers.words import clean, folded, is_total, says, spellings, what_is_totalled

Quantity = Literal["vat_rate", "vat", "price", "volume", "amount"]
Product = Literal["penalty", "capacity", "electricity"]

IGNORE = "ignore"
DATING = ("year", "quarter", "month", "period", "date")
_LABELS = (
    *DATING,
    "name",
    "line",
    "unit",
    "currency",
    "scheme",
    "status",
    "buyer",
    "document",
    "balance",
    IGNORE,
)


class Meaning(NamedTuple):
    """A heading of a register, such as "Volume of capacity, MW"."""

    quantity: Quantity
    product: Product | None
    unit: str


class ColumnOption(Option):
    """`--column HEADING=MEANING`, which Python takes as a dict."""

    @classmethod
    def of(cls, heading: str, meaning: str) -> ColumnOption:
        return cls("column", f"{clean(heading)[:200]}={meaning}")

    def in_python(self) -> str:
        heading, _, meaning = str(self.value).rpartition("=")
        return f"columns={ {heading: meaning}!r}"


def what_is(name: str, finding: str) -> Message:
    """A ledger's amounts often include VAT without saying so, so that reading is offered too."""
    remedy = Text(
        "Say what it is with {}, or with {} if it includes VAT, or leave it out with {}. {} passes over all such "
        "figures",
        "Поясните его: {}, а если сумма включает НДС, то {}; либо исключите: {}. {} пропускает все такие числа",
    )
    options = [ColumnOption.of(name, meaning) for meaning in ("capacity.support", "gross", IGNORE)]
    return Message("unknown_heading", finding, remedy, [*options, Option("skip_unknown", True)])


def has(word: str, text: str) -> bool:
    return says(f"statement.{word}", words(text))


@lru_cache(maxsize=4096)
def label_role(heading: str) -> str:
    """Which kind of labels a heading stands over, if any. "Month / Buyer" is over buyers and their months."""
    if says("table.row_number", heading) or re.search("^[№#]|№$", heading):
        return "document"
    parts = [words(part) for part in re.split(r"[/\\,]", heading)]
    if any(says("statement_labels.buyer", part) for part in parts):
        return "buyer"
    names = (words(heading), words(re.split(r"[,(\[]", heading)[0]))
    role = next((role for name in names for role in _LABELS if says(f"statement_labels.{role}", name)), "")
    return "" if role in ("document", "balance") and names_a_line(heading) else role


@lru_cache(maxsize=4096)
def split_vat(text: str) -> tuple[str, bool | None]:
    """The text without "with VAT" or "without VAT", and which of the two it said."""
    # A heading on two rows comes as "Amount, rub, VAT".
    spelt = words(" ".join(sorted(text.split(", "), key=_is_unit)))
    for phrase, includes_vat in ((spellings("statement.net"), False), (spellings("statement.gross"), True)):
        if phrase.search(spelt):
            return " ".join(phrase.sub(" ", spelt).split()), includes_vat
    return spelt, None


def _is_unit(text: str) -> bool:
    return bool(parse_measure(text) and measure_in(text).kinds)


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    """None for a heading that names no amount, VAT, price or volume. Of a product alone, its unit tells which."""
    text, includes_vat = (words(heading), None) if has("included_vat", heading) else split_vat(heading)
    if text != "value" and not product_in(text) and lines_called(text):
        return None
    for name, unit in splits(text):
        bare, product = name, product_in(name)
        for word in (*get_args(Product), "filler"):
            bare = " ".join(spellings(f"statement.{word}").sub(" ", bare).split())
        for quantity in get_args(Quantity):
            if has(quantity, bare):
                return Meaning("vat_rate" if quantity == "vat" and unit == "%" else quantity, product, unit)
        is_total_with_vat = includes_vat is not None and not what_is_totalled(bare)
        if is_total_with_vat or (product and not bare):
            kinds = measure_in(unit).kinds
            return Meaning(
                "amount" if kinds <= {"money"} else "price" if "money" in kinds else "volume", product, unit
            )
    return None


@lru_cache(maxsize=4096)
def product_in(text: str) -> Product | None:
    """What the text says is sold, or fined. None if it names both capacity and electricity, or neither."""
    found: list[Product] = [product for product in get_args(Product) if has(product, text)]
    if not found and has("contract", text):
        return "capacity"
    return found[0] if len(found) == 1 or "penalty" in found else None


def names_and_units(text: str) -> list[tuple[str, str]]:
    """Each way to read the text as a name and a unit, wherever its words on VAT stand."""
    own_name = re.fullmatch(r"(\w+\.\w+)(?:,? (.*))?", text.strip())  # its point tells it from like words
    exact = [(own_name[1], split_vat(own_name[2] or "")[0])] if own_name else []
    return [*(pair for pair in exact if parse_measure(pair[1])), *splits(text), *splits(split_vat(text)[0])]


@lru_cache(maxsize=4096)
def names_a_line(text: str) -> bool:
    return any(lines_called(name) for name, _ in names_and_units(text))


@lru_cache(maxsize=4096)
def unit_ending(text: str) -> str:
    """The longest unit that the text ends with. The "г." of "2024 г., руб./кВт" does not make a price yearly."""
    return splits(re.sub(r"(?<=\d{4}) (г|года?)\b", "", split_vat(text)[0]))[-1][1]


def with_unit_of(meaning: str, heading: str) -> str:
    """A figure's new heading keeps the unit of the old one, and what that said of VAT."""
    if not meaning_of(meaning) and not names_a_line(meaning):
        return folded(meaning)
    unit = "" if unit_ending(meaning) else unit_ending(heading)
    basis = None if split_vat(meaning)[1] is not None else split_vat(heading)[1]
    return ", ".join(filter(None, [meaning, unit, {True: "with VAT", False: "without VAT", None: ""}[basis]]))


def is_called(text: str, given: str) -> bool:
    """Whether an option names the heading, with or without its unit."""
    return folded(text) == folded(given) or any(
        name == words(given) != "" for name, _ in names_and_units(text)
    )


def is_figure(cell: str) -> bool:
    """Also one that cannot be read, such as "197 млн", so that its column is not taken for remarks."""
    digits, rest = re.fullmatch(r"(?s)([-(]?\d[\d ,.]*)?(.*)", folded(cell)).groups()  # type: ignore[union-attr]
    if is_number(cell) or not digits:
        return is_number(cell)
    measure = parse_measure(rest)
    return bool(re.search(r"\d{3}[.,]\d\d\W*$", digits) or (measure and measure.multiple > 1))


@lru_cache(maxsize=4096)
def says_total(text: str) -> bool:
    """Whether a label says "total", and is not the name of a line such as "Total CAPEX"."""
    return is_total(text) and not names_a_line(text)
