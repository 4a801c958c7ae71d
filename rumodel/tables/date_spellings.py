"""Names of months and quarters, and the ways to write a date, as regular expressions over its pattern ("99.99.9999").

Fields: y year, m month, name a month's name, d day, q quarter, and a, b for a day and a month in an order
that only the whole column can tell.
"""

from __future__ import annotations

import re
from functools import lru_cache

from rumodel.tables.grid import folded

_MONTHS = [
    re.compile(name)
    for name in (
        "jan(uary)?|янв(ар[ьяе])?",
        "feb(ruary)?|фев(р|рал[ьяе])?",
        "mar(ch)?|мар(т[ае]?)?",
        "apr(il)?|апр(ел[ьяе])?",
        "may|ма[йяе]",
        "june?|июн[ьяе]?",
        "july?|июл[ьяе]?",
        "aug(ust)?|авг(уст[ае]?)?",
        "sep(t|tember)?|сен(т|тябр[ьяе])?",
        "oct(ober)?|окт(ябр[ьяе])?",
        "nov(ember)?|ноя(б|бр[ьяе])?",
        "dec(ember)?|дек(абр[ьяе])?",
    )
]
_TRAILING = re.compile(r"\.? ?(\d\)|[*¹²³⁴-⁹]+\)?)?$")
_QUARTER = re.compile(r"q ?([1-4])|([1-4]|i{1,3}|iv)(?:-?й)? ?(?:q|quarter|кв|квартал)")
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}


def month_named(cell: str) -> int | None:
    word = _TRAILING.sub("", folded(cell[:40]))
    return next((number for number, name in enumerate(_MONTHS, 1) if name.fullmatch(word)), None)


def quarter_named(cell: str) -> int | None:
    found = _QUARTER.fullmatch(_TRAILING.sub("", folded(cell[:40])))
    return (ROMAN.get(found[2]) or int(found[1] or found[2])) if found else None


_YEAR = r"(?P<y>9999)"
_ANY_YEAR = r"'?(?P<y>9999|99)"
_DAY = r"(?P<d>99?)(?:st|nd|rd|th)?"
_NAME = r"(?P<name>[a-zа-яё]{3,9})\.?"
_GAP = r"[-/., ]{0,2}"
_CLOCK = r"(?P<hour>99?):(?P<minute>99)(?::(?P<second>99)(?:[.,]9+)?)? ?(?P<half>[ap]m)?"
_ZONE = r"(?: ?(?:z|utc|gmt|msk|мск))?(?: ?[-+–] ?99?(?::?99)?)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun|пн|вт|ср|чт|пт|сб|вс)[a-zа-я]*\.?,? )?"
_YEAR_WORD = r"(?: ?(?:г|год|года)\.?)?"
_FOOTNOTE = r" ?(?:9\)|[*¹²³⁴-⁹]+\)?)?"
_UNTIL = r"(?: ?(?:[-–—]|по|to) ?(?:99\.99\.9999|9999-99-99)(?: ?г\.?)?)?"  # a period goes by its first day
# An interval goes by its start.
_UNTIL_CLOCK = (
    r"(?: ?(?:[-–—/]|по|до|to) ?(?:(?:99?[./]99?[./]9999|9999-99-99)(?:t|,? ))?99?:99(?::99)? ?(?:[ap]m)?)?"
)
_ZONE_NAME = r"(?: ?\([a-zа-я/+9:]{3,10}\))?"
_TIME = rf"(?:(?:t|,? |,? [cс] | ?[-–—] ){_CLOCK}{_ZONE}{_UNTIL_CLOCK}{_ZONE}{_ZONE_NAME})?"
_STANDING_WORD = r"(?:факт|отч[её]т|actual|оценка|прогноз|план|estimate|forecast|projection|[efпо])"
_STANDING = rf"(?:,? ?\(?{_STANDING_WORD}(?: ?/ ?{_STANDING_WORD})?[*¹²³⁴-⁹]*\)?| \[yr9999\])?"

_WITH_DAY = (
    rf"{_YEAR}(?P<mark>[-/. ])(?P<m>99?)(?P=mark)(?P<d>99?)",
    rf"{_YEAR}(?P<m>99)(?P<d>99)",
    rf"(?P<a>99?)(?P<mark>[-/. ])(?P<b>99?)(?P=mark){_ANY_YEAR}",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[-/., ]{{1,2}}{_ANY_YEAR}",
    rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}",
)
_WITHOUT_DAY = (
    rf"{_YEAR}(?:\.9)?",
    rf"{_YEAR}{_YEAR_WORD} ?[-–—] ?9999(?: ?гг\.?| годы)?",  # a range goes by its first year
    rf"{_YEAR}(?:[-/_ ]|[- ]?[mм])(?P<m>99?)",
    rf"{_YEAR}\.?(?P<m>99)",
    rf"(?P<m>99?)[-/., ]{_YEAR}",
    rf"{_NAME}{_GAP}{_ANY_YEAR}",
    rf"{_YEAR}{_YEAR_WORD}{_GAP}{_NAME}",
    rf"{_YEAR}{_GAP}q(?P<q>9)",
    rf"q(?P<q>9){_GAP}{_YEAR}",
    rf"(?:(?P<q>9)|(?P<roman>i{{1,3}}|iv)) ?(?:q|кв|квартал){_GAP}{_YEAR}",
)
_SPELLINGS = (
    *(rf"'?(?:[сc] |from )?{_WEEKDAY}{date}{_YEAR_WORD}{_TIME}{_UNTIL}{_FOOTNOTE}" for date in _WITH_DAY),
    *(rf"'?{date}{_YEAR_WORD}[*¹²³⁴-⁹]*{_STANDING}{_FOOTNOTE}" for date in _WITHOUT_DAY),
)
# Plain numbers, which count as dates only in a column that is known to hold dates.
_COUNTED = (
    r"(?P<serial>99999)(?:[.,](?P<fraction>9{1,9})9*)?",
    r"(?P<unix>9{9,10})(?:999)?",
    r"(?P<m>99?)[.,](?P<clipped>999?)",  # 10.2020 kept as a number loses its last zero
)


@lru_cache(maxsize=4096)
def spelling_of(pattern: str, counted: bool) -> re.Match[str] | None:
    if "9" not in pattern:
        return None
    for spelling in _SPELLINGS + (_COUNTED if counted else ()):
        found = re.fullmatch(spelling, pattern)
        if found and ((name := found.groupdict().get("name")) is None or month_named(name)):
            return found
    return None
