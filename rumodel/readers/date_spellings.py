"""The ways to write a period, as regular expressions over a cell's pattern ("99.99.9999").

Groups: y year, m month, name a month's name, d day, q quarter, h half-year, n months to date, and a, b for a day and
a month in an order that only the whole column can tell.
"""

from __future__ import annotations

import re
from functools import cache, lru_cache

from rumodel.readers.words import entry

ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

# Plain numbers, which count as dates only under a heading that says so.
_COUNTED = (
    r"(?P<serial>99999)(?:[.,](?P<fraction>9{1,9})9*)?",
    r"(?P<unix>9{9,10})(?:999)?",
    r"(?P<m>99?)[.,](?P<clipped>999)",  # 10.2020 kept as a number loses its last zero
)
_CLOCK = r"(?P<hour>99?):(?P<minute>99)(?::(?P<second>99)(?:[.,]9+)?)? ?(?P<noon>[ap]m)?"


def _any(name: str) -> str:
    return "(?:" + "|".join(entry(f"date.{name}")) + ")"


@lru_cache(maxsize=1024)
def month_named(word: str) -> int:
    """From 1, or 0 for any other word."""
    names = enumerate(entry("date.months"), 1)
    return next((number for number, name in names if re.fullmatch(name, word)), 0)


@cache
def _spellings(counted: bool) -> list[re.Pattern[str]]:
    year, any_year, gap = "(?P<y>9999)", "'?(?P<y>9999|99)", "[-/., ]{0,2}"
    day, name = r"(?P<d>99?)(?:st|nd|rd|th)?", rf"(?P<name>{_any('months')})\.?"
    year_word = rf"(?: ?{_any('year')}\.?)?"
    zone = rf"(?: ?{_any('zone')})?(?: ?(?P<sign>[-+])(?P<zone_hour>99?)(?::?(?P<zone_minute>99))?)?"
    clock = rf"{_CLOCK}{zone}(?: ?\([a-zа-я/+9:]{{3,10}}\))?"
    with_day = (
        rf"{year}(?P<mark>[-/. ])(?P<m>99?)(?P=mark)(?P<d>99?)",
        rf"{year}(?P<m>99)(?P<d>99)",
        rf"(?P<a>99?)(?P<mark>[-/. ])(?P<b>99?)(?P=mark){any_year}",
        rf"[«\"]?{day}[»\"]?{gap}{name}{gap}{any_year}",
        rf"{name}{gap}{day}[-/., ]{{1,2}}{any_year}",
        rf"{year}{gap}{name}{gap}{day}",
    )
    ordinal = r"(?:(?P<{}>9)|(?P<roman_{}>i{{1,3}}|iv))(?:-?(?:[йея]|st|nd|rd|th))? ?"
    parts = (
        name,
        "q ?(?P<q>9)",
        ordinal.format("q", "q") + rf"{_any('quarter')}\.?",
        "h(?P<h>9)",
        ordinal.format("h", "h") + rf"{_any('half')}\.?",
    )
    without_day = (
        rf"{year}(?:\.9)?",
        rf"{year}(?:[-/ ]|[- ]?[mм])(?P<m>99?)",
        rf"{year}\.?(?P<m>99)",
        rf"(?P<m>99?)[-/., ]{year}",
        rf"(?P<n>99?) ?{_any('months_to_date')}\.?{gap}{year}",
        *(rf"{part}(?:{gap}{any_year})?" for part in parts),
        *(rf"{year}{year_word}{gap}{part}" for part in parts),
        rf"{day} ?{name}",
    )
    before, standing = rf"'?(?:{_any('before')} ?)?", _any("standing")
    weekday = rf"(?:{_any('weekday')}[a-zа-я]*\.?,? )?"
    marks = r"(?: ?(?:9\)|[*¹²³⁴-⁹]+\)?))?"
    after = rf"{marks}(?:,? ?\(?{standing}(?: ?/ ?{standing})?{marks}\)?| \[yr9999\])?{marks}"
    time = rf"(?:(?:t|,? |,? [cс] | ?[-–—] ){clock})?"
    spellings = (
        *(rf"{before}{weekday}{date}{year_word}{time}{marks}" for date in with_day),
        *(rf"{before}{period}{year_word}{after}" for period in without_day),
        before + clock,
        *(_COUNTED if counted else ()),
    )
    return list(map(re.compile, spellings))


@lru_cache(maxsize=4096)
def spelling_of(pattern: str, counted: bool = False) -> tuple[re.Match[str], ...]:
    """One match for a period, two for the ends of a range, and none for any other text."""

    def match(start: int, end: int) -> re.Match[str] | None:
        return next(filter(None, (one.fullmatch(pattern, start, end) for one in _spellings(counted))), None)

    whole = match(0, len(pattern))
    # In "00:00-01:00" the dash leads to the end of an interval, and not to a time zone.
    if whole and not (whole.groupdict().get("sign") == "-" and not re.search("9t9|:99:99|utc|gmt", pattern)):
        return (whole,)
    for dash in re.finditer(rf" ?(?:[-–—/]|\.\.|…) ?| {_any('until')} ", pattern):
        if (first := match(0, dash.start())) and (last := match(dash.end(), len(pattern))):
            return first, last
    return (whole,) if whole else ()
