"""Drawing a chart's description as a native, live chart of a workbook. Only this module knows XlsxWriter's charts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from rumodel.core import charts
from rumodel.core.charts import Chart, Linked, Point, Reference, Series, formula_of, numbers
from rumodel.core.language import Text, printable, translate
from rumodel.core.units import YEAR, shown_unit
from rumodel.sheets import styles
from rumodel.sheets.chart_data import Cells, ChartData
from rumodel.sheets.sheet import Live, Sheet

Options = dict[str, Any]

_STACKED = {"type": "column", "subtype": "stacked"}
_TYPES: dict[charts.Kind, Options] = {
    "line": {"type": "line"},
    "scatter": {"type": "scatter", "subtype": "straight_with_markers"},
    "column": {"type": "column"},
    "stacked_column": _STACKED,
    "histogram": _STACKED,
    "waterfall": _STACKED,
    "bar": {"type": "bar"},
    "tornado": {"type": "bar"},
}
_PIXELS_PER_YEAR = 4.2  # that an upright year's label needs, for each point of type size
_LABELLED_BINS = 12


def height_of(rows: int) -> int:
    """In pixels, of a chart that fills so many rows but for a gap."""
    return 18 * rows - 10


class Placing(NamedTuple):
    """The cell of the chart's top left corner. Sizes and the offset to the right are in pixels."""

    sheet: Sheet
    row: int
    column: int
    offset: int
    width: int
    height: int
    font_size: float


class _Trace(NamedTuple):
    """One series as XlsxWriter takes it."""

    options: Options
    is_overlay: bool  # a line over columns
    in_legend: bool


