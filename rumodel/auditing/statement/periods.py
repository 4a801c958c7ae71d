"""The year, quarter or month that a heading or a cell stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.fields import FIRST_YEAR, LAST_YEAR
from rumodel.tables.date_spellings import month_named, quarter_named, spelling_of
from rumodel.tables.dates import FULL_DATE, Dates, Precision, parse_dates
from rumodel.tables.numbers import is_bare_number
from rumodel.tables.patterns import pattern_of

YEARS = range(FIRST_YEAR, LAST_YEAR + 1)
# A date counts only where it plainly stands for its whole year.
_YEAR = re.compile(
    r"'?(?:fy ?|cy ?|year |(?:0?1[./-]0?1|31[./-]12|12/31)[./-])?(\d)[ ,.]?(\d{3})"
    r"(?:[.,]0+|[-/.](?:01[-/.]01|12[-/.]31)| ?(?:г\.?|год|[aefbпфо]))?"
    r"(?:,? ?\(?(?:факт|отч[её]т|оценка|прогноз|план|бюджет|actual|estimate|forecast|budget)\)?)?\*?"
)


class Period(NamedTuple):
    year: int
    first: int = 1  # month
    length: int = 12

    @property
    def months(self) -> range:
        """Counted from January of the year 0."""
        return range(12 * self.year + self.first - 1, 12 * self.year + self.first - 1 + self.length)

    def __str__(self) -> str:
        if self.length == 3 and self.first % 3 == 1:
            return f"{self.year}-Q{self.first // 3 + 1}"
        ends = dict.fromkeys(f"{month:02}" for month in (self.first, self.first + self.length - 1))
        return str(self.year) if self.length == 12 else f"{self.year}-{'…'.join(ends)}"


def year_of(cell: str) -> int | None:
    found = _YEAR.fullmatch(cell.lower())
    return int(found[1] + found[2]) if found and int(found[1] + found[2]) in YEARS else None


def year_within(text: str) -> str:
    """The one year that a title or a label names, if it names just one."""
    years = set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text))
    return years.pop() if len(years) == 1 else ""


def is_period(cell: str) -> bool:
    is_date = spelling_of(pattern_of(cell), False) and not is_bare_number(cell.replace(".", "/"))
    return bool(year_of(cell) or month_named(cell) or quarter_named(cell) or is_date)


def label_of(parts: Iterable[str], usual_year: str) -> str:
    """One label from the cells that date a figure, such as "2019" over "March"."""
    given = [part for part in parts if part]
    year = next((str(year_of(part)) for part in given if year_of(part)), usual_year)
    for part in given:
        if month := month_named(part):
            return f"{year}-{month:02}" if year else part
        if quarter := quarter_named(part):
            return f"{year}Q{quarter}" if year else part
    return next((part for part in given if is_period(part) and not year_of(part)), next(iter(given), ""))


def periods_of(labels: Iterable[str]) -> dict[str, Period]:
    """Labels are read together: 31.12.2019 is a year among year ends, and a quarter among quarter ends."""
    texts = sorted({label for label in labels if label})
    dates = _dates(texts)
    days = [
        at for at in np.flatnonzero(dates.precision == Precision.DAY) if len(FULL_DATE.findall(texts[at])) < 2
    ]
    months = {int(dates.month[at]) for at in days}
    edges = {1, 4, 7, 10} if all(dates.day[at] == 1 for at in days) else {3, 6, 9, 12}
    of_a_day = (
        12 if all(year_of(texts[at]) for at in days) else 3 if len(months) > 1 and months <= edges else 1
    )
    found: dict[str, Period] = {}
    for at, text in enumerate(texts):
        year, month, precision = int(dates.year[at]), int(dates.month[at]), dates.precision[at]
        if len(ends := FULL_DATE.findall(text)) == 2 and precision:
            length = int(np.ptp(_dates(ends).months)) + 1
            found |= {text: Period(year, month, length)} if month + length <= 13 else {}
        elif (whole := year_of(text)) and (precision != Precision.DAY or of_a_day == 12):
            found[text] = Period(whole)
        elif precision > Precision.YEAR:
            length = {Precision.QUARTER: 3, Precision.MONTH: 1}.get(precision, of_a_day)
            found[text] = Period(year, (month - 1) // length * length + 1, length)
    return found


def _dates(texts: list[str]) -> Dates:
    cells = np.array(texts, dtype=object)
    try:
        return parse_dates(cells)
    except InputError:  # 01/02/2019: a statement's periods are not the first days of one January
        return max(
            (parse_dates(cells, order) for order in ("dmy", "mdy")),
            key=lambda dates: len(set(dates.months[dates.found])),
        )
