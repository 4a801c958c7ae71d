"""The Fuzzy pay-off sheet: scenarios that can be typed over, and their triangles, all live."""

from __future__ import annotations

from collections.abc import Mapping

from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.formula.notation import Notation
from rumodel.model.scheme import CAPACITY
from rumodel.sheets import styles, validation
from rumodel.sheets.layout import HEADERS, Layout, Place
from rumodel.sheets.sheet import Live, Sheet, address
from rumodel.sheets.workings import Workings
from rumodel.studies.risk import report
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.factors import LOCALIZATION
from rumodel.studies.risk.fuzzy import NPVS, SCENARIO_LABELS, TRIANGLE, Triangle, option_value
from rumodel.studies.risk.sheets.charts import add_wide_chart, triangle_chart
from rumodel.studies.risk.statistics import COMMON_MEASURES

FuzzyCells = Mapping[tuple[str, str], str]  # by triangle and line

_TOP, _FIRST_VALUE, _COLUMNS = 3, 3, 8
_CAPTION = Text(
    "Every figure is live: change the yellow scenarios here, or the project's inputs.",
    "Всё пересчитывается: меняйте жёлтые ячейки сценариев или исходные данные проекта.",
)
_NOTE = Text(
    "The realistic NPV is the peak, and the base spans the lowest to the highest of the three. The mean and the "
    "deviation are possibilistic, not those of a density. A load step's triangle is the capacity mechanism with "
    "that step's capacity factors.",
    "Вершина треугольника стоит в реалистичном ЧДД, основание тянется от наименьшего из трёх до наибольшего. "
    "Среднее и отклонение возможностные, а не вероятностные. Треугольник ступени загрузки относится к ДПМ ВИЭ "
    "при КИУМ этой ступени.",
)


def add_fuzzy_sheet(layout: Layout, risk: Analysis, workings: Workings) -> FuzzyCells:
    widths = [36, 10, 10, *[13.5] * (_COLUMNS - _FIRST_VALUE)]
    sheet = layout.book.add_sheet(
        Text("Fuzzy pay-off", "Нечёткие выплаты"), _CAPTION, title=report.FUZZY, widths=widths, portrait=True
    )
    top = _scenarios(sheet, layout, risk) + 1
    triangles = [triangle for triangle in risk.pay_off.triangles if triangle.scheme in risk.base.schemes]
    first = sheet.header(top, HEADERS[:_FIRST_VALUE], [triangle.label for triangle in triangles])
    rows = {line: row for row, line in enumerate(TRIANGLE, first)}
    for line, row in rows.items():
        sheet.label(row, risk.plan.for_headline(line.label), line.unit, bold=line is option_value)
        sheet.put(row, 2, line.source.reference, styles.QUIET)
    cells: dict[tuple[str, str], str] = {}
    for column, triangle in enumerate(triangles, _FIRST_VALUE):
        _write_triangle(sheet, column, rows, triangle, workings)
        cells |= {(triangle.name, line.name): sheet.ref(row, column) for line, row in rows.items()}
    layout.book.names |= {
        f"out_fuzzy_{scheme.name}_{name}": cells[scheme.name, name]
        for scheme in risk.base.schemes
        for name in COMMON_MEASURES
    }
    row = sheet.paragraphs(first + len(rows), [_NOTE], _COLUMNS, styles.NOTE_PARAGRAPH) + 1

    def live(triangle: Triangle) -> dict[str, Live]:
        return {name: Live(cells[triangle.name, name], value) for name, value in triangle.figures.items()}

    for scheme in risk.base.schemes:
        steps = {step.label: live(step) for step in risk.pay_off.load_steps if scheme is CAPACITY}
        chart = triangle_chart(risk, scheme, live(risk.pay_off.schemes[scheme.name]), steps)
        row = add_wide_chart(layout.book, sheet, row, chart)
    return cells


def _scenarios(sheet: Sheet, layout: Layout, risk: Analysis) -> int:
    first = sheet.header(
        _TOP, [report.scenario_title(risk.plan), HEADERS[1], ""], [*SCENARIO_LABELS.values()]
    )
    for row, scenario in enumerate(risk.pay_off.rows, first):
        risk_input = scenario.risk_input
        sheet.put(row, 0, scenario.label)
        unit = risk_input.unit.label if risk_input.factor is LOCALIZATION else risk_input.unit_label
        sheet.put(row, 1, unit, styles.QUIET)
        for column, (line, value) in enumerate(scenario.inputs.items(), _FIRST_VALUE):
            sheet.put(row, column, value, styles.INPUT.showing(line.unit))
            sheet.validations.append(
                (address(row, column), validation.within(risk_input.limits, sheet.language))
            )
            layout.places[line] = Place(sheet, row, column)
    return first + len(risk.pay_off.rows)


def _write_triangle(
    sheet: Sheet, column: int, rows: Mapping[Line, int], triangle: Triangle, workings: Workings
) -> None:
    notation = Notation(
        cell=lambda line, _: address(rows[line], column), row=str, for_spreadsheet=True, separator=","
    )
    npvs: dict[Line, str] = {
        line: workings.place(scenario, triangle.line).ref
        for line, scenario in zip(NPVS, triangle.scenarios, strict=True)
    }
    for line, row in rows.items():
        formula = npvs[line] if line.formula is None else notation.write(line.formula)
        sheet.figure(
            row, column, Live(formula, triangle.figures[line.name]), line.unit, bold=line is option_value
        )
