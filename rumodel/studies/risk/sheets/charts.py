"""The charts of the simulation and of the fuzzy pay-off."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.charts import NAVY, PURPLE, RED, TEAL, Axis, Chart, Point, Reference, Series
from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, RATE, RATIO
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.sheets.book import Book
from rumodel.sheets.native_charts import height_of
from rumodel.sheets.sheet import Sheet
from rumodel.studies.risk import report
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.drivers import Histogram
from rumodel.studies.risk.fuzzy import high, low, option_value, peak
from rumodel.studies.risk.statistics import MEASURES

CHART_ROWS = 19
AMBER = "#D99A00"

# A hue for each state of the first factor, from worst to best, and a shade for each state of the second.
_HUES = (("#EBA59E", "#C0392B"), ("#F6D48B", AMBER), ("#9CCFD1", TEAL))
_MARKED = {"mean": "#000000", option_value.name: PURPLE}
_SHARES = Axis(RATE, Text("Share of draws", "Доля испытаний"), low=0)
_MEMBERSHIP = Axis(RATIO, Text("Membership", "Степень принадлежности"), low=0, high=1, step=0.5)
_COVER_BINS = 30

Figures = Mapping[str, Point]  # of a triangle, by the name of the line


def add_wide_chart(book: Book, sheet: Sheet, row: int, chart: Chart) -> int:
    """Returns the row under the chart."""
    book.add_chart(sheet, row, chart, width=900, height=height_of(CHART_ROWS))
    return row + CHART_ROWS


def chart_name(name: str, scheme: Scheme) -> str:
    return name if scheme is CAPACITY else f"{scheme.name}_{name}"


def _title(risk: Analysis, scheme: Scheme, subject: Text) -> Text:
    """The scheme is named only where two are compared."""
    subject = risk.plan.for_headline(subject)
    return subject + " (" + scheme.label + ")" if len(risk.base.schemes) > 1 else subject


def _outcome_axis(risk: Analysis) -> Axis:
    return Axis(MILLION_RUB, risk.plan.for_headline(Text("NPV", "ЧДД")))


def outcome_histogram(risk: Analysis, scheme: Scheme) -> Chart:
    found = risk.histograms[scheme.name]
    is_gain = found.centres > 0
    losses, gains = found.shares * ~is_gain, found.shares * is_gain
    parts = [
        (Text("Below zero", "Ниже нуля"), losses, _HUES[0][0]),
        (Text("Above zero", "Выше нуля"), gains, TEAL),
    ]
    if not losses.any():
        parts = [(Text("All draws", "Все испытания"), gains, TEAL)]
    return _histogram("histogram", Text("NPV in the simulation", "ЧДД в испытаниях"), risk, scheme, parts)


def driver_histogram(risk: Analysis, scheme: Scheme) -> Chart:
    found = risk.histograms[scheme.name]
    parts = [(layer.label, layer.shares, _color(found, layer.states)) for layer in found.layers]
    return _histogram(
        "factors", Text("NPV by the main factors", "ЧДД по главным факторам"), risk, scheme, parts
    )


def _color(histogram: Histogram, states: tuple[int, ...]) -> str:
    if not states:
        return _HUES[-1][1]
    hues = _HUES if any(layer.states[0] == 2 for layer in histogram.layers) else _HUES[::2]
    return hues[states[0]][states[1] if len(states) > 1 else 1]


def _histogram(
    name: str, title: Text, risk: Analysis, scheme: Scheme, parts: Sequence[tuple[Text, Floats, str]]
) -> Chart:
    middles = risk.histograms[scheme.name].centres.tolist()
    series = [Series(label, middles, shares.tolist(), color) for label, shares, color in parts]
    marks = []
    for measure in ["mean"] if risk.base.has_date else _MARKED:  # a running plant holds no option to build
        value = risk.simulation.statistics[scheme.name][measure].value
        label = risk.plan.for_headline(MEASURES[measure][0]) + ": " + MILLION_RUB.show(value)
        marks.append(Reference(label, value, "x", _MARKED[measure]))
    axes = _outcome_axis(risk), _SHARES
    return Chart(chart_name(name, scheme), "histogram", _title(risk, scheme, title), series, *axes, marks)


def cover_histogram(risk: Analysis, scheme: Scheme) -> Chart:
    """One edge of the bins is the covenant, so that no bin holds both breaches and passes."""
    draws, covenant = risk.simulation.min_dscr[scheme.name], risk.simulation.cover[scheme.name]["covenant"]
    lowest, highest = np.quantile(draws, [0.001, 0.999])
    width = max(round((highest - lowest) / _COVER_BINS, 2), 0.01)
    steps = np.arange(np.floor((lowest - covenant) / width), np.floor((highest - covenant) / width) + 2)
    edges = covenant + width * steps
    shares = np.histogram(np.clip(draws, edges[0], edges[-1]), edges)[0] / len(draws)
    middles, is_breach = (edges[:-1] + width / 2).tolist(), steps[:-1] < 0
    below = Text("Below the covenant of {:g}", "Ниже ковенанта {:g}").format(covenant)
    series = [
        Series(below, middles, (shares * is_breach).tolist(), RED),
        Series(
            Text("At or above the covenant", "Не ниже ковенанта"),
            middles,
            (shares * ~is_breach).tolist(),
            TEAL,
        ),
    ]
    title = _title(risk, scheme, Text("Lowest DSCR in the simulation", "Минимальный DSCR в испытаниях"))
    return Chart(chart_name("min_dscr", scheme), "histogram", title, series, Axis(RATIO, "DSCR"), _SHARES)


def drivers_chart(risk: Analysis) -> Chart:
    drivers = report.driver_shares(risk)
    series = [
        Series(scheme.label, [each.label for each in drivers], [each.by_scheme[at] for each in drivers])
        for at, scheme in enumerate(risk.base.schemes)
    ]
    return Chart("drivers", "bar", risk.plan.for_headline(report.DRIVERS), series, y=Axis(RATE))


def triangle_chart(risk: Analysis, scheme: Scheme, whole: Figures, steps: Mapping[Text, Figures]) -> Chart:
    """A scheme's triangle, and those of its load steps."""
    label = Text("All steps together", "Все ступени вместе") if steps else scheme.label
    series = [Series(label, *_outline(whole), NAVY, "dashed" if steps else "solid")]
    for (label, step), (_, color) in zip(steps.items(), _HUES, strict=False):
        series.append(Series(label, *_outline(step), color))
    marks = [
        Reference(risk.plan.for_headline(MEASURES[measure][0]), whole[measure], "x", color)
        for measure, color in _MARKED.items()
    ]
    title = _title(risk, scheme, Text("NPV as a fuzzy number", "ЧДД как нечёткое число"))
    return Chart(
        chart_name("fuzzy", scheme), "scatter", title, series, _outcome_axis(risk), _MEMBERSHIP, marks
    )


def fuzzy_cases_chart(risk: Analysis, scheme: Scheme, cases: Mapping[Text, Figures]) -> Chart:
    series = [Series(label, *_outline(figures)) for label, figures in cases.items()]
    title = _title(risk, scheme, Text("The four fuzzy cases", "Четыре нечётких варианта"))
    return Chart(
        chart_name("fuzzy_cases", scheme), "scatter", title, series, _outcome_axis(risk), _MEMBERSHIP
    )


def _outline(figures: Figures) -> tuple[list[Point], list[Point]]:
    return [figures[line.name] for line in (low, peak, high)], [0, 1, 0]
