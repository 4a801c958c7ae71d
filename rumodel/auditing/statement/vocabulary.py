"""What a statement's headings mean: the words of accountants, in English and Russian."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from rumodel.auditing.line_names import lines_called, words
from rumodel.auditing.statement.measures import splits
from rumodel.tables.grid import folded
from rumodel.tables.headings import is_total
from rumodel.tables.measures import parse_measure
from rumodel.tables.numbers import is_number

Quantity = Literal["amount", "vat", "vat_rate", "price", "volume"]
Product = Literal["capacity", "electricity", "penalty"]

# Of two columns for one role, the one whose heading is listed first is used.
ROLE_HEADINGS = {
    "name": ("name", "имя", "code", "код"),
    "line": (
        *("line", "line item", "item", "label", "indicator", "product"),
        *("показатель", "строка", "статья", "номенклатура", "наименование", "товар", "услуга"),
    ),
    "year": ("year", "год"),
    "period": (
        "расчетный период",
        "billing period",
        "period",
        "период",
        "отчетный период",
        "период поставки",
    ),
    "month": ("month", "месяц", "расчетный месяц", "billing month", "месяц поставки"),
    "quarter": ("quarter", "квартал"),
    "date": (
        *("date", "дата", "дата документа", "дата операции", "дата платежа"),
        *("invoice date", "document date", "posting date", "payment date"),
    ),
    "unit": (
        "unit",
        "units",
        "ед. изм.",
        "ед.изм.",
        "ед. изм",
        "ед.",
        "единица",
        "единица измерения",
        "единицы",
    ),
    "scheme": ("scheme", "схема"),
}
# These only help to find the header among titles.
USUAL_HEADINGS = (
    *("value", "amount", "figure", "value or total", "значение", "сумма", "величина"),
    *("buyer", "customer", "counterparty", "document", "invoice", "vat"),
    *("покупатель", "контрагент", "документ", "ндс", "сумма ндс", "стоимость"),
)

_BUYER = re.compile(
    r"(наименование |код )?(покупател|контрагент|плательщик|потребител|клиент|участник)\w*( \w+)?"
    r"|(buyer|customer|counterparty|payer|client|offtaker|purchaser)s?( name| code)?"
)
_DOCUMENT = re.compile(
    r"(№|#|no\b|n$|id\b|row$|номер).*|.*(№|\b(no\.?|number|id|ref\.?|номер))"
    r"|(документ|регистратор|договор|счет|акт|упд|инн|кпп|огрн|окпо|гтп|код гтп|дт|кт)\b.*"
    r"|(document|doc|invoice|contract|account|reference|tin|inn)( type)?"
)
_UNREADABLE_FIGURE = re.compile(
    r"[-(]?\d[\d ,.]*(?:\d{3}[.,]\d\d\D|(?:тыс|млн|млрд|k|m|mn|mln|bn|million)\b)"
)
_COMPANY = re.compile(r"\b(ооо|оао|зао|пао|ао|гуп|муп|фгуп|ип|llc|p?jsc|ojsc|ltd|plc)\b")
_CORRECTION = re.compile(
    r"сторно|корректировк|исправлени|перерасчет|reversal|correction|adjustment|credit note"
)

_VAT_WORD = r"(?:ндс|vat)\b(?: (?:по ставке |at )?\d\d? %)?"
_OF_MONEY = r"(?=$| (?:amount|payment|ru[br]|thousand|million|руб|тыс|млн|₽))"  # not "net income"
_WITHOUT_VAT = re.compile(
    rf"\b(?:(?:без|не включая)(?: учета)?|excl\w*|ex|without|net of|before|w o) {_VAT_WORD}"
    rf"|\bбез налога(?: всего)?|^net{_OF_MONEY}"
)
_WITH_VAT = re.compile(
    rf"\b(?:(?:с|вкл|включая|в т ч|в том числе)(?: учетом)?|incl?|including|with|gross of) {_VAT_WORD}"
    rf"|\bс налогом(?: всего)?|^gross{_OF_MONEY}"
)
_VAT_INCLUDED = re.compile(r"(в т ч|в том числе|of which) (ндс|vat)\b")

_PRODUCTS: dict[Product, str] = {
    "penalty": r"штраф\w*|неустойк\w*|penalt\w*",
    "capacity": r"мощност\w*|capacity",
    "electricity": r"электроэнерги\w*|электрическ\w* энерги\w*|э э|electricity|energy",
}
_AMOUNT = (
    r"сумма|стоимость|значение|величина|начислено|к оплате|оплата|плата|платеж"
    r"|value|amount|figure|value or total|sum|payments?"
)
_QUANTITIES: dict[Quantity, str] = {
    "vat_rate": r"ставка ндс|% ндс|налоговая ставка|vat rate",
    "vat": rf"(?:(?:{_AMOUNT}) )?(?:в т ч |в том числе |of which )?(?:{_VAT_WORD}|налога)(?: amount)?",
    "price": r"цена|тариф|price|unit price|tariff",
    "volume": r"объем|количество|кол во|volume|quantity|qty",
    "amount": _AMOUNT,
}
# Words that may stand beside a quantity or a product without changing what it is.
_FILLER = re.compile(
    rf"\b(?:{'|'.join(_PRODUCTS.values())}|по|за|на|от|дпм|виэ|договору|продаж\w*|реализаци\w*|постав\w*"
    r"|платежа|оплаты|обязательств|единицу|электрическ\w*|of|for|the|under|dpm|res|sales?|sold|supplied"
    r"|delivered|billed|invoiced|due|paid)\b"
)


class Meaning(NamedTuple):
    """A heading of a register, such as "Volume of capacity, MW"."""

    quantity: Quantity
    product: Product | None
    unit: str


@lru_cache(maxsize=4096)
def split_vat(text: str) -> tuple[str, bool | None]:
    """The text without "with VAT" or "without VAT", and which of the two it said."""
    spelt = words(_with_unit_last(text))
    for phrase, includes_vat in ((_WITHOUT_VAT, False), (_WITH_VAT, True)):
        if phrase.search(spelt):
            return " ".join(phrase.sub(" ", spelt).split()), includes_vat
    return spelt, None


def _with_unit_last(text: str) -> str:
    """A heading on two rows comes as "Amount, rub, VAT"."""

    def is_unit(part: str) -> bool:
        measure = parse_measure(part)
        return measure is not None and bool(measure.kinds)

    return " ".join(sorted(text.split(", "), key=is_unit))


def is_included_vat(heading: str) -> bool:
    """Whether it says "of which VAT", so that the amount beside it is gross."""
    return bool(_VAT_INCLUDED.match(words(heading)))


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    """None for a heading that names no amount, VAT, price or volume. Of a product alone, its unit tells which."""
    text, includes_vat = (words(heading), None) if is_included_vat(heading) else split_vat(heading)
    if text != "value" and not product_in(text) and lines_called(text):
        return None
    for name, unit in splits(text):
        bare, product = " ".join(_FILLER.sub(" ", name).split()), product_in(name)
        for quantity, spelling in _QUANTITIES.items():
            if re.fullmatch(spelling, bare):
                return Meaning("vat_rate" if quantity == "vat" and unit == "%" else quantity, product, unit)
        is_total_with_vat = includes_vat is not None and bare in ("", "всего", "итого", "total")
        if is_total_with_vat or (product and not bare):
            return Meaning(_quantity_of_unit(unit), product, unit)
    return None


def _quantity_of_unit(unit: str) -> Quantity:
    measure = parse_measure(unit)
    if measure is None or measure.kinds <= {"money"}:
        return "amount"
    return "price" if "money" in measure.kinds else "volume"


@lru_cache(maxsize=4096)
def product_in(text: str) -> Product | None:
    """What the text says is sold, or fined. None if it names both capacity and electricity, or neither."""
    found = [product for product, name in _PRODUCTS.items() if re.search(rf"\b({name})\b", words(text))]
    if not found and re.search(r"\b(дпм|dpm)\b", words(text)):
        return "capacity"
    return found[0] if len(found) == 1 or "penalty" in found else None


def names_and_units(text: str) -> list[tuple[str, str]]:
    """Each way to read the text as a name and a unit, wherever its words on VAT stand."""
    return [*splits(text), *splits(split_vat(text)[0])]


@lru_cache(maxsize=4096)
def names_a_line(text: str) -> bool:
    return any(lines_called(name) for name, _ in names_and_units(text))


def unit_ending(text: str) -> str:
    """The longest unit that the text ends with, apart from its words on VAT."""
    return splits(split_vat(text)[0])[-1][1]


def is_buyer_heading(heading: str) -> bool:
    """Also "Month / Buyer", over a column in which the two take turns."""
    return any(_BUYER.fullmatch(words(part)) for part in re.split(r"[/\\,]", heading))


def is_document_heading(heading: str) -> bool:
    """Numbers under such a heading are no figures."""
    return bool(_DOCUMENT.fullmatch(folded(heading)))


def is_group_heading(text: str) -> bool:
    """1C lists the levels of an outline one under another, in the header of a single column."""
    is_role = any(folded(text) in headings for headings in ROLE_HEADINGS.values())
    return is_role or is_buyer_heading(text) or (is_document_heading(text) and not re.search(r"\d", text))


def is_figure(cell: str) -> bool:
    """Also one that cannot be read, such as "197 млн", so that its column is not taken for remarks."""
    return is_number(cell) or bool(_UNREADABLE_FIGURE.match(folded(cell)))


def is_money(cell: str) -> bool:
    """Rubles and kopeks, which no document or account has for its number."""
    return bool(re.fullmatch(r"[-(]?\d[\d ,.]{2,}\d[.,]\d\d\)?", folded(cell))) and is_number(cell)


def is_company(cell: str) -> bool:
    return bool(_COMPANY.search(folded(cell)))


def is_correction(cell: str) -> bool:
    return bool(_CORRECTION.search(folded(cell)))


@lru_cache(maxsize=4096)
def says_total(text: str) -> bool:
    """Whether a label says "total", and is not the name of a line such as "Total CAPEX"."""
    is_spelt_so = is_total(text) or re.search(r"^оборот|\b(итог|итого|всего|total):?$", folded(text))
    return bool(is_spelt_so) and not names_a_line(text)


def what_is_totalled(text: str) -> str:
    """The period or the buyer in a label such as "Total for January" or "January total"."""
    total = r"(grand |sub|общий )?(totals?|итого?|всего|обороты?)\b:?"
    return re.sub(rf"^{total} ?(за |по |for |of |in )?| {total}$", "", folded(text)).strip(" :")
