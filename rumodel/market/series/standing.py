"""Which of a table's figures are recorded, which are someone's forecast, and of which scenario."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rumodel.market.series import vocabulary
from rumodel.market.series.panel import Column, Panel
from rumodel.tables.grid import folded, sample

_LONGEST_LABEL = 40


def standing_columns(panel: Panel) -> list[Column]:
    """Those that label rows as "actual", "forecast" or a scenario."""

    def is_standing(column: Column) -> bool:
        words = {folded(cell) for cell in sample(column.cells, 60)} - {""}
        patterns = (vocabulary.RECORDED, vocabulary.EXPECTED, vocabulary.SCENARIO)
        labels = [
            word
            for word in words
            if len(word) < _LONGEST_LABEL and any(each.search(word) for each in patterns)
        ]
        return bool(words) and (
            3 * len(labels) > len(words) or bool(vocabulary.SCENARIO_HEADING.fullmatch(column.words))
        )

    return [column for column in panel.columns if not column.numeric and is_standing(column)]


def labels_of(columns: Sequence[Column]) -> list[str]:
    return [folded(" ".join(cells)) for cells in zip(*(column.cells for column in columns), strict=True)]


def scenario_in(label: str) -> str:
    """What a row's label says besides its standing."""
    rest = vocabulary.EXPECTED.sub("", vocabulary.RECORDED.sub("", label))
    return " ".join(re.findall(r"\w+", rest))
