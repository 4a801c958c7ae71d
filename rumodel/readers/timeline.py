"""When each figure of a table is for. Its row gives a part of the period, and its heading or the title the rest."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from rumodel.core.arrays import Integers, Mask
from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.core.messages import Option
from rumodel.readers.grid import Cells, cells_of
from rumodel.readers.numbers import is_bare_number
from rumodel.readers.periods import (
    DAY,
    MONTH,
    SECOND,
    SPAN,
    YEAR,
    Periods,
    Precision,
    parse_periods,
    period_in,
)
from rumodel.readers.schema import Choices, question
from rumodel.readers.table import Table
from rumodel.readers.words import is_total, says

# Columns of plain numbers that their heading makes a part of a period: the part, and the highest number.
_NUMBERED = {"quarter": (MONTH, 4), "month": (MONTH, 12), "day": (DAY, 31), "hour": (SECOND, 25)}
HEADINGS = "headings"  # the `dates` of a table whose periods run across


@dataclass(frozen=True, eq=False)
class Timeline:
    columns: list[int]  # that date the rows
    unused: list[int]  # other columns of dates, such as a document's
    of_rows: Periods
    of_columns: dict[int, Periods]  # for the headings that give a period, or a part of one
    names: list[str]  # each heading without its period
    of_title: Periods

    def at(self, rows: Integers, column: int) -> Periods:
        """The periods of a column's cells. One that is not whole has no year."""
        periods = self.of_rows if len(rows) == self.of_rows.parts.shape[1] else self.of_rows.take(rows)
        if column in self.of_columns:
            lacks_row = ~periods.found if self.columns else np.zeros(len(rows), dtype=bool)
            periods = periods.completed(self.of_columns[column])
            periods.parts[:, lacks_row] = Periods.blank(1).parts
        if self.of_title.found.any() and (partial := periods.found & ~periods.has(YEAR)).any():
            periods = replace(
                periods, parts=np.where(partial, periods.completed(self.of_title).parts, periods.parts)
            )
        return periods.checked() if self.of_columns or len(self.columns) > 1 else periods


def find_timeline(table: Table, choices: Choices, among: list[int] | None = None) -> Timeline:
    """`among` are the columns that may date the rows, where a client knows that others do not."""
    columns = list(range(len(table.header))) if among is None else among
    chosen = table.named(choices.dates) if choices.dates else []
    numbered = {at: part for at in columns if (part := _numbered_part(table, at))}
    probed = {
        at: periods
        for at in columns
        if at not in numbered and (periods := _probe(table, at, choices, chosen))
    }
    whole = [
        at for at, periods in probed.items() if periods.has(YEAR).mean() > 0.5 or _has_year_rows(periods)
    ]
    headed = [at for at in columns if says("period.any", table.header[at])]
    if set(headed) & set(whole):  # then other plain numbers only look like years
        for at in [at for at in whole if at not in chosen + headed]:
            if all(map(is_bare_number, table.sample(at))):
                whole.remove(at)
                del probed[at]
    rounds = _rounds(table, {at: probed[at] for at in whole}, choices)
    whole = [at for at in whole if at not in rounds]
    if choices.dates not in (None, HEADINGS) and not set(chosen) & {*probed, *numbered}:
        finding = Text("no column of dates is headed {}", "нет столбца дат с заголовком {}").format(
            quoted(choices.dates)
        )
        raise InputError(
            question("no_such_dates", finding, [Option("dates", table.name_of(at)) for at in whole])
        )
    main, last = _dating_columns(table, [at for at in whole if at in chosen] or whole, probed)

    def parsed(column: int) -> Periods:
        if column in numbered:
            return _numbered(table.cells[:, column], numbered[column])
        cells, counted = table.cells[:, column], column in chosen + headed
        return parse_periods(cells, choices.date_format, counted=counted, from_1904=table.grid.from_1904)

    used = [*(at for at in probed if at not in whole + rounds), *numbered, *main]
    parts = {at: parsed(at) for at in used}
    of_rows = _combined(table, parts) if parts else Periods.blank(len(table.cells))
    if len(used) == 1 and not of_rows.found.all():
        of_rows = _carried_down(of_rows, _under_one_date(table, used[0]))
    if last is not None:
        of_rows, used = replace(of_rows, last=parsed(last)), [*used, last]
    unused = [at for at in whole if at not in used and not says("period.round", table.header[at])]
    of_columns, names = _of_headings(
        table, [at for at in range(len(table.header)) if at not in used], of_rows, choices
    )
    of_title = reduce(Periods.completed, (period_in(text)[0] for text in (table.grid.sheet, table.title)))
    return Timeline(used, unused, of_rows, of_columns, names, of_title)


