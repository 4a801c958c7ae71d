"""Cells grouped by pattern: "27.11.2020" is "99.99.9999".

A million numbers or dates have only a few patterns. Each is understood once, by a regular expression,
and the digits of all its cells are then picked out together.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rumodel.core.arrays import Floats, Integers
from rumodel.readers.grid import Cells
from rumodel.readers.words import folded

_NINES = bytes.maketrans(b"0123456789", b"9" * 10)
_WIDE_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_WIDE = re.compile("[\uff01-\uff5e]")
_EXACT_DIGITS = 15  # so many fit a float exactly, and one division then rounds as float() would
_LONGEST = 120  # bytes; no number or date is longer


@dataclass(frozen=True)
class PatternGroup:
    pattern: str
    at: Integers  # where its cells are in the column
    _bytes: NDArray[np.uint8]
    _starts: Integers
    _digit_offsets: list[int]

    def integers(self, match: re.Match[str], field: str) -> Integers:
        """The whole number that each cell has where `field` matched the pattern."""
        start, end = (match.string.count("9", 0, edge) for edge in match.span(field))
        return self._digits(start, end)

    def _digits(self, start: int, end: int) -> Integers:
        total = np.zeros(len(self.at), dtype=np.int64)
        for offset in self._digit_offsets[start:end]:
            total *= 10
            total += self._bytes[offset:][self._starts] - ord("0")
        return total

    def floats(self, template: str) -> Floats:
        """The numbers got by putting each cell's digits in place of the nines of, say, "-999.99"."""
        if "e" not in template and template.count("9") <= _EXACT_DIGITS:
            divisor = 10.0 ** len(template.partition(".")[2]) * (-1 if template.startswith("-") else 1)
            return self._digits(0, template.count("9")) / divisor
        spelt = np.tile(np.frombuffer(template.encode(), dtype=np.uint8), (len(self.at), 1))
        nines = (position for position, character in enumerate(template) if character == "9")
        for position, offset in zip(nines, self._digit_offsets, strict=False):
            spelt[:, position] = self._bytes[self._starts + offset]
        with np.errstate(over="ignore"):
            return spelt.view(f"S{len(template)}")[:, 0].astype(np.float64)


def pattern_of(cell: str) -> str:
    return _pattern(_narrow(cell).encode(errors="replace").translate(_NINES))


def by_pattern(cells: Cells) -> Iterator[PatternGroup]:
    if not len(cells):
        return
    joined = "\0".join(cells.tolist())
    if joined.count("\0") != len(cells) - 1:
        joined = "\0".join(cell.replace("\0", "") for cell in cells)
    content = _narrow(joined).encode(errors="replace")
    as_bytes = np.frombuffer(content, dtype=np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(as_bytes == 0) + 1])
    for pattern, at in _grouped(content.translate(_NINES), len(cells)):
        offsets = [offset for offset, byte in enumerate(pattern[:_LONGEST]) if byte == ord("9")]
        yield PatternGroup(_pattern(pattern), at, as_bytes, starts[at], offsets)


def _grouped(nines: bytes, count: int) -> Iterable[tuple[bytes, Integers]]:
    first = nines[: _LONGEST + 1].partition(b"\0")[0]
    if len(nines) + 1 == count * (len(first) + 1) and nines + b"\0" == (first + b"\0") * count:
        return [(first, np.arange(count))]  # as a column of dates usually is
    codes, patterns = factorize(np.fromiter(nines.split(b"\0"), dtype=object, count=count))
    return zip(patterns, positions_by_code(codes), strict=True)


def factorize(values: NDArray[Any]) -> tuple[Integers, NDArray[Any]]:
    """A code for each value, and the distinct values in order of appearance."""
    import pandas as pd

    codes, distinct = pd.factorize(values)
    return codes.astype(np.int64, copy=False), np.asarray(distinct)


def positions_by_code(codes: Integers) -> list[Integers]:
    counts = np.bincount(codes)
    narrow = codes.astype(np.min_scalar_type(len(counts)))  # NumPy sorts small integers in linear time
    return np.split(np.argsort(narrow, kind="stable"), np.cumsum(counts)[:-1])


def _narrow(text: str) -> str:
    return text if text.isascii() or not _WIDE.search(text) else text.translate(_WIDE_FORMS)


def _pattern(nines: bytes) -> str:
    if len(nines) > _LONGEST:
        return "?!" if nines.strip() else ""
    return folded(nines.decode().replace("\x1b", "?"))
