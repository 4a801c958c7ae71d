"""The sheets that compare: the two methods side by side (Table 15), and the four fuzzy cases (Figure 23)."""

from __future__ import annotations

from rumodel.core.charts import NAVY, ORANGE, Axis, Chart, Series
from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB
from rumodel.sheets.book import Book
from rumodel.sheets.chart_data import linked
from rumodel.sheets.sheet import Live, Sheet
from rumodel.studies.risk import report
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.fuzzy import SCENARIO_LABELS, TRIANGLE
from rumodel.studies.risk.sheets.charts import add_wide_chart, fuzzy_cases_chart
from rumodel.studies.risk.sheets.fuzzy import FuzzyCells
from rumodel.studies.risk.sheets.simulation import FLAG_ROW, add_flagged_sheet
from rumodel.studies.risk.statistics import COMMON_MEASURES, MEASURES

_COLUMNS = 6
_CAPTION = Text(
    "Grey figures are values; black ones are live. Fuzzy success is a share of an area, not a probability.",
    "Серые числа вставлены как значения, чёрные пересчитываются. Нечёткий успех есть доля площади, не вероятность.",
)
_METHODS = (report.DATAR_MATHEWS, report.FUZZY)
_COLORS = (NAVY, "#8FA8D6", ORANGE, "#F3C29B")


def add_methods_sheet(book: Book, risk: Analysis, fuzzy_cells: FuzzyCells) -> None:
    sheet = add_flagged_sheet(book, Text("Two methods", "Два метода"), _CAPTION, (32, 12, 20, 20, 20, 20))
    row = _add_case(book, sheet, FLAG_ROW + 2, "methods", risk, fuzzy_cells)
    if risk.managed is not risk:
        _add_case(book, sheet, row, "managed_methods", risk.managed, {})


def _add_case(
    book: Book, sheet: Sheet, top: int, chart_name: str, risk: Analysis, fuzzy_cells: FuzzyCells
) -> int:
    title = report.case_title(risk.plan)
    is_table_15 = risk.managed is risk and risk.plan.case.number
    sheet.band(top, title + (Text("; as in Table 15", "; как в табл. 15") if is_table_15 else ""), _COLUMNS)
    names = [scheme.label + ": " + method for scheme in risk.base.schemes for method in _METHODS]
    headers = [scheme.label + ":\n" + method for scheme in risk.base.schemes for method in _METHODS]
    about = report.run_title(risk.plan)
    if risk.plan.case.fuzzy_number:
        about += Text("; fuzzy case {}", "; нечёткий вариант {}").format(risk.plan.case.fuzzy_number)
    first = sheet.header(top + 1, [about, ""], headers)
    for row, measure in enumerate(COMMON_MEASURES, first):
        label, unit = MEASURES[measure]
        sheet.label(
            row, risk.plan.for_headline(label) if unit is MILLION_RUB else Text("Success", "Успех"), unit
        )
        for position, scheme in enumerate(risk.base.schemes, 1):
            simulated = risk.simulation.statistics[scheme.name][measure].value
            fuzzy = risk.pay_off.schemes[scheme.name].figures[measure]
            cell = fuzzy_cells.get((scheme.name, measure))
            sheet.figures(row, 2 * position, [simulated, Live(cell, fuzzy) if cell else fuzzy], unit)
    last = first + len(COMMON_MEASURES) - 2  # of the rows in rubles
    labels = [risk.plan.for_headline(MEASURES[measure][0]) for measure in COMMON_MEASURES[:-1]]
    series = [
        Series(name, labels, linked(sheet, (first, column), (last, column)), color)
        for column, (name, color) in enumerate(zip(names, _COLORS, strict=False), 2)
    ]
    chart = Chart(chart_name, "column", title, series, y=Axis(MILLION_RUB))
    return add_wide_chart(book, sheet, first + len(COMMON_MEASURES) + 1, chart)


def add_fuzzy_cases_sheet(book: Book, risk: Analysis) -> None:
    caption = Text(
        "As Figure 23 of Kozlova (2015): the four fuzzy cases, each with the risks of the one before partly "
        "managed. The figures are values.",
        "Как на рис. 23 у Козловой (2015): четыре нечётких варианта, в каждом часть рисков предыдущего снята. "
        "Числа вставлены как значения.",
    )
    cases = risk.fuzzy_cases
    sheet = add_flagged_sheet(
        book, Text("Fuzzy cases", "Нечёткие варианты"), caption, [44, 12, *[17] * len(cases)]
    )
    names, row = [Text("Case {}", "Вариант {}").format(number) for number in cases], FLAG_ROW + 2
    for scheme in risk.base.schemes:
        figures = [case.schemes[scheme.name].figures for case in cases.values()]
        row = sheet.header(row, [scheme.label, ""], names)
        for line in map(TRIANGLE.__getitem__, (*SCENARIO_LABELS, *COMMON_MEASURES)):
            sheet.label(row, risk.plan.for_headline(line.label), line.unit)
            sheet.figures(row, 2, (own[line.name] for own in figures), line.unit)
            row += 1
        chart = fuzzy_cases_chart(risk, scheme, dict(zip(names, figures, strict=True)))
        row = add_wide_chart(book, sheet, row + 1, chart) + 1
