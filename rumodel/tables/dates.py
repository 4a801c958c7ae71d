"""A column of dates. The order of day and month is settled for the whole column, and never guessed."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from rumodel.core.arrays import Integers, Mask
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.tables.date_spellings import ROMAN, month_named, spelling_of
from rumodel.tables.grid import Cells, Stored1904, clean, sample
from rumodel.tables.patterns import PatternGroup, by_pattern

FIRST_YEAR, LAST_YEAR = 1900, 2150
_EXCEL_EPOCH = np.datetime64("1899-12-30", "s")
_DAYS_TO_1904 = 1462
_EXCEL_DAYS = (25_569, 73_051)  # 1970 to 2100
_CENTURY_PIVOT = 69  # as in strptime
_MONTH_DAYS = np.array([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_TOKENS = {"yyyy": "%Y", "yy": "%y", "mmmm": "%B", "mmm": "%b", "mm": "%m", "m": "%m", "dd": "%d", "d": "%d"}
_RUSSIAN_TOKENS = str.maketrans("гмдч", "ymdh")
FULL_DATE = re.compile(r"\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d")  # finds the two ends of a period


class Precision(IntEnum):
    NONE = 0
    YEAR = 1
    QUARTER = 2
    MONTH = 3
    DAY = 4


@dataclass(frozen=True)
class Dates:
    """Calendar fields, as written: a time zone is not applied, and 24:00 stays on its day."""

    year: Integers
    month: Integers
    day: Integers
    second: Integers
    precision: Integers
    notes: tuple[Text, ...] = ()

    @classmethod
    def blank(cls, count: int) -> Dates:
        zeros = np.zeros(count, dtype=np.int64)
        return cls(zeros.copy(), zeros + 1, zeros + 1, zeros.copy(), zeros)

    @property
    def found(self) -> Mask:
        return self.precision > 0

    @property
    def usual_precision(self) -> Precision:
        return Precision(int(np.bincount(self.precision[self.found], minlength=1).argmax()))

    @property
    def months(self) -> Integers:
        """Months counted from January of the year 0."""
        return 12 * self.year + self.month - 1

    @property
    def moments(self) -> Integers:
        """A number that orders and identifies each date and time."""
        return (32 * self.months + self.day) * 100_000 + self.second

    def take(self, at: Integers) -> Dates:
        fields = (self.year, self.month, self.day, self.second, self.precision)
        year, month, day, second, precision = (field[at] for field in fields)
        return Dates(year, month, day, second, precision, self.notes)

    def checked(self) -> Dates:
        """Without the dates that no calendar has."""
        leap_day = (self.month == 2) & (self.year % 4 == 0) & ~np.isin(self.year, (1900, 2100))
        real = (self.year >= FIRST_YEAR) & (self.year <= LAST_YEAR) & (self.month >= 1) & (self.month <= 12)
        real &= (self.day >= 1) & (self.day <= _MONTH_DAYS[np.clip(self.month, 0, 12)] + leap_day)
        real &= (self.second >= 0) & (self.second <= 25 * 3600)
        return replace(self, precision=np.where(real, self.precision, 0))


def parse_dates(
    cells: Cells, date_format: str | None = None, *, counted: bool = False, probing: bool = False
) -> Dates:
    """`counted` lets Excel day numbers and Unix times through. `probing` only asks which cells are dates."""
    dates, notes = Dates.blank(len(cells)), []
    unordered, marks = np.zeros(len(cells), dtype=bool), set()
    for group in by_pattern(cells):
        if found := spelling_of(group.pattern, counted):
            notes += _fill(dates, group, found, isinstance(cells[group.at[0]], Stored1904))
            if "a" in found.groupdict():
                unordered[group.at] = True
                marks.add("--" if found["mark"] == "-" and len(found["y"]) == 2 else found["mark"])
    if not date_format and not probing:
        _refuse_six_digits(cells, dates)
    order = _order_named(date_format)
    if date_format and not order:
        return _by_format(cells, date_format, dates, unordered, probing)
    if unordered.any():
        month, day = np.where(unordered, [dates.day, dates.month], [dates.month, dates.day])
        swapped = replace(dates, month=month, day=day)
        readings = {"dmy": dates.checked(), "mdy": swapped.checked()}
        if probing:
            return replace(dates, precision=np.maximum(*(one.precision for one in readings.values())))
        if not order:
            order = _evident_order(readings, unordered, marks, cells)
            notes.append(_ORDER_NOTES[order])
        dates = readings[order]
    return replace(dates.checked(), notes=tuple(dict.fromkeys(notes)))


_ORDER_NOTES = {
    "dmy": Text("dates are read with the day first", "в датах сначала идёт день"),
    "mdy": Text("dates are read with the month first", "в датах сначала идёт месяц"),
}


def _refuse_six_digits(cells: Cells, dates: Dates) -> None:
    """200101, 200201 and so on are Januaries, or else the months of 2020."""
    typed = [cell.strip() for cell in sample(cells[dates.found])]
    if len(typed) < 2 or not all(re.fullmatch(r"\d\d(0[1-9]|1[0-2])[0-3]\d", cell) for cell in typed):
        return
    months = np.unique(dates.checked().months[dates.checked().found])
    if len(months) < 0.9 * len(set(cells[dates.found])) or np.median(np.diff(months)) > 1:
        raise InputError(
            Text(
                "{} may be a year and a month, or a year, a month and a day: give --date-format %Y%m or %y%m%d",
                "{} может означать год и месяц либо год, месяц и день: задайте --date-format %Y%m или %y%m%d",
            ).format(quoted(typed[0]))
        )


def _fill(dates: Dates, group: PatternGroup, found: re.Match[str], from_1904: bool) -> list[Text]:
    present = {field for field, text in found.groupdict().items() if text}
    at, notes = group.at, []

    def read(field: str) -> Integers:
        return group.integers(found, field) if field in present else np.zeros(len(at), dtype=np.int64)

    if "serial" in present:
        fraction = np.round(read("fraction") * 1440 / 10 ** len(found["fraction"] or "")).astype(np.int64)
        _fill_stamps(
            dates, at, _EXCEL_EPOCH + 86_400 * (read("serial") + _DAYS_TO_1904 * from_1904) + 60 * fraction
        )
        dates.precision[at] *= (read("serial") >= _EXCEL_DAYS[0]) & (read("serial") <= _EXCEL_DAYS[1])
        return [Text("dates are Excel's day numbers", "даты заданы порядковыми номерами Excel")]
    if "unix" in present:
        _fill_stamps(dates, at, read("unix").astype("datetime64[s]"))
        return [Text("dates are Unix times, read in UTC", "даты заданы временем Unix и прочитаны в UTC")]

    dates.year[at], dates.precision[at] = read("y"), Precision.YEAR
    if "clipped" in present:
        dates.year[at] = read("clipped") * 10 ** (4 - len(found["clipped"]))
    elif len(found["y"]) == 2:
        dates.year[at] += np.where(read("y") < _CENTURY_PIVOT, 2000, 1900)
        notes.append(
            Text("two-digit years are taken as 1969 to 2068", "двузначные годы приняты за 1969–2068")
        )

    if present & {"q", "roman"}:
        dates.month[at] = 3 * (read("q") if "q" in present else ROMAN[found["roman"]]) - 2
        dates.precision[at] = Precision.QUARTER
    if present & {"m", "b", "name"}:
        dates.month[at] = (month_named(found["name"]) or 0) if "name" in present else read("m") + read("b")
        dates.precision[at] = Precision.MONTH
    if present & {"d", "a"}:
        dates.day[at], dates.precision[at] = read("d") + read("a"), Precision.DAY
    if "hour" in present:
        hour = read("hour") % 12 + 12 * (found["half"] == "pm") if "half" in present else read("hour")
        dates.second[at] = 3600 * hour + 60 * read("minute") + read("second")
    return notes


def _fill_stamps(dates: Dates, at: Integers, stamps: np.typing.NDArray[np.datetime64]) -> None:
    months, days = stamps.astype("datetime64[M]"), stamps.astype("datetime64[D]")
    dates.year[at], dates.month[at] = np.divmod(months.astype(np.int64) + 12 * 1970, 12)
    dates.month[at] += 1
    dates.day[at] = (days - months).astype(np.int64) + 1
    dates.second[at] = (stamps.astype("datetime64[s]") - days).astype(np.int64)
    dates.precision[at] = Precision.DAY


def _evident_order(readings: dict[str, Dates], unordered: Mask, marks: set[str], cells: Cells) -> str:
    day_first, month_first = readings["dmy"], readings["mdy"]
    only = {
        "dmy": np.flatnonzero(day_first.found & ~month_first.found),
        "mdy": np.flatnonzero(month_first.found & ~day_first.found),
    }
    if all(len(proof) for proof in only.values()):
        raise InputError(
            Text(
                "dates are written both day first ({}) and month first ({}): make them alike",
                "в одних датах сначала день ({}), в других — месяц ({}): приведите их к одному виду",
            ).format(*(quoted(cells[proof[0]]) for proof in only.values()))
        )
    differing = np.flatnonzero(unordered & day_first.found & (day_first.month != month_first.month))
    if "--" not in marks:  # 15-01-31 may also have the year first
        evident = [order for order, proof in only.items() if len(proof)]
        evident = evident or [order for order, dates in readings.items() if _unbroken_months(dates)]
        if len(evident) == 1:
            return evident[0]
        if marks == {"."} or not len(differing):  # nobody puts the month first between dots
            return "dmy"
    raise InputError(
        Text(
            "the order of day and month in {} is unclear: give --date-format, such as {}",
            "порядок дня и месяца в {} неясен: задайте --date-format, например {}",
        ).format(
            quoted(cells[differing[0] if len(differing) else unordered.argmax()]),
            "dmy, mdy, %y-%m-%d" if "--" in marks else "dmy (31/12/2020), mdy (12/31/2020)",
        )
    )


def _unbroken_months(dates: Dates) -> bool:
    """Every month for over a year, where the other order gives the first twelve days of each January."""
    months = np.unique(dates.months[dates.found])
    return bool(
        len(months) > 12 and len(months) >= 0.9 * (np.ptp(months) + 1) and np.ptp(dates.day[dates.found]) == 0
    )


def _order_named(date_format: str | None) -> str | None:
    """The order that a format such as DD/MM/YYYY, %d.%m.%Y or dmy asks for, where that is all it says."""
    words = re.sub(r"[%\s_./-]", "", (date_format or "").lower().translate(_RUSSIAN_TOKENS))
    if re.fullmatch(r"dd?mm?y+(h.*)?|dayfirst", words):
        return "dmy"
    return "mdy" if re.fullmatch(r"mm?dd?y+(h.*)?|monthfirst", words) else None


def _by_format(cells: Cells, date_format: str, usual: Dates, unordered: Mask, probing: bool) -> Dates:
    import pandas as pd

    if "%" not in date_format:
        spelt = date_format.lower().translate(_RUSSIAN_TOKENS)
        date_format = re.sub("|".join(_TOKENS), lambda token: _TOKENS[token[0]], spelt)
    try:
        if "%y" not in date_format.lower():
            raise ValueError(date_format)
        stamps = pd.to_datetime([clean(cell) for cell in cells], format=date_format, errors="coerce")
    except (ValueError, re.error):
        raise InputError(
            Text(
                "--date-format {} is not understood: write dmy, mdy, DD.MM.YYYY or %d.%m.%Y",
                "--date-format {} не распознан: напишите dmy, mdy, ДД.ММ.ГГГГ или %d.%m.%Y",
            ).format(quoted(date_format))
        ) from None
    at = np.flatnonzero(stamps.notna())
    if not len(at):
        if not probing:
            raise InputError(
                Text(
                    "no date, such as {}, fits --date-format {}",
                    "ни одна дата, например {}, не подходит к {}",
                ).format(quoted(cells[len(cells) // 2]), quoted(date_format))
            )
        return replace(usual, precision=np.where(unordered, Precision.DAY, usual.checked().precision))
    dates = Dates.blank(len(cells))
    _fill_stamps(dates, at, stamps.tz_localize(None).to_numpy()[at])
    if not re.search("%[dj]", date_format):
        dates.precision[at] = Precision.MONTH if re.search("%[mbB]", date_format) else Precision.YEAR
    return dates.checked()
