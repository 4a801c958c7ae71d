"""Cells as periods: years, quarters, months, days, times and ranges, or parts of them.

The order of day and month is settled for a whole column, and never guessed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rumodel.core.arrays import Integers, Mask, pd
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.readers.date_spellings import ROMAN, month_named, spelling_of
from rumodel.readers.grid import Cells, Moment, cells_of, stored_as
from rumodel.readers.patterns import PatternGroup, by_pattern, pattern_of
from rumodel.readers.schema import question
from rumodel.readers.words import clean, folded

FIRST_YEAR, LAST_YEAR = 1900, 2150
NO_OFFSET = -9999
_EXCEL_EPOCH, _DAYS_TO_1904 = np.datetime64("1899-12-30", "s"), 1462
_EXCEL_DAYS = (25_569, 73_051)  # 1970 to 2100
_CENTURY_PIVOT = 69  # as in strptime
_MONTH_DAYS = np.array([31, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_TOKENS = {"yyyy": "%Y", "yy": "%y", "mmmm": "%B", "mmm": "%b", "mm": "%m", "m": "%m", "dd": "%d", "d": "%d"}
_RUSSIAN_TOKENS = str.maketrans("гмдч", "ymdh")
_AROUND = ",;:()"
_LONGEST_PERIOD = 10  # words

Times = NDArray[np.datetime64]
# The rows of `Periods.parts`. SPAN is the length in months of a period that has no day.
YEAR, MONTH, SPAN, DAY, SECOND, OFFSET = range(6)
_BLANK = np.array([0, 0, 0, 0, -1, NO_OFFSET], dtype=np.int32)[:, None]


class Precision(IntEnum):
    NONE = 0
    YEAR = 1
    QUARTER = 2  # or any other run of months
    MONTH = 3
    DAY = 4
    TIME = 5


@dataclass(frozen=True, eq=False)
class Periods:
    """The parts of each cell's period, as written: a time zone is not applied, and 24:00 stays on its day.

    A part that is not given is 0; a second is then -1, and an offset from UTC, in minutes, is NO_OFFSET.
    """

    parts: NDArray[np.int32]
    last: Periods | None = None  # the other end of those that are ranges

    @classmethod
    def blank(cls, count: int) -> Periods:
        return cls(np.repeat(_BLANK, count, axis=1))

    def has(self, part: int) -> Mask:
        given: Mask = self.parts[part] != _BLANK[part]
        return given

    @property
    def found(self) -> Mask:
        """Where any part is given. A period is whole only if it `has(YEAR)`."""
        return self.has(YEAR) | self.has(MONTH) | self.has(DAY) | self.has(SECOND)

    @property
    def precision(self) -> NDArray[np.int8]:
        finer = [self.has(SECOND), self.has(DAY), self.parts[SPAN] == 1, self.has(MONTH), self.has(YEAR)]
        return np.select(finer, np.arange(5, 0, -1, dtype=np.int8), np.int8(0))

    @property
    def months(self) -> Integers:
        """The first month of each, counted from January of the year 0."""
        return np.asarray(12 * self.parts[YEAR] + np.maximum(self.parts[MONTH], 1) - 1, dtype=np.int64)

    @property
    def start(self) -> Times:
        """The midnight at which each begins, or NaT."""
        days = _first_days(self.months) + 86_400 * (np.maximum(self.parts[DAY], 1).astype(np.int64) - 1)
        return np.where(self.has(YEAR), days, np.datetime64("NaT", "s"))

    @property
    def end(self) -> Times:
        """The moment after each. A time that is no range ends as it starts."""
        seconds = np.where(self.has(SECOND), self.parts[SECOND], 86_400)
        ends = self.start + seconds.astype(np.int64)
        if len(longer := np.flatnonzero(self.has(YEAR) & ~self.has(DAY))):
            span = self.parts[SPAN, longer]
            ends[longer] = _first_days(self.months[longer] + np.where(span, span, 12))
        if self.last is None:
            return ends
        last = replace(self.last.completed(replace(self, last=None)), last=None).end
        last = np.where(self.has(SECOND) & (last <= ends), last + 86_400, last)  # 23:00-00:00
        return np.where(self.last.found, last, ends)

    def take(self, at: Integers | slice) -> Periods:
        return Periods(self.parts[:, at], self.last and self.last.take(at))

    def completed(self, other: Periods) -> Periods:
        """With the parts that it lacks taken from `other`, which has as many periods or just one."""
        parts = np.where(self.parts == _BLANK, other.parts, self.parts)
        last = self.last
        if last is None and other.last is not None:
            last = Periods(np.broadcast_to(other.last.parts, parts.shape))
        return Periods(parts, last)

    def without(self, *parts: int) -> Periods:
        kept = self.parts.copy()
        kept[list(parts)] = _BLANK[list(parts)]
        return Periods(kept)

    def checked(self) -> Periods:
        """Without the dates that no calendar has."""
        year, month, _, day, second, _ = self.parts
        real = (year == 0) | ((year >= FIRST_YEAR) & (year <= LAST_YEAR))
        real &= (month >= 0) & (month <= 12) & (day >= 0) & (second <= 25 * 3600)
        late = np.flatnonzero(real & (day > 28))
        leap_day = (month[late] == 2) & (year[late] % 4 == 0) & ~np.isin(year[late], (1900, 2100))
        real[late] = day[late] <= _MONTH_DAYS[month[late]] + leap_day
        return self if real.all() else Periods(np.where(real, self.parts, _BLANK), self.last)


def _first_days(months: Integers) -> Times:
    """By a table, since NumPy's calendar is slow for millions of dates."""
    first = 12 * FIRST_YEAR
    table = (np.arange(first, 12 * (LAST_YEAR + 2) + 1) - 12 * 1970).astype("datetime64[M]")
    days: Times = table.astype("datetime64[s]").take(months - first, mode="clip")
    return days


