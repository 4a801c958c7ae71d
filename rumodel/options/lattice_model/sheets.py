"""The lattice model's workbook. The lattices themselves are solved in Python, so their results are values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

import pandas as pd

from rumodel.core.charts import Axis, Chart, Series
from rumodel.core.language import Text, join
from rumodel.core.units import YEAR
from rumodel.formula import Line
from rumodel.options.lattice_model.inputs import FACTORS, MODE, SCHEMA
from rumodel.options.lattice_model.report import EVERY_POLICY, FIGURES, period_label, policy_label
from rumodel.options.lattice_model.schemes import ANNUITY, FIT, SCHEMES, TARIFF_YEAR
from rumodel.options.lattice_model.study import Policy, PolicyOutcome, policy_of
from rumodel.options.result import captioned
from rumodel.options.sheets import OptionWorkbook
from rumodel.sheets.book import Book
from rumodel.sheets.chart_data import linked
from rumodel.sheets.sheet import Sheet

_YEAR = Text("Year", "Год")
_FIRST_ROW = 4
_VALUES_NOTE = Text(
    "Values from the lattice, not formulas.", "Значения, полученные на решётке, а не формулы."
)
_YEAR_AXIS = Axis(YEAR, _YEAR)
_RATE_AXIS = Axis(FIT.rate.unit, FIT.rate.label, low=0, high=1)
_MEASURES = ("rate", "weighted_rate", "performance")
_SWEPT = ("option_value", "first_year_rate", "mean_rate", "mean_cost_performance")


def lattice_book(
    workbook: OptionWorkbook, outcomes: Mapping[Policy, PolicyOutcome], swept: Mapping[str, pd.DataFrame]
) -> Book:
    policy = policy_of(workbook.result.settings)
    moves: dict[Text, Sequence[Line]] = {factor.start.label: factor.moves for factor in FACTORS}
    workbook.add_sheet(
        Text("Model", "Модель"),
        Text("The lattice's moves, and building at once.", "Шаги решётки и немедленное строительство."),
        moves | {Text("Year 0", "Год 0"): [ANNUITY, *(scheme.npv for scheme in SCHEMES)]},
    )
    sections = {
        Text("Certification", "Сертификация"): (TARIFF_YEAR,),
        **{each.title: each.lines for each in SCHEMES},
    }
    workbook.add_sheet(Text("By year", "По годам"), policy_label(policy), sections)
    study = workbook.book.add_sheet(Text("Study", "Все варианты"), _VALUES_NOTE, title=EVERY_POLICY)
    title = Text("Sweeps: {}", "Перебор: {}").format(policy_label(policy))
    sweeps = workbook.book.add_sheet(Text("Sweeps", "Перебор"), _VALUES_NOTE, title=title)
    _write_study(study, outcomes, workbook.layout.values.years)
    charts = [*_rate_charts(outcomes, policy), *_performance_charts(workbook, policy)]
    return workbook.finish([*charts, *_write_sweeps(sweeps, swept)], (study, sweeps))


def _write_study(sheet: Sheet, outcomes: Mapping[Policy, PolicyOutcome], years: Sequence[int]) -> None:
    """One table for each measure: years down, and a column for each scheme and policy."""

    cases = [(scheme, policy, each) for scheme in SCHEMES for policy, each in outcomes.items()]
    headers = [_YEAR]
    for scheme, policy, _ in cases:
        about = scheme.title, MODE.words[policy.tariff_mode], period_label(policy.period_years)
        headers.append(join("\n", about))
    sheet.widths |= dict.fromkeys(range(1, len(headers)), 15)
    sheet.frozen = 0, 1
    row = _FIRST_ROW
    for measure in map(attrgetter, _MEASURES):
        line = measure(FIT)
        columns = [each.values[measure(scheme)].tolist() for scheme, _, each in cases]
        sheet.band(row, captioned(line.label, line.unit), len(headers))
        rows = zip(years, *columns, strict=True)
        row = sheet.table(row + 1, headers, rows, [YEAR, *[line.unit] * len(cases)]) + 1
        sheet.page_breaks.append(row)
    sheet.page_breaks.pop()


def _rate_charts(outcomes: Mapping[Policy, PolicyOutcome], chosen: Policy) -> Iterator[Chart]:
    years, mode = outcomes[chosen].values.years[1:], chosen.tariff_mode
    title = Text("{}, {} tariff: investment by deadline", "{}, {} тариф: инвестиции при разных сроках")
    for scheme in SCHEMES:
        series = [
            Series(
                period_label(policy.period_years), years, each.values[scheme.rate][1:].tolist(), markers=True
            )
            for policy, each in outcomes.items()
            if policy.tariff_mode == mode
        ]
        named = title.format(scheme.title, MODE.words[mode])
        yield Chart(f"{scheme.name}_investment", "line", named, series, _YEAR_AXIS, _RATE_AXIS)


def _performance_charts(workbook: OptionWorkbook, policy: Policy) -> Iterator[Chart]:
    years = workbook.layout.values.years[1:]
    for name in ("performance", "weighted_performance"):
        measure = attrgetter(name)
        series = [
            Series(scheme.title, years, workbook.points(measure(scheme))[1:], markers=True)
            for scheme in SCHEMES
        ]
        title = measure(FIT).label + ": " + policy_label(policy)
        yield Chart(name, "scatter", title, series, _YEAR_AXIS, Axis(FIT.performance.unit))


def _write_sweeps(sheet: Sheet, sweeps: Mapping[str, pd.DataFrame]) -> list[Chart]:
    """A table and a chart for each sweep."""
    columns = [(scheme, key) for key in _SWEPT for scheme in SCHEMES]
    sheet.widths |= dict.fromkeys(range(len(columns) + 1), 16)
    headers = [scheme.title + ": " + captioned(*FIGURES[key]) for scheme, key in columns]
    charts, row = [], _FIRST_ROW
    for name, figures in sweeps.items():
        swept, table = SCHEMA.numeric(name), figures.unstack("scheme")
        caption = captioned(swept.label, swept.unit)
        rows = zip(table.index, *(table[key, scheme.name] for scheme, key in columns), strict=True)
        units = [swept.unit, *(FIGURES[key][1] for _, key in columns)]
        end = sheet.table(row, [caption, *headers], rows, units)
        shown = "mean_cost_performance" if name == "premium" else "mean_rate"
        points = table.index.tolist()
        series = [
            Series(scheme.title, points, linked(sheet, (row + 1, column), (end - 1, column)), markers=True)
            for column, (scheme, key) in enumerate(columns, 1)
            if key == shown
        ]
        label, unit = FIGURES[shown]
        x = Axis(swept.unit, swept.label, low=points[0], high=points[-1])
        y = _RATE_AXIS if unit.percent else Axis(unit)
        charts.append(Chart(f"{name}_sweep", "scatter", label, series, x, y))
        row = end + 1
    return charts
