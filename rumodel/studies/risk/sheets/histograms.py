"""Histograms of the simulated NPV, with the mean and the option value marked."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rumodel.core.language import Text
from rumodel.core.units import MILLION_RUB, RATE, RATIO
from rumodel.model.scheme import Scheme
from rumodel.sheets.charts import IN_MILLIONS, Axis, Chart, Series
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.distributions import Floats
from rumodel.studies.risk.histogram import Histogram
from rumodel.studies.risk.sheets.chart_data import NPV_AXIS, ChartData, wide_chart
from rumodel.studies.risk.statistics import MEASURES

_SHARES = Axis(Text("Share of draws", "Доля испытаний"), "0%", {"min": 0})

# A hue for each state of the first factor, from worst to best, and a shade for each state of the second.
_HUES = (("#EBA59E", "#C0392B"), ("#F6D48B", "#D99A00"), ("#9CCFD1", "#1B8A8F"))
_MARKS = {"mean": ("#000000", "diamond", 1.08), "option_value": ("#7E57C2", "circle", 1.18)}

Column = tuple[str, Floats, str]  # name, shares by bin, colour


def outcome_histogram(risk: Analysis, scheme: Scheme, data: ChartData) -> Chart:
    found = risk.histograms[scheme.name]
    is_gain = found.centres > 0
    columns: list[Column] = [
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


def _chart(title: Text, risk: Analysis, scheme: Scheme, columns: Sequence[Column], data: ChartData) -> Chart:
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
