"""The figures of a reading as one long DataFrame. Every row is used, skipped with its reason, or refused."""

from __future__ import annotations

from typing import Any

import numpy as np

from rumodel.core.arrays import Integers, pd
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.readers.numbers import is_number
from rumodel.readers.periods import OFFSET, SECOND, YEAR
from rumodel.readers.proposal import Reading, Taken
from rumodel.readers.series import Series
from rumodel.readers.table import Table, doubtful_mark, unreadable
from rumodel.readers.words import folded, sums_up

_SECOND_TABLE = Message(
    "second_table",
    Text("a second table with other headings begins", "начинается вторая таблица с другими заголовками"),
    Text("Keep one table to a sheet", "Оставьте на листе одну таблицу"),
)
_NO_FIGURE = Text("no date and no figure", "нет ни даты, ни числа")
_MOST_REFUSED_ROWS, _MOST_SKIPPED_ROWS = 5, 1000


def extract(reading: Reading, *, as_is: bool | None = None) -> pd.DataFrame:
    """A row for each cell of the series that are taken, in the order of the file.

    | Column | Holds |
    |---|---|
    | period, end | The midnight at which the period starts, and the moment after it. NaT for a bare total |
    | precision | A `Precision` |
    | second, offset | The time of day as written, or -1, and its offset from UTC in minutes, or NO_OFFSET |
    | series | The position in `reading.taken` |
    | value | In rubles, kW, kWh or fractions, and NaN for a blank |
    | row, column | The cell's position, for `Table.at` |

    `attrs["skipped"]` has a Message for each row that is left out.
    A client that can do without a row passes `as_is`, which leaves out one that cannot be read.
    """
    skipped: list[Message] = []
    frames = [
        pd.DataFrame(_columns(taken, index, skipped, as_is), copy=False)
        for index, taken in enumerate(reading.taken)
    ]
    frame = frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)
    frame.attrs["skipped"] = _Uncopied(dict.fromkeys(skipped))
    return frame


class _Uncopied(tuple[Message, ...]):
    """pandas would otherwise copy every message at each step."""

    def __deepcopy__(self, memo: dict[int, Any]) -> _Uncopied:
        return self


def _columns(taken: Taken, index: int, skipped: list[Message], as_is: bool | None) -> dict[str, Any]:
    series, numbers, table = taken.series, taken.numbers, taken.series.table
    rows, columns = np.tile(series.rows, len(series.columns)), np.repeat(series.columns, len(series.rows))
    periods, values = series.periods, numbers.values * taken.measure.size
    keep = periods.has(YEAR)
    refused = [table.at(message, row) for row, message in table.spills().items()]
    for at in np.flatnonzero(~keep | numbers.unreadable | numbers.doubtful):
        row, column, cell = int(rows[at]), int(columns[at]), table.cells[rows[at], columns[at]]
        is_figure = (
            keep[at] or is_number(cell) or (cell[:1].isdigit() and not table.cells[row, 0][:1].isalpha())
        )
        reason = table.why_no_data(row)
        if not reason and not is_figure and cell and _heads_dates(series, row):
            refused.append(table.at(_SECOND_TABLE, row))
        elif reason := reason or (None if is_figure else _NO_FIGURE):
            keep[at] = False
            skipped.append(table.at(Message("skipped_row", reason, severity="reading"), row))
        elif numbers.doubtful[at]:
            refused.append(table.at(doubtful_mark(cell), row, column))
        elif not keep[at] and not numbers.unreadable[at] and any(map(sums_up, table.cells[row])):
            keep[at] = True  # a bare total
        else:
            fault = table.at(unreadable(cell), row, column)
            if not numbers.unreadable[at]:
                fault = table.at(_undated(table, row, series.timeline.columns), row)
            keep[at] = False
            if as_is:
                skipped.append(fault.changed(code="skipped_as_is", remedy="", options=()))
            else:
                refused.append(fault if as_is is None else _offering_as_is(fault))
        del skipped[_MOST_SKIPPED_ROWS:]
        if len(refused) >= _MOST_REFUSED_ROWS:
            break
    if refused:
        raise InputError(*dict.fromkeys(refused[:_MOST_REFUSED_ROWS]))
    if taken.field.dash_is_zero:
        values[np.isnan(values) & (table.cells[rows, columns] != "")] = 0
    kept: Integers | slice = slice(None) if keep.all() else np.flatnonzero(keep)
    periods = periods.take(kept)
    return {
        "period": periods.start,
        "end": periods.end,
        "precision": periods.precision,
        "second": periods.parts[SECOND],
        "offset": periods.parts[OFFSET],
        "series": np.full(len(rows[kept]), index, dtype=np.int32),
        "value": values[kept],
        "row": rows[kept],
        "column": columns[kept],
    }


def _offering_as_is(fault: Message) -> Message:
    remedy = (fault.remedy or Text("Correct it", "Исправьте это")) + Text(
        ". To leave it out, give {}", ". Чтобы пропустить, задайте {}"
    )
    return fault.changed(remedy=remedy, options=[*fault.options, Option("as_is", True)])


def _heads_dates(series: Series, row: int) -> bool:
    """Whether a row among the figures repeats the heading of the dates, with other headings beside it."""
    table, columns = series.table, series.timeline.columns
    return row > 0 and any(folded(table.cells[row, at]) in map(folded, table.headings[at]) for at in columns)


def _undated(table: Table, row: int, columns: list[int]) -> Message:
    written = " ".join(filter(None, table.cells[row, columns]))
    if not written:
        return Message("no_date", Text("a figure has no date", "у числа нет даты"))
    finding = Text("{} is not a date with its year", "{} — не дата с указанием года").format(quoted(written))
    remedy = Text("Correct it, or give {}", "Исправьте её или задайте {}")
    return Message("unreadable_date", finding, remedy, [Option("date_format")])
