"""The year, quarter, month or span of months that a heading or a cell stands for."""

from __future__ import annotations

import calendar
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rumodel.core.errors import InputError
from rumodel.core.language import runs
from rumodel.readers.date_spellings import spelling_of
from rumodel.readers.grid import Cells, cells_of
from rumodel.readers.patterns import pattern_of
from rumodel.readers.periods import DAY, MONTH, SPAN, YEAR, Periods, parse_periods, phrases_in
from rumodel.readers.words import says

_MONTHS_IN_ADVANCE = 2  # a month that is further ahead of a payment than this is taken to be a past one


class Period(NamedTuple):
    year: int  # 0 until it is known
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


class When(NamedTuple):
    """A period as a cell has it. A date has its month and its `day`."""

    period: Period
    day: int = 0

    @property
    def is_edge(self) -> bool:
        return self.day in (1, calendar.monthrange(self.period.year or 1, self.period.first)[1])


def read_periods(
    cells: Cells, date_format: str | None, counted: bool = False, from_1904: bool = False
) -> list[When | None]:
    """A column's or a header's periods. Of the two orders of day and month, values may strike one out."""
    try:
        return _whens(parse_periods(cells, date_format, counted=counted, from_1904=from_1904))
    except InputError as error:
        if date_format or error.messages[0].code != "which_date_format":
            raise
        # A statement's periods are the edges of months, and not the first days of one January.
        readings = [_whens(parse_periods(cells, order)) for order in ("dmy", "mdy")]
        left = [one for one in readings if all(when.is_edge for when in one if when and when.day)]
        if len(left) != 1 or len(set(left[0]) - {None}) < 2:
            raise
        return left[0]


def _whens(periods: Periods) -> list[When | None]:
    def spans(ends: Periods) -> list[When | None]:
        parts = zip(*(ends.parts[part].tolist() for part in (YEAR, MONTH, SPAN, DAY)), strict=True)
        return [
            When(Period(year, month or 1, span or 12), day) if year or month else None
            for year, month, span, day in parts
        ]

    def joined(first: When | None, last: When | None) -> When | None:
        if not first or not last:
            return first
        start, end = first.period, last.period._replace(year=last.period.year or first.period.year)
        shift = 12 * (start.year == end.year != 0 and start.first > end.first)  # November to February 2025
        return (
            When(Period.between(start.months[0] - shift, end.months[-1]))
            if start.months[0] - shift <= end.months[-1]
            else None
        )

    return list(map(joined, spans(periods), spans(periods.last))) if periods.last else spans(periods)


def months_in_a_date(whens: Sequence[When | None]) -> int:
    """12 if all the dates are the ends or the starts of years, 3 if they are those of quarters, or else 1."""
    dates = [when for when in whens if when and when.day]
    if not dates or not all(when.is_edge for when in dates):
        return 1
    months = {when.period.first for when in dates}
    year_edge, quarter_edges = (
        (1, {1, 4, 7, 10}) if all(when.day == 1 for when in dates) else (12, {3, 6, 9, 12})
    )
    return 12 if months == {year_edge} else 3 if len(months) > 1 and months <= quarter_edges else 1


@lru_cache(maxsize=4096)
def when_is(text: str) -> When | None:
    """The period of a text that is nothing else."""
    return _whens(parse_periods(cells_of([text]), probing=True))[0] if spelling_of(pattern_of(text)) else None


def named_in(text: str) -> list[tuple[When, bool]]:
    """Each period in a title or a remark, and whether the text says that something is for it."""
    found = ((when_is(phrase), phrase) for phrase, _ in phrases_in(text))
    return [
        (when, says("statement.for", phrase) or bool(re.search(r"\d\D+\d{4}\D.*\d{4}", phrase)))
        for when, phrase in found
        if when
    ]


def paid_for(text: str) -> Period | None:
    """As in "Reversal for January 2025"."""
    return next((when.period for when, is_for in named_in(text) if is_for and not when.day), None)


def date_in(text: str) -> Period | None:
    """The month of "Sale 17 of 31.01.2025"."""
    return next((when.period for when, _ in named_in(text) if when.day and when.period.year), None)


def year_within(text: str) -> int:
    """The one year that a title or a label names, or 0."""
    years = set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text))
    return int(years.pop()) if len(years) == 1 else 0


def nearest_to(period: Period, date: Period) -> Period:
    """A period without its year, beside a document's date: "for December" in January is for last year's."""
    ahead = (period.first - date.first) % 12
    month = date.months[0] + (ahead if ahead <= _MONTHS_IN_ADVANCE else ahead - 12)
    return period._replace(year=month // 12)
