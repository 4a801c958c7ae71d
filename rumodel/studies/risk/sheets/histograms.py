"""Histograms of the simulated NPV, with the mean and the option value marked."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, RATE
from rumodel.model.scheme import Scheme
from rumodel.sheets.charts import IN_MILLIONS, Axis, Chart, Series
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.distributions import Array
from rumodel.studies.risk.histogram import Histogram
from rumodel.studies.risk.sheets.chart_data import CHART_HEIGHT, CHART_WIDTH, ChartData
from rumodel.studies.risk.statistics import MEASURES

NPV_AXIS = Text("NPV, ", "ЧДД, ") + MILLION_RUB.label

# A hue for each state of the first factor, from worst to best, and a shade for each state of the second.
_HUES = (("#EBA59E", "#C0392B"), ("#F6D48B", "#D99A00"), ("#9CCFD1", "#1B8A8F"))
_MARKS = {"mean": ("#000000", "diamond", 1.08), "option_value": ("#7E57C2", "circle", 1.18)}

Column = tuple[str, Array, str]  # name, shares by bin, colour


def outcome_histogram(risk: Analysis, scheme: Scheme, data: ChartData) -> Chart:
    found = risk.histograms[scheme.name]
    is_gain = found.centres > 0
    columns: list[Column] = [
        (Text("Loss", "Убыток"), found.shares * ~is_gain, _HUES[0][0]),
        (Text("Gain", "Выигрыш"), found.shares * is_gain, _HUES[-1][1]),
    ]
    return _chart(scheme.label + Text(": simulated NPV", ": ЧДД в испытаниях"), risk, scheme, columns, data)


def driver_histogram(risk: Analysis, scheme: Scheme, data: ChartData) -> Chart:
    found = risk.histograms[scheme.name]
    columns: list[Column] = [
        (layer.label, layer.shares, _colour(found, layer.states)) for layer in found.layers
    ]
    title = scheme.label + Text(": NPV by the main factors", ": ЧДД по главным факторам")
    return _chart(title, risk, scheme, columns, data)


def _colour(histogram: Histogram, states: tuple[int, ...]) -> str:
    if not states:
        return _HUES[-1][1]
    hues = _HUES if any(layer.states[0] == 2 for layer in histogram.layers) else _HUES[::2]
    return hues[states[0]][states[1] if len(states) > 1 else 1]


def _chart(title: str, risk: Analysis, scheme: Scheme, columns: Sequence[Column], data: ChartData) -> Chart:
    found = risk.histograms[scheme.name]
    data.start(title)
    bins = data.add(NPV_AXIS, found.centres.tolist(), MILLION_RUB)
    series = [
        Series(name, bins, data.add(name, shares.tolist(), RATE), colour, options={"gap": 8})
        for name, shares, colour in columns
    ]
    for measure, (colour, shape, height) in _MARKS.items():
        value = risk.simulation.statistics[scheme.name][measure].value
        name = MEASURES[measure][0] + ": " + MILLION_RUB.show(value)
        points: list[float | None] = [None] * len(found.centres)
        points[found.bins_of(np.array([value]))[0]] = height * float(found.shares.max())
        # A lone point over its bin, whose error bar reaches down to the axis.
        stem = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0}
        look = {
            "marker": {"type": shape, "size": 8, "fill": {"color": colour}, "border": {"color": colour}},
            "y_error_bars": stem | {"line": {"color": colour, "width": 1.5}},
        }
        series.append(
            Series(name, bins, data.add(name, points, RATE), colour, joined=False, kind="line", options=look)
        )
    is_fine = found.edges[1] - found.edges[0] < 4e6
    labels = {"interval_unit": 4, "interval_tick": 4}
    x = Axis(NPV_AXIS, "#,##0.0#,," if is_fine else IN_MILLIONS, labels)
    y = Axis(Text("Share of draws", "Доля испытаний"), "0%", {"min": 0})
    return Chart("stacked_column", title, series, x, y, CHART_WIDTH, CHART_HEIGHT)
