"""Drawing charts' descriptions with matplotlib. Only `plot` imports this module."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import Formatter, MaxNLocator, MultipleLocator

from rumodel.core import charts
from rumodel.core.arrays import Floats
from rumodel.core.charts import Axis, Chart, Point, Series
from rumodel.core.language import Language, number, printable, translate
from rumodel.core.units import YEAR, Unit, shown_unit

_PANEL = 6.8, 4.2  # inches, of one chart among several
_ALONE = 9.0, 5.0
_FONT_SIZE = 9
_LETTERS_PER_INCH = 12
_BAR_WIDTH = 0.72
_LABEL_PLACES = {
    "left": (-10, 0, "right", "center"),
    "right": (10, 0, "left", "center"),
    "above": (0, 5, "center", "bottom"),
}


class ChartFigure(Figure):
    """Shows itself in a notebook without pyplot, whose windows and global state a library should leave alone."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def draw_figure(shown: Sequence[Chart], language: Language) -> Figure:
    """The charts in two columns; an odd one at the end takes both."""
    columns, rows = min(len(shown), 2), math.ceil(len(shown) / 2)
    width, height = _PANEL if len(shown) > 1 else _ALONE
    figure = ChartFigure(
        figsize=(width * columns, height * rows), layout=ConstrainedLayoutEngine(h_pad=0.1, w_pad=0.1)
    )
    grid = figure.add_gridspec(rows, columns, hspace=0.06, wspace=0.04)
    for position, chart in enumerate(shown):
        row, column = divmod(position, columns)
        is_last = position == len(shown) - 1
        axes = figure.add_subplot(grid[row, column:] if is_last else grid[row, column])
        _Panel(axes, chart, language, width * (columns - column if is_last else 1)).draw()
    return figure


class _Ticks(Formatter):
    """Numbers as the language writes them, with as many decimals as the ticks in view need."""

    def __init__(self, unit: Unit, language: Language) -> None:
        self._unit, self._language = replace(unit, millions=False, scientific=False), language

    def __call__(self, x: float, pos: int | None = None) -> str:
        return translate(self._unit.show(x), self._language)

    def format_ticks(self, values: list[float]) -> list[str]:
        scaled = np.multiply(values, 100 if self._unit.percent else 1)
        exact = (
            places for places in range(6) if np.allclose(scaled.round(places), scaled, rtol=1e-9, atol=1e-9)
        )
        unit = replace(self._unit, decimals=next(exact, 6))
        return [translate(unit.show(value), self._language) for value in values]