def _rounds(table: Table, dated: dict[int, Periods], choices: Choices) -> list[int]:
    """Under a run of years, the columns of dates that say when each row's forecast was made."""
    if choices.dates:
        return list(dated) if choices.dates == HEADINGS else []
    years = [int(heading) for heading in table.header if re.fullmatch(r"(19|20)\d\d", heading)]
    finer = [at for at, periods in dated.items() if periods.precision.min() > Precision.YEAR]
    if len(years) < 2 or set(np.diff(years)) != {1} or len(finer) != 1:
        return []
    if says("period.round", f"{table.title} {table.header[finer[0]]}"):
        return finer
    # Bonds that are headed by their year of maturity are quoted far more often than forecasts are made.
    made = dated[finer[0]]
    if choices.column or len(set(made.start)) > 1.5 * len(set(made.months)):
        return []
    finding = Text("both the rows and the headings have periods", "периоды есть и в строках, и в заголовках")
    options = [Option("dates", HEADINGS), Option("dates", table.name_of(finer[0]))]
    raise InputError(question("which_dates", finding, options))


def _numbered_part(table: Table, column: int) -> str | None:
    for name, (_, highest) in _NUMBERED.items():
        if says(f"period.{name}", table.header[column]):
            cells = table.sample(column)
            fitting = sum(_whole_number(cell) in range(highest + 1) for cell in cells)
            return name if 2 * fitting > len(cells) else None
    return None


def _whole_number(cell: str) -> int:
    """A number such as 7, or the first of "7-8"; -1 for any other text."""
    digits = cell.partition("-")[0].strip().removesuffix(".0")
    return int(digits) if digits.isdecimal() and len(digits) < 3 else -1


def _numbered(cells: Cells, name: str) -> Periods:
    distinct = {cell: _whole_number(cell) for cell in set(cells.tolist())}
    numbers = np.fromiter(map(distinct.__getitem__, cells.tolist()), np.int32, len(cells))
    periods, (part, highest) = Periods.blank(len(cells)), _NUMBERED[name]
    at = (numbers >= (part != SECOND)) & (numbers <= highest)
    span = 3 if name == "quarter" else 1
    periods.parts[part, at] = 3600 * numbers[at] if part == SECOND else span * (numbers[at] - 1) + 1
    periods.parts[SPAN, at] = span * (part == MONTH)
    return periods


def _probe(table: Table, column: int, choices: Choices, chosen: list[int]) -> Periods | None:
    """A sample of the column's periods, if most of its cells are periods. Plain numbers need a heading to be so."""
    heading, cells = table.header[column], table.sample(column)
    is_headed = column in chosen or says("period.any", heading)
    periods = parse_periods(cells, choices.date_format, counted=is_headed, probing=True)
    if 2 * periods.found.sum() < max(len(cells), 1):
        return None
    if all(map(is_bare_number, cells[periods.found])):
        is_first = column == 0 or (column == 1 and says("table.row_number", table.header[0]))
        is_first &= not is_bare_number(heading)
        is_only_numbers = len(heading.split()) > 3 or not is_headed  # such as "Price for the period"
        if is_only_numbers and not is_first and column not in chosen:
            return None
    return periods.take(np.flatnonzero(periods.found))


def _has_year_rows(periods: Periods) -> bool:
    """Months that are listed under each year."""
    return bool(periods.has(YEAR)[0] and not periods.has(YEAR).all())


def _dating_columns(
    table: Table, whole: list[int], probed: dict[int, Periods]
) -> tuple[list[int], int | None]:
    """Of the columns that have whole periods, the one that dates the rows, and the one where their ranges end."""

    def headed(word: str) -> list[int]:
        return [at for at in whole if says(f"period.{word}", table.header[at])]

    whole = [at for at in whole if at not in headed("round")]
    if len(headed("start")) == 1 and len(headed("end")) == 1 and headed("start") != headed("end"):
        return headed("start"), headed("end")[0]
    # The conventions: a year only repeats what a finer column says, and a period goes before a document's date.
    whole = [at for at in whole if probed[at].precision.max() > Precision.YEAR] or whole
    periods = [at for at in headed("period") if probed[at].precision.max() < Precision.DAY]
    days = [at for at in whole if at not in periods]
    if len(periods) == 1 and len(days) == 1 and _lies_within(table, days[0], periods[0]):
        return days, None
    whole = headed("period") or headed("any") or whole
    if len({tuple(table.sample(at)) for at in whole}) > 1:
        finding = Text("several columns could date the rows", "датами строк могут быть несколько столбцов")
        raise InputError(
            question("which_dates", finding, [Option("dates", table.name_of(at)) for at in whole])
        )
    return whole[:1], None


