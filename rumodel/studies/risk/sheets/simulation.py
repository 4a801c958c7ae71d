"""The sheets of simulated values: Risk, with the statistics and histograms, and Risk drivers."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, RATE, RATIO
from rumodel.model.scheme import Scheme
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import IN_MILLIONS, Axis, Chart, Series, height_of
from rumodel.sheets.sheet import Sheet
from rumodel.studies.risk import report
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.drivers import Histogram
from rumodel.studies.risk.sheets.chart_data import CHART_ROWS, NPV_AXIS, ChartData, wide_chart
from rumodel.studies.risk.sheets.freshness import FLAG_ROW, add_flagged_sheet
from rumodel.studies.risk.statistics import COVER_MEASURES, MEASURES

VALUES_NOTE = Text(
    "Simulated figures are values, not formulas, and are shown in grey. They do not follow the inputs.",
    "Результаты испытаний вставлены как значения и показаны серым. За исходными данными они не следуют.",
)
_COLUMNS = 6
_LINK_ROW = FLAG_ROW + 1
_ERROR = Text("Standard error", "Стандартная ошибка")


def add_simulation_sheet(book: Book, risk: Analysis, data: ChartData) -> Sheet:
    sheet = add_flagged_sheet(book, Text("Risk", "Риск"), VALUES_NOTE, (44, 12, 17, 17, 17, 17), first=True)
    row = sheet.paragraphs(_LINK_ROW + 1, [*report.answer(risk), risk.plan.setup_note], _COLUMNS)
    row = _factors(sheet, risk, _statistics(sheet, book, risk, row + 1) + 1) + 1
    if risk.simulation.cover:  # the longer table leaves no room for a pair of charts
        sheet.page_breaks.append(row)
    for scheme in risk.base.schemes:
        sheet.chart(row, 0, outcome_histogram(risk, scheme, data))
        row += CHART_ROWS
        if scheme.name in risk.simulation.cover:
            sheet.chart(row, 0, cover_histogram(risk, scheme, data))
            row += CHART_ROWS
    sheet.band(
        row, Text("Notes and warnings, when written", "Примечания и предупреждения при записи"), _COLUMNS
    )
    row = sheet.paragraphs(row + 1, report.notes(risk.plan), _COLUMNS)
    sheet.paragraphs(row, report.warnings(risk), _COLUMNS, styles.WARNING)
    return sheet


def link_other_sheets(sheet: Sheet, others: Sequence[Sheet]) -> None:
    more = Text("More, after the project's own sheets:", "Подробнее, после листов проекта:")
    sheet.put(_LINK_ROW, 0, more, styles.QUIET)
    for column, other in enumerate(others, max(_COLUMNS - len(others), 1)):
        sheet.link(_LINK_ROW, column, other.name, other.ref(0, 0))


def _statistics(sheet: Sheet, book: Book, risk: Analysis, top: int) -> int:
    simulation, schemes = risk.simulation, list(enumerate(risk.base.schemes, 1))
    title = report.DATAR_MATHEWS + ": " + report.run_title(risk.plan)
    first = sheet.header(top, [title, ""], [text for _, scheme in schemes for text in (scheme.label, _ERROR)])
    for row, (name, (label, unit)) in enumerate(MEASURES.items(), first):
        sheet.label(row, risk.plan.worded(label), unit, bold=name == "option_value")
        for position, scheme in schemes:
            cell, _ = sheet.figures(row, 2 * position, simulation.statistics[scheme.name][name], unit)
            book.names[f"out_risk_{scheme.name}_{name}"] = cell
    row = first + len(MEASURES)
    sheet.label(row, report.CUT, RATE)
    sheet.figure(row, 2, simulation.chance_of_a_cut, RATE)
    for name, (label, unit) in COVER_MEASURES.items() if simulation.cover else ():
        row += 1
        sheet.label(row, label, unit)
        for position, scheme in schemes:
            sheet.figure(row, 2 * position, simulation.cover.get(scheme.name, {}).get(name), unit)
    return row + 1


def _factors(sheet: Sheet, risk: Analysis, top: int) -> int:
    table = report.factor_table(risk.plan)
    sheet.band(top, report.case_title(risk.plan), _COLUMNS)
    for row, texts in enumerate([table.headers, *table.rows], top + 1):
        style = styles.HEADER if texts is table.headers else styles.PARAGRAPH
        for (column, span), text in zip({0: 1, 1: 1, 2: 3, 5: 1}.items(), texts, strict=True):
            sheet.put(row, column, text or None, style, span=span)
    return top + len(table.rows) + 2


_DRIVER_WIDTHS = (44, 20, 20, 41)
_SHARE_ROWS = 13
_EXPLANATION = Text(
    "A share is the part of the variance that would go if that factor alone were known (a first-order Sobol "
    "index). A draw's load coefficient is its lowest in any year. Low, middle and high split a factor's draws "
    "into equal parts.",
    "Доля показывает, какая часть дисперсии исчезла бы, будь известен один этот фактор (индекс Соболя первого "
    "порядка). Коэффициент загрузки взят наименьший за все годы. «Низко», «средне» и «высоко» делят значения "
    "фактора на равные части.",
)


def add_drivers_sheet(book: Book, risk: Analysis, data: ChartData) -> None:
    if risk.drivers.dropna().empty:
        return
    sheet = add_flagged_sheet(book, Text("Risk drivers", "Факторы риска"), VALUES_NOTE, _DRIVER_WIDTHS)
    top, title, schemes = FLAG_ROW + 2, risk.plan.worded(report.DRIVERS), risk.base.schemes
    shown = risk.drivers[[scheme.name for scheme in schemes]]
    rows = [[report.driver_label(str(name)), *shares] for name, shares in shown.iterrows()]
    end = sheet.table(top, [title, *(each.label for each in schemes)], rows, [None, *[RATE] * len(schemes)])
    row = sheet.paragraphs(end, [_EXPLANATION], len(_DRIVER_WIDTHS), styles.NOTE_PARAGRAPH) + 1
    labels, *shares = (sheet.down(column, top + 1, end - 1) for column in range(len(schemes) + 1))
    series = [Series(scheme.label, labels, cells) for scheme, cells in zip(schemes, shares, strict=True)]
    sheet.chart(row, 0, wide_chart("column", title, series, y=Axis("", "0%"), height=height_of(_SHARE_ROWS)))
    for position, scheme in enumerate(schemes):
        sheet.chart(row + _SHARE_ROWS + position * CHART_ROWS, 0, driver_histogram(risk, scheme, data))


_SHARES = Axis(Text("Share of draws", "Доля испытаний"), "0%", {"min": 0})

# A hue for each state of the first factor, from worst to best, and a shade for each state of the second.
_HUES = (("#EBA59E", "#C0392B"), ("#F6D48B", "#D99A00"), ("#9CCFD1", "#1B8A8F"))
_MARKS = {"mean": ("#000000", "diamond", 1.08), "option_value": ("#7E57C2", "circle", 1.18)}

_Bars = tuple[str, Floats, str]  # name, shares by bin, colour


def outcome_histogram(risk: Analysis, scheme: Scheme, data: ChartData) -> Chart:
    found = risk.histograms[scheme.name]
    is_gain = found.centres > 0
    columns: list[_Bars] = [
        (Text("Loss", "Убыток"), found.shares * ~is_gain, _HUES[0][0]),
        (Text("Gain", "Выигрыш"), found.shares * is_gain, _HUES[-1][1]),
    ]
    return _chart(scheme.label + Text(": simulated NPV", ": ЧДД в испытаниях"), risk, scheme, columns, data)


def cover_histogram(risk: Analysis, scheme: Scheme, data: ChartData) -> Chart:
    draws, covenant = risk.simulation.min_dscr[scheme.name], risk.simulation.cover[scheme.name]["covenant"]
    low, high = np.quantile(draws, [0.001, 0.999])
    width = max(round((high - low) / 30, 2), 0.01)
    edges = covenant + width * np.arange(
        np.floor((low - covenant) / width), np.floor((high - covenant) / width) + 2
    )
    shares = np.histogram(np.clip(draws, edges[0], edges[-1]), edges)[0] / len(draws)
    title, is_breach = scheme.label + ": " + scheme["min_dscr"].label, edges[1:] <= covenant + 1e-9
    data.start(title)
    bins = data.add(Text("From", "От"), edges[:-1].tolist(), RATIO)
    columns = (
        (Text("Below the covenant", "Ниже ковенанта"), is_breach, _HUES[0][1]),
        (Text("At or above it", "Не ниже ковенанта"), ~is_breach, _HUES[-1][1]),
    )
    series = [
        Series(name, bins, data.add(name, (shares * own).tolist(), RATE), colour, options={"gap": 8})
        for name, own, colour in columns
    ]
    return wide_chart("stacked_column", title, series, Axis("DSCR", "0.00"), _SHARES)


def driver_histogram(risk: Analysis, scheme: Scheme, data: ChartData) -> Chart:
    found = risk.histograms[scheme.name]
    columns: list[_Bars] = [
        (layer.label, layer.shares, _colour(found, layer.states)) for layer in found.layers
    ]
    title = scheme.label + Text(": NPV by the main factors", ": ЧДД по главным факторам")
    return _chart(title, risk, scheme, columns, data)


def _colour(histogram: Histogram, states: tuple[int, ...]) -> str:
    if not states:
        return _HUES[-1][1]
    hues = _HUES if any(layer.states[0] == 2 for layer in histogram.layers) else _HUES[::2]
    return hues[states[0]][states[1] if len(states) > 1 else 1]


def _chart(title: Text, risk: Analysis, scheme: Scheme, columns: Sequence[_Bars], data: ChartData) -> Chart:
    found = risk.histograms[scheme.name]
    title, axis = risk.plan.worded(title), risk.plan.worded(NPV_AXIS)
    data.start(title)
    bins = data.add(axis, found.centres.tolist(), MILLION_RUB)
    series = [
        Series(name, bins, data.add(name, shares.tolist(), RATE), colour, options={"gap": 8})
        for name, shares, colour in columns
    ]
    for measure, (colour, shape, height) in _MARKS.items():
        value = risk.simulation.statistics[scheme.name][measure].value
        name = risk.plan.worded(MEASURES[measure][0]) + ": " + MILLION_RUB.show(value)
        points: list[float | None] = [None] * len(found.centres)
        points[found.bins_of(np.array([value]))[0]] = height * float(found.shares.max())
        # A lone point over its bin, whose error bar reaches down to the axis.
        stem = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0}
        look = {
            "marker": {"type": shape, "size": 8, "fill": {"color": colour}, "border": {"color": colour}},
            "y_error_bars": stem | {"line": {"color": colour, "width": 1.5}},
        }
        cells = data.add(name, points, RATE)
        series.append(Series(name, bins, cells, colour, joined=False, kind="line", options=look))
    is_fine = found.edges[1] - found.edges[0] < 4e6
    x = Axis(axis, "#,##0.0#,," if is_fine else IN_MILLIONS, {"interval_unit": 4, "interval_tick": 4})
    return wide_chart("stacked_column", title, series, x, _SHARES)