def parse_periods(
    cells: Cells,
    date_format: str | None = None,
    *,
    counted: bool = False,
    from_1904: bool = False,
    probing: bool = False,
) -> Periods:
    """`counted` lets Excel's day numbers and Unix times through. `probing` only asks which cells are periods."""
    order = _order_named(date_format)
    if date_format and not order and (formatted := _by_format(cells, date_format)).found.any():
        return formatted
    ends, marks = [Periods.blank(len(cells))], set()
    unordered = np.zeros((2, len(cells)), dtype=bool)
    stored = stored_as(Moment, cells)
    typed = np.flatnonzero(~stored)
    for group in by_pattern(cells[typed] if stored.any() else cells):
        at = typed[group.at]
        for index, found in enumerate(spelling_of(group.pattern, counted)):
            if index == len(ends):
                ends.append(Periods.blank(len(cells)))
            ends[index].parts[:, at] = _parts(group, found, from_1904)
            if "a" in found.groupdict():
                unordered[index, at] = True
                marks.add("--" if found["mark"] == "-" and len(found["y"]) == 2 else found["mark"])
    if stored.any():
        ends[0].parts[:, stored] = _of_moments(
            pd.DatetimeIndex([cell.value for cell in cells[stored]]).to_numpy()
        )
    if not unordered.any():
        periods = _joined(ends)
        if not probing:
            _refuse_six_digits(cells, periods)
        return periods
    readings = {"dmy": _joined(ends), "mdy": _joined(list(map(_swapped, ends, unordered)))}
    if probing:
        return Periods(
            np.where(readings["dmy"].found, readings["dmy"].parts, readings["mdy"].parts),
            readings["dmy"].last,
        )
    return readings[order or _evident_order(readings, unordered[0], marks, cells)]


def _joined(ends: list[Periods]) -> Periods:
    """In "Jan-May 2025" the first end takes its year from the last."""
    if len(ends) == 1:
        return ends[0].checked()
    first, last = ends[0].completed(ends[1].without(MONTH, SPAN, DAY, SECOND, OFFSET)), ends[1].checked()
    is_spoilt = ends[1].found & ~last.found
    return Periods(np.where(is_spoilt, _BLANK, first.parts), last).checked()


def _swapped(periods: Periods, unordered: Mask) -> Periods:
    return Periods(
        np.where(unordered, periods.parts[[YEAR, DAY, SPAN, MONTH, SECOND, OFFSET]], periods.parts)
    )


