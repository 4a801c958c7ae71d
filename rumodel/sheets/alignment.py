"""Matching an edited workbook's sheets and rows to the written ones, across renames and inserted rows."""

from __future__ import annotations

import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from functools import cached_property
from typing import Any

from rumodel.sheets.saved import Formula, SavedWorkbook
from rumodel.sheets.sheet import Sheet

_TOKEN = re.compile(
    r"""("(?:[^"]|"")*")"""  # text, which is left as it is
    r"|(?:('(?:[^']|'')+'|\w+)!)?\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?(?![\w(])"
    r"|\s+"
)


class Alignment:
    """Where the rows of one written sheet are now. `name` is None if the sheet is gone."""

    def __init__(self, sheet: Sheet, saved: SavedWorkbook, name: str | None) -> None:
        self.sheet, self.name, self._saved = sheet, name, saved

    def row(self, written: int) -> int | None:
        """None for a row that has been deleted."""
        return self._moved.get(written, written)

    @property
    def is_unmoved(self) -> bool:
        return self.name == self.sheet.name and not self._moved

    @cached_property
    def _moved(self) -> dict[int, int | None]:
        """Rows are told apart by their labels in the first column."""
        if self.name is None:
            return {}
        before = _labels({at: cell.value for at, cell in self.sheet.cells.items() if cell.formula is None})
        now = _labels(self._saved.cells(self.name))
        # One changed label proves no move; an inserted row shifts every label below it.
        if sum(now.get(row) != label for row, label in before.items()) <= 1 and len(now) <= len(before):
            return {}
        old_rows, new_rows = list(before), list(now)
        matcher = SequenceMatcher(None, list(before.values()), list(now.values()), autojunk=False)
        found: dict[int, int | None] = {}
        for change, first, end, new_first, _ in matcher.get_opcodes():
            if change == "equal":
                found |= zip(old_rows[first:end], new_rows[new_first:], strict=False)
        return _filled(found, max(row for row, _ in self.sheet.cells))


def _labels(cells: Mapping[tuple[int, int], Any]) -> dict[int, str]:
    return {
        row: f"{value:.9g}" if isinstance(value, int | float) else str(value).strip()
        for (row, column), value in sorted(item for item in cells.items() if item[0][1] == 0)
        if value not in (None, "") and not isinstance(value, Formula)
    }


def _filled(found: dict[int, int | None], last: int) -> dict[int, int | None]:
    """A row with no matching label keeps the offset of the row above, unless another row is there now."""
    taken, offset = set(found.values()), 0
    for row in range(last + 1):
        if (there := found.get(row)) is not None:
            offset = there - row
        else:
            found[row] = None if row + offset in taken else row + offset
    return found


def align(sheets: list[Sheet], saved: SavedWorkbook) -> dict[str, Alignment]:
    """By written name. A renamed sheet is known by its caption."""
    strangers = [name for name in saved.sheet_names if name not in {sheet.name for sheet in sheets}]

    def present_name(sheet: Sheet) -> str | None:
        if sheet.name in saved.sheet_names:
            return sheet.name
        caption = sheet.cells.get((1, 0))
        return next(
            (name for name in strangers if caption and saved.cells(name).get((1, 0)) == caption.value), None
        )

    return {sheet.name: Alignment(sheet, saved, present_name(sheet)) for sheet in sheets}


def canonical(formula: str, on_sheet: str, moves: Mapping[str, Alignment] | None = None) -> str:
    """A formula free of spelling: spaces, $ signs and quotes. With `moves`, as it should read now."""

    def rewrite(token: re.Match[str]) -> str:
        text, named, column, row, last_column, last_row = token.groups()
        if column is None:
            return text or ""
        sheet = named.strip("'") if named else on_sheet
        rows = [int(row) - 1, int(last_row or row) - 1]
        if moves and sheet in moves:
            sheet, rows = moves[sheet].name or sheet, [moves[sheet].row(each) or 0 for each in rows]
        return f"[{sheet}!{column}{rows[0]}:{last_column or column}{rows[1]}]"

    return _TOKEN.sub(rewrite, formula)