@dataclass(eq=False)
class NativeChart:
    """Making one writes its points to the data sheet; `insert` draws it when the workbook is saved."""

    chart: Chart
    placing: Placing
    data: ChartData
    _traces: list[_Trace] = field(default_factory=list)
    _has_live_line: bool = False  # over years or names

    def __post_init__(self) -> None:
        chart = self.chart
        self._title = self._named(chart.title, self.data.start(chart.title), "data")
        self._x: Sequence[Point] = chart.series[0].x
        self._x_cells = self._write_x(self._x)
        if chart.kind == "waterfall":
            self._add_waterfall()
        else:
            for position, series in enumerate(chart.series):
                self._add_series(series, chart.color_of(position))
        for interval in chart.intervals:
            for bound in (interval.low, interval.high):
                line = self._line(charts.GREY, "dashed")
                self._add(interval.name, bound, line, is_line=True, in_legend=bound is interval.low)
        for position, reference in enumerate(chart.references):
            self._add_reference(reference, position)

    def insert(self, workbook: Any, worksheet: Any) -> None:
        chart, placing = self.chart, self.placing
        drawn = workbook.add_chart(_TYPES[chart.kind])
        traces = sorted(self._traces, key=lambda trace: trace.is_overlay)
        if traces[-1].is_overlay:
            overlay = workbook.add_chart(_TYPES["line"])
            drawn.combine(overlay)
        for trace in traces:
            (overlay if trace.is_overlay else drawn).add_series(trace.options)

        title_font = self._font(size=placing.font_size + 1, bold=True, color=charts.NAVY)
        # Merely left out, the title would become the name of a lone series.
        drawn.set_title({"none": True} if chart.title == "" else self._title | {"name_font": title_font})
        self._set_axes(drawn)
        unlisted = [position for position, trace in enumerate(traces) if not trace.in_legend]
        legend = {"position": "bottom", "font": self._font(), "delete_series": unlisted}
        drawn.set_legend(legend if chart.has_legend and not chart.bare else {"none": True})
        unseen = {"border": {"none": True}, "fill": {"none": True}}
        drawn.set_chartarea(unseen if chart.bare else {"border": {"color": "#D9DDE3"}})
        drawn.set_plotarea(unseen)
        drawn.set_size({"width": placing.width, "height": placing.height})
        drawn.show_na_as_empty_cell()
        if self._has_live_line:
            # Told to leave gaps, LibreOffice drops such a line to zero at #N/A. Told to span them, it ends there.
            drawn.show_blanks_as("span")
        description = placing.sheet.content(charts.value_of(chart.title))
        position = {"x_offset": placing.offset, "object_position": 2, "description": description}
        worksheet.insert_chart(placing.row, placing.column, drawn, position)

    def _write_x(self, points: Sequence[Point]) -> Cells:
        write = self.data.add_figures if self.chart.kind == "scatter" else self.data.add_labels
        return write(self.chart.x.caption, points, self.chart.x.unit)

    def _add(
        self,
        name: str | Linked,
        figures: Sequence[Point],
        look: Options,
        *,
        x: Sequence[Point] | None = None,
        is_line: bool = False,
        in_legend: bool = True,
    ) -> None:
        if self.chart.kind == "scatter" and x is not None and list(x) != list(self._x):
            self._x, self._x_cells = x, self._write_x(x)
        cells = self.data.add_figures(name, figures, self.chart.y.unit)
        options = self._named(name, self.data.last_header(), "name_data") | {
            "categories": "=" + self._x_cells.span,
            "categories_data": self._x_cells.values,
            "values": "=" + cells.span,
            "values_data": cells.values,
        }
        is_overlay = is_line and self.chart.kind not in ("line", "scatter")
        self._has_live_line |= is_line and self.chart.kind != "scatter" and any(map(formula_of, figures))
        self._traces.append(_Trace(options | look, is_overlay, in_legend))

    def _add_series(self, series: Series, color: str) -> None:
        is_line = series.as_line or self.chart.kind in ("line", "scatter")
        look = self._line(color, series.line) if is_line else self._bars(color)
        if series.markers:
            look["marker"] = _marker(color, 12 if series.label else 4 if series.line != "none" else 6)
        if series.label:
            font = self._font(size=self.placing.font_size + 2, bold=series.markers, color=color)
            look["data_labels"] = {
                "series_name": True,
                "value": False,
                "position": series.label,
                "font": font,
            }
        elif self.chart.bare and series is self.chart.series[0]:
            look["data_labels"] = self._figure_labels("above" if is_line else None)
        self._add(series.name, series.y, look, x=series.x, is_line=is_line, in_legend=series.in_legend)

    def _figure_labels(self, position: str | None) -> Options:
        unit = self.chart.y.unit and shown_unit(self.chart.y.unit)
        if unit and max(map(abs, self.chart.extent("y")), default=0) >= (1e8 if unit.millions else 100):
            unit = replace(unit, decimals=0)
        number_format = styles.PLAIN.showing(unit).number_format
        return {"value": True, "position": position, "font": self._font(), "num_format": number_format}

    def _add_reference(self, reference: Reference, position: int) -> None:
        chart, look = self.chart, self._line(reference.color, "dashed")
        level = [reference.value] * 2
        if chart.kind == "scatter" and reference.axis == "y":
            self._add(reference.name, level, look, x=_ends(chart.x, chart.extent("x")))
        elif chart.kind == "scatter":
            self._add(reference.name, _ends(chart.y, chart.extent("y")), look, x=level)
        elif reference.axis == "y":
            self._add(reference.name, [reference.value] * len(self._x), look, is_line=True)
        else:
            self._add_upright(reference, position)

    def _add_upright(self, reference: Reference, position: int) -> None:
        """Columns have no upright line. So this is a lone point over its bin, with an error bar down to the axis."""
        (value,), middles = numbers([reference.value]), numbers(self._x)
        stacks = zip(*(numbers(series.y) for series in self.chart.series), strict=True)
        tallest = max(sum(part for part in stack if not math.isnan(part)) for stack in stacks)
        points: list[Point] = [None] * len(middles)
        nearest = min(range(len(middles)), key=lambda at: abs(middles[at] - value))
        points[nearest] = tallest * (1.08 + 0.1 * position)
        stem = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0}
        look = {
            "line": {"none": True},
            "marker": _marker(reference.color, 7),
            "y_error_bars": stem | {"line": {"color": reference.color, "width": 1.5}},
        }
        self._add(reference.name, points, look, is_line=True)

    def _add_waterfall(self) -> None:
        """Stacked columns: an unseen one lifts each step, and a step that crosses zero is drawn in two parts."""
        chart, data = self.chart, self.data
        series, bars = chart.series[0], charts.waterfall_bars(chart)
        figures = [data.next_cell(at) for at in range(len(bars))]
        ends = [data.next_cell(at, 1) for at in range(len(bars))]
        starts = ["0" if at in chart.totals or at == 0 else ends[at - 1] for at in range(len(bars))]
        data.add_figures(series.name, series.y, chart.y.unit)
        levels = [
            Live(f"{start}+IFERROR({figure},0)", bar.end)
            for start, figure, bar in zip(starts, figures, bars, strict=True)
        ]
        data.add_figures(Text("Running total", "Нарастающий итог"), levels, chart.y.unit)

        totals = [Live(ends[at], bar.end) if at in chart.totals else None for at, bar in enumerate(bars)]
        steps = [
            None if at in chart.totals else _step_parts(starts[at], ends[at], bar)
            for at, bar in enumerate(bars)
        ]
        for part, (name, color) in enumerate(_STEP_PARTS):
            look = self._bars(color) if color else self._bars("") | {"fill": {"none": True}}
            self._add(name, [step[part] if step else None for step in steps], look)
        self._add(series.name, totals, self._bars(charts.NAVY))
        if not any(map(formula_of, series.y)):  # a label is fixed text, so live figures go without
            custom = [{"value": self._text(label)} for label in charts.waterfall_labels(chart)]
            labels = {"value": True, "position": "above", "font": self._font(), "custom": custom}
            tops = [max(bar.start, bar.end) for bar in bars]
            look = self._line("", "none") | {"data_labels": labels}
            self._add(Text("Top of the bar", "Верх столбца"), tops, look, is_line=True)

    def _line(self, color: str, style: str) -> Options:
        line: Options = {"color": color, "width": charts.LINE_WIDTHS[style]}
        if style == "dashed":
            line["dash_type"] = "dash"
        elif style == "broad":
            line["transparency"] = 45
        return {"line": {"none": True} if style == "none" else line, "marker": {"type": "none"}}

    def _bars(self, color: str) -> Options:
        gap = 8 if self.chart.kind == "histogram" else 40
        look = {"fill": {"color": color}, "border": {"none": True}, "gap": gap}
        return look | ({"overlap": 100} if self.chart.kind == "tornado" else {})

    def _set_axes(self, drawn: Any) -> None:
        chart = self.chart
        x, y = self._axis(chart.x, chart.extent("x")), self._axis(chart.y, chart.extent("y"))
        y["major_gridlines"] = {
            "visible": not chart.y.hidden,
            "line": {"color": charts.GRID_COLOR, "width": 0.5},
        }
        if chart.bare:
            x |= {"line": {"none": True}, "major_tick_mark": "none"}
            y |= {"visible": False, "name": None, "major_gridlines": {"visible": False}}
        count, room = len(self._x), self.placing.width - 70
        if chart.kind == "scatter":
            x["crossing"] = "min"
        elif chart.kind == "histogram":
            x["interval_unit"] = x["interval_tick"] = math.ceil(count / _LABELLED_BINS)
        elif chart.x.unit is None:
            x["interval_unit"] = 1
        elif chart.x.unit == YEAR and count * _PIXELS_PER_YEAR * self.placing.font_size > room:
            x["num_font"]["rotation"] = -45
        if chart.kind in ("bar", "tornado"):
            # XlsxWriter's x axis is the horizontal one. Reversed names would take the numbers to the top.
            x, y = y | {"label_position": "next_to"}, x | {"reverse": True, "crossing": "max"}
        drawn.set_x_axis(x)
        drawn.set_y_axis(y)

    def _axis(self, axis: charts.Axis, extent: Sequence[float]) -> Options:
        unit = axis.number_style(extent)
        options = {
            "name": self._text(axis.caption) or None,
            "name_font": self._font(),
            "num_font": self._font(),
            "num_format": unit and styles.PLAIN.showing(unit).number_format,
            "label_position": "low",
            "line": {"color": charts.AXIS_COLOR},
            "major_gridlines": {"visible": False},
            "visible": not axis.hidden,
            "min": axis.low,
            "max": axis.high,
            "major_unit": axis.step,
        }
        return {key: value for key, value in options.items() if value is not None}

    def _font(self, **changes: Any) -> Options:
        return {
            "name": "Calibri",
            "size": self.placing.font_size,
            "color": charts.TEXT_COLOR,
            "bold": False,
        } | changes

    def _named(self, name: str | Linked, cell: Cells, cache_key: str) -> Options:
        if isinstance(name, str):
            return {"name": self._text(name)}
        return {"name": "=" + cell.span, cache_key: cell.values}

    def _text(self, text: str) -> str:
        # XlsxWriter takes a caption that looks like Sheet!A1 for a reference.
        return printable(translate(text, self.placing.sheet.language)).replace("!", "! ").rstrip()