def _parts(group: PatternGroup, found: re.Match[str], from_1904: bool) -> NDArray[np.int32]:
    given = {name: text for name, text in found.groupdict().items() if text}

    def read(name: str) -> Integers | int:
        return group.integers(found, name) if name in given else ROMAN.get(given.get(f"roman_{name}", ""), 0)

    def or_invalid(number: Integers | int) -> Integers:
        return np.where(number == 0, -1, number)

    if "unix" in given:
        return _of_moments(np.asarray(read("unix")).astype("datetime64[s]"))
    if "serial" in given:
        days = np.asarray(read("serial") + _DAYS_TO_1904 * from_1904)
        minutes = np.round(read("fraction") * 1440 / 10 ** len(given.get("fraction", ""))).astype(np.int64)
        parts = _of_moments(_EXCEL_EPOCH + 86_400 * days + 60 * minutes)
        return np.where((days >= _EXCEL_DAYS[0]) & (days <= _EXCEL_DAYS[1]), parts, _BLANK)
    parts = Periods.blank(len(group.at)).parts
    if "y" in given:
        century = np.where(read("y") < _CENTURY_PIVOT, 2000, 1900) if len(given["y"]) == 2 else 0
        parts[YEAR] = or_invalid(read("y") + century)
    if "clipped" in given:
        parts[YEAR] = 10 * read("clipped")
    if given.keys() & {"m", "b", "name"}:
        parts[MONTH], parts[SPAN] = or_invalid(month_named(given.get("name", "")) + read("m") + read("b")), 1
    for name, span in (("q", 3), ("h", 6)):
        if given.keys() & {name, f"roman_{name}"}:
            parts[MONTH], parts[SPAN] = span * (read(name) - 1) + 1, span
    if "n" in given:
        parts[MONTH], parts[SPAN] = np.where((read("n") < 1) | (read("n") > 12), -1, 1), read("n")
    if given.keys() & {"d", "a"}:
        parts[DAY] = or_invalid(read("d") + read("a"))
    if "hour" in given:
        hour = read("hour") % 12 + 12 * (given["noon"] == "pm") if "noon" in given else read("hour")
        parts[SECOND] = 3600 * hour + 60 * read("minute") + read("second")
    if "sign" in given:
        parts[OFFSET] = int(given["sign"] + "1") * (60 * read("zone_hour") + read("zone_minute"))
    return parts


def _of_moments(moments: Times) -> NDArray[np.int32]:
    parts = Periods.blank(len(moments)).parts
    months, days = moments.astype("datetime64[M]"), moments.astype("datetime64[D]")
    parts[YEAR], parts[MONTH] = np.divmod(months.astype(np.int64) + 12 * 1970, 12)
    parts[MONTH] += 1
    parts[SPAN], parts[DAY] = 1, (days - months).astype(np.int64) + 1
    if (seconds := (moments.astype("datetime64[s]") - days).astype(np.int64)).any():
        parts[SECOND] = seconds
    return parts


def _refuse_six_digits(cells: Cells, periods: Periods) -> None:
    """200101, 200201 and so on are Januaries, or else the months of 2020."""
    typed = [cell.strip() for cell in cells[:200][periods.found[:200]]]
    if len(typed) < 2 or not all(re.fullmatch(r"\d\d(0[1-9]|1[0-2])[0-3]\d", cell) for cell in typed):
        return
    if np.median(np.diff(np.unique(periods.months[periods.found]), prepend=0)) > 1:
        finding = Text(
            "{} may be a year and a month, or a year, a month and a day",
            "{} может означать год и месяц либо год, месяц и день",
        ).format(quoted(typed[0]))
        options = [Option("date_format", form) for form in ("%Y%m", "%y%m%d")]
        raise InputError(question("which_date_format", finding, options))


