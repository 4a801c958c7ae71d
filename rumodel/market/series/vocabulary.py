"""What the words of a heading mean, in English and Russian. Patterns match `folded` text."""

from __future__ import annotations

import re

from rumodel.core.language import Text
from rumodel.market.series.kinds import BASE_RATE, INFLATION, KEY_RATE, PRICE, Kind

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
    r"|^(№ ?|номер )?(turbine|wtg|inverter|вэу|инвертора?|(гидро)?агрегата?|турбин[аы])( (no\.?|number|№))?$"
)
NOTES = re.compile(r".{0,30}\b(notes?|comments?|remarks?|footnotes?|примечани[ея]|комментари[ий])")
UNIT = re.compile(r"units?( of measure)?|ед(\.|иниц[аы]) ?изм(\.|ерения)?")
SURVEY_ROUND = re.compile(
    r"survey|\bround\b|vintage|(forecast|release|publication) date|date of (the )?(forecast|release|publication)"
    r"|опрос|раунд|дата (прогноза|публикации|выпуска)"
)
WEEKLY = re.compile(r"week|недел")
COUNTER = re.compile(r"(№|#|n|no\.?|id|index|row|unnamed: \d+)( ?п/?п)?|№.*")

VOLUME = re.compile(
    r"volume|^vol\b|consumption|production|generation|output|\bload\b|demand|quantity|объем|потреблени"
    r"|производств|выработк|генераци"
)
KEY_RATE_WORDS = re.compile(r"key ?rate|policy rate|ключев|рефинанс")
BUYERS_PRICE = re.compile(r"consumer price\b(?! in)")  # as against "consumer price index"
FOREIGN_MONEY = re.compile(r"[$€]|\b(usd|eur|euros?|евро|долл\w*)\b")
GROWTH = re.compile(
    r"%|(?<!with )(?<!including )growth(?! scenario)|(?<!с учетом )рост|темп|percent|к пред\w+ (году|месяцу)|г/г"
)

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
        rf"{_NEVER}|{_CHANGE}|{KEY_RATE_WORDS.pattern}|^ставка$|%|capacity|мощност|нефт|\bгаз|\b(oil|gas|coal)\b"
        r"|производител|barrel|баррел|\bbbl\b|\bbrent\b"
    ),
    BASE_RATE: re.compile(
        rf"{_NEVER}|{_CHANGE}|{KEY_RATE_WORDS.pattern}|coupon(?<!zero.coupon)|\bкупон|spread|спред"
    ),
    INFLATION: re.compile(rf"{_NEVER}|{KEY_RATE_WORDS.pattern}|producer|\bppi\b|производител"),
    KEY_RATE: re.compile(
        rf"{_NEVER}|{_CHANGE}|spread|спред|neutral|нейтральн|\bfed\b|\becb\b|\bфрс\b|\bецб\b"
    ),
}
RUSSIA = re.compile(r"\b(russia|russian federation|rus|россия|российская федерация|рф)\b")
ALL_ITEMS = re.compile(r"все товары и услуги|^товары и услуги|all items|headline")
RECORDED = re.compile(r"\b(отчет|факт\w*|actuals?|history|historical|reported|outturn)\b")
EXPECTED = re.compile(
    r"\b(оценка|прогноз\w*|план|ожидаем\w*|estimates?d?|forecasts?|project(ed|ions?))\b|(?<=\d{4}) ?[efпо]$"
)
SCENARIO = re.compile(
    r"\b(базовый(?! (ипц|индекс))|(консервативн|целев|оптимистичн|пессимистичн|стрессов|рисков"
    r"|проинфляционн|дезинфляционн)\w*"
    r"|base(?! (rate|year))(line| case)?|conservative|optimistic|pessimistic|(up|down)side"
    r"|(вариант|сценарий|scenario) ?\d|\d ?вариант)\b"
)
SCENARIO_HEADING = re.compile(r"scenario|сценарий|вариант")
LAST_RECORDED_YEAR = re.compile(r"estimates start after|last actual")
FROM_A_DATE = re.compile(
    r"действ|effective|\bfrom\b|since|дата (изменения|решения|установ)|date of change|^с$"
)
_CONSTANT_PRICES = (
    r"в ценах \w* ?(19|20)\d\d|(постоянн|сопоставим|неизменн|реальн)\w+ (цен|выраж|руб)"
    r"|constant|\breal\b|(19|20)\d\d (prices|rub)",
    Text("constant prices", "постоянные цены"),
)
_YEAR_END = (r"на конец года|end.of.year|year.end", Text("the year's end", "на конец года"))
# For each kind: the model's basis, and the words of others.
BASES: dict[Kind, tuple[Text, list[tuple[str, Text]]]] = {
    PRICE: (
        Text("the day-ahead price in nominal rubles, net of VAT", "цена РСВ в текущих рублях без НДС"),
        [
            (
                r"(\bс|включая|в т\. ?ч\.?)( учетом)? ндс|(incl\w*\.?|with|gross of) vat",
                Text("with VAT", "с НДС"),
            ),
            _CONSTANT_PRICES,
            (
                r"одноставочн|рознич|конечн\w+ потреб|retail|end.user|с учетом мощност",
                Text("a retail or all-in price", "розничная или одноставочная цена"),
            ),
        ],
    ),
    INFLATION: (
        Text("consumer prices, December on December", "потребительские цены, декабрь к декабрю"),
        [
            (
                r"в среднем за год|среднегодов|(annual|year\w*|period) average|\baverage\b"
                # The World Bank's indicator does not say so in its name.
                r"|consumer prices \(annual %\)|потребительские цены \((% в год|годов\w+ %)\)|fp\.?cpi\.?totl",
                Text("a yearly average", "в среднем за год"),
            ),
            (
                r"deflator|дефлятор|producer|\bppi\b|\bицп\b|производител|wholesale",
                Text("another index than consumer prices", "иной индекс, чем ИПЦ"),
            ),
        ],
    ),
    BASE_RATE: (
        Text("the year's mean nominal yield", "средняя за год номинальная доходность"),
        [
            (r"\breal\b|реальн|офз-?ин", Text("a real yield", "реальная доходность")),
            _YEAR_END,
        ],
    ),
    KEY_RATE: (
        Text("the year's mean key rate", "средняя за год ключевая ставка"),
        [(r"\breal\b|реальн", Text("a real rate", "реальная ставка")), _YEAR_END],
    ),
}
OWN_BASIS = {
    PRICE: re.compile("без ндс|текущ|nominal"),
    BASE_RATE: re.compile("текущ|nominal"),
    KEY_RATE: re.compile("средн|average|mean"),
    INFLATION: re.compile("декабр|december|end.of.(period|year)|year.end|конец года"),
}
PART_OF_THE_BASKET = re.compile(
    r"продовольств|базов\w* (ипц|инфл|индекс)|\bбипц|плодоовощ|(?<!товары и )(?<!товаров и )\bуслуг"
    r"|\b(core|food|energy)\b"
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
