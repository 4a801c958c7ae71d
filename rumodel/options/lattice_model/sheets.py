"""The lattice model's workbook. The lattices themselves are solved in Python, so their results are values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from operator import attrgetter

import numpy as np
import pandas as pd

from rumodel.core.language import Text, join
from rumodel.core.units import YEAR
from rumodel.formula import Line
from rumodel.options.lattice_model.inputs import FACTORS, MODE, SCHEMA
from rumodel.options.lattice_model.report import EVERY_POLICY, FIGURES, period_label, policy_label
from rumodel.options.lattice_model.schemes import ANNUITY, FIT, SCHEMES, TARIFF_YEAR
from rumodel.options.lattice_model.study import Outcome, Policy, policy_of
from rumodel.options.result import captioned
from rumodel.options.sheets import Frame
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Axis, Chart, Series
from rumodel.sheets.layout import HEADER_ROW, Place
from rumodel.sheets.sheet import Sheet

_YEAR = Text("Year", "Год")
_FIRST_ROW = 4
_VALUES_NOTE = Text(
    "Values from the lattice, not formulas.", "Значения, полученные на решётке, а не формулы."
)
_RATE_AXIS = Axis(FIT.rate.label, "0%", {"min": 0, "max": 1})
_MEASURES = ("rate", "weighted_rate", "performance")
_SWEPT = ("option_value", "first_year_rate", "mean_rate", "mean_cost_performance")


def lattice_book(frame: Frame, outcomes: Mapping[Policy, Outcome], swept: Mapping[str, pd.DataFrame]) -> Book:
    policy = policy_of(frame.result.settings)
    moves: dict[Text, Sequence[Line]] = {factor.start.label: factor.moves for factor in FACTORS}
    frame.add_sheet(
        Text("Model", "Модель"),
        Text("The lattice's moves, and building at once.", "Шаги решётки и немедленное строительство."),
        moves | {Text("Year 0", "Год 0"): [ANNUITY, *(scheme.npv for scheme in SCHEMES)]},
    )
    sections = {
        Text("Certification", "Сертификация"): (TARIFF_YEAR,),
        **{each.title: each.lines for each in SCHEMES},
    }
    by_year = frame.add_sheet(Text("By year", "По годам"), policy_label(policy), sections)
    study = frame.book.add_sheet(Text("Study", "Все варианты"), _VALUES_NOTE, title=EVERY_POLICY)
    title = Text("Sweeps: {}", "Перебор: {}").format(policy_label(policy))
    sweeps = frame.book.add_sheet(Text("Sweeps", "Перебор"), _VALUES_NOTE, title=title)
    _write_study(study, outcomes, frame.layout.values.years)
    charts = [*_rate_charts(study, outcomes, policy), *_performance_charts(frame, by_year)]
    return frame.finish([*charts, *_write_sweeps(sweeps, swept)], (study, sweeps))


def _write_study(sheet: Sheet, outcomes: Mapping[Policy, Outcome], years: Sequence[int]) -> None:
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


def _rate_charts(sheet: Sheet, outcomes: Mapping[Policy, Outcome], chosen: Policy) -> Iterator[Chart]:
    first = _FIRST_ROW + 3  # year 1, after the band, the headers and year 0
    cells = partial(sheet.down, first=first, last=first + outcomes[chosen].values.years[-1] - 1)
    title = Text("{}, {} tariff: investment by deadline", "{}, {} тариф: инвестиции при разных сроках")
    mode = chosen.tariff_mode
    for block, scheme in enumerate(SCHEMES):
        series = [
            Series(period_label(policy.period_years), cells(0), cells(column), markers=True)
            for column, policy in enumerate(outcomes, 1 + block * len(outcomes))
            if policy.tariff_mode == mode
        ]
        yield Chart("line", title.format(scheme.title, MODE.words[mode]), series, Axis(_YEAR), _RATE_AXIS)


def _performance_charts(frame: Frame, sheet: Sheet) -> Iterator[Chart]:
    layout, policy = frame.layout, policy_label(policy_of(frame.result.settings))
    for measure in map(attrgetter, ("performance", "weighted_performance")):
        series = []
        for scheme in SCHEMES:
            line = measure(scheme)
            years = [
                year for year in layout.values.years[1:] if np.isfinite(layout.values.number(line, year))
            ]
            if years:
                x = layout.span_at(Place(sheet, HEADER_ROW), years)
                series.append(Series(scheme.title, x, layout.span(line, years), markers=True))
        title = measure(FIT).label + ": " + policy
        yield Chart("scatter", title, series, Axis(_YEAR, "0"), Axis(FIT.performance.unit.label, "#,##0"))


def _write_sweeps(sheet: Sheet, sweeps: Mapping[str, pd.DataFrame]) -> list[Chart]:
    """A table and a chart for each sweep."""
    columns = [(scheme, key) for key in _SWEPT for scheme in SCHEMES]
    sheet.widths |= dict.fromkeys(range(len(columns) + 1), 16)
    headers = [scheme.title + ": " + captioned(*FIGURES[key]) for scheme, key in columns]
    charts, row = [], _FIRST_ROW
    for name, frame in sweeps.items():
        swept, table = SCHEMA.numeric(name), frame.unstack("scheme")
        caption = captioned(swept.label, swept.unit)
        rows = zip(table.index, *(table[key, scheme.name] for scheme, key in columns), strict=True)
        units = [swept.unit, *(FIGURES[key][1] for _, key in columns)]
        end = sheet.table(row, [caption, *headers], rows, units)
        shown = "mean_cost_performance" if name == "premium" else "mean_rate"
        series = [
            Series(
                scheme.title, sheet.down(0, row + 1, end - 1), sheet.down(at, row + 1, end - 1), markers=True
            )
            for at, (scheme, key) in enumerate(columns, 1)
            if key == shown and table[key, scheme.name].notna().all()
        ]
        label, unit = FIGURES[shown]
        ends = {"min": table.index[0], "max": table.index[-1]}
        x = Axis(caption, "0%" if swept.unit.percent else "0.0", ends)
        y = _RATE_AXIS if unit.percent else Axis(unit.label, "#,##0")
        title = label + Text(": sweep of {}", ": перебор {}").format(name)
        charts.append(Chart("scatter", title, series, x, y))
        row = end + 1
    return charts