class _Panel:
    def __init__(self, axes: Axes, chart: Chart, language: Language, inches: float) -> None:
        self.axes, self.chart, self.language = axes, chart, language
        self.letters = int(inches * _LETTERS_PER_INCH)  # that fit across
        self.is_sideways = chart.kind in ("bar", "tornado")
        self.has_names = chart.kind != "scatter" and (chart.x.unit is None or self.is_sideways)
        self.legend: list[tuple[Any, str]] = []

    def draw(self) -> None:
        chart, axes = self.chart, self.axes
        if chart.kind == "waterfall":
            self._waterfall()
        else:
            self._series()
        for interval in chart.intervals:
            low, high = (_scaled(bound, chart.y) for bound in (interval.low, interval.high))
            band = axes.fill_between(
                self._x(chart.series[0]), low, high, color=charts.GREY, alpha=0.18, linewidth=0
            )
            self.legend.append((band, self._text(interval.name)))
        for reference in chart.references:
            (value,) = _scaled([reference.value], getattr(chart, reference.axis))
            if not math.isnan(value):
                across = axes.axhline if reference.axis == "y" else axes.axvline
                line = across(value, color=reference.color, linestyle="--", linewidth=1.4)
                self.legend.append((line, self._text(reference.name)))
        self._frame()
        self._legend()

    def _x(self, series: Series) -> Floats:
        return np.arange(len(series.x), dtype=float) if self.has_names else _scaled(series.x, self.chart.x)

    def _series(self) -> None:
        chart = self.chart
        columns = (
            [] if chart.kind in ("line", "scatter") else [one for one in chart.series if not one.as_line]
        )
        # Stacks grow up from zero and down from it apart.
        above, below = np.zeros((2, len(chart.series[0].x)))
        for position, series in enumerate(chart.series):
            x, y, color = self._x(series), _scaled(series.y, chart.y), chart.color_of(position)
            spacing = min(np.diff(x[np.isfinite(x)]).tolist(), default=1.0)
            width = spacing * (0.92 if chart.kind == "histogram" else _BAR_WIDTH)
            bars = self.axes.barh if self.is_sideways else self.axes.bar
            drawn: Any
            if series.as_line or not columns:
                drawn = self._line(series, x, y, color)
            elif chart.kind in ("stacked_column", "histogram"):
                y = np.nan_to_num(y)
                drawn = bars(x, y, width, np.where(y < 0, below, above), color=color)
                for bar in drawn:
                    bar.sticky_edges.y[:] = [0]  # or the top of a stack would end the axis, with no margin
                above, below = above + y.clip(min=0), below + y.clip(max=0)
            elif chart.kind == "tornado":
                drawn = bars(x, y, width, color=color)
            else:
                place = [one is series for one in columns].index(True) - (len(columns) - 1) / 2
                drawn = bars(x + place * width / len(columns), y, width / len(columns), color=color)
            if series.in_legend and np.isfinite(y).any():
                self.legend.append((drawn, self._text(series.name)))

    def _line(self, series: Series, x: Floats, y: Floats, color: str) -> Any:
        (line,) = self.axes.plot(
            x,
            y,
            color=color,
            linestyle={"dashed": "--", "none": "none"}.get(series.line, "-"),
            linewidth=charts.LINE_WIDTHS[series.line],
            alpha=0.55 if series.line == "broad" else 1,
            marker="o" if series.markers else "none",
            markersize=11 if series.label else 5.5 if series.line == "none" else 3.5,
            label=self._text(series.name),
        )
        if series.label:
            right, up, horizontal, vertical = _LABEL_PLACES[series.label]
            text = textwrap.fill(self._text(series.name), self.letters // 4)
            for point in zip(x, y, strict=True):
                self._annotate(text, point, (right, up), ha=horizontal, va=vertical, color=color)
        return line

    def _waterfall(self) -> None:
        chart, bars = self.chart, charts.waterfall_bars(self.chart)
        starts, ends = (
            _scaled([bar.start for bar in bars], chart.y),
            _scaled([bar.end for bar in bars], chart.y),
        )
        x = self._x(chart.series[0])
        self.axes.use_sticky_edges = False
        self.axes.bar(x, ends - starts, _BAR_WIDTH, starts, color=[bar.color for bar in bars])
        self.axes.hlines(ends[:-1], x[:-1], x[1:], color=charts.AXIS_COLOR, linewidth=0.8, zorder=0.9)
        for at, top, label in zip(x, np.maximum(starts, ends), charts.waterfall_labels(chart), strict=True):
            self._annotate(
                self._text(label), (at, top), (0, 3), ha="center", va="bottom", color=charts.TEXT_COLOR
            )
        self.axes.margins(y=0.1)

    def _annotate(self, text: str, point: tuple[float, float], offset: tuple[int, int], **look: Any) -> None:
        self.axes.annotate(text, point, offset, textcoords="offset points", fontsize=_FONT_SIZE, **look)

    def _frame(self) -> None:
        chart, axes = self.chart, self.axes
        title = textwrap.fill(self._text(chart.title), int(self.letters * 0.72))
        axes.set_title(title, color=charts.NAVY, fontsize=_FONT_SIZE + 2, fontweight="bold")
        along, up = (axes.yaxis, axes.xaxis) if self.is_sideways else (axes.xaxis, axes.yaxis)
        self._axis(along, chart.x, "y" if self.is_sideways else "x")
        self._axis(up, chart.y, "x" if self.is_sideways else "y")
        if self.has_names:
            self._names(along)
        if not chart.y.hidden:
            up.grid(color=charts.GRID_COLOR, linewidth=0.6)
            if min(chart.extent("y")) < 0 <= max(chart.extent("y")):
                (axes.axvline if self.is_sideways else axes.axhline)(
                    0, color=charts.AXIS_COLOR, linewidth=0.8
                )
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=_FONT_SIZE, labelcolor=charts.TEXT_COLOR, color=charts.AXIS_COLOR)
        axes.spines[:].set_color(charts.AXIS_COLOR)
        axes.spines[["top", "right"]].set_visible(False)

    def _axis(self, drawn: DrawnAxis, axis: Axis, direction: Literal["x", "y"]) -> None:
        drawn.set_label_text(self._text(axis.caption), fontsize=_FONT_SIZE, color=charts.TEXT_COLOR)
        low, high, step = (
            None if np.isnan(end) else end for end in _scaled([axis.low, axis.high, axis.step], axis)
        )
        (self.axes.set_xlim if direction == "x" else self.axes.set_ylim)(low, high)
        if axis.unit is not None:
            usual = MaxNLocator("auto", steps=[1, 2, 5, 10], integer=axis.unit == YEAR, min_n_ticks=1)
            drawn.set_major_locator(MultipleLocator(step) if step else usual)
            drawn.set_major_formatter(_Ticks(shown_unit(axis.unit), self.language))
        drawn.set_visible(not axis.hidden)
        self.axes.spines["bottom" if direction == "x" else "left"].set_visible(not axis.hidden)

    def _names(self, drawn: DrawnAxis) -> None:
        names = [self._text(point) for point in self.chart.series[0].x]
        room = self.letters // 3 if self.is_sideways else int(self.letters * 0.85) // len(names)
        longest_word = max((len(word) for name in names for word in name.split()), default=0)
        is_slanted = not self.is_sideways and longest_word > room + 1
        wrap = partial(textwrap.fill, width=24 if is_slanted else max(room, 1), max_lines=6, placeholder="…")
        look: dict[str, Any] = (
            {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if is_slanted else {}
        )
        drawn.set_ticks(range(len(names)), [wrap(name, break_long_words=False) for name in names], **look)
        drawn.set_inverted(self.is_sideways)

    def _legend(self) -> None:
        if not (self.chart.has_legend and self.legend):
            return
        handles, labels = zip(*self.legend, strict=True)
        labels = tuple(textwrap.fill(label, self.letters - 12) for label in labels)
        columns = max(self.letters // (max(map(len, labels)) + 8), 1)
        # The legend goes under the axis' labels, whose depth is known only once they are laid out.
        axis_box, axes_box = self.axes.xaxis.get_tightbbox(), self.axes.get_window_extent()
        pixels = axes_box.y0 - axis_box.y0 if axis_box else 0
        depth = pixels / self.axes.figure.dpi * 72 / _FONT_SIZE  # in font sizes
        self.axes.legend(
            handles,
            labels,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=depth + 0.4,
            ncols=columns,
            frameon=False,
            fontsize=_FONT_SIZE,
            labelcolor=charts.TEXT_COLOR,
        )

    def _text(self, point: Point) -> str:
        """Users' text stays text: matplotlib would read what stands between dollar signs as mathematics."""
        value = charts.value_of(point)
        text = value if isinstance(value, str) else "" if value is None else number(value, "g")
        return printable(translate(text, self.language)).replace("$", r"\$")


def _scaled(points: Sequence[Point], axis: Axis) -> Floats:
    """The numbers as the axis' caption counts them."""
    in_millions = axis.unit is not None and shown_unit(axis.unit).millions
    scale = 1e6 if in_millions else 1
    return np.array([number / scale for number in charts.numbers(points)])
