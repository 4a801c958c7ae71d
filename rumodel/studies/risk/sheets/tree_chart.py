"""The decision tree drawn as a scatter chart, with the project's own path marked."""

from __future__ import annotations

from typing import Literal

from rumodel.core.charts import GREEN, GREY, NAVY, RED, Axis, Chart, Series
from rumodel.core.language import NO, YES, Text
from rumodel.sheets.sheet import Live
from rumodel.studies.risk.decision import BRANCHES, QUESTIONS
from rumodel.studies.risk.sheets.charts import AMBER

_Position = tuple[float, float]
_Side = Literal["left", "right", "above"]

# "Yes" leads down and "no" to the right.
_QUESTIONS: tuple[_Position, ...] = ((0, 4), (0, 2))
_LEAVES: tuple[_Position, ...] = ((0, 0), (4, 2), (4, 4))
_PATHS = ((*_QUESTIONS, _LEAVES[0]), (*_QUESTIONS, _LEAVES[1]), (_QUESTIONS[0], _LEAVES[2], _LEAVES[2]))
_ANSWERS: tuple[tuple[Text, _Position, _Side], ...] = (
    (YES, (0.05, 3), "right"),
    (YES, (0.05, 1), "right"),
    (NO, (2, 4), "above"),
    (NO, (2, 2), "above"),
)
_LEAF_COLORS = (GREEN, AMBER, RED)


def tree_chart(branch_cell: str, taken: int) -> Chart:
    """`branch_cell` holds the number of the branch; `taken` is its position when the workbook is written."""
    series = [
        Series(branch.label, [x for x, _ in path], [y for _, y in path], GREY, "thin", in_legend=False)
        for branch, path in zip(BRANCHES, _PATHS, strict=True)
    ]
    own_path = _chosen(branch_cell, taken, 0), _chosen(branch_cell, taken, 1)
    series.append(Series(Text("This project", "Этот проект"), *own_path, NAVY, "broad"))
    for question, position in zip(QUESTIONS, _QUESTIONS, strict=True):
        series.append(_label(question, position, "left", NAVY))
    for branch, position, color in zip(BRANCHES, _LEAVES, _LEAF_COLORS, strict=True):
        series.append(_label(branch.label, position, "right", color))
    series += [_label(*answer, GREY, is_node=False) for answer in _ANSWERS]
    axes = Axis(low=-3, high=6.5, hidden=True), Axis(low=-0.5, high=4.7, hidden=True)
    return Chart("decision", "scatter", Text("Decision tree", "Дерево решений"), series, *axes)


def _chosen(branch_cell: str, taken: int, coordinate: int) -> list[Live]:
    """One coordinate of each point on the path that the workbook's own verdict takes."""
    points = []
    for alternatives in zip(*_PATHS, strict=True):
        options = [position[coordinate] for position in alternatives]
        points.append(Live(f"CHOOSE({branch_cell},{','.join(map(str, options))})", options[taken]))
    return points


def _label(text: Text, position: _Position, side: _Side, color: str, *, is_node: bool = True) -> Series:
    x, y = position
    return Series(text, [x], [y], color, "none", markers=is_node, in_legend=False, label=side)