def _lies_within(table: Table, days: int, periods: int) -> bool:
    """Whether a column of dates tells apart the rows that share a period, and never leaves that period."""
    inner, outer = (parse_periods(table.cells[:500, at], probing=True) for at in (days, periods))
    both = inner.has(YEAR) & outer.has(YEAR)
    is_inside = (inner.start >= outer.start) & (inner.start < outer.end)
    return bool(is_inside[both].all() and len(set(inner.start[both])) > len(set(outer.start[both])))


def _combined(table: Table, parts: dict[int, Periods]) -> Periods:
    """The finest column first. A coarser one, such as a year, may be written once for its rows."""
    order = sorted(parts, key=lambda at: -int(parts[at].precision[:500].max(initial=0)))
    finest = parts[order[0]]
    if (is_partial := finest.found & ~finest.has(YEAR)).any() and finest.has(YEAR).any():
        years = _carried_down(finest.without(MONTH, SPAN, DAY, SECOND), ~finest.has(YEAR))
        finest = replace(finest, parts=np.where(is_partial, finest.completed(years).parts, finest.parts))
    periods = finest
    is_spoilt = np.zeros(len(table.cells), dtype=bool)
    for column in order[1:]:
        is_blank = table.cells[:, column] == ""
        periods = periods.completed(_carried_down(parts[column], is_blank & finest.found, is_blank))
    if len(order) > 1:
        for column in order:
            is_spoilt |= ~parts[column].found & (table.cells[:, column] != "")
        periods.parts[:, is_spoilt] = Periods.blank(1).parts
    return periods


def _under_one_date(table: Table, column: int) -> Mask:
    """The rows whose date is written once above them, for all the zones or maturities of that date."""
    is_under = np.zeros(len(table.cells), dtype=bool)
    for at in (at for at, heading in enumerate(table.header) if at != column and says("table.key", heading)):
        keys = table.cells[:, at]
        if len(set(keys[table.cells[:, column] != ""][:500])) == 1:
            is_under[1:] |= (table.cells[1:, column] == "") & (keys[1:] != "") & (keys[1:] != keys[:-1])
    return is_under


def _carried_down(periods: Periods, into: Mask, over: Mask | None = None) -> Periods:
    """The rows `into` take the period of the nearest row above that is not passed `over`."""
    if not into.any():
        return periods
    own = np.arange(len(into))
    above = np.maximum.accumulate(np.where(into if over is None else over, 0, own))
    return periods.take(np.where(into, above, own))


def _of_headings(
    table: Table, columns: list[int], of_rows: Periods, choices: Choices
) -> tuple[dict[int, Periods], list[str]]:
    """A heading's period counts only if it gives a part that the rows lack. Otherwise it is a name."""
    names = list(table.header)
    dated = of_rows.take(np.flatnonzero(of_rows.found[:500]))
    lacking = [part for part in (YEAR, MONTH, DAY, SECOND) if 2 * dated.has(part).sum() <= len(dated.found)]
    found: dict[int, Periods] = {}
    texts = cells_of(part for column in columns for part in table.headings[column])
    is_period = parse_periods(texts, choices.date_format, probing=True).found
    exact = parse_periods(texts[is_period], choices.date_format)
    positions = {text: at for at, text in enumerate(texts[is_period])}
    numbers = [_whole_number(table.headings[at][-1]) if table.headings[at] else -1 for at in columns]
    counted = _counted_part([number for number in numbers if number >= 0], lacking)
    for column, number in zip(columns, numbers, strict=True):
        pieces = [
            (exact.take(slice(positions[part], positions[part] + 1)), "")
            if part in positions
            else period_in(part)
            for part in table.headings[column]
        ]
        if counted and number >= 0:
            pieces[-1] = (_numbered(cells_of([str(number)]), counted), "")
        if not pieces:
            continue
        period = reduce(Periods.completed, (period for period, _ in reversed(pieces)))
        given = [part for part in (YEAR, MONTH, DAY, SECOND) if period.has(part)[0]]
        if given and set(given) <= set(lacking) and not any(map(is_total, table.headings[column][-1:])):
            found[column], names[column] = period, ", ".join(rest for _, rest in pieces if rest)
    return found, names


def _counted_part(numbers: list[int], lacking: list[int]) -> str | None:
    """Headings 1 to 12 beside years are months, 1 to 31 beside months are days, and 24 beside days are hours."""
    if YEAR in lacking and MONTH in lacking and DAY in lacking:
        return None
    finest = next((part for part in (MONTH, DAY, SECOND) if part in lacking), None)
    if not numbers or numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return None
    fits = {"month": len(numbers) == 12, "day": 28 <= len(numbers) <= 31, "hour": len(numbers) in (24, 25)}
    return next((name for name, is_fit in fits.items() if is_fit and _NUMBERED[name][0] == finest), None)
