"""Column headings, which may take several rows, and rows that are not data."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from rumodel.core.errors import InputError, quoted
from rumodel.core.language import Text
from rumodel.tables.grid import Cells, Grid, clean, folded

_TOTAL = re.compile(r"(grand |sub)?totals?\b|(sum|average|mean|avg)\b|итог|всего\b|средн|в среднем|сумма\b")


def headings(rows: Cells) -> list[tuple[str, ...]]:
    """Each column's heading from top to bottom. A merged upper cell reaches over the blanks to its right."""
    parts: list[list[str]] = [[] for _ in range(rows.shape[1])]
    for level, row in enumerate(rows):
        reaching = ""
        for column, cell in enumerate(map(clean, row)):
            below = any(rows[level + 1 :, column])
            reaching = cell or (reaching if below else "")
            if reaching and reaching not in parts[column]:
                parts[column].append(reaching)
            if column == 0 and cell and not any(rows[level + 1 :, 0]):
                reaching = ""  # merged downwards, not across
    return [tuple(part) for part in parts]


def is_total(cell: str) -> bool:
    return bool(_TOTAL.match(folded(cell)))


def spills(grid: Grid, heading_rows: Cells, first_row: int) -> Iterator[tuple[int, Text]]:
    """Rows that are longer than the header because an unquoted comma or space split a number in two, and what to do."""
    headed = np.flatnonzero(heading_rows.astype(bool).any(axis=0))
    if grid.separator not in (",", " ") or grid.turned or not headed.any():
        return
    beyond = grid.cells[first_row:, headed[-1] + 1 :]
    for row, column in np.argwhere(beyond.astype(bool)):
        if beyond[row, column][0].isdigit():
            problem = Text(
                "{} has more cells than the header. If a comma or a space stands inside a number, "
                "put the number in quotes or separate the columns with semicolons",
                "в {} больше ячеек, чем в заголовке. Если запятая или пробел стоит внутри числа, "
                "возьмите его в кавычки или разделите столбцы точкой с запятой",
            )
            yield (
                int(grid.rows[first_row + row]),
                problem.format(quoted(grid.separator.join(grid.cells[first_row + row]))),
            )


def check_no_spill(grid: Grid, heading_rows: Cells, first_row: int) -> None:
    for row, problem in spills(grid, heading_rows, first_row):
        raise InputError(Text("row {}: ", "строка {}: ").format(row) + problem)
