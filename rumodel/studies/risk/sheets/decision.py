"""The Decision sheet: the tree's tests, its verdict, its drawing and the NPV on each branch, all live."""

from __future__ import annotations

from collections.abc import Sequence

from rumodel.core.language import NO, YES, Text
from rumodel.core.units import MILLION_RUB, RATIO
from rumodel.formula import Line
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.model.stages import model
from rumodel.sheets import styles
from rumodel.sheets.charts import FONT, Axis, Chart, Series, in_millions
from rumodel.sheets.layout import FIRST_YEAR, LABEL, NAME, UNIT, VALUE, Layout
from rumodel.sheets.sheet import Live, Sheet, address
from rumodel.sheets.workings import Workings
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.decision import BRANCHES, QUESTIONS, branch_number
from rumodel.studies.risk.sheets.chart_data import CHART_ROWS, ChartData, wide_chart

_CHART_WIDTH = 1080
_CAPTION = Text(
    "Figure 25 of Kozlova (2015), applied to this project. Every figure is live. It tests the mechanism's "
    "conditions, not the sign of the NPV.",
    "Рис. 25 у Козловой (2015) для этого проекта. Всё пересчитывается. Проверяются условия механизма, а не знак ЧДД.",
)
_PAYS = (
    Text(
        "The project does not pay: its NPV is negative, whatever the tree says.",
        "Проект не окупается: ЧДД отрицателен, что бы ни давало дерево.",
    ),
    Text("The NPV is not negative.", "ЧДД не отрицателен."),
)
_IS_CUT = (
    Text(
        "Low output cuts or cancels the capacity payment in some years.",
        "В отдельные годы низкая выработка снижает или обнуляет плату за мощность.",
    ),
    Text("Every year earns the full capacity payment.", "Мощность оплачивается полностью во все годы."),
)


def add_decision_sheet(layout: Layout, risk: Analysis, workings: Workings, data: ChartData) -> None:
    sheet = layout.add_sheet(Text("Decision", "Решение"), _CAPTION, yearly=False)
    sheet.portrait, sheet.printed_on_every_page = True, None
    layout.add_section(sheet, Text("Verdict", "Вывод"))
    _write_cautions(sheet, layout)
    verdict_row = layout.take_row(sheet)
    layout.add_line(sheet, branch_number)
    lines: list[Line] = [branch_number]
    for question, tests in QUESTIONS.items():
        layout.add_section(sheet, question, tests)
        lines += tests
    for line in lines:
        place = layout.places[line]
        layout.write_labels(line, place)
        layout.write_formulas(line, place, [layout.values.number(line)], layout.places.__getitem__)

    chosen = BRANCHES.index(risk.tree.branch)

    def by_branch(texts: Sequence[str]) -> Live:
        options = ",".join(map(sheet.literal, texts))
        return Live(f"CHOOSE({layout.ref(branch_number, seen_from=sheet)},{options})", texts[chosen])

    sheet.put(verdict_row, LABEL, by_branch([each.label for each in BRANCHES]), styles.TITLE)
    reason = by_branch([each.reason for each in BRANCHES])
    sheet.put(verdict_row, UNIT, reason, styles.PARAGRAPH, span=FIRST_YEAR - UNIT + 1)
    layout.book.names["out_decision"] = sheet.ref(verdict_row, LABEL)

    series = [_add_branches(layout, sheet, risk, scheme, workings) for scheme in risk.base.schemes]
    row = layout.take_row(sheet) + 1
    sheet.chart(row, 0, tree_chart(layout.ref(branch_number), chosen, data))
    title = Text("NPV on each branch", "ЧДД ветвей")
    sheet.chart(row + CHART_ROWS, 0, wide_chart("column", title, series, y=in_millions(), width=_CHART_WIDTH))


def _write_cautions(sheet: Sheet, layout: Layout) -> None:
    """What the tree does not test comes before its verdict."""
    npv, cut = CAPACITY["npv"], model()["alert.load_reduced"]
    for condition, holds, texts in (
        (f"{layout.ref(npv)}<0", layout.values.number(npv) < 0, _PAYS),
        (layout.ref(cut), layout.values.number(cut), _IS_CUT),
    ):
        formula = f"IF({condition},{','.join(map(sheet.literal, texts))})"
        sheet.put(layout.take_row(sheet), LABEL, Live(formula, texts[not holds]), styles.BOLD)


def _add_branches(layout: Layout, sheet: Sheet, risk: Analysis, scheme: Scheme, workings: Workings) -> Series:
    layout.add_section(sheet, scheme.label + Text(": NPV on each branch", ": ЧДД ветвей"))
    rows = [layout.take_row(sheet) for _ in BRANCHES]
    for number, (row, branch) in enumerate(zip(rows, BRANCHES, strict=True), 1):
        sheet.label(row, branch.label, MILLION_RUB)
        sheet.put(row, NAME, branch.name, styles.QUIET)
        cell = sheet.figure(
            row, VALUE, workings.live(risk.tree.variants[branch.name], scheme["npv"]), MILLION_RUB
        )
        sheet.put(row, FIRST_YEAR, branch.assumes, styles.NOTE_PARAGRAPH)
        is_taken = f"{layout.ref(branch_number, seen_from=sheet)}={number}"
        sheet.highlight(f"{address(row, LABEL)}:{address(row, VALUE)}", is_taken, styles.NOTICE)
        layout.book.names[f"out_{branch.name}_{scheme.name}_npv"] = cell
    return Series(scheme.label, sheet.down(LABEL, rows[0], rows[-1]), sheet.down(VALUE, rows[0], rows[-1]))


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


def tree_chart(branch_cell: str, taken: int, data: ChartData) -> Chart:
    """`branch_cell` holds the number of the branch; `taken` is its position when the workbook is written."""
    title = Text("Decision tree", "Дерево решений")
    data.start(title)

    def placed(name: str, *points: Point) -> tuple[str, str]:
        x, y = zip(*points, strict=True)
        return data.add(name + ", x", x, RATIO), data.add("y", y, RATIO)

    thin = {"line": {"color": styles.GREY, "width": 1}}
    series = [
        Series(branch.label, *placed(branch.label, *path), options=thin)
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
    x_axis = Axis(options=unseen | {"min": -3, "max": 6.5})
    y_axis = Axis(options=unseen | {"min": -0.5, "max": 4.7})
    hidden = [position for position in range(len(series)) if position != len(BRANCHES)]
    return wide_chart("scatter", title, series, x_axis, y_axis, width=_CHART_WIDTH, hidden_in_legend=hidden)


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