def _marker(color: str, size: int) -> Options:
    return {"type": "circle", "size": size, "fill": {"color": color}, "border": {"color": color}}


def _ends(axis: charts.Axis, extent: Sequence[float]) -> list[Point]:
    low = min(extent, default=0.0) if axis.low is None else axis.low
    high = max(extent, default=0.0) if axis.high is None else axis.high
    return [low, high]


_STEP_PARTS = (
    (Text("Lift", "Отступ"), None),
    (Text("Rise above zero", "Рост выше нуля"), charts.TEAL),
    (Text("Rise below zero", "Рост ниже нуля"), charts.TEAL),
    (Text("Fall above zero", "Снижение выше нуля"), charts.ORANGE),
    (Text("Fall below zero", "Снижение ниже нуля"), charts.ORANGE),
)


def _step_parts(start: str, end: str, bar: charts.WaterfallBar) -> list[Live]:
    """One figure for each of _STEP_PARTS, from the cells of the running total before and after the step."""
    above, below = f"(MAX({end},0)-MAX({start},0))", f"(MIN({end},0)-MIN({start},0))"
    moved_above, moved_below = max(bar.end, 0) - max(bar.start, 0), min(bar.end, 0) - min(bar.start, 0)
    low, high = sorted((bar.start, bar.end))
    return [
        Live(f"MAX(MIN({start},{end}),0)+MIN(MAX({start},{end}),0)", max(low, 0) + min(high, 0)),
        Live(f"MAX({above},0)", max(moved_above, 0)),
        Live(f"MIN(-{below},0)", min(-moved_below, 0)),
        Live(f"MAX(-{above},0)", max(-moved_above, 0)),
        Live(f"MIN({below},0)", min(moved_below, 0)),
    ]