def _evident_order(readings: dict[str, Periods], unordered: Mask, marks: set[str], cells: Cells) -> str:
    day_first, month_first = readings["dmy"], readings["mdy"]
    only = {
        "dmy": np.flatnonzero(day_first.found & ~month_first.found),
        "mdy": np.flatnonzero(month_first.found & ~day_first.found),
    }
    if all(len(proof) for proof in only.values()):
        finding = Text(
            "dates are written both day first ({}) and month first ({}): make them alike",
            "в одних датах сначала день ({}), в других — месяц ({}): приведите их к одному виду",
        )
        raise InputError(
            Message("mixed_dates", finding.format(*(quoted(cells[at[0]]) for at in only.values())))
        )
    forms = ["dmy", "mdy"] + ["%y-%m-%d"] * ("--" in marks)  # 15-01-31 may have the year first
    differing = np.flatnonzero(unordered & (day_first.parts[MONTH] != month_first.parts[MONTH]))
    if "--" not in marks:
        evident = [order for order, proof in only.items() if len(proof)]
        evident = evident or [order for order, periods in readings.items() if _unbroken_months(periods)]
        if len(evident) == 1:
            return evident[0]
        if marks == {"."} or not len(differing):  # nobody puts the month first between dots
            return "dmy"
    finding = Text("the order of day and month in {} is unclear", "порядок дня и месяца в {} неясен")
    example = quoted(cells[differing[0] if len(differing) else unordered.argmax()])
    options = [Option("date_format", form) for form in forms]
    raise InputError(question("which_date_format", finding.format(example), options))


def _unbroken_months(periods: Periods) -> bool:
    """Every month for over a year, where the other order gives the first twelve days of each January."""
    months, days = np.unique(periods.months[periods.found]), periods.parts[DAY, periods.found]
    return bool(len(months) > 12 and len(months) >= 0.9 * (np.ptp(months) + 1) and np.ptp(days) == 0)


def _order_named(date_format: str | None) -> str | None:
    """The order that a format such as DD/MM/YYYY, %d.%m.%Y or dmy asks for, where that is all it says."""
    words = re.sub(r"[%\s_./-]", "", (date_format or "").lower().translate(_RUSSIAN_TOKENS))
    if re.fullmatch(r"dd?mm?y+(h.*)?|dayfirst", words):
        return "dmy"
    return "mdy" if re.fullmatch(r"mm?dd?y+(h.*)?|monthfirst", words) else None


def _by_format(cells: Cells, date_format: str) -> Periods:
    if "%" not in date_format:
        spelt = date_format.lower().translate(_RUSSIAN_TOKENS)
        date_format = re.sub("|".join(_TOKENS), lambda token: _TOKENS[token[0]], spelt)
    try:
        if "%y" not in date_format.lower():
            raise ValueError(date_format)
        stamps = pd.to_datetime([clean(cell) for cell in cells], format=date_format, errors="coerce")
    except (ValueError, re.error):
        finding = Text(
            "the date format {} is not understood: write dmy, mdy, DD.MM.YYYY or %d.%m.%Y",
            "формат даты {} не распознан: напишите dmy, mdy, ДД.ММ.ГГГГ или %d.%m.%Y",
        )
        raise InputError(Message("bad_date_format", finding.format(quoted(date_format)))) from None
    periods = Periods.blank(len(cells))
    periods.parts[:, stamps.notna()] = _of_moments(stamps.tz_localize(None).dropna().to_numpy())
    if not re.search("%[dj]", date_format):
        periods = (
            periods.without(DAY) if re.search("%[mbB]", date_format) else periods.without(DAY, MONTH, SPAN)
        )
    return periods.checked()


def phrases_in(text: str) -> Iterator[tuple[str, str]]:
    """Each phrase of a title, a heading or a remark that is spelt as a period, with the rest of the text."""
    words, start = folded(text[:300]).split(), 0
    patterns = [pattern_of(word) for word in words]
    while start < len(words):
        ends = range(min(len(words), start + _LONGEST_PERIOD), start, -1)
        end = next((end for end in ends if spelling_of(" ".join(patterns[start:end]).strip(_AROUND))), 0)
        if end:
            yield " ".join(words[start:end]).strip(_AROUND), " ".join(words[:start] + words[end:]).strip(" ,")
        start = end or start + 1


@lru_cache(maxsize=4096)
def period_in(text: str) -> tuple[Periods, str]:
    """The first period that a text names, or a blank one, and the rest of the text."""
    for phrase, rest in phrases_in(text):
        if (period := parse_periods(cells_of([phrase]), probing=True)).found[0]:
            return period, rest
    return Periods.blank(1), text
