"""Putting whole rows of formulas into a file that XlsxWriter has written.

Cell by cell they would take half of a run. So XlsxWriter is given one marker for each row, and the marker's
cell is then replaced with the row's. A test holds the result to the slow way, which `Book` falls back on if a
release of XlsxWriter spells the marker's cell differently.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence
from html import escape

from rumodel.sheets.sheet import FormulaRow, neighbours

_MARKED = re.compile(r'<c r="[A-Z]+(\d+)" s="(\d+)"><f>_row_(\d+)</f><v>0</v></c>')
_QUICK_COMPRESSION = 2


class UnknownCellFormatError(RuntimeError):
    """Some marker was not found in the file that XlsxWriter wrote."""


def marker(position: int) -> str:
    return f"_row_{position}"


def filled(content: bytes, rows: Sequence[FormulaRow]) -> io.BytesIO:
    def cells(found: re.Match[str]) -> str:
        own = rows[int(found[3])]
        start, formula = f'<c r="{{1}}{found[1]}" s="{found[2]}"', escape(own.template, quote=False)
        number, text = (f"{start}{kind}><f>{formula}</f><v>{{3}}</v></c>".format for kind in ("", ' t="str"'))
        return "".join(
            [
                (text if value and isinstance(value, str) else number)(*neighbours(column), value)
                for column, value in enumerate(own.values, own.first)
            ]
        )

    buffer, replaced = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as target:
        for part in source.infolist():
            xml, count = _MARKED.subn(cells, source.read(part).decode())
            target.writestr(part, xml, compresslevel=_QUICK_COMPRESSION)
            replaced += count
    if replaced != len(rows):
        raise UnknownCellFormatError(f"{replaced} of {len(rows)} markers were found")
    return buffer
