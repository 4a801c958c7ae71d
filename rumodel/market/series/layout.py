"""Finding the dated tables in a grid: dates down or across, under titles and headings."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.series import vocabulary
from rumodel.market.series.panel import Panel, column_of
from rumodel.market.series.ranges import with_midpoints
from rumodel.market.series.survey_rounds import are_rounds, years_beside_rounds
from rumodel.market.series.timeline import (
    TOP_ROWS,
    DateColumn,
    date_columns,
    with_parts,
    with_years_spelt_out,
)
from rumodel.market.series.unfolding import unfolded
from rumodel.tables.date_spellings import month_named
from rumodel.tables.dates import Precision, parse_dates
from rumodel.tables.grid import Cells, Grid, clean, folded, sample
from rumodel.tables.headings import check_no_spill, headings
from rumodel.tables.numbers import is_bare_number, is_missing, is_number, parse_numbers

_MOST_HEADING_ROWS = 4
_MOST_LABEL_COLUMNS = 12  # beside dates that run across
_MOST_FORECAST_ROWS = 1000
_DATES_DOWN = Text("dates down", "даты по строкам")
_DATES_ACROSS = Text("dates across", "даты по столбцам")


def panels_in(grid: Grid, date_format: str | None) -> list[Panel]:
    if grid.cells.shape[1] < 2 and len(grid.cells) != 2:
        return []
    grid = with_years_spelt_out(grid)
    top = replace(grid, cells=grid.cells[:TOP_ROWS]).transposed()
    down, across = date_columns(grid, date_format), date_columns(top, date_format)
    if across and (not down or _runs_across(grid, down[0], across[0], date_format)):
        grid, down = grid.transposed(), across[:1]
    if not down:
        return []
    if years := years_beside_rounds(grid, down):
        down = [years]
    found = (_panel(part, axis, date_format) for part, axis in _side_by_side(grid, down))
    return [panel for panel in found if panel]


def _runs_across(grid: Grid, down: DateColumn, across: DateColumn, date_format: str | None) -> bool:
    """Which of the two is the series' own time, where there are dates both down and across."""
    if are_rounds(grid, down, across, date_format):
        return True
    return _strength(across) > _strength(down) and not are_rounds(
        grid.transposed(), across, down, date_format
    )


def _strength(column: DateColumn) -> tuple[bool, bool, float]:
    return column.count > 1, column.headed or column.precision > Precision.YEAR, column.count


def _side_by_side(grid: Grid, found: list[DateColumn]) -> list[tuple[Grid, DateColumn]]:
    """Tables that stand next to each other have dates of their own, each with numbers to its right."""
    alike = sorted(
        (one for one in found if one.headed == found[0].headed and one.count > 1), key=lambda one: one.index
    )
    alike = [one for one in alike if one.headed or one.precision > Precision.YEAR]
    edges, dated = [one.index for one in alike] + [grid.cells.shape[1]], {one.index for one in found}
    parts = []
    for one, (left, right) in zip(alike, pairwise(edges), strict=True):
        cells = (
            cell for column in set(range(left, right)) - dated for cell in sample(grid.cells[:, column], 40)
        )
        if any(is_number(cell) and "." in cell.replace(",", ".") for cell in cells):
            part = replace(grid, cells=grid.cells[:, left:right], columns=grid.columns[left:right])
            parts.append((part, replace(one, index=0)))
    return parts if len(parts) > 1 else [(grid, found[0])]


def _panel(grid: Grid, axis: DateColumn, date_format: str | None) -> Panel | None:
    if len(grid.cells) <= _MOST_FORECAST_ROWS:
        grid = _tidied(grid, axis, date_format)
    start = _first_data_row(grid, axis, date_format)
    if start is None:
        return None
    top = _first_heading_row(grid, start)
    check_no_spill(grid, grid.cells[top:start], start)
    heading_rows, note_rows = _without_notes(grid, top, start, axis.index)
    heading = _with_header_split(headings(heading_rows))
    body = grid.cells[start:]
    dates = parse_dates(body[:, axis.index], date_format, counted=axis.counted)
    dates, used = with_parts(dates, body, [list(map(folded, parts)) for parts in heading], axis.index)
    others = [index for index in range(body.shape[1]) if index not in used]
    corner = " ".join(heading[axis.index][-1:])
    title = [*grid.cells[:top].ravel(), *heading[axis.index][:-1]]
    if grid.turned:  # the rows above the dates that have only a first cell
        lines = [index for index in others if index < axis.index and not any(body[:, index])]
        title += [part for index in lines for part in heading[index]]
        others = [index for index in others if index not in lines]
    panel = Panel(
        grid=grid,
        title=clean(" ".join(title)),
        shape=_DATES_ACROSS if grid.turned else _DATES_DOWN,
        dates=dates,
        date_cells=body[:, axis.index],
        date_heading=folded(" ".join(heading[axis.index])),
        corner="" if not grid.turned and vocabulary.DATE.search(folded(corner)) else corner,
        columns=[
            column_of(grid, start, index, heading[index], " ".join(note_rows[:, index])) for index in others
        ],
    )
    if not grid.turned:
        _check_one_table(grid, start, panel, others)
    return unfolded(panel) if dates.found.any() else None


