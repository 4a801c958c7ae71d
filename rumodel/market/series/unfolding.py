"""Months, quarters or hours that stand across a table, turned into rows."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from rumodel.core.language import Text
from rumodel.market.series import vocabulary
from rumodel.market.series.panel import Column, Panel
from rumodel.market.series.timeline import hour_named
from rumodel.tables.date_spellings import month_named, quarter_named
from rumodel.tables.dates import Precision
from rumodel.tables.grid import folded

_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


@dataclass
class _Block:
    """One run of months or hours. A table may hold several, each under its own caption."""

    caption: tuple[str, ...]
    columns: dict[int, Column] = field(default_factory=dict)


def unfolded(panel: Panel) -> Panel:
    usual = panel.dates.usual_precision
    if usual == Precision.YEAR:
        shape = Text("a grid of months by years", "таблица «месяцы × годы»")
        for named, fewest in ((month_named, 2), (_month_numbered, 12)):
            if blocks := _blocks(panel, named, fewest):
                return _as_rows(panel, blocks, "month", Precision.MONTH, shape)
        if blocks := _blocks(panel, _quarter_start, 4):
            shape = Text("a grid of quarters by years", "таблица «кварталы × годы»")
            return _as_rows(panel, blocks, "month", Precision.QUARTER, shape)
    if usual == Precision.DAY and (blocks := _blocks(panel, _whole_hour, 23)):
        shape = Text("a grid of hours by days", "таблица «часы × дни»")
        # Thirty yearly maturities are not hours, although 1 to 24 are among them.
        if not any(folded(column.heading[-1]) == "26" for column in panel.columns if column.heading):
            return _as_rows(panel, blocks, "second", Precision.DAY, shape)
    return panel


def _month_numbered(cell: str) -> int | None:
    word = folded(cell)
    if found := re.fullmatch(r"[mм]?(0?[1-9]|1[0-2])", word):
        return int(found[1])
    return _ROMAN_MONTHS.index(word) + 1 if word in _ROMAN_MONTHS else None


def _quarter_start(cell: str) -> int | None:
    return 3 * quarter - 2 if (quarter := quarter_named(cell)) else None


def _whole_hour(cell: str) -> int | None:
    second = hour_named(cell)
    return second if second is not None and (second % 3600 == 0 or ":" in cell) else None


def _blocks(panel: Panel, named: Callable[[str], int | None], fewest: int) -> list[_Block]:
    blocks: list[_Block] = []
    caption: tuple[str, ...] = ()
    for column in panel.columns:
        numbers = [named(part) for part in column.heading]
        number = next((one for one in reversed(numbers) if one is not None), None)
        if number is None:
            if not any(column.cells):
                caption = column.heading
            continue
        above = caption + tuple(
            part for part, one in zip(column.heading, numbers, strict=True) if one is None
        )
        if not blocks or number in blocks[-1].columns or above != blocks[-1].caption:
            blocks.append(_Block(above))
        blocks[-1].columns[number] = column
    if len(blocks) > 1 and all(len(block.columns) == 1 for block in blocks):
        return []
    return blocks if any(len(block.columns) >= fewest for block in blocks) else []


def _names_rows(column: Column) -> bool:
    return bool(vocabulary.ZONE.search(column.words) or vocabulary.KEY.search(column.words))


def _as_rows(panel: Panel, blocks: list[_Block], part: str, precision: Precision, shape: Text) -> Panel:
    longest = max(len(block.columns) for block in blocks)
    full = [block for block in blocks if 2 * len(block.columns) > longest]
    numbers = sorted({number for block in full for number in block.columns})
    count = len(panel.date_cells)
    repeated = np.repeat(np.arange(count), len(numbers))
    dates = panel.dates.take(repeated)
    getattr(dates, part)[:] = np.tile(numbers, count)
    dates.precision[dates.found] = precision

    def joined(block: _Block) -> Column:
        first = next(iter(block.columns.values()))
        absent = replace(first, cells=np.full(count, "", dtype=object))
        each = [block.columns.get(number, absent) for number in numbers]
        return Column(
            block.caption,
            np.column_stack([column.cells for column in each]).ravel(),
            first.lines[repeated],
            np.column_stack([column.places for column in each]).ravel(),
        )

    inside = {column for block in full for column in block.columns.values()}
    beside = [column for column in panel.columns if column not in inside and any(column.cells)]
    labels = [column for column in beside if not column.numeric or _names_rows(column)]
    left_out = [", ".join(column.heading) for column in beside if column not in labels]
    note = Text("left out, as not part of the grid: {}", "не относится к таблице и пропущено: {}")
    return replace(
        panel,
        shape=shape,
        dates=dates,
        date_cells=panel.date_cells[repeated],
        columns=[*(column.take(repeated) for column in labels), *map(joined, full)],
        notes=(note.format("; ".join(left_out[:5])),) if left_out else (),
    )
