"""Months in which the model has a payment and the statement has none."""

from __future__ import annotations

from collections.abc import Iterable

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.expected import PAYMENT, PENALTY, share_of, yearly_value
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.matching import Matching
from rumodel.auditing.statement.periods import Period, paid_for, spans_of
from rumodel.auditing.statement.scaling import Stated
from rumodel.auditing.statement.sums import Sums
from rumodel.core.language import Text, first_few
from rumodel.core.messages import Message
from rumodel.formula import Line

# A gap is a missing month only in a run of months, and not between a few that were picked out.
_FEWEST_IN_A_RUN = 4
_LARGEST_SHARE_MISSING = 0.25


def find_missing(matching: Matching, sums: Sums, result: Result) -> tuple[list[Finding], list[Message]]:
    """Those that the statement should hold are findings. Others, in the years that it deals with, get a note."""
    findings, notes = [], []
    dated = _months(figure.period for figure in sums.figures if figure.is_part_of_year)
    extent = range(min(dated, default=0), max(dated, default=-1) + 1)
    for line in (PAYMENT, PENALTY):
        own = [figure for figure in (*sums.figures, *sums.incomplete) if figure.line is line]
        listed = _months(figure.period for figure in own if figure.is_part_of_year)
        blanks = [
            entry for entry, of in matching.blanks if of is line and (own or entry.text or entry.is_cancelled)
        ]
        claimed = _months(entry.period for entry in blanks).intersection(extent) | _run(listed)
        claimed |= _months(entry.period for entry in blanks if entry.is_cancelled)
        claimed |= _totalled(line, matching, sums) | _of_the_title(matching.statement.title, listed)
        years = {month // 12 for month in listed}
        covered = _months(
            figure.period for figure in own if figure.is_part_of_year or figure.year not in years
        )
        owed = {
            month
            for month in result.project.paid_months[line.name]
            if month not in covered
            and month // 12 in result.project.years
            and yearly_value(line, month // 12, result)
        }
        for period in spans_of(owed & claimed):
            model, share = yearly_value(line, period.year, result), share_of(line, period, result)
            row = next((entry.row for entry in blanks if entry.period and period.contains(entry.period)), 0)
            findings.append(Finding(Stated(line, period, 0.0, 0, model, "", row, share), "missing"))
        years -= {figure.year for figure in own if not figure.is_part_of_year}
        if unlisted := spans_of(month for month in owed - claimed if month // 12 in years):
            note = Text(
                "The statement holds no {} for {}, so those months are not checked.",
                "В файле нет {} за {}, и эти месяцы не проверены.",
            )
            listed_months = first_few(list(map(str, unlisted)), 10)
            notes.append(Message("months_not_listed", note.format(line.name, listed_months), severity="note"))
    return findings, notes


def _months(periods: Iterable[Period | None]) -> set[int]:
    return {month for period in set(periods) if period for month in period.months}


def _run(listed: set[int]) -> set[int]:
    """From the first month to the last, if nearly all of them are there."""
    if len(listed) < _FEWEST_IN_A_RUN:
        return set()
    span = range(min(listed), max(listed) + 1)
    return set(span) if len(span) - len(listed) <= _LARGEST_SHARE_MISSING * len(span) else set()


def _of_the_title(title: str, listed: set[int]) -> set[int]:
    """The months that the title says the statement is for, if nearly all of them are there."""
    months = _months([paid_for(title)])
    return months if len(months - listed) <= _LARGEST_SHARE_MISSING * len(months) else set()


def _totalled(line: Line, matching: Matching, sums: Sums) -> set[int]:
    """The months of the periods for which the statement gives a total of this line."""
    entries = [entry for entry, cell in sums.cells.items() if cell.line is line]
    columns, rows = {entry.column for entry in entries}, {entry.row for entry in entries}
    return _months(
        total.period
        for total in matching.totals
        if (total.column in columns if total.adds == "column" else total.row in rows)
    )