def _tidied(grid: Grid, axis: DateColumn, date_format: str | None) -> Grid:
    """A small table with its ranges as midpoints, and with the labels of its series before their figures."""
    dates = parse_dates(grid.cells[:, axis.index], date_format, counted=axis.counted, probing=True)
    dated = np.flatnonzero(dates.found)
    if not len(dated):
        return grid
    if axis.precision < Precision.DAY or len(np.unique(dates.months[dated])) == len(dated):
        grid = with_midpoints(grid, dates.found, axis.index)
    if not grid.turned:
        return grid
    labels = [
        row
        for row in range(dated[-1] + 1, len(grid.cells))
        if (dated[0] == 0 or vocabulary.UNIT.fullmatch(folded(grid.cells[row, axis.index])))
        and not any(map(is_bare_number, grid.cells[row]))
    ]
    if not labels:
        return grid
    order = [
        *range(dated[0]),
        *labels,
        *(row for row in range(dated[0], len(grid.cells)) if row not in labels),
    ]
    return replace(grid, cells=grid.cells[order], rows=grid.rows[order])


def _with_header_split(heading: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Excel leaves a template's header in one cell if it expects another separator. The rows are then typed in two."""
    if not heading[0] or any(heading[1:]):
        return heading
    names = [name.strip() for name in re.split("[,;]", heading[0][-1], maxsplit=len(heading) - 1)]
    if len(names) < len(heading) or not vocabulary.DATE.search(folded(names[0])):
        return heading
    return [(*heading[0][:-1], names[0]), *((name,) for name in names[1:])]


def _without_notes(grid: Grid, top: int, start: int, axis: int) -> tuple[Cells, Cells]:
    """The headings, and apart from them each series' notes, which stand beside its name where dates run across."""
    rows = grid.cells[top:start]
    is_note = np.array(
        [grid.turned and bool(vocabulary.NOTES.fullmatch(folded(row[axis]))) for row in rows], bool
    )
    if is_note.all():
        return rows, rows[:0]
    return rows[~is_note], rows[is_note]


def _first_data_row(grid: Grid, axis: DateColumn, date_format: str | None) -> int | None:
    """The first dated row with a number, and the rows above it that are data too, if only blank or spoilt."""
    cells = grid.cells[: 100 * TOP_ROWS]
    dated = parse_dates(cells[:, axis.index], date_format, counted=axis.counted, probing=True).found

    def rest(row: int) -> Cells:
        return np.delete(cells[row], axis.index)

    start = next((row for row in map(int, np.flatnonzero(dated)) if any(map(is_number, rest(row)))), None)
    if start is None:
        return int(dated.argmax()) if len(grid.cells) > len(cells) and dated.any() else None
    while start:
        own, others = cells[start - 1, axis.index], rest(start - 1)
        blank = dated[start - 1] and not any(map(month_named, others))
        if not blank and _is_heading(own, others):
            break
        start -= 1
    return start


def _is_heading(own: str, others: Cells) -> bool:
    """Whether an undated row is a heading or a title. Numbers in a heading are maturities, hours or zones."""
    figures = np.array([cell for cell in others if is_bare_number(cell)], dtype=object)
    if not len(figures):
        return True
    if re.match(r"\W*\d|#", own):
        return False
    values = parse_numbers(figures).values
    counting = (np.diff(values) > 0).sum() >= 0.7 * len(values) - 1 and len(values) > 2
    whole = all(cell.strip().isdigit() for cell in figures) and (len(values) > 1 or values[0] <= 30)
    return bool(
        counting or whole or vocabulary.DATE.search(folded(own)) or vocabulary.KEY.search(folded(own))
    )


def _first_heading_row(grid: Grid, start: int) -> int:
    """Headings run upwards from the data to a gap, or to a line that has only its first cell."""
    top = start
    while top and start - top < (_MOST_LABEL_COLUMNS if grid.turned else _MOST_HEADING_ROWS):
        row = grid.cells[top - 1]
        alone = not any(row[1:])
        gap = top < start and grid.rows[top - 1] + 1 < grid.rows[top]
        is_comment = row[0].startswith("# ") and not (top == start and all(row))  # the last may be the header
        if not grid.turned and (is_comment or gap or (alone and top < start)):
            break
        top -= 1
    return top


def _check_one_table(grid: Grid, start: int, panel: Panel, others: list[int]) -> None:
    """Refuses a second table below the first: its numbers would pass for more of the same series."""
    numeric = [index for index, column in zip(others, panel.columns, strict=True) if column.numeric]
    dated = np.flatnonzero(panel.dates.found)
    if not numeric or not len(dated):
        return
    known = {tuple(row) for row in grid.cells[:start, numeric]}
    for row in np.flatnonzero(~panel.dates.found[: dated[-1]])[:1000]:
        cells = grid.cells[start + row, numeric]
        worded = [cell for cell in cells if not is_missing(cell) and not is_bare_number(cell)]
        if row > dated[0] and 2 * len(worded) > len(cells) and tuple(cells) not in known:
            raise InputError(
                Text(
                    "row {}: a second table with other headings begins: keep one table to a file or sheet",
                    "строка {}: начинается вторая таблица с другими заголовками: оставьте на листе одну",
                ).format(int(grid.rows[start + row]))
            )
