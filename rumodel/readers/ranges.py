"""Figures as forecasts print them: ranges such as "5,0–6,0" or "(-0,5)–0,5", and footnote marks."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from rumodel.readers.grid import Grid, Number, cells_of
from rumodel.readers.numbers import decimal_mark, parse_numbers
from rumodel.readers.words import clean, entry, says

_MOST_CELLS = 20_000  # a table of forecasts is small
_END = r"\(?[-+−–]? ?\d[\d .,]*?(?: ?%)?\)?(?: ?%)?"
_RANGE = re.compile(rf"(?:(?:от|from) )?({_END}) ?(?:[-‐‑‒–—−…÷]|\.\.\.?|до|to) ?({_END})", re.IGNORECASE)
_FOOTNOTE = r"(?<=[\d%)])(?: ?[*†¹²³⁴-⁹]+\)?| ?\[\d\]|\^\d| \(?\d\)|\(\d\)| ?\((?:{})\))$"
_DATES = re.compile(r"(20[0-5]\d|\d\d?) ?[-–—] ?20[0-5]\d|0\d.*|.*\.(19|20)\d\d|(19|20)\d\d")


class Midpoint(Number):
    """The middle of a range."""


def with_midpoints(grid: Grid) -> Grid:
    """Each range as its midpoint, and each figure without its footnote mark. The first column holds no figures."""
    if grid.cells.size > _MOST_CELLS:
        return grid
    cells, mark = grid.cells.copy(), decimal_mark(grid.cells)
    footnote = re.compile(_FOOTNOTE.format("|".join(entry("date.standing"))), re.IGNORECASE)
    # Under "Maturity" or "Hour", 1-3 names a row.
    is_key = [
        any(len(cell) < 20 and (says("table.key", cell) or says("period.hour", cell)) for cell in column[:5])
        for column in cells.T
    ]
    for row in cells:
        if {"0-1", "23-24"} <= set(row):  # hours across
            continue
        for column in np.flatnonzero([type(cell) is str and 0 < len(cell) <= 40 for cell in row]):
            text, footnotes = footnote.subn("", clean(row[column]))
            if not column or is_key[column] or _DATES.fullmatch(text):
                continue
            if ends := _RANGE.fullmatch(text):
                row[column] = _midpoint(ends, mark) or row[column]
            elif footnotes and re.fullmatch(_END, text):
                row[column] = text
    return replace(grid, cells=cells)


def _midpoint(ends: re.Match[str], mark: str) -> Midpoint | None:
    """None unless both ends are surely numbers, with the lower first."""
    numbers = parse_numbers(cells_of(ends.groups()), mark).disambiguated(lambda values: True)
    low, high = numbers.values
    if numbers.doubtful.any() or not low <= high:
        return None
    midpoint = Midpoint(f"{(low + high) / 2:.12g}" + "%" * bool(numbers.percent.any()))
    midpoint.value = round((low + high) / 2, 12)
    return midpoint
