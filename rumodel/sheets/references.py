"""The cell references in a formula, apart from their spelling."""

from __future__ import annotations

import re
from typing import NamedTuple

from rumodel.tables.grid import column_index

_TOKEN = re.compile(
    r"""("(?:[^"]|"")*")"""  # text, which is left as it is
    r"|(?<![\w.])(?:('(?:[^']|'')+'|[\w.]+|#REF)!)?\$?([A-Z]{1,3})\$?(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?(?![\w(])"
    r"|(?:(?:'(?:[^']|'')+'|[\w.]+)!)?(#REF!(?:#REF!)?)"
    r"|(?<![\w.])(\d+\.?\d*(?:[eE][-+]?\d+)?)|\s+"
)
PLACE = "§"


class Area(NamedTuple):
    """Rows and columns from 0, both ends included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    def holds(self, sheet: str, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right and sheet == self.sheet


LOST = Area("#REF", 0, 0, 0, 0)


def taken_apart(formula: str, on_sheet: str) -> tuple[str, list[Area]]:
    """The formula with PLACE for each reference, and the references."""
    areas: list[Area] = []

    def rewrite(token: re.Match[str]) -> str:
        text, named, column, row, last_column, last_row, lost, number = token.groups()
        if column is None and lost is None:
            return text or (f"{float(number):.15g}" if number else "")
        if lost or named == "#REF":
            areas.append(LOST)
        else:
            sheet = named[1:-1].replace("''", "'") if named and named[0] == "'" else named or on_sheet
            first = int(row) - 1, column_index(column)
            areas.append(Area(sheet, *first, int(last_row or row) - 1, column_index(last_column or column)))
        return PLACE

    return _TOKEN.sub(rewrite, formula), areas
