"""Forecasts that are given as ranges, such as "5,0–6,0" or "(-0,5)–0,5". Each stands for its midpoint."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from rumodel.core.arrays import Mask
from rumodel.market.series import vocabulary
from rumodel.tables.grid import Cells, Grid, Stored, clean, folded
from rumodel.tables.numbers import decimal_mark, parse_numbers

_MOST_CELLS = 200_000  # a table of forecasts is small
_END = r"\(?[-+−–]? ?\d[\d .,]*?(?: ?%)?\)?(?: ?%)?"
_RANGE = re.compile(rf"(?:(?:от|from) )?({_END}) ?(?:[-‐‑‒–—−…÷]|\.\.\.?|до|to) ?({_END})", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(?<=[\d%)])(?: ?[*†¹²³⁴-⁹]+\)?| ?\[\d\]|\^\d| \(?\d\)|\(\d\))$")
_DATES = re.compile(r"(20[0-5]\d|\d\d?) ?[-–—] ?20[0-5]\d|0\d.*|.*\.(19|20)\d\d")


class Midpoint(Stored):
    """The middle of a range. `typed` is the range as the file has it."""

    typed: str


def with_midpoints(grid: Grid, dated_rows: Mask, date_column: int) -> Grid:
    """The figures of dated rows without their footnote marks, and each range as its midpoint."""
    if grid.cells.size > _MOST_CELLS:
        return grid
    cells, mark = grid.cells.copy(), None
    above = cells[: int(dated_rows.argmax())]
    columns = [
        index for index in range(cells.shape[1]) if index != date_column and not _holds_keys(above[:, index])
    ]
    for row in np.flatnonzero(dated_rows):
        for column, cell in zip(columns, cells[row, columns], strict=True):
            if isinstance(cell, Stored) or not 0 < len(cell) <= 40:
                continue
            text, footnotes = _FOOTNOTE.subn("", clean(cell))
            ends = _RANGE.fullmatch(text)
            if ends and not _DATES.fullmatch(text):
                mark = decimal_mark(grid.cells) if mark is None else mark
                cells[row, column] = _midpoint(ends, mark) or cell
            elif footnotes and re.fullmatch(_END, text):
                cells[row, column] = text
    return replace(grid, cells=cells)


def _holds_keys(heading: Cells) -> bool:
    """Under "Maturity" or "Hour", 1-3 names a row."""
    last = folded(next(filter(None, heading[::-1]), ""))
    return len(last) < 20 and bool(vocabulary.KEY.search(last) or vocabulary.HOUR.fullmatch(last))


def _midpoint(ends: re.Match[str], mark: str) -> Midpoint | None:
    """None unless both ends are surely numbers, with the lower first."""
    numbers = parse_numbers(np.array(ends.groups(), dtype=object), mark).disambiguated(lambda values: True)
    low, high = numbers.values
    if numbers.doubtful.any() or not low <= high:
        return None
    midpoint = Midpoint(f"{(low + high) / 2:.12g}" + "%" * bool(numbers.percent.any()))
    midpoint.typed = ends[0]
    return midpoint
