"""The decision tree as a chart, with this project's path drawn live."""

from __future__ import annotations

from rumodel.core.language import NO, YES, Text
from rumodel.core.units import RATIO
from rumodel.sheets import styles
from rumodel.sheets.charts import FONT, Axis, Chart, Series
from rumodel.studies.risk.decision import BRANCHES, QUESTIONS
from rumodel.studies.risk.sheets.chart_data import CHART_HEIGHT, ChartData, Live

Point = tuple[float, float]

# "Yes" leads down and "no" to the right.
_QUESTIONS: tuple[Point, ...] = ((0, 4), (0, 2))
_LEAVES: tuple[Point, ...] = ((0, 0), (4, 2), (4, 4))
_PATHS = ((*_QUESTIONS, _LEAVES[0]), (*_QUESTIONS, _LEAVES[1]), (_QUESTIONS[0], _LEAVES[2], _LEAVES[2]))
_ANSWERS = (
    ((0.05, 3), YES, "right"),
    ((0.05, 1), YES, "right"),
    ((2, 4), NO, "above"),
    ((2, 2), NO, "above"),
)
_LEAF_COLOURS = (styles.GREEN, "#D99A00", styles.RED)


def tree_chart(branch_cell: str, taken: int, data: ChartData, width: int) -> Chart:
    """`branch_cell` holds the number of the branch; `taken` is its position when the workbook is written."""
    title = Text("Decision tree", "Дерево решений")
    data.start(title)

    def placed(name: str, *points: Point) -> tuple[str, str]:
        x, y = zip(*points, strict=True)
        return data.add(name + ", x", x, RATIO), data.add("y", y, RATIO)

    series = [
        Series(
            branch.label, *placed(branch.label, *path), options={"line": {"color": styles.GREY, "width": 1}}
        )
        for branch, path in zip(BRANCHES, _PATHS, strict=True)
    ]
    name = Text("This project", "Этот проект")
    x, y = (
        data.add(name + suffix, [_chosen(branch_cell, taken, data, step, axis) for step in range(3)], RATIO)
        for axis, suffix in enumerate((", x", ", y"))
    )
    series.append(Series(name, x, y, options={"line": {"color": styles.NAVY, "width": 6}}))

    data.start(title + Text(": labels", ": подписи"))
    for point, question in zip(_QUESTIONS, QUESTIONS, strict=True):
        series.append(_node(question, placed(question, point), "left", styles.NAVY))
    for point, branch, colour in zip(_LEAVES, BRANCHES, _LEAF_COLOURS, strict=True):
        series.append(_node(branch.label, placed(branch.label, point), "right", colour))
    data.start(title + Text(": answers", ": ответы"))
    series += [_node(answer, placed(answer, point), side, None) for point, answer, side in _ANSWERS]

    unseen = {"visible": False, "major_gridlines": {"visible": False}}
    x_axis, y_axis = (
        Axis(options=unseen | {"min": -3, "max": 6.5}),
        Axis(options=unseen | {"min": -0.5, "max": 4.7}),
    )
    hidden = [position for position in range(len(series)) if position != len(BRANCHES)]
    return Chart("scatter", title, series, x_axis, y_axis, width, CHART_HEIGHT, hidden)


def _chosen(branch_cell: str, taken: int, data: ChartData, step: int, axis: int) -> Live:
    options = ",".join(data.cell(2 * path + axis, step) for path in range(len(_PATHS)))
    return Live(f"CHOOSE({branch_cell},{options})", _PATHS[taken][step][axis])


def _node(label: str, cells: tuple[str, str], side: str, colour: str | None) -> Series:
    font = FONT | {"size": 11, "bold": colour is not None, "color": colour or styles.GREY}
    marker = {"type": "circle", "size": 13, "fill": {"color": colour}, "border": {"color": colour}}
    look = {
        "data_labels": {"series_name": True, "value": False, "position": side, "font": font},
        "marker": marker if colour else {"type": "none"},
    }
    return Series(label, *cells, joined=False, options=look)
