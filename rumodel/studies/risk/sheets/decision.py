"""The Decision sheet: the tree's tests, its verdict, its drawing and the NPV on each branch, all live."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from rumodel.core.charts import GREEN, GREY, NAVY, RED, Axis, Chart, Series
from rumodel.core.language import NO, YES, Text
from rumodel.core.units import MILLION_RUB
from rumodel.formula import Line
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.model.stages import model
from rumodel.sheets import styles
from rumodel.sheets.chart_data import linked
from rumodel.sheets.layout import FIRST_YEAR, LABEL, NAME, UNIT, VALUE, Layout
from rumodel.sheets.sheet import Live, Sheet, address
from rumodel.sheets.workings import Workings
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.decision import BRANCHES, QUESTIONS, branch_number
from rumodel.studies.risk.sheets.charts import AMBER, add_wide_chart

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


def add_decision_sheet(layout: Layout, risk: Analysis, workings: Workings) -> None:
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
    by_branch_chart = Chart(
        "branches", "column", Text("NPV on each branch", "ЧДД ветвей"), series, y=Axis(MILLION_RUB)
    )
    for chart in (_tree_chart(layout.ref(branch_number), chosen), by_branch_chart):
        row = add_wide_chart(layout.book, sheet, row, chart)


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
    npvs = linked(sheet, (rows[0], VALUE), (rows[-1], VALUE))
    return Series(scheme.label, [branch.label for branch in BRANCHES], npvs)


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


def _tree_chart(branch_cell: str, taken: int) -> Chart:
    """A scatter chart. `branch_cell` holds the branch's number, and `taken` is its position as written."""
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
