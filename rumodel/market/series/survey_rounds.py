"""Tables that hold a forecast of the same years as it stood at several dates. The latest one is wanted."""

from __future__ import annotations

import numpy as np

from rumodel.core.language import Text
from rumodel.market.series import vocabulary
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.remarks import Remarks
from rumodel.market.series.timeline import TOP_ROWS, DateColumn
from rumodel.tables.date_spellings import spelling_of
from rumodel.tables.dates import Dates, Precision, parse_dates
from rumodel.tables.grid import Cells, Grid, folded
from rumodel.tables.headings import is_total
from rumodel.tables.numbers import is_missing
from rumodel.tables.patterns import pattern_of

_MOST_ROUNDS = 1000
_MOST_WORDS = 4  # in a date: "1 октября 2026 г."


def are_rounds(grid: Grid, dates: DateColumn, years: DateColumn, date_format: str | None) -> bool:
    """Whether the dates down `grid` say when each forecast was made, for the years that run across it."""
    if len(grid.cells) > _MOST_ROUNDS or dates.precision <= Precision.YEAR:
        return False
    made = parse_dates(grid.cells[:, dates.index], date_format, counted=dates.counted, probing=True)
    target = parse_dates(grid.cells[years.index], date_format, probing=True)
    if not _are_whole_years(target) or _are_whole_years(made):
        return False
    is_ahead = made.found[:, None] & target.found & (target.year > made.year[:, None])
    if all(map(is_missing, grid.cells[is_ahead][: TOP_ROWS * 10])):
        return False
    if _speaks_of_rounds(grid.cells[: int(made.found.argmax())].ravel()):
        return True
    # Bonds that are headed by their year of maturity are quoted far more often, and leave years out.
    months = made.months[made.found]
    is_rare = len(np.unique(made.moments[made.found])) <= 1.5 * len(np.unique(months))
    return is_rare and bool((np.diff(np.unique(target.year[target.found])) == 1).all())


def years_beside_rounds(grid: Grid, found: list[DateColumn]) -> DateColumn | None:
    """In a long table, the column of years beside one that is headed as the survey's date."""
    first = found[0]
    if first.precision > Precision.YEAR and _speaks_of_rounds(grid.cells[:20, first.index]):
        return next((one for one in found if one.precision == Precision.YEAR and one.headed), None)
    return None


def _speaks_of_rounds(cells: Cells) -> bool:
    return any(vocabulary.SURVEY_ROUND.search(folded(cell)) for cell in cells)


def _are_whole_years(dates: Dates) -> bool:
    """Years, or their last days."""
    is_year = (dates.precision == Precision.YEAR) | ((dates.month == 12) & (dates.day == 31))
    return bool(dates.found.any() and is_year[dates.found].all())


def round_of(candidate: Candidate) -> str:
    """The date in its heading, or among its keys, if it is a series of whole years."""
    if len(candidate.panel.date_cells) > 50 * _MOST_ROUNDS or not _are_whole_years(candidate.panel.dates):
        return ""
    is_survey = bool(vocabulary.SURVEY_ROUND.search(candidate.context))
    for part in (*candidate.column.heading, *(value for _, value in candidate.keys)):
        words = part.split()
        for count in range(min(_MOST_WORDS, len(words)), 0, -1):
            ending = " ".join(words[-count:]).strip("()")
            if _is_finer_than_a_year(ending, is_survey):
                return ending
    return ""


def _is_finer_than_a_year(text: str, may_be_a_day_number: bool) -> bool:
    spelling = spelling_of(pattern_of(text), may_be_a_day_number)
    fields = spelling.groupdict() if spelling else {}
    return any(fields.get(field) for field in ("m", "b", "name", "q", "roman", "serial"))


def in_latest_round(left: list[Candidate], date_format: str | None, remarks: Remarks) -> list[Candidate]:
    """Of the series that differ only in their round, the latest."""
    rounds = {one: round_of(one) for one in left} if len(left) > 1 else {}
    dated = [one for one, made in rounds.items() if made]
    if len(dated) < 2:
        return left
    moments = parse_dates(
        np.array([rounds[one] for one in dated], dtype=object), date_format, counted=True
    ).moments
    latest: dict[tuple[str, str], tuple[int, str]] = {}
    series = {one: (one.panel.grid.sheet, one.label.replace(rounds[one], "")) for one in dated}
    for one, moment in zip(dated, moments.tolist(), strict=True):
        latest[series[one]] = max(latest.get(series[one], (0, "")), (moment, rounds[one]))
    kept = [
        one
        for one in left
        if (rounds[one] == latest[series[one]][1] if one in series else not is_total(one.label))
    ]
    if len(kept) < len(left):
        remarks.note(
            Text(
                "of the forecast's rounds, the latest is taken: {}. --column chooses another by its date",
                "из выпусков прогноза выбран последний: {}. Другой выбирается по дате через --column",
            ).format(max(latest.values())[1])
        )
    return kept
