"""The periods that a statement's title and its columns of dates give to its rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rumodel.auditing.statement.columns import ColumnRole, TableLayout
from rumodel.auditing.statement.periods import (
    Period,
    When,
    months_in_a_date,
    named_in,
    nearest_to,
    paid_for,
    read_periods,
)
from rumodel.auditing.statement.vocabulary import DATING, ColumnOption
from rumodel.core.errors import quoted
from rumodel.core.language import Text
from rumodel.readers import Questions, Table, question
from rumodel.readers.words import says

_LENGTHS = {"year": 12, "quarter": 3, "month": 1}


def period_of_title(title: str) -> Period | None:
    """An act for one month has no column of periods."""
    periods = {when.period for when, _ in named_in(title) if not when.day and when.period.year}
    return paid_for(title) or (periods.pop() if len(periods) == 1 else None)


def dated_by(period: Period | None, date: Period | None) -> Period | None:
    """A period that is named comes before the date of a document, which may be a later one."""
    return nearest_to(period, date) if period and date and not period.year else period or date


def periods_of_columns(
    table: Table, layout: TableLayout, date_format: str | None, questions: Questions
) -> dict[ColumnRole, list[Period | None]]:
    found: dict[ColumnRole, list[Period | None]] = {}
    is_named = bool(layout.of("quarter", "month", "period"))
    for column in layout.of(*DATING):
        cells, length = table.cells[:, column.at], _LENGTHS.get(column.role, 1)
        is_needed = column.role != "date" or not is_named
        with (questions if is_needed else Questions()).gathered(table.grid.name):
            whens = read_periods(cells, date_format, True, table.grid.from_1904)
            if column.role in ("period", "date") and is_needed:
                length = _length_of_dates(column, whens, layout, questions)
            found[column] = [
                _period(cell, when, length, column.role) for cell, when in zip(cells, whens, strict=True)
            ]
    for role in DATING:
        twins = [column for column in found if column.role == role and (role != "date" or not is_named)]
        if (
            len(twins) == 2
            and says("period.start", twins[0].caption)
            and says("period.end", twins[1].caption)
        ):
            ends = zip(found[twins[0]], found.pop(twins[1]), strict=True)
            found[twins[0]] = [
                Period.between(a.months[0], b.months[-1]) if a and b and a <= b else None for a, b in ends
            ]
        elif any(found[column] != found[twins[0]] for column in twins):
            finding = Text(
                "several columns could date the rows", "датами строк могут быть несколько столбцов"
            )
            options = [
                ColumnOption.of(column.name, "month" if role == "date" else "document") for column in twins
            ]
            questions.append(question("which_dates", finding, options))
    return found


def _length_of_dates(
    column: ColumnRole, whens: Sequence[When | None], layout: TableLayout, questions: Questions
) -> int:
    """Among a model's lines, the ends of years or quarters stand for those. A sale's date may stand for its month."""
    length = months_in_a_date(whens)
    if length > 1 and layout.is_register and not layout.of("year"):
        finding = Text(
            "each date of {} may stand for its month, or for a longer period",
            "каждая дата в {} может означать свой месяц или более долгий период",
        ).format(quoted(column.name))
        options = [
            ColumnOption.of(column.name, role) for role in ("month", "quarter" if length == 3 else "year")
        ]
        questions.append(question("which_period", finding, options))
    return 1 if layout.of("year") else length


def _period(cell: str, when: When | None, length: int, role: str) -> Period | None:
    if (
        role in ("month", "quarter")
        and re.fullmatch(r"\d\d?", cell.strip())
        and 1 <= int(cell) <= 12 // length
    ):
        return Period(0, length * (int(cell) - 1) + 1, length)
    if when and when.day and role == "year" and when.period.first not in (1, 12):
        return when.period
    return when and (when.period.widened(length) if when.day else when.period)
