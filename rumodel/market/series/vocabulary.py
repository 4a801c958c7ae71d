"""What the words of a heading mean, in English and Russian. Patterns match `folded` text."""

from __future__ import annotations

import re

from rumodel.market.series.kinds import BASE_RATE, INFLATION, PRICE, Kind

DATE = re.compile(
    r"date|time|period$|^(day|month|year|dt|ds)\b|дат[аы]|период$|^(день|сутки|месяц|год|время)\b"
)
YEAR = re.compile(r"(year|yr|год|годы)")
MONTH = re.compile(r"(month|mon|месяц|мес\.?)( number| no\.?)?|(номер|№) месяца")
QUARTER = re.compile(r"quarter|квартал|кв\.?")
DAY = re.compile(r"day|день|число")
HOUR = re.compile(r"((trade|номер|№) ?)?(hours?|hr|he?|time|interval|час[аы]?|ч\.?|время|интервал)\b.{0,15}")
ZONE = re.compile(r"zone|\bзон[аы]\b|^цз$|^pz$")
KEY = re.compile(
    r"maturity|tenor|\bterm\b|^period$|срок|\bnode|узел|узла|\bbus\b|\b(id|code|код)\b|region|регион"
)
COUNTER = re.compile(r"(№|#|n|no\.?|id|index|row|unnamed: \d+)( ?п/?п)?|№.*")

VOLUME = re.compile(
    r"volume|^vol\b|consumption|production|generation|output|\bload\b|demand|quantity|объем|потреблени"
    r"|производств|выработк|генераци"
)
KEY_RATE = re.compile(r"key ?rate|policy rate|ключев|рефинанс")
BUYERS_PRICE = re.compile(r"consumer price\b(?! in)")  # as against "consumer price index"
FOREIGN_MONEY = re.compile(r"[$€]|\b(usd|eur|euros?|евро|долл\w*)\b")

NAMES: dict[Kind, re.Pattern[str]] = {
    INFLATION: re.compile(r"inflation|cpi|\bipc\b|consumer price|инфляц|\bипц\b|потребительских цен"),
    BASE_RATE: re.compile(
        r"yield|\bytm\b|base ?rate|\bofz\b|zcyc|доходност|\b(дго|офз|кбд)\b|базовая ставка"
    ),
    PRICE: re.compile(
        r"price(?! zone)|\b(lmp|dam|rsv|рсв)\b|day.ahead|\bцен[аы]?\b"
        r"|(руб|rub|коп|₽)\w*\.? ?(/|за|per)? ?([мк]вт|[mk]wh)"
    ),
}
# Quotation sites head a yield "Price" or "Close", and statistical tables head anything "Value".
GENERIC = re.compile(r"\b(price(?! zone)|close|last|value|rate|цена|закрыти[ея]|закр|посл|значение|ставка)\b")

_NEVER = (
    r"\b(open|high|low|max\w*|min(imum)?|duration|adj|target|expect\w*|weight|count|share)\b|\bоткр|\bмакс|\bмин\b"
    r"|\bминим|дюраци|\bцель\b|таргет|ожидан|\bвес\b|\bдоля\b|\bкурс|exchange rate"
)
_CHANGE = r"change|\bchg\b|\bизм(\b|ен)(?!\.? ?$)|% ?изм|^изм|прирост"
NOT_THE_SERIES: dict[Kind, re.Pattern[str]] = {
    PRICE: re.compile(
        rf"{_NEVER}|{_CHANGE}|{KEY_RATE.pattern}|^ставка$|%|capacity|мощност|нефт|\bгаз|\b(oil|gas|coal)\b"
        r"|производител"
    ),
    BASE_RATE: re.compile(
        rf"{_NEVER}|{_CHANGE}|{KEY_RATE.pattern}|coupon(?<!zero.coupon)|\bкупон|spread|спред"
    ),
    INFLATION: re.compile(rf"{_NEVER}|{KEY_RATE.pattern}|producer|\bppi\b|производител"),
}
RUSSIA = re.compile(r"\b(russia|russian federation|rus|россия|российская федерация|рф)\b")
PART_OF_THE_BASKET = re.compile(
    r"продовольств|базов|плодоовощ|(?<!товары и )(?<!товаров и )\bуслуг|\b(core|food|energy)\b"
    r"|(?<!goods and )services"
)

_ZONE_WORD = r"(?:цз|зон[аеы]|zone|pz)(?: (?:id|code|no\.?|number))?"
_ZONES = {
    1: re.compile(
        rf"{_ZONE_WORD}[ №:,=-]*(?:1|i)\b(?![.,]\d)|\b(?:1|i)(?:-?[а-я]{{1,2}}|st)? ?(?:цз|ценов|зон|price zone|zone)"
        r"|\bперв(?:ая|ой)\b|first (?:price )?zone|europ|европ"
    ),
    2: re.compile(
        rf"{_ZONE_WORD}[ №:,=-]*(?:2|ii)\b(?![.,]\d)|\b(?:2|ii)(?:-?[а-я]{{1,2}}|nd)? ?(?:цз|ценов|зон|price zone|zone)"
        r"|\bвтор(?:ая|ой)\b|second (?:price )?zone|\bsib|сибир"
    ),
}
_TERM = r"(?<![\d.,])(\d{1,3}(?:[.,]\d+)?)"
_MATURITIES = (
    (re.compile(rf"{_TERM}[ -]?(?:m|mo|months?|мес\w*)\b"), 1 / 12),
    (re.compile(rf"{_TERM}[ -]?(?:y|yrs?|years?|л|лет\w*|года?|г)\b"), 1),
    (re.compile(rf"(?:period|maturity|tenor|term|срок[^\d]*|\by)[ ,:]*{_TERM}$"), 1),
    (re.compile(rf"(?:^|, ){_TERM}$"), 1),
)


def kind_named(text: str) -> Kind | None:
    """ "Consumer price index" has the word price in it, so the kinds are tried in order."""
    return next((kind for kind, names in NAMES.items() if names.search(text)), None)


def zone_named(text: str, beside_siberia: bool = False) -> int | None:
    """Only beside a column for Siberia does "eur" mean Europe, and not euros."""
    zones = [zone for zone, words in _ZONES.items() if words.search(text)]
    if not zones and beside_siberia and re.search(r"\beur?\b", text):
        return 1
    return zones[0] if len(zones) == 1 else None


def maturity_named(text: str) -> float | None:
    """In years."""
    for words, years in _MATURITIES:
        if found := words.search(text):
            return round(float(found[1].replace(",", ".")) * years, 6)
    return None
