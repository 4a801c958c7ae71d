"""The year, quarter, month or span of months that a heading or a cell stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.fields import FIRST_YEAR, LAST_YEAR
from rumodel.core.language import runs
from rumodel.tables.date_spellings import month_named, quarter_named, spelling_of
from rumodel.tables.dates import FULL_DATE, Dates, Precision, parse_dates
from rumodel.tables.grid import folded
from rumodel.tables.numbers import is_bare_number
from rumodel.tables.patterns import pattern_of

YEARS = range(FIRST_YEAR, LAST_YEAR + 1)
# A date counts only where it plainly stands for its whole year.
_YEAR = re.compile(
    r"'?(?:fy ?|cy ?|year |(?:0?1[./-]0?1|31[./-]12|12/31)[./-])?(\d)[ ,.]?(\d{3})"
    r"(?:[.,]0+|[-/.](?:01[-/.]01|12[-/.]31)| ?(?:г\.?|год|[aefbпфо]))?"
    r"(?:,? ?\(?(?:факт|отч[её]т|оценка|прогноз|план|бюджет|actual|estimate|forecast|budget)\)?)?\*?"
)
_YEAR_WITHIN = re.compile(r"(?<!\d)((?:19|20)\d\d)(?!\d)(?: ?(?:года?|гг?)\b\.?)?")
_HALF = r"(?:-?о?е|st|nd)?[ -]?(?:полугодие|полуг|пол|п/г|пг|half(?:[- ]year)?(?: of)?|hy?)"
_HALVES = (
    re.compile(rf"(?:1|i|перв|first){_HALF}|hy? ?1"),
    re.compile(rf"(?:2|ii|втор|second){_HALF}|hy? ?2"),
)
_COUNTS = {"три": 3, "three": 3, "шесть": 6, "six": 6, "девять": 9, "nine": 9}
_FIRST_MONTHS = re.compile(
    rf"(?:first )?([1-9]|1[0-2]|{'|'.join(_COUNTS)})[ -]?(?:месяц(?:а|ев)|мес|months(?: of)?|[mм])"
)
_UNTIL = re.compile(r"[-–—…]|\b(?:по|to|through)\b")
_FOR = re.compile(r"\b(?:за|for) (?:период |the )?")
_MOST_WORDS = 8  # in a period's name


class Period(NamedTuple):
    year: int
    first: int = 1  # month
    length: int = 12  # may reach into the next year

    @classmethod
    def between(cls, first: int, last: int) -> Period:
        """From one month to another, both counted from January of the year 0."""
        return cls(first // 12, first % 12 + 1, last - first + 1)

    @property
    def months(self) -> range:
        """Counted from January of the year 0."""
        return range(12 * self.year + self.first - 1, 12 * self.year + self.first - 1 + self.length)

    @property
    def is_year(self) -> bool:
        return (self.first, self.length) == (1, 12)

    @property
    def crosses_years(self) -> bool:
        return self.first + self.length > 13

    def contains(self, other: Period) -> bool:
        return other.months[0] in self.months and other.months[-1] in self.months

    def widened(self, length: int) -> Period:
        """The quarter, half-year or year in which it starts."""
        return Period(self.year, (self.first - 1) // length * length + 1, length)

    def __str__(self) -> str:
        if self.is_year:
            return str(self.year)
        if self.length == 3 and self.first % 3 == 1:
            return f"{self.year}-Q{self.first // 3 + 1}"
        start = f"{self.year}-{self.first:02}"
        last_year, last_month = divmod(self.months[-1], 12)
        if self.crosses_years:
            return f"{start}…{last_year}-{last_month + 1:02}"
        return start if self.length == 1 else f"{start}…{last_month + 1:02}"


def spans_of(months: Iterable[int]) -> list[Period]:
    """The fewest periods that hold just these months, each within one year."""
    by_year: dict[int, list[int]] = {}
    for month in sorted(set(months)):
        by_year.setdefault(month // 12, []).append(month)
    return [Period.between(run[0], run[-1]) for own in by_year.values() for run in runs(own)]


def year_of(cell: str) -> int | None:
    found = _YEAR.fullmatch(cell.lower())
    return int(found[1] + found[2]) if found and int(found[1] + found[2]) in YEARS else None


def year_within(text: str) -> str:
    """The one year that a title or a label names, if it names just one."""
    years = set(_YEAR_WITHIN.findall(text))
    return years.pop() if len(years) == 1 else ""


@lru_cache(maxsize=4096)
def is_period(cell: str) -> bool:
    cell = _without_preposition(cell)
    is_date = spelling_of(pattern_of(cell), False) and not is_bare_number(cell.replace(".", "/"))
    return bool(year_of(cell) or month_named(cell) or quarter_named(cell) or is_date or _span_of(cell))


def period_paid_for(text: str) -> str:
    """The period that a text names after "for", as in "Reversal for January 2025"; else nothing."""
    for tail in _FOR.split(folded(text))[1:]:
        words = tail.split()[:_MOST_WORDS]
        for count in range(len(words), 0, -1):
            label = " ".join(words[:count]).rstrip(",;:)")
            if is_period(label) and len(FULL_DATE.findall(label)) != 1:
                return label
    return ""


@lru_cache(maxsize=4096)
def label_of(parts: tuple[str, ...], usual_year: str) -> str:
    """One label from the cells that date a figure, such as "2019" over "March"."""
    given = [_without_preposition(part) for part in parts if part]
    year = next((str(year_of(part)) for part in given if year_of(part)), usual_year)
    for part in given:
        if month := month_named(part):
            return f"{year}-{month:02}" if year else part
        if quarter := quarter_named(part):
            return f"{year}Q{quarter}" if year else part
        if span := _span_of(part):
            return part if span.year or not year else f"{part} {year}"
    return next((part for part in given if is_period(part) and not year_of(part)), next(iter(given), ""))


def periods_of(labels: Iterable[str], days_are_months: bool = False) -> dict[str, Period]:
    """Labels are read together: 31.12.2019 is a year among year ends, and a quarter among quarter ends."""
    spans = {label: _span_of(label) for label in set(labels) if label}
    found = {label: span for label, span in spans.items() if span and span.year}
    texts = sorted(label for label, span in spans.items() if not span)
    dates = _dates(texts)
    days = [
        at for at in np.flatnonzero(dates.precision == Precision.DAY) if len(FULL_DATE.findall(texts[at])) < 2
    ]
    months = {int(dates.month[at]) for at in days}
    quarter_edges = {1, 4, 7, 10} if all(dates.day[at] == 1 for at in days) else {3, 6, 9, 12}
    months_in_a_date = 1
    if not days_are_months and all(year_of(texts[at]) for at in days):
        months_in_a_date = 12
    elif not days_are_months and len(months) > 1 and months <= quarter_edges:
        months_in_a_date = 3
    for at, text in enumerate(texts):
        month, precision = Period(int(dates.year[at]), int(dates.month[at]), 1), dates.precision[at]
        ends, year = FULL_DATE.findall(text), year_of(text)
        if len(ends) == 2 and precision:
            found[text] = month._replace(length=int(np.ptp(_dates(ends).months)) + 1)
        elif year and (precision != Precision.DAY or months_in_a_date == 12):
            found[text] = Period(year)
        elif precision > Precision.YEAR:
            lengths = {Precision.QUARTER: 3, Precision.MONTH: 1}
            found[text] = month.widened(lengths.get(precision, months_in_a_date))
    return found


def _without_preposition(cell: str) -> str:
    found = _FOR.match(cell.lower())
    return cell[found.end() :] if found else cell


def _span_of(cell: str) -> Period | None:
    """A half-year, the first months of a year, or "January to March". Its year is 0 if none is named."""
    text = re.sub(r"^(с|from) ", "", folded(cell[:80]))
    if FULL_DATE.search(text):
        return None
    year, name = _year_and_rest(text)
    for half, spelling in enumerate(_HALVES):
        if spelling.fullmatch(name):
            return Period(year, 6 * half + 1, 6)
    if first_months := _FIRST_MONTHS.fullmatch(name):
        return Period(year, 1, _COUNTS.get(first_months[1]) or int(first_months[1]))
    for mark in _UNTIL.finditer(text):
        start, end = _end_of_span(text[: mark.start()], mark[0]), _end_of_span(text[mark.end() :], mark[0])
        if start and end:
            end = end._replace(year=end.year or start.year)
            start = start._replace(year=start.year or max(end.year - (start.first > end.first), 0))
            return Period.between(start.months[0], end.months[-1]) if start <= end else None
    return None


def _year_and_rest(text: str) -> tuple[int, str]:
    return int(year_within(text) or 0), _YEAR_WITHIN.sub(" ", text, count=1).strip(" .,/-_")


def _end_of_span(text: str, mark: str) -> Period | None:
    """A month's number needs its year, or "2025-01-03" would be January to March."""
    year, name = _year_and_rest(text)
    if quarter := quarter_named(name):
        return Period(year, 3 * quarter - 2, 3)
    is_numbered = re.fullmatch(r"0?[1-9]|1[0-2]", name) and (year or mark == "…")
    month = int(name) if is_numbered else month_named(name)
    return Period(year, month, 1) if month else None


def _dates(texts: list[str]) -> Dates:
    cells = np.array(texts, dtype=object)
    try:
        return parse_dates(cells)
    except InputError:  # 01/02/2019: a statement's periods are not the first days of one January
        return max(
            (parse_dates(cells, order) for order in ("dmy", "mdy")),
            key=lambda dates: len(set(dates.months[dates.found])),
        )
